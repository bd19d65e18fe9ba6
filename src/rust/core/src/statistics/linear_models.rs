//! A linear model for each row of a matrix: the test of a group, given blocks and covariates.
//!
//! Blocks are taken out by centring within each, so that many of them cost nothing. The other
//! columns are made orthonormal once, and again for a row that has missing values.

use super::matrix::{Matrix, Row};
use super::Test;
use crate::job::checked::*;
use crate::job::vectorised;
use crate::numeric::alternative::Alternative;
use crate::numeric::snedecor;
use crate::numeric::student::Student;
use crate::{Error, Job, Result};

/// As in `lm()`, a column is aliased if the earlier ones leave less than this share of its length.
const ALIASED: f64 = 1e-7;
/// A sum of squares found by subtraction is inaccurate if it is below this share of the total.
const CANCELLED: f64 = 1e-3;

/// What is asked of the columns that stand for the group.
#[derive(Debug, Clone, Copy)]
pub enum Question {
    /// The t test of the one column's coefficient.
    Coefficient(Alternative),
    /// The F test of them all.
    AnyDifference,
}

/// The model that all the rows share.
#[derive(Debug, Clone)]
pub struct Design<'a> {
    /// The block of each sample, or nothing for one that is left out.
    blocks: &'a [Option<usize>],
    /// The covariates and then the group, column after column.
    columns: &'a [f64],
    covariates: usize,
}

/// The design on the samples that are present.
#[derive(Debug, Default)]
struct Basis {
    /// The block of each sample. Those that are absent are in one further block.
    block_of: Vec<usize>,
    sizes: Vec<f64>,
    /// Orthonormal columns, which are zero at the absent samples. The group's come last.
    columns: Vec<f64>,
    rank: usize,
    tested: usize,
    /// The length that was left of the last column, before it was scaled.
    last_length: f64,
    present: f64,
    df: f64,
}

/// What the tests need of one row's fit.
struct Fit {
    /// The projection on the last column.
    last_effect: f64,
    group_squares: f64,
    residual_squares: f64,
    total_squares: f64,
    sum: f64,
}

#[derive(Default)]
struct Scratch {
    residuals: Vec<f64>,
    means: Vec<f64>,
    effects: Vec<f64>,
}

#[derive(Default)]
struct Workspace {
    whole: Vec<f64>,
    scratch: Scratch,
    student: Student,
    /// The basis of the last row with missing values, since the next often lacks the same samples.
    gapped: Basis,
}

/// Eight partial sums, so that the additions need not wait for each other.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    let (a, b) = (a.chunks_exact(8), b.chunks_exact(8));
    let rest: f64 = a.remainder().iter().zip(b.remainder()).map(|(x, y)| x * y).sum();
    a.zip(b).for_each(|(a, b)| (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]));
    rest + sums.iter().sum::<f64>()
}

impl<'a> Design<'a> {
    /// A design whose first `covariates` columns are adjusted for, and whose others are tested.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless the columns are whole, and some are tested.
    pub fn new(blocks: &'a [Option<usize>], columns: &'a [f64], covariates: usize) -> Result<Self> {
        let samples = blocks.len();
        Error::unless(samples > 0 && columns.len() % samples == 0)?;
        Error::unless(columns.len() / samples > covariates)?;
        Error::unless(blocks.iter().flatten().all(|&block| block < samples))?;
        Ok(Self { blocks, columns, covariates })
    }

    /// How many of the group's columns can be estimated, and the residual degrees of freedom.
    pub fn degrees_of_freedom(&self) -> (f64, f64) {
        let basis = self.basis(self.blocks_where(|_| true));
        (basis.tested as f64, basis.df)
    }

    fn blocks_where(&self, is_present: impl Fn(usize) -> bool) -> Vec<usize> {
        let absent = self.block_count();
        let block = |(i, block): (usize, &Option<usize>)| block.filter(|_| is_present(i));
        self.blocks
            .iter()
            .enumerate()
            .map(|sample| block(sample).unwrap_or(absent))
            .collect_checked()
    }

    fn block_count(&self) -> usize {
        self.blocks.iter().flatten().max().map_or(0, |last| last + 1)
    }

    /// Gram-Schmidt, with each column treated twice, which keeps them orthogonal to rounding.
    fn basis(&self, block_of: Vec<usize>) -> Basis {
        let mut sizes = vec_checked(0.0, self.block_count() + 1);
        block_of.iter().for_each(|&block| sizes[block] += 1.0);
        sizes.pop();
        let mut basis = Basis { present: sizes.iter().sum(), block_of, sizes, ..Basis::default() };
        let (mut column, mut means) = (Vec::new(), Vec::new());
        for (index, given) in self.columns.chunks_exact(self.blocks.len()).enumerate() {
            basis.copy_present(given, &mut column);
            let given_length = dot(&column, &column).sqrt();
            for _ in 0..2 {
                basis.centre(&mut column, &mut means);
                basis.project_out(&mut column);
            }
            let length = dot(&column, &column).sqrt();
            if length > ALIASED * given_length {
                basis.columns.extend_checked(column.iter().map(|value| value / length));
                basis.rank += 1;
                basis.tested += usize::from(index >= self.covariates);
                basis.last_length = length;
            }
        }
        let filled = basis.sizes.iter().filter(|&&size| size > 0.0).count();
        basis.df = basis.present - (filled + basis.rank) as f64;
        basis
    }
}

impl Basis {
    fn each_column(&self) -> impl Iterator<Item = &[f64]> {
        self.columns.chunks_exact(self.block_of.len())
    }

    fn is_one_whole_block(&self) -> bool {
        self.sizes.len() == 1 && self.present == self.block_of.len() as f64
    }

    #[inline(always)]
    fn copy_present(&self, values: &[f64], copy: &mut Vec<f64>) {
        let kept =
            |(&value, &block): (&f64, &usize)| if block < self.sizes.len() { value } else { 0.0 };
        copy.clear();
        copy.extend_checked(values.iter().zip(&self.block_of).map(kept));
    }

    /// Takes each block's mean from its values, and returns their former sum.
    #[inline(always)]
    fn centre(&self, values: &mut [f64], means: &mut Vec<f64>) -> f64 {
        if self.is_one_whole_block() {
            let sum: f64 = values.iter().sum();
            values.iter_mut().for_each(|value| *value -= sum / self.present);
            return sum;
        }
        means.clear();
        means.resize_checked(self.sizes.len() + 1, 0.0);
        values.iter().zip(&self.block_of).for_each(|(value, &block)| means[block] += value);
        let sum = means.iter().sum();
        means.iter_mut().zip(&self.sizes).for_each(|(sum, size)| *sum /= size);
        values.iter_mut().zip(&self.block_of).for_each(|(value, &block)| *value -= means[block]);
        sum
    }

    fn project_out(&self, values: &mut [f64]) {
        for column in self.each_column() {
            let effect = dot(column, values);
            values.iter_mut().zip(column).for_each(|(value, x)| *value -= effect * x);
        }
    }

    /// From the projections on the columns, and the squares that the blocks leave.
    fn fit_from(&self, effects: &[f64], centred: f64, total_squares: f64, sum: f64) -> Fit {
        let of_group = &effects[self.rank - self.tested..];
        Fit {
            last_effect: of_group.last().copied().unwrap_or(f64::NAN),
            group_squares: dot(of_group, of_group),
            residual_squares: centred - dot(effects, effects),
            total_squares,
            sum,
        }
    }

    #[inline(always)]
    fn fit_whole(&self, values: &[f64], space: &mut Scratch) -> Fit {
        let Scratch { residuals, means, effects } = space;
        self.copy_present(values, residuals);
        let total = dot(residuals, residuals);
        let sum = self.centre(residuals, means);
        effects.clear();
        for column in self.each_column() {
            effects.push(dot(column, residuals));
        }
        let mut fit = self.fit_from(effects, dot(residuals, residuals), total, sum);
        if fit.residual_squares < CANCELLED * total {
            self.centre(residuals, means);
            self.project_out(residuals);
            fit.residual_squares = dot(residuals, residuals);
        }
        fit
    }

    /// Fits a row from its stored values alone, or returns `None` if that would lose digits.
    fn fit_sparse(&self, row: Row, space: &mut Scratch) -> Option<Fit> {
        let Scratch { means: sums, effects, .. } = space;
        let present = || row.entries().filter(|&(i, _)| self.block_of[i] < self.sizes.len());
        sums.clear();
        sums.resize_checked(self.sizes.len(), 0.0);
        present().for_each(|(i, value)| sums[self.block_of[i]] += value);
        effects.clear();
        effects.extend(self.each_column().map(|x| present().map(|(i, y)| x[i] * y).sum::<f64>()));
        let total: f64 = present().map(|(_, value)| value * value).sum();
        let of_blocks = sums.iter().zip(&self.sizes).map(|(sum, size)| sum * sum / size.max(1.0));
        let fit = self.fit_from(effects, total - of_blocks.sum::<f64>(), total, sums.iter().sum());
        (fit.residual_squares >= CANCELLED * total).then_some(fit)
    }

    fn test(&self, fit: &Fit, question: Question, student: &mut Student) -> Test {
        let average = fit.sum / self.present;
        if self.tested == 0 || !fit.total_squares.is_finite() {
            return Test { average, ..Test::MISSING };
        }
        // The residuals of a perfect fit are only rounding error, and count as zero.
        let is_noise = |squares: f64| squares <= (64.0 * f64::EPSILON).powi(2) * fit.total_squares;
        let ms_error =
            if is_noise(fit.residual_squares) { 0.0 } else { fit.residual_squares } / self.df;
        let test = match question {
            Question::Coefficient(alternative) => {
                let unscaled = 1.0 / self.last_length;
                let compared =
                    (fit.last_effect * unscaled, ms_error * unscaled * unscaled, self.df);
                Test::studentized(compared, unscaled, 0.0, student, alternative)
            }
            Question::AnyDifference => {
                let df_group = self.tested as f64;
                Test::analysis_of_variance(
                    fit.group_squares / df_group,
                    df_group,
                    ms_error,
                    self.df,
                )
            }
        };
        Test { average, ..test }
    }
}

impl Test {
    /// The F test of two mean squares. There is none without variation in the residuals.
    pub fn analysis_of_variance(ms_group: f64, df_group: f64, ms_error: f64, df: f64) -> Self {
        let statistic = if ms_error > 0.0 && df > 0.0 { ms_group / ms_error } else { f64::NAN };
        let ln_p = snedecor::ln_upper(statistic, df_group as usize, df);
        let ms_error = if df > 0.0 { ms_error } else { f64::NAN };
        Self { df, statistic, ln_p, df_group, ms_group, ms_error, ..Self::MISSING }
    }
}

/// Tests each row, leaving out its missing values as `lm()` does.
///
/// # Errors
/// [`Error::Mismatch`] unless the design has a sample for each column.
pub fn linear_tests(
    job: &Job,
    matrix: &Matrix,
    design: &Design,
    question: Question,
) -> Result<Vec<Test>> {
    Error::unless(design.blocks.len() == matrix.columns())?;
    let complete = design.basis(design.blocks_where(|_| true));
    matrix.map_rows(job, Workspace::default, |space, row| {
        let has_gaps = row.values.iter().fold(false, |found, value| found | value.is_nan());
        let is_sparse = row.columns.is_some() && !has_gaps;
        if let Some(fit) = is_sparse.then(|| complete.fit_sparse(row, &mut space.scratch)).flatten()
        {
            return complete.test(&fit, question, &mut space.student);
        }
        let values = row.whole(&mut space.whole);
        if has_gaps {
            let block_of = design.blocks_where(|sample| !values[sample].is_nan());
            if block_of != space.gapped.block_of {
                space.gapped = design.basis(block_of);
            }
        }
        let basis = if has_gaps { &space.gapped } else { &complete };
        let fit = vectorised(
            #[inline(always)]
            || basis.fit_whole(values, &mut space.scratch),
        );
        basis.test(&fit, question, &mut space.student)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;
    use crate::statistics::{t_tests, Samples, Variance};

    #[test]
    fn blocks_of_two_give_the_paired_test_with_a_gap_too() {
        let values = [1.0, 4.0, 2.5, f64::NAN, 3.0, 5.0, 9.0, 1.0];
        let (job, matrix) = (Job::serial(), Matrix::dense(&values, 1, 8).unwrap());
        let blocks = [0, 1, 2, 3, 0, 1, 2, 3].map(Some);
        let design = Design::new(&blocks, &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0], 0).unwrap();
        let pairs = Samples::new(matrix, &[0, 1, 2, 3], &[4, 5, 6, 7], true).unwrap();
        let paired = t_tests(&job, &pairs, Variance::Pooled, Alternative::TwoSided).unwrap()[0];
        for question in [Question::Coefficient(Alternative::TwoSided), Question::AnyDifference] {
            let test = linear_tests(&job, &matrix, &design, question).unwrap()[0];
            assert_eq!(test.df, 2.0);
            assert_close(test.ln_p, paired.ln_p, 1e-13);
        }
    }
}
