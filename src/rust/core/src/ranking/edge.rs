//! The low end of a set of values, in a size that does not grow with it.

use super::key;
use crate::job::for_each_where;
use crate::{Job, Result};

/// Slots in the hash table that counts repeats: enough that an edge's values seldom collide.
const TALLY_SLOTS: usize = 4096;

/// The values that are compared with one limit, before it may be lowered.
const RUN: usize = 512;

/// The values from which the end of an edge is guessed.
const SAMPLED: usize = 512;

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
        // Starting from a good guess spares the sorting of values that would later be displaced.
        let guess = if self.least.is_empty() { likely_end(values, &map) } else { f64::INFINITY };
        self.extend_within(values, &map, |value| value <= guess);
        if self.limit() > guess {
            self.extend_within(values, &map, |value| value > guess);
        }
    }

    fn extend_within(
        &mut self,
        values: &[f64],
        map: impl Fn(f64) -> f64,
        is_within: impl Fn(f64) -> bool,
    ) {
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
            let is_near = |value: f64| (map(value) <= limit) & is_within(map(value));
            for_each_where(run, is_near, |index| {
                let value = map(run[index]);
                let hash = (value.to_bits() ^ value.to_bits() >> 32).wrapping_mul(SPREAD) >> 40;
                let at = &mut seen_at[hash as usize & last_slot];
                match waiting.get_mut(usize::from(*at)) {
                    Some(counted) if counted.0 == value => counted.1 += 1,
                    _ => {
                        *at = waiting.len() as u16;
                        waiting.push((value, 1));
                    }
                }
            });
            if waiting.len() >= 2 * Self::LENGTH {
                self.add(waiting.drain(..));
                limit = self.limit();
            }
        };
        match is_falling {
            true => values.rchunks(RUN).for_each(&mut visit),
            false => values.chunks(RUN).for_each(&mut visit),
        }
        if !waiting.is_empty() {
            self.add(waiting);
        }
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

/// A value that probably has a little more than an edge's length of values below it.
fn likely_end(values: &[f64], map: impl Fn(f64) -> f64) -> f64 {
    let step = values.len() / SAMPLED;
    if step < 2 {
        return f64::INFINITY;
    }
    let mut sample: Vec<f64> = values.iter().step_by(step).map(|&value| map(value)).collect();
    sample.retain(|value| !value.is_nan());
    let rank = 3 + 3 * Edge::LENGTH / (2 * step);
    if rank >= sample.len() {
        return f64::INFINITY;
    }
    *sample.select_nth_unstable_by_key(rank, |&value| key(value)).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_guess_at_its_end_changes_it() {
        for (len, distinct, missing) in [
            (900, 9e9, 0.0),
            (5000, 9e9, 0.9),
            (20_000, 9e9, 0.0),
            (20_000, 300.0, 0.1),
            (20_000, 3.0, 0.0),
        ] {
            for seed in 0..20 {
                let made = |&u: &f64| if u < missing { f64::NAN } else { (u * distinct).floor() };
                let values: Vec<f64> =
                    crate::numeric::testing::uniforms(len, seed).iter().map(made).collect();
                let mut tally = std::collections::BTreeMap::new();
                values
                    .iter()
                    .filter(|value| !value.is_nan())
                    .for_each(|&value| *tally.entry(value as u64).or_insert(0) += 1);
                let expected: Vec<_> = tally
                    .into_iter()
                    .take(200)
                    .map(|(value, count)| (value as f64, count))
                    .collect();
                assert_eq!(
                    Edge::new(&Job::serial(), &values, |value| value).unwrap().least,
                    expected
                );
            }
        }
    }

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
