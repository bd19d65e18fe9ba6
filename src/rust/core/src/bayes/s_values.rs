//! The false sign rate of declaring the signs of a row and of all the rows that are more certain
//! (Stephens 2017).

use crate::numeric::special::Sum;
use crate::ranking::rewrite_sorted;
use crate::{Job, Result};

/// For each local false sign rate, the mean of those that are no larger.
pub fn s_values(job: &Job, lfsr: &[f64], out: &mut [f64]) -> Result<()> {
    let running_means = |sorted: &mut [f64]| {
        let (mut sum, mut first_tied) = (Sum::default(), 0);
        for rank in 1..=sorted.len() {
            sum.add(sorted[rank - 1]);
            if sorted.get(rank) != Some(&sorted[rank - 1]) {
                sorted[first_tied..rank].fill(sum.value() / rank as f64);
                first_tied = rank;
            }
        }
        Ok(())
    };
    rewrite_sorted(job, lfsr, running_means, out)
}
