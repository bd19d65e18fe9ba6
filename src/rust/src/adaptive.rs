//! The adaptive prior, and that of a common mean.

use extendr_api::prelude::*;
use selinf_core::bayes::adaptive::{fit, Rows, Settings, Shape, Unseen};
use selinf_core::bayes::{CommonMean, Component};
use selinf_core::job::checked::*;

use crate::bayes::precisions;
use crate::boundary::{column, doubles, field, number, respond, run, vector, Outcome};

fn described(component: Component) -> (&'static str, f64, f64) {
    match component {
        Component::Bell(mean, sd, _) => ("normal", mean, sd),
        Component::Uniform(low, high) => ("uniform", low, high),
        _ => ("point", 0.0, f64::NAN),
    }
}

/// The columns that describe some components, followed by two more.
fn component_columns(components: &[Component], count: &[f64], added: &[f64]) -> Outcome<List> {
    let parts: Vec<_> = components.iter().copied().map(described).collect();
    Ok(list!(
        family = parts.iter().map(|part| part.0).collect::<Vec<_>>(),
        first = column(&parts, |part| part.1)?,
        second = column(&parts, |part| part.2)?,
        count = vector(count)?,
        added = vector(added)?
    ))
}

fn limits_of(unseen: &Robj) -> Outcome<Vec<(f64, f64)>> {
    let (lower, upper) = (field(unseen, "lower")?, field(unseen, "upper")?);
    Ok(lower.iter().copied().zip(upper.iter().copied()).collect_checked())
}

/// `unseen` is `NULL`, or has the `count` of the rows that are absent, and the limits `lower` and
/// `upper` of each that is present.
#[extendr]
fn rs_fit_adaptive(rows: Robj, shape: &str, null_weight: f64, powers: Robj, unseen: Robj) -> Robj {
    respond(|| {
        let [estimate, se, df] = ["estimate", "se", "df"].map(|name| field(&rows, name));
        let data = Rows { estimate: estimate?, se: se?, df: df? };
        let shape = Shape::from_name(shape)?;
        let settings = Settings { shape, null_weight, se_powers: doubles(&powers)? };
        let known = match unseen.is_null() {
            true => None,
            false => Some((number(&unseen, "count")?, limits_of(&unseen)?, precisions(&rows)?)),
        };
        let unseen = known.as_ref().map(|(count, limits, precisions)| Unseen {
            count: *count,
            limits,
            precisions,
        });
        let cost = 300.0 * data.se.len() as f64;
        let found = run(cost, |job| fit(job, &data, &settings, unseen.as_ref()))?;
        let parts: Vec<_> = found.parts.iter().map(|part| described(part.1)).collect();
        let counts = match &found.counts {
            Some(all) => component_columns(&all.components, &all.counts, &all.added)?.into(),
            None => Robj::from(()),
        };
        Ok(list!(
            counts = counts,
            family = parts.iter().map(|part| part.0).collect::<Vec<_>>(),
            weight = column(&found.parts, |part| part.0)?,
            first = column(&parts, |part| part.1)?,
            second = column(&parts, |part| part.2)?,
            se_power = found.se_power,
            log_likelihood = found.ln_likelihood,
            converged = found.converged
        ))
    })
}

/// The posterior of the effects' spread, and that of their mean given each spread.
#[extendr]
fn rs_fit_common_mean(rows: Robj) -> Robj {
    respond(|| {
        let (estimate, se) = (field(&rows, "estimate")?, field(&rows, "se")?);
        let nodes = run(500.0 * se.len() as f64, |job| CommonMean::fit(job, estimate, se))?.nodes;
        Ok(list!(
            log_weight = column(&nodes, |node| node.ln_weight)?,
            spread = column(&nodes, |node| node.spread)?,
            mean = column(&nodes, |node| node.mean)?,
            precision = column(&nodes, |node| node.precision)?
        ))
    })
}

extendr_module! {
    mod adaptive;
    fn rs_fit_common_mean;
    fn rs_fit_adaptive;
}
