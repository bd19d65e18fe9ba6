//! A test for each row of a matrix.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::statistics::{
    linear_tests, rank_tests, t_tests, Design, Matrix, Question, Samples, Test, Variance,
};
use selinf_core::{Error, Job};

use crate::boundary::{
    column, derived_vector, doubles, element, field, integers, number, positions, respond, run,
    vector, Outcome,
};
use crate::statistics::test_columns;

/// Works on the list that `matrix_parts()` makes, at this `cost` for each value.
pub fn with_matrix<T: Send>(
    parts: &Robj,
    cost: f64,
    work: impl FnOnce(&Job, Matrix) -> selinf_core::Result<T> + Send,
) -> Outcome<T> {
    let (row_of, starts) = (element(parts, "row_of"), element(parts, "starts"));
    let pattern =
        if starts.is_null() { None } else { Some((integers(&row_of)?, integers(&starts)?)) };
    let values = field(parts, "values")?;
    let (rows, columns) = (number(parts, "rows")? as usize, number(parts, "columns")? as usize);
    run(cost * (values.len() + rows) as f64, |job| match pattern {
        Some((row_of, starts)) => work(job, Matrix::sparse(job, values, row_of, starts, rows)?),
        None => work(job, Matrix::dense(values, rows, columns)?),
    })
}

fn tests_of(
    parts: &Robj,
    cost: f64,
    tests: impl FnOnce(&Job, Matrix) -> selinf_core::Result<Vec<Test>> + Send,
) -> Outcome<List> {
    let found = with_matrix(parts, cost, tests)?;
    // Most kinds of test leave these columns all missing, so those are made as lazy constants.
    let optional = |field: fn(&Test) -> f64| match found.iter().all(|test| field(test).is_nan()) {
        true => derived_vector(&[f64::na().into(), (found.len() as f64).into()]),
        false => column(&found, field),
    };
    Ok(list!(
        tests = test_columns(&found)?,
        average = column(&found, |test| test.average)?,
        auc = optional(|test| test.auc)?,
        df_group = optional(|test| test.df_group)?,
        ms_group = optional(|test| test.ms_group)?,
        ms_error = optional(|test| test.ms_error)?
    ))
}

#[extendr]
fn rs_row_tests(
    parts: Robj,
    first: Robj,
    second: Robj,
    paired: bool,
    test: &str,
    alternative: &str,
) -> Robj {
    respond(|| {
        let (first, second) = (positions(&first)?, positions(&second)?);
        let alternative = Alternative::from_name(alternative)?;
        tests_of(&parts, 1.0, |job, matrix| {
            let samples = Samples::new(matrix, &first, &second, paired)?;
            match test {
                "wilcoxon" => rank_tests(job, &samples, alternative),
                "welch" => t_tests(job, &samples, Variance::Separate, alternative),
                _ => t_tests(job, &samples, Variance::Pooled, alternative),
            }
        })
    })
}

/// Lends out the design in the list that `linear_design()` makes.
fn with_design<T>(model: &Robj, work: impl FnOnce(&Design) -> Outcome<T>) -> Outcome<T> {
    let block = |&block: &f64| (block >= 1.0).then(|| block as usize - 1);
    let blocks: Vec<Option<usize>> = field(model, "blocks")?.iter().map(block).collect_checked();
    work(&Design::new(&blocks, field(model, "columns")?, number(model, "covariates")? as usize)?)
}

/// The degrees of freedom of the group and of the residuals, where no value is missing.
#[extendr]
fn rs_design_df(model: Robj) -> Robj {
    respond(|| {
        let (group, residual) = with_design(&model, |design| Ok(design.degrees_of_freedom()))?;
        Ok(list!(group = group, residual = residual))
    })
}

#[extendr]
fn rs_linear_tests(parts: Robj, model: Robj, joint: bool, alternative: &str) -> Robj {
    respond(|| {
        let question = match joint {
            true => Question::AnyDifference,
            false => Question::Coefficient(Alternative::from_name(alternative)?),
        };
        with_design(&model, |design| {
            tests_of(&parts, 4.0, |job, matrix| linear_tests(job, &matrix, design, question))
        })
    })
}

/// The logs of the p-values of F statistics.
#[extendr]
fn rs_f_tails(statistic: Robj, df_group: Robj, df: Robj) -> Robj {
    respond(|| {
        let (statistic, df_group, df) = (doubles(&statistic)?, doubles(&df_group)?, doubles(&df)?);
        Error::unless(statistic.len() == df.len() && df_group.len() == df.len())?;
        let ln_p =
            |i: usize| Test::analysis_of_variance(statistic[i], df_group[i], 1.0, df[i]).ln_p;
        vector(&run(df.len() as f64 * 10.0, |job| job.map_rows(df.len(), 1024, |i| Ok(ln_p(i))))?)
    })
}

extendr_module! {
    mod row_tests;
    fn rs_design_df;
    fn rs_f_tails;
    fn rs_linear_tests;
    fn rs_row_tests;
}
