//! Adjusted p-values by resampling (Westfall and Young 1993).
//!
//! The caller passes the rows in blocks, weakest first, and carries one running extreme for each
//! relabelling from block to block. So memory does not grow as rows times relabellings. Everything
//! that is returned is a count, which no order of summation can change.

mod blocked;
mod relabellings;
mod statistics;

pub use relabellings::{Relabellings, Shuffle};
pub use statistics::Statistic;

use std::sync::Mutex;

use super::Matrix;
use crate::job::checked::*;
use crate::job::vectorised;
use crate::job::zeros;
use crate::numeric::alternative::Alternative;
use crate::ranking::PartSorter;
use crate::{Error, Job, Result};

/// A sum of squares below this share of the total is rounding, and leaves a statistic undefined.
const VANISHED: f64 = 1e-14;

/// Where a row's statistics come from.
#[derive(Debug, Clone, Copy)]
pub enum Source<'a> {
    /// The row holds them, with the observed one first.
    Given,
    /// They are computed from some of its columns, less any partners of those.
    Relabelled {
        /// The statistic.
        statistic: Statistic<'a>,
        /// The column of each sample.
        columns: &'a [usize],
        /// For pairs, the column to subtract from each. Otherwise empty.
        partners: &'a [usize],
        /// The relabellings of those samples.
        relabellings: Relabellings<'a>,
    },
}

/// What to work out for a block of rows, besides each one's statistic and raw count.
#[derive(Debug)]
pub enum Tally<'a> {
    /// Only the observed statistic: no other relabelling is tried.
    Observed,
    /// Nothing beyond the statistic and the raw count.
    Raw,
    /// How many running maxima reach each row's statistic.
    MaxT(&'a mut [f64]),
    /// As `MaxT`, but with each statistic replaced by minus its raw count.
    MinP(&'a mut [f64]),
    /// How many of the statistics of all the rows reach each of these increasing values.
    Pooled(&'a [f64]),
}

/// The answer for a block of rows.
#[derive(Debug, Default)]
pub struct Counts {
    /// Each row's statistic, turned so that larger is stronger.
    pub observed: Vec<f64>,
    /// How many of each row's own statistics reach that.
    pub raw: Vec<f64>,
    /// How many of them are undefined.
    pub undefined: Vec<f64>,
    /// The counts that the [`Tally`] asked for.
    pub tallied: Vec<f64>,
}

/// The least value that reaches `t`. Relabellings that tie may differ in their rounding.
fn reach(t: f64) -> f64 {
    if t.is_finite() {
        t - 1e-10 * t.abs().max(1.0)
    } else {
        t
    }
}

/// The same for a statistic that was made from sums, whose rounding grows as its square. All
/// statistics above a million count as tied.
fn reach_from_sums(t: f64) -> f64 {
    let t = t.min(1e6);
    reach(t) - t.abs() * (1e-14 * t * t).min(0.5)
}

/// Orients the statistics so that larger means stronger, and makes undefined ones infinite.
fn turn(statistics: &mut [f64], alternative: Alternative) {
    let sign = if alternative == Alternative::Less { -1.0 } else { 1.0 };
    let kept_bits = if alternative == Alternative::TwoSided { u64::MAX >> 1 } else { u64::MAX };
    vectorised(
        #[inline(always)]
        move || {
            for t in statistics {
                let turned = sign * f64::from_bits(t.to_bits() & kept_bits);
                *t = if turned < f64::INFINITY { turned } else { f64::INFINITY };
            }
        },
    );
}

/// Unlike `f64::max`, it is one instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b {
        a
    } else {
        b
    }
}

/// Takes each row in turn into the running `extremes`, and counts those from its `least` up.
fn step_down(
    job: &Job,
    rows: &[Vec<f64>],
    least: &[f64],
    extremes: &mut [f64],
) -> Result<Vec<f64>> {
    const SHARE: usize = 2048;
    let parts = job.map(extremes.chunks_mut(SHARE).enumerate().collect(), |(part, extremes)| {
        let step = |(row, &least): (&Vec<f64>, &f64)| {
            let own = extremes.iter_mut().zip(&row[part * SHARE..]);
            vectorised(
                #[inline(always)]
                || own.for_each(|(extreme, &t)| *extreme = larger(t, *extreme)),
            );
            count_from(extremes, least)
        };
        Ok(rows.iter().zip(least).map(step).collect_checked())
    })?;
    Ok((0..rows.len()).map(|row| parts.iter().map(|counts| counts[row]).sum()).collect_checked())
}

fn count_from(values: &[f64], least: f64) -> f64 {
    vectorised(
        #[inline(always)]
        || values.iter().filter(|&&value| value >= least).count() as f64,
    )
}

/// Replaces each statistic by minus the number that reach it.
fn replace_by_counts(statistics: &mut [f64], reach: impl Fn(f64) -> f64, sorter: &mut PartSorter) {
    sorter.sort(statistics);
    let (sorted, mut below) = (&sorter.sorted, 0);
    for (&value, &position) in sorted.iter().zip(&sorter.order) {
        let least = reach(value);
        while sorted[below] < least {
            below += 1;
        }
        statistics[position as usize] = below as f64 - sorted.len() as f64;
    }
}

/// Replaces the statistics by how many of the `limits` each is at or above, in increasing order.
fn replace_by_places(statistics: &mut [f64], limits: &[f64], sorter: &mut PartSorter) {
    sorter.sort(statistics);
    let mut place = 0;
    for (slot, &value) in statistics.iter_mut().zip(&sorter.sorted) {
        // The next place is seldom far on.
        let mut span = 1;
        while limits.get(place + span).is_some_and(|&limit| limit <= value) {
            span *= 2;
        }
        place += limits[place..limits.len().min(place + span + 1)]
            .partition_point(|&limit| limit <= value);
        *slot = place as f64;
    }
}

impl Source<'_> {
    fn count(&self, matrix: &Matrix) -> Result<usize> {
        let Self::Relabelled { columns, partners, relabellings, statistic } = self else {
            return Error::unless(matrix.columns() > 0).map(|()| matrix.columns());
        };
        let blocks = match statistic {
            Statistic::BlockedT(blocks) | Statistic::BlockedF(blocks) => blocks.len(),
            _ => columns.len(),
        };
        Error::unless(columns.iter().chain(*partners).all(|&column| column < matrix.columns()))?;
        Error::unless([relabellings.samples, blocks] == [columns.len(); 2])?;
        Ok(relabellings.count)
    }

    fn fill(&self, row: &[f64], space: &mut statistics::Workspace, out: &mut [f64]) {
        let Self::Relabelled { statistic, columns, partners, relabellings } = self else {
            return out.copy_from_slice(&row[..out.len()]);
        };
        let mut values = columns.iter().map(|&column| row[column]).collect_checked();
        values.iter_mut().zip(*partners).for_each(|(value, &partner)| *value -= row[partner]);
        statistic.fill(&mut values, relabellings, space, out);
    }
}

/// The statistics that are held at once, unless a few rows alone have more.
const BATCH: usize = 1 << 19;

/// Resamples a block of rows. An undefined statistic counts as infinite.
///
/// # Errors
/// [`Error::Mismatch`] unless the source and the running extremes fit the matrix.
pub fn resample(
    job: &Job,
    matrix: &Matrix,
    source: &Source,
    alternative: Alternative,
    mut tally: Tally,
) -> Result<Counts> {
    let available = source.count(matrix)?;
    let count = if matches!(tally, Tally::Observed) { 1 } else { available };
    let is_given = matches!(source, Source::Given);
    let reach = move |t: f64| if is_given { reach(t) } else { reach_from_sums(t) };
    let limits: Vec<f64> = match tally {
        Tally::Pooled(observed) => observed.iter().map(|&t| reach(t)).collect_checked(),
        _ => Vec::new(),
    };
    // Each batch hands its buffers to the next, since fresh memory costs as much as the sums do.
    let spare = Mutex::new(Vec::<Vec<f64>>::new());
    let (mut counts, mut places) = (Counts::default(), zeros::<f64>(limits.len() + 1)?);
    let height = (BATCH / count).max(4 * job.threads());
    for first in (0..matrix.rows()).step_by(height) {
        job.report(first as f64 / matrix.rows() as f64);
        let batch = first..matrix.rows().min(first + height);
        let spaces = <(Vec<f64>, statistics::Workspace)>::default;
        let rows = matrix.map_few_rows(job, batch, spaces, |(whole, space), row| {
            let buffer = spare.lock().ok().and_then(|mut spare| spare.pop());
            let mut statistics = buffer.unwrap_or_else(|| vec_checked(0.0, count));
            source.fill(row.whole(whole), space, &mut statistics);
            turn(&mut statistics, alternative);
            let observed = statistics[0];
            let raw = [reach(observed), f64::INFINITY].map(|least| count_from(&statistics, least));
            match tally {
                Tally::MinP(_) => replace_by_counts(&mut statistics, reach, &mut space.sorter),
                Tally::Pooled(_) => replace_by_places(&mut statistics, &limits, &mut space.sorter),
                _ => (),
            }
            (observed, raw, statistics)
        })?;
        counts.observed.extend_checked(rows.iter().map(|row| row.0));
        counts.raw.extend_checked(rows.iter().map(|row| row.1[0]));
        counts.undefined.extend_checked(rows.iter().map(|row| row.1[1]));
        let statistics: Vec<Vec<f64>> = rows.into_iter().map(|row| row.2).collect_checked();
        let is_of_counts = matches!(tally, Tally::MinP(_));
        match &mut tally {
            Tally::Observed | Tally::Raw => (),
            Tally::MaxT(extremes) | Tally::MinP(extremes) => {
                Error::unless(extremes.len() == count)?;
                let least = |row: &Vec<f64>| if is_of_counts { row[0] } else { reach(row[0]) };
                let least = statistics.iter().map(least).collect_checked();
                counts.tallied.extend_checked(step_down(job, &statistics, &least, extremes)?);
            }
            Tally::Pooled(_) => {
                statistics.iter().flatten().for_each(|&place| places[place as usize] += 1.0)
            }
        }
        spare.lock().or(Err(Error::Stopped))?.extend_checked(statistics);
    }
    (1..limits.len()).rev().for_each(|place| places[place] += places[place + 1]);
    counts.tallied.extend_checked(places.into_iter().skip(1));
    Ok(counts)
}
