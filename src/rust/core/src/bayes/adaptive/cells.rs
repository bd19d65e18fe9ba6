//! The rows of a fit. In a long table, rows that are nearly alike are merged into a cell, which
//! stands at their centroid.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::bayes::prior::se_over_power;
use crate::job::checked::*;
use crate::{Error, Job, Result};

/// A table with up to this many rows is fitted without merging any.
const EXACT_UP_TO: usize = 10_000;
/// Cells are widened until there are no more than this.
const MOST_CELLS: usize = 100_000;

/// Estimates, with their standard errors and degrees of freedom.
#[derive(Debug, Clone, Copy)]
pub struct Rows<'a> {
    /// The estimates.
    pub estimate: &'a [f64],
    /// Their standard errors.
    pub se: &'a [f64],
    /// The degrees of freedom of those.
    pub df: &'a [f64],
}

#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub z: f64,
    pub se: f64,
    pub df: f64,
    pub count: f64,
}

impl Rows<'_> {
    fn cell(&self, row: usize) -> Cell {
        Cell {
            z: self.estimate[row] / self.se[row],
            se: self.se[row],
            df: self.df[row],
            count: 1.0,
        }
    }

    pub(super) fn sum_of_ln_se(&self, job: &Job) -> Result<f64> {
        let sum = |rows: std::ops::Range<usize>| Ok(self.se[rows].iter().map(|se| se.ln()).sum());
        Ok(job.map_ranges::<f64>(self.se.len(), Job::CHEAP, sum)?.iter().sum())
    }
}

/// The keys are made by this module, so one multiplication hashes them well enough.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0 ^ u64::from(byte)));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// For each cell, the sums of z, se and `1 / df`, and the count.
type Sums = HashMap<u64, [f64; 4], BuildHasherDefault<KeyHasher>>;

/// Cells are `width` times 0.01 wide in `asinh z`, 0.02 in `ln se`, and 0.002 in `1 / df`.
fn key_of(cell: &Cell, width: f64) -> u64 {
    let index = |value: f64| (value / width + 524_288.0).min(1_048_575.0) as u64;
    let asinh = (cell.z.abs() + (1.0 + cell.z * cell.z).sqrt()).ln().copysign(cell.z);
    index(500.0 / cell.df) << 40 | index(50.0 * cell.se.ln()) << 20 | index(100.0 * asinh)
}

fn add(sums: &mut Sums, key: u64, more: [f64; 4]) {
    let sums = sums.reserve_checked(1).entry(key).or_default();
    sums.iter_mut().zip(more).for_each(|(sum, value)| *sum += value);
}

fn sums_of(cells: impl Iterator<Item = Cell>, width: f64) -> Sums {
    let mut sums = Sums::default();
    for cell in cells {
        let values = [cell.z, cell.se, cell.df.recip(), 1.0];
        add(&mut sums, key_of(&cell, width), values.map(|value| value * cell.count));
    }
    sums
}

fn centroids(sums: Sums) -> Vec<Cell> {
    let mut sums = sums.into_iter().collect_checked();
    sums.sort_unstable_by_key(|cell| cell.0);
    let centroid = |(_, [z, se, per_df, count]): (u64, [f64; 4])| Cell {
        z: z / count,
        se: se / count,
        df: count / per_df,
        count,
    };
    sums.into_iter().map(centroid).collect_checked()
}

pub fn condensed(job: &Job, rows: &Rows) -> Result<Vec<Cell>> {
    let len = rows.se.len();
    Error::unless(len > 0 && rows.estimate.len() == len && rows.df.len() == len)?;
    if len <= EXACT_UP_TO {
        return Ok((0..len).map(|row| rows.cell(row)).collect());
    }
    let of_range = |range: std::ops::Range<usize>| Ok(sums_of(range.map(|i| rows.cell(i)), 1.0));
    let mut sums = Sums::default();
    for part in job.map_ranges(len, 1 << 19, of_range)? {
        part.into_iter().for_each(|(key, more)| add(&mut sums, key, more));
    }
    let (mut cells, mut width) = (centroids(sums), 1.0);
    while cells.len() > MOST_CELLS {
        width *= 2.0;
        cells = centroids(sums_of(cells.into_iter(), width));
    }
    Ok(cells)
}

/// The cells, with their standard errors on the scale of the prior, where more of them are alike.
pub fn on_prior_scale(cells: &[Cell], se_power: f64, may_merge: bool) -> Vec<Cell> {
    let scaled = cells.iter().map(|cell| Cell { se: se_over_power(cell.se, se_power), ..*cell });
    if may_merge && se_power > 0.0 {
        centroids(sums_of(scaled, 1.0))
    } else {
        scaled.collect_checked()
    }
}
