//! P-values, their adjustment, and the intervals of the selected.

use extendr_api::prelude::*;
use selinf_core::intervals::{half_widths, Coverage};
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::numeric::ranking;
use selinf_core::numeric::text::{read_number, Cell};
use selinf_core::stepwise::{Method, Procedure, Weighting, Weights};

use crate::boundary::{available_cores, column, doubles, filled, optional, respond, run, texts, vector};

#[extendr]
fn rs_available_cores() -> i32 {
    available_cores() as i32
}

/// The numbers, their logs, and the position of the first cell that is neither a number nor missing.
#[extendr]
fn rs_read_numbers(text: Robj) -> Robj {
    respond(|| {
        let text = texts(&text)?;
        let cells =
            run(text.len() as f64 * 4.0, |job| job.map_rows(text.len(), 4096, |i| Ok(read_number(text[i]))))?;
        let number = |cell: &Cell| {
            if let Cell::Number(value, ln) = *cell {
                (value, ln)
            } else {
                (f64::NAN, f64::NAN)
            }
        };
        let first_text = cells.iter().position(|cell| *cell == Cell::Text).map_or(0.0, |at| at as f64 + 1.0);
        Ok(list!(
            value = column(&cells, |cell| number(cell).0)?,
            log = column(&cells, |cell| number(cell).1)?,
            first_text = first_text
        ))
    })
}

/// Validated p-values, plain and as natural logs, with the number present and the size of the family.
#[extendr]
fn rs_p_values(p: Robj, scale: &str, n: Robj, with_logs: bool) -> Robj {
    respond(|| {
        let (written, scale) = (doubles(&p)?, Scale::from_name(scale)?);
        let cost = written.len() as f64;
        let checked = run(cost, |job| PValues::new(job, written, scale))?;
        let (held, size) = (checked.values(), checked.family_size(optional(&n))?);
        let convert = |convert: fn(f64) -> f64| {
            let convert = |value: f64| if value.is_nan() { value } else { convert(value) };
            filled(held.len(), |out| run(cost, |job| job.update(out, |i, _| convert(held[i]))))
        };
        let as_held = || if std::ptr::eq(held, written) { Ok(p.clone()) } else { convert(|value| value) };
        let (plain, logs) = match (checked.is_log(), with_logs) {
            (true, _) => (convert(f64::exp)?, as_held()?),
            (false, true) => (as_held()?, convert(f64::ln)?),
            (false, false) => (as_held()?, ().into()),
        };
        Ok(list!(p = plain, log_p = logs, present = checked.present() as f64, n = size))
    })
}

#[extendr]
fn rs_adjust(p: Robj, scale: &str, method: &str, n: Robj, lambda: f64, at_most_lambda: Robj) -> Robj {
    respond(|| {
        let (p, scale, method) = (doubles(&p)?, Scale::from_name(scale)?, Method::from_name(method, lambda)?);
        let (n, at_most_lambda) = (optional(&n), optional(&at_most_lambda));
        filled(p.len(), |out| {
            run(p.len() as f64, |job| {
                let p = PValues::new(job, p, scale)?;
                Procedure::new(method, p.family_size(n)?)
                    .knowing_at_most_lambda(at_most_lambda)
                    .adjust(job, &p, out)?;
                p.write_back(job, out)
            })
        })
    })
}

/// The adjusted p-values, and the weights as they were used.
#[extendr]
fn rs_adjust_weighted(
    p: Robj,
    scale: &str,
    method: &str,
    n: f64,
    weights: Robj,
    importance: bool,
    rescale: bool,
) -> Robj {
    respond(|| {
        let (p, scale, given) = (doubles(&p)?, Scale::from_name(scale)?, doubles(&weights)?);
        let procedure = Procedure::new(Method::from_name(method, f64::NAN)?, n);
        let weighting = if importance { Weighting::Importance } else { Weighting::Prior };
        let p = run(p.len() as f64, |job| PValues::new(job, p, scale))?;
        let weights = Weights::new(given, &p, n, rescale)?;
        let adjusted = filled(given.len(), |out| {
            run(given.len() as f64, |job| {
                procedure.adjust_weighted(job, &p, weighting, &weights, out)?;
                p.write_back(job, out)
            })
        })?;
        Ok(list!(adjusted = adjusted, weights = vector(weights.values())?))
    })
}

#[extendr]
fn rs_effective_size(p: Robj, method: &str, n: f64, lambda: f64, at_most_lambda: Robj, alpha: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let procedure = Procedure::new(Method::from_name(method, lambda)?, n)
            .knowing_at_most_lambda(optional(&at_most_lambda));
        run(p.len() as f64, |job| procedure.effective_size(job, &PValues::new(job, p, Scale::Plain)?, alpha))
    })
}

#[extendr]
fn rs_critical_values(
    ranks: Robj,
    method: &str,
    n: f64,
    lambda: f64,
    effective_size: f64,
    alpha: f64,
) -> Robj {
    respond(|| {
        let procedure = Procedure::new(Method::from_name(method, lambda)?, n);
        column(doubles(&ranks)?, |&rank| procedure.critical_value(effective_size, alpha, rank))
    })
}

/// The values at some ranks, which count from one among those that are not missing.
#[extendr]
fn rs_order_statistics(values: Robj, ranks: Robj) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        let ranks: Vec<usize> =
            doubles(&ranks)?.iter().map(|&rank| (rank as usize).wrapping_sub(1)).collect();
        vector(&run(values.len() as f64, |job| ranking::order_statistics(job, values, &ranks))?)
    })
}

#[extendr]
fn rs_sorted(values: Robj) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        vector(&run(values.len() as f64, |job| ranking::sorted(job, values))?)
    })
}

/// Counts of probabilities in equal bins over the unit interval.
#[extendr]
fn rs_histogram(p: Robj, bins: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let bin = |i: usize| {
            if p[i].is_nan() {
                usize::MAX
            } else {
                ((p[i] * bins) as usize).min(bins as usize - 1)
            }
        };
        vector(&run(p.len() as f64, |job| job.count_bins(p.len(), bins as usize, bin))?)
    })
}

/// The half-widths of the intervals in standard errors, and the chance that one misses.
#[extendr]
fn rs_half_widths(df: Robj, method: &str, alpha: f64, selected: f64, n: f64) -> Robj {
    respond(|| {
        let (df, ln_miss) = (doubles(&df)?, Coverage::from_name(method)?.ln_miss(alpha, selected, n));
        let widths = run(df.len() as f64 * 20.0, |job| half_widths(job, ln_miss, df))?;
        Ok(list!(width = vector(&widths)?, miss = ln_miss.exp()))
    })
}

extendr_module! {
    mod stepwise;
    fn rs_available_cores;
    fn rs_read_numbers;
    fn rs_p_values;
    fn rs_adjust;
    fn rs_adjust_weighted;
    fn rs_effective_size;
    fn rs_critical_values;
    fn rs_order_statistics;
    fn rs_sorted;
    fn rs_histogram;
    fn rs_half_widths;
}
