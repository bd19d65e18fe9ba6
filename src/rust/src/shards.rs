//! The pieces of a large family, and the archives that they come in.

use std::fs::File;
use std::io::{BufReader, Read, Write};

use extendr_api::prelude::*;
use flate2::bufread::MultiGzDecoder;
use selinf_core::stepwise::shards::{candidates, ShardSummary};
use selinf_core::stepwise::{Method, Procedure};
use selinf_core::Job;

use crate::boundary::{column, doubles, respond, run, vector};

#[extendr]
fn rs_shard_summary(p: Robj, lambda: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let summary = run(p.len() as f64, |job| ShardSummary::new(job, p, lambda))?;
        let fingerprint = format!("{:016x}", summary.fingerprint);
        Ok(list!(
            counts = vector(&summary.counts)?,
            at_most_lambda = summary.at_most_lambda,
            fingerprint = fingerprint
        ))
    })
}

#[extendr]
fn rs_cutoff_bound(counts: Robj, method: &str, n: f64, lambda: f64, effective_size: f64, alpha: f64) -> Robj {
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

fn gunzip(job: &Job, from: &str, to: &str) -> std::io::Result<()> {
    let (mut archive, mut plain) =
        (MultiGzDecoder::new(BufReader::new(File::open(from)?)), File::create(to)?);
    let mut buffer = vec![0; 1 << 20];
    while job.proceed().is_ok() {
        match archive.read(&mut buffer)? {
            0 => break,
            len => plain.write_all(&buffer[..len])?,
        }
    }
    Ok(())
}

/// Unpacks a gzip file, and returns what went wrong, if anything. R's own reader accepts a truncated one.
#[extendr]
fn rs_gunzip(from: &str, to: &str) -> Robj {
    respond(|| {
        run(f64::MAX, |job| {
            Ok(gunzip(job, from, to).err().map_or_else(String::new, |error| error.to_string()))
        })
    })
}

extendr_module! {
    mod shards;
    fn rs_shard_summary;
    fn rs_cutoff_bound;
    fn rs_candidates;
    fn rs_gunzip;
}
