//! From tests along a genome to the loci and regions that a paper reports.
//!
//! Tests arrive in order of chromosome and then of position.

mod clumps;
mod linkage;
mod panel;
mod regions;

pub use clumps::{clump, Linkage, Variants};
pub use panel::{listed_variants, Listed, Listing, Panel};
pub use regions::{combine, Combined, Ranges};
