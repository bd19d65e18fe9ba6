//! Prior times likelihood, integrated over each side of zero. Selection plays no part here.

use super::prior::{Component, Prior};
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::student::Student;
use crate::numeric::{log_space, normal};
use crate::Result;

/// The two half-lines. Zero is often a cusp, and must belong to neither.
pub const SIDES: [(f64, f64); 2] = [(f64::NEG_INFINITY, 0.0), (0.0, f64::INFINITY)];

/// Log masses on negative effects, on zero, and on positive effects.
#[derive(Debug, Clone, Copy)]
pub struct BySign(pub [f64; 3]);

impl BySign {
    pub const NONE: Self = Self([f64::NEG_INFINITY; 3]);

    /// Adds mass that has the sign of `at`.
    pub fn add(&mut self, at: f64, ln_mass: f64) {
        let slot = &mut self.0[usize::from(at >= 0.0) + usize::from(at > 0.0)];
        *slot = log_space::add(*slot, ln_mass);
    }

    pub fn total(&self) -> f64 {
        log_space::sum(self.0)
    }

    /// The log mass on effects that do not share the sign of `statistic`. Zero shares no sign.
    pub fn against(&self, statistic: f64) -> f64 {
        match statistic {
            _ if statistic == 0.0 => self.total(),
            _ => log_space::add(self.0[1], self.0[if statistic > 0.0 { 0 } else { 2 }]),
        }
    }
}

/// The log mass on positive effects under a Laplace prior and a normal likelihood, through the
/// hazard, since `exp(rate^2 / 2)` overflows.
fn laplace_above(rate: f64, z: f64) -> f64 {
    let shifted = if rate > z {
        normal::ln_density(z) - normal::ln_hazard(rate - z)
    } else {
        rate * (0.5 * rate - z) + normal::ln_upper(rate - z)
    };
    (0.5 * rate).ln() + shifted
}

/// The log masses on each side, for a continuous component in units of the standard error.
fn continuous(component: Component, noise: &Student, z: f64) -> Result<[f64; 2]> {
    Ok(match component {
        Component::Flat => [noise.ln_upper(z), noise.ln_upper(-z)],
        Component::Laplace(rate) if noise.is_normal() => {
            [laplace_above(rate, -z), laplace_above(rate, z)]
        }
        Component::Bell(mean, sd, shape) if noise.is_normal() && shape.is_normal() => {
            let spread = sd.hypot(1.0);
            let (total, score) = (
                normal::ln_density((z - mean) / spread) - spread.ln(),
                (mean / sd + z * sd) / spread,
            );
            [total + normal::ln_upper(score), total + normal::ln_upper(-score)]
        }
        _ => {
            let prior = component.ln_density();
            let density = |centre: f64, offset: f64| {
                prior(centre, offset) + noise.ln_density(centre - z + offset)
            };
            let features: Vec<Feature> =
                component.feature().into_iter().chain([Feature { at: z, scale: 1.0 }]).collect();
            let [below, above] =
                SIDES.map(|(low, high)| Integral::new(&density, &features, low, high));
            [below?.ln_mass(), above?.ln_mass()]
        }
    })
}

/// The joint density of the statistic `z` and each sign of the effect.
pub fn by_sign(prior: &Prior, se: f64, noise: &Student, z: f64) -> Result<BySign> {
    let mut masses = BySign::NONE;
    for (ln_weight, component) in prior.in_units(se) {
        match component.marginal() {
            Component::Point(at) => masses.add(at, ln_weight + noise.ln_density(z - at)),
            other => {
                let [below, above] = continuous(other, noise, z)?;
                masses.add(-1.0, ln_weight + below);
                masses.add(1.0, ln_weight + above);
            }
        }
    }
    Ok(masses)
}

/// The log of the predictive density of the statistic `z`, for an estimate with this standard
/// error.
pub fn ln_marginal(prior: &Prior, se: f64, df: f64, z: f64) -> Result<f64> {
    Ok(by_sign(prior, se, &Student::new(df), z)?.total())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_closed_forms_agree_with_quadrature() {
        for component in
            [Component::Laplace(0.7), Component::Laplace(300.0), Component::normal(-1.0, 2.0)]
        {
            for z in [-3.0, 0.2, 12.0] {
                let [exact, numeric] = [f64::INFINITY, 1e15]
                    .map(|df| continuous(component, &Student::new(df), z).unwrap());
                (0..2).for_each(|side| assert_close(numeric[side], exact[side], 1e-9));
            }
        }
    }
}
