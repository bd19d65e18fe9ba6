//! Bounds on the true discoveries in any set.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::post_hoc::Bounds;
use selinf_core::Error;

use crate::boundary::{column, doubles, integers, respond, run};

/// `members` lists the tests of all the sets, and `owners` gives the set of each entry.
#[extendr]
fn rs_true_discoveries(
    p: Robj,
    n: f64,
    alpha: f64,
    any_dependence: bool,
    members: Robj,
    owners: Robj,
    sets: f64,
) -> Robj {
    respond(|| {
        let (p, members) = (doubles(&p)?, integers(&members)?);
        let mut sets = vec_checked(Vec::new(), sets as usize);
        let index = |position: i32| (position as usize).wrapping_sub(1);
        for (&owner, &member) in integers(&owners)?.iter().zip(members) {
            sets.get_mut(index(owner)).ok_or(Error::Mismatch)?.push_checked(index(member));
        }
        let (found, curve) = run((p.len() + members.len()) as f64, |job| {
            let bounds = Bounds::new(job, p, n, alpha, any_dependence)?;
            Ok((job.map(sets, |mut set| Ok(bounds.of_set(&mut set)))?, bounds.over_top()))
        })?;
        Ok(list!(
            size = column(&found, |set| set.0 as f64)?,
            bound = column(&found, |set| set.1 as f64)?,
            curve = column(&curve, |&bound| bound as f64)?
        ))
    })
}

extendr_module! {
    mod post_hoc;
    fn rs_true_discoveries;
}
