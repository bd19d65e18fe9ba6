//! From data to test statistics.

pub mod agreement;
pub mod moderation;
mod rank_tests;
mod t_tests;
pub mod wald;

pub use rank_tests::rank_tests;
pub use t_tests::{t_tests, Variance};

use crate::{Error, Result};

/// A matrix stored column after column, with a feature in each row, and the columns to compare.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    values: &'a [f64],
    rows: usize,
    /// The reference columns. Without any, the test is of one sample against zero.
    first: &'a [usize],
    second: &'a [usize],
}

impl<'a> Samples<'a> {
    /// Compares the `second` columns with the `first`, or with zero if there are no first ones.
    pub fn new(
        values: &'a [f64],
        rows: usize,
        first: &'a [usize],
        second: &'a [usize],
    ) -> Result<Self> {
        Error::unless(
            first.iter().chain(second).all(|&column| (column + 1) * rows <= values.len()),
        )?;
        Ok(Self { values, rows, first, second })
    }

    fn column(&self, column: usize) -> &'a [f64] {
        &self.values[column * self.rows..][..self.rows]
    }
}

/// One test. Everything is NaN where the data allow none.
#[derive(Debug, Clone, Copy)]
pub struct Test {
    /// The second group minus the first.
    pub estimate: f64,
    /// The standard error of the estimate.
    pub se: f64,
    /// The degrees of freedom of the standard error.
    pub df: f64,
    /// The standard error at a variance of 1.
    pub se_unscaled: f64,
    /// The t or rank statistic.
    pub statistic: f64,
    /// The standard normal value with the same tail.
    pub z: f64,
    /// The log of the p-value.
    pub ln_p: f64,
}

impl Test {
    const MISSING: Self = Self {
        estimate: f64::NAN,
        se: f64::NAN,
        df: f64::NAN,
        se_unscaled: f64::NAN,
        statistic: f64::NAN,
        z: f64::NAN,
        ln_p: f64::NAN,
    };
}
