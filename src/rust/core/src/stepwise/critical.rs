//! Critical values: the boundary that the sorted p-values are held against.

use super::{Method, Procedure};
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic, Plain};
use crate::numeric::p_values::PValues;
use crate::numeric::special::harmonic;
use crate::ranking::{rewrite_sorted, sorted};
use crate::{Job, Result};

impl Procedure {
    /// The number of tests that the procedure, having seen the data, corrects for at level `alpha`.
    ///
    /// This is the estimated number of true nulls for the adaptive procedures, the largest set that
    /// Simes's test leaves standing for Hommel's, and the size of the family for the rest.
    pub fn effective_size(&self, job: &Job, p: &PValues, alpha: f64) -> Result<f64> {
        with_arithmetic!(p, A => self.effective_size_as::<A>(job, p.values(), alpha))
    }

    /// [`Self::effective_size`] for values that are valid by construction.
    pub fn effective_size_as<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        alpha: f64,
    ) -> Result<f64> {
        match self.method {
            Method::STS(lambda) => self.storey_nulls::<A>(job, p, lambda),
            _ if self.method.rewrites_sorted() => {
                self.rewrite::<A>(job, &mut sorted(job, p)?, alpha)
            }
            _ => Ok(self.size),
        }
    }

    /// [`Self::adjust_as`] and [`Self::effective_size_as`] at once, which sorts only once.
    pub fn adjust_at<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        alpha: f64,
        out: &mut [f64],
    ) -> Result<f64> {
        if self.method.rewrites_sorted() {
            return rewrite_sorted(job, p, |sorted| self.rewrite::<A>(job, sorted, alpha), out);
        }
        self.adjust_as::<A>(job, p, out)?;
        self.effective_size_as::<A>(job, p, alpha)
    }

    /// The critical p-value at a rank, given the [`Self::effective_size`] at this `alpha`.
    pub fn critical_value(&self, effective_size: f64, alpha: f64, rank: f64) -> f64 {
        let m = self.size.max(1.0);
        let left = (m + 1.0 - rank).max(1.0);
        let linear = rank * alpha / effective_size;
        let value = match self.method {
            Method::None => alpha,
            Method::Bonferroni => alpha / m,
            Method::Holm | Method::Hochberg => alpha / left,
            Method::Hommel => alpha / effective_size.max(1.0),
            Method::Sidak => Plain::any_of(alpha, 1.0 / m),
            Method::SidakStepDown => Plain::any_of(alpha, 1.0 / left),
            Method::BH => rank * alpha / m,
            Method::BY => rank * alpha / (m * harmonic(m)),
            Method::BL => Plain::any_of((m * alpha / left).min(1.0), 1.0 / left),
            // Where the first stage rejects everything, there is no second.
            Method::BKY if effective_size == 0.0 => rank * alpha / ((1.0 + alpha) * m),
            Method::ABH | Method::BKY => linear,
            Method::GBS => alpha * rank / (left + rank * alpha),
            Method::STS(lambda) => linear.min(lambda),
            Method::BR(lambda) => ((1.0 - lambda) * alpha * rank / left).min(lambda),
        };
        value.min(1.0)
    }
}
