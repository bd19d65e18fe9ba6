//! Prior times likelihood, integrated over each side of zero. Selection plays no part here.

use super::prior::{Component, Prior};
use crate::job::checked::*;
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::student::Student;
use crate::numeric::t_mixture::{Node, TMixture};
use crate::numeric::{log_space, normal};
use crate::{Error, Job, Result};

/// The two half-lines. Zero is often a cusp, and must belong to neither.
pub const SIDES: [(f64, f64); 2] = [(f64::NEG_INFINITY, 0.0), (0.0, f64::INFINITY)];

/// The part of a support on one of the [`SIDES`], unless it has none there.
pub fn on_side((low, high): (f64, f64), side: usize) -> Option<(f64, f64)> {
    Some((low.max(SIDES[side].0), high.min(SIDES[side].1))).filter(|part| part.0 < part.1)
}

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

    /// The log mass on zero and on the less likely sign.
    pub fn false_sign(&self) -> f64 {
        log_space::add(self.0[1], self.0[0].min(self.0[2]))
    }

    /// The log mass on effects that do not share the sign of `statistic`. Zero shares no sign.
    pub fn against(&self, statistic: f64) -> f64 {
        match statistic {
            _ if statistic == 0.0 => self.total(),
            _ => log_space::add(self.0[1], self.0[if statistic > 0.0 { 0 } else { 2 }]),
        }
    }
}

/// The log mass on positive effects under a Laplace prior and a normal likelihood, computed through
/// the normal hazard, since `exp(rate^2 / 2)` overflows.
fn laplace_above(rate: f64, z: f64) -> f64 {
    let shifted = if rate > z {
        normal::ln_density(z) - normal::ln_hazard(rate - z)
    } else {
        rate * (0.5 * rate - z) + normal::ln_upper(rate - z)
    };
    (0.5 * rate).ln() + shifted
}

/// The log masses on each side under a Laplace prior, with noise that is a mixture of normal ones.
/// Plain sums take half the time of sums of logs, but can underflow, and the result is then `None`.
fn laplace_sides(rate: f64, noise: &[Node], z: f64) -> Option<[f64; 2]> {
    let above = |ln_weight: f64, rate: f64, z: f64| match rate - z {
        gap if gap > 25.0 => {
            (ln_weight + normal::ln_density(z)).exp() / (gap + normal::hazard_excess(gap))
        }
        gap => (ln_weight + rate * (0.5 * rate - z)).exp() * normal::upper(gap),
    };
    let sums = noise.iter().fold([0.0; 2], |sums, node| {
        let sd = node.variance.sqrt();
        let [negative, positive] = [-z, z].map(|z| above(node.ln_weight, rate * sd, z / sd));
        [sums[0] + negative, sums[1] + positive]
    });
    (sums[0].min(sums[1]) > 1e-280).then(|| sums.map(|sum| (0.5 * rate).ln() + sum.ln()))
}

/// The log masses on each side under a normal prior, with noise that is a mixture of normal ones.
fn normal_sides(mean: f64, sd: f64, noise: &[Node], z: f64) -> [f64; 2] {
    noise.iter().fold([f64::NEG_INFINITY; 2], |[below, above], node| {
        let noise_sd = node.variance.sqrt();
        let spread = sd.hypot(noise_sd);
        let total = node.ln_weight + normal::ln_density((z - mean) / spread) - spread.ln();
        let score = (mean / sd * noise_sd + z * sd / noise_sd) / spread;
        [
            log_space::add(below, total + normal::ln_upper(score)),
            log_space::add(above, total + normal::ln_upper(-score)),
        ]
    })
}

fn integrated_sides(component: Component, noise: &Student, z: f64) -> Result<[f64; 2]> {
    let prior = component.ln_density();
    let density =
        |centre: f64, offset: f64| prior(centre, offset) + noise.ln_density(centre - z + offset);
    let features: Vec<Feature> =
        component.feature().into_iter().chain([Feature { at: z, scale: 1.0 }]).collect();
    let side = |side: usize| match on_side(component.support(), side) {
        Some((low, high)) => Integral::new(&density, &features, low, high).map(|sum| sum.ln_mass()),
        None => Ok(f64::NEG_INFINITY),
    };
    Ok([side(0)?, side(1)?])
}

/// The log masses on each side, for a continuous component in units of the standard error.
pub fn continuous(
    component: Component,
    noise: &Student,
    mixture: &mut TMixture,
    z: f64,
) -> Result<[f64; 2]> {
    let closed = match component {
        Component::Flat => Some([noise.ln_upper(z), noise.ln_upper(-z)]),
        Component::Laplace(rate) if noise.is_normal() => {
            Some([laplace_above(rate, -z), laplace_above(rate, z)])
        }
        Component::Laplace(rate) => {
            mixture.covering(noise.df(), z.abs()).and_then(|nodes| laplace_sides(rate, nodes, z))
        }
        Component::Bell(mean, sd, shape) if shape.is_normal() => {
            let nodes = mixture.covering(noise.df(), z.abs() + mean.abs());
            nodes.map(|nodes| normal_sides(mean, sd, nodes, z))
        }
        // A narrower uniform is integrated instead, as the tails at its two ends would hardly
        // differ.
        Component::Uniform(low, high) if high - low > 1e-5 * (1.0 + z.abs()) => {
            Some([0, 1].map(|side| {
                let mass = |part| ln_mass_between(noise, part, z) - (high - low).ln();
                on_side((low, high), side).map_or(f64::NEG_INFINITY, mass)
            }))
        }
        _ => None,
    };
    closed.map_or_else(|| integrated_sides(component, noise, z), Ok)
}

/// The log chance that `z` plus noise lies in an interval, differenced in its smaller tail.
pub fn ln_mass_between(noise: &Student, (low, high): (f64, f64), z: f64) -> f64 {
    let (near, far) = if low + high < 2.0 * z { (z - high, z - low) } else { (low - z, high - z) };
    log_space::subtract(noise.ln_upper(near), noise.ln_upper(far))
}

/// The density of the statistic `z` under a component in units of its standard error.
fn density(component: Component, noise: &Student, mixture: &mut TMixture, z: f64) -> Result<f64> {
    match component {
        Component::Point(at) => return Ok(noise.ln_density(z - at).exp()),
        Component::Uniform(low, high) if high - low > 1e-5 * (1.0 + z.abs()) => {
            return Ok(ln_mass_between(noise, (low, high), z).exp() / (high - low));
        }
        _ => {}
    }
    Ok(log_space::sum(continuous(component, noise, mixture, z)?).exp())
}

/// The density of the statistic `z` under each component of an adaptive prior, with `se` given on
/// the scale of that prior.
pub fn fill_densities(
    densities: &mut [f64],
    components: &[Component],
    mixture: &mut TMixture,
    z: f64,
    se: f64,
    df: f64,
) -> Result<()> {
    let (noise, per_se) = (Student::new(df), se.recip());
    // A component that is further away than this adds nothing that matters to the row's density.
    let nodes = mixture.covering(df, 2.0 * z.abs() + 3.0).map(<[_]>::to_vec);
    for (slot, &component) in densities.iter_mut().zip(components) {
        let (Component::Bell(mean, sd, _), Some(nodes)) = (component, &nodes) else {
            *slot = density(component.in_units(se), &noise, mixture, z)?;
            continue;
        };
        let (gap, variance) = (0.5 * (z - mean * per_se).powi(2), (sd * per_se).powi(2));
        *slot = 0.0;
        for node in nodes {
            let precision = (variance + node.variance).recip();
            let exponent = node.ln_weight - gap * precision - normal::LN_SQRT_2PI;
            *slot += exponent.exp() * precision.sqrt();
        }
    }
    Ok(())
}

/// The joint density of the statistic `z` and each sign of the effect.
pub fn by_sign(
    prior: &Prior,
    se: f64,
    noise: &Student,
    mixture: &mut TMixture,
    z: f64,
) -> Result<BySign> {
    let mut masses = BySign::NONE;
    for (ln_weight, component) in prior.in_units(se) {
        match component.marginal() {
            Component::Point(at) => masses.add(at, ln_weight + noise.ln_density(z - at)),
            other => {
                let [below, above] = continuous(other, noise, mixture, z)?;
                masses.add(-1.0, ln_weight + below);
                masses.add(1.0, ln_weight + above);
            }
        }
    }
    Ok(masses)
}

/// The log of the predictive density of each statistic `z`, for estimates with these standard
/// errors. It is quickest where rows with the same degrees of freedom lie together.
pub fn ln_marginals(
    job: &Job,
    prior: &Prior,
    z: &[f64],
    se: &[f64],
    df: &[f64],
) -> Result<Vec<f64>> {
    Error::unless(z.len() == se.len() && df.len() == se.len())?;
    let parts = job.map_ranges(z.len(), 64, |rows| {
        let (mut noise, mut mixture) = (Student::new(f64::INFINITY), TMixture::default());
        let row = |i: usize| {
            job.proceed()?;
            let masses = by_sign(prior, se[i], noise.with_df(df[i]), &mut mixture, z[i]);
            masses.map(|masses| masses.total()).map_err(|error| error.in_row(i))
        };
        rows.map(row).collect::<Result<Vec<f64>>>()
    })?;
    Ok(concat_checked(parts))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_closed_forms_agree_with_quadrature() {
        let (normal, mut mixture) = (Component::normal(-1.0, 2.0), TMixture::default());
        let uniform = Component::Uniform(-0.5, 3.0);
        for (component, df, error) in [
            (Component::Laplace(0.7), f64::INFINITY, 1e-9),
            (Component::Laplace(300.0), f64::INFINITY, 1e-9),
            (Component::Laplace(0.01), 1.0, 1e-7),
            (Component::Laplace(0.7), 4.0, 1e-7),
            (Component::Laplace(300.0), 40.0, 1e-7),
            (normal, f64::INFINITY, 1e-9),
            (uniform, f64::INFINITY, 1e-9),
            (uniform, 4.0, 1e-9),
            (normal, 1.0, 1e-7),
            (normal, 7.0, 1e-7),
        ] {
            for z in [-3.0, 0.2, 12.0] {
                let exact = continuous(component, &Student::new(df), &mut mixture, z).unwrap();
                let numeric = integrated_sides(component, &Student::new(df), z).unwrap();
                (0..2).for_each(|side| assert_close(numeric[side], exact[side], error));
            }
        }
    }
}
