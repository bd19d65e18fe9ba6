//! The maximum-likelihood empirical null: a normal fitted to the central z-values (Efron 2010,
//! section 6.3).

use super::sums_about;
use crate::numeric::normal;
use crate::{Job, Result};

/// A normal distribution seen through a window.
#[derive(Debug, Clone, Copy)]
pub struct TruncatedNormal {
    /// The mean before truncation.
    pub mean: f64,
    /// The standard deviation before truncation.
    pub sd: f64,
    /// How many values lie in the window.
    pub inside: f64,
    /// With `u = (z - mean) / sd`, the integrals of `u^k` times the normal density over the window.
    pub moments: [f64; 5],
}

fn window_moments(low: f64, high: f64) -> [f64; 5] {
    let edge = |power: i32| {
        low.powi(power) * normal::ln_density(low).exp()
            - high.powi(power) * normal::ln_density(high).exp()
    };
    let mass = normal::upper(low) - normal::upper(high);
    let second = mass + edge(1);
    [mass, edge(0), second, 2.0 * edge(0) + edge(2), 3.0 * second + edge(3)]
}

impl TruncatedNormal {
    /// Fits the sorted values that lie within `reach` of `centre`.
    ///
    /// There is no fit if they are too few or too flat for any normal to have produced them.
    pub fn fit(job: &Job, sorted: &[f64], centre: f64, reach: f64) -> Result<Option<Self>> {
        let inside = &sorted[sorted.partition_point(|&z| z < centre - reach)..];
        let inside = &inside[..inside.partition_point(|&z| z <= centre + reach)];
        let count = inside.len() as f64;
        let (sum, squares) = sums_about(job, inside, centre)?;
        let (average, spread) = (sum / count, squares / count - (sum / count).powi(2));
        let (mut mean, mut sd) = (average, spread.sqrt());
        // Newton's method on the natural parameters, in the standard units of the current fit.
        for _ in 0..100 {
            let moments = window_moments((-reach - mean) / sd, (reach - mean) / sd);
            let [_, m1, m2, m3, m4] = moments.map(|moment| moment / moments[0]);
            let first = (average - mean) / sd;
            let gap = (first - m1, spread / (sd * sd) + first * first - m2);
            if gap.0.abs() + gap.1.abs() < 1e-11 {
                return Ok(Some(Self { mean: centre + mean, sd, inside: count, moments }));
            }
            let (a, b, c) = (m2 - m1 * m1, m3 - m1 * m2, m4 - m2 * m2);
            let step = (
                (c * gap.0 - b * gap.1) / (a * c - b * b),
                (a * gap.1 - b * gap.0) / (a * c - b * b),
            );
            let damping = if step.1 > 0.4 { 0.4 / step.1 } else { 1.0 };
            let precision = 1.0 - 2.0 * damping * step.1;
            (mean, sd) = (mean + sd * damping * step.0 / precision, sd / precision.sqrt());
            if sd.is_nan() || sd > 20.0 * reach {
                break;
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_fit_sees_past_the_window() {
        let z: Vec<f64> = (0..100_000)
            .map(|i| 0.2 - 1.3 * normal::upper_quantile_of((i as f64 + 0.5) / 1e5))
            .collect();
        let fit = TruncatedNormal::fit(&Job::serial(), &z, 0.0, 1.5).unwrap().unwrap();
        assert_close(fit.mean, 0.2, 1e-3);
        assert_close(fit.sd, 1.3, 1e-3);
    }

    #[test]
    fn a_hollow_centre_has_no_fit() {
        assert!(TruncatedNormal::fit(&Job::serial(), &[-0.95, -0.9, 0.9, 0.95], 0.0, 1.0)
            .unwrap()
            .is_none());
    }
}
