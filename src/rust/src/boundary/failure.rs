//! Turns every failure into a value that R can word.

use extendr_api::prelude::*;
use selinf_core::job::{checked::caught, fill_reserve, release_reserve};
use selinf_core::reader::{Fault, LONGEST_LINE};
use selinf_core::Error;

use super::jumps::collect_garbage;

/// Why a call has no result.
pub enum Failure {
    /// The core refused or gave up.
    Core(Error),
    /// R raised this condition while it watched the job.
    Condition(Robj),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

/// The result of a step that can fail.
pub type Outcome<T> = std::result::Result<T, Failure>;

/// The kind of an error, its position counting from zero, and the value at fault.
fn describe(error: Error) -> (&'static str, usize, f64) {
    match error {
        Error::NotPValue(at, value) => ("p_value", at, value),
        Error::FamilyTooSmall(present) => ("family_size", 0, present as f64),
        Error::NotWeight(at, value) => ("weight", at, value),
        Error::WeightsTooLarge(total) => ("weights_too_large", 0, total),
        Error::WeightsAllZero => ("weights_all_zero", 0, 0.0),
        Error::NotSelected(at, statistic) => ("not_selected", at, statistic),
        Error::Improper(at) => ("improper", at, 0.0),
        Error::Inaccurate(at) => ("inaccurate", at, 0.0),
        Error::Cycle(at) => ("cycle", at, 0.0),
        Error::NotCovariance => ("not_covariance", 0, 0.0),
        Error::NotSupport(at) => ("not_support", at, 0.0),
        Error::OffSupport(at, p) => ("off_support", at, p),
        Error::File(fault, line) => {
            let (kind, value) = describe_fault(fault);
            (kind, line as usize, value)
        }
        Error::OutOfMemory(bytes) => ("memory", 0, bytes as f64),
        Error::Mismatch | Error::Stopped => ("internal", 0, 0.0),
    }
}

fn describe_fault(fault: Fault) -> (&'static str, f64) {
    match fault {
        Fault::Unreadable => ("file_unreadable", 0.0),
        Fault::Damaged => ("file_damaged", 0.0),
        Fault::NoLastBlock => ("file_no_last_block", 0.0),
        Fault::ZipEntries(count) => ("file_zip_entries", count as f64),
        Fault::ZipMethod => ("file_zip_method", 0.0),
        Fault::ZeroByte(offset) => ("file_zero_byte", offset as f64 + 1.0),
        Fault::NotUtf8 => ("file_not_utf8", 0.0),
        Fault::LongLine => ("file_long_line", LONGEST_LINE as f64),
        Fault::Ragged(fields) => ("file_ragged", fields as f64),
        Fault::OpenQuote => ("file_open_quote", 0.0),
        Fault::TooLarge(bytes) => ("file_too_large", bytes),
        Fault::Changed => ("file_changed", 0.0),
    }
}

/// The body's result, or a list of class `selinf_failure`.
pub fn respond<T: Into<Robj>>(body: impl FnOnce() -> Outcome<T>) -> Robj {
    let filled = fill_reserve(1).or_else(|_| {
        collect_garbage();
        fill_reserve(1)
    });
    let outcome = caught(|| filled.map_err(Failure::from).and_then(|()| body()));
    let mut failure: Robj = match outcome {
        Ok(Ok(result)) => return result.into(),
        Ok(Err(Failure::Condition(condition))) => list!(kind = "condition", value = condition),
        Ok(Err(Failure::Core(error))) | Err(Some(error)) => {
            // Free memory, so that R can word the error and the next call can reuse the space of
            // the abandoned results.
            if matches!(error, Error::OutOfMemory(_) | Error::File(Fault::TooLarge(_), _)) {
                release_reserve();
                collect_garbage();
            }
            let (kind, at, value) = describe(error);
            list!(kind = kind, position = at as f64 + 1.0, value = value)
        }
        Err(None) => list!(kind = "internal"),
    }
    .into();
    // Setting a class on a fresh list cannot fail.
    let _ = failure.set_class(["selinf_failure"]);
    failure
}
