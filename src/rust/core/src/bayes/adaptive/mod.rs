//! Adaptive shrinkage (Stephens 2017): a point mass at zero and a grid of fixed components, with
//! the weights that make the data likeliest.
//!
//! ```
//! use selinf_core::bayes::adaptive::{fit, Rows, Settings, Shape};
//! use selinf_core::Job;
//!
//! let estimate: Vec<f64> = (0..100).map(|i| if i < 20 { 9.0 } else { 0.1 }).collect();
//! let rows = Rows { estimate: &estimate, se: &[1.0; 100], df: &[f64::INFINITY; 100] };
//! let settings = Settings { shape: Shape::Uniform, null_weight: 1.0, se_powers: &[0.0] };
//! let found = fit(&Job::serial(), &rows, &settings, None)?;
//! assert!((found.parts[0].0 - 0.78).abs() < 0.02);
//! # Ok::<(), selinf_core::Error>(())
//! ```

mod cells;
mod grid;
mod likelihoods;
mod quadratic;
mod unseen;
mod weights;

pub use cells::Rows;
pub use grid::Shape;
pub use unseen::Unseen;

use super::counts::Counts;
use super::prior::{se_over_power, Component};
use crate::{Error, Job, Result};
use likelihoods::Likelihoods;

/// With at least this many rows, the added counts are left out of the fit. In the fit they would
/// move a sizeable share of the family from the point mass to the small effects that look like it,
/// and slow every posterior. They still affect the rows that have few neighbours.
const LARGE_FAMILY: usize = 1000;

/// The rows that the free shape adds to its point mass are capped at this share of the family, or
/// at `FEW_NULL_ROWS` if that is more.
const MOST_NULL_SHARE: f64 = 0.01;
const FEW_NULL_ROWS: f64 = 2.0;

/// In a small family, a power of the standard error often fits best only by chance. So the free
/// shape keeps the first power unless another gains this much log likelihood.
const CLEARLY_LIKELIER: f64 = 2.5;

/// How a prior is fitted.
#[derive(Debug, Clone, Copy)]
pub struct Settings<'a> {
    /// The kind of its components.
    pub shape: Shape,
    /// One more than the number of rows that the penalty adds to the point mass.
    pub null_weight: f64,
    /// The powers of the standard error to try, of which the likeliest is kept.
    pub se_powers: &'a [f64],
}

/// A fitted prior.
#[derive(Debug, Clone)]
pub struct Fit {
    /// The components that have any weight, each after its weight.
    pub parts: Vec<(f64, Component)>,
    /// For the free shape, what its posteriors need to allow for the fit.
    pub counts: Option<Counts>,
    /// The prior describes the effect divided by this power of its standard error.
    pub se_power: f64,
    /// The log likelihood of the estimates, without the penalty.
    pub ln_likelihood: f64,
    /// Whether the weights reached their optimum.
    pub converged: bool,
}

/// Fits a prior to finite estimates with positive standard errors. With `unseen`, they are all that
/// a selection let through.
///
/// # Errors
/// [`Error::Mismatch`] without rows, or if their scales span more than sixty powers of ten.
pub fn fit(job: &Job, rows: &Rows, settings: &Settings, unseen: Option<&Unseen>) -> Result<Fit> {
    let (cells, ln_se) = (cells::condensed(job, rows)?, rows.sum_of_ln_se(job)?);
    let len = rows.se.len();
    let size = len as f64 + unseen.map_or(0.0, |unseen| unseen.count);
    let margin = if settings.shape == Shape::Free { CLEARLY_LIKELIER } else { 1e-3 };
    let mut best: Option<Fit> = None;
    for (round, &se_power) in settings.se_powers.iter().enumerate() {
        let report = |share| job.report((round as f64 + share) / settings.se_powers.len() as f64);
        let typical_se = se_over_power((ln_se / len as f64).exp(), se_power);
        let components = grid::components(job, rows, settings.shape, se_power, typical_se)?;
        let cells = cells::on_prior_scale(&cells, se_power, cells.len() < len);
        let mut table = Likelihoods::new(job, &cells, &components, &|share| report(0.8 * share))?;
        if let Some(unseen) = unseen.filter(|unseen| unseen.count > 0.0) {
            table.add_row(&unseen.chances(job, rows, &components, se_power)?, unseen.count);
        }
        let data_blocks = table.blocks.len();
        let added = added_rows(settings, &components, typical_se, size);
        let in_fit = |k: usize| if k == 0 || len < LARGE_FAMILY { added[k] } else { 0.0 };
        for k in (0..added.len()).filter(|&k| in_fit(k) > 0.0) {
            table.add_rows_of(k, in_fit(k));
        }
        let (weights, converged) =
            weights::likeliest(job, &table, &|share| report(0.8 + 0.2 * share))?;
        let ln_likelihood = table.ln_likelihood(&weights, data_blocks) - ln_se;
        if best.as_ref().map_or(true, |best| ln_likelihood > best.ln_likelihood + margin) {
            let later: Vec<f64> = (0..added.len()).map(|k| added[k] - in_fit(k)).collect();
            let counts = match settings.shape {
                Shape::Free => Some(Counts {
                    components: components.clone(),
                    counts: weights::spread_counts(job, &table, &weights, &later)?,
                    added,
                }),
                _ => None,
            };
            let parts = weights.into_iter().zip(components).filter(|part| part.0 > 0.0).collect();
            best = Some(Fit { parts, counts, se_power, ln_likelihood, converged });
        }
    }
    best.ok_or(Error::Mismatch)
}

/// The rows that the penalty adds to each component, in a family of this `size`.
fn added_rows(settings: &Settings, components: &[Component], se: f64, size: f64) -> Vec<f64> {
    let (mut added, most_nulls) = match settings.shape {
        Shape::Free => {
            (grid::added_counts(components, se), FEW_NULL_ROWS.max(MOST_NULL_SHARE * size))
        }
        _ => (vec![0.0; components.len()], f64::INFINITY),
    };
    added[0] = most_nulls.min(settings.null_weight - 1.0);
    added
}
