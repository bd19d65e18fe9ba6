//! Small summaries of the pieces of a family, which add up to a bound on its cut-off.

use super::Procedure;
use crate::numeric::cells::Cells;
use crate::ranking::range;
use crate::{Job, Result};

/// Sixteen bins to each power of two, from 2^-128 to 1.
const BINS: Cells = Cells::new(-128..0, 16);

/// What the first pass keeps of a shard.
#[derive(Debug, Clone)]
pub struct ShardSummary {
    /// How many p-values fall in each bin.
    pub counts: Vec<f64>,
    /// The least and the greatest p-value, which are NaN if there is none.
    pub range: [f64; 2],
    /// How many are at most lambda.
    pub at_most_lambda: f64,
    /// A digest of the values and their order, to tell whether the shard has changed.
    pub fingerprint: u64,
}

impl ShardSummary {
    /// Summarises plain p-values.
    pub fn new(job: &Job, p: &[f64], lambda: f64) -> Result<Self> {
        let partial = job.map_ranges(p.len(), 16 * Job::CHEAP, |rows| {
            let (mut counts, mut at_most_lambda, mut fingerprint) =
                (vec![0u32; BINS.count()], 0u32, 0u64);
            let (least, greatest) = range(&p[rows.clone()]);
            for (&p, row) in p[rows.clone()].iter().zip(rows) {
                counts[BINS.of(p)] += u32::from(!p.is_nan());
                at_most_lambda += u32::from(p <= lambda);
                let mixed =
                    u128::from(p.to_bits() ^ (row as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15))
                        * 0xD6E8_FEB8_6659_FD93;
                fingerprint = fingerprint.wrapping_add((mixed >> 64) as u64 ^ mixed as u64);
            }
            Ok((
                counts,
                at_most_lambda,
                fingerprint,
                (least <= greatest).then_some([least, greatest]),
            ))
        })?;
        let ends = || partial.iter().filter_map(|part| part.3).flatten();
        Ok(Self {
            range: [ends().fold(f64::NAN, f64::min), ends().fold(f64::NAN, f64::max)],
            counts: (0..BINS.count())
                .map(|bin| partial.iter().map(|part| f64::from(part.0[bin])).sum())
                .collect(),
            at_most_lambda: partial.iter().map(|part| f64::from(part.1)).sum(),
            fingerprint: partial.iter().fold(p.len() as u64, |sum, part| sum.wrapping_add(part.2)),
        })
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
    Ok(job
        .map_ranges(p.len(), Job::CHEAP, |rows| {
            Ok(rows.filter(|&i| p[i] <= bound).collect::<Vec<_>>())
        })?
        .concat())
}
