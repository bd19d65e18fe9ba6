//! Posterior expected losses, and the statistics at which they are small.

use super::evidence::{by_sign, BySign};
use super::prior::Prior;
use super::selection::Region;
use crate::numeric::roots;
use crate::numeric::student::Student;
use crate::numeric::t_mixture::TMixture;
use crate::{Error, Result};

/// What makes a discovery false.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Loss {
    /// The effect is zero, or has the other sign.
    Sign,
    /// The effect is zero.
    Zero,
}

impl Loss {
    /// The loss that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        match name {
            "sign" => Ok(Self::Sign),
            "zero" => Ok(Self::Zero),
            _ => Err(Error::Mismatch),
        }
    }

    fn ln_expected(self, masses: &BySign, statistic: f64) -> f64 {
        (if self == Self::Sign { masses.against(statistic) } else { masses.0[1] }) - masses.total()
    }
}

/// A loss, and the prior under which its random-effect posterior expectation is taken.
#[derive(Debug, Clone)]
pub struct LossRule {
    /// The prior.
    pub prior: Prior,
    /// The loss.
    pub loss: Loss,
}

impl LossRule {
    /// The log of the expected loss at a statistic.
    pub fn ln_loss(&self, se: f64, df: f64, statistic: f64) -> Result<f64> {
        Ok(self.loss.ln_expected(
            &by_sign(&self.prior, se, &Student::new(df), &mut TMixture::default(), statistic)?,
            statistic,
        ))
    }

    /// The statistics whose expected loss is at most `limit`, at one standard error.
    pub fn region(&self, se: f64, df: f64, limit: f64) -> Result<Region> {
        self.profile(se, df)?.region(limit)
    }

    /// Whether a statistic is passed over although a weaker one of the same sign would be selected.
    pub fn drops_strong(&self, se: f64, df: f64, statistic: f64, limit: f64) -> Result<bool> {
        let here = self.ln_loss(se, df, statistic)?;
        if here <= limit.ln() || df.is_infinite() || self.ln_loss(se, df, 0.99 * statistic)? >= here
        {
            return Ok(false);
        }
        Ok(!self
            .region(se, df, limit)?
            .within((statistic.min(0.0), statistic.max(0.0)))
            .0
            .is_empty())
    }

    pub(super) fn profile(&self, se: f64, df: f64) -> Result<LossProfile<'_>> {
        let side = |sign: f64| -> Result<Vec<(f64, f64)>> {
            let at = |u: f64| self.ln_loss(se, df, sign * u.sinh());
            let steps =
                (0..12).map(|i| (0.4 * f64::from(i)).max(1e-12)).chain((5..=20).map(f64::from));
            let mut points = steps.map(|u| Ok((u, at(u)?))).collect::<Result<Vec<_>>>()?;
            // Under a t likelihood the loss can dip and climb back. The statistics in the dip may
            // be the only ones selected, so its bottom is located.
            for i in (1..points.len() - 1).rev() {
                if points[i].1 < points[i - 1].1.min(points[i + 1].1) - 1e-7 {
                    let (u, depth) = roots::maximum(
                        |u| -at(u).unwrap_or(0.0),
                        points[i - 1].0,
                        points[i + 1].0,
                        1e-4,
                    );
                    points[i] = (u, -depth);
                }
            }
            Ok(points)
        };
        let below = if self.prior.is_symmetric() { None } else { Some(side(-1.0)?) };
        Ok(LossProfile { rule: self, se, df, above: side(1.0)?, below })
    }
}

/// The log loss on a grid of `asinh |statistic|`, which brackets the crossings of any limit.
pub(super) struct LossProfile<'a> {
    rule: &'a LossRule,
    se: f64,
    df: f64,
    above: Vec<(f64, f64)>,
    below: Option<Vec<(f64, f64)>>,
}

impl LossProfile<'_> {
    fn intervals(
        &self,
        points: &[(f64, f64)],
        sign: f64,
        ln_limit: f64,
    ) -> Result<Vec<(f64, f64)>> {
        let excess = |u: f64| {
            self.rule.ln_loss(self.se, self.df, sign * u.sinh()).unwrap_or(f64::NAN) - ln_limit
        };
        let mut ends = if points[0].1 <= ln_limit { vec![0.0] } else { Vec::new() };
        for pair in
            points.windows(2).filter(|pair| (pair[0].1 <= ln_limit) != (pair[1].1 <= ln_limit))
        {
            ends.push(
                roots::between(excess, pair[0].0, pair[1].0, 1e-11)
                    .ok_or(Error::Inaccurate(0))?
                    .sinh(),
            );
        }
        ends.push(f64::INFINITY);
        Ok(ends.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect())
    }

    pub fn region(&self, limit: f64) -> Result<Region> {
        let ln_limit = limit.ln() + 1e-14;
        let above = self.intervals(&self.above, 1.0, ln_limit)?;
        let below = self
            .below
            .as_ref()
            .map_or_else(|| Ok(above.clone()), |points| self.intervals(points, -1.0, ln_limit))?;
        Ok(Region(below.iter().rev().map(|&(near, far)| (-far, -near)).chain(above).collect()))
    }
}
