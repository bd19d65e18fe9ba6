//! R-values for a primary study and its follow-up (Heller, Bogomolov and Benjamini 2014).

use crate::job::checked::*;
use crate::numeric::special::harmonic;
use crate::ranking::order;
use crate::{Error, Job, Result};

/// The design of the two studies.
#[derive(Debug, Clone, Copy)]
pub struct FollowUp {
    /// The number of features in the primary study.
    pub primary_size: f64,
    /// The primary study's share of the error level.
    pub primary_share: f64,
    /// A lower bound on the share of features that are null in both studies.
    pub both_null: f64,
    /// Whether to allow for any dependence in the primary study.
    pub any_dependence: bool,
}

impl FollowUp {
    /// The r-value of each pair of plain p-values, which is NaN if either is missing.
    ///
    /// A set of `r` features is replicated at the least level at which its worst member passes at
    /// rank `r`. Below that level the worst member can never be replicated, so it is removed from
    /// the set. That member always has the largest remaining p-value of one study or the other, so
    /// the fixed points need no search.
    pub fn r_values(&self, job: &Job, primary: &[f64], follow_up: &[f64]) -> Result<Vec<f64>> {
        Error::unless(primary.len() == follow_up.len())?;
        let mut settled: Vec<bool> =
            primary.iter().zip(follow_up).map(|(a, b)| (a + b).is_nan()).collect_checked();
        let followed = settled.iter().filter(|missing| !**missing).count();
        let size =
            self.primary_size * if self.any_dependence { harmonic(self.primary_size) } else { 1.0 };
        let (share, rest) = (self.primary_share, 1.0 - self.primary_share);
        let mut queues = [order(job, primary)?, order(job, follow_up)?];
        let (mut r_values, mut level) = (vec_checked(f64::NAN, primary.len()), 1.0f64);
        for rank in (1..=followed).rev().map(|rank| rank as f64) {
            let [first, second] = [0, 1].map(|study| {
                while queues[study].last().is_some_and(|&i| settled[i]) {
                    queues[study].pop();
                }
                queues[study][queues[study].len() - 1]
            });
            let scaled = size * primary[first] / share;
            let by_primary =
                scaled * (1.0 - self.both_null) / (rank - scaled * self.both_null * rest).max(0.0);
            let by_follow_up = followed as f64 * follow_up[second] / rest / rank;
            let worst = if by_primary >= by_follow_up { first } else { second };
            level = level.min(by_primary.max(by_follow_up));
            (r_values[worst], settled[worst]) = (level, true);
        }
        Ok(r_values)
    }
}
