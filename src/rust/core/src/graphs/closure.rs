//! Closed testing with a graph's weights. A hypothesis is rejected if every set that holds it is.

use super::Graph;
use crate::job::checked::*;
use crate::numeric::arithmetic::Arithmetic;
use crate::{Error, Job, Result};

/// The members of a set are the bits of a word.
type Set = u32;

fn members(set: Set, len: usize) -> impl Iterator<Item = usize> {
    (0..len).filter(move |at| set >> at & 1 == 1)
}

/// Visits a set and all that come from it by taking out members from `first` on, with the weights
/// that are left. The first of `graphs` is the graph of `set`, and the rest are working space for
/// its subsets.
fn visit_sets(
    job: &Job,
    graphs: &mut [Graph],
    set: Set,
    first: usize,
    visit: &mut impl FnMut(Set, &[f64]),
) -> Result<()> {
    let (graph, smaller) = graphs.split_first_mut().ok_or(Error::Mismatch)?;
    let len = graph.weights.len();
    visit(set, &graph.weights);
    for gone in first..len {
        job.proceed()?;
        smaller[0].copy_from(graph);
        smaller[0].remove(gone, gone + 1..len);
        visit_sets(job, smaller, set & !(1 << gone), gone + 1, visit)?;
    }
    Ok(())
}

fn visit_all_sets(
    job: &Job,
    graph: Graph,
    len: usize,
    mut visit: impl FnMut(Set, &[f64]),
) -> Result<()> {
    Error::unless(len == graph.weights.len() && len < Set::BITS as usize)?;
    visit_sets(job, &mut vec![graph; len + 1], (1 << len) - 1, 0, &mut visit)
}

/// The adjusted p-values, where each set has the weighted Simes test.
pub fn simes_closure<A: Arithmetic>(job: &Job, graph: Graph, p: &[f64]) -> Result<Vec<f64>> {
    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let mut adjusted = vec![A::ZERO; p.len()];
    visit_all_sets(job, graph, p.len(), |set, weights| {
        let (mut so_far, mut least) = (0.0, A::ONE);
        for &at in order.iter().filter(|&&at| weights[at] > 0.0) {
            so_far += weights[at];
            least = least.min(A::over(p[at], so_far.min(1.0)));
        }
        members(set, p.len()).for_each(|at| adjusted[at] = adjusted[at].max(least));
    })?;
    Ok(adjusted)
}

/// The logs of the adjusted p-values, where each set has the test from its joint distribution.
/// `share_of_sum` takes the log of each test's level, and gives the chance that any test rejects,
/// divided by the sum of the levels.
pub fn joint_closure(
    job: &Job,
    graph: Graph,
    ln_p: &[f64],
    share_of_sum: impl Fn(&[f64]) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut sets = Vec::new();
    visit_all_sets(job, graph, ln_p.len(), |set, weights| {
        let tested = ln_p.iter().zip(weights).filter(|(_, &weight)| weight > 0.0);
        let ln_least =
            tested.map(|(ln_p, weight)| ln_p - weight.min(1.0).ln()).fold(f64::INFINITY, f64::min);
        sets.push_checked((ln_least, set, weights.to_vec()));
    })?;
    // Bonferroni's p-value of a set is an upper bound, so most sets need no integral once those
    // with larger bounds have been integrated.
    sets.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut adjusted = vec![f64::NEG_INFINITY; ln_p.len()];
    for (done, (ln_least, set, weights)) in sets.iter().enumerate() {
        job.report(done as f64 / sets.len() as f64);
        if members(*set, ln_p.len()).all(|at| adjusted[at] >= ln_least.min(0.0)) {
            continue;
        }
        let levels: Vec<f64> = weights.iter().map(|weight| ln_least + weight.ln()).collect();
        let own =
            if ln_least.is_finite() { ln_least + share_of_sum(&levels)?.ln() } else { *ln_least };
        members(*set, ln_p.len()).for_each(|at| adjusted[at] = adjusted[at].max(own.min(0.0)));
    }
    Ok(adjusted)
}
