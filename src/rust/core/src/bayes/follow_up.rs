//! The power of a follow-up study, averaged over the posterior of its effect.

use super::posterior::Normalised;
use crate::numeric::normal_table::NormalTable;
use crate::numeric::roots;

/// A study of the same effect, whose size is a multiple of the first one's.
pub struct FollowUp<'a> {
    posterior: Normalised<'a>,
    /// Takes the posterior's unit to standard errors, in the direction of the estimate.
    per_unit: f64,
    statistic: f64,
}

impl<'a> FollowUp<'a> {
    pub(super) fn new(posterior: Normalised<'a>, per_unit: f64, statistic: f64) -> Self {
        Self { posterior, per_unit, statistic }
    }

    /// The chance that its statistic passes a `critical` value, in the first one's direction.
    pub fn power(&self, size: f64, critical: f64) -> f64 {
        let (slope, table) = (self.per_unit * size.sqrt(), NormalTable::get());
        let mut breaks = [-8.0, -3.0, 3.0, 8.0].map(|offset| (critical + offset) / slope);
        breaks.sort_unstable_by(f64::total_cmp);
        let power = |effect: f64| table.upper_and_density(critical - slope * effect).0;
        self.posterior.mean_of(power, &breaks).clamp(0.0, 1.0)
    }

    /// The least size that has this power. It is infinite if the effect is too likely to be absent.
    pub fn size_needed(&self, power: f64, critical: f64) -> f64 {
        let by_chance = NormalTable::get().upper(critical);
        if power <= by_chance {
            return 0.0;
        }
        let at_best = |effect: f64| if effect * self.per_unit > 0.0 { 1.0 } else { by_chance };
        if self.posterior.mean_of(at_best, &[]) < power {
            return f64::INFINITY;
        }
        let shortfall = |ln_size: f64| power - self.power(ln_size.exp(), critical);
        let mut low = -2.0 * self.statistic.abs().ln_1p();
        while shortfall(low) <= 0.0 && low > -200.0 {
            low -= 2.0;
        }
        let high = (1..100).map(|step| low + f64::from(step)).find(|&high| shortfall(high) <= 0.0);
        high.and_then(|high| roots::between(shortfall, high - 1.0, high, 1e-9))
            .map_or(f64::INFINITY, f64::exp)
    }
}
