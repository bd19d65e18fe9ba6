//! The ratios that are single integrals: for statistics with one common factor, as Dunnett's have,
//! and for Tukey's differences of all pairs.

use std::f64::consts::{LN_2, SQRT_2};

use super::{Adjustment, Law, Tests};
use crate::job::checked::*;
use crate::numeric::normal_table::NormalTable;
use crate::numeric::{log_space, normal};
use crate::{Job, Result};

const STEP: f64 = 1.0 / 32.0;
/// The lowest threshold that is tabulated. A one-sided test is practically sure to pass it.
const LEAST: f64 = -8.0;
/// Beyond this threshold, Bonferroni's bound stands in for the ratio.
const GREATEST: f64 = 24.0;

/// The ratio for normal statistics, at any threshold.
#[derive(Debug, Clone)]
pub struct Ratios {
    count: f64,
    first: f64,
    /// Its log at even steps from the `first` threshold.
    logs: Vec<f64>,
}

fn on_grid<T: Send>(job: &Job, first: f64, value: impl Fn(f64) -> T + Sync) -> Result<Vec<T>> {
    let steps = ((GREATEST - first) / STEP) as usize + 4;
    job.map_rows(steps, 4, |step| Ok(value(first + STEP * step as f64)))
}

/// Integrates, over the largest value, the chance that another lies more than `range` below it.
fn ln_range_exceeds(range: f64, groups: f64) -> f64 {
    const SPACING: f64 = 0.1;
    let term = |i: i32| {
        let largest = 0.5 * range + SPACING * f64::from(i);
        let ln_below = normal::ln_upper(-largest);
        let far_below = (normal::ln_upper(range - largest) - ln_below).exp().min(1.0);
        let any_far_below = -((groups - 1.0) * (-far_below).ln_1p()).exp_m1();
        normal::ln_density(largest) + (groups - 1.0) * ln_below + any_far_below.ln()
    };
    (groups * SPACING).ln() + log_space::sum((-80..=90).map(term))
}

/// The log ratio of the first statistic, the first two, and so on. Given their common factor they
/// are independent, and the integral is over that factor.
fn nested_logs(threshold: f64, loadings: &[f64], is_two_sided: bool) -> Vec<f64> {
    let spreads = loadings.iter().map(|loading| (1.0 - loading * loading).sqrt()).collect_checked();
    let spacing = (0.2 * spreads.iter().copied().fold(1.0, f64::min)).max(0.002);
    let reach = ((threshold.max(0.0) + 8.0) / spacing) as i32;
    let (mut sums, table) = (vec_checked(0.0, loadings.len()), NormalTable::get());
    // Two-sided tests are even in the factor, and so is the chance that one of them rejects.
    for step in if is_two_sided { 0 } else { -reach }..reach {
        let factor = spacing * (f64::from(step) + 0.5);
        let weight = spacing * normal::ln_density(factor).exp();
        let (mut any, mut last, mut own) = (0.0, f64::NAN, 0.0);
        for ((sum, &loading), spread) in sums.iter_mut().zip(loadings).zip(&spreads) {
            if loading != last {
                let passes =
                    |side: f64| table.upper((threshold - side * loading * factor) / spread);
                (last, own) =
                    (loading, passes(1.0) + if is_two_sided { passes(-1.0) } else { 0.0 });
            }
            any += own * (1.0 - any);
            *sum += weight * any;
        }
    }
    let ln_one = normal::ln_upper(threshold);
    sums.iter().map(|sum| sum.ln() - ln_one).collect_checked()
}

impl Ratios {
    /// For the differences of all the pairs of at least two equal groups.
    pub fn of_pairs(job: &Job, groups: f64) -> Result<Self> {
        let ln_ratio = |t: f64| ln_range_exceeds(SQRT_2 * t, groups) - LN_2 - normal::ln_upper(t);
        let count = 0.5 * groups * (groups - 1.0);
        Ok(Self { count, first: 0.0, logs: on_grid(job, 0.0, ln_ratio)? })
    }

    /// For statistics whose correlations are the products of their `loadings`. For each `n` in
    /// `counts`, it returns the ratios for the first `n` statistics.
    pub fn of_one_factor(
        job: &Job,
        loadings: &[f64],
        counts: &[usize],
        law: Law,
    ) -> Result<Vec<Self>> {
        let first = if law.is_two_sided() { 0.0 } else { LEAST };
        let logs = on_grid(job, first, |threshold| {
            let nested = nested_logs(threshold, loadings, law.is_two_sided());
            counts.iter().map(|count| nested[count - 1]).collect_checked()
        })?;
        let of_count = |(at, &count): (usize, &usize)| {
            let logs = logs.iter().map(|of_threshold| of_threshold[at]).collect_checked();
            Self { count: count as f64, first, logs }
        };
        Ok(counts.iter().enumerate().map(of_count).collect_checked())
    }

    /// A cubic through the four nearest steps.
    fn of_normal(&self, threshold: f64) -> f64 {
        if threshold > GREATEST {
            return self.count;
        }
        let steps = (threshold - self.first).max(0.0) / STEP;
        let start = (steps as usize).saturating_sub(1);
        let (x, y) = (steps - start as f64, &self.logs[start..start + 4]);
        let outer = (x - 1.0) * (x - 2.0) * (x * y[3] - (x - 3.0) * y[0]) / 6.0;
        (outer + x * (x - 3.0) * ((x - 2.0) * y[1] - (x - 1.0) * y[2]) / 2.0).exp()
    }

    /// The ratio for statistics with this law.
    pub fn at(&self, threshold: f64, law: Law) -> f64 {
        law.nodes(threshold).mean(|normal| self.of_normal(normal))
    }

    /// The chance that any of them reaches a threshold, which may be missing.
    pub fn tail(&self, threshold: f64, law: Law) -> f64 {
        if threshold.is_nan() {
            return threshold;
        }
        (law.tail(threshold) * self.at(threshold, law)).min(1.0)
    }

    /// The threshold that any of them reaches with probability `alpha`.
    pub fn critical(&self, alpha: f64, law: Law) -> f64 {
        law.critical(alpha, self.count, |threshold| self.at(threshold, law))
    }
}

/// `counts` has, for each test, the number of distinct statistics that are no stronger.
pub(super) fn adjustment(
    job: &Job,
    tests: &Tests,
    counts: &[usize],
    loadings: &[f64],
) -> Result<Adjustment> {
    let wanted = if tests.steps_down { counts } else { &counts[counts.len() - 1..] };
    let tables = Ratios::of_one_factor(job, loadings, wanted, tests.law)?;
    let table_of = |test: usize| &tables[test.min(tables.len() - 1)];
    let ratio = |test: usize| Ok(table_of(test).at(tests.strengths[test], tests.law));
    Ok(Adjustment {
        ratios: job.map_rows(counts.len(), 16, ratio)?,
        errors: vec_checked(0.0, counts.len()),
        critical: table_of(counts.len()).critical(tests.alpha, tests.law),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn two_groups_give_the_t_distribution() {
        let range = Ratios::of_pairs(&Job::serial(), 2.0).unwrap();
        for law in [2.0, 7.0, 180.0, 1e6].map(|df| Law::new(df, true)) {
            let one = &Ratios::of_one_factor(&Job::serial(), &[0.96], &[1], law).unwrap()[0];
            for t in [0.5, 3.0, 12.0, 300.0] {
                assert_close(range.at(t, law), 1.0, 1e-8);
                assert_close(one.at(t, law), 1.0, 1e-8);
            }
        }
    }

    #[test]
    fn tabled_critical_values_have_their_level() {
        for (groups, df, q) in [(3.0, 10.0, 3.876_777), (20.0, 5.0, 8.208_041)] {
            let range = Ratios::of_pairs(&Job::serial(), groups).unwrap();
            assert_close(range.tail(q / SQRT_2, Law::new(df, true)), 0.05, 1e-5);
        }
        // From mvtnorm 1.1-3, whose search stops at about three decimals.
        for (groups, df, tabled) in [(2, 10.0, 2.5686), (5, 20.0, 2.7346), (9, 60.0, 2.7695)] {
            let (loadings, law) = (vec![0.5f64.sqrt(); groups], Law::new(df, true));
            let ratios = Ratios::of_one_factor(&Job::serial(), &loadings, &[groups], law).unwrap();
            assert!((ratios[0].critical(0.05, law) - tabled).abs() < 0.001);
        }
    }
}
