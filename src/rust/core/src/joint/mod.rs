//! The largest of several correlated t statistics (Hothorn, Bretz and Westfall 2008).
//!
//! Everything here is a ratio: the chance that any statistic reaches a threshold, over the chance
//! that one does. It lies between one and their number, so it keeps its relative accuracy however
//! far out the threshold is. `exact` integrates it where the correlations have a simple form, and
//! `sampled` estimates it otherwise.

mod exact;
mod factors;
mod law;
mod noise;
mod sampled;
mod unions;

pub use exact::Ratios;
pub use factors::Correlations;
pub use law::Law;
pub use unions::Unions;

use crate::job::checked::*;
use crate::{Error, Job, Result};

/// What to work out.
#[derive(Debug, Clone, Copy)]
pub struct Tests<'a> {
    /// The statistics in increasing order: their sizes if the tests are two-sided, and otherwise
    /// signed so that large ones reject.
    pub strengths: &'a [f64],
    /// The distribution of each.
    pub law: Law,
    /// Whether each is compared only with those that are no stronger.
    pub steps_down: bool,
    /// The level.
    pub alpha: f64,
}

/// The multipliers of the tests' p-values.
#[derive(Debug, Clone, Default)]
pub struct Adjustment {
    /// Each test's adjusted p-value over its own, before any running maximum.
    pub ratios: Vec<f64>,
    /// A bound on the error of each ratio, which is zero where it was integrated.
    pub errors: Vec<f64>,
    /// The largest statistic exceeds this with probability `alpha`.
    pub critical: f64,
}

/// Adjusts tests whose statistics have these correlations.
///
/// ```
/// use selinf_core::joint::{adjustment, Correlations, Law, Tests};
/// use selinf_core::Job;
///
/// let law = Law::new(f64::INFINITY, true);
/// let tests = Tests { strengths: &[1.0, 3.0], law, steps_down: false, alpha: 0.05 };
/// let found = adjustment(&Job::serial(), &tests, &Correlations::new(&[1.0, 0.0, 0.0, 1.0], 2)?)?;
/// assert!((found.ratios[1] - (2.0 - 0.002_699_796)).abs() < 1e-7);
/// # Ok::<(), selinf_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotCovariance`] if the correlations are not positive semidefinite.
pub fn adjustment(job: &Job, tests: &Tests, correlations: &Correlations) -> Result<Adjustment> {
    Error::unless(tests.strengths.len() == correlations.len() && !correlations.is_empty())?;
    let (distinct, counts) = correlations.without_copies(tests.law.is_two_sided());
    let mut found = match distinct.common_factor() {
        Some(loadings) => exact::adjustment(job, tests, &counts, &loadings)?,
        None => sampled::adjustment(job, tests, &counts, &distinct)?,
    };
    let all = distinct.len();
    let within_bounds = |(&ratio, &count): (&f64, &usize)| {
        ratio.clamp(1.0, if tests.steps_down { count } else { all } as f64)
    };
    found.ratios = found.ratios.iter().zip(&counts).map(within_bounds).collect_checked();
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sampler ignores the one-factor form, so the exact integral is an independent check.
    #[test]
    fn sampling_agrees_with_integration_within_its_own_bound() {
        let (job, loadings) = (Job::serial(), [0.9, -0.7, 0.5, 0.8, 0.1]);
        let cell = |at: usize| if at % 6 == 0 { 1.0 } else { loadings[at / 5] * loadings[at % 5] };
        let values: Vec<f64> = (0..25).map(cell).collect();
        let correlations = Correlations::new(&values, 5).unwrap();
        for (df, is_two_sided, weakest) in [(f64::INFINITY, true, 0.4), (3.0, false, -0.8)] {
            for steps_down in [false, true] {
                let (strengths, law) = (&[weakest, 1.5, 2.4, 5.0, 9.0], Law::new(df, is_two_sided));
                let (tests, counts) =
                    (Tests { strengths, law, steps_down, alpha: 0.05 }, [1, 2, 3, 4, 5]);
                let exact = exact::adjustment(&job, &tests, &counts, &loadings).unwrap();
                let found = sampled::adjustment(&job, &tests, &counts, &correlations).unwrap();
                for at in 0..5 {
                    let gap = (found.ratios[at] - exact.ratios[at]).abs();
                    assert!(gap <= found.errors[at] + 1e-9, "{df} {steps_down} {at} {gap}");
                }
                assert!((found.critical - exact.critical).abs() < 5e-4);
            }
        }
    }
}
