//! The two samples that a test compares in each row.

use super::matrix::{Matrix, Row};
use super::Test;
use crate::job::checked::*;
use crate::{Error, Job, Result};

/// A matrix, and the columns to compare.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    pub(super) matrix: Matrix<'a>,
    /// The reference columns. Without any, the test is of one sample against zero.
    pub(super) first: &'a [usize],
    pub(super) second: &'a [usize],
    pub(super) paired: bool,
}

/// One group of one row, without its missing values. Zeros are only counted.
#[derive(Debug, Default)]
pub(super) struct Sample {
    pub values: Vec<f64>,
    pub zeros: usize,
}

impl Sample {
    pub fn len(&self) -> usize {
        self.values.len() + self.zeros
    }

    /// Starts again, from a sample of nothing but zeros.
    fn reset(&mut self, size: usize) {
        self.values.clear();
        self.zeros = size;
    }

    fn replace_zero(&mut self, value: f64) {
        if value != 0.0 {
            self.zeros -= 1;
            if !value.is_nan() {
                self.values.push_checked(value);
            }
        }
    }

    fn sum(&self) -> f64 {
        self.values.iter().sum()
    }
}

impl<'a> Samples<'a> {
    /// Compares the `second` columns with the `first`, or with zero if there are no first ones.
    /// If they are `paired`, their differences are compared with zero.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if a column is absent or used twice, or has no partner.
    pub fn new(
        matrix: Matrix<'a>,
        first: &'a [usize],
        second: &'a [usize],
        paired: bool,
    ) -> Result<Self> {
        let mut used = vec_checked(false, matrix.columns());
        for &column in first.iter().chain(second) {
            let was_used = used.get_mut(column).map(|slot| std::mem::replace(slot, true));
            Error::unless(was_used == Some(false))?;
        }
        Error::unless(!paired || first.len() == second.len())?;
        Ok(Self { matrix, first, second, paired })
    }

    /// Runs a test on each row's first sample, if there is one, and its second.
    pub(super) fn test_rows<W: Default>(
        &self,
        job: &Job,
        test: impl Fn(&mut W, Option<&Sample>, &Sample) -> Test + Sync + Send,
    ) -> Result<Vec<Test>> {
        // The columns that are in neither group go to a third.
        let mut group_of = vec_checked(2u8, self.matrix.columns());
        self.first.iter().for_each(|&column| group_of[column] = 0);
        self.second.iter().for_each(|&column| group_of[column] = 1);
        let sizes = [self.first.len(), self.second.len(), group_of.len()];
        let spaces = <(W, [Sample; 3], Vec<f64>)>::default;
        self.matrix.map_rows(job, spaces, |(space, groups, whole), row| {
            groups.iter_mut().zip(sizes).for_each(|(group, size)| group.reset(size));
            for (column, value) in row.entries() {
                groups[usize::from(group_of[column])].replace_zero(value);
            }
            let [first, second, _] = groups;
            let average = (first.sum() + second.sum()) / (first.len() + second.len()) as f64;
            if self.paired {
                self.take_differences(row, whole, second);
            }
            let first = (!self.paired && !self.first.is_empty()).then_some(&*first);
            Test { average, ..test(space, first, second) }
        })
    }

    fn take_differences(&self, row: Row, space: &mut Vec<f64>, differences: &mut Sample) {
        let values = row.whole(space);
        differences.reset(self.second.len());
        for (&first, &second) in self.first.iter().zip(self.second) {
            differences.replace_zero(values[second] - values[first]);
        }
    }
}
