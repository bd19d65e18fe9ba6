//! Sums and gamma functions that must hold for very large arguments.

// The log-gamma function of statrs is thirty times less accurate.
use libm::lgamma as ln_gamma;
use statrs::consts::EULER_MASCHERONI;
use statrs::function::evaluate::polynomial;
use statrs::function::gamma::digamma;

use crate::job::vectorised;

/// The log of the chance that a Poisson count with this `mean` is below `count`. That is also the
/// upper tail of a gamma distribution.
pub fn ln_poisson_below(count: f64, mean: f64) -> f64 {
    let ln_mass = |at: f64| at * mean.ln() - mean - ln_gamma(at + 1.0);
    // The masses fall away from the mean, and only a few standard deviations of them matter.
    let series = |ratio: &dyn Fn(f64) -> f64| {
        let (mut term, mut sum, mut step) = (1.0, 1.0, 1.0);
        while term > 1e-17 * sum {
            term *= ratio(step);
            sum += term;
            step += 1.0;
        }
        sum
    };
    if mean >= count {
        ln_mass(count - 1.0) + series(&|step| (count - step) / mean).ln()
    } else {
        (-ln_mass(count).exp() * series(&|step| mean / (count + step))).ln_1p()
    }
}

/// `1 + 1/2 + ... + 1/floor(n)`, in constant time.
pub fn harmonic(n: f64) -> f64 {
    let n = n.floor();
    // Here the plain sum is ten times as accurate as statrs, and exactly 1 for one term.
    if n < 100.0 {
        return (1..=n as usize).rev().map(|i| 1.0 / i as f64).sum();
    }
    EULER_MASCHERONI + digamma(n + 1.0)
}

/// `ln(Gamma(a + 1/2) / Gamma(a))`. The difference of two log-gammas loses digits as `a` grows.
pub fn ln_gamma_half_step(a: f64) -> f64 {
    if a < 25.0 {
        return ln_gamma(a + 0.5) - ln_gamma(a);
    }
    const SERIES: [f64; 4] = [1.0 / 8.0, -1.0 / 192.0, 1.0 / 640.0, -17.0 / 14336.0];
    0.5 * a.ln() - polynomial(1.0 / (a * a), &SERIES) / a
}

/// The second derivative of the log-gamma function, for a positive argument.
pub fn trigamma(x: f64) -> f64 {
    if x < 20.0 {
        return 1.0 / (x * x) + trigamma(x + 1.0);
    }
    const SERIES: [f64; 5] = [1.0, 1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0];
    let inverse_square = 1.0 / (x * x);
    0.5 * inverse_square + polynomial(inverse_square, &SERIES) / x
}

/// The sum of the products of two slices of one length, in an order that is the same everywhere.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 16;
    vectorised(
        #[inline(always)]
        || {
            // Plain loops are compiled inside this function, and so use the wider instructions.
            let (mut sums, mut rest, whole) = ([0.0; LANES], 0.0, a.len() - a.len() % LANES);
            for (a, b) in a.chunks_exact(LANES).zip(b.chunks_exact(LANES)) {
                for lane in 0..LANES {
                    sums[lane] += a[lane] * b[lane];
                }
            }
            for (a, b) in a[whole..].iter().zip(&b[whole..]) {
                rest += a * b;
            }
            let quarter = |at: usize| (sums[at] + sums[at + 4]) + (sums[at + 8] + sums[at + 12]);
            (quarter(0) + quarter(1)) + (quarter(2) + quarter(3)) + rest
        },
    )
}

/// A running sum that keeps the digits which plain addition drops (Knuth's two-sum).
#[derive(Debug, Clone, Copy, Default)]
pub struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    /// The sum of all the values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Self::default();
        values.into_iter().for_each(|value| sum.add(value));
        sum.value()
    }

    /// Adds a finite value.
    pub fn add(&mut self, value: f64) {
        let total = self.high + value;
        let taken = total - self.high;
        self.low += (self.high - (total - taken)) + (value - taken);
        self.high = total;
    }

    /// The sum so far.
    pub fn value(&self) -> f64 {
        self.high + self.low
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_harmonic_series_matches_the_sum() {
        for n in [1, 99, 100, 101, 5000] {
            assert_close(harmonic(n as f64), Sum::of((1..=n).map(|i| 1.0 / i as f64)), 1e-15);
        }
    }

    #[test]
    fn the_half_step_series_continues_the_direct_form() {
        assert_close(ln_gamma_half_step(25.0), ln_gamma(25.5) - ln_gamma(25.0), 2e-14);
    }
}
