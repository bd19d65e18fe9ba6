//! Finds where a support value falls among the observed p-values, in about constant time.

use super::supports::reaches;

/// The table covers this many powers of two below 1. Smaller values share its first cell.
const OCTAVES: u64 = 32;

/// Sorted p-values, with a table that the leading bits of a double index.
pub struct Observed<'a> {
    pub sorted: &'a [f64],
    shift: u32,
    /// For each cell, how many of the p-values fall short of its lower edge.
    short_of_cell: Vec<usize>,
}

impl<'a> Observed<'a> {
    const LOWEST: u64 = (1023 - OCTAVES) << 52;

    pub fn new(sorted: &'a [f64]) -> Self {
        let shift = 52 - (sorted.len() / 16).max(1).ilog2().min(16);
        let mut short = 0;
        let count_short = |cell: u64| {
            let edge = f64::from_bits(Self::LOWEST + (cell << shift));
            short += sorted[short..].iter().take_while(|&&t| !reaches(t, edge)).count();
            short
        };
        let inner = (1..=OCTAVES << (52 - shift)).map(count_short);
        Self { sorted, shift, short_of_cell: [0].into_iter().chain(inner).chain([sorted.len()]).collect() }
    }

    /// The index of the first p-value that reaches a support value.
    pub fn first_reaching(&self, value: f64) -> usize {
        let cell = (value.abs().to_bits().saturating_sub(Self::LOWEST) >> self.shift) as usize;
        let cell = cell.min(self.short_of_cell.len() - 2);
        let (start, end) = (self.short_of_cell[cell], self.short_of_cell[cell + 1]);
        start + self.sorted[start..end].partition_point(|&t| !reaches(t, value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::uniforms;

    #[test]
    fn the_table_agrees_with_a_search() {
        for len in [0, 1, 40, 5000] {
            let mut sorted: Vec<f64> = uniforms(len, 1).iter().map(|u| (1.2 * u).min(1.0).powi(30)).collect();
            sorted.sort_by(f64::total_cmp);
            let observed = Observed::new(&sorted);
            let others =
                uniforms(1000, 2).into_iter().map(|u| u.powi(9)).chain([0.0, -0.0, 0.5, 1.0, 1.0 + 1e-9]);
            for value in sorted.iter().copied().chain(others) {
                assert_eq!(observed.first_reaching(value), sorted.partition_point(|&t| !reaches(t, value)));
            }
        }
    }
}
