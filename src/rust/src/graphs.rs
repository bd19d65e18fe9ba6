//! Hypotheses in a planned order. `rows` is always the transposed matrix of the transitions.

use extendr_api::prelude::*;
use selinf_core::graphs::{joint_closure, simes_closure, Graph};
use selinf_core::joint::{Correlations, Law, Unions};
use selinf_core::numeric::arithmetic::{Log, Plain};

use crate::boundary::{doubles, respond, run, vector, Outcome};

fn graph_of(weights: &Robj, rows: &Robj) -> Outcome<Graph> {
    Ok(Graph::new(doubles(weights)?, doubles(rows)?)?)
}

#[extendr]
fn rs_graph_steps(p: Robj, are_logs: bool, weights: Robj, rows: Robj, alpha: f64) -> Robj {
    respond(|| {
        let (p, graph) = (doubles(&p)?, graph_of(&weights, &rows)?);
        let test = if are_logs { Graph::test::<Log> } else { Graph::test::<Plain> };
        let found = run((p.len() as f64).powi(3) / 20.0, |job| test(graph, job, p, alpha))?;
        Ok(list!(
            adjusted = vector(&found.adjusted)?,
            step = vector(&found.step)?,
            weight = vector(&found.weight)?
        ))
    })
}

#[extendr]
fn rs_graph_simes(p: Robj, are_logs: bool, weights: Robj, rows: Robj) -> Robj {
    respond(|| {
        let (p, graph) = (doubles(&p)?, graph_of(&weights, &rows)?);
        let test = if are_logs { simes_closure::<Log> } else { simes_closure::<Plain> };
        vector(&run(10.0 * (p.len() as f64).exp2(), |job| test(job, graph, p))?)
    })
}

/// The p-values and the adjusted ones are logs.
#[extendr]
fn rs_graph_joint(
    log_p: Robj,
    weights: Robj,
    rows: Robj,
    correlations: Robj,
    df: f64,
    is_two_sided: bool,
) -> Robj {
    respond(|| {
        let (ln_p, graph) = (doubles(&log_p)?, graph_of(&weights, &rows)?);
        let correlations = Correlations::new(doubles(&correlations)?, ln_p.len())?;
        let law = Law::new(df, is_two_sided);
        vector(&run(1e7, |job| {
            let unions = Unions::new(job, &correlations, law)?;
            joint_closure(job, graph, ln_p, |levels| unions.share_of_sum(job, levels))
        })?)
    })
}

extendr_module! {
    mod graphs;
    fn rs_graph_steps;
    fn rs_graph_simes;
    fn rs_graph_joint;
}
