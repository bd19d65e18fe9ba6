//! Tests made from data or from estimates.

use extendr_api::prelude::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::numeric::studentized_range::StudentizedRange;
use selinf_core::statistics::moderation::VariancePrior;
use selinf_core::statistics::wald::Estimates;
use selinf_core::statistics::{rank_tests, t_tests, Samples, Test, Variance};

use crate::boundary::{column, doubles, positions, respond, run, vector, Outcome};

fn test_columns(tests: &[Test]) -> Outcome<List> {
    Ok(list!(
        estimate = column(tests, |test| test.estimate)?,
        se = column(tests, |test| test.se)?,
        df = column(tests, |test| test.df)?,
        se_unscaled = column(tests, |test| test.se_unscaled)?,
        statistic = column(tests, |test| test.statistic)?,
        z = column(tests, |test| test.z)?,
        p = column(tests, |test| test.ln_p.exp())?,
        log_p = column(tests, |test| test.ln_p)?
    ))
}

#[extendr]
fn rs_row_tests(
    x: Robj,
    rows: f64,
    first: Robj,
    second: Robj,
    test: &str,
    alternative: &str,
) -> Robj {
    respond(|| {
        let (x, first, second) = (doubles(&x)?, positions(&first)?, positions(&second)?);
        let (samples, alternative) = (
            Samples::new(x, rows as usize, &first, &second)?,
            Alternative::from_name(alternative)?,
        );
        test_columns(&run(x.len() as f64, |job| match test {
            "wilcoxon" => rank_tests(job, &samples, alternative),
            "welch" => t_tests(job, &samples, Variance::Separate, alternative),
            _ => t_tests(job, &samples, Variance::Pooled, alternative),
        })?)
    })
}

#[extendr]
fn rs_wald_tests(estimate: Robj, se: Robj, df: Robj, alternative: &str) -> Robj {
    respond(|| {
        let estimates = Estimates::new(doubles(&estimate)?, doubles(&se)?, doubles(&df)?)?;
        test_columns(&run(se.len() as f64 * 10.0, |job| {
            estimates.tests(job, Alternative::from_name(alternative)?)
        })?)
    })
}

/// The upper tails of the studentized range.
#[extendr]
fn rs_range_tails(q: Robj, groups: f64, df: f64) -> Robj {
    respond(|| {
        let q = doubles(&q)?;
        vector(&run(q.len() as f64 * 1000.0, |job| {
            let range = StudentizedRange::new(groups, df);
            job.map_rows(q.len(), 64, |i| Ok(range.ln_upper(q[i]).exp()))
        })?)
    })
}

/// The prior of the variances, and each one's posterior value.
#[extendr]
fn rs_moderate(variance: Robj, df: Robj) -> Robj {
    respond(|| {
        let (variance, df) = (doubles(&variance)?, doubles(&df)?);
        let prior = run(df.len() as f64 * 10.0, |job| VariancePrior::fit(job, variance, df))?;
        let posterior: Vec<f64> =
            variance.iter().zip(df).map(|(&variance, &df)| prior.shrink(variance, df)).collect();
        Ok(list!(variance = prior.variance, df = prior.df, posterior = vector(&posterior)?))
    })
}

extendr_module! {
    mod statistics;
    fn rs_moderate;
    fn rs_range_tails;
    fn rs_row_tests;
    fn rs_wald_tests;
}
