//! Discrete tests, and the procedures that use their null distributions.

mod exact_tests;
mod largest;
mod null;
mod observed;
mod odds_ratio;
mod procedures;
mod supports;
mod sweep;

pub use exact_tests::{exact_tests, ExactTests, Made};
pub use null::Null;
pub use odds_ratio::odds_ratio;
pub use procedures::{DiscreteMethod, DiscreteProcedure};
pub use supports::{locate, Located, Support};
