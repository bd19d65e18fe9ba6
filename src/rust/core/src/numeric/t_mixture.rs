//! A t variable as a mixture of normal ones, whose precision has a gamma distribution.
//!
//! The nodes are even steps in the log precision, where the trapezoid rule converges geometrically.

use super::student::Student;
use super::{log_space, normal, roots};

const MOST_NODES: usize = 400;
/// The nodes end where their log weights have fallen this far. Densities are then right to 1e-7.
const DEPTH: f64 = 17.0;

/// One normal distribution of the mixture.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    /// The log of its weight.
    pub ln_weight: f64,
    /// Its variance.
    pub variance: f64,
}

/// The nodes for some degrees of freedom, from the least variance on, as far as they were needed.
#[derive(Debug, Default)]
pub struct TMixture {
    df: f64,
    step: f64,
    /// The log precision of the first node, and how far the nodes must reach below a peak.
    top: f64,
    margin: f64,
    ln_scale: f64,
    nodes: Vec<Node>,
}

impl TMixture {
    fn node(&self, index: usize) -> Node {
        let ln_precision = self.top - self.step * index as f64;
        let ln_weight = self.ln_scale + 0.5 * self.df * (ln_precision - ln_precision.exp_m1());
        Node { ln_weight, variance: (-ln_precision).exp() }
    }

    fn count_to(&self, distance: f64) -> f64 {
        (self.top + self.margin + (distance * distance / self.df).ln_1p()) / self.step + 2.0
    }

    fn start(&mut self, df: f64) {
        let fallen = |u: f64| 0.5 * df * (u.exp_m1() - u) - DEPTH;
        let reach = |end: f64| roots::between(fallen, 0.0, end, 1e-3 / df.sqrt()).unwrap_or(end);
        self.df = df;
        self.step = (0.66 * (2.0 / df).sqrt()).min(0.375);
        (self.top, self.margin, self.ln_scale) = (reach(5.0) + 0.5 / df, -reach(-50.0), 0.0);
        // Scaling to match the peak of the t density avoids the gamma function of a large argument.
        let peak = |node: Node| node.ln_weight - 0.5 * node.variance.ln() - normal::LN_SQRT_2PI;
        let ln_peak = log_space::sum((0..self.count_to(0.0) as usize).map(|i| peak(self.node(i))));
        self.ln_scale = Student::new(df).ln_density(0.0) - ln_peak;
        self.nodes.clear();
    }

    /// The nodes for accuracy up to `distance` from the centre, unless that would take too many.
    pub fn covering(&mut self, df: f64, distance: f64) -> Option<&[Node]> {
        if df > 1e20 {
            return Some(&[Node { ln_weight: 0.0, variance: 1.0 }]);
        }
        if df < 1.0 {
            return None;
        }
        if df != self.df {
            self.start(df);
        }
        let count = Some(self.count_to(distance) as usize).filter(|&count| count <= MOST_NODES)?;
        while self.nodes.len() < count {
            self.nodes.push(self.node(self.nodes.len()));
        }
        Some(&self.nodes[..count])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mixture_has_the_t_density() {
        let mut mixture = TMixture::default();
        for df in [1.0, 2.5, 7.0, 10.0, 40.0, 1e4, 1e12, f64::INFINITY] {
            for t in [0.0, 1.3, 6.0, 83.0] {
                let at = |node: &Node| {
                    let sd = node.variance.sqrt();
                    node.ln_weight + normal::ln_density(t / sd) - sd.ln()
                };
                let found = log_space::sum(mixture.covering(df, t).unwrap().iter().map(at));
                assert!((found - Student::new(df).ln_density(t)).abs() < 1e-7, "{df} {t}");
            }
        }
    }
}
