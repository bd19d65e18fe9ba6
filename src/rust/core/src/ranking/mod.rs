//! The ranking engine.
//!
//! Sorting (value, index) pairs spends its time on cache misses. Instead the values are grouped, in
//! the output buffer, into parts that fit the cache and cover disjoint ranges. Each part is sorted
//! and scanned there, and each result overwrites the slot that its value came from. Undoing the
//! grouping then puts the results in input order. Beyond the output, that takes two bytes for each
//! value.

mod edge;
mod part_sort;
mod partition;
mod scan;
mod selection;
mod sorting;
mod splitter;

pub use edge::Edge;
pub(crate) use part_sort::range;
pub(crate) use part_sort::PartSorter;
pub use scan::{scan, Step};
pub use selection::{extent, order_statistics, Extent};
pub use sorting::{order, rewrite_sorted, sorted};

/// Up to this many values are sorted in one piece, and more are partitioned.
const LARGEST_PART: usize = 1 << 16;

/// An integer that orders as the number does, with both zeros equal.
#[inline(always)]
fn key(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    bits ^ ((((bits as i64) >> 63) as u64) | (1 << 63))
}

/// A value brought within bounds, in two instructions. A missing one becomes `low`.
#[inline(always)]
pub(crate) fn clamped(value: f64, low: f64, high: f64) -> f64 {
    let raised = if value > low { value } else { low };
    if raised < high {
        raised
    } else {
        high
    }
}

#[cfg(test)]
mod tests;
