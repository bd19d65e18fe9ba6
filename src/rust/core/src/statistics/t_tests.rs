//! A t test for each row of a matrix.

use std::ops::Range;

use super::samples::Sample;
use super::{Samples, Test};
use crate::job::checked::*;
use crate::job::{vectorised, zeros};
use crate::numeric::alternative::Alternative;
use crate::numeric::student::Student;
use crate::{Job, Result};

/// Rows handled together, so that the second pass finds them in the cache.
const BLOCK: usize = 1024;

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

impl Moments {
    /// From the sums of the deviations from a first guess at the mean, and of their squares.
    fn corrected(count: f64, guess: f64, residue: f64, squares: f64) -> Self {
        let error = residue / count;
        Self { count, mean: guess + error, squares: squares - error * residue }
    }

    fn of(sample: &Sample) -> Self {
        let (count, zeros) = (sample.len() as f64, sample.zeros as f64);
        let guess = sample.values.iter().sum::<f64>() / count;
        let deviations = || sample.values.iter().map(|value| value - guess);
        let squares = deviations().map(|deviation| deviation * deviation).sum::<f64>();
        let residue = deviations().sum::<f64>() - zeros * guess;
        Self::corrected(count, guess, residue, squares + zeros * guess * guess)
    }
}

/// Two passes, since the one-pass formula cancels when the mean dwarfs the spread.
#[inline(always)]
fn moments(values: &[f64], height: usize, columns: &[usize], rows: Range<usize>) -> Vec<Moments> {
    let (mut counts, mut means) = ([0.0; BLOCK], [0.0; BLOCK]);
    let (mut squares, mut residues) = ([0.0; BLOCK], [0.0; BLOCK]);
    let blocks = || columns.iter().map(|&column| &values[column * height..][rows.clone()]);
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
    let corrected = |i: usize| Moments::corrected(counts[i], means[i], residues[i], squares[i]);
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

impl Test {
    /// The t test of an estimate with this variance, from data of about this `magnitude`.
    ///
    /// Constant data, or no degrees of freedom, give no test, but keep what moderation needs to
    /// make one.
    pub(super) fn studentized(
        (estimate, variance, df): (f64, f64, f64),
        se_unscaled: f64,
        magnitude: f64,
        student: &mut Student,
        alternative: Alternative,
    ) -> Self {
        let se = variance.max(0.0).sqrt();
        if estimate.is_finite() && df == 0.0 {
            Self { estimate, df, se_unscaled, ..Self::MISSING }
        } else if !(estimate.is_finite() && variance.is_finite() && df > 0.0) {
            Self::MISSING
        } else if se <= 10.0 * f64::EPSILON * magnitude {
            Self { estimate, se: 0.0, df, se_unscaled, ..Self::MISSING }
        } else {
            Self { se_unscaled, ..Self::wald(estimate, se, student.with_df(df), alternative) }
        }
    }
}

/// Tests each row, leaving out its missing values. A row with an infinite value gets no test.
pub fn t_tests(
    job: &Job,
    samples: &Samples,
    variance: Variance,
    alternative: Alternative,
) -> Result<Vec<Test>> {
    let test = |student: &mut Student, first: Option<&Moments>, second: &Moments| {
        let magnitude = second.mean.abs().max(first.map_or(0.0, |first| first.mean.abs()));
        let unscaled = (first.map_or(0.0, |first| 1.0 / first.count) + 1.0 / second.count).sqrt();
        let share = first.map_or(0.0, |first| first.count / (first.count + second.count));
        let compared = compare(first, second, variance);
        let average = second.mean - share * compared.0;
        Test { average, ..Test::studentized(compared, unscaled, magnitude, student, alternative) }
    };
    let Some(values) = samples.matrix.as_dense().filter(|_| !samples.paired) else {
        return samples.test_rows(job, |student, first, second| {
            test(student, first.map(Moments::of).as_ref(), &Moments::of(second))
        });
    };
    // Dense columns can be summed where they are, without transposing the matrix.
    let height = samples.matrix.rows();
    // Its pages are first touched by the threads, which share that cost.
    let mut tests = zeros::<Test>(height)?;
    job.map(tests.chunks_mut(BLOCK).enumerate().collect_checked(), |(block, slots)| {
        let rows = block * BLOCK..block * BLOCK + slots.len();
        let of = |columns: &[usize]| {
            vectorised(
                #[inline(always)]
                || moments(values, height, columns, rows.clone()),
            )
        };
        let first = (!samples.first.is_empty()).then(|| of(samples.first));
        let mut student = Student::default();
        for (i, (slot, second)) in slots.iter_mut().zip(&of(samples.second)).enumerate() {
            *slot = test(&mut student, first.as_ref().map(|first| &first[i]), second);
        }
        Ok(())
    })?;
    Ok(tests)
}
