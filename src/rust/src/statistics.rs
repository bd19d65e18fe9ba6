//! Tests made from estimates.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::statistics::moderation::VariancePrior;
use selinf_core::statistics::wald::Estimates;
use selinf_core::statistics::Test;

use crate::boundary::{doubles, filled_together, respond, run, vector, Outcome};

/// The columns that every kind of test has. The threads fill them all in one pass.
pub fn test_columns(tests: &[Test]) -> Outcome<List> {
    const NAMES: [&str; 8] =
        ["estimate", "se", "df", "se_unscaled", "statistic", "z", "p", "log_p"];
    let missing = f64::na();
    let fill = |(tests, mut columns): (&[Test], [&mut [f64]; 8])| {
        for (row, test) in tests.iter().enumerate() {
            let Test { estimate, se, df, se_unscaled, statistic, z, ln_p, .. } = *test;
            let values = [estimate, se, df, se_unscaled, statistic, z, ln_p.exp(), ln_p];
            for (column, value) in columns.iter_mut().zip(values) {
                column[row] = if value.is_nan() { missing } else { value };
            }
        }
        Ok(())
    };
    let columns = filled_together(tests.len(), |columns: [&mut [f64]; 8]| {
        let mut parts = columns.map(|column| column.chunks_mut(4096));
        let next = |tests| (tests, std::array::from_fn(|at| parts[at].next().unwrap_or_default()));
        let tasks = tests.chunks(4096).map(next).collect_checked();
        run(2.0 * tests.len() as f64, |job| job.map(tasks, fill)).map(drop)
    })?;
    Ok(List::from_pairs(NAMES.into_iter().zip(columns).collect::<Vec<_>>()))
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
