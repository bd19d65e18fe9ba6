//! One row's statistic under each relabelling. Its missing values stay where they are.

use super::{Relabellings, VANISHED};
use crate::job::checked::*;
use crate::job::vectorised;
use crate::ranking::PartSorter;

/// The statistic, which is undefined where it is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic<'a> {
    /// Student's t of two groups.
    Pooled,
    /// Welch's t.
    Welch,
    /// The rank sum, standardised as if there were no ties.
    RankSum,
    /// The t of one sample.
    OneSample,
    /// The signed-rank sum, standardised as if there were no ties.
    SignedRank,
    /// The t of two groups, given each sample's block.
    BlockedT(&'a [usize]),
    /// The F of any groups, given each sample's block.
    BlockedF(&'a [usize]),
}

#[derive(Default)]
pub(super) struct Workspace {
    pub sorter: PartSorter,
    present: Vec<f64>,
    counts: Vec<f64>,
    last_size: f64,
    squares: Vec<f64>,
}

fn replace_by_ranks(values: &mut [f64], sorter: &mut PartSorter) {
    sorter.sort(values);
    let (sorted, mut start) = (&sorter.sorted, 0);
    while start < sorted.len() {
        let end =
            start + sorted[start..].iter().take_while(|&&value| value == sorted[start]).count();
        let rank = 0.5 * (start + end + 1) as f64;
        sorter.order[start..end].iter().for_each(|&i| values[i as usize] = rank);
        start = end;
    }
}

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

impl Statistic<'_> {
    /// Fills `out` for the first `out.len()` relabellings. It overwrites the `values`.
    pub(super) fn fill(
        self,
        values: &mut [f64],
        all: &Relabellings,
        space: &mut Workspace,
        out: &mut [f64],
    ) {
        space.present.clear();
        space.present.extend_checked(values.iter().map(|value| f64::from(!value.is_nan())));
        match self {
            Self::OneSample | Self::SignedRank => self.under_flips(values, all, space, out),
            Self::BlockedT(blocks) => super::blocked::fill(values, blocks, true, all, out),
            Self::BlockedF(blocks) => super::blocked::fill(values, blocks, false, all, out),
            _ => self.of_two_groups(values, all, space, out),
        }
    }

    fn under_flips(
        self,
        values: &mut [f64],
        all: &Relabellings,
        space: &mut Workspace,
        out: &mut [f64],
    ) {
        let mut n: f64 = space.present.iter().sum();
        if self == Self::SignedRank {
            let size = |&value: &f64| if value == 0.0 { f64::NAN } else { value.abs() };
            let mut ranks = values.iter().map(size).collect_checked();
            replace_by_ranks(&mut ranks, &mut space.sorter);
            n = space.sorter.sorted.len() as f64;
            values.iter_mut().zip(ranks).for_each(|(value, rank)| *value = rank.copysign(*value));
        }
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
        let (total, squares) = (values.iter().sum::<f64>(), sum_of_squares(values));
        all.sums(0, values, out);
        let deviation = (n * (n + 1.0) * (2.0 * n + 1.0) / 6.0).sqrt();
        for flipped in out {
            let sum = total - 2.0 * *flipped;
            *flipped = match self {
                Self::SignedRank => sum / deviation,
                _ => {
                    let spread = n * squares - sum * sum;
                    sum * (only_if(spread > VANISHED * n * squares, n - 1.0) / spread).sqrt()
                }
            };
        }
    }

    fn of_two_groups(
        self,
        values: &mut [f64],
        all: &Relabellings,
        space: &mut Workspace,
        out: &mut [f64],
    ) {
        let Workspace { sorter, present, counts, last_size, squares } = space;
        if self == Self::RankSum {
            replace_by_ranks(values, sorter);
        }
        // Taking out the median keeps the squares from cancelling, and leaves a sparse row sparse.
        sorter.sort(values);
        let median = sorter.sorted.get(sorter.sorted.len() / 2).copied().unwrap_or(0.0);
        values
            .iter_mut()
            .for_each(|value| *value = if value.is_nan() { 0.0 } else { *value - median });
        let n = sorter.sorted.len() as f64;
        let (total, all_squares) = (values.iter().sum::<f64>(), sum_of_squares(values));
        all.sums(0, values, out);
        counts.resize_checked(out.len(), 0.0);
        if n < values.len() as f64 {
            all.sums(0, present, counts);
        } else {
            all.sums(0, present, &mut counts[..1]);
            let size = counts[0];
            // The previous row left the same counts, unless it had missing values.
            if *last_size != size {
                counts.fill(size);
            }
        }
        *last_size = if n < values.len() as f64 { 0.0 } else { counts[0] };
        squares.resize_checked(out.len(), 0.0);
        if self == Self::Welch {
            values.iter_mut().for_each(|value| *value *= *value);
            all.sums(0, values, squares);
        }
        let whole = Whole { n, sum: total, squares: all_squares };
        match self {
            Self::Welch => whole.replace_sums(out, counts, squares, Whole::welch),
            Self::RankSum => whole.replace_sums(out, counts, squares, Whole::rank_sum),
            _ => whole.replace_sums(out, counts, squares, Whole::pooled),
        }
    }
}

/// The totals of a row. Together with the second group's totals, they give each statistic.
#[derive(Clone, Copy)]
struct Whole {
    n: f64,
    sum: f64,
    squares: f64,
}

impl Whole {
    #[inline(always)]
    fn replace_sums(
        self,
        sums: &mut [f64],
        counts: &[f64],
        squares: &[f64],
        statistic: impl Fn(Self, Self) -> f64,
    ) {
        vectorised(
            #[inline(always)]
            move || {
                for ((sum, &n), &squares) in sums.iter_mut().zip(counts).zip(squares) {
                    *sum = statistic(self, Self { n, sum: *sum, squares });
                }
            },
        );
    }

    /// The usual fractions are over one denominator, since division takes most of the time. A group
    /// of under two has no degrees of freedom, and so gives NaN.
    #[inline(always)]
    fn welch(self, second: Self) -> f64 {
        let (n, sum) = (self.n - second.n, self.sum - second.sum);
        let of_second = (second.n * second.squares - second.sum * second.sum) * n * n;
        let of_first = (n * (self.squares - second.squares) - sum * sum) * second.n * second.n;
        let spread = of_second * (n - 1.0) + of_first * (second.n - 1.0);
        let df = (n - 1.0) * (second.n - 1.0);
        let is_defined = (df > 0.0) & (spread > VANISHED * self.squares * df * n * second.n);
        (second.sum * n - sum * second.n) * (only_if(is_defined, df) / spread).sqrt()
    }

    /// The second group's excess over its expected sum, and the variance of that, each times `n`.
    #[inline(always)]
    fn excess(self, second: Self) -> (f64, f64) {
        let information = second.n * (self.n - second.n);
        (second.sum * self.n - second.n * self.sum, only_if(information > 0.0, information))
    }

    #[inline(always)]
    fn rank_sum(self, second: Self) -> f64 {
        let (excess, information) = self.excess(second);
        excess / (information * (self.n * self.n * (self.n + 1.0) / 12.0)).sqrt()
    }

    #[inline(always)]
    fn pooled(self, second: Self) -> f64 {
        let (excess, information) = self.excess(second);
        let residual =
            (self.n * self.squares - self.sum * self.sum) * information - excess * excess;
        let is_defined = residual > VANISHED * self.n * self.squares * information;
        excess * (only_if(is_defined, self.n - 2.0) / residual).sqrt()
    }
}

/// The value, or NaN. The value is computed either way, so that a loop of these has no branch.
#[inline(always)]
fn only_if(is_defined: bool, value: f64) -> f64 {
    if is_defined {
        value
    } else {
        f64::NAN
    }
}
