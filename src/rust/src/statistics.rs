//! Tests made from estimates.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::statistics::moderation::VariancePrior;
use selinf_core::statistics::wald::Estimates;
use selinf_core::statistics::Test;

use crate::boundary::{column, doubles, respond, run, vector, Outcome};

pub fn test_columns(tests: &[Test]) -> Outcome<List> {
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
fn rs_wald_tests(estimate: Robj, se: Robj, df: Robj, alternative: &str) -> Robj {
    respond(|| {
        let estimates = Estimates::new(doubles(&estimate)?, doubles(&se)?, doubles(&df)?)?;
        test_columns(&run(se.len() as f64 * 10.0, |job| {
            estimates.tests(job, Alternative::from_name(alternative)?)
        })?)
    })
}

/// The prior of the variances, and each one's posterior value.
#[extendr]
fn rs_moderate(variance: Robj, df: Robj) -> Robj {
    respond(|| {
        let (variance, df) = (doubles(&variance)?, doubles(&df)?);
        let prior = run(df.len() as f64 * 10.0, |job| VariancePrior::fit(job, variance, df))?;
        let posterior: Vec<f64> = variance
            .iter()
            .zip(df)
            .map(|(&variance, &df)| prior.shrink(variance, df))
            .collect_checked();
        Ok(list!(variance = prior.variance, df = prior.df, posterior = vector(&posterior)?))
    })
}

extendr_module! {
    mod statistics;
    fn rs_moderate;
    fn rs_wald_tests;
}
