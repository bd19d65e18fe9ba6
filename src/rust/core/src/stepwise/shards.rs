//! Small summaries of the pieces of a family, which add up to a bound on its cut-off.

use super::Procedure;
use crate::job::checked::*;
use crate::job::for_each_where;
use crate::numeric::cells::Cells;
use crate::ranking::Edge;
use crate::{Job, Result};

/// Sixteen bins to each power of two, from 2^-128 to 1.
const BINS: Cells = Cells::new(-128..0, 16);

/// The equal bins of the histogram.
const HISTOGRAM_BINS: usize = 40;

/// What the first pass keeps of a shard.
#[derive(Debug, Clone, PartialEq)]
pub struct ShardSummary {
    /// The number of rows, with those whose p-value is missing.
    pub rows: u64,
    /// How many p-values fall in each bin of nearly equal relative width.
    pub counts: Vec<u64>,
    /// How many fall in each of forty equal bins.
    pub histogram: Vec<u64>,
    /// The largest p-values, negated.
    pub weakest: Edge,
    /// How many are at most lambda.
    pub at_most_lambda: u64,
    /// A digest of the values and their order, to tell whether the shard has changed.
    pub fingerprint: u64,
}

/// The least p-value in each bin of [`ShardSummary::counts`].
pub fn lower_edges() -> Vec<f64> {
    (0..BINS.count()).map(|bin| BINS.lower_edge(bin)).collect()
}

impl ShardSummary {
    /// The summary of no rows.
    pub fn empty() -> Self {
        Self {
            rows: 0,
            counts: vec![0; BINS.count()],
            histogram: vec![0; HISTOGRAM_BINS],
            weakest: Edge::default(),
            at_most_lambda: 0,
            fingerprint: 0,
        }
    }

    /// Summarises plain p-values.
    pub fn new(job: &Job, p: &[f64], lambda: f64) -> Result<Self> {
        let parts = job.map_ranges(p.len(), 16 * Job::CHEAP, |rows| {
            let mut part = Self { rows: rows.start as u64, ..Self::empty() };
            part.extend(&p[rows], lambda);
            Ok(part)
        })?;
        Ok(parts.iter().fold(Self::empty(), Self::followed_by))
    }

    /// Adds the next rows.
    pub fn extend(&mut self, p: &[f64], lambda: f64) {
        self.weakest.extend(p, |p| -p);
        let (counts, histogram) = (&mut self.counts[..], &mut self.histogram[..]);
        let (mut at_most_lambda, mut fingerprint) = (0, self.fingerprint);
        for (&p, row) in p.iter().zip(self.rows..) {
            let is_present = u64::from(!p.is_nan());
            counts[BINS.of(p)] += is_present;
            histogram[((p * HISTOGRAM_BINS as f64) as u32 as usize).min(HISTOGRAM_BINS - 1)] +=
                is_present;
            at_most_lambda += u64::from(p <= lambda);
            let placed = p.to_bits() ^ row.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let mixed = u128::from(placed) * 0xD6E8_FEB8_6659_FD93;
            fingerprint = fingerprint.wrapping_add((mixed >> 64) as u64 ^ mixed as u64);
        }
        self.rows += p.len() as u64;
        self.at_most_lambda += at_most_lambda;
        self.fingerprint = fingerprint;
    }

    /// Adds a part that has numbered its rows from where these end.
    fn followed_by(mut self, part: &Self) -> Self {
        let own = self.counts.iter_mut().chain(&mut self.histogram);
        own.zip(part.counts.iter().chain(&part.histogram)).for_each(|(sum, more)| *sum += more);
        self.weakest.merge(&part.weakest);
        self.rows = part.rows;
        self.at_most_lambda += part.at_most_lambda;
        self.fingerprint = self.fingerprint.wrapping_add(part.fingerprint);
        self
    }
}

impl Procedure {
    /// A p-value above which nothing is rejected, from the summed counts of all the shards.
    ///
    /// A rejected p-value is at most the critical value of its rank, and so of the last rank in its
    /// bin.
    pub fn cutoff_bound(&self, counts: &[f64], effective_size: f64, alpha: f64) -> f64 {
        let (mut ranks, mut bound) = (0.0, 0.0);
        for (bin, count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
            ranks += count;
            let critical = self.critical_value(effective_size, alpha, ranks) * (1.0 + 1e-9);
            if BINS.lower_edge(bin) <= critical {
                bound = critical.min(BINS.lower_edge(bin + 1));
            }
        }
        bound
    }
}

/// The positions of the p-values that are at most `bound`.
pub fn candidates(job: &Job, p: &[f64], bound: f64) -> Result<Vec<usize>> {
    let parts = job.map_ranges(p.len(), Job::CHEAP, |rows| {
        let mut found = Vec::new();
        for_each_where(&p[rows.clone()], |p| p <= bound, |i| found.push(rows.start + i));
        Ok(found)
    })?;
    Ok(concat_checked(parts))
}
