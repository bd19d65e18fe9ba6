//! A t test for each row of a matrix.

use std::ops::Range;

use super::{Samples, Test};
use crate::numeric::alternative::Alternative;
use crate::numeric::student::Student;
use crate::{Job, Result};

/// Rows handled together, so that the second pass finds them in the cache.
const BLOCK: usize = 256;

/// Whether two groups share a variance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Variance {
    /// They do: Student's test.
    Pooled,
    /// They need not: Welch's test.
    Separate,
}

/// One group of one row.
#[derive(Debug, Clone, Copy)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

/// Two passes, since the one-pass formula cancels when the mean dwarfs the spread.
fn moments(samples: &Samples, columns: &[usize], rows: Range<usize>) -> Vec<Moments> {
    let (mut counts, mut means) = ([0.0; BLOCK], [0.0; BLOCK]);
    let (mut squares, mut residues) = ([0.0; BLOCK], [0.0; BLOCK]);
    let blocks = || columns.iter().map(|&column| &samples.column(column)[rows.clone()]);
    for block in blocks() {
        for ((count, sum), &value) in counts.iter_mut().zip(&mut means).zip(block) {
            *count += if value.is_nan() { 0.0 } else { 1.0 };
            *sum += if value.is_nan() { 0.0 } else { value };
        }
    }
    means.iter_mut().zip(&counts).for_each(|(sum, count)| *sum /= count);
    for block in blocks() {
        for (((square, residue), mean), &value) in
            squares.iter_mut().zip(&mut residues).zip(&means).zip(block)
        {
            let deviation = if value.is_nan() { 0.0 } else { value - mean };
            *square += deviation * deviation;
            *residue += deviation;
        }
    }
    let corrected = |i: usize| {
        let error = residues[i] / counts[i];
        Moments {
            count: counts[i],
            mean: means[i] + error,
            squares: squares[i] - error * residues[i],
        }
    };
    (0..rows.len()).map(corrected).collect()
}

/// The estimate, its variance and the degrees of freedom.
fn compare(first: Option<&Moments>, second: &Moments, variance: Variance) -> (f64, f64, f64) {
    let of_mean = |group: &Moments| group.squares / (group.count - 1.0) / group.count;
    let Some(first) = first else {
        return (second.mean, of_mean(second), second.count - 1.0);
    };
    let estimate = second.mean - first.mean;
    if variance == Variance::Pooled {
        let df = first.count + second.count - 2.0;
        return (
            estimate,
            (first.squares + second.squares) / df * (1.0 / first.count + 1.0 / second.count),
            df,
        );
    }
    let total = of_mean(first) + of_mean(second);
    let share = |group: &Moments| (of_mean(group) / total).powi(2) / (group.count - 1.0);
    (estimate, total, 1.0 / (share(first) + share(second)))
}

/// Tests each row, leaving out its missing values.
///
/// A row with an infinite value gets no test. Nor does one that is constant or has no degrees of
/// freedom, but it keeps what moderation needs to make one.
pub fn t_tests(
    job: &Job,
    samples: &Samples,
    variance: Variance,
    alternative: Alternative,
) -> Result<Vec<Test>> {
    let blocks = job.map_ranges(samples.rows, BLOCK, |rows| {
        let first =
            (!samples.first.is_empty()).then(|| moments(samples, samples.first, rows.clone()));
        let mut student = Student::new(f64::INFINITY);
        let test = |(i, second): (usize, &Moments)| {
            let first = first.as_ref().map(|first| &first[i]);
            let (estimate, variance, df) = compare(first, second, variance);
            let magnitude = second.mean.abs().max(first.map_or(0.0, |first| first.mean.abs()));
            let se = variance.max(0.0).sqrt();
            let se_unscaled =
                (first.map_or(0.0, |first| 1.0 / first.count) + 1.0 / second.count).sqrt();
            if estimate.is_finite() && df == 0.0 {
                Test { estimate, df, se_unscaled, ..Test::MISSING }
            } else if !(estimate.is_finite() && variance.is_finite() && df > 0.0) {
                Test::MISSING
            } else if se <= 10.0 * f64::EPSILON * magnitude {
                Test { estimate, se: 0.0, df, se_unscaled, ..Test::MISSING }
            } else {
                Test { se_unscaled, ..Test::wald(estimate, se, student.with_df(df), alternative) }
            }
        };
        Ok(moments(samples, samples.second, rows)
            .iter()
            .enumerate()
            .map(test)
            .collect::<Vec<Test>>())
    })?;
    Ok(blocks.concat())
}
