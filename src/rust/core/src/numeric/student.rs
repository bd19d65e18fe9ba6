//! Student's t distribution, on any degrees of freedom and far into its tails.

use std::f64::consts::{LN_2, PI};

use super::special::ln_gamma_half_step;
use super::{log_space, normal};

const LN_SQRT_PI: f64 = 0.5 * statrs::consts::LN_PI;
const TERMS: usize = 12;

/// The coefficients of `w^(2k)` in `(sinh(w/2) / (w/2))^(-1/2)`, by the rule for powers of a
/// series.
const SERIES: [f64; TERMS] = {
    let mut base = [1.0; TERMS];
    let mut power = [1.0; TERMS];
    let mut k = 1;
    while k < TERMS {
        base[k] = base[k - 1] / (4 * (2 * k) * (2 * k + 1)) as f64;
        let mut sum = 0.0;
        let mut j = 1;
        while j <= k {
            sum += (0.5 * j as f64 - k as f64) * base[j] * power[k - j];
            j += 1;
        }
        power[k] = sum / k as f64;
        k += 1;
    }
    power
};

/// A t distribution. Infinite degrees of freedom give the normal.
#[derive(Debug, Clone, Copy)]
pub struct Student {
    df: f64,
    /// `-ln B(df/2, 1/2)`.
    ln_norm: f64,
    ln_peak: f64,
}

impl Default for Student {
    /// The normal distribution.
    fn default() -> Self {
        Self::new(f64::INFINITY)
    }
}

impl Student {
    /// The distribution on `df > 0` degrees of freedom.
    pub fn new(df: f64) -> Self {
        if df > 1e20 {
            return Self { df: f64::INFINITY, ln_norm: 0.0, ln_peak: -normal::LN_SQRT_2PI };
        }
        let ln_norm = ln_gamma_half_step(0.5 * df) - LN_SQRT_PI;
        Self { df, ln_norm, ln_peak: ln_norm - 0.5 * df.ln() }
    }

    /// Moves to other degrees of freedom, at no cost when they are the same.
    pub fn with_df(&mut self, df: f64) -> &Self {
        if df != self.df {
            *self = Self::new(df);
        }
        self
    }

    /// The degrees of freedom.
    pub fn df(&self) -> f64 {
        self.df
    }

    /// Whether this is the normal distribution.
    pub fn is_normal(&self) -> bool {
        self.df.is_infinite()
    }

    /// `ln(1 + t^2 / df)`, where the square may overflow.
    fn ln_kernel(&self, t: f64) -> f64 {
        if t.abs() > 1e100 {
            return 2.0 * t.abs().ln() - self.df.ln();
        }
        (t * t / self.df).ln_1p()
    }

    /// The log density.
    pub fn ln_density(&self, t: f64) -> f64 {
        if self.is_normal() {
            return normal::ln_density(t);
        }
        self.ln_peak - 0.5 * (self.df + 1.0) * self.ln_kernel(t)
    }

    /// `ln Pr(|T| > |t|)`.
    pub fn ln_two_sided(&self, t: f64) -> f64 {
        if self.is_normal() {
            return log_space::double(normal::ln_upper(t.abs()));
        }
        let (a, w) = (0.5 * self.df, self.ln_kernel(t));
        if w.is_nan() || w == 0.0 || w.is_infinite() {
            return -w + 0.0;
        }
        if a >= 10.0 && w < 1.0 {
            return self.ln_two_sided_by_series(w).min(0.0);
        }
        let (x, rest) = ((-w).exp(), -(-w).exp_m1());
        let ln_front = self.ln_norm - a * w + 0.5 * rest.ln();
        if x < (a + 1.0) / (a + 2.5) {
            ln_front + (beta_fraction(a, 0.5, x) / a).ln()
        } else {
            (-2.0 * ln_front.exp() * beta_fraction(0.5, a, rest)).ln_1p()
        }
    }

    /// With many degrees of freedom the continued fraction is slow and loses digits. Then the tail
    /// is a short sum of incomplete gamma functions (DiDonato and Morris 1992).
    fn ln_two_sided_by_series(&self, w: f64) -> f64 {
        let rate = 0.5 * self.df - 0.25;
        let z = (2.0 * rate * w).sqrt();
        // Each term is Gamma(s, rate w) / rate^(s - 1/2), relative to the first, at s = 1/2.
        let ln_first = normal::ln_upper(z);
        let ln_hazard =
            if z > 30.0 { normal::ln_hazard(z) } else { normal::ln_density(z) - ln_first };
        let mut power = 0.5 * z * ln_hazard.exp() / rate;
        let (mut term, mut shape, mut sum) = (1.0, 0.5, 1.0);
        for coefficient in &SERIES[1..] {
            for _ in 0..2 {
                term = term * shape / rate + power;
                power *= w;
                shape += 1.0;
            }
            sum += coefficient * term;
            if (coefficient * term).abs() < 1e-17 {
                break;
            }
        }
        self.ln_norm + ln_first + (2.0 * sum * (PI / rate).sqrt()).ln()
    }

    /// `ln Pr(T > t)`.
    pub fn ln_upper(&self, t: f64) -> f64 {
        if self.is_normal() {
            return normal::ln_upper(t);
        }
        let ln_tail = self.ln_two_sided(t) - LN_2;
        if t < 0.0 {
            log_space::complement(ln_tail)
        } else {
            ln_tail
        }
    }

    /// `Pr(T > t)`.
    pub fn upper(&self, t: f64) -> f64 {
        if self.is_normal() {
            normal::upper(t)
        } else {
            self.ln_upper(t).exp()
        }
    }

    /// The `t` whose upper tail has this log probability.
    pub fn upper_quantile(&self, ln_p: f64) -> f64 {
        let z = normal::upper_quantile(ln_p);
        if self.is_normal() || !z.is_finite() || z == 0.0 {
            return z;
        }
        let ln_p = if z < 0.0 { log_space::complement(ln_p) } else { ln_p };
        // The log tail is concave in ln t, so Newton's method converges from any start.
        let mut t = z.abs();
        for _ in 0..100 {
            let ln_tail = self.ln_upper(t);
            let step = (ln_tail - ln_p) * (ln_tail - self.ln_density(t) - t.ln()).exp();
            if t == f64::MAX && step > 0.0 {
                return f64::INFINITY.copysign(z);
            }
            t = (t * step.exp()).min(f64::MAX);
            if step.abs() < 1e-9 {
                break;
            }
        }
        t.copysign(z)
    }
}

/// The continued fraction of the incomplete beta function, by Lentz's method.
fn beta_fraction(a: f64, b: f64, x: f64) -> f64 {
    let (mut c, mut d) = (1.0, 1.0 / (1.0 - (a + b) * x / (a + 1.0)));
    let mut value = d;
    for k in 1..300 {
        let (k, middle) = (k as f64, a + 2.0 * k as f64);
        let even = k * (b - k) * x / ((middle - 1.0) * middle);
        let odd = -(a + k) * (a + b + k) * x / (middle * (middle + 1.0));
        for coefficient in [even, odd] {
            d = 1.0 / (1.0 + coefficient * d);
            c = 1.0 + coefficient / c;
            value *= c * d;
        }
        if (c * d - 1.0).abs() < 1e-15 {
            break;
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn one_degree_of_freedom_is_cauchy() {
        for t in [0.01, 1.0, 30.0, 1e200] {
            assert_close(Student::new(1.0).ln_upper(t), ((1.0 / t).atan() / PI).ln(), 1e-14);
        }
    }

    #[test]
    fn the_quantile_inverts_the_tail() {
        for df in [0.5, 3.0, 19.0, 21.0, 1000.0, 1e9] {
            for t in [-4.0, 0.2, 2.0, 40.0, 1e5] {
                let student = Student::new(df);
                assert_close(student.upper_quantile(student.ln_upper(t)), t, 1e-11);
            }
        }
    }
}
