//! The two-groups model: the share of true nulls, q-values and local false discovery rates.
//!
//! These are the steps that grow with the input. Fitting a curve to a few hundred bins is left to
//! R.

pub mod empirical_null;
pub mod grid;
pub mod p_density;

use crate::numeric::arithmetic::{with_arithmetic, Arithmetic, Plain};
use crate::numeric::p_values::PValues;
use crate::ranking::{scan, sorted, Step};
use crate::stepwise::lowest_slope_nulls;
use crate::{Job, Result};

/// The sums of the distances from `centre` of the values that are not missing, and of their
/// squares.
fn sums_about(job: &Job, values: &[f64], centre: f64) -> Result<(f64, f64)> {
    let add = |total: (f64, f64), term: (f64, f64)| (total.0 + term.0, total.1 + term.1);
    let partial = job.map_ranges(values.len(), Job::CHEAP, |rows| {
        let terms = values[rows].iter().filter(|value| !value.is_nan()).map(|value| value - centre);
        Ok(terms.map(|term| (term, term * term)).fold((0.0, 0.0), add))
    })?;
    Ok(partial.into_iter().fold((0.0, 0.0), add))
}

/// For each of some increasing thresholds, how many values are at least as large.
pub fn count_at_least(job: &Job, values: &[f64], thresholds: &[f64]) -> Result<Vec<f64>> {
    const CELLS: usize = 1024;
    // Up to this many thresholds, a pass for each is quicker than one pass with a search.
    const FEW: usize = 4;
    if thresholds.len() <= FEW {
        let count = |&least: &f64| Ok(job.count(values, |value| value >= least)? as f64);
        return thresholds.iter().map(count).collect();
    }
    // A lookup table starts each search near its answer, so that it hardly ever branches.
    let passed_before: Vec<usize> = (0..=CELLS)
        .map(|cell| thresholds.partition_point(|&t| t <= cell as f64 / CELLS as f64))
        .collect();
    let last_passed = |i: usize| {
        let mut passed = passed_before[((values[i] * CELLS as f64) as u32 as usize).min(CELLS)];
        while thresholds.get(passed).is_some_and(|&t| t <= values[i]) {
            passed += 1;
        }
        if values[i].is_nan() {
            0
        } else {
            passed
        }
    };
    let mut counts = job.count_bins(values.len(), thresholds.len() + 1, last_passed)?;
    counts.remove(0);
    (1..counts.len()).rev().for_each(|i| counts[i - 1] += counts[i]);
    Ok(counts)
}

/// The lowest-slope estimate of the number of true nulls (Benjamini and Hochberg 2000).
pub fn lowest_slope(job: &Job, p: &[f64], size: f64) -> Result<f64> {
    Ok(lowest_slope_nulls::<Plain>(&sorted(job, p)?, size))
}

/// Storey's q-values, held as `p` is. The `positive` FDR conditions on there being a rejection.
pub fn q_values(
    job: &Job,
    p: &PValues,
    null_share: f64,
    positive: bool,
    out: &mut [f64],
) -> Result<()> {
    let m = p.present() as f64;
    with_arithmetic!(p, A => {
        let cap = A::hold(null_share);
        if !positive {
            let raw = move |rank: f64, p: f64| A::times(A::times(p, m / rank), null_share);
            return scan(job, p.values(), Step::Up, cap, raw, out);
        }
        let raw = |rank: f64, p: f64| {
            // The expected number of nulls below p, given that there is one, tends to 1 as p tends
            // to 0.
            let share_of_any = || (A::ln(p) - A::ln(A::any_of(p, m))).exp();
            let expected = if p == A::ZERO { 1.0 } else { m * share_of_any() };
            A::hold(null_share * expected / rank)
        };
        scan(job, p.values(), Step::Up, cap, raw, out)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_on_a_threshold_counts() {
        let values = [0.0, 0.3, 0.5, 0.5001, f64::NAN, 1.0];
        assert_eq!(
            count_at_least(&Job::serial(), &values, &[0.0, 0.3, 0.5, 0.5002]).unwrap(),
            [5.0, 4.0, 3.0, 1.0]
        );
    }
}
