//! The chance of selection, given the effect.

use super::prior::Component;
use super::selection::Region;
use crate::numeric::curve::Curve;
use crate::numeric::log_space;
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::student::Student;
use crate::Result;

/// How an estimate varies around its effect.
#[derive(Debug, Clone, Copy)]
pub struct Precision {
    /// The standard error.
    pub se: f64,
    /// Its degrees of freedom.
    pub df: f64,
    /// The scale of the prior of the standard error, or NaN without one.
    pub se_prior: f64,
    /// The degrees of freedom of that prior.
    pub df_prior: f64,
}

impl Precision {
    /// Whether a repeat of the experiment would have another standard error, drawn under the
    /// variance prior.
    pub(super) fn is_moderated(&self) -> bool {
        self.se_prior > 0.0 && self.df_prior > 0.0 && self.df > self.df_prior && self.df.is_finite()
    }

    /// The unit in which the chance of selection is the same function for all rows of a table.
    pub(super) fn unit(&self) -> f64 {
        if self.is_moderated() {
            self.se_prior
        } else {
            self.se
        }
    }

    /// The standard errors of repeats, in [`Self::unit`]s, with their log weights.
    ///
    /// They are `sqrt(df_prior / (df B))` for a beta variable `B`, here on an even grid of its log
    /// odds, where the trapezoid rule converges geometrically. A high threshold is `sharp` and
    /// needs a finer grid, and one that leaves a tail out draws its chance, `far` from it, from
    /// very large standard errors.
    pub(super) fn repeats(&self, sharp: f64, far: bool) -> Vec<(f64, f64)> {
        if !self.is_moderated() {
            return vec![(0.0, 1.0)];
        }
        let (a, b) = (0.5 * self.df_prior, 0.5 * (self.df - self.df_prior));
        let step = (0.5 * (1.0 / a + 1.0 / b).sqrt()).min(0.25).min(1.2 / sharp.clamp(1.0, 300.0));
        let ln_b = |x: f64| -log_space::add(0.0, -x);
        let ln_weight = |x: f64| a * ln_b(x) + b * ln_b(-x);
        let mode = (a / b).ln();
        let matters = |x: &f64| {
            (ln_weight(*x) > ln_weight(mode) - 26.0 || (far && *x < mode && *x > -90.0))
                && x.abs() < 400.0
        };
        let side = |first: i32, sign: f64| {
            (first..).map(move |i| mode + sign * step * f64::from(i)).take_while(matters)
        };
        let total = log_space::sum(side(0, 1.0).chain(side(1, -1.0)).map(ln_weight));
        let node = |x: f64| {
            (ln_weight(x) - total, (self.df_prior / self.df).sqrt() * (-0.5 * ln_b(x)).exp())
        };
        // As B nears 1 the standard error stops changing, and one node can stand for all the rest.
        let settled = 14.0 + sharp.max(1.0).ln();
        let rest = log_space::sum(side(0, 1.0).filter(|&x| x > settled).map(|x| node(x).0));
        let nodes = side(0, 1.0).filter(|&x| x <= settled).chain(side(1, -1.0)).map(node);
        nodes.chain([(rest, node(400.0).1)]).filter(|node| node.0.is_finite()).collect()
    }

    /// [`Self::repeats`] for a loss rule, which stops selecting abruptly as the standard error
    /// grows. That takes a fine grid, and each node is costly, so neighbours with nearly the same
    /// standard error are merged.
    pub(super) fn fine_repeats(&self) -> Vec<(f64, f64)> {
        let mut nodes = self.repeats(30.0, false);
        nodes.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut merged: Vec<(f64, f64)> = Vec::new();
        for (ln_weight, se) in nodes {
            match merged.last_mut() {
                Some(last) if se < last.1 * if ln_weight < -14.0 { 1.1 } else { 1.002 } => {
                    last.0 = log_space::add(last.0, ln_weight);
                    last.1 += (se - last.1) * (ln_weight - last.0).exp();
                }
                _ => merged.push((ln_weight, se)),
            }
        }
        merged
    }
}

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

    /// Its log, or NaN if the integral fails.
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
