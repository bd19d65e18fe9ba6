//! Replicability across studies.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::replicability::{
    Combiner, Conjunction, Filter, FollowUp, LowerBounds, Replicated, Replication,
};
use selinf_core::Job;

use crate::boundary::{
    doubles, field, filled, filled_together, number, optional, respond, run, vector, Outcome,
};

/// Runs `work` on a study matrix, whose `settings` hold `studies`, `weights`, `sign` and
/// `missing_is_one`.
fn with_conjunction<T: Send>(
    p: &Robj,
    scale: &str,
    rows: usize,
    method: &str,
    settings: &Robj,
    work: impl FnOnce(&Job, Conjunction) -> selinf_core::Result<T> + Send,
) -> Outcome<T> {
    let (p, scale, combiner) =
        (doubles(p)?, Scale::from_name(scale)?, Combiner::from_name(method)?);
    let (weights, signs) = (field(settings, "weights")?, field(settings, "sign")?);
    let missing_is_one = field(settings, "missing_is_one")? == [1.0];
    let (studies, missing) = (field(settings, "studies")?[0] as usize, f64::na());
    run(p.len() as f64 * 2f64.powi(weights.len() as i32), |job| {
        let p = &PValues::new(job, p, scale)?;
        work(
            job,
            Conjunction { p, rows, studies, combiner, weights, signs, missing_is_one, missing },
        )
    })
}

/// A column for each of `u`.
#[extendr]
fn rs_conjunctions(p: Robj, scale: &str, rows: f64, method: &str, settings: Robj, u: Robj) -> Robj {
    respond(|| {
        let (rows, u) = (rows as usize, doubles(&u)?.iter().map(|&u| u as usize).collect_checked());
        filled(rows * u.len(), |out| {
            with_conjunction(&p, scale, rows, method, &settings, |job, conjunction| {
                conjunction.test(job, &u, out)?;
                conjunction.p.write_back(job, out)
            })
        })
    })
}

/// The p-values come back plain for plain input, and otherwise as natural logs.
#[extendr]
fn rs_lower_bounds(
    p: Robj,
    scale: &str,
    rows: f64,
    method: &str,
    settings: Robj,
    n: Robj,
    alpha: f64,
) -> Robj {
    respond(|| {
        let (stated, mut n) = (optional(&n), 0.0);
        let [u_max, p, adjusted] = filled_together(rows as usize, |[studies, values, adjusted]| {
            n = with_conjunction(&p, scale, rows as usize, method, &settings, |job, found| {
                found.lower_bounds(job, stated, alpha, LowerBounds { studies, p: values, adjusted })
            })?;
            Ok(())
        })?;
        Ok(list!(u_max = u_max, p = p, adjusted = adjusted, n = n))
    })
}

/// `settings` hold `studies`, `u`, `sign`, `missing_is_one`, `alpha` and `share`. The p-values come
/// back plain for plain input, and otherwise as natural logs.
#[extendr]
fn rs_replicated(p: Robj, scale: &str, method: &str, settings: Robj) -> Robj {
    respond(|| {
        let (values, scale, signs) =
            (doubles(&p)?, Scale::from_name(scale)?, field(&settings, "sign")?);
        let setting = |name| number(&settings, name);
        let method = Filter::from_name(method, setting("alpha")?, setting("share")?)?;
        let (studies, u) = (setting("studies")? as usize, setting("u")? as usize);
        let (missing_is_one, missing) = (setting("missing_is_one")? == 1.0, f64::na());
        let [p, filter, adjusted, direction] =
            filled_together(values.len() / studies.max(1), |[p, filter, adjusted, direction]| {
                let out = Replicated { p, filter, adjusted, direction };
                run(values.len() as f64, |job| {
                    let p = &PValues::new(job, values, scale)?;
                    Replication { p, studies, u, signs, missing_is_one, missing }
                        .test(job, method, out)
                })
            })?;
        Ok(list!(p = p, filter = filter, adjusted = adjusted, direction = direction))
    })
}

#[extendr]
fn rs_r_values(
    p1: Robj,
    p2: Robj,
    n: f64,
    primary_share: f64,
    l00: f64,
    any_dependence: bool,
) -> Robj {
    respond(|| {
        let (p1, p2) = (doubles(&p1)?, doubles(&p2)?);
        let design = FollowUp { primary_size: n, primary_share, both_null: l00, any_dependence };
        vector(&run(p1.len() as f64 * 3.0, |job| design.r_values(job, p1, p2))?)
    })
}

extendr_module! {
    mod replicability;
    fn rs_conjunctions;
    fn rs_lower_bounds;
    fn rs_r_values;
    fn rs_replicated;
}
