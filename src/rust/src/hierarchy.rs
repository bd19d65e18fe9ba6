//! Families and trees.

use extendr_api::prelude::*;
use selinf_core::hierarchy::{families, tree};
use selinf_core::numeric::p_values::{PValues, Scale};

use crate::boundary::{doubles, filled, positions, respond, run, vector};

#[extendr]
fn rs_families(p: Robj, scale: &str, family: Robj, count: f64) -> Robj {
    respond(|| {
        let (p, scale, family) = (doubles(&p)?, Scale::from_name(scale)?, positions(&family)?);
        let mut by_family = Default::default();
        let adjusted = filled(p.len(), |out| {
            by_family = run(p.len() as f64 * 3.0, |job| {
                families(job, &PValues::new(job, p, scale)?, &family, count as usize, out)
            })?;
            Ok(())
        })?;
        Ok(list!(
            adjusted = adjusted,
            simes = vector(&by_family.0)?,
            simes_adjusted = vector(&by_family.1)?
        ))
    })
}

#[extendr]
fn rs_tree(p: Robj, scale: &str, parent: Robj) -> Robj {
    respond(|| {
        let (p, scale, parent) = (doubles(&p)?, Scale::from_name(scale)?, positions(&parent)?);
        let mut depth = Vec::new();
        let adjusted = filled(p.len(), |out| {
            depth = run(p.len() as f64 * 3.0, |job| {
                tree(job, &PValues::new(job, p, scale)?, &parent, out)
            })?;
            Ok(())
        })?;
        Ok(list!(adjusted = adjusted, depth = vector(&depth)?))
    })
}

extendr_module! {
    mod hierarchy;
    fn rs_families;
    fn rs_tree;
}
