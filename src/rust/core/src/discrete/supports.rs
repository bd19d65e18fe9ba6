//! Finds each p-value on its support.

use crate::{Error, Job, Result};

/// Values that are equal on paper differ by rounding when two tests compute them.
const SAME: f64 = 1.0 + 1e-10;

/// How many values of a support are at most `t`.
pub(super) fn count_up_to(support: &[f64], t: f64) -> usize {
    support.partition_point(|&value| value <= t * SAME)
}

/// Whether a support value counts as at most `t`.
pub(super) fn reaches(t: f64, value: f64) -> bool {
    value <= t * SAME
}

/// The null distribution function at `t`.
pub(super) fn distribution(support: &[f64], t: f64) -> f64 {
    support[..count_up_to(support, t)].last().map_or(0.0, |value| value.min(1.0))
}

/// A p-value on its support. All are NaN for a missing test.
#[derive(Debug, Clone, Copy)]
pub struct Located {
    /// The support value that the p-value matches.
    pub p: f64,
    /// Halfway between that and the support value before it.
    pub mid_p: f64,
    /// The smallest p-value that the test could have given.
    pub least: f64,
}

/// Matches p-values to their supports, to seven digits or to 1e-14.
///
/// # Errors
/// [`Error::NotSupport`] unless a support is increasing probabilities, and [`Error::OffSupport`].
pub fn locate(job: &Job, p: &[f64], supports: &[&[f64]]) -> Result<Vec<Located>> {
    Error::unless(p.len() == supports.len())?;
    job.map_rows(p.len(), 1024, |row| {
        let (p, support) = (p[row], supports[row]);
        if p.is_nan() {
            return Ok(Located { p, mid_p: p, least: p });
        }
        let rising = support
            .windows(2)
            .fold(true, |rising, pair| rising & (pair[0] <= pair[1] * SAME + f64::MIN_POSITIVE));
        if !(rising
            && support.first().is_some_and(|&least| least >= 0.0)
            && support[support.len() - 1] <= 1.0 + 1e-8)
        {
            return Err(Error::NotSupport(row));
        }
        let above = support.partition_point(|&value| value < p).min(support.len() - 1);
        let at = if above > 0 && p - support[above - 1] < support[above] - p {
            above - 1
        } else {
            above
        };
        if (support[at] - p).abs() > 1e-6 * p + 1e-14 {
            return Err(Error::OffSupport(row, p));
        }
        let before = support[..at].iter().rfind(|&&value| value < support[at]).unwrap_or(&0.0);
        let p = support[at].min(1.0);
        Ok(Located { p, mid_p: 0.5 * (p + before.min(1.0)), least: support[0] })
    })
}
