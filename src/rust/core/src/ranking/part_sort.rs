//! A stable sort for a part that fits the cache, which remembers where each value came from.

#![allow(unsafe_code)]

use super::{clamped, key};
use crate::job::checked::*;
use crate::job::{gather, staged, vectorised};

/// Below this many values, comparisons beat counting.
const FEW: usize = 128;
const WIDEST_DIGIT: u32 = 11;
const DIGITS: usize = 1 << WIDEST_DIGIT;

/// Reusable buffers.
#[derive(Default)]
pub struct PartSorter {
    /// For each value, the first bits in which the keys differ.
    leading: Vec<u32>,
    spare: Vec<u32>,
    /// The positions of the values that are not missing, from the smallest value up.
    pub order: Vec<u32>,
    /// The values at those positions.
    pub sorted: Vec<f64>,
}

fn sort_by_comparing(positions: &mut [u32], values: &[f64]) {
    positions.sort_unstable_by_key(|&position| (key(values[position as usize]), position));
}

impl PartSorter {
    /// Sorts fewer than 2^32 values.
    pub fn sort(&mut self, values: &[f64]) {
        let len = u32::try_from(values.len()).expect("a part has fewer than 2^32 values");
        if values.len() < FEW || is_sorted(values) {
            self.order.clear();
            self.order
                .reserve_checked(values.len())
                .extend((0..len).filter(|&i| !values[i as usize].is_nan()));
            sort_by_comparing(&mut self.order, values);
        } else if values.len() < 2000 {
            self.sort_by_leading_bits::<8>(values);
        } else if values.len() < 8000 {
            self.sort_by_leading_bits::<10>(values);
        } else {
            self.sort_by_leading_bits::<WIDEST_DIGIT>(values);
        }
        self.sorted.resize_checked(self.order.len(), 0.0);
        gather(values, &self.order, &mut self.sorted);
        self.settle_close_values(values);
    }

    /// Two counting passes order the values by the first bits in which their keys differ.
    fn sort_by_leading_bits<const DIGIT: u32>(&mut self, values: &[f64]) {
        let leading = &mut self.leading;
        leading.resize_checked(values.len(), 0);
        let any_missing = vectorised(
            #[inline(always)]
            || {
                let (low, high) = range(values);
                let shift = (64 - key(high).wrapping_sub(key(low)).leading_zeros())
                    .saturating_sub(2 * DIGIT);
                let mut any_missing = false;
                for (bits, &value) in leading.iter_mut().zip(values) {
                    *bits = (key(clamped(value, low, high)).wrapping_sub(key(low)) >> shift) as u32;
                    any_missing |= value.is_nan();
                }
                any_missing
            },
        );
        self.spare.resize_checked(values.len(), 0);
        self.order.resize_checked(values.len(), 0);
        counting_passes::<DIGIT>(leading, &mut self.spare, &mut self.order);
        if any_missing {
            self.order.retain(|&position| !values[position as usize].is_nan());
        }
    }

    /// Values that share their leading bits may still be out of order.
    fn settle_close_values(&mut self, values: &[f64]) {
        let Self { leading, order, sorted, .. } = self;
        let mut from = 0;
        while let Some(offset) = first_descent(&sorted[from..]) {
            let at = from + offset;
            let bits = leading[order[at] as usize];
            let close = |position: &&u32| leading[**position as usize] == bits;
            let start = at - order[..at].iter().rev().take_while(close).count();
            let end = at + order[at..].iter().take_while(close).count();
            sort_by_comparing(&mut order[start..end], values);
            (start..end).for_each(|i| sorted[i] = values[order[i] as usize]);
            from = end;
        }
    }
}

/// Fills `order` with the positions of `leading`, sorted by its two digits.
#[inline(never)]
fn counting_passes<const DIGIT: u32>(leading: &[u32], spare: &mut [u32], order: &mut [u32]) {
    let len = leading.len();
    assert!(spare.len() == len && order.len() == len);
    let minor = |bits: u32| bits as usize % (1 << DIGIT);
    let major = |bits: u32| minor(bits >> DIGIT);
    let (mut minors, mut majors) = ([0u32; DIGITS], [0u32; DIGITS]);
    // SAFETY: `staged` counts below `len`, which is the length of all three slices. Each digit is
    // counted first, so its slots lie below `len` too, and `spare` is filled with positions below
    // `len`.
    unsafe {
        let bits = |position: usize| *leading.get_unchecked(position);
        let count = |bits: u32| {
            minors[minor(bits)] += 1;
            majors[major(bits)] += 1;
        };
        staged(len, bits, count, |_, ()| ());
        for counts in [&mut minors, &mut majors] {
            counts[..1 << DIGIT]
                .iter_mut()
                .fold(0, |start, count| start + std::mem::replace(count, start));
        }
        staged(
            len,
            |i| minor(bits(i)),
            |digit| take_slot(&mut minors[digit]),
            |i, slot| *spare.get_unchecked_mut(slot) = i as u32,
        );
        let position = |i: usize| *spare.get_unchecked(i);
        staged(
            len,
            |i| major(bits(position(i) as usize)),
            |digit| take_slot(&mut majors[digit]),
            |i, slot| *order.get_unchecked_mut(slot) = position(i),
        );
    }
}

#[inline(always)]
fn take_slot(next: &mut u32) -> usize {
    *next += 1;
    *next as usize - 1
}

/// Whether the values are sorted and none is missing. A block of ties then needs no sorting.
pub fn is_sorted(values: &[f64]) -> bool {
    values.first().map_or(true, |v| !v.is_nan()) && first_descent(values).is_none()
}

/// The first position whose value is not at most the next. Whole blocks are checked without a
/// branch.
fn first_descent(values: &[f64]) -> Option<usize> {
    const BLOCK: usize = 32;
    let later = values.get(1..)?;
    let rising =
        |(a, b): (&[f64], &[f64])| a.iter().zip(b).fold(true, |rising, (a, b)| rising & (a <= b));
    let start = BLOCK
        * vectorised(
            #[inline(always)]
            || {
                values
                    .chunks_exact(BLOCK)
                    .zip(later.chunks_exact(BLOCK))
                    .take_while(|&pair| rising(pair))
                    .count()
            },
        );
    let end = start + values[start..].windows(2).take_while(|pair| pair[0] <= pair[1]).count();
    (end < later.len()).then_some(end)
}

/// The smallest and the largest value that is not missing. Lanes keep the comparisons independent.
#[inline(always)]
pub fn range(values: &[f64]) -> (f64, f64) {
    const LANES: usize = 8;
    let (mut lows, mut highs) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let (runs, mut rest) = (values.chunks_exact(LANES), [f64::NAN; LANES]);
    rest[..runs.remainder().len()].copy_from_slice(runs.remainder());
    for run in runs.chain([&rest[..]]) {
        for lane in 0..LANES {
            lows[lane] = if run[lane] < lows[lane] { run[lane] } else { lows[lane] };
            highs[lane] = if run[lane] > highs[lane] { run[lane] } else { highs[lane] };
        }
    }
    (
        lows.into_iter().fold(f64::INFINITY, f64::min),
        highs.into_iter().fold(f64::NEG_INFINITY, f64::max),
    )
}
