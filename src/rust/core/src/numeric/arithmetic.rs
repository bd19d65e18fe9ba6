//! The few operations on a probability that the procedures need, on either scale.
//!
//! A procedure is written once against [`Arithmetic`]. On the plain scale it then has the bits of
//! the textbook formula, and on the log scale it keeps a p-value of 1e-5000.

use super::log_space;

/// A way to hold probabilities, in which a larger number is a larger probability.
pub trait Arithmetic {
    /// Probability zero.
    const ZERO: f64;
    /// Probability one.
    const ONE: f64;
    /// Converts a plain number to this scale.
    fn hold(plain: f64) -> f64;
    /// Converts a natural log to this scale.
    fn hold_ln(ln: f64) -> f64;
    /// The natural log of `p`.
    fn ln(p: f64) -> f64;
    /// `p` times a plain factor.
    fn times(p: f64, factor: f64) -> f64;
    /// The product of two probabilities, which may underflow.
    fn product(p: f64, q: f64) -> f64;
    /// `p` over a plain divisor.
    fn over(p: f64, divisor: f64) -> f64;
    /// `1 - p`, as a plain number.
    fn complement(p: f64) -> f64;
    /// `1 - (1 - p)^k`.
    fn any_of(p: f64, k: f64) -> f64;
    /// `p` as a plain number, in a unit that depends only on `top >= p` and is chosen so that `top`
    /// does not underflow.
    fn in_units_of(p: f64, top: f64) -> f64;
}

/// Probabilities as they are.
pub struct Plain;

/// Probabilities as natural logs.
pub struct Log;

impl Arithmetic for Plain {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    fn hold(plain: f64) -> f64 {
        plain
    }
    fn hold_ln(ln: f64) -> f64 {
        ln.exp()
    }
    fn ln(p: f64) -> f64 {
        p.ln()
    }
    fn times(p: f64, factor: f64) -> f64 {
        factor * p
    }
    fn product(p: f64, q: f64) -> f64 {
        p * q
    }
    fn over(p: f64, divisor: f64) -> f64 {
        p / divisor
    }
    fn complement(p: f64) -> f64 {
        1.0 - p
    }
    fn any_of(p: f64, k: f64) -> f64 {
        if k == 1.0 {
            return p;
        }
        -(k * (-p).ln_1p()).exp_m1()
    }
    fn in_units_of(p: f64, _: f64) -> f64 {
        p
    }
}

impl Arithmetic for Log {
    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;
    fn hold(plain: f64) -> f64 {
        plain.ln()
    }
    fn hold_ln(ln: f64) -> f64 {
        ln
    }
    fn ln(p: f64) -> f64 {
        p
    }
    fn times(p: f64, factor: f64) -> f64 {
        p + factor.ln()
    }
    fn product(p: f64, q: f64) -> f64 {
        p + q
    }
    fn over(p: f64, divisor: f64) -> f64 {
        p - divisor.ln()
    }
    fn complement(p: f64) -> f64 {
        0.0 - p.exp_m1()
    }
    fn any_of(p: f64, k: f64) -> f64 {
        if k == 1.0 {
            return p;
        }
        let ln_rate =
            k.ln() + if p < log_space::NEGLIGIBLE { p } else { (-log_space::complement(p)).ln() };
        if ln_rate < log_space::NEGLIGIBLE {
            return ln_rate;
        }
        log_space::complement(-ln_rate.exp())
    }
    fn in_units_of(p: f64, top: f64) -> f64 {
        if p == Self::ZERO {
            return 0.0;
        }
        (p - top).exp()
    }
}

/// Evaluates an expression with `$A` standing for the arithmetic in which some p-values are held.
macro_rules! with_arithmetic {
    ($p:expr, $A:ident => $body:expr) => {
        if $p.is_log() {
            type $A = $crate::numeric::arithmetic::Log;
            $body
        } else {
            type $A = $crate::numeric::arithmetic::Plain;
            $body
        }
    };
}
pub(crate) use with_arithmetic;
