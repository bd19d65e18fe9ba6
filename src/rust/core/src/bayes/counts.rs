//! The rows that each component of an adaptive prior accounts for.
//!
//! Weights that make a few rows likeliest are sparse, and a row that stands alone shapes its own
//! component. Posteriors that take such weights as known are too narrow. So each component is given
//! a fraction of a row to begin with, as a Dirichlet prior would, and a row's posterior uses the
//! counts less its own share of them.

use super::evidence::fill_densities;
use super::prior::Component;
use crate::numeric::t_mixture::TMixture;
use crate::Result;

/// Where the family has this many rows within one standard error of a row, the added counts and the
/// row's own share move no probability by more than about 0.01, and most by far less. Such a row
/// simply uses the fitted weights.
const MANY_NEIGHBOURS: f64 = 300.0;

/// A normal component with less than this share of a posterior is left out of it.
const NEGLIGIBLE_SHARE: f64 = 1e-8;

/// The components of a prior, the first of which is its point mass.
#[derive(Debug, Clone, Default)]
pub struct Counts {
    /// The components.
    pub components: Vec<Component>,
    /// How many rows each accounts for, with those that were added.
    pub counts: Vec<f64>,
    /// How many were added to each.
    pub added: Vec<f64>,
}

impl Counts {
    /// A row whose statistic has at least this density under the prior can treat the prior's
    /// weights as known.
    pub(super) fn settled_density(&self) -> f64 {
        MANY_NEIGHBOURS / self.counts.iter().sum::<f64>()
    }

    /// The weights that the other rows give to the components, or `None` if the row has enough
    /// neighbours to use the fitted weights. `se` is on the scale of the prior.
    pub(super) fn without_row(
        &self,
        mixture: &mut TMixture,
        z: f64,
        se: f64,
        df: f64,
    ) -> Result<Option<Vec<(f64, Component)>>> {
        let mut densities = vec![0.0; self.components.len()];
        fill_densities(&mut densities, &self.components, mixture, z, se, df)?;
        let total: f64 = densities.iter().zip(&self.counts).map(|(f, count)| f * count).sum();
        if total >= MANY_NEIGHBOURS {
            return Ok(None);
        }
        // A row that was not fitted may lie so far out that every density is zero.
        let share = |k: usize| self.counts[k] * densities[k] / total.max(f64::MIN_POSITIVE);
        let matters = |&k: &usize| k == 0 || total < 1e-100 || share(k) > NEGLIGIBLE_SHARE;
        let others =
            |k: usize| ((self.counts[k] - share(k)).max(self.added[k]), self.components[k]);
        Ok(Some((0..densities.len()).filter(matters).map(others).collect()))
    }
}
