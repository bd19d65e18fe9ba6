//! Testing down a tree in which every node has a p-value of its own.

use super::groups::Groups;
use crate::job::checked::*;
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::stepwise::bh_in_place;
use crate::{Error, Job, Result};

/// Yekutieli (2008): BH within each set of siblings whose parent was rejected. A node's adjusted
/// value is the largest on its path from the top. A top node's `parent` is one past the last node.
/// Parents count from one. Returns each node's depth.
///
/// # Errors
/// [`Error::Cycle`] at a node that is its own ancestor.
pub fn tree(job: &Job, p: &PValues, parent: &[i32], out: &mut [f64]) -> Result<Vec<f64>> {
    const UNSEEN: f64 = 0.0;
    const ON_PATH: f64 = -1.0;
    let (top, siblings) = (parent.len(), Groups::new(parent, parent.len() + 1)?);
    let one = with_arithmetic!(p, A => {
        let adjust = |_, sorted: &mut [f64]| bh_in_place::<A>(sorted, sorted.len() as f64);
        siblings.rewrite(job, p.values(), |_| None, adjust, out).map(|()| A::ONE)
    })?;
    let (mut depth, mut path) = (vec_checked(UNSEEN, top), Vec::new());
    for start in 0..top {
        let mut node = start;
        while node != top && depth[node] == UNSEEN {
            depth[node] = ON_PATH;
            path.push_checked(node);
            node = siblings.of(node);
        }
        if node != top && depth[node] == ON_PATH {
            return Err(Error::Cycle(node));
        }
        while let Some(node) = path.pop() {
            depth[node] = depth.get(siblings.of(node)).map_or(1.0, |above| above + 1.0);
            // Nothing below a node without a p-value is ever tested.
            if let Some(&above) = out.get(siblings.of(node)).filter(|_| !out[node].is_nan()) {
                out[node] = if above.is_nan() { one } else { out[node].max(above) };
            }
        }
    }
    Ok(depth)
}
