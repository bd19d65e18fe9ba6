//! The ranking engine, and the one step-up and step-down scan.
//!
//! Sorting (value, index) pairs spends its time on cache misses. Instead the values are grouped, in the
//! output buffer, into parts that fit the cache and cover disjoint ranges. Each part is sorted and scanned
//! there, and each result overwrites the slot that its value came from. Undoing the grouping then brings
//! the results home. Beyond the output, that takes two bytes for each value.

mod buffer;
mod part_sort;
mod partition;
mod splitter;

pub use buffer::{prefer_huge_pages, zeros};
use part_sort::PartSorter;
use partition::Partition;

use crate::{Error, Job, Result};

/// Up to this many values are sorted in one piece, and more are partitioned.
const LARGEST_PART: usize = 1 << 16;
/// A part that is still too large after so many rounds of partitioning is sorted as it is.
const DEEPEST: usize = 6;

/// Which running extreme turns raw values into adjusted ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    /// The minimum over this rank and all higher ones.
    Up,
    /// The maximum over this rank and all lower ones.
    Down,
}

impl Step {
    /// The extreme of no values.
    fn start(self) -> f64 {
        match self {
            Self::Up => f64::INFINITY,
            Self::Down => f64::NEG_INFINITY,
        }
    }

    /// Folds a running extreme into a value. A missing value stays as it is.
    fn fold(self, running: f64, value: f64) -> f64 {
        let further = match self {
            Self::Up => running < value,
            Self::Down => running > value,
        };
        if further {
            running
        } else {
            value
        }
    }

    #[inline(always)]
    fn fold_into(self, running: Option<&f64>, values: &mut [f64]) {
        if let Some(&running) = running {
            values.iter_mut().for_each(|value| *value = self.fold(running, *value));
        }
    }

    /// Replaces raw values, in rank order, by their running extreme, and returns the last.
    pub fn run(self, raw: &mut [f64]) -> f64 {
        let advance = |step: Step, running: f64, value: &mut f64| {
            *value = step.fold(running, *value);
            *value
        };
        match self {
            Self::Up => raw.iter_mut().rev().fold(self.start(), |r, v| advance(Self::Up, r, v)),
            Self::Down => raw.iter_mut().fold(self.start(), |r, v| advance(Self::Down, r, v)),
        }
    }
}

/// Rewrites a sorted run of values, given how many values precede it.
type Rewrite<'a> = &'a (dyn Fn(usize, &mut [f64]) + Sync);

struct Scan<'a> {
    job: &'a Job,
    step: Step,
    rewrite: Rewrite<'a>,
}

impl Scan<'_> {
    /// Scans `values` into `out`, and returns their running extreme.
    fn whole(&self, values: &[f64], before: usize, depth: usize, out: &mut [f64]) -> Result<f64> {
        if values.len() <= LARGEST_PART || depth == DEEPEST {
            out.copy_from_slice(values);
            return Ok(self.part(&mut PartSorter::default(), before, out));
        }
        let mut partition = Partition::new(self.job, values, out)?;
        let parts = partition.parts();
        let mut extremes = vec![self.step.start(); parts.len()];
        let limit = (4 * LARGEST_PART).max(values.len() / 64);
        let (large, small): (Vec<_>, Vec<_>) =
            parts.into_iter().zip(&mut extremes).partition(|(part, _)| part.len > limit);
        self.job.map_with(
            small,
            <(PartSorter, Vec<f64>)>::default,
            |(sorter, copy), (mut part, extreme)| {
                part.read(copy);
                *extreme = self.part(sorter, before + part.before, copy);
                part.write(copy);
                Ok(())
            },
        )?;
        for (mut part, extreme) in large {
            let mut copy = Vec::new();
            part.read(&mut copy);
            if is_sorted(&copy) {
                *extreme = self.sorted_run(before + part.before, &mut copy);
            } else {
                let crowded = std::mem::replace(&mut copy, zeros(part.len)?);
                *extreme = self.whole(&crowded, before + part.before, depth + 1, &mut copy)?;
            }
            part.write(&copy);
        }
        let overall = self.step.run(&mut extremes);
        // Each part still lacks the extreme of the parts beyond it.
        partition.restore(self.job, |part, run| match self.step {
            Step::Up => Step::Up.fold_into(extremes.get(part + 1), run),
            Step::Down => Step::Down.fold_into(extremes.get(part.wrapping_sub(1)), run),
        })?;
        Ok(overall)
    }

    fn sorted_run(&self, before: usize, sorted: &mut [f64]) -> f64 {
        (self.rewrite)(before, sorted);
        self.step.run(sorted)
    }

    /// Scans one part in place.
    fn part(&self, sorter: &mut PartSorter, before: usize, part: &mut [f64]) -> f64 {
        if is_sorted(part) {
            return self.sorted_run(before, part);
        }
        let extreme = self.sorted_run(before, sorter.sort(part));
        sorter.send_back(part);
        extreme
    }
}

/// True of a block of ties, which then costs no sort. False if anything is missing.
fn is_sorted(values: &[f64]) -> bool {
    values.first().map_or(true, |v| !v.is_nan()) && values.windows(2).all(|pair| pair[0] <= pair[1])
}

/// Writes to `out`, in input order, the running extreme of `raw(rank, value)`, capped at `cap`.
///
/// Ranks start at 1, and ties are ranked in input order. Missing values get no rank and are copied
/// with their bits. `raw` must not return NaN.
pub fn scan(
    job: &Job,
    values: &[f64],
    step: Step,
    cap: f64,
    raw: impl Fn(f64, f64) -> f64 + Sync,
    out: &mut [f64],
) -> Result<()> {
    Error::unless(values.len() == out.len())?;
    let rewrite = |before: usize, sorted: &mut [f64]| {
        // Counting in 32 bits lets the conversion, and so the loop, be vectorised.
        for (block, run) in sorted.chunks_mut(1 << 30).enumerate() {
            let first = (before + (block << 30) + 1) as f64;
            for (value, i) in run.iter_mut().zip(0i32..) {
                *value = Step::Up.fold(cap, raw(first + f64::from(i), *value));
            }
        }
    };
    Scan { job, step, rewrite: &rewrite }.whole(values, 0, 0, out).map(drop)
}

/// Like [`scan`], for raw values that are already known for each rank.
pub fn scan_ranked(
    job: &Job,
    values: &[f64],
    step: Step,
    cap: f64,
    raw: &[f64],
    out: &mut [f64],
) -> Result<()> {
    scan(job, values, step, cap, |rank, _| raw.get(rank as usize - 1).copied().unwrap_or(cap), out)
}

/// The values that are not missing, in increasing order.
pub fn sorted(job: &Job, values: &[f64]) -> Result<Vec<f64>> {
    if values.len() <= LARGEST_PART {
        return Ok(PartSorter::default().sort(values).to_vec());
    }
    let (mut grouped, mut sorted) = (zeros(values.len())?, zeros(values.len())?);
    let mut partition = Partition::new(job, values, &mut grouped)?;
    let mut rest = sorted.as_mut_slice();
    let mut tasks = Vec::new();
    for part in partition.parts() {
        let (slots, later) = rest.split_at_mut(part.len);
        rest = later;
        tasks.push((part, slots));
    }
    let missing = rest.len();
    job.map_with(tasks, <(PartSorter, Vec<f64>)>::default, |(sorter, copy), (mut part, slots)| {
        part.read(copy);
        slots.copy_from_slice(if is_sorted(copy) { copy } else { sorter.sort(copy) });
        Ok(())
    })?;
    sorted.truncate(values.len() - missing);
    Ok(sorted)
}

/// The positions of the values that are not missing, from the smallest value up. The order is stable.
pub fn order(job: &Job, values: &[f64]) -> Result<Vec<usize>> {
    let mut ranks = zeros(values.len())?;
    scan(job, values, Step::Up, f64::INFINITY, |rank, _| rank, &mut ranks)?;
    let mut order = vec![0; job.count(values, |v| !v.is_nan())?];
    for (position, rank) in ranks.iter().enumerate().filter(|(_, rank)| !rank.is_nan()) {
        order[*rank as usize - 1] = position;
    }
    Ok(order)
}

/// An integer that orders as the number does, with both zeros equal.
pub(crate) fn key(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    bits ^ ((((bits as i64) >> 63) as u64) | (1 << 63))
}

#[cfg(test)]
mod tests;
