//! The upper tail of the largest studentized contrast, with relative accuracy however far out:
//! of all pairs, which is Tukey's range, or of each group against a control, which is Dunnett's.

use std::f64::consts::{LN_2, SQRT_2};

use super::{log_space, normal, roots};
use crate::{Job, Result};

const STEP: f64 = 0.02;
/// Beyond this size, two contrasts are so rarely both large that the ratio to Bonferroni's bound
/// has settled.
const SETTLED_BEYOND: f64 = 24.0;

/// The largest absolute value of some contrasts of independent normals, over an independent
/// estimate of their deviation.
#[derive(Debug, Clone)]
pub struct LargestContrast {
    ln_count: f64,
    /// The deviation of each contrast.
    unit: f64,
    df: f64,
    /// The log of the tail at a known deviation over Bonferroni's bound on it, at each step.
    ln_ratios: Vec<f64>,
}

fn ln_one_exceeds(z: f64) -> f64 {
    LN_2 + normal::ln_upper(z)
}

/// Integrates, over the control's error, the chance that some contrast exceeds `size`. Given that
/// error they are independent. `groups` holds each distinct share of a contrast's variance that is
/// the control's, and how many have it.
fn ln_any_exceeds(size: f64, groups: &[(f64, f64)]) -> f64 {
    let sharpest = groups.iter().map(|group| (1.0 - group.0).sqrt()).fold(1.0, f64::min);
    let spacing = (0.25 * sharpest).max(0.002);
    let term = |i: usize| {
        let error = spacing * (i as f64 + 0.5);
        let ln_inside = |&(share, count): &(f64, f64)| {
            let (shift, spread) = (share.sqrt() * error, (1.0 - share).sqrt());
            let outside =
                normal::upper((size - shift) / spread) + normal::upper((size + shift) / spread);
            count * (-outside.min(1.0)).ln_1p()
        };
        normal::ln_density(error).exp() * -groups.iter().map(ln_inside).sum::<f64>().exp_m1()
    };
    (2.0 * spacing * (0..((size + 8.0) / spacing) as usize).map(term).sum::<f64>()).ln()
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

impl LargestContrast {
    /// The studentized range of at least two groups, on finite degrees of freedom.
    pub fn of_pairs(job: &Job, groups: f64, df: f64) -> Result<Self> {
        let pairs = 0.5 * groups * (groups - 1.0);
        Self::tabulated(job, pairs, SQRT_2, df, |range| ln_range_exceeds(range, groups))
    }

    /// The largest absolute t statistic of groups of these `sizes` against a `control` of that
    /// size.
    pub fn against_control(job: &Job, control: f64, sizes: &[f64], df: f64) -> Result<Self> {
        let mut groups: Vec<(f64, f64)> = Vec::new();
        for share in sizes.iter().map(|size| size / (size + control)) {
            match groups.iter_mut().find(|group| group.0 == share) {
                Some(group) => group.1 += 1.0,
                None => groups.push((share, 1.0)),
            }
        }
        Self::tabulated(job, sizes.len() as f64, 1.0, df, |size| ln_any_exceeds(size, &groups))
    }

    fn tabulated(
        job: &Job,
        count: f64,
        unit: f64,
        df: f64,
        ln_exceeds: impl Fn(f64) -> f64 + Sync + Send,
    ) -> Result<Self> {
        let ln_count = count.ln();
        let ln_ratios = job.map_rows((SETTLED_BEYOND / STEP) as usize + 4, 4, |step| {
            let size = STEP * step as f64;
            Ok(ln_exceeds(size) - ln_count - ln_one_exceeds(size / unit))
        })?;
        Ok(Self { ln_count, unit, df, ln_ratios })
    }

    /// The log tail at a known deviation, through a cubic on the four nearest steps.
    fn ln_plain_tail(&self, size: f64) -> f64 {
        let bound = self.ln_count + ln_one_exceeds(size / self.unit);
        let size = size.min(SETTLED_BEYOND);
        let first = ((size / STEP) as usize).saturating_sub(1);
        let (x, y) = (size / STEP - first as f64, &self.ln_ratios[first..first + 4]);
        let outer = (x - 1.0) * (x - 2.0) * (x * y[3] - (x - 3.0) * y[0]) / 6.0;
        bound + outer + x * (x - 3.0) * ((x - 2.0) * y[1] - (x - 1.0) * y[2]) / 2.0
    }

    /// `ln Pr(Q > q)`, for a `q` that is not negative.
    pub fn ln_upper(&self, q: f64) -> f64 {
        if q == 0.0 || !q.is_finite() {
            return -q;
        }
        // Both integrals run over the log of the estimated deviation.
        let ln_density = |u: f64| self.df * (u - 0.5 * (2.0 * u).exp_m1());
        let ln_joint = |u: f64| ln_density(u) + self.ln_plain_tail(q * u.exp());
        let top_for_one_pair = -(q / self.unit / self.df.sqrt()).hypot(1.0).ln();
        let spacing = (0.3 / self.df.sqrt()).min(0.04);
        let (top, _) =
            roots::maximum(ln_joint, top_for_one_pair - 1.0, top_for_one_pair + 2.0, spacing);
        (ln_hump(ln_joint, top, spacing) - ln_hump(ln_density, 0.0, spacing)).min(0.0)
    }

    /// The value that is exceeded with probability `alpha`.
    pub fn critical_value(&self, alpha: f64) -> f64 {
        let excess = |ln_q: f64| self.ln_upper(ln_q.exp()) - alpha.ln();
        roots::between(excess, -40.0, 300.0, 1e-10).map_or(f64::INFINITY, f64::exp)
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
            let range = LargestContrast::of_pairs(&Job::serial(), 2.0, df).unwrap();
            let one = LargestContrast::against_control(&Job::serial(), 3.0, &[40.0], df).unwrap();
            for t in [0.5, 3.0, 12.0, 300.0] {
                assert_close(range.ln_upper(SQRT_2 * t), Student::new(df).ln_two_sided(t), 1e-8);
                assert_close(one.ln_upper(t), Student::new(df).ln_two_sided(t), 1e-8);
            }
        }
    }

    #[test]
    fn tabled_critical_values_have_their_level() {
        for (groups, df, q) in [(3.0, 10.0, 3.876_777), (20.0, 5.0, 8.208_041)] {
            let range = LargestContrast::of_pairs(&Job::serial(), groups, df).unwrap();
            assert_close(range.ln_upper(q).exp(), 0.05, 1e-5);
        }
        // From mvtnorm 1.1-3, whose search stops at about three decimals.
        for (groups, df, tabled) in [(2, 10.0, 2.5686), (5, 20.0, 2.7346), (9, 60.0, 2.7695)] {
            let sizes = vec![6.0; groups];
            let largest =
                LargestContrast::against_control(&Job::serial(), 6.0, &sizes, df).unwrap();
            assert!((largest.critical_value(0.05) - tabled).abs() < 0.001);
        }
    }
}
