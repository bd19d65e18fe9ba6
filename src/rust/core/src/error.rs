//! What can go wrong. The wording is left to the caller.

/// A refusal or a failure. Positions count from zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Error {
    /// The value at this position is not a p-value on the stated scale.
    NotPValue(usize, f64),
    /// The family is smaller than this number of tests that were given.
    FamilyTooSmall(usize),
    /// Weights taken as they are sum to this, which exceeds the family size.
    WeightsTooLarge(f64),
    /// Every test that is present has weight zero.
    WeightsAllZero,
    /// The weight at this position is negative, infinite, or missing beside a p-value.
    NotWeight(usize, f64),
    /// The estimate in this row, with this statistic, lies outside the selection.
    NotSelected(usize, f64),
    /// The posterior of this row has no finite mass.
    Improper(usize),
    /// An integral for this row could not be brought to full accuracy.
    Inaccurate(usize),
    /// The node at this position is its own ancestor.
    Cycle(usize),
    /// The support at this position is not a list of increasing probabilities.
    NotSupport(usize),
    /// The p-value at this position is not on its support.
    OffSupport(usize, f64),
    /// The arguments do not fit together: an unknown name, or slices of different lengths.
    Mismatch,
    /// A buffer of this many bytes could not be allocated.
    OutOfMemory(usize),
    /// The job was stopped.
    Stopped,
}

/// The result of anything that can be refused or stopped.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The same numerical failure, placed in a row.
    pub fn in_row(self, row: usize) -> Self {
        match self {
            Self::Improper(_) => Self::Improper(row),
            Self::Inaccurate(_) => Self::Inaccurate(row),
            other => other,
        }
    }

    /// Fails with [`Error::Mismatch`] unless the arguments fit together.
    pub fn unless(fits: bool) -> Result<()> {
        fits.then_some(()).ok_or(Error::Mismatch)
    }
}
