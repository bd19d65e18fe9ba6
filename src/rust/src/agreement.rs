//! What the columns of a table say about each other.

use extendr_api::prelude::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::numeric::derived::Numbers;
use selinf_core::numeric::rounding::Rounding;
use selinf_core::statistics::agreement::Reported;
use selinf_core::statistics::written::{DfRange, Written};
use selinf_core::Error;

use crate::boundary::{column, doubles, element, field, numbers, respond, run, vector, Outcome};

fn rounding(pair: &[f64]) -> Option<Rounding> {
    match *pair {
        [decimals, digits] => Some(Rounding { decimals, digits }),
        _ => None,
    }
}

/// From the list that `as_written()` makes.
fn written(list: &Robj) -> Outcome<Written> {
    let rounding_of = |name: &str| field(list, name).ok().and_then(rounding);
    let number = |name: &str| field(list, name).ok().and_then(|values| values.first().copied());
    Error::unless(list.is_list())?;
    Ok(Written {
        estimate: rounding_of("estimate").unwrap_or(Rounding::NONE),
        se: rounding_of("se").unwrap_or(Rounding::NONE),
        statistic: rounding_of("statistic"),
        p: rounding_of("p").unwrap_or(Rounding::NONE),
        estimate_as_ratio: number("estimate_as_ratio") == Some(1.0),
        se_of_ratio: number("se_of_ratio") == Some(1.0),
        ln_base: number("ln_base"),
    })
}

/// The decimals and the significant digits of a column.
#[extendr]
fn rs_rounding(values: Robj) -> Robj {
    respond(|| {
        let rounding = Rounding::of(doubles(&values)?);
        vector(&[rounding.decimals, rounding.digits])
    })
}

#[extendr]
fn rs_half_units(values: Robj, pair: Robj) -> Robj {
    respond(|| {
        let rounding = rounding(doubles(&pair)?).ok_or(Error::Mismatch)?;
        column(doubles(&values)?, |&value| rounding.half_unit(value))
    })
}

#[extendr]
fn rs_wald_explains(rows: Robj, alternative: &str, as_written: Robj) -> Robj {
    respond(|| {
        let (df, ln_p) = (element(&rows, "df"), element(&rows, "log_p"));
        let (estimate, se) = (element(&rows, "estimate"), element(&rows, "se"));
        let (estimate, se) = (doubles(&estimate)?, doubles(&se)?);
        let (df, ln_p) = (numbers(&df)?, numbers(&ln_p)?);
        let reported = Reported { estimate, se, df: df.view(), ln_p: ln_p.view() };
        let (alternative, written) = (Alternative::from_name(alternative)?, written(&as_written)?);
        // With one df, a table of its tails settles most rows.
        let cost = if matches!(reported.df, Numbers::Repeated(..)) { 1.0 } else { 10.0 };
        run(se.len() as f64 * cost, |job| reported.is_wald(job, alternative, &written))
    })
}

#[extendr]
fn rs_df_ranges(rows: Robj, as_written: Robj) -> Robj {
    respond(|| {
        let (estimate, se) = (field(&rows, "estimate")?, field(&rows, "se")?);
        let (ln_p, written) = (field(&rows, "log_p")?, written(&as_written)?);
        Error::unless(estimate.len() == se.len() && se.len() == ln_p.len())?;
        let range = |i: usize| Ok(written.df_range(estimate[i], se[i], ln_p[i]));
        let ranges = run(se.len() as f64 * 600.0, |job| job.map_rows(se.len(), 64, range))?;
        Ok(list!(
            lower = column(&ranges, |range| range.lower)?,
            best = column(&ranges, |range| range.best)?,
            upper = column(&ranges, |range| range.upper)?
        ))
    })
}

/// The `lower`, `best` and `upper` df that a few hundred rows share, or `NULL`.
#[extendr]
fn rs_shared_df(rows: Robj, as_written: Robj, least_rows: f64) -> Robj {
    respond(|| {
        let (estimate, se) = (field(&rows, "estimate")?, field(&rows, "se")?);
        let rows = estimate.iter().zip(se).zip(field(&rows, "log_p")?);
        let rows = rows.map(|((&estimate, &se), &ln_p)| (estimate, se, ln_p));
        let shared = written(&as_written)?.shared_df(rows, least_rows as usize);
        let listed = |df: DfRange| list!(lower = df.lower, best = df.best, upper = df.upper).into();
        Ok(shared.map_or_else(Robj::default, listed))
    })
}

extendr_module! {
    mod agreement;
    fn rs_df_ranges;
    fn rs_half_units;
    fn rs_rounding;
    fn rs_shared_df;
    fn rs_wald_explains;
}
