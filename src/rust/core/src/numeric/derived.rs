//! Columns of numbers that need not be stored.

use crate::job::prefetch;

/// Only a value up to this may have its log stored separately, instead of computed from it.
pub const LARGEST_EXCEPTION: f64 = 1e-100;

/// A column that is either stored, or worked out when it is read.
///
/// ```
/// use selinf_core::numeric::derived::Numbers;
///
/// let logs = Numbers::Logs { values: &[1.0, 0.0], rows: &[2.0], logs: &[-900.0] };
/// assert_eq!((logs.get(0), logs.get(1)), (0.0, -900.0));
/// ```
#[derive(Debug, Clone, Copy)]
pub enum Numbers<'a> {
    /// These.
    Stored(&'a [f64]),
    /// One value, so many times.
    Repeated(f64, usize),
    /// Natural logs.
    Logs {
        /// What they are the logs of. A missing one keeps its bits.
        values: &'a [f64],
        /// Increasing rows, which count from one, whose values have underflowed.
        rows: &'a [f64],
        /// The logs in those rows.
        logs: &'a [f64],
    },
}

impl Numbers<'_> {
    /// The number of rows.
    pub fn rows(self) -> usize {
        match self {
            Self::Stored(values) | Self::Logs { values, .. } => values.len(),
            Self::Repeated(_, rows) => rows,
        }
    }

    /// Writes the numbers from the index `first` on.
    #[inline(always)]
    pub fn fill(self, first: usize, out: &mut [f64]) {
        out.iter_mut().zip(first..).for_each(|(slot, index)| *slot = self.get(index));
    }

    /// Writes the numbers at some positions, which count from one. One that is out of range gives
    /// `missing`.
    pub fn pick(self, positions: &[i32], missing: f64, out: &mut [f64]) {
        // Positions in another order miss the cache, so each value is asked for this far ahead.
        const AHEAD: usize = 24;
        let index = |position: i32| (position as usize).wrapping_sub(1);
        let stored = match self {
            Self::Stored(values) | Self::Logs { values, .. } => values,
            Self::Repeated(..) => &[],
        };
        for (at, (slot, &position)) in out.iter_mut().zip(positions).enumerate() {
            if let Some(later) = positions.get(at + AHEAD).and_then(|&at| stored.get(index(at))) {
                prefetch(later);
            }
            *slot = if index(position) < self.rows() { self.get(index(position)) } else { missing };
        }
    }

    /// The exponential of the number at an index, which for logs takes no arithmetic. It may have
    /// underflowed.
    #[inline(always)]
    pub fn exp(self, index: usize) -> f64 {
        match self {
            Self::Logs { values, .. } => values.get(index).copied().unwrap_or(f64::NAN),
            _ => self.get(index).exp(),
        }
    }

    /// The number at an index. One beyond the end is missing.
    #[inline(always)]
    pub fn get(self, index: usize) -> f64 {
        let at = |values: &[f64], index: usize| values.get(index).copied().unwrap_or(f64::NAN);
        match self {
            Self::Stored(values) => at(values, index),
            Self::Repeated(value, _) => value,
            Self::Logs { values, rows, logs } => match at(values, index) {
                value if value > LARGEST_EXCEPTION => value.ln(),
                value if value.is_nan() => value,
                value => {
                    let row = index as f64 + 1.0;
                    let exception = rows.binary_search_by(|other| other.total_cmp(&row));
                    exception.map_or_else(|_| value.ln(), |position| at(logs, position))
                }
            },
        }
    }
}
