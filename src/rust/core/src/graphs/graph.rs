//! A graph of weights, and its Bonferroni test.

use crate::job::checked::*;
use crate::numeric::arithmetic::Arithmetic;
use crate::numeric::special::Sum;
use crate::{Error, Job, Result};

/// A row that falls short of one by less than this was meant to sum to one.
const ROUNDING: f64 = 1e-14;

/// Each hypothesis's share of the level, and where that goes when it is rejected.
#[derive(Debug, Clone, Default)]
pub struct Graph {
    pub(super) weights: Vec<f64>,
    /// Row after row. A row's last cell is the share that it passes to nobody.
    edges: Vec<f64>,
}

/// What the Bonferroni test did with each hypothesis.
#[derive(Debug, Clone, Default)]
pub struct Steps {
    /// Its adjusted p-value.
    pub adjusted: Vec<f64>,
    /// When it was rejected, counted from one, or NaN.
    pub step: Vec<f64>,
    /// Its weight when it was rejected, or its final weight if it was not.
    pub weight: Vec<f64>,
}

impl Graph {
    /// From the weights, and the rows of a matrix that has zeros on its diagonal. Neither the
    /// weights nor any row may sum to more than one.
    pub fn new(weights: &[f64], rows: &[f64]) -> Result<Self> {
        Error::unless(!weights.is_empty() && rows.len() == weights.len() * weights.len())?;
        let mut edges = Vec::new();
        for row in rows.chunks(weights.len()) {
            let lost = 1.0 - Sum::of(row.iter().copied());
            edges.extend_checked(row.iter().copied().chain([if lost > ROUNDING {
                lost
            } else {
                0.0
            }]));
        }
        Ok(Self { weights: to_vec_checked(weights), edges })
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.weights.clone_from(&other.weights);
        self.edges.clone_from(&other.edges);
    }

    /// Takes a hypothesis out, and mends the rows of those that may be taken out `later`.
    ///
    /// A row is divided by its own sum. That equals one minus the product of two edges, as in the
    /// paper, but needs no subtraction, which would lose the digits of an edge like 1e-9.
    pub(super) fn remove(&mut self, gone: usize, later: impl Iterator<Item = usize>) {
        let width = self.weights.len() + 1;
        let freed = std::mem::take(&mut self.weights[gone]);
        for (weight, edge) in self.weights.iter_mut().zip(&self.edges[gone * width..]) {
            *weight += freed * edge;
        }
        for row in later {
            let through = std::mem::take(&mut self.edges[row * width + gone]);
            if through == 0.0 {
                continue;
            }
            for column in (0..width).filter(|&column| column != row) {
                self.edges[row * width + column] += through * self.edges[gone * width + column];
            }
            let own = &mut self.edges[row * width..][..width];
            let total: f64 = own.iter().sum();
            if total > 0.0 {
                own.iter_mut().for_each(|edge| *edge /= total);
            } else {
                own[width - 1] = 1.0;
            }
        }
    }

    /// Rejects the hypothesis with the least p-value for its weight, again and again. No p-value
    /// may be missing.
    ///
    /// ```
    /// use selinf_core::graphs::Graph;
    /// use selinf_core::numeric::arithmetic::Plain;
    /// use selinf_core::Job;
    ///
    /// let holm = Graph::new(&[0.5, 0.5], &[0.0, 1.0, 1.0, 0.0])?;
    /// assert_eq!(holm.test::<Plain>(&Job::serial(), &[0.04, 0.01], 0.05)?.adjusted, [0.04, 0.02]);
    /// # Ok::<(), selinf_core::Error>(())
    /// ```
    pub fn test<A: Arithmetic>(mut self, job: &Job, p: &[f64], alpha: f64) -> Result<Steps> {
        Error::unless(p.len() == self.weights.len())?;
        let [adjusted, step] = [A::ONE, f64::NAN].map(|value| vec_checked(value, p.len()));
        let mut found = Steps { adjusted, step, weight: self.weights.clone() };
        let (mut left, mut so_far) = ((0..p.len()).collect_checked(), A::ZERO);
        loop {
            job.proceed()?;
            let tested = left.iter().filter(|&&at| self.weights[at] > 0.0);
            let ratios = tested.map(|&at| (at, A::over(p[at], self.weights[at].min(1.0))));
            let Some((next, ratio)) = ratios.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                return Ok(found);
            };
            so_far = so_far.max(ratio).min(A::ONE);
            found.adjusted[next] = so_far;
            left.retain(|&at| at != next);
            self.remove(next, left.iter().copied());
            if so_far <= A::hold(alpha) {
                found.step[next] = (p.len() - left.len()) as f64;
                left.iter().for_each(|&at| found.weight[at] = self.weights[at].min(1.0));
            }
        }
    }
}
