//! Procedures that run within each group on its own. `codes` give each row's group, and `sizes` the
//! number of tests in each.

use extendr_api::prelude::*;
use selinf_core::discrete::{DiscreteMethod, DiscreteProcedure};
use selinf_core::hierarchy::Groups;
use selinf_core::job::checked::*;
use selinf_core::numeric::arithmetic::{Log, Plain};
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::stepwise::{Method, Procedure, Weighting, Weights};
use selinf_core::{Error, Job};

use crate::boundary::{
    doubles, element, field, filled, filled_together, integers, respond, run, support_values,
    vector,
};

/// For validated p-values or their logs.
#[extendr]
fn rs_adjust_groups(
    p: Robj,
    are_logs: bool,
    codes: Robj,
    sizes: Robj,
    method: &str,
    lambda: f64,
    alpha: f64,
) -> Robj {
    respond(|| {
        let (p, sizes, method) =
            (doubles(&p)?, doubles(&sizes)?, Method::from_name(method, lambda)?);
        let (groups, mut effective) = (Groups::new(integers(&codes)?, sizes.len())?, Vec::new());
        let adjust = if are_logs { Groups::adjust::<Log> } else { Groups::adjust::<Plain> };
        let adjusted = filled(p.len(), |out| {
            effective =
                run(p.len() as f64, |job| adjust(&groups, job, p, (method, sizes), alpha, out))?;
            Ok(())
        })?;
        Ok(list!(adjusted = adjusted, effective_size = vector(&effective)?))
    })
}

/// As `rs_adjust_weighted`. `weighting` has the `weights`, and says whether they are of `importance`
/// and whether to `rescale` them.
#[extendr]
fn rs_adjust_weighted_groups(
    p: Robj,
    scale: &str,
    codes: Robj,
    sizes: Robj,
    method: &str,
    weighting: Robj,
) -> Robj {
    respond(|| {
        let (p, sizes, given) = (doubles(&p)?, doubles(&sizes)?, field(&weighting, "weights")?);
        let (scale, method) = (Scale::from_name(scale)?, Method::from_name(method, f64::NAN)?);
        let [importance, rescale] =
            ["importance", "rescale"].map(|name| element(&weighting, name).as_bool() == Some(true));
        let weighting = if importance { Weighting::Importance } else { Weighting::Prior };
        let groups = Groups::new(integers(&codes)?, sizes.len())?;
        Error::unless(given.len() == p.len())?;
        let in_group = |job: &Job, group: usize, own: &mut [f64]| {
            let rows = groups.rows_of(group).collect_checked();
            let (p, given) =
                (to_vec_checked(own), rows.iter().map(|&row| given[row]).collect_checked());
            let p = PValues::new(job, &p, scale)?;
            let weights =
                Weights::new(&given, &p, sizes[group], rescale).map_err(|error| match error {
                    Error::NotWeight(at, value) => Error::NotWeight(rows[at], value),
                    other => other,
                })?;
            Procedure::new(method, sizes[group])
                .adjust_weighted(job, &p, weighting, &weights, own)?;
            p.write_back(job, own).map(|()| weights)
        };
        let [adjusted, weights] = filled_together(p.len(), |[adjusted, used]| {
            let each = run(3.0 * p.len() as f64, |job| {
                groups.rewrite_each(job, p, |(), group, own| in_group(job, group, own), adjusted)
            })?;
            for (group, weights) in each.iter().enumerate() {
                for (row, &weight) in groups.rows_of(group).zip(weights.values()) {
                    used[row] = if weight.is_nan() { f64::na() } else { weight };
                }
            }
            Ok(())
        })?;
        Ok(list!(adjusted = adjusted, weights = weights))
    })
}

/// As `rs_discrete_adjust`, with the `cutoff` of each group.
#[extendr]
fn rs_adjust_discrete_groups(
    p: Robj,
    supports: Robj,
    codes: Robj,
    sizes: Robj,
    method: &str,
    alpha: f64,
) -> Robj {
    respond(|| {
        let (p, supports, sizes) = (doubles(&p)?, support_values(&supports)?, doubles(&sizes)?);
        let method = DiscreteMethod::from_name(method)?;
        let (groups, mut cutoffs) = (Groups::new(integers(&codes)?, sizes.len())?, Vec::new());
        Error::unless(supports.len() == p.len())?;
        let in_group = |job: &Job, group: usize, own: &mut [f64]| {
            let supports = groups.rows_of(group).map(|row| supports[row]).collect_checked();
            let procedure =
                DiscreteProcedure::new(job, method, own, &supports, sizes[group], alpha, 1.0)?;
            procedure.adjust(job, own)?;
            let rejected = own.iter().filter(|&&adjusted| adjusted <= alpha).count();
            procedure.largest_passing(job, rejected.max(1) as f64, alpha)
        };
        let adjusted = filled(p.len(), |out| {
            cutoffs = run(supports.iter().map(|support| support.len() as f64).sum(), |job| {
                groups.rewrite_each(job, p, |(), group, own| in_group(job, group, own), out)
            })?;
            Ok(())
        })?;
        Ok(list!(adjusted = adjusted, cutoff = vector(&cutoffs)?))
    })
}

extendr_module! {
    mod groups;
    fn rs_adjust_groups;
    fn rs_adjust_weighted_groups;
    fn rs_adjust_discrete_groups;
}
