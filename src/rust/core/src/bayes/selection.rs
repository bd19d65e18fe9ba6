//! Sets of values of the statistic.

use crate::numeric::student::Student;
use crate::numeric::{log_space, normal};

/// Disjoint closed intervals, in increasing order.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Region(pub Vec<(f64, f64)>);

impl Region {
    /// Everything up to `lower`, and everything from `upper` on. An infinite limit leaves its side
    /// out.
    pub fn outside(lower: f64, upper: f64) -> Self {
        if lower >= upper {
            return Self(vec![(f64::NEG_INFINITY, f64::INFINITY)]);
        }
        Self(
            [(f64::NEG_INFINITY, lower), (upper, f64::INFINITY)]
                .into_iter()
                .filter(|(low, high)| low < high)
                .collect(),
        )
    }

    /// Whether the statistic is selected, allowing for the rounding of a quotient.
    pub fn contains(&self, statistic: f64) -> bool {
        let slack = 4.0 * f64::EPSILON * statistic.abs();
        self.0.iter().any(|&(low, high)| low <= statistic + slack && statistic - slack <= high)
    }

    /// The part between two limits.
    pub(super) fn within(&self, (from, to): (f64, f64)) -> Self {
        Self(
            self.0
                .iter()
                .map(|&(low, high)| (low.max(from), high.min(to)))
                .filter(|(low, high)| low < high)
                .collect(),
        )
    }

    /// The finite ends of the intervals.
    pub(super) fn limits(&self) -> impl Iterator<Item = f64> + '_ {
        self.0.iter().flat_map(|&(low, high)| [low, high]).filter(|limit| limit.is_finite())
    }

    /// Whether both tails are selected, so that the chance of selection stays away from zero.
    pub(super) fn has_both_tails(&self) -> bool {
        self.limits().count() + 2 == 2 * self.0.len()
    }

    /// The log chance that `effect + spread * noise` is selected.
    pub(super) fn ln_chance(&self, noise: &Student, effect: f64, spread: f64) -> f64 {
        log_space::sum(self.0.iter().map(|&(low, high)| {
            let (low, high) = ((low - effect) / spread, (high - effect) / spread);
            // Mirror the interval into the upper tail, where no digits are lost.
            let (low, high) = if low + high < 0.0 { (-high, -low) } else { (low, high) };
            match (low.is_finite(), high.is_finite()) {
                (false, _) => 0.0,
                (true, false) => noise.ln_upper(low),
                // So far out, the interval is too narrow for its two tails to differ.
                _ if high - low < 1e-6 * low && !noise.is_normal() => {
                    noise.ln_density(low) + (high - low).ln()
                }
                _ => log_space::subtract(noise.ln_upper(low), noise.ln_upper(high)),
            }
        }))
    }

    /// The log of the normal density of `z`, given that it was selected, when its mean is
    /// `z + shift`.
    ///
    /// Far outside a one-sided region, the density and the chance of selection are both about
    /// `exp(-shift^2 / 2)`. The hazard gives their ratio without that term.
    pub(super) fn ln_truncated_normal(&self, z: f64, shift: f64) -> f64 {
        let over_density = |gap: f64, shift: f64| match gap - shift {
            distance if distance > 30.0 => gap * (shift - 0.5 * gap) - normal::ln_hazard(distance),
            distance => normal::ln_upper(distance) - normal::ln_density(shift),
        };
        match self.0[..] {
            [(f64::NEG_INFINITY, lower), (upper, f64::INFINITY)] => {
                let chance = normal::upper(upper - z - shift) + normal::upper(z - lower + shift);
                if chance > 1e-200 {
                    return normal::ln_density(shift) - chance.ln();
                }
                -log_space::add(over_density(upper - z, shift), over_density(z - lower, -shift))
            }
            [(upper, f64::INFINITY)] if upper.is_finite() => {
                -over_density((upper - z).min(0.0), shift)
            }
            [(f64::NEG_INFINITY, lower)] if lower.is_finite() => {
                -over_density((z - lower).min(0.0), -shift)
            }
            _ => {
                normal::ln_density(shift)
                    - self.ln_chance(&Student::new(f64::INFINITY), z + shift, 1.0)
            }
        }
    }
}
