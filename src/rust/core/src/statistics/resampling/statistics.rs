//! One row's statistic under each relabelling. Its missing values stay where they are.

use super::Relabellings;
use crate::job::vectorised;
use crate::ranking::PartSorter;

/// A sum of squares below this share of the total is rounding, and leaves a statistic undefined.
pub(super) const VANISHED: f64 = 1e-14;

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

/// `numerator / sqrt(squares * factor)`, unless the squares have vanished.
#[inline(always)]
fn studentized(numerator: f64, squares: f64, factor: f64, total: f64) -> f64 {
    let t = numerator / (squares * factor).sqrt();
    if squares > VANISHED * total {
        t
    } else {
        f64::NAN
    }
}

impl Statistic<'_> {
    /// Fills `out` for the first so many relabellings. It uses up the `values`.
    pub(super) fn fill(
        self,
        values: &mut [f64],
        all: &Relabellings,
        space: &mut Workspace,
        out: &mut [f64],
    ) {
        space.present.clear();
        space.present.extend(values.iter().map(|value| f64::from(!value.is_nan())));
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
            let mut ranks: Vec<f64> = values.iter().map(size).collect();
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
                _ => studentized(sum, squares - sum * sum / n, n / (n - 1.0), squares),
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
        let Workspace { sorter, present, counts, squares } = space;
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
        counts.resize(out.len(), 0.0);
        let has_gaps = n < values.len() as f64;
        all.sums(0, present, if has_gaps { &mut counts[..] } else { &mut counts[..1] });
        if !has_gaps {
            let size = counts[0];
            counts.fill(size);
        }
        squares.resize(out.len(), 0.0);
        if self == Self::Welch {
            values.iter_mut().for_each(|value| *value *= *value);
            all.sums(0, values, squares);
        }
        let centred = all_squares - total * total / n;
        let each = out.iter_mut().zip(&*counts).zip(&*squares);
        vectorised(
            #[inline(always)]
            || match self {
                Self::Welch => each.for_each(|((sum, &second), &squares)| {
                    let first = n - second;
                    let (mean, other_mean) = (*sum / second, (total - *sum) / first);
                    let spread = (squares - *sum * mean) / (second * (second - 1.0));
                    let other = (all_squares - squares - (total - *sum) * other_mean)
                        / (first * (first - 1.0));
                    let t = studentized(
                        mean - other_mean,
                        (spread + other) * n * n,
                        1.0 / (n * n),
                        all_squares,
                    );
                    *sum = if first.min(second) > 1.0 { t } else { f64::NAN };
                }),
                _ => each.for_each(|((sum, &second), _)| {
                    let (excess, information) =
                        (*sum - second * total / n, second * (n - second) / n);
                    let t = if self == Self::RankSum {
                        excess / (information * n * (n + 1.0) / 12.0).sqrt()
                    } else {
                        let residual = centred - excess * excess / information;
                        studentized(excess, residual, information / (n - 2.0), all_squares)
                    };
                    *sum = if information > 0.0 { t } else { f64::NAN };
                }),
            },
        );
    }
}
