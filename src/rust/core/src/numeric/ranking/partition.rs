//! Splits values into parts that cover disjoint, increasing ranges, and brings results back.

use super::buffer::{prefetch_ahead, zeros};
use super::key;
use crate::{Job, Result};

const BINS: usize = 1 << 15;
/// Missing values have the bin, and the part, after all others.
const MISSING: usize = BINS;
const SAMPLE: usize = 1024;
const SMALLEST_PART: usize = 1 << 13;
/// More parts than this make the scatter miss the cache more than larger parts make the sort.
const MOST_PARTS: usize = 2048;

/// Equal-width bins of keys, over the range where a sample of the values lies.
#[derive(Clone, Copy)]
struct Bins {
    low: u64,
    shift: u32,
}

impl Bins {
    fn fitted_to(values: &[f64]) -> Self {
        let stride = (values.len() / SAMPLE).max(1);
        // The offset varies so that periodic input cannot hide from the sample.
        let picks = values.chunks_exact(stride).enumerate().map(|(i, run)| run[(i * i * 7919 + i) % stride]);
        let mut keys: Vec<u64> = picks.filter(|v| !v.is_nan()).map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        // The extremes are left to the end bins: a lone zero would stretch the range a hundredfold.
        let trim = keys.len().saturating_sub(1).min(4) / 2;
        let kept = &keys[trim..keys.len() - trim];
        let (low, high) = (kept.first().map_or(0, |k| *k), kept.last().map_or(0, |k| *k));
        let shift = (0..64).find(|shift| (high - low) >> shift < BINS as u64 - 2).unwrap_or(63);
        Self { low: low.saturating_sub(1 << shift), shift }
    }

    #[inline(always)]
    fn of(self, value: f64) -> usize {
        let bin = (key(value).saturating_sub(self.low) >> self.shift).min(BINS as u64 - 1) as usize;
        if value.is_nan() {
            MISSING
        } else {
            bin
        }
    }
}

/// Where each value of a slice goes. The slice is cut into chunks, one to a task.
pub struct Partition {
    bins: Bins,
    part_of_bin: Box<[u16; BINS + 1]>,
    chunk_len: usize,
    /// For each chunk, how many of its values go to each part. The missing ones come last.
    counts: Vec<Vec<usize>>,
}

impl Partition {
    pub fn new(job: &Job, values: &[f64]) -> Result<Self> {
        let bins = Bins::fitted_to(values);
        let chunks = (job.threads() * (1 + values.len() / 20_000_000)).min(1 + values.len() / (4 * BINS));
        let chunk_len = (values.len() / chunks + 1).min(u32::MAX as usize);
        let by_bin = job.map(values.chunks(chunk_len).collect(), |chunk: &[f64]| {
            let mut counts = vec![0u32; BINS + 1];
            chunk.iter().for_each(|&value| counts[bins.of(value)] += 1);
            Ok(counts)
        })?;

        let target = SMALLEST_PART.max(values.len() / MOST_PARTS);
        let mut part_of_bin = Box::new([0u16; BINS + 1]);
        let (mut part, mut filled) = (0, 0);
        for bin in 0..BINS {
            let size: usize = by_bin.iter().map(|counts| counts[bin] as usize).sum();
            if size > 0 && filled > 0 && filled + size > target {
                (part, filled) = (part + 1, 0);
            }
            filled += size;
            part_of_bin[bin] = part;
        }
        part_of_bin[MISSING] = part + 1;

        let by_part = |by_bin: &Vec<u32>| {
            let mut counts = vec![0; part as usize + 2];
            part_of_bin
                .iter()
                .zip(by_bin)
                .for_each(|(&part, &count)| counts[part as usize] += count as usize);
            counts
        };
        let counts = by_bin.iter().map(by_part).collect();
        Ok(Self { bins, part_of_bin, chunk_len, counts })
    }

    /// The number of parts, apart from that of the missing values.
    pub fn parts(&self) -> usize {
        self.part_of_bin[MISSING] as usize
    }

    /// The number of values that are not missing.
    pub fn present(&self) -> usize {
        (0..self.parts()).map(|part| self.size(part)).sum()
    }

    fn size(&self, part: usize) -> usize {
        self.counts.iter().map(|counts| counts[part]).sum()
    }

    #[inline(always)]
    fn part_of(&self, value: f64) -> usize {
        self.part_of_bin[self.bins.of(value)] as usize
    }

    /// For each chunk, its run of slots in each part. `take` hands out consecutive runs.
    fn runs<T>(&self, mut take: impl FnMut(usize) -> T) -> Vec<Vec<T>> {
        let mut runs: Vec<Vec<T>> =
            self.counts.iter().map(|_| Vec::with_capacity(self.parts() + 1)).collect();
        for part in 0..=self.parts() {
            runs.iter_mut().zip(&self.counts).for_each(|(runs, counts)| runs.push(take(counts[part])));
        }
        runs
    }

    /// The values, part after part, and in input order within each.
    pub fn scatter(&self, job: &Job, values: &[f64]) -> Result<Vec<f64>> {
        let mut scratch = zeros(values.len())?;
        // Threads that scatter into the same fresh page would each wait for it to be cleared.
        job.map(scratch.chunks_mut(1 << 19).collect(), |pages| {
            pages.iter_mut().step_by(512).for_each(|slot| *slot = 1.0);
            Ok(())
        })?;
        let mut rest = scratch.as_mut_slice();
        let runs = self.runs(|len| take_front(&mut rest, len).iter_mut());
        job.map(values.chunks(self.chunk_len).zip(runs).collect(), |(chunk, mut runs)| {
            for &value in chunk {
                if let Some(slot) = runs[self.part_of(value)].next() {
                    prefetch_ahead(slot);
                    *slot = value;
                }
            }
            Ok(())
        })?;
        Ok(scratch)
    }

    /// Each part of a scattered buffer, after the number of values that precede it.
    pub fn split<'a>(&self, mut scattered: &'a mut [f64]) -> Vec<(usize, &'a mut [f64])> {
        let len = scattered.len();
        (0..self.parts())
            .map(|part| (len - scattered.len(), take_front(&mut scattered, self.size(part))))
            .collect()
    }

    /// Replays the scatter backwards: each position of `out` gets `finish(part, what its slot now holds)`.
    pub fn gather(
        &self,
        job: &Job,
        values: &[f64],
        mut scattered: &[f64],
        out: &mut [f64],
        finish: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Result<()> {
        let runs = self.runs(|len| {
            let (run, rest) = scattered.split_at(len);
            scattered = rest;
            run.iter()
        });
        let tasks = values.chunks(self.chunk_len).zip(out.chunks_mut(self.chunk_len)).zip(runs).collect();
        job.map(tasks, |((chunk, out), mut runs)| {
            for (&value, result) in chunk.iter().zip(out) {
                let part = self.part_of(value);
                if let Some(slot) = runs[part].next() {
                    prefetch_ahead(slot);
                    *result = finish(part, *slot);
                }
            }
            Ok(())
        })
        .map(drop)
    }
}

fn take_front<'a>(rest: &mut &'a mut [f64], len: usize) -> &'a mut [f64] {
    let (front, back) = std::mem::take(rest).split_at_mut(len);
    *rest = back;
    front
}
