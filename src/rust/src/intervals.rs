//! Intervals for the selected.

use extendr_api::prelude::*;
use selinf_core::bayes::Region;
use selinf_core::intervals::{conditional, half_widths, Coverage};
use selinf_core::numeric::student::Student;
use selinf_core::Error;

use crate::boundary::{column, doubles, field, respond, run, vector};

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

/// The conditional intervals and estimates of rows that each have their limits `lower` and `upper`.
#[extendr]
fn rs_conditional(rows: Robj, alpha: f64) -> Robj {
    respond(|| {
        let [statistic, df, lower, upper] =
            ["statistic", "df", "lower", "upper"].map(|name| field(&rows, name));
        let (statistic, df, lower, upper) = (statistic?, df?, lower?, upper?);
        let row = |i: usize| match Region::outside(lower[i], upper[i]).contains(statistic[i]) {
            true => {
                Ok(conditional(statistic[i], (lower[i], upper[i]), &Student::new(df[i]), alpha))
            }
            false => Err(Error::NotSelected(i, statistic[i])),
        };
        let found = run(df.len() as f64 * 1000.0, |job| job.map_rows(df.len(), 64, row))?;
        Ok(list!(
            lower = column(&found, |row| row.lower)?,
            upper = column(&found, |row| row.upper)?,
            mle = column(&found, |row| row.mle)?,
            median = column(&found, |row| row.median)?
        ))
    })
}

extendr_module! {
    mod intervals;
    fn rs_half_widths;
    fn rs_conditional;
}
