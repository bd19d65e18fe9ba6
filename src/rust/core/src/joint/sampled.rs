//! The ratios for any correlations, from one set of quasi-random draws.
//!
//! The chance that any statistic reaches a threshold is the sum, over the statistics, of the chance
//! that one reaches it and is the largest. Take one statistic, and hold fixed the part of the
//! others that is independent of it. It is then the largest exactly when it exceeds a certain
//! value, called its bar, and the chance of exceeding both the bar and the threshold is a normal
//! tail. So only the bars are drawn. Each term is at most the tail of one statistic, which bounds
//! the relative error, as in Owen, Maximov and Chertkov (2019). And a histogram of the bars serves
//! every threshold.

use std::ops::Range;
use std::sync::OnceLock;

use super::law::Nodes;
use super::noise::{self, Lanes, LANES, SEQUENCE};
use super::{Adjustment, Correlations, Tests};
use crate::job::checked::*;
use crate::job::{vectorised, zeros};
use crate::numeric::normal;
use crate::{Job, Result};

/// Independent scramblings of the sequence, whose spread shows the error.
const REPLICATES: usize = 16;
/// The error bound is this many standard errors, which holds 99 times in 100.
const STANDARD_ERRORS: f64 = 3.0;
/// What the bins may add to the error of a ratio, as a share of it.
const BINNING_ERROR: f64 = 1e-4;

/// Drawing stops once every p-value is within `ABSOLUTE_ERROR` and `RELATIVE_ERROR`, and the tail
/// at the usual critical value has a relative error within `CRITICAL_ERROR`. That puts the critical
/// value within about 3e-4.
const ABSOLUTE_ERROR: f64 = 3e-4;
const RELATIVE_ERROR: f64 = 0.01;
const CRITICAL_ERROR: f64 = 7e-4;
const USUAL_LEVEL: f64 = 0.05;

/// Drawing also stops after `USUAL_WORK`, in about nanoseconds of one core. It goes on up to
/// `MOST_WORK` while the error leaves a decision in doubt.
const USUAL_WORK: f64 = 4e8;
const MOST_WORK: f64 = 6e9;

/// The draws of each replicate in the first round.
const FIRST_DRAWS: usize = 1024;

/// A bar's bin comes from the leading bits of its sum with `SHIFT`. The bins run from -8 to 112,
/// and are 1/64 wide from 0 to 16.
const BINS: usize = 4096;
const SHIFT: f32 = 16.0;
const LEAST_BAR: f32 = -8.0;
const DROPPED_BITS: u32 = 13;

#[inline(always)]
fn bin_of(bar: f32) -> usize {
    let above = (bar + SHIFT).to_bits().saturating_sub((LEAST_BAR + SHIFT).to_bits());
    ((above >> DROPPED_BITS) as usize).min(BINS - 1)
}

fn edge_of(bin: usize) -> f64 {
    let bits = (LEAST_BAR + SHIFT).to_bits() + ((bin as u32) << DROPPED_BITS);
    f64::from(f32::from_bits(bits) - SHIFT)
}

/// For each bin, the normal tail averaged over the bin and the tail at its end, each divided by the
/// tail at its start.
fn tail_shares() -> &'static [(f64, f64)] {
    static SHARES: OnceLock<Vec<(f64, f64)>> = OnceLock::new();
    let of_bin = |bin: usize| {
        let (start, end) = (edge_of(bin), edge_of(bin + 1));
        let share = |at: f64| (normal::ln_upper(at) - normal::ln_upper(start)).exp();
        ((1.0 + 4.0 * share(0.5 * (start + end)) + share(end)) / 6.0, share(end))
    };
    SHARES.get_or_init(|| (0..BINS).map(of_bin).collect())
}

/// The ratio for normal statistics at each edge, times the number of draws.
struct Curve(Vec<f64>);

impl Curve {
    fn new(bars: &[i32]) -> Self {
        let all: f64 = bars.iter().map(|&count| f64::from(count)).sum();
        let (mut sums, mut below, mut above) = (vec![all; BINS + 1], all, 0.0);
        let used = bars.iter().rposition(|&count| count != 0).map_or(0, |last| last + 1);
        for (bin, &(mean, end)) in tail_shares()[..used].iter().enumerate().rev() {
            below -= f64::from(bars[bin]);
            above = f64::from(bars[bin]) * mean + above * end;
            sums[bin] = (below + above).max(f64::MIN_POSITIVE);
        }
        Self(sums)
    }

    fn at(&self, threshold: f64) -> f64 {
        let bin = bin_of((threshold as f32).max(LEAST_BAR));
        let share = (threshold - edge_of(bin)) / (edge_of(bin + 1) - edge_of(bin));
        self.0[bin] * (self.0[bin + 1] / self.0[bin]).powf(share.clamp(0.0, 1.0))
    }
}

/// One replicate's sums over its draws: at a threshold, and at one that is sure to be passed.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    at_threshold: f64,
    at_least: f64,
}

/// The mean of the replicates' ratios and its error bound, where one statistic has this `tail`.
fn estimate(sums: impl Iterator<Item = Sums>, draws: usize, tail: f64) -> (f64, f64) {
    // Some statistic is always the largest, so the second sum should be the number of draws. The
    // error in that sum accounts for most of the error in a large p-value, and little of the error
    // in a small one.
    let ratio = |sums: Sums| {
        let chance = tail * sums.at_threshold / sums.at_least;
        sums.at_threshold / draws as f64
            * (1.0 - chance * chance * (1.0 - draws as f64 / sums.at_least))
    };
    let ratios: Vec<f64> = sums.map(ratio).collect();
    let (count, mean) = (ratios.len() as f64, ratios.iter().sum::<f64>() / ratios.len() as f64);
    let squares: f64 = ratios.iter().map(|ratio| (ratio - mean).powi(2)).sum();
    (mean, STANDARD_ERRORS * (squares / (count - 1.0) / count).sqrt() + BINNING_ERROR * mean)
}

struct Sampler<'a> {
    correlations: &'a Correlations<'a>,
    weights: Vec<Vec<f32>>,
    rank: usize,
    is_two_sided: bool,
}

impl Sampler<'_> {
    fn work_of_one_draw(&self) -> f64 {
        let (len, rank) = (self.weights.len() as f64, self.rank as f64);
        len * (0.2 * len + 0.05 * rank + 5.0) + 10.0 * rank
    }

    /// Fills in the statistics of the draws from `first` on.
    #[inline(always)]
    fn draw(&self, replicate: usize, first: usize, noise: &mut [Lanes], statistics: &mut [Lanes]) {
        noise::fill(replicate, first, noise);
        for (statistic, weights) in statistics.iter_mut().zip(&self.weights) {
            let mut sum = [0.0; LANES];
            for (weight, lanes) in weights.iter().zip(noise.iter()) {
                for lane in 0..LANES {
                    sum[lane] += weight * lanes[lane];
                }
            }
            *statistic = sum;
        }
    }

    /// Raises the `bars` so that `own` must also exceed `other`, with which it has correlation `r`.
    #[inline(always)]
    fn raised(&self, bars: &Lanes, own: &Lanes, other: &Lanes, r: f64) -> Lanes {
        let above = (1.0 / (1.0 - r)) as f32;
        let below = if self.is_two_sided { (-1.0 / (1.0 + r)) as f32 } else { above };
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let mut raised = *bars;
        for lane in 0..LANES {
            let rest = other[lane] - r as f32 * own[lane];
            raised[lane] = larger(larger(rest * above, rest * below), bars[lane]);
        }
        raised
    }

    /// Counts the bars of some draws. With `changes`, it also counts how the histogram changes as
    /// each statistic joins those before it.
    #[inline(always)]
    fn count(&self, statistics: &[Lanes], bars: &mut [i32], changes: &mut [i32]) {
        for (index, own) in statistics.iter().enumerate() {
            let (row, mut found) = (self.correlations.row(index), [LEAST_BAR; LANES]);
            for (other, &r) in statistics[..index].iter().zip(row) {
                found = self.raised(&found, own, other, r);
            }
            let later = statistics.iter().zip(row).skip(index + 1);
            if changes.is_empty() {
                for (other, &r) in later {
                    found = self.raised(&found, own, other, r);
                }
            } else {
                let (first, rest) = changes[index * BINS..].split_at_mut(BINS);
                found.iter().for_each(|&bar| first[bin_of(bar)] += 1);
                for ((other, &r), change) in later.zip(rest.chunks_exact_mut(BINS)) {
                    let raised = self.raised(&found, own, other, r);
                    let has_risen = |lane: usize| u64::from(raised[lane] > found[lane]) << lane;
                    let mut risen = (0..LANES).fold(0, |mask, lane| mask | has_risen(lane));
                    while risen != 0 {
                        let lane = risen.trailing_zeros() as usize;
                        change[bin_of(found[lane])] -= 1;
                        change[bin_of(raised[lane])] += 1;
                        risen &= risen - 1;
                    }
                    found = raised;
                }
            }
            found.iter().for_each(|&bar| bars[bin_of(bar)] += 1);
        }
    }
}

/// What one scrambling has drawn so far.
#[derive(Clone)]
struct Replicate {
    /// The bars among all the statistics.
    bars: Vec<i32>,
    /// For each test of a step-down procedure, its sums among those that are no stronger.
    steps: Vec<Sums>,
}

struct Simulation<'a> {
    tests: &'a Tests<'a>,
    counts: &'a [usize],
    nodes: Vec<Nodes>,
    sampler: Sampler<'a>,
}

impl Simulation<'_> {
    fn sums(&self, curve: &Curve, nodes: &Nodes) -> Sums {
        let least = if self.sampler.is_two_sided { 0.0 } else { LEAST_BAR.into() };
        Sums {
            at_threshold: nodes.mean(|threshold| curve.at(threshold)),
            at_least: curve.at(least),
        }
    }

    fn extend(
        &self,
        job: &Job,
        index: usize,
        replicate: &mut Replicate,
        draws: Range<usize>,
    ) -> Result<()> {
        let (sampler, len) = (&self.sampler, self.sampler.weights.len());
        let mut changes = zeros::<i32>(if self.tests.steps_down { len * BINS } else { 0 })?;
        let [mut noise, mut statistics] =
            [sampler.rank, len].map(|len| vec_checked([0.0; LANES], len));
        for first in draws.step_by(LANES) {
            job.proceed()?;
            vectorised(
                #[inline(always)]
                || {
                    sampler.draw(index, first, &mut noise, &mut statistics);
                    sampler.count(&statistics, &mut replicate.bars, &mut changes);
                },
            );
        }
        let (mut bars, mut test) = (vec![0; BINS], 0);
        for (before, change) in changes.chunks(BINS).enumerate() {
            bars.iter_mut().zip(change).for_each(|(count, change)| *count += change);
            let curve = Curve::new(&bars);
            while self.counts.get(test) == Some(&(before + 1)) {
                let added = self.sums(&curve, &self.nodes[test]);
                replicate.steps[test].at_threshold += added.at_threshold;
                replicate.steps[test].at_least += added.at_least;
                test += 1;
            }
        }
        Ok(())
    }

    /// The single-step adjustment, and whether it is as accurate as is asked.
    fn single_step(
        &self,
        job: &Job,
        replicates: &[Replicate],
        draws: usize,
    ) -> Result<(Adjustment, bool)> {
        let law = self.tests.law;
        let curves: Vec<Curve> = replicates.iter().map(|own| Curve::new(&own.bars)).collect();
        let at = |threshold: f64, nodes: &Nodes| {
            estimate(curves.iter().map(|curve| self.sums(curve, nodes)), draws, law.tail(threshold))
        };
        let count = self.sampler.weights.len() as f64;
        let critical = |alpha: f64| law.critical(alpha, count, |t| at(t, &law.nodes(t)).0);
        let of_test = |test: usize| Ok(at(self.tests.strengths[test], &self.nodes[test]));
        let (ratios, errors) = job.map_rows(self.nodes.len(), 16, of_test)?.into_iter().unzip();
        let found = Adjustment { ratios, errors, critical: critical(self.tests.alpha) };
        let usual = critical(USUAL_LEVEL);
        let (ratio, error) = at(usual, &law.nodes(usual));
        let is_close = |(p, error): (f64, f64)| error <= ABSOLUTE_ERROR.min(RELATIVE_ERROR * p);
        let is_accurate = error <= CRITICAL_ERROR * ratio && self.p_values(&found).all(is_close);
        Ok((found, is_accurate))
    }

    /// The step-down adjustment. No ratio exceeds the `single`-step one, and the strongest test
    /// keeps its single-step ratio.
    fn stepped_down(
        &self,
        replicates: &[Replicate],
        draws: usize,
        single: &Adjustment,
    ) -> Adjustment {
        let mut found = single.clone();
        for test in 0..self.nodes.len() - 1 {
            let tail = self.tests.law.tail(self.tests.strengths[test]);
            let own = estimate(replicates.iter().map(|own| own.steps[test]), draws, tail);
            (found.ratios[test], found.errors[test]) = (own.0.min(single.ratios[test]), own.1);
        }
        found
    }

    fn p_values<'b>(&'b self, found: &'b Adjustment) -> impl Iterator<Item = (f64, f64)> + 'b {
        let tails = self.tests.strengths.iter().map(|&strength| self.tests.law.tail(strength));
        tails.enumerate().map(|(test, tail)| (tail * found.ratios[test], tail * found.errors[test]))
    }

    fn is_in_doubt(&self, found: &Adjustment) -> bool {
        self.p_values(found).any(|(p, error)| (p - self.tests.alpha).abs() < error)
    }
}

/// `counts` has, for each test, the number of distinct statistics that are no stronger. The draws
/// double in each round. The single-step values are settled in the same round whether or not the
/// steps are wanted too, so the two procedures never contradict each other.
pub(super) fn adjustment(
    job: &Job,
    tests: &Tests,
    counts: &[usize],
    correlations: &Correlations,
) -> Result<Adjustment> {
    let narrowed = |row: Vec<f64>| row.into_iter().map(|weight| weight as f32).collect_checked();
    let weights = correlations.weights(job)?.into_iter().map(narrowed).collect_checked();
    let rank = weights.iter().map(Vec::len).max().unwrap_or(0);
    let sampler = Sampler { correlations, weights, rank, is_two_sided: tests.law.is_two_sided() };
    let work = REPLICATES as f64 * sampler.work_of_one_draw();
    let usual = ((USUAL_WORK / work) as usize).clamp(FIRST_DRAWS, 2 * SEQUENCE);
    let nodes =
        job.map_rows(counts.len(), 16, |test| Ok(tests.law.nodes(tests.strengths[test])))?;
    let simulation = Simulation { tests, counts, nodes, sampler };
    let empty =
        Replicate { bars: vec![0; BINS], steps: vec_checked(Sums::default(), counts.len()) };
    let mut replicates = vec_checked(empty, REPLICATES);
    let (mut single, mut is_settled, mut draws) = (Adjustment::default(), false, 0..FIRST_DRAWS);
    loop {
        job.map(replicates.iter_mut().enumerate().collect(), |(index, replicate)| {
            let drawn = draws.start as f64 + (draws.len() * index) as f64 / REPLICATES as f64;
            job.report(drawn / usual as f64);
            simulation.extend(job, index, replicate, draws.clone())
        })?;
        let can_refine = 2.0 * draws.end as f64 * work <= MOST_WORK;
        if !is_settled {
            let is_accurate;
            (single, is_accurate) = simulation.single_step(job, &replicates, draws.end)?;
            let is_enough = is_accurate || 2 * draws.end > usual;
            is_settled = is_enough && !(can_refine && simulation.is_in_doubt(&single));
        }
        if is_settled && !tests.steps_down {
            return Ok(single);
        }
        if is_settled {
            let steps = simulation.stepped_down(&replicates, draws.end, &single);
            if !(can_refine && simulation.is_in_doubt(&steps)) {
                return Ok(steps);
            }
        }
        draws = draws.end..2 * draws.end;
    }
}
