//! Testing within families and down trees.

mod groups;
mod stages;
mod tree;

pub use groups::{least_rows, numbered, Groups, Numbered};
pub use stages::{Level, Stages, Within};
pub use tree::tree;
