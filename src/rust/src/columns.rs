//! Plain passes over a long column, on all the threads. R would take one thread and several copies.

use extendr_api::prelude::*;
use selinf_core::ranking::extent;
use selinf_core::reader::MISSING_INTEGER;
use selinf_core::{Error, Job};

use crate::boundary::{doubles, filled, filled_logicals, respond, run};

/// The cost of a pass that only looks at each value.
fn glance(values: &[f64]) -> f64 {
    values.len() as f64 / 8.0
}

#[extendr]
fn rs_extent(values: Robj) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        let found = run(glance(values), |job| extent(job, values))?;
        Ok(list!(least = found.least, greatest = found.greatest, present = found.present as f64))
    })
}

#[extendr]
fn rs_repeated(value: f64, len: f64) -> Robj {
    respond(|| filled(len as usize, |out| run(len / 8.0, |job| job.update(out, |_, _| value))))
}

/// As `values <= level`.
#[extendr]
fn rs_at_most(values: Robj, level: f64) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        let verdict =
            |value: f64| if value.is_nan() { MISSING_INTEGER } else { (value <= level).into() };
        filled_logicals(values.len(), |out| {
            run(glance(values), |job| job.update(out, |i, _| verdict(values[i])))
        })
    })
}

/// The natural logs of some values, except at some `rows`, whose `logs` are given.
#[extendr]
fn rs_logs(values: Robj, rows: Robj, logs: Robj) -> Robj {
    respond(|| {
        let (values, rows, logs) = (doubles(&values)?, doubles(&rows)?, doubles(&logs)?);
        let ln = |value: f64| if value.is_nan() { value } else { value.ln() };
        filled(values.len(), |out| {
            run(values.len() as f64, |job| job.update(out, |i, _| ln(values[i])))?;
            for (&row, &log) in rows.iter().zip(logs) {
                *out.get_mut((row as usize).wrapping_sub(1)).ok_or(Error::Mismatch)? = log;
            }
            Ok(())
        })
    })
}

/// Whether `logs` are those of some p-values, or are as small where those are below `least`.
#[extendr]
fn rs_are_logs(p: Robj, logs: Robj, least: f64) -> Robj {
    respond(|| {
        let (p, logs) = (doubles(&p)?, doubles(&logs)?);
        Error::unless(p.len() == logs.len())?;
        let agree = |(&p, &log): (&f64, &f64)| {
            p.ln() == log
                || (log <= 0.0 && log.exp() == p)
                || (p < least && log < least.ln())
                || (p.is_nan() && log.is_nan())
        };
        let verdicts = run(p.len() as f64, |job| {
            job.map_ranges(p.len(), Job::CHEAP, |rows| {
                Ok(p[rows.clone()].iter().zip(&logs[rows]).all(agree))
            })
        })?;
        Ok(!verdicts.contains(&false))
    })
}

extendr_module! {
    mod columns;
    fn rs_are_logs;
    fn rs_at_most;
    fn rs_extent;
    fn rs_logs;
    fn rs_repeated;
}
