//! Adaptive shrinkage (Stephens 2017): a point mass at zero and a grid of fixed components, with
//! the weights that make the data likeliest.
//!
//! ```
//! use selinf_core::bayes::adaptive::{fit, Rows, Settings, Shape};
//! use selinf_core::Job;
//!
//! let estimate: Vec<f64> = (0..100).map(|i| if i < 20 { 9.0 } else { 0.1 }).collect();
//! let rows = Rows { estimate: &estimate, se: &[1.0; 100], df: &[f64::INFINITY; 100] };
//! let settings = Settings { shape: Shape::Free, null_weight: 1.0, se_powers: &[0.0] };
//! let found = fit(&Job::serial(), &rows, &settings, None)?;
//! assert!((found.parts[0].0 - 0.8).abs() < 0.01);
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

use super::prior::Component;
use crate::{Error, Job, Result};
use likelihoods::Likelihoods;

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
    /// It is the prior of the effect over this power of its standard error.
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
    let mut best: Option<Fit> = None;
    for (round, &se_power) in settings.se_powers.iter().enumerate() {
        let report = |share| job.report((round as f64 + share) / settings.se_powers.len() as f64);
        let components = grid::components(job, rows, settings.shape, se_power)?;
        let cells = cells::on_prior_scale(&cells, se_power, cells.len() < rows.se.len());
        let mut table = Likelihoods::new(job, &cells, &components, &|share| report(0.8 * share))?;
        if let Some(unseen) = unseen.filter(|unseen| unseen.count > 0.0) {
            table.add_row(&unseen.chances(job, rows, &components, se_power)?, unseen.count);
        }
        let data_blocks = table.blocks.len();
        if settings.null_weight > 1.0 {
            let null: Vec<f64> = (0..components.len()).map(|k| f64::from(k == 0)).collect();
            table.add_row(&null, settings.null_weight - 1.0);
        }
        let (weights, converged) =
            weights::likeliest(job, &table, &|share| report(0.8 + 0.2 * share))?;
        let ln_likelihood = table.ln_likelihood(&weights, data_blocks) - ln_se;
        if best.as_ref().map_or(true, |best| ln_likelihood > best.ln_likelihood + 1e-3) {
            let parts = weights.into_iter().zip(components).filter(|part| part.0 > 0.0).collect();
            best = Some(Fit { parts, se_power, ln_likelihood, converged });
        }
    }
    best.ok_or(Error::Mismatch)
}
