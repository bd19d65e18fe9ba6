//! Whether a finding holds in more than one study.

mod conjunction;
mod r_values;
mod weighted_fisher;

pub use conjunction::{Combiner, Conjunction, LowerBound};
pub use r_values::FollowUp;
