//! In how many studies a feature has an effect, at least (Benjamini, Heller and Yekutieli 2009).

use super::conjunction::{Conjunction, Row};
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::stepwise::linear_step_up;
use crate::{Error, Job, Result};

/// Where the results go, each with a slot for every feature.
#[derive(Debug)]
pub struct LowerBounds<'a> {
    /// The bound: 0 if the feature was not discovered, and NaN if no study tested it.
    pub studies: &'a mut [f64],
    /// The conjunction p-value at the bound, or at 1 if that is 0.
    pub p: &'a mut [f64],
    /// Its adjusted value.
    pub adjusted: &'a mut [f64],
}

impl Conjunction<'_> {
    /// BH at `u = 1` selects R of `size` features, which are then tested at each further `u`, at
    /// level `R alpha / size`. Returns the size that was used.
    pub fn lower_bounds(
        &self,
        job: &Job,
        size: Option<f64>,
        alpha: f64,
        out: LowerBounds,
    ) -> Result<f64> {
        Error::unless(out.studies.len() == self.rows)?;
        self.test(job, &[1], out.p)?;
        let present = job.count(out.p, |p| !p.is_nan())?;
        let size = size.unwrap_or(present as f64);
        if size < present as f64 {
            return Err(Error::FamilyTooSmall(present));
        }
        with_arithmetic!(self.p, A => self.raise_bounds::<A>(job, size, A::hold(alpha), out))?;
        Ok(size)
    }

    fn raise_bounds<A: Arithmetic>(
        &self,
        job: &Job,
        size: f64,
        level: f64,
        out: LowerBounds,
    ) -> Result<()> {
        linear_step_up::<A>(job, out.p, size, out.adjusted)?;
        let (factor, chunk) =
            (size / job.count(out.adjusted, |p| p <= level)? as f64, self.chunk());
        let tasks = out
            .studies
            .chunks_mut(chunk)
            .zip(out.p.chunks_mut(chunk))
            .zip(out.adjusted.chunks_mut(chunk));
        job.map_with(
            tasks.enumerate().collect(),
            Row::default,
            |row, (task, ((studies, p), adjusted))| {
                for i in 0..studies.len() {
                    let mut bound = usize::from(adjusted[i] <= level);
                    while bound > 0 {
                        let next = self.at::<A>(task * chunk + i, bound + 1, row);
                        if next.is_nan() || A::times(next, factor) > level {
                            break;
                        }
                        (bound, p[i], adjusted[i]) = (bound + 1, next, A::times(next, factor));
                    }
                    studies[i] = if p[i].is_nan() { p[i] } else { bound as f64 };
                }
                Ok(())
            },
        )
        .map(drop)
    }
}
