//! Random-effect posteriors without quadrature, for point masses with normal or uniform components.
//!
//! Everything is in units of the standard error. A row for which a closed form would lose digits
//! gets `None`, and is integrated instead.

mod normals;
mod steps;

use super::posterior::Summary;
use super::prior::{Component, Prior};
use crate::numeric::student::Student;
use crate::numeric::t_mixture::TMixture;

/// A prior that has a closed form.
#[derive(Debug)]
pub struct ClosedForm {
    /// The place and the weight of each point mass, in increasing order.
    atoms: Vec<(f64, f64)>,
    density: Density,
    /// A statistic whose marginal density is below this gets no closed-form summary.
    least_density: f64,
}

#[derive(Debug)]
enum Density {
    Normals(normals::Normals),
    Steps(steps::Steps),
}

/// What one thread reuses from row to row.
#[derive(Debug)]
pub struct Workspace {
    noise: Student,
    pub(super) mixture: TMixture,
    atoms: Vec<(f64, f64)>,
    normals: normals::Posterior,
    steps: steps::Posterior,
}

impl Default for Workspace {
    fn default() -> Self {
        Self {
            noise: Student::new(f64::INFINITY),
            mixture: TMixture::default(),
            atoms: Vec::new(),
            normals: normals::Posterior::default(),
            steps: steps::Posterior::default(),
        }
    }
}

/// The continuous part of a posterior, before it is normalised.
trait Continuous {
    /// Its masses below and above zero.
    fn sides(&self) -> [f64; 2];
    /// Its mean and its variance.
    fn moments(&self) -> (f64, f64);
    fn mass_below(&self, x: f64) -> f64;
    /// The place between two `bounds` that has these masses below and above it.
    fn place_with(&self, masses: [f64; 2], bounds: (f64, f64)) -> f64;
    fn mode(&mut self) -> f64;
}

impl ClosedForm {
    pub fn of(prior: &Prior) -> Option<Self> {
        let (mut atoms, mut normals, mut uniforms) = (Vec::new(), Vec::new(), Vec::new());
        for &(ln_weight, component) in prior.parts() {
            let weight = ln_weight.exp();
            match component.marginal() {
                Component::Point(at) => atoms.push((at, weight)),
                Component::Bell(mean, sd, shape) if shape.is_normal() => {
                    normals.push(normals::Normal { weight, mean, sd });
                }
                Component::Uniform(low, high) => uniforms.push((weight, low..high)),
                _ => return None,
            }
        }
        atoms.sort_by(|a: &(f64, f64), b| a.0.total_cmp(&b.0));
        atoms.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        let density = match (normals.is_empty(), uniforms.is_empty()) {
            (_, true) => Density::Normals(normals::Normals(normals)),
            (true, _) => Density::Steps(steps::Steps::new(&uniforms)),
            _ => return None,
        };
        Some(Self { atoms, density, least_density: 1e-100 })
    }

    /// The same form, for only those statistics that have at least this density.
    pub fn down_to(self, least_density: f64) -> Option<Self> {
        let could_serve = least_density < Student::new(f64::INFINITY).ln_density(0.0).exp();
        could_serve.then_some(Self { least_density, ..self })
    }

    /// The posterior at a statistic `z`, where `scale` takes the prior to standard errors.
    pub fn summary(
        &self,
        workspace: &mut Workspace,
        z: f64,
        scale: f64,
        df: f64,
        tail: f64,
    ) -> Option<Summary> {
        let Workspace { noise, mixture, atoms, normals, steps } = workspace;
        let noise = noise.with_df(df);
        let mass = |&(at, weight): &(f64, f64)| {
            (at * scale, weight * noise.ln_density(z - at * scale).exp())
        };
        atoms.clear();
        atoms.extend(self.atoms.iter().map(mass));
        match &self.density {
            Density::Normals(prior) => {
                normals.update(prior, mixture, z, scale, df, tail)?;
                summarised(atoms, normals, z, tail, self.least_density)
            }
            Density::Steps(prior) => {
                steps.update(prior, noise, z, scale)?;
                summarised(atoms, steps, z, tail, self.least_density)
            }
        }
    }
}

fn summarised(
    atoms: &[(f64, f64)],
    rest: &mut impl Continuous,
    z: f64,
    tail: f64,
    least_density: f64,
) -> Option<Summary> {
    let sides = rest.sides();
    let continuous = sides[0] + sides[1];
    let mut by_sign = [sides[0], 0.0, sides[1]];
    for &(at, mass) in atoms {
        by_sign[usize::from(at >= 0.0) + usize::from(at > 0.0)] += mass;
    }
    let total: f64 = by_sign.iter().sum();
    if total.is_nan() || total < least_density {
        return None;
    }
    let (centre, variance) = if continuous > 0.0 { rest.moments() } else { (0.0, 0.0) };
    let parts = || atoms.iter().copied().chain([(centre, continuous)]);
    let mean = parts().map(|(at, mass)| mass / total * at).sum::<f64>();
    let between: f64 = parts().map(|(at, mass)| mass * (at - mean).powi(2)).sum();
    let quantile = |share: f64| {
        let (mut wanted, mut bounds) = (share * total, (f64::NEG_INFINITY, f64::INFINITY));
        for &(at, mass) in atoms {
            let below = if at == 0.0 { sides[0] } else { rest.mass_below(at) };
            if wanted <= below {
                bounds.1 = at;
                break;
            } else if wanted <= below + mass {
                return at;
            }
            (wanted, bounds.0) = (wanted - mass, at);
        }
        rest.place_with([wanted, continuous - wanted], bounds)
    };
    let [lower, median, upper] = [tail, 0.5, 1.0 - tail].map(quantile);
    let heaviest = atoms.iter().max_by(|a, b| a.1.total_cmp(&b.1));
    let [negative, zero, positive] = by_sign.map(|mass| mass / total);
    let against = if z > 0.0 { negative } else { positive };
    Some(Summary {
        mean,
        median,
        mode: heaviest.filter(|atom| atom.1 >= continuous).map_or_else(|| rest.mode(), |at| at.0),
        sd: ((between + continuous * variance) / total).sqrt(),
        lower,
        upper,
        negative,
        zero,
        wrong_sign: if z == 0.0 { 1.0 } else { (zero + against).min(1.0) },
        lfsr: (zero + negative.min(positive)).min(1.0),
    })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus as Random;

    use super::*;
    use crate::bayes::{Effect, Model, Precision, Selection};

    fn random_prior(random: &mut Random, uniform: bool) -> Prior {
        let parts = (0..random.gen_range(1..7)).map(|index| {
            let scale = 10f64.powf(random.gen_range(-1.5..1.5));
            let centre = scale * f64::from(random.gen_range(-1..=1)) * random.gen_range(0.0..5.0);
            let component = match random.gen_range(0..8) {
                0 | 1 if index > 0 => Component::Point(0.0),
                2 if index > 0 => Component::Point(centre),
                _ if uniform => Component::Uniform(centre - scale, centre + scale),
                _ => Component::normal(centre, scale),
            };
            (random.gen::<f64>().powi(3), component)
        });
        Prior::new(parts.collect::<Vec<_>>())
    }

    #[test]
    fn the_closed_forms_agree_with_quadrature() {
        let (mut workspace, mut closed) = (Workspace::default(), 0);
        for seed in 0..1500 {
            let mut random = Random::seed_from_u64(seed);
            let prior = random_prior(&mut random, seed % 2 == 0);
            let df = [f64::INFINITY, 3.0, 7.5, 200.0, 1.0][seed as usize % 5];
            let (z, se) = (random.gen_range(-2.5f64..2.5).powi(3), random.gen_range(0.3..3.0));
            let form = ClosedForm::of(&prior).unwrap();
            let Some(found) = form.summary(&mut workspace, z, 1.0 / se, df, 0.025) else {
                continue;
            };
            closed += 1;
            // Without a selection, fixed effects have the same posterior, by quadrature.
            let precision = Precision { se, df, se_prior: f64::NAN, df_prior: f64::NAN };
            let (model, all) = (Model::new(prior, Effect::Fixed), Selection::Outside(0.0, 0.0));
            let expected =
                model.summary(&mut workspace, 0, z * se, &precision, all, 0.025).unwrap();
            let fields = |of: Summary| {
                let places = [of.mean, of.median, of.mode, of.sd, of.lower, of.upper];
                (places, [of.negative, of.zero, of.wrong_sign, of.lfsr])
            };
            let (found, expected) = (fields(found.times(se)), fields(expected));
            let is_near = |a: &[f64], b: &[f64], error: f64| {
                a.iter().zip(b).all(|(a, b)| (a - b).abs() <= error * b.abs().max(se))
            };
            let agree =
                is_near(&found.0, &expected.0, 1e-5) && is_near(&found.1, &expected.1, 1e-7);
            assert!(agree, "seed {seed}: {found:?} {expected:?}");
        }
        assert!(closed > 1200);
    }
}
