//! Functions known at equally spaced points.

use crate::ranking::clamped;
use crate::{Error, Result};

/// Values at equally spaced points, joined by lines and held constant past the ends.
#[derive(Debug, Clone, Copy)]
pub struct Grid<'a> {
    low: f64,
    per_unit: f64,
    values: &'a [f64],
}

impl<'a> Grid<'a> {
    /// At least two values, the first at `low` and the last at `high`.
    pub fn new(low: f64, high: f64, values: &'a [f64]) -> Result<Self> {
        Error::unless(values.len() > 1 && low < high)?;
        Ok(Self { low, per_unit: (values.len() - 1) as f64 / (high - low), values })
    }

    /// Each point, with its value.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.values
            .iter()
            .enumerate()
            .map(|(i, &value)| (self.low + i as f64 / self.per_unit, value))
    }

    /// A grid with the same points and these values.
    pub fn with_values<'b>(&self, values: &'b [f64]) -> Result<Grid<'b>> {
        Error::unless(values.len() == self.values.len())?;
        Ok(Grid { low: self.low, per_unit: self.per_unit, values })
    }

    /// The value at `x`. Missing stays missing.
    #[inline(always)]
    pub fn at(&self, x: f64) -> f64 {
        if x.is_nan() {
            return x;
        }
        let (cell, share) = locate((x - self.low) * self.per_unit, self.values.len());
        (1.0 - share) * self.values[cell] + share * self.values[cell + 1]
    }
}

/// The cell of a position on a grid of `points`, counted in steps, and how far through the cell it
/// is.
#[inline(always)]
pub fn locate(steps: f64, points: usize) -> (usize, f64) {
    let steps = clamped(steps, 0.0, (points as i64 - 1) as f64);
    let cell = (steps as i64).min(points as i64 - 2);
    (cell as usize, steps - cell as f64)
}
