//! Wilcoxon's rank-sum and signed-rank tests for each row of a matrix, by the rules of
//! `wilcox.test`.

use std::collections::HashMap;
use std::f64::consts::LN_2;

use super::{Samples, Test};
use crate::numeric::alternative::Alternative;
use crate::numeric::{log_space, normal};
use crate::{Job, Result};

/// Samples smaller than this, without ties or zeros, get the exact distribution.
const EXACT_BELOW: usize = 50;

/// The sizes that fix a null distribution. A signed-rank test has no first group.
type Sizes = (usize, usize);

/// `Pr(statistic <= k)` for each `k`.
fn exact_distribution((first, second): Sizes) -> Vec<f64> {
    let mut ways = vec![1i128];
    // The generating function is a product of 1 + q^i, or of (1 - q^(first + i)) / (1 - q^i).
    for i in 1..=second {
        let (shift, sign) = if first == 0 { (i, 1) } else { (first + i, -1) };
        ways.resize(ways.len() + shift, 0);
        (shift..ways.len()).rev().for_each(|k| ways[k] += sign * ways[k - shift]);
        if first > 0 {
            (i..ways.len()).for_each(|k| ways[k] += ways[k - i]);
            ways.truncate(first * i + 1);
        }
    }
    let total = ways.iter().sum::<i128>() as f64;
    let mut so_far = 0;
    let accumulate = |count: &i128| {
        so_far += count;
        so_far as f64 / total
    };
    ways.iter().map(accumulate).collect()
}

/// The sum of the mid-ranks of the marked values, and the tie term `sum(t^3 - t)`.
fn rank_sum(marked: &mut [(f64, bool)]) -> (f64, f64) {
    marked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut sum, mut ties, mut start) = (0.0, 0.0, 0);
    while start < marked.len() {
        let tied = marked[start..].iter().take_while(|item| item.0 == marked[start].0).count();
        let chosen = marked[start..start + tied].iter().filter(|item| item.1).count();
        sum += chosen as f64 * (start as f64 + (tied as f64 + 1.0) / 2.0);
        ties += (tied as f64).powi(3) - tied as f64;
        start += tied;
    }
    (sum, ties)
}

/// The median of `a[i] + b[j]` over all pairs, or over `j >= i` in a `triangle`. Both are sorted.
fn median_of_sums(a: &[f64], b: &[f64], triangle: bool) -> f64 {
    let pairs = if triangle { a.len() * (a.len() + 1) / 2 } else { a.len() * b.len() };
    // How many sums are at most `limit`, with the largest of them and the smallest of the others.
    let split_at = |limit: f64| {
        let (mut count, mut below, mut above, mut end) =
            (0, f64::NEG_INFINITY, f64::INFINITY, b.len());
        for (i, x) in a.iter().enumerate() {
            while end > 0 && x + b[end - 1] > limit {
                end -= 1;
            }
            let start = if triangle { i } else { 0 };
            if end > start {
                count += end - start;
                below = below.max(x + b[end - 1]);
            }
            above = above.min(b.get(end.max(start)).map_or(f64::INFINITY, |y| x + y));
        }
        (count, below, above)
    };
    // Bisection that always lands on a sum needs no list of the pairs.
    let (mut low, mut high) = (a[0] + b[0], a[a.len() - 1] + b[b.len() - 1]);
    while low < high {
        let middle = 0.5 * low + 0.5 * high;
        let (count, below, above) = split_at(if middle < high { middle } else { low });
        (low, high) = if 2 * count >= pairs { (low, below) } else { (above, high) };
    }
    let (count, _, above) = split_at(low);
    if 2 * count == pairs {
        0.5 * low + 0.5 * above
    } else {
        low
    }
}

/// The Hodges-Lehmann estimate of the shift.
fn shift(first: &[f64], second: &[f64]) -> f64 {
    let sorted = |values: &[f64], factor: f64| {
        let mut scaled: Vec<f64> = values.iter().map(|v| factor * v).collect();
        scaled.sort_unstable_by(f64::total_cmp);
        scaled
    };
    if first.iter().chain(second).any(|v| v.abs() > f64::MAX / 4.0) {
        f64::NAN
    } else if first.is_empty() {
        let halves = sorted(second, 0.5);
        median_of_sums(&halves, &halves, true)
    } else {
        median_of_sums(&sorted(first, -1.0), &sorted(second, 1.0), false)
    }
}

fn rank_test(
    first: &[f64],
    second: &[f64],
    alternative: Alternative,
    known: &mut HashMap<Sizes, Vec<f64>>,
) -> Test {
    let mut marked: Vec<(f64, bool)> = if first.is_empty() {
        second.iter().filter(|&&v| v != 0.0).map(|&v| (v.abs(), v > 0.0)).collect()
    } else {
        first.iter().map(|&v| (v, false)).chain(second.iter().map(|&v| (v, true))).collect()
    };
    let (sum, ties) = rank_sum(&mut marked);
    let (n, a, b) = (marked.len() as f64, first.len() as f64, second.len() as f64);
    let (statistic, mean, variance) = if first.is_empty() {
        (sum, n * (n + 1.0) / 4.0, n * (n + 1.0) * (2.0 * n + 1.0) / 24.0 - ties / 48.0)
    } else {
        (sum - b * (b + 1.0) / 2.0, a * b / 2.0, a * b / 12.0 * (n + 1.0 - ties / (n * (n - 1.0))))
    };
    if second.is_empty() || variance <= 0.0 {
        return Test::MISSING;
    }
    let exact = first.len().max(second.len()) < EXACT_BELOW && ties == 0.0 && n == a + b;
    // The null is symmetric, so an upper tail is the lower tail of the reflected statistic.
    let mut ln_lower = |statistic: f64| {
        let sizes = (first.len(), second.len());
        if exact {
            known.entry(sizes).or_insert_with(|| exact_distribution(sizes))[statistic as usize].ln()
        } else {
            normal::ln_upper((mean - statistic - 0.5) / variance.sqrt())
        }
    };
    let (less, greater) = (ln_lower(statistic), ln_lower(2.0 * mean - statistic));
    let two_sided = log_space::double(less.min(greater));
    let ln_p = match alternative {
        Alternative::TwoSided => two_sided,
        Alternative::Greater => greater,
        Alternative::Less => less,
    };
    let z = normal::upper_quantile(two_sided - LN_2).copysign(statistic - mean);
    Test { estimate: shift(first, second), statistic, z, ln_p, ..Test::MISSING }
}

/// Tests each row, leaving out its missing values. A row with an empty group or no variation gets
/// no test.
pub fn rank_tests(job: &Job, samples: &Samples, alternative: Alternative) -> Result<Vec<Test>> {
    let starts = (0..samples.rows).step_by(16).collect();
    let blocks = job.map_with(starts, HashMap::new, |known, start: usize| {
        let test = |row: usize| {
            let present = |columns: &[usize]| -> Vec<f64> {
                columns
                    .iter()
                    .map(|&column| samples.column(column)[row])
                    .filter(|v| !v.is_nan())
                    .collect()
            };
            let first = present(samples.first);
            if first.is_empty() != samples.first.is_empty() {
                return Test::MISSING;
            }
            rank_test(&first, &present(samples.second), alternative, known)
        };
        Ok((start..samples.rows.min(start + 16)).map(test).collect::<Vec<Test>>())
    })?;
    Ok(blocks.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_null_distributions_match_a_count_by_hand() {
        assert_eq!(exact_distribution((2, 2)), [1.0, 2.0, 4.0, 5.0, 6.0].map(|ways| ways / 6.0));
        assert_eq!(
            exact_distribution((0, 3)),
            [1.0, 2.0, 3.0, 5.0, 6.0, 7.0, 8.0].map(|ways| ways / 8.0)
        );
    }

    #[test]
    fn the_shift_is_the_median_of_the_pairs() {
        assert_eq!(shift(&[1.0, 2.0], &[4.0, 9.0]), 5.0);
        assert_eq!(shift(&[], &[1.0, 2.0, 10.0]), 3.75);
    }
}
