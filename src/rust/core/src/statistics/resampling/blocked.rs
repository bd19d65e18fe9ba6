//! The F statistic of groups within blocks, under each relabelling.
//!
//! With the values centred in their blocks, the groups' sum of squares is a quadratic form in the
//! groups' totals. Its matrix depends only on the counts by block and group, which relabelling
//! changes only where values are missing.

use super::{Relabellings, VANISHED};
use crate::job::checked::*;

/// The Cholesky factor of the information on the marked groups. An aliased group's row is zero.
struct Factor {
    lower: Vec<Vec<f64>>,
    rank: f64,
}

impl Factor {
    /// From the block and the group of each sample that is present.
    fn new(samples: impl Iterator<Item = (usize, usize)>, blocks: usize, marked: usize) -> Self {
        let mut counts = vec_checked(0.0, blocks * (marked + 1));
        samples.for_each(|(block, group)| counts[block * (marked + 1) + group] += 1.0);
        let mut lower = table_checked(marked, marked);
        for block in counts.chunks(marked + 1) {
            let size = block.iter().sum::<f64>().max(1.0);
            for (g, row) in lower.iter_mut().enumerate() {
                row[g] += block[g + 1];
                (0..=g).for_each(|h| row[h] -= block[g + 1] * block[h + 1] / size);
            }
        }
        let mut rank = 0.0;
        for g in 0..marked {
            for h in 0..=g {
                let rest = lower[g][h] - (0..h).map(|k| lower[g][k] * lower[h][k]).sum::<f64>();
                lower[g][h] = match h == g {
                    true if rest > 1e-7 => rest.sqrt(),
                    false if lower[h][h] > 0.0 => rest / lower[h][h],
                    _ => 0.0,
                };
            }
            rank += f64::from(lower[g][g] > 0.0);
        }
        Self { lower, rank }
    }

    /// The groups' sum of squares. It overwrites their `totals`.
    fn squares(&self, totals: &mut [f64]) -> f64 {
        for (g, row) in self.lower.iter().enumerate() {
            let rest = totals[g] - row[..g].iter().zip(&*totals).map(|(a, b)| a * b).sum::<f64>();
            totals[g] = if row[g] > 0.0 { rest / row[g] } else { 0.0 };
        }
        totals.iter().map(|effect| effect * effect).sum()
    }
}

/// Fills `out` with F, or if it is `signed`, with the t of two groups.
pub(super) fn fill(
    values: &mut [f64],
    blocks: &[usize],
    signed: bool,
    all: &Relabellings,
    out: &mut [f64],
) {
    let present = (0..values.len()).filter(|&i| !values[i].is_nan()).collect_checked();
    let mut sums = vec_checked((0.0, 0.0), blocks.iter().max().map_or(0, |last| last + 1));
    for &i in &present {
        sums[blocks[i]] = (sums[blocks[i]].0 + values[i], sums[blocks[i]].1 + 1.0);
    }
    for (value, &block) in values.iter_mut().zip(blocks) {
        *value = if value.is_nan() { 0.0 } else { *value - sums[block].0 / sums[block].1 };
    }
    let within: f64 = values.iter().map(|value| value * value).sum();
    let free = (present.len() - sums.iter().filter(|block| block.1 > 0.0).count()) as f64;
    let marked = all.marked();
    let mut by_group = table_checked(marked, out.len());
    by_group.iter_mut().enumerate().for_each(|(group, sums)| all.sums(group, values, sums));
    let factor_at = |relabelling: usize| {
        Factor::new(
            present.iter().map(|&i| (blocks[i], all.label(i, relabelling))),
            sums.len(),
            marked,
        )
    };
    let (mut factor, mut totals) = (factor_at(0), vec![0.0; marked]);
    for (relabelling, statistic) in out.iter_mut().enumerate() {
        if present.len() < values.len() {
            factor = factor_at(relabelling);
        }
        totals.iter_mut().zip(&by_group).for_each(|(total, sums)| *total = sums[relabelling]);
        let between = factor.squares(&mut totals);
        let (residual, df) = (within - between, free - factor.rank);
        let f = between / factor.rank / (residual / df);
        *statistic = match residual > VANISHED * within && df > 0.0 {
            true if signed => f.sqrt().copysign(totals[0]),
            true => f,
            false => f64::NAN,
        };
    }
}
