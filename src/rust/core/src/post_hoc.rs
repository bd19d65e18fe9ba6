//! Lower bounds on the true discoveries in any set, which all hold at once (Goeman and Solari 2011;
//! Goeman, Meijer, Krebs and Solari 2019).
//!
//! ```
//! use selinf_core::{post_hoc::Bounds, Job};
//!
//! let p = [0.01, 0.02, 0.03, 0.9];
//! let bounds = Bounds::new(&Job::serial(), &p, 4.0, 0.05, false)?;
//! assert_eq!(bounds.of_set(&mut vec![0, 1, 2]), (3, 2));
//! # Ok::<(), selinf_core::Error>(())
//! ```

use crate::job::checked::*;
use crate::numeric::special::harmonic;
use crate::ranking::sorted;
use crate::stepwise::largest_standing;
use crate::{Job, Result};

/// Closed testing with Simes's test, on one family at one level.
#[derive(Debug, Clone)]
pub struct Bounds<'a> {
    p: &'a [f64],
    sorted: Vec<f64>,
    /// The size of the largest set that is not rejected, times any penalty for dependence.
    standing: f64,
    alpha: f64,
}

impl<'a> Bounds<'a> {
    /// For plain p-values, in a family of this `size`. Missing ones are left out.
    pub fn new(
        job: &Job,
        p: &'a [f64],
        size: f64,
        alpha: f64,
        any_dependence: bool,
    ) -> Result<Self> {
        let penalty = |size: f64| if any_dependence { harmonic(size) } else { 1.0 };
        let sorted = sorted(job, p)?;
        let standing = largest_standing(job, &sorted, size, alpha, penalty)?;
        Ok(Self { p, sorted, standing: standing * penalty(standing), alpha })
    }

    /// The least rank within a set at which this p-value passes its Simes threshold.
    fn rank_needed(&self, p: f64) -> usize {
        ((self.standing * p / self.alpha).ceil() as usize).max(1)
    }

    /// The number of distinct tests at these positions, and the bound on the true ones.
    pub fn of_set(&self, members: &mut Vec<usize>) -> (usize, usize) {
        members.sort_unstable();
        members.dedup();
        members.retain(|&i| self.p.get(i).is_some_and(|p| !p.is_nan()));
        let size = members.len();
        let mut counts = vec_checked(0, size + 1);
        members.iter().for_each(|&i| counts[(self.rank_needed(self.p[i]) - 1).min(size)] += 1);
        let (mut so_far, mut bound) = (0usize, 0);
        for (forgiven, count) in counts[..size].iter().enumerate() {
            so_far += count;
            bound = bound.max(so_far.saturating_sub(forgiven));
        }
        (size, bound)
    }

    /// The bound for the `k` smallest p-values, for each `k` up to where it last grows.
    pub fn over_top(&self) -> Vec<usize> {
        let mut bound = 0;
        let grow = |(i, &p): (usize, &f64)| {
            bound = bound.max((i + 2).saturating_sub(self.rank_needed(p)));
            bound
        };
        let mut curve = self.sorted.iter().enumerate().map(grow).collect_checked();
        curve.truncate(curve.partition_point(|&so_far| so_far < bound) + 1);
        curve
    }
}
