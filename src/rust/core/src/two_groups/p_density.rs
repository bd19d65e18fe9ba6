//! Local fdr from p-values, by a kernel density on a scale that has no edges (Storey 2011).

use super::grid::{locate, Grid};
use super::sums_about;
use crate::job::zeros;
use crate::numeric::normal;
use crate::ranking::{clamped, order_statistics, scan, Step};
use crate::{Error, Job, Result};

/// Takes p-values to the real line. Each variant holds the margin by which it keeps them away from
/// 0 and 1.
#[derive(Debug, Clone, Copy)]
pub enum Transform {
    /// The normal quantile.
    Probit(f64),
    /// The log odds.
    Logit(f64),
}

impl Transform {
    #[inline(always)]
    fn apply(self, p: f64) -> f64 {
        match self {
            Self::Probit(margin) => -normal::upper_quantile_of(clamped(p, margin, 1.0 - margin)),
            Self::Logit(margin) => ((p + margin) / (1.0 - p + margin)).ln(),
        }
    }

    fn null_density(self, x: f64) -> f64 {
        match self {
            Self::Probit(_) => normal::ln_density(x).exp(),
            Self::Logit(_) => 0.5 / (1.0 + x.cosh()),
        }
    }
}

/// Transformed p-values, shared out linearly over the grid that R's `density()` would use for them.
#[derive(Debug, Clone)]
pub struct Binned {
    /// The smallest and the largest transformed value.
    pub range: (f64, f64),
    /// Silverman's bandwidth, times the adjustment.
    pub bandwidth: f64,
    /// The share of the values at each of 512 points, which reach seven bandwidths past the range.
    pub shares: Vec<f64>,
}

impl Binned {
    /// Bins two or more p-values.
    pub fn new(job: &Job, p: &[f64], transform: Transform, adjustment: f64) -> Result<Self> {
        const POINTS: usize = 512;
        let present = job.count(p, |p| !p.is_nan())?;
        Error::unless(present > 1)?;
        let count = present as f64;
        let mut x = zeros(p.len())?;
        job.update(&mut x, |i, _| if p[i].is_nan() { p[i] } else { transform.apply(p[i]) })?;
        let [least, lower, centre, upper, greatest] = five_numbers(job, &x, present)?;
        let (sum, squares) = sums_about(job, &x, centre)?;
        let deviation = ((squares - sum * sum / count) / (count - 1.0)).max(0.0).sqrt();
        let spreads = [deviation.min((upper - lower) / 1.34), deviation, least.abs()];
        let silverman =
            0.9 * spreads.into_iter().find(|&s| s > 0.0).unwrap_or(1.0) * count.powf(-0.2);
        // Any narrower, and the grid's points would round to the same number.
        let bandwidth = (adjustment * silverman).max(1e-10);

        let range = (least, greatest);
        let low = least - 7.0 * bandwidth;
        let per_unit = (POINTS - 1) as f64 / (greatest + 7.0 * bandwidth - low);
        let partial = job.map_ranges(p.len(), 4 * Job::CHEAP, |rows| {
            let mut masses = [0.0; POINTS];
            for value in x[rows].iter().filter(|value| !value.is_nan()) {
                let (cell, share) = locate((value - low) * per_unit, POINTS);
                masses[cell] += 1.0 - share;
                masses[cell + 1] += share;
            }
            Ok(masses)
        })?;
        let shares = (0..POINTS)
            .map(|i| partial.iter().map(|masses| masses[i]).sum::<f64>() / count)
            .collect();
        Ok(Self { range, bandwidth, shares })
    }
}

/// The extremes and the quartiles of the values present, as R's `quantile()` defines them.
fn five_numbers(job: &Job, values: &[f64], present: usize) -> Result<[f64; 5]> {
    let places =
        [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| locate(share * (present - 1) as f64, present));
    let ranks: Vec<usize> = places.iter().flat_map(|&(rank, _)| [rank, rank + 1]).collect();
    let x = order_statistics(job, values, &ranks)?;
    Ok(std::array::from_fn(|i| (1.0 - places[i].1) * x[2 * i] + places[i].1 * x[2 * i + 1]))
}

/// The ratio of the null density to the fitted one.
#[derive(Debug, Clone, Copy)]
pub struct DensityRatio<'a> {
    /// The scale of the densities.
    pub transform: Transform,
    /// The density of all the transformed p-values.
    pub density: Grid<'a>,
    /// The smallest transformed p-value.
    pub least: f64,
    /// The kernel density at a value that stands alone.
    pub sparsest: f64,
    /// The share of true nulls.
    pub null_share: f64,
    /// The largest local fdr to report.
    pub cap: f64,
}

impl DensityRatio<'_> {
    /// The local fdr of each p-value. A `monotone` one never falls as p rises.
    ///
    /// A smoother can dip below zero where there are hardly any values. There a monotone local fdr
    /// stays as it was, and any other takes the density of a value that stands alone.
    pub fn local_fdr(&self, job: &Job, p: &[f64], monotone: bool, out: &mut [f64]) -> Result<()> {
        let Self { transform, density, least, sparsest, null_share, cap } = *self;
        let ratio = move |x: f64, density: f64| {
            null_share * transform.null_density(x) / if density > 0.0 { density } else { sparsest }
        };
        // The table has gaps where the ratio bends too sharply to interpolate.
        let mut table: Vec<f64> = density.points().map(|(x, density)| ratio(x, density)).collect();
        let bends = |near: &[f64]| (near[0] - 2.0 * near[1] + near[2]).abs() > 1e-5 * near[1];
        let sharp: Vec<bool> =
            [true].into_iter().chain(table.windows(3).map(bends)).chain([true]).collect();
        for ((slot, sharp), (_, density)) in table.iter_mut().zip(sharp).zip(density.points()) {
            *slot = if sharp || density <= 0.0 { f64::NAN } else { *slot };
        }
        let (table, first) = (density.with_values(&table)?, ratio(least, density.at(least)));
        let untabled = |x: f64| match density.at(x) {
            density if monotone && density <= 0.0 => first,
            density => ratio(x, density),
        };
        // Calling the rare case through a pointer keeps it from being inlined into the loop.
        let untabled: &(dyn Fn(f64) -> f64 + Sync) = std::hint::black_box(&untabled);
        if monotone {
            return scan(
                job,
                p,
                Step::Down,
                cap,
                #[inline(always)]
                move |_, p| look_up(table, transform.apply(p), untabled),
                out,
            );
        }
        Error::unless(p.len() == out.len())?;
        job.update(out, |i, _| {
            if p[i].is_nan() {
                p[i]
            } else {
                look_up(table, transform.apply(p[i]), untabled).min(cap)
            }
        })
    }
}

#[inline(always)]
fn look_up(table: Grid, x: f64, untabled: &dyn Fn(f64) -> f64) -> f64 {
    match table.at(x) {
        gap if gap.is_nan() => untabled(x),
        tabled => tabled,
    }
}
