//! Memory of the caller's own, into which a column of doubles is read.

use crate::job::expect_writing;

/// Room for the first values of a column. Any that do not fit stay in the column itself.
///
/// A caller that needs the values in memory of its own would otherwise copy them there, and the
/// system would have to clear twice as many new pages.
#[derive(Debug)]
pub struct Room<'a> {
    slots: &'a mut [f64],
    filled: usize,
}

impl<'a> Room<'a> {
    /// With all these slots free.
    pub fn new(slots: &'a mut [f64]) -> Self {
        Self { slots, filled: 0 }
    }

    /// The values that it has taken.
    pub fn values(&self) -> &[f64] {
        &self.slots[..self.filled]
    }

    /// Takes all the values, if they fit.
    pub(super) fn take(&mut self, values: &mut Vec<f64>) {
        let free = &mut self.slots[self.filled..];
        if values.len() <= free.len() {
            expect_writing(free, values.len());
            free[..values.len()].copy_from_slice(values);
            self.filled += values.len();
            values.clear();
        }
    }

    pub(super) fn has_slots(&self) -> bool {
        !self.slots.is_empty()
    }
}
