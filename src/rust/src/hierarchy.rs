//! Labels, families and trees.

use extendr_api::prelude::*;
use selinf_core::hierarchy::{least_rows, numbered, tree, Groups, Stages, Within};
use selinf_core::numeric::arithmetic::{Log, Plain};
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::stepwise::Screen;
use selinf_core::Error;

use crate::boundary::{
    column, doubles, element, filled, integer_vector, integers, number, optional, respond, run,
    string_addresses, texts, vector, Outcome,
};

/// The `codes` of the distinct values, and the position of the first of each. Strings are told
/// apart by their addresses, so one text in two encodings counts twice. With `outer` codes, the
/// pairs of those and the values are numbered.
#[extendr]
fn rs_numbered(values: Robj, outer: Robj) -> Robj {
    respond(|| {
        let (rows, cost) = (values.len(), values.len() as f64);
        let found = if values.is_string() {
            let addresses = string_addresses(&values)?;
            run(cost, |job| numbered(job, rows, |row| addresses[row]))?
        } else {
            let (inner, outer) = (integers(&values)?, integers(&outer)?);
            Error::unless(outer.len() == rows)?;
            run(cost, |job| numbered(job, rows, |row| (outer[row], inner[row])))?
        };
        let firsts = column(&found.firsts, |&at| at as f64 + 1.0)?;
        Ok(list!(codes = integer_vector(&found.codes)?, firsts = firsts))
    })
}

#[extendr]
fn rs_least_rows(values: Robj, codes: Robj, count: f64) -> Robj {
    respond(|| {
        let rows = least_rows(doubles(&values)?, integers(&codes)?, count as usize)?;
        column(&rows, |&at| at as f64 + 1.0)
    })
}

fn doubles_if_any(values: &Robj) -> Outcome<Option<&[f64]>> {
    (!values.is_null()).then(|| doubles(values)).transpose()
}

/// `codes` and `counts` describe the levels from the innermost on. The p-values and the `given`
/// ones are both plain, or both logs.
#[extendr]
fn rs_stages(p: Robj, are_logs: bool, given: Robj, codes: List, design: Robj) -> Robj {
    respond(|| {
        let [counts, screen, sizes, unlisted] =
            ["counts", "combine", "sizes", "unlisted"].map(|name| element(&design, name));
        let codes: Vec<Robj> = codes.values().collect();
        let level = |(codes, &count)| Ok(Groups::new(integers(codes)?, count as usize)?);
        let stages = Stages {
            levels: codes.iter().zip(doubles(&counts)?).map(level).collect::<Outcome<_>>()?,
            screen: Screen::from_name(&texts(&screen)?.concat())?,
            given: doubles_if_any(&given)?,
            within: optional(&element(&design, "implied")).map_or(Within::Bh, Within::Holm),
            sizes: doubles_if_any(&sizes)?,
            unlisted: doubles_if_any(&unlisted)?,
            alpha: number(&design, "alpha")?,
        };
        let (p, mut levels) = (doubles(&p)?, Vec::new());
        let test = if are_logs { Stages::run::<Log> } else { Stages::run::<Plain> };
        let adjusted = filled(p.len(), |out| {
            levels = run(p.len() as f64 * 3.0, |job| test(&stages, job, p, out))?;
            Ok(())
        })?;
        let mut lists = Vec::new();
        for level in levels {
            lists.push(list!(
                size = vector(&level.size)?,
                p = vector(&level.p)?,
                adjusted = vector(&level.adjusted)?,
                factor = vector(&level.factor)?
            ));
        }
        Ok(list!(adjusted = adjusted, levels = List::from_values(lists)))
    })
}

#[extendr]
fn rs_tree(p: Robj, scale: &str, parent: Robj) -> Robj {
    respond(|| {
        let (p, scale, parent) = (doubles(&p)?, Scale::from_name(scale)?, integers(&parent)?);
        let mut depth = Vec::new();
        let adjusted = filled(p.len(), |out| {
            depth = run(p.len() as f64 * 3.0, |job| {
                tree(job, &PValues::new(job, p, scale)?, parent, out)
            })?;
            Ok(())
        })?;
        Ok(list!(adjusted = adjusted, depth = vector(&depth)?))
    })
}

extendr_module! {
    mod hierarchy;
    fn rs_numbered;
    fn rs_least_rows;
    fn rs_stages;
    fn rs_tree;
}
