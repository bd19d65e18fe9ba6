//! Selection-adjusted Bayes. Priors arrive as lists of parallel columns, and rows are never
//! missing.

use extendr_api::prelude::*;
use selinf_core::bayes::fitting::condense;
use selinf_core::bayes::{
    ln_marginal, Component, Effect, Loss, LossRule, Model, Precision, Prior, RiskModel, Selection,
    Statistic,
};
use selinf_core::Error;

use crate::boundary::{column, doubles, field, respond, run, texts, vector, Outcome};

/// The cost of a posterior, in the units of `run`.
const POSTERIOR: f64 = 70_000.0;
/// The same for a risk, a rule or a boundary, which takes hundreds of integrals.
const SEARCH: f64 = 100.0 * POSTERIOR;

fn element(list: &Robj, name: &str) -> Outcome<Robj> {
    Ok(list.dollar(name).map_err(|_| Error::Mismatch)?)
}

fn prior(list: &Robj) -> Outcome<Prior> {
    let families = element(list, "family")?;
    let (weights, first, second) =
        (field(list, "weight")?, field(list, "first")?, field(list, "second")?);
    let part = |(i, family): (usize, &str)| {
        Ok((weights[i], Component::from_name(family, first[i], second[i])?))
    };
    Ok(Prior::new(
        texts(&families)?.into_iter().enumerate().map(part).collect::<Outcome<Vec<_>>>()?,
    ))
}

fn precisions(rows: &Robj) -> Outcome<Vec<Precision>> {
    let (se, df) = (field(rows, "se")?, field(rows, "df")?);
    let (se_prior, df_prior) = (field(rows, "se_prior")?, field(rows, "df_prior")?);
    Ok((0..se.len())
        .map(|i| Precision { se: se[i], df: df[i], se_prior: se_prior[i], df_prior: df_prior[i] })
        .collect())
}

/// A selection: a loss rule with its limit, or limits on the statistic, one pair or a pair for each
/// row.
enum Selections<'a> {
    Loss(LossRule, f64),
    Outside(&'a [f64], &'a [f64]),
}

impl<'a> Selections<'a> {
    fn new(list: &'a Robj) -> Outcome<Self> {
        Ok(match element(list, "loss")?.as_str() {
            Some(loss) => {
                let rule = LossRule {
                    prior: prior(&element(list, "prior")?)?,
                    loss: Loss::from_name(loss)?,
                };
                Self::Loss(rule, field(list, "threshold")?[0])
            }
            None => Self::Outside(field(list, "lower")?, field(list, "upper")?),
        })
    }

    fn of(&self, row: usize) -> Selection<'_> {
        match self {
            Self::Loss(rule, limit) => Selection::Loss(rule, *limit),
            Self::Outside(lower, upper) => {
                Selection::Outside(lower[row % lower.len()], upper[row % upper.len()])
            }
        }
    }
}

#[extendr]
fn rs_posteriors(rows: Robj, components: Robj, selection: Robj, effect: &str, tail: f64) -> Robj {
    respond(|| {
        let (estimate, precision, selection) =
            (field(&rows, "estimate")?, precisions(&rows)?, Selections::new(&selection)?);
        let model = Model::new(prior(&components)?, Effect::from_name(effect)?);
        let row = |i: usize| model.summary(i, estimate[i], &precision[i], selection.of(i), tail);
        let chunk = (estimate.len() / 256).clamp(1, 16);
        let found =
            run(estimate.len() as f64 * POSTERIOR, |job| job.map_rows(estimate.len(), chunk, row))?;
        Ok(list!(
            mean = column(&found, |row| row.mean)?,
            median = column(&found, |row| row.median)?,
            mode = column(&found, |row| row.mode)?,
            sd = column(&found, |row| row.sd)?,
            lower = column(&found, |row| row.lower)?,
            upper = column(&found, |row| row.upper)?,
            prob_negative = column(&found, |row| row.negative)?,
            prob_zero = column(&found, |row| row.zero)?,
            prob_wrong_sign = column(&found, |row| row.wrong_sign)?
        ))
    })
}

/// The posterior density of the first row.
#[extendr]
fn rs_posterior_density(
    rows: Robj,
    components: Robj,
    selection: Robj,
    effect: &str,
    at: Robj,
) -> Robj {
    respond(|| {
        let (estimate, precision, selection) =
            (field(&rows, "estimate")?, precisions(&rows)?, Selections::new(&selection)?);
        let (model, at) =
            (Model::new(prior(&components)?, Effect::from_name(effect)?), doubles(&at)?);
        vector(&run(POSTERIOR, |_| {
            model.densities(estimate[0], &precision[0], selection.of(0), at)
        })?)
    })
}

/// For each row: whether it is selected, its expected loss, and whether it is too strong to be
/// selected.
#[extendr]
fn rs_apply_selection(rows: Robj, selection: Robj) -> Robj {
    respond(|| {
        let (estimate, precision, selection) =
            (field(&rows, "estimate")?, precisions(&rows)?, Selections::new(&selection)?);
        let row = |i: usize| {
            let (Precision { se, df, .. }, statistic) =
                (precision[i], estimate[i] / precision[i].se);
            let Selection::Loss(rule, limit) = selection.of(i) else {
                return Ok((selection.of(i).selects(&precision[i], statistic)?, f64::NAN, false));
            };
            let loss = rule.ln_loss(se, df, statistic)?.exp();
            Ok((
                loss <= limit,
                loss,
                loss > limit
                    && statistic.abs() > 2.0
                    && rule.drops_strong(se, df, statistic, limit)?,
            ))
        };
        let found =
            run(estimate.len() as f64 * 1000.0, |job| job.map_rows(estimate.len(), 256, row))?;
        Ok(list!(
            selected = column(&found, |row| f64::from(u8::from(row.0)))?,
            loss = column(&found, |row| row.1)?,
            too_strong = column(&found, |row| f64::from(u8::from(row.2)))?
        ))
    })
}

/// For each row's standard error, the ends of the intervals of statistics that a loss rule selects.
#[extendr]
fn rs_loss_regions(rows: Robj, selection: Robj) -> Robj {
    respond(|| {
        let Selections::Loss(rule, limit) = Selections::new(&selection)? else {
            return Err(Error::Mismatch.into());
        };
        let regions = precisions(&rows)?;
        let regions =
            run(SEARCH, |job| job.map(regions, |row| rule.region(row.se, row.df, limit)))?;
        let ends = regions.iter().map(|region| {
            vector(&region.0.iter().flat_map(|&(low, high)| [low, high]).collect::<Vec<_>>())
        });
        Ok(List::from_values(ends.collect::<Outcome<Vec<_>>>()?))
    })
}

fn risk_model(rows: &Robj, components: &Robj, effect: &str, loss: &str) -> Outcome<RiskModel> {
    Ok(RiskModel::new(
        prior(components)?,
        Effect::from_name(effect)?,
        Loss::from_name(loss)?,
        &precisions(rows)?,
    ))
}

#[extendr]
fn rs_risk(rows: Robj, components: Robj, effect: &str, loss: &str, selection: Robj) -> Robj {
    respond(|| {
        let (model, selection) =
            (risk_model(&rows, &components, effect, loss)?, Selections::new(&selection)?);
        run(SEARCH, |job| model.risk(job, selection.of(0)))
    })
}

/// The threshold, or NaN if no selection has so low a risk.
#[extendr]
fn rs_rule_threshold(
    rows: Robj,
    components: Robj,
    effect: &str,
    loss: &str,
    by_loss: bool,
    risk: f64,
) -> Robj {
    respond(|| {
        let model = risk_model(&rows, &components, effect, loss)?;
        let statistic = if by_loss { Statistic::ExpectedLoss } else { Statistic::Absolute };
        Ok(run(SEARCH, |job| model.threshold(job, statistic, risk))?.unwrap_or(f64::NAN))
    })
}

#[extendr]
fn rs_condense(statistic: Robj, se: Robj, df: Robj) -> Robj {
    respond(|| {
        let (statistic, se, df) = (doubles(&statistic)?, doubles(&se)?, doubles(&df)?);
        let nodes = run(se.len() as f64 * 20.0, |job| condense(job, statistic, se, df))?;
        Ok(list!(
            statistic = column(&nodes, |node| node.statistic)?,
            se = column(&nodes, |node| node.se)?,
            df = column(&nodes, |node| node.df)?,
            weight = column(&nodes, |node| node.weight)?
        ))
    })
}

/// The log predictive density of each node's statistic.
#[extendr]
fn rs_log_marginals(nodes: Robj, components: Robj) -> Robj {
    respond(|| {
        let (statistic, se, df) =
            (field(&nodes, "statistic")?, field(&nodes, "se")?, field(&nodes, "df")?);
        let prior = prior(&components)?;
        let row = |i: usize| {
            ln_marginal(&prior, se[i], df[i], statistic[i]).map_err(|error| error.in_row(i))
        };
        vector(&run(se.len() as f64 * 500.0, |job| job.map_rows(se.len(), 32, row))?)
    })
}

extendr_module! {
    mod bayes;
    fn rs_posteriors;
    fn rs_posterior_density;
    fn rs_apply_selection;
    fn rs_loss_regions;
    fn rs_risk;
    fn rs_rule_threshold;
    fn rs_condense;
    fn rs_log_marginals;
}
