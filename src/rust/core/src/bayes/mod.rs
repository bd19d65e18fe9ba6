//! Selection-adjusted Bayesian inference (Yekutieli 2012).
//!
//! Everything is computed in units of a standard error, so no result depends on the scale of the
//! data.

pub mod adaptive;
mod closed;
pub mod common_mean;
mod counts;
mod evidence;
pub mod fitting;
mod follow_up;
mod loss;
mod model;
mod posterior;
mod precision;
mod prior;
mod risk;
mod s_values;
mod sampling;
mod selection;

pub use closed::Workspace;
pub use common_mean::CommonMean;
pub use counts::Counts;
pub use evidence::ln_marginals;
pub use follow_up::FollowUp;
pub use loss::{Loss, LossRule};
pub use model::{Effect, Learnt, Model, Selection};
pub use posterior::Summary;
pub use precision::Precision;
pub use prior::{Component, Prior};
pub use risk::{RiskModel, Statistic};
pub use s_values::s_values;
pub use selection::Region;
