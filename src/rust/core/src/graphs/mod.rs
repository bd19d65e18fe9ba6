//! Hypotheses that pass their level on to each other (Bretz and others 2009, 2011).

mod closure;
mod graph;

pub use closure::{joint_closure, simes_closure};
pub use graph::{Graph, Steps};
