//! Hybrid intervals for an estimate that was picked for being among the largest (Andrews, Kitagawa
//! and McCloskey 2024).
//!
//! Given that it won, the estimate is truncated below at the best of the losers. That alone gives
//! endless intervals after a close race. So it is also taken to lie within a `reach` of its effect,
//! as all the estimates do but for a small chance.

use crate::numeric::roots;
use crate::numeric::student::Student;

/// The lower limit, the median estimate and the upper limit of an effect, in units of its standard
/// error and counted from its estimate. That won by a `margin` above zero, and the chance of a miss
/// is `tail` on each side.
///
/// ```
/// use selinf_core::intervals::hybrid;
/// use selinf_core::numeric::student::Student;
///
/// let [lower, median, _] = hybrid(0.2, 3.29, &Student::new(f64::INFINITY), 0.0226);
/// assert!(lower < -3.2 && median < -2.5);
/// ```
pub fn hybrid(margin: f64, reach: f64, noise: &Student, tail: f64) -> [f64; 3] {
    let beyond = |value: f64| noise.upper(value) - noise.upper(reach);
    // The chance of a larger estimate, which rises with the effect.
    let larger = |effect: f64| beyond(-effect) / beyond((-margin - effect).max(-reach));
    [tail, 0.5, 1.0 - tail].map(|chance| {
        let excess = |effect: f64| if effect <= -reach { -chance } else { larger(effect) - chance };
        roots::between(excess, -reach, reach, 1e-12).unwrap_or(f64::NAN)
    })
}
