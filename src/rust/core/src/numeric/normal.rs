//! The standard normal distribution, far into its tails.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

pub use statrs::consts::LN_SQRT_2PI;

use super::log_space;

/// From here on the continued fraction is both faster and more accurate than `erfc`.
const FAR: f64 = 12.0;

/// The log density.
pub fn ln_density(z: f64) -> f64 {
    -0.5 * z * z - LN_SQRT_2PI
}

/// `Pr(Z > z)`.
pub fn upper(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// `hazard(z) - z` for a large `z`, by Laplace's continued fraction.
fn far_excess(z: f64) -> f64 {
    (1..=12).rev().fold(0.0, |tail, k| k as f64 / (z + tail))
}

/// `ln Pr(Z > z)`.
pub fn ln_upper(z: f64) -> f64 {
    if z > FAR {
        ln_density(z) - (z + far_excess(z)).ln()
    } else if z < 0.0 {
        (-upper(-z)).ln_1p()
    } else {
        upper(z).ln()
    }
}

/// The log of the density over the upper tail, without the cancellation of their two logs.
pub fn ln_hazard(z: f64) -> f64 {
    if z > FAR {
        (z + far_excess(z)).ln()
    } else {
        ln_density(z) - ln_upper(z)
    }
}

/// The hazard less `z`, which is the mean overshoot of a variable that exceeds `z`.
pub fn hazard_excess(z: f64) -> f64 {
    if z > FAR {
        far_excess(z)
    } else {
        ln_hazard(z).exp() - z
    }
}

/// The `z` whose upper tail is `p`, which must lie in the unit interval.
#[inline(always)]
pub fn upper_quantile_of(p: f64) -> f64 {
    static SERIES: OnceLock<Vec<[f64; 7]>> = OnceLock::new();
    let tail = if p < 1.0 - p { p } else { 1.0 - p };
    let nearest = tail.to_bits().wrapping_add(1 << (ANCHOR_SHIFT - 1)) >> ANCHOR_SHIFT;
    let series =
        SERIES.get_or_init(|| ANCHORS.map(|index| quantile_series(anchor(index))).collect());
    let Some(series) = series.get(nearest.wrapping_sub(*ANCHORS.start()) as usize) else {
        return direct_quantile(p);
    };
    let step = anchor(nearest) - tail;
    // The terms are summed in pairs, so that the processor can compute them in parallel.
    let (pair, square) = (|power: usize| series[power] + series[power + 1] * step, step * step);
    (series[0] + (step * pair(1) + (step * square) * (pair(3) + square * pair(5))))
        .copysign(0.5 - p)
}

#[cold]
fn direct_quantile(p: f64) -> f64 {
    SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// A short series from the nearest anchor is as accurate as the direct formula, and several times
/// as fast. The anchors are the doubles from 2^-20 to 1/2 that need only seven bits of their
/// fraction.
const ANCHORS: RangeInclusive<u64> = (1023 - 20) << 7..=(1023 - 1) << 7;
const ANCHOR_SHIFT: u32 = 52 - 7;

fn anchor(index: u64) -> f64 {
    f64::from_bits(index << ANCHOR_SHIFT)
}

/// Taylor's coefficients for the upper quantile, as the tail falls from `p`.
fn quantile_series(p: f64) -> [f64; 7] {
    let z = direct_quantile(p);
    let (square, slope) = (z * z, (-ln_density(z)).exp());
    let in_slopes = [
        z,
        1.0,
        z / 2.0,
        (1.0 + 2.0 * square) / 6.0,
        z * (7.0 + 6.0 * square) / 24.0,
        (7.0 + square * (46.0 + 24.0 * square)) / 120.0,
        z * (127.0 + square * (326.0 + 120.0 * square)) / 720.0,
    ];
    std::array::from_fn(|power| in_slopes[power] * slope.powi(power as i32))
}

/// The `z` whose upper tail has this log probability.
pub fn upper_quantile(ln_p: f64) -> f64 {
    if ln_p.is_nan() {
        return ln_p;
    }
    if ln_p > -LN_2 {
        return -upper_quantile(log_space::complement(ln_p.min(0.0)).min(-LN_2));
    }
    if ln_p > -650.0 {
        return upper_quantile_of(ln_p.exp());
    }
    let mut z = SQRT_2 * (-ln_p).sqrt();
    if z < 1e150 {
        for _ in 0..4 {
            z += (ln_upper(z) - ln_p) / (z + far_excess(z));
        }
    }
    z
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_two_forms_of_the_tail_meet() {
        let z = FAR + 1e-9;
        assert_close(ln_upper(z), upper(z).ln(), 1e-15);
    }

    #[test]
    fn the_quantile_inverts_the_tail() {
        for z in [-30.0, -2.0, 0.3, 5.0, 35.0, 36.0, 200.0, 1e6] {
            assert_close(upper_quantile(ln_upper(z)), z, 1e-13);
        }
    }

    #[test]
    fn the_series_equals_the_direct_quantile() {
        for u in crate::numeric::testing::uniforms(100_000, 1) {
            for p in [u, u.powi(4), 1.0 - u.powi(3), 0.5 + (u - 0.5) * 1e-9] {
                let (fast, direct) = (upper_quantile_of(p), direct_quantile(p));
                assert!(
                    fast == direct || (fast / direct - 1.0).abs() < 3e-15,
                    "{p}: {fast} {direct}"
                );
            }
        }
        assert_eq!([0.0, 0.5, 1.0].map(upper_quantile_of), [f64::INFINITY, 0.0, f64::NEG_INFINITY]);
    }
}
