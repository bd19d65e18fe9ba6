//! Polynomials through the Gauss-Legendre nodes of `[-1, 1]`.

use std::array::from_fn;
use std::sync::OnceLock;

/// The number of nodes.
pub const NODES: usize = 16;

/// The Gauss-Legendre rule.
pub struct Rule {
    pub nodes: [f64; NODES],
    pub weights: [f64; NODES],
    /// Row `k` takes the values at the nodes to the coefficient of the `k`-th Legendre polynomial.
    analysis: [[f64; NODES]; NODES],
}

/// The Legendre polynomials of degrees 0 to `NODES`.
fn polynomials(x: f64) -> [f64; NODES + 1] {
    let mut p = [1.0; NODES + 1];
    p[1] = x;
    for k in 1..NODES {
        let share = k as f64 / (k + 1) as f64;
        p[k + 1] = (1.0 + share) * x * p[k] - share * p[k - 1];
    }
    p
}

/// The rule, computed on first use.
pub fn rule() -> &'static Rule {
    static RULE: OnceLock<Rule> = OnceLock::new();
    RULE.get_or_init(|| {
        let slope = |x: f64| {
            NODES as f64 * (x * polynomials(x)[NODES] - polynomials(x)[NODES - 1]) / (x * x - 1.0)
        };
        let guess =
            |i: usize| -(std::f64::consts::PI * (i as f64 + 0.75) / (NODES as f64 + 0.5)).cos();
        let nodes: [f64; NODES] =
            from_fn(|i| (0..8).fold(guess(i), |x, _| x - polynomials(x)[NODES] / slope(x)));
        let weights = nodes.map(|x| 2.0 / ((1.0 - x * x) * slope(x).powi(2)));
        let analysis =
            from_fn(|k| from_fn(|i| (k as f64 + 0.5) * weights[i] * polynomials(nodes[i])[k]));
        Rule { nodes, weights, analysis }
    })
}

/// A polynomial, as its Legendre coefficients.
#[derive(Debug, Clone, Copy)]
pub struct Series([f64; NODES]);

impl Series {
    /// The polynomial with these values at the nodes.
    pub fn through(values: &[f64; NODES]) -> Self {
        Self(rule().analysis.map(|row| row.iter().zip(values).map(|(a, b)| a * b).sum()))
    }

    /// The mean over `[-1, 1]`.
    pub fn mean(&self) -> f64 {
        self.0[0]
    }

    /// An estimate of the distance from the function that was sampled.
    pub fn error(&self) -> f64 {
        self.0[NODES - 1].abs() + self.0[NODES - 2].abs()
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.0.iter().zip(polynomials(x)).map(|(a, b)| a * b).sum()
    }

    /// The integral from -1 to `x`.
    pub fn integral_to(&self, x: f64) -> f64 {
        let p = polynomials(x);
        self.0[0] * (x + 1.0)
            + (1..NODES)
                .map(|k| self.0[k] * (p[k + 1] - p[k - 1]) / (2 * k + 1) as f64)
                .sum::<f64>()
    }
}
