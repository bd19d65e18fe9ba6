//! Effects that are normal around a common mean, with flat priors on that mean and on their spread
//! (Rubin 1981).
//!
//! Given the spread, the mean has a normal posterior. The spread is integrated out by the trapezoid
//! rule in `asinh(spread / unit)`, which converges geometrically, since the integrand is even.
//!
//! ```
//! use selinf_core::bayes::CommonMean;
//! use selinf_core::Job;
//!
//! let found = CommonMean::fit(&Job::serial(), &[1.0, 2.0, 3.0], &[1.0; 3])?;
//! assert!(found.nodes.iter().all(|node| (node.mean - 2.0).abs() < 1e-12));
//! # Ok::<(), selinf_core::Error>(())
//! ```

use super::prior::Component;
use crate::job::checked::*;
use crate::numeric::{log_space, normal};
use crate::{Error, Job, Result};

/// The nodes end where the log posterior weight of the spread is below minus this value.
const DEPTH: f64 = 20.0;
/// The nodes are at most `WIDEST_STEP` apart, and span at least `FEWEST_STEPS` steps.
const WIDEST_STEP: f64 = 0.2;
const FEWEST_STEPS: usize = 24;

/// One value of the spread, and what follows from it.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    /// Its posterior weight, as a log.
    pub ln_weight: f64,
    /// The standard deviation of the effects.
    pub spread: f64,
    /// The posterior mean of the common mean.
    pub mean: f64,
    /// One over its posterior variance.
    pub precision: f64,
}

impl Node {
    /// The node for this spread, weighted by its likelihood.
    fn new(job: &Job, estimate: &[f64], se: &[f64], spread: f64) -> Result<Self> {
        let variance = |row: usize| se[row] * se[row] + spread * spread;
        let sum = |term: &(dyn Fn(usize) -> f64 + Sync)| {
            let parts =
                job.map_ranges(se.len(), Job::CHEAP, |rows| Ok(rows.map(term).sum::<f64>()));
            parts.map(|parts| parts.iter().sum::<f64>())
        };
        let precision = sum(&|row| variance(row).recip())?;
        let mean = sum(&|row| estimate[row] / variance(row))? / precision;
        let misfit =
            sum(&|row| (estimate[row] - mean).powi(2) / variance(row) + variance(row).ln())?;
        let constant = (se.len() - 1) as f64 * normal::LN_SQRT_2PI;
        Ok(Self { ln_weight: -0.5 * (misfit + precision.ln()) - constant, spread, mean, precision })
    }

    /// The standard deviation of a further effect.
    pub fn predictive_sd(&self) -> f64 {
        (self.spread * self.spread + self.precision.recip()).sqrt()
    }

    /// The node as it would be had this row not been fitted.
    fn without(self, estimate: f64, se: f64) -> Self {
        let own = (se * se + self.spread * self.spread).recip();
        let precision = self.precision - own;
        let mean = self.mean + (self.mean - estimate) * own / precision;
        let sd = (own.recip() + precision.recip()).sqrt();
        let ln_weight = self.ln_weight - normal::ln_density((estimate - mean) / sd) + sd.ln();
        Self { ln_weight, mean, precision, ..self }
    }
}

/// The posterior of the common mean and of the spread.
#[derive(Debug, Clone)]
pub struct CommonMean {
    /// The values of the spread, whose weights sum to 1.
    pub nodes: Vec<Node>,
    /// The bits of each estimate and standard error that was fitted, in order.
    rows: Vec<[u64; 2]>,
}

impl CommonMean {
    /// A posterior that was fitted to these rows.
    pub fn new(nodes: Vec<Node>, estimate: &[f64], se: &[f64]) -> Self {
        let mut rows = estimate.iter().zip(se).map(|(&y, &se)| key_of(y, se)).collect_checked();
        rows.sort_unstable();
        Self { nodes, rows }
    }

    /// Fits finite estimates with positive standard errors.
    ///
    /// # Errors
    /// [`Error::Mismatch`] with fewer than three rows, which leave the posterior improper.
    pub fn fit(job: &Job, estimate: &[f64], se: &[f64]) -> Result<Self> {
        Error::unless(se.len() >= 3 && estimate.len() == se.len())?;
        let unit = se.iter().copied().fold(f64::INFINITY, f64::min);
        let reach = |(y, se): (&f64, &f64)| (y - estimate[0]).abs() + se;
        let widest = estimate.iter().zip(se).map(reach).fold(0.0, f64::max);
        // With three rows, the log posterior falls by 1 for each unit of `asinh(spread / unit)`.
        let mut ends = (0.0, (widest / unit).asinh() + DEPTH + 2.0);
        loop {
            let steps = (((ends.1 - ends.0) / WIDEST_STEP) as usize + 1).max(2 * FEWEST_STEPS);
            let place = |index: usize| ends.0 + (ends.1 - ends.0) * index as f64 / steps as f64;
            let node = |index: usize| {
                let at = place(index);
                let node = Node::new(job, estimate, se, unit * at.sinh())?;
                let width = if at == 0.0 { 0.5 } else { at.cosh() };
                Ok(Node { ln_weight: node.ln_weight + width.ln(), ..node })
            };
            let mut nodes = (0..=steps).map(node).collect::<Result<Vec<_>>>()?;
            let total = log_space::sum(nodes.iter().map(|node| node.ln_weight));
            nodes.iter_mut().for_each(|node| node.ln_weight -= total);
            let matters = |node: &Node| node.ln_weight > -DEPTH;
            let first = nodes.iter().position(matters).ok_or(Error::Mismatch)?;
            let last = nodes.iter().rposition(matters).unwrap_or(first);
            if last - first >= FEWEST_STEPS {
                return Ok(Self::new(nodes[first..=last].to_vec(), estimate, se));
            }
            ends = (place(first.saturating_sub(1)), place((last + 1).min(steps)));
        }
    }

    /// The prior that the other rows give to a row's effect, if that row was among those fitted.
    /// Updating this prior with the row's own estimate gives the row's exact posterior.
    pub(super) fn without_row(&self, estimate: f64, se: f64) -> Option<Vec<(f64, Component)>> {
        self.rows.binary_search(&key_of(estimate, se)).ok()?;
        let nodes: Vec<Node> = self.nodes.iter().map(|node| node.without(estimate, se)).collect();
        let total = log_space::sum(nodes.iter().map(|node| node.ln_weight));
        let part = |node: &Node| {
            ((node.ln_weight - total).exp(), Component::normal(node.mean, node.predictive_sd()))
        };
        Some(nodes.iter().map(part).collect())
    }
}

fn key_of(estimate: f64, se: f64) -> [u64; 2] {
    [(estimate + 0.0).to_bits(), se.to_bits()]
}
