//! The procedures of selinf, on slices, with no R in them.
//!
//! Missing values are NaN. Every loop over hypotheses runs through a [`Job`], which decides whether
//! it is parallel and lets it be stopped. No result depends on the number of threads.
//!
//! The modules form floors, and none imports from above: [`job`], then [`numeric`], then
//! [`ranking`], then [`stepwise`], then the topics. Only [`simulation`] uses another topic.
//!
//! ```
//! use selinf_core::numeric::p_values::{PValues, Scale};
//! use selinf_core::stepwise::{Method, Procedure};
//! use selinf_core::Job;
//!
//! let job = Job::serial();
//! let p = PValues::new(&job, &[0.01, 0.04], Scale::Plain)?;
//! let mut adjusted = [0.0; 2];
//! Procedure::new(Method::BH, 2.0).adjust(&job, &p, &mut adjusted)?;
//! assert_eq!(adjusted, [0.02, 0.04]);
//! # Ok::<(), selinf_core::Error>(())
//! ```

#![deny(missing_docs, unsafe_code)]

pub mod alignment;
pub mod bayes;
pub mod cross_weighting;
pub mod discrete;
mod error;
pub mod graphs;
pub mod hierarchy;
pub mod intervals;
pub mod job;
pub mod joint;
pub mod loci;
pub mod numeric;
pub mod post_hoc;
pub mod ranking;
pub mod reader;
pub mod replicability;
pub mod simulation;
pub mod statistics;
pub mod stepwise;
pub mod thinning;
pub mod two_groups;

pub use error::{Error, Result};
pub use job::Job;
