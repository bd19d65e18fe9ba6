//! Adjusted p-values by resampling.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::statistics::resampling::{
    resample, Relabellings, Shuffle, Source, Statistic, Tally,
};
use selinf_core::Error;

use crate::boundary::{
    doubles, element, number, optional, positions, raw_vector, respond, run, vector,
};
use crate::row_tests::with_matrix;

/// Without `groups`, the signs of as many values as there are `blocks` are flipped.
#[extendr]
fn rs_relabellings(groups: Robj, blocks: Robj, count: f64, seed: Robj) -> Robj {
    respond(|| {
        let (groups, blocks) = (positions(&groups)?, positions(&blocks)?);
        let shuffle = match groups.is_empty() {
            true => Shuffle::Signs(blocks.len()),
            false => Shuffle::Groups(&groups, &blocks),
        };
        let seed = optional(&seed).map(|seed| seed as u64);
        raw_vector(&run(count * blocks.len() as f64, |job| {
            shuffle.masks(job, count as usize, seed)
        })?)
    })
}

/// `scheme` is the list that `relabelling_scheme()` makes. `carried` holds the running extremes, or
/// for pooling the sorted statistics.
#[extendr]
fn rs_resample(parts: Robj, scheme: Robj, tally: &str, carried: Robj, alternative: &str) -> Robj {
    respond(|| {
        let indices = |name: &str| positions(&element(&scheme, name));
        let (columns, partners, blocks) =
            (indices("columns")?, indices("partners")?, indices("blocks")?);
        let (masks, count) = (element(&scheme, "masks"), number(&scheme, "count")?);
        let statistic = match element(&scheme, "statistic").as_str().ok_or(Error::Mismatch)? {
            "pooled" => Some(Statistic::Pooled),
            "welch" => Some(Statistic::Welch),
            "rank_sum" => Some(Statistic::RankSum),
            "one_sample" => Some(Statistic::OneSample),
            "signed_rank" => Some(Statistic::SignedRank),
            "blocked_t" => Some(Statistic::BlockedT(&blocks)),
            "blocked_f" => Some(Statistic::BlockedF(&blocks)),
            _ => None,
        };
        let source = match statistic {
            None => Source::Given,
            Some(statistic) => {
                let masks = masks.as_raw_slice().ok_or(Error::Mismatch)?;
                let relabellings = Relabellings::new(masks, count as usize, columns.len())?;
                Source::Relabelled {
                    statistic,
                    columns: &columns,
                    partners: &partners,
                    relabellings,
                }
            }
        };
        let (alternative, carried) = (Alternative::from_name(alternative)?, doubles(&carried)?);
        let mut extremes = if tally == "pooled" { Vec::new() } else { to_vec_checked(carried) };
        let tally = match tally {
            "observed" => Tally::Observed,
            "raw" => Tally::Raw,
            "maxT" => Tally::MaxT(&mut extremes),
            "minP" => Tally::MinP(&mut extremes),
            _ => Tally::Pooled(carried),
        };
        let cost = if statistic.is_some() { count / 8.0 } else { 1.0 };
        let counts = with_matrix(&parts, cost, |job, matrix| {
            resample(job, &matrix, &source, alternative, tally)
        })?;
        Ok(list!(
            observed = vector(&counts.observed)?,
            raw = vector(&counts.raw)?,
            undefined = vector(&counts.undefined)?,
            tallied = vector(&counts.tallied)?,
            extremes = vector(&extremes)?
        ))
    })
}

extendr_module! {
    mod resampling;
    fn rs_relabellings;
    fn rs_resample;
}
