//! From normal statistics to t statistics that share one estimated deviation.

use std::f64::consts::LN_2;

use crate::numeric::student::Student;
use crate::numeric::{normal, roots};

/// The nodes end where their log weight has fallen this far below its peak.
const DEPTH: f64 = 25.0;

/// Even a fraction of one degree of freedom needs no more nodes on each side.
const MOST_NODES: u32 = 20_000;

/// The distribution of one statistic, and the sides on which it rejects.
#[derive(Debug, Clone, Copy)]
pub struct Law {
    student: Student,
    sides: f64,
}

/// The normal thresholds over which a t threshold is averaged, with their weights given that the
/// statistic passed it.
#[derive(Debug, Clone)]
pub struct Nodes(Vec<(f64, f64)>);

impl Nodes {
    /// The ratio for t statistics, from that for normal ones.
    pub fn mean(&self, ratio: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|&(threshold, weight)| weight * ratio(threshold)).sum()
    }
}

impl Law {
    /// Infinite degrees of freedom give the normal distribution.
    pub fn new(df: f64, is_two_sided: bool) -> Self {
        Self { student: Student::new(df), sides: if is_two_sided { 2.0 } else { 1.0 } }
    }

    /// Whether a statistic rejects by its size.
    pub fn is_two_sided(&self) -> bool {
        self.sides == 2.0
    }

    /// The chance that one statistic reaches a threshold.
    pub fn tail(&self, threshold: f64) -> f64 {
        self.sides * self.student.upper(threshold)
    }

    /// The threshold that one statistic reaches with the chance that has this log.
    pub fn threshold(&self, ln_chance: f64) -> f64 {
        self.student.upper_quantile(ln_chance - (self.sides - 1.0) * LN_2)
    }

    /// The values of the estimated deviation and their weights, given that a statistic has reached
    /// a threshold. They come from the trapezoidal rule in the log deviation, working outwards from
    /// near the peak of the integrand.
    fn weighted_deviations(&self, threshold: f64) -> Vec<(f64, f64)> {
        if self.student.is_normal() || threshold.is_infinite() {
            return vec![(1.0, 1.0)];
        }
        let df = self.student.df();
        let top = -(threshold.max(0.0) / df.sqrt()).hypot(1.0).ln();
        let node = |steps: f64| {
            let u = top + steps * (0.3 / df.sqrt()).min(0.04);
            (u.exp(), df * (u - 0.5 * (2.0 * u).exp_m1()) + normal::ln_upper(threshold * u.exp()))
        };
        let peak = node(0.0).1;
        let outwards = |direction: f64| {
            let nodes = (1..MOST_NODES).map(move |steps| node(direction * f64::from(steps)));
            nodes.take_while(move |own| own.1 > peak - DEPTH)
        };
        let mut nodes: Vec<_> = outwards(-1.0).collect();
        nodes.reverse();
        nodes.extend([node(0.0)].into_iter().chain(outwards(1.0)));
        let total: f64 = nodes.iter().map(|node| (node.1 - peak).exp()).sum();
        nodes.iter().map(|node| (node.0, (node.1 - peak).exp() / total)).collect()
    }

    /// Those values in increasing order, each with the sum of the weights up to it.
    pub fn deviations(&self, threshold: f64) -> Vec<(f64, f64)> {
        let mut nodes = self.weighted_deviations(threshold);
        (1..nodes.len()).for_each(|at| nodes[at].1 += nodes[at - 1].1);
        nodes
    }

    /// The normal thresholds for a threshold.
    pub fn nodes(&self, threshold: f64) -> Nodes {
        let nodes = self.weighted_deviations(threshold).into_iter();
        Nodes(nodes.map(|(deviation, weight)| (threshold * deviation, weight)).collect())
    }

    /// The threshold that any of `count` statistics reaches with probability `alpha`, given the
    /// `ratio` at each threshold. It lies between the plain one and Bonferroni's.
    pub fn critical(&self, alpha: f64, count: f64, ratio: impl Fn(f64) -> f64) -> f64 {
        let ln_tail = alpha.ln() - (self.sides - 1.0) * LN_2;
        let [plain, bonferroni] =
            [0.0, count.ln()].map(|ln| self.student.upper_quantile(ln_tail - ln));
        let excess = |t: f64| self.student.ln_upper(t) + ratio(t).ln() - ln_tail;
        let at_an_end = || if excess(plain) <= 0.0 { plain } else { bonferroni };
        roots::between(excess, plain, bonferroni, 1e-10).unwrap_or_else(at_an_end)
    }
}
