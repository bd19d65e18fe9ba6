//! The pieces of a large family.

use extendr_api::prelude::*;
use selinf_core::stepwise::shards::{candidates, lower_edges, ShardSummary};
use selinf_core::stepwise::{Method, Procedure};

use crate::boundary::{column, doubles, respond, run, vector, Outcome};
use crate::columns::edge_list;

pub fn summary_list(summary: &ShardSummary) -> Outcome<List> {
    Ok(list!(
        rows = summary.rows as f64,
        counts = column(&summary.counts, |&count| count as f64)?,
        histogram = column(&summary.histogram, |&count| count as f64)?,
        weakest = edge_list(&summary.weakest)?,
        at_most_lambda = summary.at_most_lambda as f64,
        fingerprint = format!("{:016x}", summary.fingerprint)
    ))
}

#[extendr]
fn rs_shard_summary(p: Robj, lambda: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        summary_list(&run(p.len() as f64, |job| ShardSummary::new(job, p, lambda))?)
    })
}

/// The least p-value in each bin of a summary's counts.
#[extendr]
fn rs_count_edges() -> Robj {
    respond(|| vector(&lower_edges()))
}

#[extendr]
fn rs_cutoff_bound(
    counts: Robj,
    method: &str,
    n: f64,
    lambda: f64,
    effective_size: f64,
    alpha: f64,
) -> Robj {
    respond(|| {
        Ok(Procedure::new(Method::from_name(method, lambda)?, n).cutoff_bound(
            doubles(&counts)?,
            effective_size,
            alpha,
        ))
    })
}

#[extendr]
fn rs_candidates(p: Robj, bound: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        column(&run(p.len() as f64, |job| candidates(job, p, bound))?, |&at| at as f64 + 1.0)
    })
}

extendr_module! {
    mod shards;
    fn rs_shard_summary;
    fn rs_count_edges;
    fn rs_cutoff_bound;
    fn rs_candidates;
}
