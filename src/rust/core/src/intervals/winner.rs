//! Hybrid intervals for an estimate that was picked for being among the largest (Andrews, Kitagawa
//! and McCloskey 2024).
//!
//! Given that it won, the estimate is truncated to where it still wins. That alone gives endless
//! intervals after a close race. So it is also taken to lie within a `reach` of its effect, which
//! holds for all the estimates at once with high probability.

use crate::numeric::roots;
use crate::numeric::student::Student;

/// The lower limit, the median estimate and the upper limit of an effect, in units of its standard
/// error and counted from its estimate. The estimate could fall by the first of its `margins`, or
/// rise by the second, and win all the same. The chance of a miss is `tail` on each side.
///
/// ```
/// use selinf_core::intervals::hybrid;
/// use selinf_core::numeric::student::Student;
///
/// let [lower, median, _] = hybrid([0.2, f64::INFINITY], 3.29, &Student::default(), 0.0226);
/// assert!(lower < -3.2 && median < -2.5);
/// ```
pub fn hybrid(margins: [f64; 2], reach: f64, noise: &Student, tail: f64) -> [f64; 3] {
    // The chance of a larger estimate, which rises with the effect.
    let larger = |effect: f64| {
        let beyond =
            |value: f64| noise.upper(value) - noise.upper((margins[1] - effect).min(reach));
        beyond(-effect) / beyond((-margins[0] - effect).max(-reach))
    };
    [tail, 0.5, 1.0 - tail].map(|chance| {
        let excess = |effect: f64| if effect <= -reach { -chance } else { larger(effect) - chance };
        roots::between(excess, -reach, reach, 1e-12).unwrap_or(f64::NAN)
    })
}

/// How far one of some correlated `estimates` can fall, and rise, before the winners change. The
/// others move with it, each by its slope times as much.
pub fn margins(estimates: &[f64], slopes: &[f64], winners: &[usize], losers: &[usize]) -> [f64; 2] {
    let mut margins = [f64::INFINITY; 2];
    for &winner in winners {
        for &loser in losers {
            let (lead, gain) =
                (estimates[winner] - estimates[loser], slopes[winner] - slopes[loser]);
            let side = &mut margins[usize::from(gain < 0.0)];
            *side = side.min(lead / gain.abs());
        }
    }
    margins
}
