//! The odds ratio that belongs to Fisher's test.

/// The conditional maximum-likelihood estimate, from the cells `x11`, `x12`, `x21` and `x22`: the
/// odds ratio at which, given the margins, the first cell has its own value as its mean.
///
/// It is NaN where a margin is empty, since the table then says nothing.
///
/// ```
/// let tea_tasting = selinf_core::discrete::odds_ratio([3.0, 1.0, 1.0, 3.0]);
/// assert!((tea_tasting - 6.4083).abs() < 1e-4);
/// ```
pub fn odds_ratio([a, b, c, d]: [f64; 4]) -> f64 {
    let mut ratio = a * d / (b * c);
    if !(ratio > 0.0 && ratio.is_finite()) {
        return ratio;
    }
    // Newton's method on the log. The plain ratio puts the mean within one count of the cell.
    for _ in 0..50 {
        let above = moments(ratio, [b, c], [a, d]);
        let below = moments(ratio.recip(), [a, d], [b, c]);
        let total = 1.0 + above[0] + below[0];
        let mean = (above[1] - below[1]) / total;
        let step = mean / ((above[2] + below[2]) / total - mean * mean);
        ratio *= (-step.clamp(-1.0, 1.0)).exp();
        if step.abs() < 1e-6 {
            break;
        }
    }
    ratio
}

/// Sums over the tables on one side of the observed one: each table's relative chance, times its
/// distance to the powers 0, 1 and 2. Towards that side, the `falling` cells fall and the `rising`
/// cells rise.
fn moments(ratio: f64, falling: [f64; 2], rising: [f64; 2]) -> [f64; 3] {
    let (mut sums, mut chance, mut distance) = ([0.0; 3], 1.0, 0.0);
    while chance > 1e-17 {
        chance *= ratio * (falling[0] - distance) * (falling[1] - distance);
        distance += 1.0;
        chance /= (rising[0] + distance) * (rising[1] + distance);
        sums =
            [sums[0] + chance, sums[1] + chance * distance, sums[2] + chance * distance * distance];
    }
    sums
}
