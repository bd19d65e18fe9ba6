//! Procedures that estimate the number of true nulls, and then run BH.

use super::crossing::least_maximum;
use super::{bh_in_place, Procedure};
use crate::job::zeros;
use crate::numeric::arithmetic::Arithmetic;
use crate::{Job, Result};

impl Procedure {
    /// The STS estimate of the number of true nulls. The FDR proof needs it uncapped.
    pub(super) fn storey_nulls<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        lambda: f64,
    ) -> Result<f64> {
        let limit = A::hold(lambda);
        let at_most = match self.at_most_lambda {
            Some(count) => count,
            None => job.count(p, |p| p <= limit)? as f64,
        };
        Ok((1.0 + self.size - at_most) / (1.0 - lambda))
    }
}

/// The lowest-slope estimate of the number of true nulls.
pub fn lowest_slope_nulls<A: Arithmetic>(sorted: &[f64], size: f64) -> f64 {
    let estimate = |slope: f64| (1.0 / slope + 1.0).floor().min(size);
    let mut last = 0.0;
    for (i, &p) in sorted.iter().enumerate() {
        let slope = A::complement(p) / (size - i as f64);
        if slope < last {
            return estimate(slope);
        }
        last = slope;
    }
    // In a padded family, the first padding p-value of 1 has slope zero.
    estimate(if size > sorted.len() as f64 { 0.0 } else { last })
}

/// How many of some increasing values are at most a level.
pub(super) fn passing<A: Arithmetic>(increasing: &[f64], level: f64) -> f64 {
    increasing.partition_point(|&value| value <= A::hold(level)) as f64
}

/// ABH, with its effective size at `alpha`. It rejects nothing until plain BH rejects something,
/// which puts a floor under its values.
pub fn lowest_slope<A: Arithmetic>(
    job: &Job,
    sorted: &mut [f64],
    size: f64,
    alpha: f64,
) -> Result<f64> {
    let nulls = lowest_slope_nulls::<A>(sorted, size);
    bh_in_place::<A>(sorted, size);
    let effective_size = if passing::<A>(sorted, alpha) > 0.0 { nulls } else { size };
    let (share, floor) = (nulls / size, sorted.first().copied().unwrap_or(A::ONE));
    job.update(sorted, |_, b| A::times(b, share).max(floor))?;
    Ok(effective_size)
}

/// BKY, with its effective size at `alpha`. With `b` the BH-adjusted values, the first stage must
/// run at no less than the least, over `k`, of `max(b(k), b (m - k) / m)`.
pub fn two_stage<A: Arithmetic>(
    job: &Job,
    sorted: &mut [f64],
    size: f64,
    alpha: f64,
) -> Result<f64> {
    bh_in_place::<A>(sorted, size);
    let mut bh = zeros(sorted.len())?;
    job.update(&mut bh, |i, _| sorted[i])?;
    least_maximum(job, sorted, &bh, A::ONE, |b, rejected| {
        A::times(b, (size - rejected as f64) / size)
    })?;
    job.update(sorted, |_, level| A::over(level, A::complement(level)).min(A::ONE))?;
    Ok((1.0 + alpha) * (size - passing::<A>(&bh, alpha / (1.0 + alpha))))
}
