//! Procedures that treat hypotheses unequally.

use super::{Method, Procedure};
use crate::job::checked::*;
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::numeric::special::Sum;
use crate::ranking::{order, scan, Step};
use crate::{Error, Job, Result};

/// What the weights stand for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Weighting {
    /// Prior odds of an effect: the procedure runs on `p / w` (Genovese, Roeder and Wasserman
    /// 2006).
    Prior,
    /// The worth of each discovery, for the weighted FDR (Benjamini and Hochberg 1997).
    Importance,
}

/// Validated weights, which with those of the padded tests sum to the size of the family.
#[derive(Debug, Clone)]
pub struct Weights {
    values: Vec<f64>,
    padding: f64,
}

impl Weights {
    /// Validates one weight for each p-value. `rescale` brings them to mean 1 over the tests
    /// present.
    ///
    /// # Errors
    /// [`Error::NotWeight`], [`Error::WeightsAllZero`], or without `rescale`,
    /// [`Error::WeightsTooLarge`].
    pub fn new(given: &[f64], p: &PValues, size: f64, rescale: bool) -> Result<Self> {
        Error::unless(given.len() == p.values().len())?;
        let mut values = to_vec_checked(given);
        for (i, (weight, p)) in values.iter_mut().zip(p.values()).enumerate() {
            if *weight < 0.0 || weight.is_infinite() || (weight.is_nan() && !p.is_nan()) {
                return Err(Error::NotWeight(i, *weight));
            }
            *weight = if p.is_nan() { 0.0 } else { *weight + 0.0 };
        }
        // Dividing by the largest first keeps the sum finite.
        let largest = values.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 && p.present() > 0 && rescale {
            return Err(Error::WeightsAllZero);
        }
        let unit = largest.max(f64::MIN_POSITIVE);
        let relative_total = Sum::of(values.iter().map(|weight| weight / unit));
        let mut total = relative_total * unit;
        if rescale {
            total = p.present() as f64;
            values
                .iter_mut()
                .for_each(|weight| *weight = *weight / unit * (total / relative_total));
        } else if total > size * (1.0 + 1e-8) {
            return Err(Error::WeightsTooLarge(total));
        }
        Ok(Self { values, padding: (size - total).max(0.0) })
    }

    /// The weights in use, with zero for a missing test.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The running total of the weights at these positions, on top of `start`.
    fn running_total<'a>(
        &self,
        start: f64,
        positions: impl Iterator<Item = &'a usize>,
    ) -> Vec<f64> {
        let mut total = Sum::default();
        total.add(start);
        let add = |&i: &usize| {
            total.add(self.values[i]);
            total.value()
        };
        positions.map(add).collect_checked()
    }
}

impl Procedure {
    /// [`Self::adjust`] with weights: prior ones for Bonferroni, Holm, BH and BY, and importance
    /// for BH.
    pub fn adjust_weighted(
        &self,
        job: &Job,
        p: &PValues,
        weighting: Weighting,
        weights: &Weights,
        out: &mut [f64],
    ) -> Result<()> {
        with_arithmetic!(p, A => match weighting {
            Weighting::Prior => self.with_prior_weights::<A>(job, p.values(), weights, out),
            Weighting::Importance => self.with_importance::<A>(job, p.values(), weights, out),
        })
    }

    fn with_prior_weights<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        weights: &Weights,
        out: &mut [f64],
    ) -> Result<()> {
        let mut ratios = to_vec_checked(p);
        // A test with no weight is never rejected, even at p = 0.
        job.update(&mut ratios, |i, p| match weights.values[i] {
            _ if p.is_nan() => p,
            weight if weight > 0.0 => A::over(p, weight),
            _ => f64::INFINITY,
        })?;
        match self.method {
            Method::Bonferroni | Method::BH | Method::BY => self.adjust_as::<A>(job, &ratios, out),
            Method::Holm => {
                let in_play =
                    weights.running_total(weights.padding, order(job, &ratios)?.iter().rev());
                let raw = |rank: f64, ratio: f64| match ratio {
                    f64::INFINITY => A::ONE,
                    _ => A::times(ratio, in_play[in_play.len() - rank as usize]),
                };
                scan(job, &ratios, Step::Down, A::ONE, raw, out)
            }
            _ => Err(Error::Mismatch),
        }
    }

    fn with_importance<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        weights: &Weights,
        out: &mut [f64],
    ) -> Result<()> {
        Error::unless(self.method == Method::BH)?;
        let so_far = weights.running_total(0.0, order(job, p)?.iter());
        let raw = |rank: f64, p: f64| {
            if p == A::ZERO {
                p
            } else {
                A::times(p, self.size / so_far[rank as usize - 1])
            }
        };
        scan(job, p, Step::Up, A::ONE, raw, out)
    }
}
