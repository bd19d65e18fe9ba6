//! The p-values that a test could have given, and where among them its own is.

use std::borrow::Cow;

use super::null::Null;
use crate::job::checked::*;
use crate::numeric::alternative::Alternative;
use crate::{Error, Job, Result};

/// Allows for rounding, by which equal values can differ when two tests compute them.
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

/// The distinct p-values that a test could have given, in increasing order.
#[derive(Debug, Clone, Copy)]
pub enum Support<'a> {
    /// The values themselves.
    Listed(&'a [f64]),
    /// The exact test from which they can be worked out.
    Of(Null, Alternative),
}

const ALTERNATIVES: [Alternative; 3] =
    [Alternative::TwoSided, Alternative::Greater, Alternative::Less];

/// Sorts the p-values of all the outcomes, and drops the repeats.
pub(super) fn distinct(mut p: Vec<f64>) -> Vec<f64> {
    // The stable sort merges the two tails quickly, but aborts if it cannot allocate its buffer.
    match p.len() < 1 << 19 {
        true => p.sort_by(f64::total_cmp),
        false => p.sort_unstable_by(f64::total_cmp),
    }
    p.dedup();
    p
}

impl<'a> Support<'a> {
    /// The values.
    pub fn values(self) -> Cow<'a, [f64]> {
        match self {
            Self::Listed(values) => values.into(),
            Self::Of(null, alternative) => distinct(null.p_values(alternative).1).into(),
        }
    }

    /// Four numbers that identify the exact test behind this support, or zeros for listed values.
    pub fn described(self) -> [f64; 4] {
        let Self::Of(null, alternative) = self else { return [0.0; 4] };
        let side = ALTERNATIVES.iter().take_while(|&&known| known != alternative).count();
        let [first, second, third] = null.parameters();
        [first, second, third, 1.0 + side as f64]
    }

    /// The reverse of [`Self::described`].
    pub fn from_description(numbers: &[f64]) -> Self {
        match *numbers {
            [first, second, third, side] if (1.0..=3.0).contains(&side) => Self::Of(
                Null::from_parameters([first, second, third]),
                ALTERNATIVES[side as usize - 1],
            ),
            _ => Self::Listed(&[]),
        }
    }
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
pub fn locate(job: &Job, p: &[f64], supports: &[Support]) -> Result<Vec<Located>> {
    Error::unless(p.len() == supports.len())?;
    // In this order the rows of one exact test are together, and so they share its values.
    let key = |row: usize| supports[row].described().map(f64::to_bits);
    let mut rows = (0..p.len()).collect_checked();
    rows.sort_unstable_by_key(|&row| (key(row), row));
    let found = job.map_with(
        rows.chunks(16).collect_checked(),
        || (None, Cow::default()),
        |(last, values), rows| {
            let mut of_row = |row: usize| {
                if matches!(supports[row], Support::Listed(_)) || *last != Some(key(row)) {
                    (*last, *values) = (Some(key(row)), supports[row].values());
                }
                checked(values, p[row], row)
            };
            rows.iter().map(|&row| of_row(row)).try_collect_checked()
        },
    )?;
    let mut located = vec_checked(Located::MISSING, p.len());
    rows.iter().zip(found.into_iter().flatten()).for_each(|(&row, own)| located[row] = own);
    Ok(located)
}

fn checked(support: &[f64], p: f64, row: usize) -> Result<Located> {
    if p.is_nan() {
        return Ok(Located::MISSING);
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
    let located = Located::nearest(support, p);
    match (located.p - p).abs() > 1e-6 * p + 1e-14 {
        true => Err(Error::OffSupport(row, p)),
        false => Ok(located),
    }
}

impl Located {
    pub(super) const MISSING: Self = Self { p: f64::NAN, mid_p: f64::NAN, least: f64::NAN };

    /// The support must be increasing, and not empty.
    pub(super) fn nearest(support: &[f64], p: f64) -> Self {
        let above = support.partition_point(|&value| value < p).min(support.len() - 1);
        let is_below_nearer = above > 0 && p - support[above - 1] < support[above] - p;
        let at = above - usize::from(is_below_nearer);
        let before = support[..at].iter().rfind(|&&value| value < support[at]).unwrap_or(&0.0);
        let p = support[at].min(1.0);
        Self { p, mid_p: 0.5 * (p + before.min(1.0)), least: support[0] }
    }
}
