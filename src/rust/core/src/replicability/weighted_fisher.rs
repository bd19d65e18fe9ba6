//! The exact tail of a weighted sum of standard exponentials.

/// The log of `Pr(sum of w E > x)`, given the positive weights.
pub fn ln_tail(weights: &[f64], x: f64) -> f64 {
    if x <= 0.0 || x.is_infinite() {
        return -x.max(0.0) + 0.0;
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    // Both forms leave out the factor exp(-x / largest), which may underflow.
    let rest = by_partial_fractions(weights, x, largest)
        .unwrap_or_else(|| by_squaring(weights, x, largest));
    (rest - x / largest).min(0.0)
}

/// The textbook alternating sum, unless close weights make it cancel.
fn by_partial_fractions(weights: &[f64], x: f64, largest: f64) -> Option<f64> {
    let (mut sum, mut size) = (0.0, 0.0);
    for (i, w) in weights.iter().enumerate() {
        let others = weights.iter().enumerate().filter(|other| other.0 != i);
        let term =
            others.map(|(_, other)| w / (w - other)).product::<f64>() * (x / largest - x / w).exp();
        sum += term;
        size += term.abs();
    }
    (size.is_finite() && size < 100.0 * sum).then(|| sum.ln())
}

/// The sum is the time that a Markov chain takes to pass through one state for each weight. Its
/// transition matrix, found for a short time and then squared, has no negative entry, so nothing
/// cancels.
fn by_squaring(weights: &[f64], x: f64, largest: f64) -> f64 {
    let k = weights.len();
    let fastest = weights.iter().map(|w| 1.0 / w).fold(0.0, f64::max);
    let squarings = (x * fastest).log2().ceil().max(0.0) as i32;
    let mut time = x * 0.5f64.powi(squarings);

    let mut matrix = vec![0.0; k * k];
    for (i, row) in matrix.chunks_mut(k).enumerate() {
        let mut term = vec![0.0; k];
        term[i] = ((1.0 / largest - fastest) * time).exp();
        for order in 1..k - i + 20 {
            row.iter_mut().zip(&term).for_each(|(entry, term)| *entry += term);
            for j in (i..k).rev() {
                let arriving = if j > i { term[j - 1] / weights[j - 1] } else { 0.0 };
                term[j] = (term[j] * (fastest - 1.0 / weights[j]) + arriving) * time / order as f64;
            }
        }
    }
    // State j is held in units of exp(ln_units[j]), which keeps entries as large as x^k / k! in
    // range.
    let mut ln_units = vec![0.0; k];
    for _ in 0..squarings {
        time *= 2.0;
        for i in 0..k {
            for j in (i + 1..k).rev() {
                matrix[i * k + j] =
                    (i..=j).map(|via| matrix[i * k + via] * matrix[via * k + j]).sum();
            }
            matrix[i * k + i] = (time / largest - time / weights[i]).exp();
        }
        for j in 1..k {
            let unit = (0..j).map(|i| matrix[i * k + j]).fold(1.0, f64::max);
            (0..j).for_each(|i| matrix[i * k + j] /= unit);
            (j + 1..k).for_each(|later| matrix[j * k + later] *= unit);
            ln_units[j] += unit.ln();
        }
    }
    crate::numeric::log_space::sum((0..k).map(|j| matrix[j].ln() + ln_units[j]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_two_forms_agree_where_both_hold() {
        for x in [0.3, 8.0, 900.0] {
            let weights = [0.2, 3.0, 1.0, 0.5];
            assert_close(
                by_squaring(&weights, x, 3.0).exp(),
                by_partial_fractions(&weights, x, 3.0).unwrap().exp(),
                1e-13,
            );
        }
    }
}
