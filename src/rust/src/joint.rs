//! Correlated estimates, and tests of correlations.

use std::f64::consts::SQRT_2;

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::joint::{adjustment, Correlations, Law, Ratios, Tests};
use selinf_core::numeric::alternative::Alternative;
use selinf_core::numeric::texts::Texts;
use selinf_core::statistics::Pairs;
use selinf_core::{Error, Job};

use crate::boundary::{doubles, filled_together, respond, run, shared, text_vector, texts, vector};

/// The `strengths` are in increasing order, and the matrix has its rows in that order.
#[extendr]
fn rs_joint(
    strengths: Robj,
    correlations: Robj,
    df: f64,
    is_two_sided: bool,
    steps_down: bool,
    alpha: f64,
) -> Robj {
    respond(|| {
        let (strengths, law) = (doubles(&strengths)?, Law::new(df, is_two_sided));
        let correlations = Correlations::new(doubles(&correlations)?, strengths.len())?;
        let tests = Tests { strengths, law, steps_down, alpha };
        let found = run(1e7, |job| adjustment(job, &tests, &correlations))?;
        Ok(list!(
            ratio = vector(&found.ratios)?,
            error = vector(&found.errors)?,
            critical = found.critical
        ))
    })
}

/// Fails unless the matrix is positive semidefinite.
#[extendr]
fn rs_joint_check(correlations: Robj, len: f64) -> Robj {
    respond(|| {
        let correlations = Correlations::new(doubles(&correlations)?, len as usize)?;
        run(len.powi(3) / 100.0, |job| correlations.weights(job).map(|_| true))
    })
}

/// The upper tails of the studentized range.
#[extendr]
fn rs_range_tails(q: Robj, groups: f64, df: f64) -> Robj {
    respond(|| {
        let (q, law) = (doubles(&q)?, Law::new(df, true));
        vector(&run(1e5 + q.len() as f64 * 1000.0, |job| {
            let ratios = Ratios::of_pairs(job, groups)?;
            job.map_rows(q.len(), 64, |i| Ok(ratios.tail(q[i] / SQRT_2, law)))
        })?)
    })
}

/// Dunnett's adjusted p-values of some absolute t statistics, and his critical value.
#[extendr]
fn rs_dunnett(statistic: Robj, control: f64, sizes: Robj, df: f64, alpha: f64) -> Robj {
    respond(|| {
        let (t, law) = (doubles(&statistic)?, Law::new(df, true));
        let loading = |size: &f64| (size / (size + control)).sqrt();
        let mut loadings = doubles(&sizes)?.iter().map(loading).collect_checked();
        // Sorting brings equal loadings together, so that the integral reuses their work.
        loadings.sort_unstable_by(f64::total_cmp);
        Error::unless(!loadings.is_empty())?;
        let (adjusted, width) = run(1e6, |job| {
            let ratios = &Ratios::of_one_factor(job, &loadings, &[loadings.len()], law)?[0];
            Ok((
                job.map_rows(t.len(), 8, |i| Ok(ratios.tail(t[i], law)))?,
                ratios.critical(alpha, law),
            ))
        })?;
        Ok(list!(adjusted = vector(&adjusted)?, width = width))
    })
}

/// `y` may be `NULL`. The names are those of the first and of the second variables of the pairs.
#[extendr]
fn rs_cor_tests(
    x: Robj,
    y: Robj,
    x_names: Robj,
    y_names: Robj,
    by_ranks: bool,
    alternative: &str,
) -> Robj {
    respond(|| {
        let (first, x_names, y_names) = (doubles(&x)?, texts(&x_names)?, texts(&y_names)?);
        let second = (!y.is_null()).then(|| doubles(&y)).transpose()?;
        let rows = first
            .len()
            .checked_div(x_names.len())
            .filter(|&rows| rows > 0)
            .ok_or(Error::Mismatch)?;
        Error::unless(second.unwrap_or(first).len() == rows * y_names.len())?;
        let pairs = Pairs {
            first,
            second,
            rows,
            by_ranks,
            alternative: Alternative::from_name(alternative)?,
        };
        let count: usize = (0..x_names.len()).map(|index| pairs.partners(index).len()).sum();
        let (missing, mut ids) = (f64::na(), Texts::default());
        let name_pairs = || {
            let mut id = Vec::new();
            for (index, first) in x_names.iter().enumerate() {
                id.clear();
                id.extend_from_slice(format!("{first} ~ ").as_bytes());
                let start = id.len();
                for second in &y_names[pairs.partners(index)] {
                    id.truncate(start);
                    id.extend_from_slice(second.as_bytes());
                    ids.push(Some(&id));
                }
            }
        };
        let columns = filled_together(count, |out| {
            let test = |job: &Job| job.join(name_pairs, || pairs.test(job, missing, out)).1;
            run((count * rows) as f64 / 20.0, test)
        })?;
        let [r, n, estimate, se, p, log_p] = columns.map(shared);
        let id = text_vector(&ids)?;
        Ok(list!(id = id, estimate = estimate?, se = se?, p = p?, log_p = log_p?, r = r?, n = n?))
    })
}

extendr_module! {
    mod joint;
    fn rs_joint;
    fn rs_joint_check;
    fn rs_range_tails;
    fn rs_dunnett;
    fn rs_cor_tests;
}
