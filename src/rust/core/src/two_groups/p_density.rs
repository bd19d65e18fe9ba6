//! Local fdr from p-values, by a kernel density on a scale that has no edges (Storey 2011).

use crate::numeric::grid::{locate, Grid};
use crate::numeric::normal;
use crate::numeric::ranking::{scan, sorted, Step};
use crate::{Error, Job, Result};

/// Takes p-values to the real line. Each holds how far from 0 and 1 it keeps them.
#[derive(Debug, Clone, Copy)]
pub enum Transform {
    /// The normal quantile.
    Probit(f64),
    /// The log odds.
    Logit(f64),
}

impl Transform {
    fn apply(self, p: f64) -> f64 {
        match self {
            Self::Probit(margin) => -normal::upper_quantile_of(p.max(margin).min(1.0 - margin)),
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
        let mut x = sorted(job, p)?;
        Error::unless(x.len() > 1)?;
        job.update(&mut x, |_, p| transform.apply(p))?;
        let count = x.len() as f64;
        let quantile = |share: f64| Grid::new(0.0, 1.0, &x).map(|grid| grid.at(share));
        let centre = quantile(0.5)?;
        let (sum, squares) = super::empirical_null::sums_about(job, &x, centre)?;
        let deviation = ((squares - sum * sum / count) / (count - 1.0)).max(0.0).sqrt();
        let spreads = [deviation.min((quantile(0.75)? - quantile(0.25)?) / 1.34), deviation, x[0].abs()];
        let bandwidth =
            adjustment * 0.9 * spreads.into_iter().find(|&s| s > 0.0).unwrap_or(1.0) * count.powf(-0.2);

        let range = (x[0], x[x.len() - 1]);
        let low = range.0 - 7.0 * bandwidth;
        let per_unit = (POINTS - 1) as f64 / (range.1 + 7.0 * bandwidth - low);
        let partial = job.map_ranges(x.len(), 4 * Job::CHEAP, |rows| {
            let mut masses = [0.0; POINTS];
            for value in &x[rows] {
                let (cell, share) = locate((value - low) * per_unit, POINTS);
                masses[cell] += 1.0 - share;
                masses[cell + 1] += share;
            }
            Ok(masses)
        })?;
        let shares =
            (0..POINTS).map(|i| partial.iter().map(|masses| masses[i]).sum::<f64>() / count).collect();
        Ok(Self { range, bandwidth, shares })
    }
}

/// The ratio of the null density to the fitted one.
#[derive(Debug, Clone, Copy)]
pub struct DensityRatio<'a> {
    /// The scale of the densities.
    pub transform: Transform,
    /// The density of all the transformed p-values.
    pub density: Grid<'a>,
    /// The share of true nulls.
    pub null_share: f64,
    /// The largest local fdr to report.
    pub cap: f64,
}

impl DensityRatio<'_> {
    fn at(&self, p: f64) -> f64 {
        let x = self.transform.apply(p);
        // A smoother can dip below zero where there are hardly any values. That is no evidence of an effect.
        match self.density.at(x) {
            density if density > 0.0 => {
                (self.null_share * self.transform.null_density(x) / density).min(self.cap)
            }
            _ => 1.0,
        }
    }

    /// The local fdr of each p-value. A `monotone` one never falls as p rises.
    pub fn local_fdr(&self, job: &Job, p: &[f64], monotone: bool, out: &mut [f64]) -> Result<()> {
        if monotone {
            return scan(job, p, Step::Down, self.cap, |_, p| self.at(p), out);
        }
        Error::unless(p.len() == out.len())?;
        job.update(out, |i, _| if p[i].is_nan() { p[i] } else { self.at(p[i]) })
    }
}
