//! Confidence intervals that hold for selected parameters.

mod conditional;
mod winner;

pub use conditional::{conditional, Conditional};
pub use winner::{hybrid, margins};

use crate::job::checked::*;
use crate::numeric::arithmetic::{Arithmetic, Log};
use crate::numeric::special::harmonic;
use crate::numeric::student::Student;
use crate::{Error, Job, Result};

/// What the intervals promise together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coverage {
    /// Nothing: each has the plain level.
    Marginal,
    /// The false coverage rate, for independent estimates (Benjamini and Yekutieli 2005).
    Fcr,
    /// The false coverage rate, under any dependence and any selection.
    FcrAnyDependence,
    /// Simultaneous coverage, under any dependence.
    Bonferroni,
    /// Simultaneous coverage, for independent estimates.
    Sidak,
}

impl Coverage {
    /// The promise that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "none" => Self::Marginal,
            "FCR" => Self::Fcr,
            "FCR_BY" => Self::FcrAnyDependence,
            "bonferroni" => Self::Bonferroni,
            "sidak" => Self::Sidak,
            _ => return Err(Error::Mismatch),
        })
    }

    /// The log of the chance that one interval misses, when `selected` of `size` get one.
    pub fn ln_miss(self, alpha: f64, selected: f64, size: f64) -> f64 {
        let size = size.max(1.0);
        match self {
            Self::Marginal => alpha.ln(),
            Self::Fcr => alpha.ln() + (selected / size).ln(),
            Self::FcrAnyDependence => alpha.ln() + (selected / size / harmonic(size)).ln(),
            Self::Bonferroni => alpha.ln() - size.ln(),
            Self::Sidak => Log::any_of(alpha.ln(), 1.0 / size),
        }
    }
}

/// For each of `df`, the half-width in standard errors of an interval. `ln_tail` gives the log of
/// each row's chance of missing on one side.
pub fn half_widths(
    job: &Job,
    ln_tail: impl Fn(usize) -> f64 + Sync,
    df: &[f64],
) -> Result<Vec<f64>> {
    let chunks = job.map_ranges(df.len(), 4096, |rows| {
        let (mut known, mut width) = ((f64::NAN, f64::NAN), f64::NAN);
        let width_of = |row: usize| {
            if df[row].is_nan() {
                return f64::NAN;
            }
            let wanted = (df[row], ln_tail(row));
            if wanted != known {
                (known, width) = (wanted, Student::new(wanted.0).upper_quantile(wanted.1));
            }
            width
        };
        Ok(rows.map(width_of).collect::<Vec<f64>>())
    })?;
    Ok(concat_checked(chunks))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn selecting_everything_gives_the_plain_interval() {
        let widths = half_widths(
            &Job::serial(),
            |_| Coverage::Fcr.ln_miss(0.025, 7.0, 7.0),
            &[f64::INFINITY],
        )
        .unwrap();
        assert_close(widths[0], 1.959_963_984_540_054, 1e-14);
    }
}
