//! The relabellings of a design: all of them, or the observed one and some random ones.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::job::checked::*;
use crate::job::zeros;
use crate::{Error, Job, Result};

/// For each group but the first, a bit for each sample in each relabelling, which says whether it
/// is in that group. For sign flips there is one such group, the flipped samples. The observed
/// labelling comes first.
///
/// The bytes for the same eight samples lie together, so one table of sums serves them all.
#[derive(Debug, Clone, Copy)]
pub struct Relabellings<'a> {
    pub(super) masks: &'a [u8],
    pub(super) count: usize,
    pub(super) samples: usize,
}

/// What is shuffled.
#[derive(Debug, Clone, Copy)]
pub enum Shuffle<'a> {
    /// The signs of so many values.
    Signs(usize),
    /// Each sample's group, within its block. Both count from zero.
    Groups(&'a [usize], &'a [usize]),
}

/// Steps to the next arrangement in dictionary order, or back to the first and returns false.
fn advance(labels: &mut [usize]) -> bool {
    let Some(pivot) = labels.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        labels.reverse();
        return false;
    };
    let larger = labels.iter().rposition(|&label| label > labels[pivot]).unwrap_or(pivot);
    labels.swap(pivot, larger);
    labels[pivot + 1..].reverse();
    true
}

impl Shuffle<'_> {
    /// The masks of `count` relabellings. Without a `seed` they are all that there are, and `count`
    /// must be their number.
    pub fn masks(&self, job: &Job, count: usize, seed: Option<u64>) -> Result<Vec<u8>> {
        let (members, mut labels) = self.by_block()?;
        let samples: usize = members.iter().map(Vec::len).sum();
        let marked = labels.iter().flatten().max().map_or(1, |&last| last.max(1));
        let bytes = samples.div_ceil(8);
        let mut masks = zeros::<u8>(marked * bytes * count)?;
        let mut random = seed.map(Xoshiro256PlusPlus::seed_from_u64);
        let is_signs = matches!(self, Self::Signs(_));
        for relabelling in 0..count {
            job.proceed()?;
            for (&sample, &label) in members.iter().flatten().zip(labels.iter().flatten()) {
                if label > 0 {
                    masks[((label - 1) * bytes + sample / 8) * count + relabelling] |=
                        1 << (sample % 8);
                }
            }
            for block in &mut labels {
                // When enumerating, a block advances only when the one before it wraps round.
                let is_done = match (&mut random, is_signs) {
                    (Some(random), true) => {
                        block[0] = usize::from(random.gen::<bool>());
                        false
                    }
                    (Some(random), false) => {
                        block.shuffle(random);
                        false
                    }
                    (None, true) => {
                        block[0] ^= 1;
                        block[0] == 1
                    }
                    (None, false) => advance(block),
                };
                if is_done {
                    break;
                }
            }
        }
        Ok(masks)
    }

    /// The samples of each block, and their observed labels.
    fn by_block(&self) -> Result<(Nested, Nested)> {
        match *self {
            Self::Signs(count) => {
                let alone = |value| vec_checked(value, 1);
                Ok((
                    (0..count).map(alone).collect_checked(),
                    (0..count).map(|_| alone(0)).collect_checked(),
                ))
            }
            Self::Groups(groups, blocks) => {
                Error::unless(groups.len() == blocks.len())?;
                let mut members =
                    vec_checked(Vec::new(), blocks.iter().max().map_or(0, |last| last + 1));
                blocks
                    .iter()
                    .enumerate()
                    .for_each(|(sample, &block)| members[block].push_checked(sample));
                let labels =
                    |block: &Vec<usize>| block.iter().map(|&i| groups[i]).collect_checked();
                let labels = members.iter().map(labels).collect_checked();
                Ok((members, labels))
            }
        }
    }
}

type Nested = Vec<Vec<usize>>;

impl<'a> Relabellings<'a> {
    /// Reads what [`Shuffle::masks`] made.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless the masks are those of whole groups.
    pub fn new(masks: &'a [u8], count: usize, samples: usize) -> Result<Self> {
        let of_group = count * samples.div_ceil(8);
        Error::unless(of_group > 0 && !masks.is_empty() && masks.len() % of_group == 0)?;
        Ok(Self { masks, count, samples })
    }

    /// The groups besides the first.
    pub(super) fn marked(&self) -> usize {
        self.masks.len() / (self.count * self.samples.div_ceil(8))
    }

    /// The group of a sample under one relabelling.
    pub(super) fn label(&self, sample: usize, relabelling: usize) -> usize {
        let bytes = self.samples.div_ceil(8);
        let byte =
            |group: usize| self.masks[(group * bytes + sample / 8) * self.count + relabelling];
        (0..self.marked())
            .find(|&group| byte(group) >> (sample % 8) & 1 == 1)
            .map_or(0, |group| group + 1)
    }

    /// The sum of the values in a marked group, under each of the first `sums.len()` relabellings.
    pub(super) fn sums(&self, group: usize, values: &[f64], sums: &mut [f64]) {
        let of_group = &self.masks[group * self.samples.div_ceil(8) * self.count..];
        let is_filled = |(eight, _): &(&[f64], &[u8])| eight.iter().any(|&value| value != 0.0);
        let eights: Vec<_> =
            values.chunks(8).zip(of_group.chunks(self.count)).filter(is_filled).collect_checked();
        sums.fill(0.0);
        // Adding several tables in one pass saves most of the reads and writes of `sums`.
        for pass in eights.chunks(5) {
            match pass.len() {
                1 => add_subset_sums::<1>(pass, sums),
                2 => add_subset_sums::<2>(pass, sums),
                3 => add_subset_sums::<3>(pass, sums),
                4 => add_subset_sums::<4>(pass, sums),
                _ => add_subset_sums::<5>(pass, sums),
            }
        }
    }
}

fn add_subset_sums<const N: usize>(eights: &[(&[f64], &[u8])], sums: &mut [f64]) {
    let tables: [_; N] = std::array::from_fn(|k| subset_sums(eights[k].0));
    let masks: [_; N] = std::array::from_fn(|k| &eights[k].1[..sums.len()]);
    for (i, sum) in sums.iter_mut().enumerate() {
        *sum = (0..N).fold(*sum, |sum, k| sum + tables[k][usize::from(masks[k][i])]);
    }
}

/// The sum of each subset of up to eight values, at the byte whose bits pick it.
fn subset_sums(values: &[f64]) -> [f64; 256] {
    let mut table = [0.0; 256];
    for (bit, value) in values.iter().enumerate() {
        let (without, with) = table.split_at_mut(1 << bit);
        with.iter_mut().zip(without).for_each(|(sum, rest)| *sum = *rest + value);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn enumeration_starts_at_the_observed_and_meets_each_relabelling_once() {
        let (groups, blocks) = ([1, 2, 0, 1, 1, 0, 2, 0, 1], [0, 1, 0, 1, 0, 1, 0, 2, 2]);
        let count = 12 * 6 * 2;
        let masks = Shuffle::Groups(&groups, &blocks).masks(&Job::serial(), count, None).unwrap();
        let all = Relabellings::new(&masks, count, 9).unwrap();
        let labels = |relabelling| (0..9).map(|i| all.label(i, relabelling)).collect::<Vec<_>>();
        assert_eq!(labels(0), groups);
        assert_eq!((0..count).map(labels).collect::<HashSet<_>>().len(), count);
    }
}
