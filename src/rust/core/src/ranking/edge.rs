//! The low end of a set of values, in a size that does not grow with it.

use super::key;
use crate::job::vectorised;
use crate::{Job, Result};

/// Slots in the hash table that counts repeats: enough that an edge's values seldom collide.
const TALLY_SLOTS: usize = 4096;

/// The values that are compared with the limit at once.
const RUN: usize = 64;

/// An odd multiplier that spreads a value's bits over the slots.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// The least distinct values, with how often each occurs. It does not depend on their order.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Edge {
    /// Up to [`Self::LENGTH`] values in increasing order, each with its count.
    pub least: Vec<(f64, u64)>,
}

impl Edge {
    /// The most values that are kept.
    pub const LENGTH: usize = 200;

    /// The edge of what `map` makes of some values. NaN is left out.
    pub fn new(job: &Job, values: &[f64], map: impl Fn(f64) -> f64 + Sync) -> Result<Self> {
        let parts = job.map_ranges(values.len(), 128 * Job::CHEAP, |rows| {
            let mut part = Self::default();
            part.extend(&values[rows], &map);
            Ok(part)
        })?;
        let mut all = Self::default();
        parts.iter().for_each(|part| all.merge(part));
        Ok(all)
    }

    /// Adds what `map` makes of further values.
    pub fn extend(&mut self, values: &[f64], map: impl Fn(f64) -> f64) {
        // In a table sorted downwards each value would displace one that was kept, so such a table
        // is read from its end.
        let is_falling =
            values.first().zip(values.last()).is_some_and(|(&first, &last)| map(last) < map(first));
        // Rounded values may all be within the limit, so their repeats are counted as they come. A
        // hash of each value says where among those waiting it was last seen.
        let mut seen_at = vec![0u16; values.len().min(TALLY_SLOTS).next_power_of_two()];
        let (mut limit, last_slot) = (self.limit(), seen_at.len() - 1);
        let mut waiting: Vec<(f64, u64)> = Vec::new();
        let mut visit = |run: &[f64]| {
            // Hardly any run has a value within the limit, so one vectorised check comes first.
            let is_near = vectorised(
                #[inline(always)]
                || run.iter().fold(false, |is_near, &value| is_near | (map(value) <= limit)),
            );
            for value in run.iter().take(if is_near { RUN } else { 0 }).map(|&value| map(value)) {
                if value <= limit {
                    let hash = (value.to_bits() ^ value.to_bits() >> 32).wrapping_mul(SPREAD) >> 40;
                    let at = &mut seen_at[hash as usize & last_slot];
                    match waiting.get_mut(usize::from(*at)) {
                        Some(counted) if counted.0 == value => counted.1 += 1,
                        _ => {
                            *at = waiting.len() as u16;
                            waiting.push((value, 1));
                        }
                    }
                }
            }
            if waiting.len() >= 2 * Self::LENGTH {
                self.add(waiting.drain(..));
                limit = self.limit();
            }
        };
        match is_falling {
            true => values.rchunks(RUN).for_each(&mut visit),
            false => values.chunks(RUN).for_each(&mut visit),
        }
        self.add(waiting);
    }

    /// Adds the values that another edge was made from.
    pub fn merge(&mut self, other: &Self) {
        self.add(other.least.iter().copied());
    }

    fn limit(&self) -> f64 {
        self.least.get(Self::LENGTH - 1).map_or(f64::INFINITY, |last| last.0)
    }

    fn add(&mut self, counted: impl IntoIterator<Item = (f64, u64)>) {
        let kept = self.least.len();
        self.least.extend(counted);
        self.least[kept..].sort_unstable_by_key(|counted| key(counted.0));
        // This sort finds the two runs, and merges them.
        self.least.sort_by_key(|counted| key(counted.0));
        self.least.dedup_by(|next, kept| {
            let is_repeat = next.0 == kept.0;
            kept.1 += if is_repeat { next.1 } else { 0 };
            is_repeat
        });
        self.least.truncate(Self::LENGTH);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_the_start_of_the_sorted_tally_in_any_order() {
        let mixed: Vec<f64> = (0..50_000_u64).map(|i| (i * 7919 % 1009) as f64).collect();
        let count = |value: f64| mixed.iter().filter(|&&other| other == value).count() as u64;
        let expected: Vec<_> = (0..200).map(|i| (f64::from(i), count(f64::from(i)))).collect();
        let mut falling = mixed.clone();
        falling.sort_by(|a, b| b.total_cmp(a));
        for values in [&mixed, &falling] {
            let (mut first, mut second) = (Edge::default(), Edge::default());
            first.extend(&values[..777], |value| value);
            second.extend(&values[777..], |value| value);
            second.extend(&[f64::NAN], |value| value);
            first.merge(&second);
            assert_eq!(first.least, expected);
            assert_eq!(Edge::new(&Job::serial(), values, |value| value).unwrap().least, expected);
        }
    }
}
