//! Weights learnt from a covariate.

use extendr_api::prelude::*;
use selinf_core::cross_weighting::{learn_weights, Covariate};

use crate::boundary::{column, doubles, positions, respond, run, vector};

/// With `adaptive`, the weights also allow for the share of tests that are not null.
#[extendr]
fn rs_learn_weights(p: Robj, values: Robj, is_factor: bool, folds: Robj, adaptive: bool) -> Robj {
    respond(|| {
        let folds = if folds.is_null() { None } else { Some(positions(&folds)?) };
        let covariate = Covariate { values: doubles(&values)?, is_factor, folds: folds.as_deref() };
        let p = doubles(&p)?;
        let mut learnt = run(p.len() as f64 * 4.0, |job| learn_weights(job, p, covariate))?;
        if adaptive {
            learnt.allow_for_non_nulls(p);
        }
        let folds = column(&learnt.folds, |&fold| fold as f64 + 1.0)?;
        Ok(list!(weights = vector(&learnt.weights)?, folds = folds, tau = learnt.tau))
    })
}

extendr_module! {
    mod cross_weighting;
    fn rs_learn_weights;
}
