//! The few rows that a scan holds on to.

use crate::job::checked::*;

/// Some rows of a file, as text that reads with the same layout.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct KeptRows {
    /// Their lines, each with its line end.
    pub text: Vec<u8>,
    /// The length of each line.
    pub lengths: Vec<u32>,
    /// The position of each among the family's rows.
    pub rows: Vec<u64>,
    /// The p-value of each.
    pub p: Vec<f64>,
}

impl KeptRows {
    pub(super) fn push(&mut self, line: &[u8], line_end: u8, row: u64, p: f64) {
        self.text.reserve_checked(line.len()).extend_from_slice(line);
        self.text.push_checked(line_end);
        self.lengths.push_checked(line.len() as u32 + 1);
        self.rows.push_checked(row);
        self.p.push_checked(p);
    }

    /// What a line of this length costs here.
    pub(super) fn cost_of(length: u32) -> f64 {
        f64::from(length) + 20.0
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(u64, f64) -> bool) {
        let (mut start, mut end, mut kept) = (0, 0, 0);
        for i in 0..self.p.len() {
            let len = self.lengths[i] as usize;
            if keep(self.rows[i], self.p[i]) {
                self.text.copy_within(start..start + len, end);
                (self.lengths[kept], self.rows[kept], self.p[kept]) =
                    (self.lengths[i], self.rows[i], self.p[i]);
                (end, kept) = (end + len, kept + 1);
            }
            start += len;
        }
        self.text.truncate(end);
        self.lengths.truncate(kept);
        self.rows.truncate(kept);
        self.p.truncate(kept);
    }
}
