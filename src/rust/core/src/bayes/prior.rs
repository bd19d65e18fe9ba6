//! Priors for an effect.

use super::precision::Precision;
use crate::numeric::quadrature::Feature;
use crate::numeric::student::Student;
use crate::{Error, Result};

/// A simple prior.
#[derive(Debug, Clone, Copy)]
pub enum Component {
    /// The improper uniform prior.
    Flat,
    /// All the mass at one value.
    Point(f64),
    /// A normal or t distribution: its centre, its scale and its shape.
    Bell(f64, f64, Student),
    /// A double exponential around zero, with this rate.
    Laplace(f64),
    /// Uniform from the first value up to the second.
    Uniform(f64, f64),
    /// A normal hyper-parameter with the first standard deviation, plus normal noise with the
    /// second.
    Hierarchical(f64, f64),
}

impl Component {
    /// The component that selinf calls `family`, from its two parameters.
    pub fn from_name(family: &str, first: f64, second: f64) -> Result<Self> {
        Ok(match family {
            "flat" => Self::Flat,
            "point" => Self::Point(first),
            "normal" => Self::normal(first, second),
            "laplace" => Self::Laplace(first),
            "uniform" => Self::Uniform(first, second),
            "t" => Self::Bell(0.0, first, Student::new(second)),
            "hierarchical" => Self::Hierarchical(first, second),
            _ => return Err(Error::Mismatch),
        })
    }

    pub(super) fn normal(mean: f64, sd: f64) -> Self {
        if sd == 0.0 {
            Self::Point(mean)
        } else {
            Self::Bell(mean, sd, Student::new(f64::INFINITY))
        }
    }

    /// The distribution of the effect alone.
    pub(super) fn marginal(self) -> Self {
        match self {
            Self::Hierarchical(between, within) => Self::normal(0.0, between.hypot(within)),
            other => other,
        }
    }

    /// The prior of the effect divided by `unit`.
    pub(super) fn in_units(self, unit: f64) -> Self {
        match self {
            Self::Flat => self,
            Self::Point(at) => Self::Point(at / unit),
            Self::Bell(centre, scale, shape) => Self::Bell(centre / unit, scale / unit, shape),
            Self::Laplace(rate) => Self::Laplace(rate * unit),
            Self::Uniform(low, high) => Self::Uniform(low / unit, high / unit),
            Self::Hierarchical(between, within) => {
                Self::Hierarchical(between / unit, within / unit)
            }
        }
    }

    /// The ends of the values that it can take.
    pub(super) fn support(self) -> (f64, f64) {
        match self {
            Self::Uniform(low, high) => (low, high),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// The log density of the [`Self::marginal`] at `centre + offset` within its support, as a
    /// closure that has its constant ready.
    pub(super) fn ln_density(self) -> impl Fn(f64, f64) -> f64 {
        let marginal = self.marginal();
        let constant = match marginal {
            Self::Bell(_, scale, _) => -scale.ln(),
            Self::Laplace(rate) => (0.5 * rate).ln(),
            Self::Uniform(low, high) => -(high - low).ln(),
            _ => 0.0,
        };
        move |centre, offset| match marginal {
            Self::Bell(mean, scale, shape) => {
                constant + shape.ln_density((centre - mean + offset) / scale)
            }
            Self::Laplace(rate) => constant - rate * (centre + offset).abs(),
            _ => constant,
        }
    }

    pub(super) fn feature(self) -> Option<Feature> {
        match self.marginal() {
            Self::Bell(at, scale, _) => Some(Feature { at, scale }),
            Self::Laplace(rate) => Some(Feature { at: 0.0, scale: 3.0 / rate }),
            Self::Uniform(low, high) => Some(Feature { at: 0.5 * (low + high), scale: high - low }),
            _ => None,
        }
    }
}

/// A mixture of simple priors, for the effect over a power of its standard error.
#[derive(Debug, Clone)]
pub struct Prior {
    parts: Vec<(f64, Component)>,
    se_power: f64,
}

impl Prior {
    /// The mixture with these weights, which sum to 1, for the effect itself.
    pub fn new(parts: impl IntoIterator<Item = (f64, Component)>) -> Self {
        let parts = parts.into_iter().filter(|part| part.0 > 0.0);
        Self { parts: parts.map(|(weight, part)| (weight.ln(), part)).collect(), se_power: 0.0 }
    }

    /// The same mixture, for the effect over this power of its standard error.
    pub fn over_se_to(self, se_power: f64) -> Self {
        Self { se_power, ..self }
    }

    /// Another mixture on the same scale.
    pub(super) fn with_parts(&self, parts: Vec<(f64, Component)>) -> Self {
        Self::new(parts).over_se_to(self.se_power)
    }

    /// Each component on the prior's own scale, with its log weight.
    pub(super) fn parts(&self) -> &[(f64, Component)] {
        &self.parts
    }

    /// A standard error, on the prior's own scale.
    pub(super) fn own_se(&self, se: f64) -> f64 {
        se_over_power(se, self.se_power)
    }

    /// The precision as this prior sees it. An effect that is tied to its standard error cannot
    /// stay fixed while the standard error is drawn anew, so such a prior drops the moderation.
    pub(super) fn precision(&self, precision: &Precision) -> Precision {
        let se_prior = if self.se_power == 0.0 { precision.se_prior } else { f64::NAN };
        Precision { se_prior, ..*precision }
    }

    /// The log weight of each component, and the component for the effect divided by `unit`, which
    /// is the unit of [`Self::precision`].
    pub(super) fn in_units(&self, unit: f64) -> impl Iterator<Item = (f64, Component)> + '_ {
        let unit = self.own_se(unit);
        self.parts.iter().map(move |&(ln_weight, part)| (ln_weight, part.in_units(unit)))
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.parts.iter().all(|part| match part.1 {
            Component::Point(at) | Component::Bell(at, ..) => at == 0.0,
            Component::Uniform(low, high) => low == -high,
            _ => true,
        })
    }
}

/// `se^(1 - power)`, without a call of `powf` for the usual powers.
pub(super) fn se_over_power(se: f64, power: f64) -> f64 {
    if power == 0.0 {
        se
    } else if power == 1.0 {
        1.0
    } else {
        se.powf(1.0 - power)
    }
}
