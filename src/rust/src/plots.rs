//! Passes over every row of a result, for its plots.

use extendr_api::prelude::*;
use selinf_core::thinning::{group_ranges, thinned, Axis};
use selinf_core::Error;

use crate::boundary::{column, doubles, integers, respond, run, Outcome};

/// From the two limits and the number of cells.
fn axis_of(axis: &Robj) -> Outcome<Axis> {
    match *doubles(axis)? {
        [from, to, cells] => Ok(Axis { limits: [from, to], cells: cells as usize }),
        _ => Err(Error::Mismatch.into()),
    }
}

/// The rows to draw.
#[extendr]
fn rs_thinned(x: Robj, y: Robj, marked: Robj, across: Robj, up: Robj) -> Robj {
    respond(|| {
        let (points, marked) = ([doubles(&x)?, doubles(&y)?], integers(&marked)?);
        let axes = [axis_of(&across)?, axis_of(&up)?];
        Error::unless(marked.len() == x.len())?;
        let kept = run(x.len() as f64 / 4.0, |job| thinned(job, points, |i| marked[i] == 1, axes))?;
        column(&kept, |&row| row as f64 + 1.0)
    })
}

/// The range of the finite values under each code, or under one code for `NULL`.
#[extendr]
fn rs_group_ranges(values: Robj, codes: Robj, groups: f64) -> Robj {
    respond(|| {
        let values = doubles(&values)?;
        let ranges = if codes.is_null() {
            group_ranges(values, std::iter::repeat(0), 1)
        } else {
            let indices = integers(&codes)?.iter().map(|&code| (code as usize).wrapping_sub(1));
            group_ranges(values, indices, groups as usize)
        };
        Ok(list!(
            least = column(&ranges, |range| range[0])?,
            greatest = column(&ranges, |range| range[1])?
        ))
    })
}

extendr_module! {
    mod plots;
    fn rs_group_ranges;
    fn rs_thinned;
}
