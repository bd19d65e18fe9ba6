//! The pieces of a large family.

use extendr_api::prelude::*;
use selinf_core::stepwise::shards::{candidates, ShardSummary};
use selinf_core::stepwise::{Method, Procedure};

use crate::boundary::{column, doubles, respond, run, vector};

#[extendr]
fn rs_shard_summary(p: Robj, lambda: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let summary = run(p.len() as f64, |job| ShardSummary::new(job, p, lambda))?;
        let fingerprint = format!("{:016x}", summary.fingerprint);
        Ok(list!(
            counts = vector(&summary.counts)?,
            range = vector(&summary.range)?,
            at_most_lambda = summary.at_most_lambda,
            fingerprint = fingerprint
        ))
    })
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
    fn rs_cutoff_bound;
    fn rs_candidates;
}
