//! The low end of a set of values, in a size that does not grow with it.

use crate::{Job, Result};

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
        let parts = job.map_ranges(values.len(), 16 * Job::CHEAP, |rows| {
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
        // In a sorted table each value would displace another, unless the low end is taken first.
        let is_falling =
            values.first().zip(values.last()).is_some_and(|(&first, &last)| map(last) < map(first));
        let mut limit = self.limit();
        let mut visit = |&value: &f64| {
            if map(value) <= limit {
                self.add(map(value), 1);
                limit = self.limit();
            }
        };
        match is_falling {
            true => values.iter().rev().for_each(&mut visit),
            false => values.iter().for_each(&mut visit),
        }
    }

    /// Adds the values that another edge was made from.
    pub fn merge(&mut self, other: &Self) {
        other.least.iter().for_each(|&(value, count)| self.add(value, count));
    }

    fn limit(&self) -> f64 {
        self.least.get(Self::LENGTH - 1).map_or(f64::INFINITY, |last| last.0)
    }

    fn add(&mut self, value: f64, count: u64) {
        let at = self.least.partition_point(|kept| kept.0 < value);
        match self.least.get_mut(at) {
            Some(kept) if kept.0 == value => kept.1 += count,
            _ => self.least.insert(at, (value, count)),
        }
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
