//! One p-value for the hypothesis that all the tests of a family are null.

use std::f64::consts::PI;

use crate::numeric::arithmetic::Arithmetic;
use crate::{Error, Result};

/// Below this log p-value, `cot(pi p)` is `1 / (pi p)` and outweighs any negative term.
const LN_OVERWHELMING: f64 = -200.0;

/// A way to combine p-values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Screen {
    /// Simes (1986), for independent or positively dependent tests.
    Simes,
    /// The least p-value times their number, for any dependence.
    Bonferroni,
    /// Liu and Xie (2020), which is approximate under dependence.
    Cauchy,
}

impl Screen {
    /// The screen that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "simes" => Self::Simes,
            "bonferroni" => Self::Bonferroni,
            "cauchy" => Self::Cauchy,
            _ => return Err(Error::Mismatch),
        })
    }

    /// Combines sorted p-values, with ones in addition up to `size`. It is NaN for no tests at all.
    pub fn combine<A: Arithmetic>(self, sorted: &[f64], size: f64) -> f64 {
        if size == 0.0 {
            return f64::NAN;
        }
        let scaled = |(before, &p): (usize, &f64)| A::times(p, size / (before + 1) as f64);
        let scaled = sorted.iter().enumerate().map(scaled);
        match self {
            Self::Simes => scaled.fold(A::ONE, f64::min),
            Self::Bonferroni => scaled.take(1).fold(A::ONE, f64::min),
            Self::Cauchy if size > sorted.len() as f64 => A::ONE,
            Self::Cauchy => cauchy::<A>(sorted),
        }
    }
}

fn cauchy<A: Arithmetic>(sorted: &[f64]) -> f64 {
    let (least, size) = (sorted[0], sorted.len() as f64);
    if sorted[sorted.len() - 1] == A::ONE {
        return A::ONE;
    }
    if least == A::ZERO {
        return least;
    }
    if A::ln(least) < LN_OVERWHELMING {
        let shares = sorted.iter().map(|&p| A::in_units_of(least, p) / A::in_units_of(p, p));
        return A::times(least, size / shares.sum::<f64>());
    }
    let cotangent = |&p: &f64| match A::complement(p) {
        rest if rest < 0.5 => -1.0 / (PI * rest).tan(),
        _ => 1.0 / (PI * A::ln(p).exp()).tan(),
    };
    let mean = sorted.iter().map(cotangent).sum::<f64>() / size;
    A::hold(1f64.atan2(mean) / PI)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::arithmetic::{Log, Plain};
    use crate::numeric::testing::assert_close;

    #[test]
    fn cauchy_keeps_its_accuracy_on_both_scales() {
        let plain = |p: &[f64]| Screen::Cauchy.combine::<Plain>(p, p.len() as f64);
        assert_close(plain(&[0.0004, 0.02, 0.1, 0.2, 0.8]), 0.001_953_404, 1e-6);
        assert_close(plain(&[1e-20, 0.5, 0.5, 0.5]) / 4e-20, 1.0, 1e-12);
        assert_close(plain(&[1e-300, 1e-300, 0.5, 0.5]) / 2e-300, 1.0, 1e-12);
        let ln_p = Screen::Cauchy.combine::<Log>(&[-5000.0, -1.0], 2.0);
        assert_close(ln_p, -5000.0 + 2f64.ln(), 1e-14);
    }
}
