//! How some values are distributed, for the plots and the fits.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::ranking;

use crate::boundary::{doubles, respond, run, vector};

/// The values at some ranks, which count from one among those that are not missing.
#[extendr]
fn rs_order_statistics(values: Robj, ranks: Robj) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        let ranks: Vec<usize> =
            doubles(&ranks)?.iter().map(|&rank| (rank as usize).wrapping_sub(1)).collect_checked();
        vector(&run(values.len() as f64, |job| ranking::order_statistics(job, values, &ranks))?)
    })
}

#[extendr]
fn rs_sorted(values: Robj) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        vector(&run(values.len() as f64, |job| ranking::sorted(job, values))?)
    })
}

/// Counts of probabilities in equal bins over the unit interval.
#[extendr]
fn rs_histogram(p: Robj, bins: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let bin = |i: usize| {
            if p[i].is_nan() {
                usize::MAX
            } else {
                ((p[i] * bins) as usize).min(bins as usize - 1)
            }
        };
        vector(&run(p.len() as f64, |job| job.count_bins(p.len(), bins as usize, bin))?)
    })
}

extendr_module! {
    mod distributions;
    fn rs_order_statistics;
    fn rs_sorted;
    fn rs_histogram;
}
