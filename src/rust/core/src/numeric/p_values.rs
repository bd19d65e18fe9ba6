//! P-values that have been validated, once, for every procedure.

use std::borrow::Cow;
use std::f64::consts::LN_10;

use crate::{Error, Job, Result};

/// Rounding noise: a p-value this far above 1, or this far below 0, is clamped.
const NOISE_ABOVE: f64 = 1e-8;
const NOISE_BELOW: f64 = 1e-12;

/// How p-values are written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scale {
    /// As probabilities.
    Plain,
    /// As natural logs.
    Log,
    /// As logs to base ten.
    Log10,
    /// As minus logs to base ten.
    NegLog10,
}

impl Scale {
    /// The scale that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "p" => Self::Plain,
            "log" => Self::Log,
            "log10" => Self::Log10,
            "neg_log10" => Self::NegLog10,
            _ => return Err(Error::Mismatch),
        })
    }

    /// One written value as a probability, or nothing if [`PValues::new`] would refuse it.
    #[inline(always)]
    pub fn probability(self, written: f64) -> Option<f64> {
        let ((low, high), held) = (self.limits(), self.factor() * written);
        if held < low - NOISE_BELOW || held > high + NOISE_ABOVE {
            return None;
        }
        Some(if self == Self::Plain { held.clamp(low, high) } else { held.clamp(low, high).exp() })
    }

    /// The least and the greatest value that can be held.
    fn limits(self) -> (f64, f64) {
        if self == Self::Plain {
            (0.0, 1.0)
        } else {
            (f64::NEG_INFINITY, 0.0)
        }
    }

    /// The factor from a value as written to the form that is held: plain, or a natural log.
    fn factor(self) -> f64 {
        match self {
            Self::Plain | Self::Log => 1.0,
            Self::Log10 => LN_10,
            Self::NegLog10 => -LN_10,
        }
    }
}

/// Probabilities, held plain or as natural logs, with NaN for a missing one.
#[derive(Debug, Clone)]
pub struct PValues<'a> {
    values: Cow<'a, [f64]>,
    scale: Scale,
    present: usize,
}

impl<'a> PValues<'a> {
    /// Validates p-values. They are copied only to change their base or to clamp rounding noise.
    ///
    /// # Errors
    /// [`Error::NotPValue`] at the first value that is out of range by more than rounding noise.
    pub fn new(job: &Job, written: &'a [f64], scale: Scale) -> Result<Self> {
        let (low, high) = scale.limits();
        let factor = scale.factor();
        let in_range = job.count(written, |v| (factor * v >= low) & (factor * v <= high))?;
        let mut present = in_range;
        if in_range < written.len() {
            present = job.count(written, |v| !v.is_nan())?;
        }
        if present > in_range {
            let beyond =
                |v: &f64| factor * v < low - NOISE_BELOW || factor * v > high + NOISE_ABOVE;
            if let Some(at) = written.iter().position(beyond) {
                return Err(Error::NotPValue(at, written[at]));
            }
        }
        let mut values = Cow::Borrowed(written);
        if present > in_range || factor != 1.0 {
            job.update(values.to_mut(), |_, v| {
                if v.is_nan() {
                    v
                } else {
                    (factor * v).clamp(low, high)
                }
            })?;
        }
        Ok(Self { values, scale, present })
    }

    /// The values as held: see [`Self::is_log`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Whether the values are held as natural logs.
    pub fn is_log(&self) -> bool {
        self.scale != Scale::Plain
    }

    /// The number of values that are not missing.
    pub fn present(&self) -> usize {
        self.present
    }

    /// The size of the family: `stated`, or else the number of values present.
    ///
    /// # Errors
    /// [`Error::FamilyTooSmall`] if more values are present than were stated.
    pub fn family_size(&self, stated: Option<f64>) -> Result<f64> {
        match stated {
            Some(n) if n < self.present as f64 => Err(Error::FamilyTooSmall(self.present)),
            _ => Ok(stated.unwrap_or(self.present as f64)),
        }
    }

    /// Rewrites results, held as these values are, on the scale in which the values were written.
    pub fn write_back(&self, job: &Job, results: &mut [f64]) -> Result<()> {
        let factor = self.scale.factor();
        if factor == 1.0 {
            return Ok(());
        }
        job.update(results, |_, v| if v.is_nan() { v } else { v / factor + 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_clamped_and_nonsense_refused() {
        let job = Job::serial();
        let p = PValues::new(&job, &[1.0 + 2e-16, f64::NAN, -1e-17], Scale::Plain).unwrap();
        assert_eq!((p.values()[0], p.values()[2], p.present()), (1.0, 0.0, 2));
        assert_eq!(
            PValues::new(&job, &[3.0, -0.2], Scale::NegLog10).err(),
            Some(Error::NotPValue(1, -0.2))
        );
    }
}
