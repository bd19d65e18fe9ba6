//! Wilcoxon's rank-sum and signed-rank tests for each row of a matrix, by the rules of
//! `wilcox.test`.

use std::collections::HashMap;
use std::f64::consts::LN_2;

use super::samples::Sample;
use super::{Samples, Test};
use crate::job::checked::*;
use crate::numeric::alternative::Alternative;
use crate::numeric::{log_space, normal};
use crate::ranking::PartSorter;
use crate::{Job, Result};

/// Samples smaller than this, without ties or zeros, get the exact distribution.
const EXACT_BELOW: f64 = 50.0;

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

/// A distinct value, and how often it occurs. Working on runs makes tied values cost nothing extra.
type Run = (f64, f64);

/// The runs of a sample, in increasing order.
fn runs_of(sample: &Sample, sorter: &mut PartSorter) -> Vec<Run> {
    sorter.sort(&sample.values);
    let mut runs: Vec<Run> = vec_checked((f64::NAN, 0.0), sample.values.len() + 1);
    // Whether a value starts a run is unpredictable, so this loop avoids branching on it.
    let (mut count, mut last) = (0, (f64::NAN, 0.0));
    for &value in &sorter.sorted {
        let is_new = value != last.0;
        count += usize::from(is_new);
        last = (value, f64::from(u8::from(!is_new)) * last.1 + 1.0);
        runs[count - 1] = last;
    }
    runs.truncate(count);
    if sample.zeros > 0 {
        runs.insert(runs.partition_point(|run| run.0 < 0.0), (0.0, sample.zeros as f64));
    }
    runs
}

/// The runs of `factor` times the values.
fn scaled(runs: &[Run], factor: f64) -> Vec<Run> {
    let mut scaled: Vec<Run> =
        runs.iter().map(|&(value, count)| (factor * value, count)).collect_checked();
    if factor < 0.0 {
        scaled.reverse();
    }
    scaled
}

fn size_of(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.1).sum()
}

/// The sum of the `second` sample's mid-ranks among both, and the tie term `sum(t^3 - t)`.
fn rank_sum(first: &[Run], second: &[Run]) -> (f64, f64) {
    let (mut sum, mut ties, mut ranked) = (0.0, 0.0, 0.0);
    let mut rank = |tied: f64, chosen: f64| {
        sum += chosen * (ranked + (tied + 1.0) / 2.0);
        ties += tied * tied * tied - tied;
        ranked += tied;
    };
    let (mut i, mut j) = (0, 0);
    while let (Some(a), Some(b)) = (first.get(i), second.get(j)) {
        let (takes_a, takes_b) = (u8::from(a.0 <= b.0), u8::from(b.0 <= a.0));
        let chosen = f64::from(takes_b) * b.1;
        rank(chosen + f64::from(takes_a) * a.1, chosen);
        (i, j) = (i + usize::from(takes_a), j + usize::from(takes_b));
    }
    first[i..].iter().for_each(|run| rank(run.1, 0.0));
    second[j..].iter().for_each(|run| rank(run.1, run.1));
    (sum, ties)
}

/// The median of `a[i] + b[j]` over all pairs. For a `triangle`, where the two are the same, it is
/// over `j >= i`: counting the diagonal once more counts each of those pairs twice.
fn median_of_sums(a: &[Run], b: &[Run], triangle: bool) -> f64 {
    let size = size_of(b);
    let pairs = size_of(a) * size + if triangle { size } else { 0.0 };
    // How many sums are at most `limit`, with the largest of them and the smallest of the others.
    let split_at = |limit: f64| {
        let (mut count, mut below, mut above) = (0.0, f64::NEG_INFINITY, f64::INFINITY);
        let (mut end, mut partners) = (b.len(), size);
        for &(x, times) in a {
            while end > 0 && x + b[end - 1].0 > limit {
                end -= 1;
                partners -= b[end].1;
            }
            count += times * (partners + f64::from(triangle && x + x <= limit));
            below = below.max(b[..end].last().map_or(f64::NEG_INFINITY, |y| x + y.0));
            above = above.min(b.get(end).map_or(f64::INFINITY, |y| x + y.0));
        }
        (count, below, above)
    };
    // The bisection moves its bounds only to actual sums, so the pairs need never be listed.
    let (mut low, mut high) = (a[0].0 + b[0].0, a[a.len() - 1].0 + b[b.len() - 1].0);
    while low < high {
        let middle = 0.5 * low + 0.5 * high;
        let (count, below, above) = split_at(if middle < high { middle } else { low });
        (low, high) = if 2.0 * count >= pairs { (low, below) } else { (above, high) };
    }
    let (count, _, above) = split_at(low);
    if 2.0 * count == pairs {
        0.5 * low + 0.5 * above
    } else {
        low + 0.0
    }
}

/// The shares of a sample that are not above zero, and not below it.
fn shares_around_zero(runs: &[Run]) -> [f64; 2] {
    let size = size_of(runs);
    let (negative, rest) = runs.split_at(runs.partition_point(|run| run.0 < 0.0));
    let zeros = rest.first().filter(|run| run.0 == 0.0).map_or(0.0, |run| run.1);
    [(size_of(negative) + zeros) / size, 1.0 - size_of(negative) / size]
}

/// Whether the signs alone show that the median difference is zero, as is common in sparse data:
/// most differences are not above zero, and most are not below it.
fn has_no_shift(first: &[Run], second: &[Run]) -> bool {
    let (first, second) = (shares_around_zero(first), shares_around_zero(second));
    (first[1] * second[0]).min(first[0] * second[1]) > 0.501
}

/// The Hodges-Lehmann estimate of the shift.
fn shift(first: &[Run], second: &[Run]) -> f64 {
    let mut ends =
        [first, second].into_iter().flat_map(|runs| [runs.first(), runs.last()]).flatten();
    if ends.any(|run| run.0.abs() > f64::MAX / 4.0) {
        f64::NAN
    } else if !first.is_empty() && has_no_shift(first, second) {
        0.0
    } else if first.is_empty() {
        let halves = scaled(second, 0.5);
        median_of_sums(&halves, &halves, true)
    } else {
        median_of_sums(&scaled(first, -1.0), second, false)
    }
}

/// Without a `first` sample, it is the signed-rank test.
fn rank_test(
    first: &[Run],
    second: &[Run],
    alternative: Alternative,
    known: &mut HashMap<Sizes, Vec<f64>>,
) -> Test {
    let (a, b) = (size_of(first), size_of(second));
    let (n, (sum, ties)) = if first.is_empty() {
        let negative = scaled(&second[..second.partition_point(|run| run.0 < 0.0)], -1.0);
        let positive = &second[second.partition_point(|run| run.0 <= 0.0)..];
        (size_of(&negative) + size_of(positive), rank_sum(&negative, positive))
    } else {
        (a + b, rank_sum(first, second))
    };
    let (statistic, mean, variance) = if first.is_empty() {
        (sum, n * (n + 1.0) / 4.0, n * (n + 1.0) * (2.0 * n + 1.0) / 24.0 - ties / 48.0)
    } else {
        (sum - b * (b + 1.0) / 2.0, a * b / 2.0, a * b / 12.0 * (n + 1.0 - ties / (n * (n - 1.0))))
    };
    let is_constant = first.len() == 1 && second.len() == 1 && first[0].0 == second[0].0;
    if second.is_empty() || is_constant || variance <= 0.0 {
        return Test::MISSING;
    }
    let exact = a.max(b) < EXACT_BELOW && ties == 0.0 && n == a + b;
    // The null is symmetric, so an upper tail is the lower tail of the reflected statistic.
    let mut ln_lower = |statistic: f64| {
        let sizes = (a as usize, b as usize);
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
    let auc = statistic / (2.0 * mean);
    Test { estimate: shift(first, second), statistic, z, ln_p, auc, ..Test::MISSING }
}

/// Tests each row, leaving out its missing values. A row with an empty group or no variation gets
/// no test.
pub fn rank_tests(job: &Job, samples: &Samples, alternative: Alternative) -> Result<Vec<Test>> {
    samples.test_rows(job, |(known, sorter): &mut (_, PartSorter), first, second| {
        match first.map(|first| runs_of(first, sorter)) {
            Some(first) if first.is_empty() => Test::MISSING,
            first => {
                rank_test(&first.unwrap_or_default(), &runs_of(second, sorter), alternative, known)
            }
        }
    })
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
        let runs = |values: &[f64], zeros| {
            runs_of(&Sample { values: values.to_vec(), zeros }, &mut PartSorter::default())
        };
        assert_eq!(shift(&runs(&[1.0, 2.0], 0), &runs(&[4.0, 9.0], 0)), 5.0);
        assert_eq!(shift(&[], &runs(&[1.0, 2.0, 10.0], 0)), 3.75);
        assert_eq!(shift(&[], &runs(&[4.0, 4.0], 2)), 2.0);
    }
}
