//! The weights of a mixture that maximise its likelihood.
//!
//! With the rows' shares `w`, they minimise `sum x - sum w ln(L x)` over `x >= 0`, a convex problem
//! whose solution sums to one (Kim and others 2020). Few weights are positive there. So each Newton
//! step moves only the positive weights, and those that would most raise the likelihood (Wang
//! 2007).

use super::likelihoods::{Block, Likelihoods};
use super::quadratic::best_step;
use crate::job::vectorised;
use crate::{Job, Result};

const MOST_STEPS: usize = 500;
/// The largest share of its density that a row may lose in one step. Newton's method would win back
/// a larger loss only slowly.
const MOST_LOST: f64 = 0.9;
const NEGLIGIBLE: f64 = 1e-10;

/// A dot product, summed in eight lanes, which vectorise and give the same bits everywhere.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut lanes, whole) = ([0.0; 8], a.len() / 8 * 8);
    for (a, b) in a.chunks_exact(8).zip(b.chunks_exact(8)) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b).chain(lanes).sum()
}

struct Problem<'a> {
    job: &'a Job,
    table: &'a Likelihoods,
    /// The sum of the rows' counts.
    total: f64,
}

impl<'a> Problem<'a> {
    fn new(job: &'a Job, table: &'a Likelihoods) -> Self {
        Self { job, table, total: table.blocks.iter().flat_map(|block| &block.counts).sum() }
    }

    /// The mean over the rows of what `of_block` sums, given each row's density under `weights`.
    fn mean(
        &self,
        weights: &[f64],
        of_block: impl Fn(&Block, &[f64]) -> Vec<f64> + Sync + Send,
    ) -> Result<Vec<f64>> {
        let add = |mut sums: Vec<f64>, more: Vec<f64>| {
            sums.iter_mut().zip(more).for_each(|(sum, value)| *sum += value);
            sums
        };
        let groups = self.job.map(self.table.blocks.chunks(8).collect(), |group: &[Block]| {
            Ok(group.iter().map(|block| of_block(block, &block.mixed(weights))).reduce(add))
        })?;
        let sums = groups.into_iter().flatten().reduce(add).unwrap_or_default();
        Ok(sums.into_iter().map(|sum| sum / self.total).collect())
    }

    /// Starting weights: the point mass, and the best component of each row that is poorly covered.
    fn start(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.table.columns];
        weights[0] = 1.0;
        for block in &self.table.blocks {
            for (row, density) in block.mixed(&weights).into_iter().enumerate() {
                let share = block.counts[row] / self.total;
                if density < share {
                    let best = (0..weights.len()).find(|&k| block.column(k)[row] == 1.0);
                    weights[best.unwrap_or(0)] += share;
                }
            }
        }
        weights
    }

    /// The derivative of the mean log likelihood in each weight. At the optimum, none exceeds 1.
    fn gains(&self, weights: &[f64]) -> Result<Vec<f64>> {
        self.mean(weights, |block, densities| {
            let pulls: Vec<f64> = block.counts.iter().zip(densities).map(|(n, f)| n / f).collect();
            let gain = |k| {
                vectorised(
                    #[inline(always)]
                    || dot(block.column(k), &pulls),
                )
            };
            (0..weights.len()).map(gain).collect()
        })
    }

    /// How many of the rows each component accounts for, under weights on any scale.
    fn accounted_for(&self, weights: &[f64]) -> Result<Vec<f64>> {
        let gains = self.gains(weights)?;
        Ok(gains.iter().zip(weights).map(|(gain, weight)| self.total * gain * weight).collect())
    }

    /// The lower triangle of the Hessian among some `moving` components, in a square.
    fn hessian(&self, weights: &[f64], moving: &[usize]) -> Result<Vec<f64>> {
        self.mean(weights, |block, densities| {
            let mut sums = vec![0.0; moving.len() * moving.len()];
            let pulls: Vec<f64> =
                block.counts.iter().zip(densities).map(|(n, f)| n / f / f).collect();
            let mut pulled = pulls.clone();
            vectorised(
                #[inline(always)]
                || {
                    for (i, row) in sums.chunks_mut(moving.len()).enumerate() {
                        let values = block.column(moving[i]).iter().zip(&pulls);
                        pulled
                            .iter_mut()
                            .zip(values)
                            .for_each(|(slot, (value, pull))| *slot = value * pull);
                        (0..=i).for_each(|j| row[j] = dot(&pulled, block.column(moving[j])));
                    }
                },
            );
            sums
        })
    }

    /// A line search: the fraction of `step` at which the objective falls by enough of the amount
    /// that its `slope` predicts.
    fn step_length(&self, weights: &[f64], step: &[f64], slope: f64) -> Result<Option<f64>> {
        let changes = |block: &Block, densities: &[f64]| -> Vec<f64> {
            block.mixed(step).iter().zip(densities).map(|(change, f)| change / f).collect()
        };
        let worst = self.job.map(self.table.blocks.iter().collect(), |block| {
            Ok(changes(block, &block.mixed(weights)).into_iter().fold(0.0, f64::min))
        })?;
        let mut length = (MOST_LOST / worst.into_iter().fold(0.0, f64::min).abs()).min(1.0);
        while length > 1e-12 {
            // How far the actual gain falls short of the linear prediction, without cancellation.
            let lost = self.mean(weights, |block, densities| {
                let bent = |change: f64| length * change - (length * change).ln_1p();
                let bends: Vec<f64> = changes(block, densities).into_iter().map(bent).collect();
                vec![dot(&block.counts, &bends)]
            })?;
            if lost[0] <= -0.9 * length * slope {
                return Ok(Some(length));
            }
            length *= 0.5;
        }
        Ok(None)
    }
}

/// Only rows that get more than this share of their density from the added counts are reassigned.
/// `SPREADING_STEPS` steps of EM then move those rows far enough for their intervals to cover.
const MOVABLE_SHARE: f64 = 0.002;
const SPREADING_STEPS: usize = 20;

/// The rows that each component accounts for, once some are `added` to each after the `weights`
/// were fitted.
pub fn spread_counts(
    job: &Job,
    table: &Likelihoods,
    weights: &[f64],
    added: &[f64],
) -> Result<Vec<f64>> {
    let all = Problem::new(job, table);
    let start = |(weight, added): (&f64, &f64)| all.total * weight + added;
    let mut counts: Vec<f64> = weights.iter().zip(added).map(start).collect();
    let movable = table.rows_where(|block| {
        let densities = block.mixed(added).into_iter().zip(block.mixed(&counts));
        densities.map(|(added, whole)| added > MOVABLE_SHARE * whole).collect()
    });
    if movable.blocks.is_empty() {
        return Ok(counts);
    }
    let movable = Problem::new(job, &movable);
    let (of_all, of_movable) = (all.accounted_for(&counts)?, movable.accounted_for(&counts)?);
    for _ in 0..SPREADING_STEPS {
        let moved = movable.accounted_for(&counts)?;
        let count = |k: usize| (of_all[k] - of_movable[k]).max(0.0) + moved[k] + added[k];
        counts = (0..added.len()).map(count).collect();
    }
    Ok(counts)
}

/// The components that have weight, and those at or beside a peak of the gains.
fn moving_components(weights: &[f64], gains: &[f64]) -> Vec<usize> {
    let around = |k: usize| k.saturating_sub(1)..(k + 2).min(gains.len());
    let is_peak = |k: usize| around(k).all(|other| gains[other] <= gains[k]);
    let is_moving = |&k: &usize| weights[k] > 0.0 || (gains[k] > 1.0 && around(k).any(is_peak));
    (0..gains.len()).filter(is_moving).collect()
}

/// The weights, and whether they reached the optimum.
pub fn likeliest(job: &Job, table: &Likelihoods, report: &dyn Fn(f64)) -> Result<(Vec<f64>, bool)> {
    let problem = Problem::new(job, table);
    let total = problem.total;
    // The log likelihood is then within `total` times this of its maximum.
    let tolerance = (1e-3 / total).clamp(1e-13, 1e-9);
    let (mut weights, mut gap) = (problem.start(), f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let sum: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= sum);
        let gains = problem.gains(&weights)?;
        gap = gains.iter().fold(0.0, |most, gain| (gain - 1.0).max(most));
        if gap < tolerance {
            break;
        }
        report((gap.ln() / tolerance.ln()).max(0.0));
        let moving = moving_components(&weights, &gains);
        let slopes: Vec<f64> = moving.iter().map(|&k| 1.0 - gains[k]).collect();
        let now: Vec<f64> = moving.iter().map(|&k| weights[k]).collect();
        let moves = best_step(&problem.hessian(&weights, &moving)?, &slopes, &now);
        let mut step = vec![0.0; weights.len()];
        moving.iter().zip(&moves).for_each(|(&k, &change)| step[k] = change);
        let Some(length) = problem.step_length(&weights, &step, dot(&slopes, &moves))? else {
            break;
        };
        weights
            .iter_mut()
            .zip(step)
            .for_each(|(weight, change)| *weight = (*weight + length * change).max(0.0));
    }
    // The cut-off is lower in a vast family, where one row's weight can be below `NEGLIGIBLE`.
    let least = NEGLIGIBLE.min(1e-4 / total);
    weights.iter_mut().filter(|weight| **weight < least).for_each(|weight| *weight = 0.0);
    let sum: f64 = weights.iter().sum();
    Ok((weights.iter().map(|weight| weight / sum).collect(), gap < 1e3 * tolerance))
}
