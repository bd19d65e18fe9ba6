//! Finds where a support value falls among the observed p-values, in about constant time.

use super::supports::reaches;
use crate::job::checked::*;
use crate::numeric::cells::Cells;

/// Sorted p-values, with a table of where each cell of the number line begins among them.
pub struct Observed<'a> {
    pub sorted: &'a [f64],
    cells: Cells,
    /// For each cell, how many of the p-values fall short of its lower edge.
    short_of_cell: Vec<usize>,
}

impl<'a> Observed<'a> {
    pub fn new(sorted: &'a [f64]) -> Self {
        let (cells, mut short) = (Cells::new(-32..0, sorted.len() / 16), 0);
        let count_short = |cell: usize| {
            short += sorted[short..]
                .iter()
                .take_while(|&&t| !reaches(t, cells.lower_edge(cell)))
                .count();
            short
        };
        let inner = (1..cells.count()).map(count_short);
        Self {
            sorted,
            cells,
            short_of_cell: [0].into_iter().chain(inner).chain([sorted.len()]).collect_checked(),
        }
    }

    /// The index of the first p-value that reaches a support value.
    pub fn first_reaching(&self, value: f64) -> usize {
        let cell = self.cells.of(value);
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
            let mut sorted: Vec<f64> =
                uniforms(len, 1).iter().map(|u| (1.2 * u).min(1.0).powi(30)).collect();
            sorted.sort_by(f64::total_cmp);
            let observed = Observed::new(&sorted);
            let others = uniforms(1000, 2).into_iter().map(|u| u.powi(9)).chain([
                0.0,
                -0.0,
                0.5,
                1.0,
                1.0 + 1e-9,
            ]);
            for value in sorted.iter().copied().chain(others) {
                assert_eq!(
                    observed.first_reaching(value),
                    sorted.partition_point(|&t| !reaches(t, value))
                );
            }
        }
    }
}
