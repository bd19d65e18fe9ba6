//! The sum of the largest terms, kept up to date as terms rise and fewer of them are counted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::job::checked::*;
use crate::numeric::cells::Cells;
use crate::numeric::special::Sum;

const UNCOUNTED: f64 = -1.0;

/// Each counted test is stored once, perhaps under an outdated term. That is corrected when the
/// test reaches the top of the heap.
///
/// One heap of all the tests would outgrow the cache. So they wait in cells by size of term, and
/// only the lowest cell is a heap.
pub struct LargestTerms {
    terms: Vec<f64>,
    counted: usize,
    sum: Sum,
    cells: Cells,
    /// The cells before this one are in the heap.
    opened: usize,
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    waiting: Vec<Vec<u32>>,
}

impl LargestTerms {
    /// For this many tests, all with a term of zero.
    pub fn new(tests: u32) -> Self {
        let cells = Cells::new(-24..24, tests as usize / 512);
        let (terms, waiting) =
            (vec_checked(UNCOUNTED, tests as usize), vec_checked(Vec::new(), cells.count()));
        Self {
            terms,
            counted: 0,
            sum: Sum::default(),
            cells,
            opened: 0,
            heap: BinaryHeap::new(),
            waiting,
        }
    }

    fn file(&mut self, test: u32) {
        let term = self.terms[test as usize];
        match self.cells.of(term) {
            cell if cell < self.opened => {
                self.heap.reserve_checked(1).push(Reverse((term.to_bits(), test)))
            }
            cell => self.waiting[cell].push_checked(test),
        }
    }

    /// Gives a test a higher term, with which it counts again if it had been dropped.
    pub fn raise(&mut self, test: u32, term: f64) {
        self.sum.add(term);
        match std::mem::replace(&mut self.terms[test as usize], term) {
            old if old == UNCOUNTED => {
                self.counted += 1;
                self.file(test);
            }
            old => self.sum.add(-old),
        }
    }

    /// Drops the least terms until at most `most` count, and returns the sum of those.
    pub fn sum_of(&mut self, most: usize) -> f64 {
        while self.counted > most {
            match self.heap.pop() {
                Some(Reverse((bits, test))) if self.terms[test as usize].to_bits() == bits => {
                    self.counted -= 1;
                    self.sum.add(-std::mem::replace(&mut self.terms[test as usize], UNCOUNTED));
                }
                Some(Reverse((_, test))) => self.file(test),
                None => {
                    self.opened += 1;
                    std::mem::take(&mut self.waiting[self.opened - 1])
                        .into_iter()
                        .for_each(|test| self.file(test));
                }
            }
        }
        self.sum.value().max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::{assert_close, uniforms};

    #[test]
    fn the_sum_is_that_of_a_full_sort() {
        const TESTS: usize = 1500;
        let (mut largest, mut terms) = (LargestTerms::new(TESTS as u32), vec![0.0; TESTS]);
        for (step, draws) in uniforms(40 * TESTS, 1).chunks(40).enumerate() {
            for pair in draws.chunks(2) {
                let test = (pair[0] * TESTS as f64) as usize;
                terms[test] = (terms[test] + 1e-12) * (1.0 + 80.0 * pair[1]);
                largest.raise(test as u32, terms[test]);
            }
            let mut sorted = terms.clone();
            sorted.sort_by(f64::total_cmp);
            assert_close(
                largest.sum_of(TESTS - step),
                Sum::of(sorted[step..].iter().copied()),
                1e-13,
            );
        }
    }
}
