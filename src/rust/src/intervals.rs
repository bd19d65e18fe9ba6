//! Intervals for the selected.

use extendr_api::prelude::*;
use selinf_core::intervals::{half_widths, Coverage};

use crate::boundary::{doubles, respond, run, vector};

/// The half-widths of the intervals in standard errors, and the chance that one misses.
#[extendr]
fn rs_half_widths(df: Robj, method: &str, alpha: f64, selected: f64, n: f64) -> Robj {
    respond(|| {
        let (df, ln_miss) =
            (doubles(&df)?, Coverage::from_name(method)?.ln_miss(alpha, selected, n));
        let widths = run(df.len() as f64 * 20.0, |job| half_widths(job, ln_miss, df))?;
        Ok(list!(width = vector(&widths)?, miss = ln_miss.exp()))
    })
}

extendr_module! {
    mod intervals;
    fn rs_half_widths;
}
