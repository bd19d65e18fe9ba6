//! Partial conjunction p-values (Benjamini and Heller 2008), and the lower bound that they give.

use std::f64::consts::LN_2;

use super::weighted_fisher;
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::numeric::{log_space, normal};
use crate::stepwise::linear_step_up;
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

    /// Combines p-values, which Simes's test needs sorted.
    fn combine<A: Arithmetic>(self, p: &[f64]) -> f64 {
        let k = p.len() as f64;
        match self {
            _ if p.len() == 1 => p[0],
            Self::Fisher => fisher::<A>(p),
            Self::Simes => {
                p.iter().zip(1..).map(|(&p, rank)| A::times(p, k / f64::from(rank))).fold(A::ONE, f64::min)
            }
            Self::Bonferroni => p.iter().map(|&p| A::times(p, k)).fold(A::ONE, f64::min),
            Self::Stouffer => {
                A::hold_ln(stouffer(p.iter().map(|&p| (normal::upper_quantile(A::ln(p)), 1.0))))
            }
        }
    }
}

/// With `x` minus the log of the product, the chi-squared tail is `exp(-x) sum x^j / j!` over `j < k`.
fn fisher<A: Arithmetic>(p: &[f64]) -> f64 {
    let product = A::product(p);
    let ln_product =
        if product < A::hold(f64::MIN_POSITIVE) { p.iter().map(|&p| A::ln(p)).sum() } else { A::ln(product) };
    if ln_product == f64::NEG_INFINITY {
        return A::ZERO;
    }
    let (mut term, mut sum, mut ln_unit) = (1.0, 1.0, 0.0);
    for j in 1..p.len() {
        term *= -ln_product / j as f64;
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

/// The log p-value of a weighted sum of z-values. A p-value of 0 beside one of 1 has none, and gets 1.
fn stouffer(terms: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, squares) = terms.fold((0.0, 0.0), |(sum, squares), (z, w)| (sum + w * z, squares + w * w));
    if sum.is_nan() {
        0.0
    } else {
        normal::ln_upper(sum / f64::sqrt(squares))
    }
}

/// A features-by-studies matrix of p-values, stored column after column, and how to combine its rows.
#[derive(Debug, Clone, Copy)]
pub struct Conjunction<'a> {
    /// The p-values.
    pub p: &'a PValues<'a>,
    /// The number of features.
    pub rows: usize,
    /// The test.
    pub combiner: Combiner,
    /// A positive weight for each study, or none. Only Fisher's and Stouffer's tests take them.
    pub weights: &'a [f64],
    /// A matrix with the sign of each effect, which makes the test directional, or none.
    pub signs: &'a [f64],
    /// Whether a missing p-value counts as 1, rather than as a study that was not run.
    pub missing_is_one: bool,
}

/// In how many studies a feature has an effect, at least.
#[derive(Debug, Clone, Copy)]
pub struct LowerBound {
    /// The bound: 0 if the feature was not discovered, and NaN if no study tested it.
    pub studies: f64,
    /// The conjunction p-value at the bound, or at 1 if that is 0.
    pub p: f64,
    /// Its adjusted value.
    pub adjusted: f64,
}

/// The p-values of one row, and the weights of their studies.
#[derive(Default)]
struct Row {
    p: Vec<f64>,
    weights: Vec<f64>,
}

impl Conjunction<'_> {
    fn check(&self) -> Result<()> {
        let cells = self.p.values().len();
        Error::unless(self.signs.is_empty() || self.signs.len() == cells)?;
        Error::unless(self.weights.is_empty() || self.weights.len() * self.rows == cells)
    }

    /// The conjunction of one side, or of the p-values as they are if `side` is 0.
    fn one_side<A: Arithmetic>(&self, index: usize, u: usize, side: f64, row: &mut Row) -> f64 {
        row.p.clear();
        row.weights.clear();
        for (study, cell) in (index..self.p.values().len()).step_by(self.rows).enumerate() {
            let p = self.p.values()[cell];
            row.p.push(match p {
                _ if p.is_nan() && !self.missing_is_one => continue,
                _ if p.is_nan() => A::ONE,
                _ if side == 0.0 => p,
                _ if side * self.signs[cell] > 0.0 => A::times(p, 0.5),
                _ => A::hold_ln(log_space::complement(A::ln(p) - LN_2)),
            });
            row.weights.extend(self.weights.get(study));
        }
        if row.p.len() < u {
            return f64::NAN;
        }
        if !self.weights.is_empty() {
            return A::hold_ln(self.worst_subset::<A>(row, row.p.len() + 1 - u));
        }
        if u > 1 || self.combiner == Combiner::Simes {
            row.p.sort_unstable_by(f64::total_cmp);
        }
        self.combiner.combine::<A>(&row.p[u - 1..])
    }

    /// With weights, the least significant studies are not simply those with the largest p-values.
    fn worst_subset<A: Arithmetic>(&self, row: &mut Row, size: usize) -> f64 {
        let fisher = self.combiner == Combiner::Fisher;
        row.p
            .iter_mut()
            .for_each(|p| *p = if fisher { -A::ln(*p) } else { normal::upper_quantile(A::ln(*p)) });
        let (mut subset, mut weights): (Vec<usize>, Vec<f64>) = ((0..size).collect(), vec![0.0; size]);
        let mut worst = f64::NEG_INFINITY;
        loop {
            weights.iter_mut().zip(&subset).for_each(|(weight, &i)| *weight = row.weights[i]);
            let terms = subset.iter().map(|&i| (row.p[i], row.weights[i]));
            worst = worst.max(if fisher {
                weighted_fisher::ln_tail(&weights, terms.map(|(x, w)| x * w).sum())
            } else {
                stouffer(terms)
            });
            let Some(last) = (0..size).rfind(|&i| subset[i] < row.p.len() - size + i) else { return worst };
            subset[last] += 1;
            (last + 1..size).for_each(|i| subset[i] = subset[i - 1] + 1);
        }
    }

    fn at<A: Arithmetic>(&self, index: usize, u: usize, row: &mut Row) -> f64 {
        if self.signs.is_empty() {
            return self.one_side::<A>(index, u, 0.0, row);
        }
        let smaller = self.one_side::<A>(index, u, 1.0, row).min(self.one_side::<A>(index, u, -1.0, row));
        if smaller.is_nan() {
            smaller
        } else {
            A::times(smaller, 2.0).min(A::ONE)
        }
    }

    fn chunk(&self) -> usize {
        if self.weights.is_empty() {
            4096
        } else {
            (4096 >> self.weights.len().min(12)).max(1)
        }
    }

    /// Writes each row's p-value against "fewer than `u` studies have an effect", held as the input is.
    /// It is NaN where fewer than `u` studies are present.
    pub fn test(&self, job: &Job, u: usize, out: &mut [f64]) -> Result<()> {
        self.check()?;
        Error::unless(u > 0 && out.len() == self.rows)?;
        job.map_with(
            out.chunks_mut(self.chunk()).enumerate().collect(),
            Row::default,
            |row, (chunk, slots)| {
                for (slot, index) in slots.iter_mut().zip(chunk * self.chunk()..) {
                    *slot = with_arithmetic!(self.p, A => self.at::<A>(index, u, row));
                }
                Ok(())
            },
        )
        .map(drop)
    }

    /// BH at `u = 1` selects R of `size` features, which are then tested at each further `u`, at level
    /// `R alpha / size` (Benjamini, Heller and Yekutieli 2009). Also returns the size that was used.
    pub fn lower_bounds(&self, job: &Job, size: Option<f64>, alpha: f64) -> Result<(Vec<LowerBound>, f64)> {
        let (mut global, mut adjusted) = (vec![0.0; self.rows], vec![0.0; self.rows]);
        self.test(job, 1, &mut global)?;
        let present = job.count(&global, |p| !p.is_nan())?;
        let size = size.unwrap_or(present as f64);
        if size < present as f64 {
            return Err(Error::FamilyTooSmall(present));
        }
        with_arithmetic!(self.p, A => {
            linear_step_up::<A>(job, &global, size, &mut adjusted)?;
            let level = A::hold(alpha);
            let factor = size / job.count(&adjusted, |p| p <= level)? as f64;
            let bound = |index: usize| {
                let studies = if global[index].is_nan() { f64::NAN } else { f64::from(u8::from(adjusted[index] <= level)) };
                let (mut bound, mut row) = (LowerBound { studies, p: global[index], adjusted: adjusted[index] }, Row::default());
                while bound.studies > 0.0 {
                    let p = self.at::<A>(index, bound.studies as usize + 1, &mut row);
                    if p.is_nan() || A::times(p, factor) > level {
                        break;
                    }
                    bound = LowerBound { studies: bound.studies + 1.0, p, adjusted: A::times(p, factor) };
                }
                Ok(bound)
            };
            Ok((job.map_rows(self.rows, self.chunk(), bound)?, size))
        })
    }
}
