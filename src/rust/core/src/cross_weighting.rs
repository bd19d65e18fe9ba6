//! Weights learnt from a covariate, by cross-weighting (Ignatiadis and Huber 2021).
//!
//! Each fold's weights come from the other folds alone, and from their p-values only through counts
//! at a threshold that every rejected p-value is below. `?covariates` has the proof that rests on
//! this.

use crate::job::checked::*;
use crate::job::zeros;
use crate::ranking::order;
use crate::{Error, Job, Result};

const FOLDS: usize = 10;
/// The widths of the smoothers, as shares of all the strata. The first gives every stratum the same
/// weight.
const WIDTHS: [f64; 7] = [f64::INFINITY, 0.32, 0.16, 0.08, 0.04, 0.02, 0.01];
/// For a factor, the share of the other levels' counts that each level borrows. The first gives
/// every level the same weight.
const BORROWINGS: [f64; 4] = [1.0, 0.1, 0.01, 0.0];
/// The log likelihood by which a smoother must beat the flat one.
const FLAT_ADVANTAGE: f64 = 2.0;
/// If a stratum's excess of small p-values grows as `t^0.2`, the best weight is the excess raised
/// to this power.
const POWER: f64 = 1.25;
const LEAST_WEIGHT: f64 = 0.05;

/// What is known of each test beforehand. Nothing is missing.
#[derive(Debug, Clone, Copy)]
pub struct Covariate<'a> {
    /// Numbers, or the codes of a factor, from one.
    pub values: &'a [f64],
    /// Whether they are codes.
    pub is_factor: bool,
    /// The fold of each test, from zero. By default the tests are dealt into ten.
    pub folds: Option<&'a [usize]>,
}

/// The weights, which have mean 1 in each fold.
#[derive(Debug, Clone)]
pub struct Learnt {
    /// The weight of each test.
    pub weights: Vec<f64>,
    /// The fold of each test, from zero.
    pub folds: Vec<usize>,
    /// The least of the folds' thresholds. BH must reject no p-value above it.
    pub tau: f64,
}

/// The tests in increasing order of the covariate. Ties are broken by a fixed shuffle, so that the
/// order of a table cannot put all the tests of one kind in the same fold.
fn dealing_order(job: &Job, values: &[f64]) -> Result<Vec<usize>> {
    let next = |power: &u64| Some(power * 48_271 % 0x7FFF_FFFF);
    let shuffle: Vec<u64> =
        std::iter::successors(Some(48_271), next).take(values.len()).collect_checked();
    let mut ordered = order(job, values)?;
    for_ties(&mut ordered, values, |_, tied| tied.sort_unstable_by_key(|&i| shuffle[i]));
    Ok(ordered)
}

/// Visits each run of equal values, with the number of values below it.
fn for_ties(ordered: &mut [usize], values: &[f64], mut visit: impl FnMut(usize, &mut [usize])) {
    let mut start = 0;
    while start < ordered.len() {
        let value = values[ordered[start]];
        let tied = ordered[start..].iter().take_while(|&&i| values[i] == value).count();
        visit(start, &mut ordered[start..start + tied]);
        start += tied;
    }
}

/// Each test's stratum and fold.
struct Layout {
    strata: Vec<usize>,
    folds: Vec<usize>,
    is_factor: bool,
    /// The number of tests, by fold and stratum.
    sizes: Vec<Vec<f64>>,
}

impl Layout {
    fn new(job: &Job, covariate: Covariate) -> Result<Self> {
        let Covariate { values, is_factor, .. } = covariate;
        let tests = values.len();
        let mut ordered = dealing_order(job, values)?;
        let mut folds = zeros::<usize>(tests)?;
        match covariate.folds {
            Some(given) => folds.copy_from_slice(given),
            None => ordered.iter().enumerate().for_each(|(rank, &i)| folds[i] = rank % FOLDS),
        }
        let mut strata = zeros::<usize>(tests)?;
        let mut count = (tests / 50).clamp(2, 100);
        for_ties(&mut ordered, values, |below, tied| {
            // In whole numbers, this is the ceiling of count (midrank - 1/2) / tests.
            let by_rank = (count * (2 * below + tied.len())).div_ceil(2 * tests);
            let stratum = if is_factor { values[tied[0]] as usize } else { by_rank };
            tied.iter().for_each(|&i| strata[i] = stratum.saturating_sub(1));
        });
        if is_factor {
            count = strata.iter().max().map_or(1, |last| last + 1);
        }
        let mut sizes = table_checked(folds.iter().max().map_or(1, |last| last + 1), count);
        folds.iter().zip(&strata).for_each(|(&fold, &stratum)| sizes[fold][stratum] += 1.0);
        Ok(Self { strata, folds, is_factor, sizes })
    }

    fn smoothers(&self) -> usize {
        if self.is_factor {
            BORROWINGS.len()
        } else {
            WIDTHS.len()
        }
    }

    fn smoothed(&self, smoother: usize, counts: &[f64]) -> Vec<f64> {
        if self.is_factor {
            let total: f64 = counts.iter().sum();
            return counts
                .iter()
                .map(|own| own + BORROWINGS[smoother] * (total - own))
                .collect_checked();
        }
        let width = counts.len() as f64 * WIDTHS[smoother];
        let mut kernel: Vec<f64> =
            (0..counts.len()).map(|apart| (-0.5 * (apart as f64 / width).powi(2)).exp()).collect();
        // With the kernel mirrored, each count adds to every stratum in one run, which vectorises.
        kernel = kernel.iter().skip(1).rev().chain(&kernel).copied().collect();
        let mut sums = vec![0.0; counts.len()];
        for (stratum, count) in counts.iter().enumerate() {
            let centred = &kernel[counts.len() - 1 - stratum..];
            sums.iter_mut().zip(centred).for_each(|(sum, share)| *sum += share * count);
        }
        sums
    }

    /// The threshold of a fold, and each stratum's weight before scaling, from the other folds.
    fn learn(&self, fold: usize, p: &[f64], by_p: &[usize]) -> (f64, Vec<f64>) {
        let others = || by_p.iter().copied().filter(|&i| self.folds[i] != fold);
        let size = p.len() as f64 - self.sizes[fold].iter().sum::<f64>();
        let passes = |&(i, rank): &(usize, usize)| p[i] * (size / rank as f64) <= 0.5;
        let rejected = others().zip(1..).filter(passes).last().map_or(0, |(_, rank)| rank);
        let tau = ((rejected + 1) as f64 / (2.0 * size)).min(0.5);

        let mut sizes = self.sizes.iter().map(|sizes| to_vec_checked(sizes)).collect_checked();
        sizes[fold].fill(0.0);
        let mut small = table_checked(sizes.len(), sizes[0].len());
        others()
            .take_while(|&i| p[i] <= tau)
            .for_each(|i| small[self.folds[i]][self.strata[i]] += 1.0);
        let (all_small, all_sizes) = (column_sums(&small), column_sums(&sizes));
        let prior = (size + 1.0) / (all_small.iter().sum::<f64>() + 0.5);
        let shares = |smoother: usize, small: &[f64], sizes: &[f64]| -> Vec<f64> {
            let (small, sizes) = (self.smoothed(smoother, small), self.smoothed(smoother, sizes));
            small
                .iter()
                .zip(sizes)
                .map(|(small, size)| (small + 1.0) / (size + prior))
                .collect_checked()
        };
        let score = |smoother: usize| {
            let held_out = |(small, sizes): (&Vec<f64>, &Vec<f64>)| {
                let rest = shares(smoother, &minus(&all_small, small), &minus(&all_sizes, sizes));
                binomial_log_likelihood(&rest, small, sizes)
            };
            let advantage = if smoother == 0 { FLAT_ADVANTAGE } else { 0.0 };
            (smoother, small.iter().zip(&sizes).map(held_out).sum::<f64>() + advantage)
        };
        let better =
            |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
        let (best, _) = (1..self.smoothers()).map(score).fold(score(0), better);
        let excess = |share: f64| (share - tau).max(0.0).powf(POWER);
        (tau, shares(best, &all_small, &all_sizes).into_iter().map(excess).collect_checked())
    }
}

fn column_sums(rows: &[Vec<f64>]) -> Vec<f64> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).sum()).collect_checked()
}

fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect_checked()
}

fn binomial_log_likelihood(chances: &[f64], successes: &[f64], trials: &[f64]) -> f64 {
    let term = |((f, s), n): ((&f64, &f64), &f64)| s * f.ln() + (n - s) * (-f).ln_1p();
    chances.iter().zip(successes).zip(trials).map(term).sum()
}

/// Learns a weight for each plain p-value.
///
/// # Errors
/// [`Error::Mismatch`] if anything is missing, or the lengths differ.
pub fn learn_weights(job: &Job, p: &[f64], covariate: Covariate) -> Result<Learnt> {
    let is_whole = |values: &[f64]| values.len() == p.len() && !values.iter().any(|v| v.is_nan());
    Error::unless(is_whole(p) && is_whole(covariate.values))?;
    Error::unless(covariate.folds.map_or(true, |folds| folds.len() == p.len()))?;
    let (layout, by_p) = (Layout::new(job, covariate)?, order(job, p)?);
    let by_fold = job.map_rows(layout.sizes.len(), 1, |fold| {
        let (tau, mut weights) = layout.learn(fold, p, &by_p);
        let sizes = &layout.sizes[fold];
        let total: f64 = weights.iter().zip(sizes).map(|(weight, size)| weight * size).sum();
        let scale = (1.0 - LEAST_WEIGHT) * sizes.iter().sum::<f64>() / total;
        for weight in &mut weights {
            *weight = if total > 0.0 { LEAST_WEIGHT + scale * *weight } else { 1.0 };
        }
        Ok((tau, weights))
    })?;
    let weight = |(&fold, &stratum): (&usize, &usize)| by_fold[fold].1[stratum];
    Ok(Learnt {
        weights: layout.folds.iter().zip(&layout.strata).map(weight).collect_checked(),
        tau: by_fold.iter().map(|fold| fold.0).fold(0.5, f64::min),
        folds: layout.folds,
    })
}

impl Learnt {
    /// Divides each fold's weights by its weighted estimate of the share of nulls, as STS needs.
    pub fn allow_for_non_nulls(&mut self, p: &[f64]) {
        let count = self.folds.iter().max().map_or(0, |last| last + 1);
        let mut folds = vec_checked((0.0f64, 0.0, 0.0), count);
        for ((&fold, &weight), &p) in self.folds.iter().zip(&self.weights).zip(p) {
            let (largest, of_large_p, size) = folds[fold];
            folds[fold] =
                (largest.max(weight), of_large_p + f64::from(p > 0.5) * weight, size + 1.0);
        }
        for (&fold, weight) in self.folds.iter().zip(&mut self.weights) {
            let (largest, of_large_p, size) = folds[fold];
            *weight /= (largest + of_large_p) / (0.5 * size);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeroing_a_p_value_below_tau_changes_no_weight() {
        let values: Vec<f64> = (0..2000).map(f64::from).collect();
        let uniform = |x: &f64| (x * 0.618_034 + 0.1).fract();
        let mut p: Vec<f64> = values.iter().map(|x| uniform(x).powf(1.0 + x / 500.0)).collect();
        let covariate = Covariate { values: &values, is_factor: false, folds: None };
        let before = learn_weights(&Job::serial(), &p, covariate).unwrap();
        assert!(before.weights[1999] > 1.2 && before.weights[0] < 0.8);
        p.iter_mut().filter(|p| **p <= before.tau).for_each(|p| *p = 0.0);
        let after = learn_weights(&Job::serial(), &p, covariate).unwrap();
        assert_eq!((before.weights, before.tau), (after.weights, after.tau));
    }
}
