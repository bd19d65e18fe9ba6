//! The components on offer: their scales reach from far below the noise to beyond the estimates.

use std::f64::consts::SQRT_2;

use super::cells::Rows;
use crate::bayes::prior::{se_over_power, Component};
use crate::{Error, Job, Result};

const MOST_SCALES: usize = 400;

/// The components that each scale `g` of the grid has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// `N(0, g^2)`.
    Normal,
    /// Uniform from `-g` to `g`.
    Uniform,
    /// Uniform from `-g` to 0, and from 0 to `g`.
    HalfUniform,
    /// `N(0, g^2)`, and `N(-g, (g/5)^2)` and `N(g, (g/5)^2)`, so that it need not be unimodal.
    Free,
}

impl Shape {
    /// The shape that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        match name {
            "normal" => Ok(Self::Normal),
            "uniform" => Ok(Self::Uniform),
            "halfuniform" => Ok(Self::HalfUniform),
            "free" => Ok(Self::Free),
            _ => Err(Error::Mismatch),
        }
    }

    fn kinds(self) -> &'static [fn(f64) -> Component] {
        match self {
            Self::Normal => &[|g| Component::normal(0.0, g)],
            Self::Uniform => &[|g| Component::Uniform(-g, g)],
            Self::HalfUniform => &[|g| Component::Uniform(-g, 0.0), |g| Component::Uniform(0.0, g)],
            Self::Free => &[
                |g| Component::normal(0.0, g),
                |g| Component::normal(-g, g / 5.0),
                |g| Component::normal(g, g / 5.0),
            ],
        }
    }
}

/// The free shape adds `ADDED_ROWS` imaginary rows to its components that are centred on zero, and
/// as many again to the others. A component's share falls as its scale to the power `ADDED_TILT`,
/// and is zero for a scale below half a standard error. The audit measures the resulting coverage.
const ADDED_ROWS: f64 = 4.0;
const ADDED_TILT: f64 = 0.4;

/// The imaginary rows added to each component of the free shape. `se` is a typical standard error.
pub fn added_counts(components: &[Component], se: f64) -> Vec<f64> {
    let share = |component: &Component| match *component {
        Component::Bell(mean, sd, _) if mean.abs().max(sd) >= 0.5 * se => {
            (usize::from(mean != 0.0), (mean.abs().max(sd) / se).powf(-ADDED_TILT))
        }
        _ => (0, 0.0),
    };
    let mut totals = [0.0; 2];
    components.iter().map(share).for_each(|(kind, share)| totals[kind] += share);
    components.iter().map(share).map(|(kind, share)| ADDED_ROWS * share / totals[kind]).collect()
}

/// The point mass, and then each kind by increasing scale, so that neighbours are alike.
pub fn components(
    job: &Job,
    rows: &Rows,
    shape: Shape,
    se_power: f64,
    typical_se: f64,
) -> Result<Vec<Component>> {
    let widened =
        |(least, most): (f64, f64), (se, excess): (f64, f64)| (least.min(se), most.max(excess));
    let of_row = |row: usize| {
        let (z, se) = (rows.estimate[row] / rows.se[row], se_over_power(rows.se[row], se_power));
        (se, se * (z * z - 1.0).max(0.0).sqrt())
    };
    let none = (f64::INFINITY, 0.0);
    let parts =
        job.map_ranges(rows.se.len(), Job::CHEAP, |part| Ok(part.map(of_row).fold(none, widened)))?;
    let (least_se, excess) = parts.into_iter().fold(none, widened);
    let top = if excess > 0.0 { 2.0 * excess } else { 0.8 * least_se };
    // Estimates that all lie near zero do not show that no effect is as large as the noise.
    let top = if shape == Shape::Free { top.max(2.0 * typical_se) } else { top };
    let steps = (2.0 * (10.0 * top / least_se).log2() - 1e-9).ceil().max(0.0) as usize;
    Error::unless(steps < MOST_SCALES)?;
    let scales = (0..=steps as i32).rev().map(|step| top / SQRT_2.powi(step));
    let others = shape.kinds().iter().flat_map(|kind| scales.clone().map(kind));
    Ok([Component::Point(0.0)].into_iter().chain(others).collect())
}
