//! The power of a follow-up study, averaged over the posterior of its effect.

use super::posterior::Normalised;
use super::precision::Precision;
use crate::numeric::roots;
use crate::numeric::test_power::UpperTest;

/// The number of fitted parameters. The design is unknown, so two groups or a line is assumed.
const PARAMETERS: f64 = 2.0;

/// A study of the same effect, whose size is a multiple of the first one's.
pub struct FollowUp<'a> {
    posterior: Normalised<'a>,
    /// The factor from the posterior's unit to standard errors, with the sign of the estimate.
    per_unit: f64,
    statistic: f64,
    /// The first study's degrees of freedom that came from its samples.
    own_df: f64,
    /// The degrees of freedom that moderation added, which do not grow with the study's size.
    lent_df: f64,
}

impl<'a> FollowUp<'a> {
    pub(super) fn new(
        posterior: Normalised<'a>,
        unit: f64,
        estimate: f64,
        precision: &Precision,
    ) -> Self {
        let lent_df = if precision.is_moderated() { precision.df_prior } else { 0.0 };
        Self {
            posterior,
            per_unit: (unit / precision.se).copysign(estimate),
            statistic: estimate / precision.se,
            own_df: (precision.df - lent_df).max(1.0),
            lent_df,
        }
    }

    /// The size that leaves one degree of freedom, below which there is no test.
    fn least_size(&self) -> f64 {
        (PARAMETERS + 1.0) / (self.own_df + PARAMETERS)
    }

    /// The chance that the follow-up rejects at a one-sided `level`, in the first study's
    /// direction.
    pub fn power(&self, size: f64, level: f64) -> f64 {
        if size < self.least_size() {
            return 0.0;
        }
        let df = (size * (self.own_df + PARAMETERS) - PARAMETERS).max(1.0) + self.lent_df;
        let (test, slope) = (UpperTest::new(df, level), self.per_unit * size.sqrt());
        let mut breaks: Vec<f64> = test.breaks().iter().map(|shift| shift / slope).collect();
        breaks.sort_unstable_by(f64::total_cmp);
        self.posterior.mean_of(|effect| test.power(slope * effect), &breaks).clamp(0.0, 1.0)
    }

    /// The least size that has this power. It is infinite if the effect is too likely to be absent.
    pub fn size_needed(&self, power: f64, level: f64) -> f64 {
        let least = self.least_size();
        if power <= level || (least > 0.0 && self.power(least, level) >= power) {
            return least;
        }
        let at_best = |effect: f64| if effect * self.per_unit > 0.0 { 1.0 } else { level };
        if self.posterior.mean_of(at_best, &[]) < power {
            return f64::INFINITY;
        }
        let shortfall = |ln_size: f64| power - self.power(ln_size.exp(), level);
        let mut low = -2.0 * self.statistic.abs().ln_1p();
        while shortfall(low) <= 0.0 && low > -200.0 {
            low -= 2.0;
        }
        let high = (1..100).map(|step| low + f64::from(step)).find(|&high| shortfall(high) <= 0.0);
        high.and_then(|high| roots::between(shortfall, high - 1.0, high, 1e-9))
            .map_or(f64::INFINITY, f64::exp)
    }
}
