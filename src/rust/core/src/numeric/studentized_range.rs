//! The upper tail of the studentized range, with relative accuracy however far out.

use std::f64::consts::{LN_2, SQRT_2};

use super::{log_space, normal, roots};

const STEP: f64 = 0.02;
/// Beyond this range, two pairs are so rarely both far apart that Bonferroni's bound is exact.
const BONFERRONI_BEYOND: f64 = 24.0;

/// The range of some independent normals, over an independent estimate of their deviation.
#[derive(Debug, Clone)]
pub struct StudentizedRange {
    ln_pairs: f64,
    df: f64,
    /// The log of the plain range's tail over Bonferroni's bound on it, at each step from zero.
    ln_ratios: Vec<f64>,
}

fn ln_one_pair_exceeds(range: f64) -> f64 {
    LN_2 + normal::ln_upper(range / SQRT_2)
}

/// Integrates, over the largest value, the chance that another lies more than `range` below it.
fn ln_range_exceeds(range: f64, groups: f64) -> f64 {
    const SPACING: f64 = 0.1;
    let term = |i: i32| {
        let largest = 0.5 * range + SPACING * f64::from(i);
        let ln_below = normal::ln_upper(-largest);
        let far_below = (normal::ln_upper(range - largest) - ln_below).exp().min(1.0);
        let any_far_below = -((groups - 1.0) * (-far_below).ln_1p()).exp_m1();
        normal::ln_density(largest) + (groups - 1.0) * ln_below + any_far_below.ln()
    };
    (groups * SPACING).ln() + log_space::sum((-80..=90).map(term))
}

/// The log of the integral of a smooth hump, by the trapezoidal rule outwards from its top.
fn ln_hump(ln_height: impl Fn(f64) -> f64, top: f64, spacing: f64) -> f64 {
    let peak = ln_height(top);
    let side = |direction: f64| {
        let heights = (1..100_000).map(|i| ln_height(top + direction * spacing * f64::from(i)));
        heights.map(|height| (height - peak).exp()).take_while(|&share| share > 1e-15).sum::<f64>()
    };
    peak + (spacing * (1.0 + side(-1.0) + side(1.0))).ln()
}

impl StudentizedRange {
    /// The distribution for at least two groups, on finite degrees of freedom.
    pub fn new(groups: f64, df: f64) -> Self {
        let ln_pairs = (0.5 * groups * (groups - 1.0)).ln();
        let ln_ratio = |step: usize| {
            let range = STEP * step as f64;
            ln_range_exceeds(range, groups) - ln_pairs - ln_one_pair_exceeds(range)
        };
        let steps = (BONFERRONI_BEYOND / STEP) as usize + 4;
        Self { ln_pairs, df, ln_ratios: (0..steps).map(ln_ratio).collect() }
    }

    /// The log tail of the plain range, through a cubic on the four nearest steps.
    fn ln_plain_tail(&self, range: f64) -> f64 {
        let bound = self.ln_pairs + ln_one_pair_exceeds(range);
        if range >= BONFERRONI_BEYOND {
            return bound;
        }
        let first = ((range / STEP) as usize).saturating_sub(1);
        let (x, y) = (range / STEP - first as f64, &self.ln_ratios[first..first + 4]);
        let outer = (x - 1.0) * (x - 2.0) * (x * y[3] - (x - 3.0) * y[0]) / 6.0;
        bound + outer + x * (x - 3.0) * ((x - 2.0) * y[1] - (x - 1.0) * y[2]) / 2.0
    }

    /// `ln Pr(Q > q)`, for a positive `q`.
    pub fn ln_upper(&self, q: f64) -> f64 {
        if !q.is_finite() {
            return -q;
        }
        // Both integrals run over the log of the estimated deviation.
        let ln_density = |u: f64| self.df * (u - 0.5 * (2.0 * u).exp_m1());
        let ln_joint = |u: f64| ln_density(u) + self.ln_plain_tail(q * u.exp());
        let top_for_one_pair = -(q / (2.0 * self.df).sqrt()).hypot(1.0).ln();
        let spacing = (0.3 / self.df.sqrt()).min(0.04);
        let (top, _) =
            roots::maximum(ln_joint, top_for_one_pair - 1.0, top_for_one_pair + 2.0, spacing);
        (ln_hump(ln_joint, top, spacing) - ln_hump(ln_density, 0.0, spacing)).min(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::student::Student;
    use crate::numeric::testing::assert_close;

    #[test]
    fn two_groups_give_the_t_distribution() {
        for df in [2.0, 7.0, 180.0, 1e6] {
            let range = StudentizedRange::new(2.0, df);
            for t in [0.5, 3.0, 12.0, 300.0] {
                assert_close(range.ln_upper(SQRT_2 * t), Student::new(df).ln_two_sided(t), 1e-8);
            }
        }
    }

    #[test]
    fn tabled_critical_values_have_their_level() {
        for (groups, df, q) in [(3.0, 10.0, 3.876_777), (20.0, 5.0, 8.208_041)] {
            assert_close(StudentizedRange::new(groups, df).ln_upper(q).exp(), 0.05, 1e-5);
        }
    }
}
