//! Discrete tests and their procedures.

use extendr_api::prelude::*;
use selinf_core::discrete::{
    exact_tests, locate, odds_ratio, DiscreteMethod, DiscreteProcedure, Null, Support,
};
use selinf_core::job::checked::*;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::Error;

use crate::boundary::{
    column, doubles, list_of_doubles, list_of_supports, respond, run, support_values, supports_in,
    vector,
};

fn cost(supports: &[&[f64]]) -> f64 {
    supports.iter().map(|support| support.len() as f64).sum()
}

/// `columns` holds the four cells of each table, or the count, the size and the chance of each
/// binomial.
#[extendr]
fn rs_exact_tests(columns: Robj, alternative: &str) -> Robj {
    respond(|| {
        let (columns, alternative) =
            (list_of_doubles(&columns)?, Alternative::from_name(alternative)?);
        let null = |i: usize| match columns[..] {
            _ if columns.iter().any(|column| column[i].is_nan()) => None,
            [a, b, c, d] => Some(Null::Hypergeometric(a[i] + b[i], c[i] + d[i], a[i] + c[i])),
            _ => Some(Null::Binomial(columns[1][i], columns[2][i])),
        };
        let nulls: Vec<Option<Null>> = (0..columns[0].len()).map(null).collect_checked();
        let found = run(nulls.len() as f64 * 1000.0, |job| {
            exact_tests(job, columns[0], &nulls, alternative)
        })?;
        Ok(list!(
            p = column(&found.tests, |test| test.map_or(f64::NAN, |test| test.0.p))?,
            mid_p = column(&found.tests, |test| test.map_or(f64::NAN, |test| test.0.mid_p))?,
            index = column(&found.tests, |test| test.map_or(f64::NAN, |test| test.1 as f64 + 1.0))?,
            supports = list_of_supports(&found.supports)?
        ))
    })
}

#[extendr]
fn rs_odds_ratios(cells: Robj) -> Robj {
    respond(|| {
        let cells: [&[f64]; 4] = list_of_doubles(&cells)?.try_into().or(Err(Error::Mismatch))?;
        let tables = cells.iter().map(|cell| cell.len()).min().unwrap_or(0);
        vector(&run(tables as f64 * 100.0, |job| {
            job.map_rows(tables, 64, |i| Ok(odds_ratio(cells.map(|cell| cell[i]))))
        })?)
    })
}

#[extendr]
fn rs_locate(p: Robj, supports: Robj) -> Robj {
    respond(|| {
        let (p, supports) = (doubles(&p)?, supports_in(&supports)?);
        let cost = |support: &Support| match support {
            Support::Listed(values) => values.len() as f64 / 8.0,
            Support::Of(..) => 1e5,
        };
        let found = run(supports.iter().map(cost).sum(), |job| locate(job, p, &supports))?;
        Ok(list!(
            p = column(&found, |row| row.p)?,
            mid_p = column(&found, |row| row.mid_p)?,
            least = column(&found, |row| row.least)?
        ))
    })
}

#[extendr]
fn rs_discrete_adjust(
    p: Robj,
    supports: Robj,
    method: &str,
    n: f64,
    alpha: f64,
    cutoff: f64,
) -> Robj {
    respond(|| {
        let (p, supports, method) =
            (doubles(&p)?, support_values(&supports)?, DiscreteMethod::from_name(method)?);
        let mut adjusted = to_vec_checked(p);
        run(cost(&supports), |job| {
            DiscreteProcedure::new(job, method, p, &supports, n, alpha, cutoff)?
                .adjust(job, &mut adjusted)
        })?;
        vector(&adjusted)
    })
}

#[extendr]
fn rs_discrete_critical_values(
    p: Robj,
    supports: Robj,
    method: &str,
    n: f64,
    alpha: f64,
    ranks: Robj,
) -> Robj {
    respond(|| {
        let (p, supports, method) =
            (doubles(&p)?, support_values(&supports)?, DiscreteMethod::from_name(method)?);
        let ranks = doubles(&ranks)?;
        vector(&run(cost(&supports) * ranks.len() as f64, |job| {
            let procedure = DiscreteProcedure::new(job, method, p, &supports, n, alpha, 1.0)?;
            ranks
                .iter()
                .map(|&rank| procedure.largest_passing(job, rank, alpha))
                .collect::<selinf_core::Result<Vec<f64>>>()
        })?)
    })
}

extendr_module! {
    mod discrete;
    fn rs_exact_tests;
    fn rs_locate;
    fn rs_odds_ratios;
    fn rs_discrete_adjust;
    fn rs_discrete_critical_values;
}
