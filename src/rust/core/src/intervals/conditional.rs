//! Estimates and intervals that hold given that a statistic passed a threshold.
//!
//! The median is that of Zhong and Prentice (2008), and the two-sided interval that of Weinstein,
//! Fithian and Benjamini (2013), from the shortest acceptance regions.

use std::f64::consts::LN_2;

use crate::numeric::student::Student;
use crate::numeric::{log_space, normal, roots};

const TOLERANCE: f64 = 1e-11;

/// What is inferred about an effect, in units of its standard error.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conditional {
    /// The lower end of the interval.
    pub lower: f64,
    /// Its upper end.
    pub upper: f64,
    /// The effect under which the statistic is likeliest, given its selection.
    pub mle: f64,
    /// The effect under which the statistic is the median of those selected.
    pub median: f64,
}

impl Conditional {
    fn map(self, f: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (f(self.lower), f(self.upper));
        Self { lower: a.min(b), upper: a.max(b), mle: f(self.mle), median: f(self.median) }
    }
}

/// The root of an increasing function, sought outwards from `start`. It may lie at infinity.
fn root_near(f: impl Fn(f64) -> f64, start: f64) -> f64 {
    let direction = if f(start) > 0.0 { -1.0 } else { 1.0 };
    let ends = (0..50).map(|power| start + direction * 2f64.powi(power));
    let end = ends.into_iter().find(|&end| direction * f(end) > 0.0);
    let root = end.and_then(|end| roots::between(&f, start, end, TOLERANCE));
    root.unwrap_or(direction * f64::INFINITY)
}

/// The inference from `z`, given that it was selected for `z >= limit`.
fn one_sided(z: f64, limit: f64, alpha: f64) -> Conditional {
    if z == limit {
        let none = f64::NEG_INFINITY;
        return Conditional { lower: none, upper: none, mle: none, median: none };
    }
    // The log chance of a larger statistic. For an effect far below the limit, using hazards avoids
    // subtracting two huge logs.
    let ln_beyond = |m: f64| match limit - m > 5.0 {
        true => {
            let hazards = normal::ln_hazard(limit - m) - normal::ln_hazard(z - m);
            hazards - (z - limit) * (0.5 * (z + limit) - m)
        }
        false => normal::ln_upper(z - m) - normal::ln_upper(limit - m),
    };
    let with_tail = |tail: f64| root_near(|m| ln_beyond(m) - tail.ln(), z);
    Conditional {
        lower: with_tail(0.5 * alpha),
        upper: with_tail(1.0 - 0.5 * alpha),
        mle: root_near(|m| normal::hazard_excess(limit - m) - (z - limit), z),
        median: with_tail(0.5),
    }
}

/// The inference from a `z >= limit`, given that it was selected for `|z| >= limit`.
fn two_sided(z: f64, limit: f64, alpha: f64) -> Conditional {
    let ln_tails = |m: f64| [normal::ln_upper(limit - m), normal::ln_upper(limit + m)];
    let ln_selected = |m: f64| log_space::sum(ln_tails(m));
    let ln_beyond = |m: f64| normal::ln_upper(z - m) - ln_selected(m);
    // The log chance of a selected statistic that is further from m than z is, less that of alpha.
    let excess = |m: f64| {
        let (distance, mirrored) = ((z - m).abs(), 2.0 * m - z);
        let ln_further = if mirrored > limit {
            let nearer = log_space::complement(LN_2 + normal::ln_upper(distance));
            log_space::complement((nearer - ln_selected(m)).min(0.0))
        } else {
            let opposite = normal::ln_upper(distance.max(limit + m));
            log_space::add(normal::ln_upper(distance), opposite) - ln_selected(m)
        };
        ln_further - alpha.ln()
    };
    // The accepted effects can have a gap. If `corner` is accepted, any gap lies above it.
    let corner = 0.5 * (z - limit);
    let lower = match excess(corner) > 0.0 {
        true => root_near(excess, corner),
        false => roots::between(excess, corner, z, TOLERANCE).unwrap_or(corner),
    };
    let mean = |m: f64| {
        let [above, below] = ln_tails(m).map(|ln_tail| ln_tail - ln_selected(m));
        let pull = |ln_share: f64, gap: f64| (ln_share + normal::ln_hazard(gap)).exp();
        m + pull(above, limit - m) - pull(below, limit + m)
    };
    Conditional {
        lower,
        upper: root_near(|m| -excess(m), z),
        mle: roots::between(|m| mean(m) - z, 0.0, z, TOLERANCE).unwrap_or(z),
        median: roots::between(|m| ln_beyond(m) + LN_2, 0.0, z, TOLERANCE).unwrap_or(z),
    }
}

/// The inference from a normal statistic that had to be at most `lower` or at least `upper`.
fn from_normal(z: f64, (lower, upper): (f64, f64), alpha: f64) -> Conditional {
    if z - lower < upper - z || upper == f64::INFINITY {
        return from_normal(-z, (-upper, -lower), alpha).map(|m| -m);
    }
    // Rounding may have left the statistic just short of its limit.
    let z = z.max(upper);
    if lower == f64::NEG_INFINITY {
        return one_sided(z, upper, alpha);
    }
    let centre = 0.5 * (lower + upper);
    two_sided(z - centre, upper - centre, alpha).map(|m| m + centre)
}

/// The inference from a selected statistic, with a chance `alpha` that the interval misses.
///
/// With finite degrees of freedom it works on normal scores, and takes the noise that each answer
/// implies back to the t scale. So zero stays zero, and far from the limits the interval is the
/// plain one.
pub fn conditional(statistic: f64, limits: (f64, f64), noise: &Student, alpha: f64) -> Conditional {
    if noise.is_normal() {
        return from_normal(statistic, limits, alpha);
    }
    let score = |t: f64| normal::upper_quantile(noise.ln_upper(t.abs())).copysign(t);
    let from_score = |z: f64| noise.upper_quantile(normal::ln_upper(z.abs())).copysign(z);
    let z = score(statistic);
    from_normal(z, (score(limits.0), score(limits.1)), alpha).map(|m| statistic - from_score(z - m))
}
