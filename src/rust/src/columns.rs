//! Plain passes over a long column, on all the threads. R would take one thread and several copies.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::derived::{Numbers, LARGEST_EXCEPTION};
use selinf_core::ranking::{extent, sorted, Edge, Extent};
use selinf_core::reader::MISSING_INTEGER;
use selinf_core::{Error, Job};

use crate::boundary::{
    column, copy_of, count_true, derived_vector, doubles, element_addresses, filled,
    integer_vector, numbers, packed_logicals, respond, run, Outcome,
};

/// The cost of a pass that only looks at each value.
fn glance(values: &[f64]) -> f64 {
    values.len() as f64 / 8.0
}

#[extendr]
fn rs_extent(values: Robj) -> Robj {
    respond(|| {
        let found = match numbers(&values)?.view() {
            Numbers::Repeated(value, rows) => {
                let one = extent(&Job::serial(), &[value])?;
                Extent { present: one.present * rows, ..one }
            }
            _ => {
                let values = doubles(&values)?;
                run(glance(values), |job| extent(job, values))?
            }
        };
        Ok(list!(least = found.least, greatest = found.greatest, present = found.present as f64))
    })
}

/// The absolute `values` of an edge, and their `counts`.
pub fn edge_list(edge: &Edge) -> Outcome<List> {
    Ok(list!(
        values = column(&edge.least, |kept| kept.0.abs())?,
        counts = column(&edge.least, |kept| kept.1 as f64)?
    ))
}

/// The distinct absolute values that are nearest to zero, or else the `largest`.
#[extendr]
fn rs_edge(values: Robj, largest: bool) -> Robj {
    respond(|| {
        let (values, sign) = (doubles(&values)?, if largest { -1.0 } else { 1.0 });
        edge_list(&run(glance(values), |job| Edge::new(job, values, |value| sign * value.abs()))?)
    })
}

/// Whether any two p-values are equal, other than at 0 or 1.
#[extendr]
fn rs_has_ties(p: Robj) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let sorted = run(p.len() as f64, |job| sorted(job, p))?;
        Ok(sorted.windows(2).any(|pair| pair[0] == pair[1] && pair[0] > 0.0 && pair[0] < 1.0))
    })
}

#[extendr]
fn rs_copy(values: Robj, is_bare: bool) -> Robj {
    respond(|| copy_of(&values, is_bare))
}

/// The positions of a list's elements that are the very same object as an earlier one.
#[extendr]
fn rs_repeated_elements(list: Robj) -> Robj {
    respond(|| {
        let mut places: Vec<_> = element_addresses(&list)?.into_iter().zip(1..).collect_checked();
        places.sort_unstable();
        let repeats = places.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        integer_vector(&repeats.map(|pair| pair[1].1).collect_checked())
    })
}

#[extendr]
fn rs_repeated(value: f64, len: f64) -> Robj {
    respond(|| derived_vector(&[value.into(), len.into()]))
}

/// As `round(seq(1, rows, length.out = count))`.
#[extendr]
fn rs_spaced_rows(rows: f64, count: f64) -> Robj {
    respond(|| {
        let step = (rows - 1.0) / (count - 1.0).max(1.0);
        // Adding this leaves no fraction, and so rounds a half to the even side, as R does.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let spaced = (0..count as usize).map(|i| (1.0 + i as f64 * step) + WHOLE - WHOLE);
        if rows <= f64::from(i32::MAX) {
            integer_vector(&spaced.map(|row| row as i32).collect_checked())
        } else {
            column(&spaced.collect_checked(), |&row| row)
        }
    })
}

/// As `values <= level`.
#[extendr]
fn rs_at_most(values: Robj, level: f64) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        let verdict =
            |value: f64| if value.is_nan() { MISSING_INTEGER } else { (value <= level).into() };
        packed_logicals(values, verdict)
    })
}

/// As `sum(flags, na.rm = TRUE)`.
#[extendr]
fn rs_count_true(flags: Robj) -> Robj {
    respond(|| Ok(count_true(&flags)? as f64))
}

/// The natural logs of some values, except at some increasing `rows`, whose `logs` are given.
#[extendr]
fn rs_logs(values: Robj, rows: Robj, logs: Robj) -> Robj {
    respond(|| {
        let (plain, exceptions) = (doubles(&values)?, doubles(&rows)?);
        let index = |row: f64| (row as usize).wrapping_sub(1);
        let is_tiny = |&row: &f64| plain.get(index(row)).is_some_and(|&p| p <= LARGEST_EXCEPTION);
        if exceptions.iter().all(is_tiny) {
            return derived_vector(&[values.clone(), rows.clone(), logs]);
        }
        let own = Numbers::Logs { values: plain, rows: &[], logs: &[] };
        filled(plain.len(), |out| {
            run(plain.len() as f64, |job| job.update(out, |i, _| own.get(i)))?;
            for (&row, &log) in exceptions.iter().zip(doubles(&logs)?) {
                *out.get_mut(index(row)).ok_or(Error::Mismatch)? = log;
            }
            Ok(())
        })
    })
}

/// Whether `logs` are the logs of the p-values. Below `least`, both need only be that small.
#[extendr]
fn rs_are_logs(p: Robj, logs: Robj, least: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        if matches!(numbers(&logs)?.view(), Numbers::Logs { values, .. } if std::ptr::eq(values, p))
        {
            return Ok(true);
        }
        let logs = doubles(&logs)?;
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
    fn rs_count_true;
    fn rs_edge;
    fn rs_extent;
    fn rs_has_ties;
    fn rs_logs;
    fn rs_copy;
    fn rs_repeated;
    fn rs_repeated_elements;
    fn rs_spaced_rows;
}
