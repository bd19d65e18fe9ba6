//! Priors for an effect.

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
            Self::Hierarchical(between, within) => {
                Self::Hierarchical(between / unit, within / unit)
            }
        }
    }

    /// The log density of the [`Self::marginal`] at `centre + offset`, as a closure that has its
    /// constant ready.
    pub(super) fn ln_density(self) -> impl Fn(f64, f64) -> f64 {
        let marginal = self.marginal();
        let constant = match marginal {
            Self::Bell(_, scale, _) => -scale.ln(),
            Self::Laplace(rate) => (0.5 * rate).ln(),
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
            _ => None,
        }
    }
}

/// A mixture of simple priors.
#[derive(Debug, Clone)]
pub struct Prior(Vec<(f64, Component)>);

impl Prior {
    /// The mixture with these weights, which sum to 1.
    pub fn new(parts: impl IntoIterator<Item = (f64, Component)>) -> Self {
        Self(
            parts
                .into_iter()
                .filter(|part| part.0 > 0.0)
                .map(|(weight, part)| (weight.ln(), part))
                .collect(),
        )
    }

    /// The log weight of each component, and the component for the effect divided by `unit`.
    pub(super) fn in_units(&self, unit: f64) -> impl Iterator<Item = (f64, Component)> + '_ {
        self.0.iter().map(move |&(ln_weight, part)| (ln_weight, part.in_units(unit)))
    }

    pub(super) fn is_symmetric(&self) -> bool {
        !self.0.iter().any(
            |part| matches!(part.1, Component::Point(at) | Component::Bell(at, ..) if at != 0.0),
        )
    }
}
