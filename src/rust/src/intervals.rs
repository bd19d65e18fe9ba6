//! Intervals for the selected.

use extendr_api::prelude::*;
use selinf_core::bayes::Region;
use selinf_core::intervals::{conditional, half_widths, hybrid, margins, Coverage};
use selinf_core::numeric::student::Student;
use selinf_core::Error;

use crate::boundary::{column, doubles, field, positions, respond, run, vector};

/// The half-widths of the intervals in standard errors, with one or two `sides`. `alpha`,
/// `selected` and `n` have a value for each row, or one for all. If they have one for all, the
/// result also gives the chance that an interval will `miss`.
#[extendr]
fn rs_half_widths(
    df: Robj,
    method: &str,
    alpha: Robj,
    selected: Robj,
    n: Robj,
    sides: f64,
) -> Robj {
    respond(|| {
        let (df, coverage) = (doubles(&df)?, Coverage::from_name(method)?);
        let (alpha, selected, n) = (doubles(&alpha)?, doubles(&selected)?, doubles(&n)?);
        let is_shared = alpha.len() == 1;
        Error::unless(alpha.len() == selected.len() && alpha.len() == n.len())?;
        Error::unless(is_shared || alpha.len() == df.len())?;
        let ln_miss = |row: usize| coverage.ln_miss(alpha[row], selected[row], n[row]);
        let shared = is_shared.then(|| ln_miss(0));
        let ln_tail = |row: usize| shared.unwrap_or_else(|| ln_miss(row)) - sides.ln();
        let widths = run(df.len() as f64 * 20.0, |job| half_widths(job, ln_tail, df))?;
        Ok(list!(width = vector(&widths)?, miss = shared.map_or(f64::NAN, f64::exp)))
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

/// The hybrid intervals and median estimates of winners, in standard errors from their estimates.
#[extendr]
fn rs_hybrid(rows: Robj, tail: f64) -> Robj {
    respond(|| {
        let [fall, rise, reach, df] =
            ["fall", "rise", "reach", "df"].map(|name| field(&rows, name));
        let (fall, rise, reach, df) = (fall?, rise?, reach?, df?);
        let row = |i: usize| Ok(hybrid([fall[i], rise[i]], reach[i], &Student::new(df[i]), tail));
        let found = run(df.len() as f64 * 1000.0, |job| job.map_rows(df.len(), 64, row))?;
        Ok(list!(
            lower = column(&found, |row| row[0])?,
            upper = column(&found, |row| row[2])?,
            median = column(&found, |row| row[1])?
        ))
    })
}

/// How far each winner can `fall` and `rise`. The `slopes` have a column for each winner.
#[extendr]
fn rs_hybrid_margins(estimates: Robj, slopes: Robj, winners: Robj, losers: Robj) -> Robj {
    respond(|| {
        let (estimates, slopes) = (doubles(&estimates)?, doubles(&slopes)?);
        let (winners, losers) = (positions(&winners)?, positions(&losers)?);
        Error::unless(slopes.len() == estimates.len() * winners.len())?;
        let of_winner = |slopes| Ok(margins(estimates, slopes, &winners, &losers));
        let cost = (slopes.len() * winners.len()) as f64;
        let found = run(cost, |job| job.map(slopes.chunks(estimates.len()).collect(), of_winner))?;
        Ok(list!(fall = column(&found, |own| own[0])?, rise = column(&found, |own| own[1])?))
    })
}

/// The t statistics that have these logs as their upper tails.
#[extendr]
fn rs_t_quantiles(ln_tail: Robj, df: Robj) -> Robj {
    respond(|| {
        let (ln_tail, df) = (doubles(&ln_tail)?, doubles(&df)?);
        Error::unless(ln_tail.len() == df.len())?;
        let row = |i: usize| match ln_tail[i].is_nan() || df[i].is_nan() {
            true => Ok(f64::NAN),
            false => Ok(Student::new(df[i]).upper_quantile(ln_tail[i])),
        };
        vector(&run(df.len() as f64 * 100.0, |job| job.map_rows(df.len(), 1024, row))?)
    })
}

extendr_module! {
    mod intervals;
    fn rs_hybrid;
    fn rs_hybrid_margins;
    fn rs_t_quantiles;
    fn rs_half_widths;
    fn rs_conditional;
}
