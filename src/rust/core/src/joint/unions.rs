//! The chance that any of a few correlated tests rejects, where each has a level of its own.
//!
//! It is the sum, over the tests, of the chance that one rejects and none before it does. Given the
//! part of the others that is independent of that test, each term is the chance of an interval, as
//! in `sampled`.

use super::{Correlations, Law};
use crate::job::checked::*;
use crate::numeric::special::dot;
use crate::numeric::{log_space, normal};
use crate::{Error, Job, Result};

/// This many draws leave a relative error of about 1e-4 near p = 0.05, and 3e-4 in a large p-value.
const DRAWS: usize = 1 << 15;

/// One set of quasi-random draws of the tests' normal statistics.
#[derive(Debug)]
pub struct Unions<'a> {
    correlations: &'a Correlations<'a>,
    law: Law,
    /// Each draw is a uniform number, which picks the estimated deviation, and then the statistics.
    draws: Vec<Vec<f64>>,
}

impl<'a> Unions<'a> {
    /// For up to 255 tests.
    pub fn new(job: &Job, correlations: &'a Correlations<'a>, law: Law) -> Result<Self> {
        Error::unless(correlations.len() < sobol_burley::NUM_DIMENSIONS as usize)?;
        let weights = correlations.weights(job)?;
        let draw = |index: usize| {
            let uniform = |at: usize| {
                f64::from(sobol_burley::sample(index as u32, at as u32, 0)) + 0.5f64.powi(24)
            };
            let noise: Vec<f64> =
                (1..=weights.len()).map(|at| normal::upper_quantile_of(uniform(at))).collect();
            let statistics = weights.iter().map(|row| dot(row, &noise[..row.len()]));
            Ok(std::iter::once(uniform(0)).chain(statistics).collect_checked())
        };
        Ok(Self { correlations, law, draws: job.map_rows(DRAWS, 1024, draw)? })
    }

    /// The chance that any test rejects, as a share of the sum of the levels. The levels are given
    /// as logs, and at least one level must be above zero.
    pub fn share_of_sum(&self, job: &Job, ln_levels: &[f64]) -> Result<f64> {
        Error::unless(ln_levels.len() == self.correlations.len())?;
        let ln_sum = log_space::sum(ln_levels.iter().copied());
        if ln_levels.iter().any(|&ln_level| ln_level >= 0.0) {
            return Ok((-ln_sum).exp());
        }
        let tested = (0..ln_levels.len()).filter(|&at| ln_levels[at].is_finite());
        let mut tests: Vec<(usize, f64)> =
            tested.map(|at| (at, self.law.threshold(ln_levels[at]))).collect();
        tests.sort_by(|a, b| a.1.total_cmp(&b.1));
        let term = |rank: usize| {
            let share = (ln_levels[tests[rank].0] - ln_sum).exp();
            Ok(if rank == 0 { share } else { share * self.is_first(tests[rank], &tests[..rank]) })
        };
        Ok(job.map_rows(tests.len(), 1, term)?.iter().sum())
    }

    /// The chance that none of the `earlier` tests rejects, given that one does. Each is an index
    /// and a threshold.
    fn is_first(&self, (own, threshold): (usize, f64), earlier: &[(usize, f64)]) -> f64 {
        let (deviations, row) = (self.law.deviations(threshold), self.correlations.row(own));
        let of_draw = |draw: &Vec<f64>| {
            let at = deviations.partition_point(|node| node.1 < draw[0]).min(deviations.len() - 1);
            let (deviation, start) = (deviations[at].0, threshold * deviations[at].0);
            let (mut low, mut high) = (start, f64::INFINITY);
            for &(other, limit) in earlier {
                let (r, limit) = (row[other], limit * deviation);
                let rest = draw[1 + other] - r * draw[1 + own];
                let floor = if self.law.is_two_sided() { -limit } else { f64::NEG_INFINITY };
                // Where r is zero, these are infinite, on the sides that allow everything or
                // nothing.
                let [a, b] = [floor, limit].map(|end| (end - rest) / r);
                (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
            }
            let beyond = |end: f64| match end {
                _ if end == start => 1.0,
                _ if end > start.max(0.0) + 8.0 => 0.0,
                _ => (normal::ln_upper(end) - normal::ln_upper(start)).exp(),
            };
            if low < high {
                beyond(low) - beyond(high)
            } else {
                0.0
            }
        };
        self.draws.iter().map(of_draw).sum::<f64>() / DRAWS as f64
    }
}
