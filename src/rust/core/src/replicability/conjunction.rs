//! Partial conjunction p-values (Benjamini and Heller 2008).

use std::f64::consts::LN_2;
use std::ops::Range;

use super::weighted_fisher;
use crate::job::checked::*;
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::numeric::special::ln_poisson_below;
use crate::numeric::{log_space, normal};
use crate::{Error, Job, Result};

/// A test that all of some hypotheses are null.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Combiner {
    /// The product of the p-values, for independent studies.
    Fisher,
    /// The least `k p / rank`, for positively dependent studies.
    Simes,
    /// `k` times the least p-value, for any studies.
    Bonferroni,
    /// The sum of the z-values, for independent studies.
    Stouffer,
}

impl Combiner {
    /// The test that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "fisher" => Self::Fisher,
            "simes" => Self::Simes,
            "bonferroni" => Self::Bonferroni,
            "stouffer" => Self::Stouffer,
            _ => return Err(Error::Mismatch),
        })
    }

    /// What is combined of a study: its p-value, or for Stouffer's test its normal quantile, which
    /// keeps its digits near 1. A two-sided p-value becomes one-sided if it is known whether the
    /// effect `agrees` with that side.
    fn score<A: Arithmetic>(self, p: f64, agrees: Option<bool>) -> f64 {
        match (self == Self::Stouffer, agrees) {
            (true, None) => -normal::upper_quantile(A::ln(p)),
            (true, Some(agrees)) => {
                normal::upper_quantile(A::ln(p) - LN_2) * if agrees { -1.0 } else { 1.0 }
            }
            (false, None) => p,
            (false, Some(true)) => A::times(p, 0.5),
            (false, Some(false)) => A::hold_ln(log_space::complement(A::ln(p) - LN_2)),
        }
    }
}

/// Up to this many studies, Fisher's tail is quickest to compute by summing its whole series.
const SHORT_SERIES: usize = 30;

/// Fisher's test of some p-values, from their product. `ln_product` is called if the product
/// underflows.
///
/// With `x` minus that log, the chi-squared tail is `exp(-x) sum x^j / j!` over `j < count`.
#[inline(always)]
fn fisher<A: Arithmetic>(count: usize, product: f64, ln_product: impl FnOnce() -> f64) -> f64 {
    let x = -if product < A::hold(f64::MIN_POSITIVE) { ln_product() } else { A::ln(product) };
    if !x.is_finite() {
        return A::hold_ln(-x);
    }
    // The log of a value near 1 would lose its digits in the sum.
    let is_log_near_zero = A::ONE == 0.0 && x < count as f64;
    if count > SHORT_SERIES || x > 700.0 || is_log_near_zero {
        return A::hold_ln(ln_poisson_below(count as f64, x));
    }
    let (mut term, mut sum) = (1.0, 1.0);
    for j in 1..count as i32 {
        term *= x / f64::from(j);
        sum += term;
    }
    A::times(product, sum).min(A::ONE)
}

/// Writes Simes's p-value of `sorted[first..]` for each of some `firsts`. The rank that gives it is
/// among the `candidates`, and never falls as `first` rises, which halves the search each time.
fn simes_of_tails<A: Arithmetic>(
    sorted: &[f64],
    firsts: Range<usize>,
    candidates: Range<usize>,
    out: &mut [f64],
) {
    if firsts.is_empty() {
        return;
    }
    let first = (firsts.start + firsts.end) / 2;
    let count = (sorted.len() - first) as f64;
    let through = |at: usize| (A::times(sorted[at], count / (at + 1 - first) as f64), at);
    let searched = (candidates.start.max(first)..candidates.end).map(through);
    let (least, at) = searched.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((A::ONE, first));
    out[first] = least.min(A::ONE);
    simes_of_tails::<A>(sorted, firsts.start..first, candidates.start..at + 1, out);
    simes_of_tails::<A>(sorted, first + 1..firsts.end, at..candidates.end, out);
}

/// For each value, what `step` makes of it and all that follow.
fn fold_tails(values: &[f64], start: f64, step: impl Fn(f64, f64) -> f64, out: &mut Vec<f64>) {
    out.clear();
    out.extend_checked(values.iter().rev().scan(start, |folded, &value| {
        *folded = step(*folded, value);
        Some(*folded)
    }));
    out.reverse();
}

/// The log p-value of a weighted sum of z-values, given the sum of the squared weights. P-values of
/// 0 and 1 together leave the sum undefined, and the result is then a p-value of 1.
fn stouffer(sum: f64, squares: f64) -> f64 {
    if sum.is_nan() {
        0.0
    } else {
        normal::ln_upper(sum / f64::sqrt(squares))
    }
}

/// A features-by-studies matrix of p-values, stored column after column, and how to combine its
/// rows.
#[derive(Debug, Clone, Copy)]
pub struct Conjunction<'a> {
    /// The p-values.
    pub p: &'a PValues<'a>,
    /// The number of features.
    pub rows: usize,
    /// The number of studies.
    pub studies: usize,
    /// The test.
    pub combiner: Combiner,
    /// A positive weight for each study, or none. Only Fisher's and Stouffer's tests take them.
    pub weights: &'a [f64],
    /// A matrix with the sign of each effect, which makes the test directional, or none.
    pub signs: &'a [f64],
    /// Whether a missing p-value counts as 1, rather than as a study that was not run.
    pub missing_is_one: bool,
    /// The NaN that stands for a missing result.
    pub missing: f64,
}

/// One row's studies on one side, made ready to be tested at any `u`.
#[derive(Default)]
struct Side {
    /// The scores. Without weights they are in increasing order.
    p: Vec<f64>,
    weights: Vec<f64>,
    /// What the test needs of each score together with all the later ones.
    tails: Vec<f64>,
    /// The logs of `tails`, filled in only if those are products that underflow.
    ln_tails: Vec<f64>,
    /// The largest p-value, kept because converting its quantile back would change its last bits.
    largest: f64,
}

/// Room for the work on one row, and which row it holds.
#[derive(Default)]
pub(super) struct Row {
    index: Option<usize>,
    sides: [Side; 2],
}

impl Conjunction<'_> {
    fn check(&self) -> Result<()> {
        let cells = self.p.values().len();
        Error::unless(self.rows * self.studies == cells)?;
        Error::unless(self.signs.is_empty() || self.signs.len() == cells)?;
        Error::unless(self.weights.is_empty() || self.weights.len() == self.studies)
    }

    /// Reads one side of a row, or its p-values as they are if the `sign` is 0.
    fn read<A: Arithmetic>(&self, index: usize, sign: f64, side: &mut Side) {
        side.p.clear();
        side.weights.clear();
        side.largest = A::ZERO;
        for study in 0..self.studies {
            let cell = index + study * self.rows;
            let (p, agrees) = match self.p.values()[cell] {
                p if p.is_nan() && !self.missing_is_one => continue,
                p if p.is_nan() => (A::ONE, None),
                p => (p, (sign != 0.0).then(|| sign * self.signs[cell] > 0.0)),
            };
            side.p.push_checked(self.combiner.score::<A>(p, agrees));
            side.weights.extend(self.weights.get(study));
            if self.combiner == Combiner::Stouffer {
                side.largest = side.largest.max(Combiner::Bonferroni.score::<A>(p, agrees));
            }
        }
        if !self.weights.is_empty() {
            let is_fisher = self.combiner == Combiner::Fisher;
            return side.p.iter_mut().for_each(|p| *p = if is_fisher { -A::ln(*p) } else { -*p });
        }
        side.p.sort_unstable_by(f64::total_cmp);
        let Side { p, tails, ln_tails, .. } = side;
        match self.combiner {
            Combiner::Bonferroni => (),
            Combiner::Stouffer => fold_tails(p, 0.0, |sum, score| sum - score, tails),
            Combiner::Simes => {
                tails.resize_checked(p.len(), 0.0);
                simes_of_tails::<A>(p, 0..p.len(), 0..p.len(), tails);
            }
            Combiner::Fisher => {
                fold_tails(p, A::ONE, A::product, tails);
                if tails.first().is_some_and(|&product| product < A::hold(f64::MIN_POSITIVE)) {
                    fold_tails(p, 0.0, |sum, p| sum + A::ln(p), ln_tails);
                }
            }
        }
    }

    /// Combines all but the `u - 1` strongest studies of a side.
    fn one_side<A: Arithmetic>(&self, side: &Side, u: usize) -> f64 {
        let (first, count) = (u - 1, (side.p.len() + 1).saturating_sub(u));
        match self.combiner {
            _ if count == 0 => f64::NAN,
            _ if !self.weights.is_empty() => A::hold_ln(self.worst_subset(side, count)),
            Combiner::Stouffer if count == 1 => side.largest,
            Combiner::Stouffer => A::hold_ln(stouffer(side.tails[first], count as f64)),
            _ if count == 1 => side.p[first],
            Combiner::Fisher => fisher::<A>(count, side.tails[first], || side.ln_tails[first]),
            Combiner::Simes => side.tails[first],
            Combiner::Bonferroni => A::times(side.p[first], count as f64).min(A::ONE),
        }
    }

    /// With weights, the least significant studies are not simply those with the largest p-values.
    fn worst_subset(&self, row: &Side, size: usize) -> f64 {
        let fisher = self.combiner == Combiner::Fisher;
        let (mut subset, mut weights): (Vec<usize>, Vec<f64>) =
            ((0..size).collect(), vec![0.0; size]);
        let mut worst = f64::NEG_INFINITY;
        loop {
            weights.iter_mut().zip(&subset).for_each(|(weight, &i)| *weight = row.weights[i]);
            let sum = subset.iter().map(|&i| row.p[i] * row.weights[i]).sum();
            worst = worst.max(if fisher {
                weighted_fisher::ln_tail(&weights, sum)
            } else {
                stouffer(sum, weights.iter().map(|weight| weight * weight).sum())
            });
            let Some(last) = (0..size).rfind(|&i| subset[i] < row.p.len() - size + i) else {
                return worst;
            };
            subset[last] += 1;
            (last + 1..size).for_each(|i| subset[i] = subset[i - 1] + 1);
        }
    }

    #[inline(always)]
    pub(super) fn at<A: Arithmetic>(&self, index: usize, u: usize, row: &mut Row) -> f64 {
        if self.signs.is_empty()
            && self.weights.is_empty()
            && u == 1
            && self.combiner == Combiner::Fisher
        {
            // The commonest case needs no copy of the row, unless something is missing.
            let values = self.p.values();
            let p = || (0..self.studies).map(|study| values[index + study * self.rows]);
            let product = p().fold(A::ONE, A::product);
            if !product.is_nan() && self.studies > 1 {
                return fisher::<A>(self.studies, product, || p().map(A::ln).sum());
            }
        }
        if row.index.replace(index) != Some(index) {
            let signs: &[f64] = if self.signs.is_empty() { &[0.0] } else { &[1.0, -1.0] };
            signs
                .iter()
                .zip(&mut row.sides)
                .for_each(|(&sign, side)| self.read::<A>(index, sign, side));
        }
        let first = self.one_side::<A>(&row.sides[0], u);
        if self.signs.is_empty() {
            return first;
        }
        let smaller = first.min(self.one_side::<A>(&row.sides[1], u));
        if smaller.is_nan() {
            smaller
        } else {
            A::times(smaller, 2.0).min(A::ONE)
        }
    }

    pub(super) fn chunk(&self) -> usize {
        if self.weights.is_empty() {
            (Job::CHEAP / self.studies.max(1)).max(16)
        } else {
            (4096 >> self.weights.len().min(12)).max(1)
        }
    }

    /// Writes each row's p-value against "fewer than `u` studies have an effect", held as the input
    /// is, in a column for each of `u`. It is NaN where fewer than `u` studies are present.
    pub fn test(&self, job: &Job, u: &[usize], out: &mut [f64]) -> Result<()> {
        self.check()?;
        Error::unless(!u.contains(&0) && out.len() == self.rows * u.len())?;
        let columns = out.chunks_mut(self.rows.max(1));
        let mut columns = columns.map(|column| column.chunks_mut(self.chunk())).collect_checked();
        let task = |first| (first, columns.iter_mut().filter_map(Iterator::next).collect_checked());
        let tasks = (0..self.rows).step_by(self.chunk()).map(task).collect_checked();
        job.map_with(tasks, Row::default, |row, (first, mut columns)| {
            for at in 0..self.chunk().min(self.rows - first) {
                for (column, &u) in columns.iter_mut().zip(u) {
                    let p = with_arithmetic!(self.p, A => self.at::<A>(first + at, u, row));
                    column[at] = if p.is_nan() { self.missing } else { p };
                }
            }
            Ok(())
        })
        .map(drop)
    }
}
