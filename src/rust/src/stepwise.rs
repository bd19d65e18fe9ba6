//! Step-up and step-down procedures.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::arithmetic::Plain;
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::stepwise::{Method, Procedure, Weighting, Weights};

use crate::boundary::{doubles, filled, optional, respond, run, vector};

#[extendr]
fn rs_adjust(
    p: Robj,
    scale: &str,
    method: &str,
    n: Robj,
    lambda: f64,
    at_most_lambda: Robj,
) -> Robj {
    respond(|| {
        let (p, scale, method) =
            (doubles(&p)?, Scale::from_name(scale)?, Method::from_name(method, lambda)?);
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

/// The adjusted values of plain p-values that have been validated, and the effective size at a
/// level.
#[extendr]
fn rs_adjust_at(
    p: Robj,
    method: &str,
    n: f64,
    lambda: f64,
    at_most_lambda: Robj,
    alpha: f64,
) -> Robj {
    respond(|| {
        let (p, mut effective_size) = (doubles(&p)?, n);
        let procedure = Procedure::new(Method::from_name(method, lambda)?, n)
            .knowing_at_most_lambda(optional(&at_most_lambda));
        let adjusted = filled(p.len(), |out| {
            effective_size =
                run(p.len() as f64, |job| procedure.adjust_at::<Plain>(job, p, alpha, out))?;
            Ok(())
        })?;
        Ok(list!(adjusted = adjusted, effective_size = effective_size))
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
fn rs_effective_size(
    p: Robj,
    method: &str,
    n: f64,
    lambda: f64,
    at_most_lambda: Robj,
    alpha: f64,
) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let procedure = Procedure::new(Method::from_name(method, lambda)?, n)
            .knowing_at_most_lambda(optional(&at_most_lambda));
        run(p.len() as f64, |job| {
            procedure.effective_size(job, &PValues::new(job, p, Scale::Plain)?, alpha)
        })
    })
}

/// `n` and `effective_size` are for each rank, or are shared.
#[extendr]
fn rs_critical_values(
    ranks: Robj,
    method: &str,
    n: Robj,
    lambda: f64,
    effective_size: Robj,
    alpha: f64,
) -> Robj {
    respond(|| {
        let (ranks, method) = (doubles(&ranks)?, Method::from_name(method, lambda)?);
        let sizes = doubles(&n)?.iter().zip(doubles(&effective_size)?).cycle();
        let critical = |(&rank, (&n, &effective_size))| {
            Procedure::new(method, n).critical_value(effective_size, alpha, rank)
        };
        vector(&ranks.iter().zip(sizes).map(critical).collect_checked())
    })
}

extendr_module! {
    mod stepwise;
    fn rs_adjust;
    fn rs_adjust_at;
    fn rs_adjust_weighted;
    fn rs_effective_size;
    fn rs_critical_values;
}
