//! Reads and validates what users bring.

use extendr_api::prelude::*;
use selinf_core::numeric::p_values::{PValues, Scale};

use crate::boundary::{doubles, filled, optional, respond, run};

/// Validated p-values, with the number present and the size of the family. Their natural logs come
/// too if they were written as logs.
#[extendr]
fn rs_p_values(p: Robj, scale: &str, n: Robj) -> Robj {
    respond(|| {
        let (written, scale) = (doubles(&p)?, Scale::from_name(scale)?);
        let cost = written.len() as f64;
        let checked = run(cost, |job| PValues::new(job, written, scale))?;
        let (held, size) = (checked.values(), checked.family_size(optional(&n))?);
        let convert = |convert: fn(f64) -> f64| {
            let convert = |value: f64| if value.is_nan() { value } else { convert(value) };
            filled(held.len(), |out| run(cost, |job| job.update(out, |i, _| convert(held[i]))))
        };
        let as_held = if std::ptr::eq(held, written) { p.clone() } else { convert(|value| value)? };
        let (plain, logs) =
            if checked.is_log() { (convert(f64::exp)?, as_held) } else { (as_held, ().into()) };
        Ok(list!(p = plain, log_p = logs, present = checked.present() as f64, n = size))
    })
}

extendr_module! {
    mod input;
    fn rs_p_values;
}
