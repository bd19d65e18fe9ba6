//! Cells of nearly equal relative width, indexed by the leading bits of a double.

use std::ops::Range;

/// The first cell also takes all smaller values, and the last all larger ones.
#[derive(Debug, Clone, Copy)]
pub struct Cells {
    lowest: u64,
    shift: u32,
    last: usize,
}

impl Cells {
    /// Cells over a range of powers of two, about `per_power` to each.
    pub const fn new(powers: Range<i32>, per_power: usize) -> Self {
        let bits = if per_power < 1 << 16 { (per_power | 1).ilog2() } else { 16 };
        let last = ((powers.end - powers.start) as usize) << bits;
        Self { lowest: ((1023 + powers.start) as u64) << 52, shift: 52 - bits, last }
    }

    pub fn count(self) -> usize {
        self.last + 1
    }

    /// The cell of a value that is not negative.
    pub fn of(self, value: f64) -> usize {
        ((value.abs().to_bits().saturating_sub(self.lowest) >> self.shift) as usize).min(self.last)
    }

    /// The least value in a cell.
    pub fn lower_edge(self, cell: usize) -> f64 {
        if cell == 0 {
            return 0.0;
        }
        f64::from_bits(self.lowest + ((cell as u64) << self.shift))
    }
}
