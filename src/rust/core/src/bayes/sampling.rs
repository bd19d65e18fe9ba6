//! The chance of selection, given the effect.

use super::prior::Component;
use super::selection::Region;
use crate::numeric::curve::Curve;
use crate::numeric::log_space;
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::student::Student;
use crate::Result;

/// Repeats of an experiment: for each, its log weight, its standard error, and the statistics that
/// it selects.
#[derive(Debug)]
pub struct Sampling {
    pub noise: Student,
    repeats: Vec<(f64, f64, Region)>,
    /// Where there are many repeats and many rows, their sum is tabulated.
    curve: Option<Box<Curve>>,
}

impl Sampling {
    pub fn new(df: f64, repeats: Vec<(f64, f64, Region)>) -> Self {
        Self { noise: Student::new(df), repeats, curve: None }
    }

    pub fn tabulated(self) -> Self {
        Self { curve: (self.repeats.len() > 1).then(Box::default), ..self }
    }

    /// The same, counting only statistics between two limits.
    pub fn within(&self, limits: (f64, f64)) -> Self {
        Self::new(
            self.noise.df(),
            self.repeats.iter().map(|(w, se, region)| (*w, *se, region.within(limits))).collect(),
        )
    }

    /// The region, if the statistic is simply the effect plus normal noise.
    pub fn normal_region(&self) -> Option<&Region> {
        (self.noise.is_normal() && self.repeats.len() == 1).then(|| &self.repeats[0].2)
    }

    /// The log chance of selection.
    pub fn ln_chance(&self, effect: f64) -> f64 {
        let exact = |effect: f64| {
            log_space::sum(self.repeats.iter().map(|(ln_weight, se, region)| {
                ln_weight + region.ln_chance(&self.noise, effect / se, 1.0)
            }))
        };
        self.curve.as_ref().map_or_else(|| exact(effect), |curve| curve.at(effect, &exact))
    }

    fn typical(&self) -> Option<&(f64, f64, Region)> {
        self.repeats
            .iter()
            .filter(|repeat| !repeat.2 .0.is_empty())
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Where the chance of selection steps up or down.
    pub fn steps(&self) -> Vec<Feature> {
        let limits = |(_, se, region): &(f64, f64, Region)| {
            region.limits().map(|limit| Feature { at: limit * se, scale: *se }).collect()
        };
        self.typical().map_or_else(Vec::new, limits)
    }

    /// Where the chance of selection is least, which is a sharp valley between two high thresholds.
    pub fn valleys(&self) -> Vec<Feature> {
        let Some((_, se, region)) = self.typical() else { return Vec::new() };
        let valley = |pair: &[(f64, f64)]| Feature {
            at: 0.5 * (pair[0].1 + pair[1].0) * se,
            scale: se / (1.0 + 0.1 * (pair[1].0 - pair[0].1)),
        };
        region.0.windows(2).map(valley).collect()
    }

    /// The log chance that an effect drawn from `component` is selected.
    pub fn ln_chance_under(&self, component: Component) -> Result<f64> {
        if let Component::Point(at) = component.marginal() {
            return Ok(self.ln_chance(at));
        }
        if let (Component::Bell(mean, sd, shape), Some(region)) = (component, self.normal_region())
        {
            if shape.is_normal() {
                return Ok(region.ln_chance(&self.noise, mean, sd.hypot(1.0)));
            }
        }
        let (prior, (low, high)) = (component.ln_density(), component.support());
        let features: Vec<Feature> = component.feature().into_iter().chain(self.steps()).collect();
        let density =
            |centre: f64, offset: f64| prior(centre, offset) + self.ln_chance(centre + offset);
        Ok(Integral::new(&density, &features, low, high)?.ln_mass())
    }
}

/// The chance of selection given the hyper-parameter of a hierarchical prior.
pub struct GivenHyperParameter<'a> {
    sampling: &'a Sampling,
    within: f64,
    curve: Curve,
}

impl<'a> GivenHyperParameter<'a> {
    pub fn new(sampling: &'a Sampling, within: f64) -> Self {
        Self { sampling, within, curve: Curve::default() }
    }

    /// The log chance of selection, or NaN if the integral fails.
    pub fn ln_chance(&self, hyper: f64) -> f64 {
        let spread = self.within.hypot(1.0);
        if let Some(region) = self.sampling.normal_region() {
            return region.ln_chance(&self.sampling.noise, hyper, spread);
        }
        let exact = |x: f64| {
            let component = Component::normal(x * spread, self.within);
            self.sampling.ln_chance_under(component).unwrap_or(f64::NAN)
        };
        self.curve.at(hyper / spread, &exact)
    }
}
