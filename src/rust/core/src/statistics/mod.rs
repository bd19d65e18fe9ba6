//! From data to test statistics.

pub mod agreement;
mod correlations;
mod linear_models;
mod matrix;
pub mod moderation;
mod rank_tests;
pub mod resampling;
mod samples;
mod t_tests;
pub mod wald;
pub mod written;

pub use correlations::Pairs;
pub use linear_models::{linear_tests, Design, Question};
pub use matrix::Matrix;
pub use rank_tests::rank_tests;
pub use samples::Samples;
pub use t_tests::{t_tests, Variance};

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
    /// The t, F or rank statistic.
    pub statistic: f64,
    /// The standard normal value with the same tail.
    pub z: f64,
    /// The log of the p-value.
    pub ln_p: f64,
    /// The mean of the row.
    pub average: f64,
    /// For a rank test, its statistic as a share of the largest that it could be.
    pub auc: f64,
    /// For an F test, the degrees of freedom between the groups.
    pub df_group: f64,
    /// For an F test, the mean square between the groups.
    pub ms_group: f64,
    /// For an F test, the mean square of the residuals.
    pub ms_error: f64,
}

impl crate::job::Zeroable for Test {}

impl Test {
    const MISSING: Self = Self {
        estimate: f64::NAN,
        se: f64::NAN,
        df: f64::NAN,
        se_unscaled: f64::NAN,
        statistic: f64::NAN,
        z: f64::NAN,
        ln_p: f64::NAN,
        average: f64::NAN,
        auc: f64::NAN,
        df_group: f64::NAN,
        ms_group: f64::NAN,
        ms_error: f64::NAN,
    };
}
