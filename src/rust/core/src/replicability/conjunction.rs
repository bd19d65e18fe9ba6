//! Partial conjunction p-values (Benjamini and Heller 2008).

use std::f64::consts::LN_2;

use super::weighted_fisher;
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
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

    /// Combines scores, which Simes's test needs sorted.
    fn combine<A: Arithmetic>(self, p: &[f64]) -> f64 {
        let k = p.len() as f64;
        match self {
            Self::Stouffer => A::hold_ln(stouffer(p.iter().map(|&score| (-score, 1.0)))),
            _ if p.len() == 1 => p[0],
            Self::Fisher => fisher::<A>(p.iter().copied()),
            Self::Simes => p
                .iter()
                .zip(1..)
                .map(|(&p, rank)| A::times(p, k / f64::from(rank)))
                .fold(A::ONE, f64::min),
            Self::Bonferroni => p.iter().map(|&p| A::times(p, k)).fold(A::ONE, f64::min),
        }
    }
}

/// With `x` minus the log of the product, the chi-squared tail is `exp(-x) sum x^j / j!` over
/// `j < k`.
#[inline(always)]
fn fisher<A: Arithmetic>(p: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let (count, product) = (p.len() as i32, p.clone().fold(A::ONE, A::product));
    let ln_product =
        if product < A::hold(f64::MIN_POSITIVE) { p.map(A::ln).sum() } else { A::ln(product) };
    if ln_product.is_nan() {
        return ln_product;
    }
    if ln_product == f64::NEG_INFINITY {
        return A::ZERO;
    }
    // The log of a value near 1 needs the other tail, which is the rest of the series.
    if A::ONE == 0.0 && ln_product > -1.0 {
        let terms = (1..count + 20).scan(ln_product.exp(), |term, j| {
            *term *= -ln_product / f64::from(j);
            Some(*term)
        });
        return (-terms.skip((count as usize).saturating_sub(1)).sum::<f64>()).ln_1p();
    }
    let (mut term, mut sum, mut ln_unit) = (1.0, 1.0, 0.0);
    for j in 1..count {
        term *= -ln_product / f64::from(j);
        sum += term;
        if sum > 1e100 {
            (term, ln_unit, sum) = (term / sum, ln_unit + f64::ln(sum), 1.0);
        }
    }
    if ln_unit == 0.0 && ln_product > -700.0 {
        return A::times(product, sum).min(A::ONE);
    }
    A::hold_ln((ln_product + ln_unit + sum.ln()).min(0.0))
}

/// The log p-value of a weighted sum of z-values. A p-value of 0 beside one of 1 has none, and gets
/// 1.
fn stouffer(terms: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, squares) =
        terms.fold((0.0, 0.0), |(sum, squares), (z, w)| (sum + w * z, squares + w * w));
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

/// The scores of one row, and the weights of their studies.
#[derive(Default)]
pub(super) struct Row {
    p: Vec<f64>,
    weights: Vec<f64>,
}

impl Conjunction<'_> {
    fn check(&self) -> Result<()> {
        let cells = self.p.values().len();
        Error::unless(self.rows * self.studies == cells)?;
        Error::unless(self.signs.is_empty() || self.signs.len() == cells)?;
        Error::unless(self.weights.is_empty() || self.weights.len() == self.studies)
    }

    /// The conjunction of one side, or of the p-values as they are if `side` is 0.
    fn one_side<A: Arithmetic>(&self, index: usize, u: usize, side: f64, row: &mut Row) -> f64 {
        row.p.clear();
        row.weights.clear();
        for study in 0..self.studies {
            let cell = index + study * self.rows;
            let p = self.p.values()[cell];
            row.p.push(match p {
                _ if p.is_nan() && !self.missing_is_one => continue,
                _ if p.is_nan() => self.combiner.score::<A>(A::ONE, None),
                _ => self
                    .combiner
                    .score::<A>(p, (side != 0.0).then(|| side * self.signs[cell] > 0.0)),
            });
            row.weights.extend(self.weights.get(study));
        }
        if row.p.len() < u {
            return f64::NAN;
        }
        if !self.weights.is_empty() {
            return A::hold_ln(self.worst_subset::<A>(row, row.p.len() + 1 - u));
        }
        if row.p.len() == u && self.combiner == Combiner::Stouffer {
            // One study is left, and its p-value would not come back from a quantile with the same
            // bits.
            return Self { combiner: Combiner::Bonferroni, ..*self }
                .one_side::<A>(index, u, side, row);
        }
        if u > 1 || self.combiner == Combiner::Simes {
            row.p.sort_unstable_by(f64::total_cmp);
        }
        self.combiner.combine::<A>(&row.p[u - 1..])
    }

    /// With weights, the least significant studies are not simply those with the largest p-values.
    fn worst_subset<A: Arithmetic>(&self, row: &mut Row, size: usize) -> f64 {
        let fisher = self.combiner == Combiner::Fisher;
        row.p.iter_mut().for_each(|p| *p = if fisher { -A::ln(*p) } else { -*p });
        let (mut subset, mut weights): (Vec<usize>, Vec<f64>) =
            ((0..size).collect(), vec![0.0; size]);
        let mut worst = f64::NEG_INFINITY;
        loop {
            weights.iter_mut().zip(&subset).for_each(|(weight, &i)| *weight = row.weights[i]);
            let terms = subset.iter().map(|&i| (row.p[i], row.weights[i]));
            worst = worst.max(if fisher {
                weighted_fisher::ln_tail(&weights, terms.map(|(x, w)| x * w).sum())
            } else {
                stouffer(terms)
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
            let combined =
                fisher::<A>((0..self.studies).map(|study| values[index + study * self.rows]));
            if !combined.is_nan() && self.studies > 1 {
                return combined;
            }
        }
        if self.signs.is_empty() {
            return self.one_side::<A>(index, u, 0.0, row);
        }
        let smaller =
            self.one_side::<A>(index, u, 1.0, row).min(self.one_side::<A>(index, u, -1.0, row));
        if smaller.is_nan() {
            smaller
        } else {
            A::times(smaller, 2.0).min(A::ONE)
        }
    }

    pub(super) fn chunk(&self) -> usize {
        if self.weights.is_empty() {
            4096
        } else {
            (4096 >> self.weights.len().min(12)).max(1)
        }
    }

    /// Writes each row's p-value against "fewer than `u` studies have an effect", held as the input
    /// is. It is NaN where fewer than `u` studies are present.
    pub fn test(&self, job: &Job, u: usize, out: &mut [f64]) -> Result<()> {
        self.check()?;
        Error::unless(u > 0 && out.len() == self.rows)?;
        job.map_with(
            out.chunks_mut(self.chunk()).enumerate().collect(),
            Row::default,
            |row, (chunk, slots)| {
                for (slot, index) in slots.iter_mut().zip(chunk * self.chunk()..) {
                    let p = with_arithmetic!(self.p, A => self.at::<A>(index, u, row));
                    *slot = if p.is_nan() { self.missing } else { p };
                }
                Ok(())
            },
        )
        .map(drop)
    }
}
