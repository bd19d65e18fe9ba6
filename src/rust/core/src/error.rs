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
    /// A matrix of correlations is not positive semidefinite.
    NotCovariance,
    /// The support at this position is not a list of increasing probabilities.
    NotSupport(usize),
    /// The p-value at this position is not on its support.
    OffSupport(usize, f64),
    /// A file has this fault. The number is the line, if the fault lies in a particular line.
    File(Fault, u64),
    /// The arguments do not fit together: an unknown name, or slices of different lengths.
    Mismatch,
    /// A buffer of this many bytes could not be allocated. Zero stands for an unknown size.
    OutOfMemory(usize),
    /// The job was stopped.
    Stopped,
}

/// What is wrong with a file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    /// The system could not read it.
    Unreadable,
    /// Its archive is cut short or corrupt.
    Damaged,
    /// It lacks the empty block that ends a bgzip file.
    NoLastBlock,
    /// It is a zip archive of this many files, and not of one.
    ZipEntries(usize),
    /// It is a zip archive that is encrypted, or packed by another method than deflate.
    ZipMethod,
    /// The byte at this offset is zero.
    ZeroByte(u64),
    /// The line is not in UTF-8.
    NotUtf8,
    /// The line is longer than the limit.
    LongLine,
    /// The line has this many fields, which is not the layout's width.
    Ragged(usize),
    /// The line opens a quote that does not close where it should.
    OpenQuote,
    /// The table would take about this many bytes.
    TooLarge(f64),
    /// It changed while it was being read.
    Changed,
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
