//! Reads and validates what users bring.

use extendr_api::prelude::*;
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::numeric::text::{read_number, Cell};

use crate::boundary::{column, doubles, filled, optional, respond, run, texts};

/// The numbers, their logs, and the position of the first cell that is neither a number nor
/// missing.
#[extendr]
fn rs_read_numbers(text: Robj) -> Robj {
    respond(|| {
        let text = texts(&text)?;
        let cells = run(text.len() as f64 * 4.0, |job| {
            job.map_rows(text.len(), 4096, |i| Ok(read_number(text[i])))
        })?;
        let number = |cell: &Cell| {
            if let Cell::Number(value, ln) = *cell {
                (value, ln)
            } else {
                (f64::NAN, f64::NAN)
            }
        };
        let first_text =
            cells.iter().position(|cell| *cell == Cell::Text).map_or(0.0, |at| at as f64 + 1.0);
        Ok(list!(
            value = column(&cells, |cell| number(cell).0)?,
            log = column(&cells, |cell| number(cell).1)?,
            first_text = first_text
        ))
    })
}

/// Validated p-values, plain and as natural logs, with the number present and the size of the
/// family.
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
        let as_held =
            || if std::ptr::eq(held, written) { Ok(p.clone()) } else { convert(|value| value) };
        let (plain, logs) = match (checked.is_log(), with_logs) {
            (true, _) => (convert(f64::exp)?, as_held()?),
            (false, true) => (as_held()?, convert(f64::ln)?),
            (false, false) => (as_held()?, ().into()),
        };
        Ok(list!(p = plain, log_p = logs, present = checked.present() as f64, n = size))
    })
}

extendr_module! {
    mod input;
    fn rs_read_numbers;
    fn rs_p_values;
}
