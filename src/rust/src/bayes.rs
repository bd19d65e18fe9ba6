//! Selection-adjusted Bayes. Priors arrive as lists of parallel columns, and rows are never
//! missing.

use extendr_api::prelude::*;
use selinf_core::bayes::common_mean::Node;
use selinf_core::bayes::fitting::condense;
use selinf_core::bayes::{
    ln_marginals, s_values, CommonMean, Component, Counts, Effect, FollowUp, Learnt, Loss,
    LossRule, Model, Precision, Prior, RiskModel, Selection, Statistic, Summary, Workspace,
};
use selinf_core::hierarchy::Groups;
use selinf_core::job::checked::*;
use selinf_core::{Error, Job};

use crate::boundary::{
    column, doubles, element, field, filled_together, integers, list_of_vectors, number, optional,
    respond, run, texts, vector, Outcome,
};

/// The cost of a posterior, in the units of `run`.
const POSTERIOR: f64 = 70_000.0;
/// The same for a risk, a rule or a boundary, which takes hundreds of integrals.
const SEARCH: f64 = 100.0 * POSTERIOR;

fn components(list: &Robj) -> Outcome<Vec<Component>> {
    let families = element(list, "family");
    let (first, second) = (field(list, "first")?, field(list, "second")?);
    let part = |(i, family): (usize, &str)| Ok(Component::from_name(family, first[i], second[i])?);
    texts(&families)?.into_iter().enumerate().map(part).collect()
}

fn prior(list: &Robj) -> Outcome<Prior> {
    let parts = field(list, "weight")?.iter().copied().zip(components(list)?);
    Ok(Prior::new(parts).over_se_to(number(list, "se_power")?))
}

/// A fitted prior may have the `counts` of its components, or a `common_mean`.
fn model(list: &Robj, effect: &str) -> Outcome<Model> {
    let model = Model::new(prior(list)?, Effect::from_name(effect)?);
    let (counts, common) = (element(list, "counts"), element(list, "common_mean"));
    Ok(if !counts.is_null() {
        model.allowing_for(Learnt::Counts(Counts {
            components: components(&counts)?,
            counts: field(&counts, "count")?.to_vec(),
            added: field(&counts, "added")?.to_vec(),
        }))
    } else if !common.is_null() {
        let [ln_weight, spread, mean, precision] =
            ["log_weight", "spread", "mean", "precision"].map(|name| field(&common, name));
        let (ln_weight, spread, mean, precision) = (ln_weight?, spread?, mean?, precision?);
        let node = |i: usize| Node {
            ln_weight: ln_weight[i],
            spread: spread[i],
            mean: mean[i],
            precision: precision[i],
        };
        let (estimate, se) = (field(&common, "estimate")?, field(&common, "se")?);
        let nodes = (0..mean.len()).map(node).collect();
        model.allowing_for(Learnt::CommonMean(CommonMean::new(nodes, estimate, se)))
    } else {
        model
    })
}

/// The columns `se`, `df`, `se_prior` and `df_prior`.
struct Precisions<'a>([&'a [f64]; 4]);

impl<'a> Precisions<'a> {
    fn new(rows: &'a Robj) -> Outcome<Self> {
        let [se, df, se_prior, df_prior] =
            ["se", "df", "se_prior", "df_prior"].map(|name| field(rows, name));
        Ok(Self([se?, df?, se_prior?, df_prior?]))
    }

    fn of(&self, row: usize) -> Precision {
        let [se, df, se_prior, df_prior] = self.0.map(|column| column[row]);
        Precision { se, df, se_prior, df_prior }
    }
}

pub fn precisions(rows: &Robj) -> Outcome<Vec<Precision>> {
    let columns = Precisions::new(rows)?;
    Ok((0..columns.0[0].len()).map(|row| columns.of(row)).collect_checked())
}

/// A selection: a loss rule with its limit, or limits on the statistic, one pair or a pair for each
/// row.
enum Selections<'a> {
    Loss(LossRule, f64),
    Outside(&'a [f64], &'a [f64]),
}

impl<'a> Selections<'a> {
    fn new(list: &'a Robj) -> Outcome<Self> {
        Ok(match element(list, "loss").as_str() {
            Some(loss) => {
                let rule = LossRule {
                    prior: prior(&element(list, "prior"))?,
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

/// Writes each summary straight into the columns.
fn fill_summaries(
    job: &Job,
    columns: &mut [&mut [f64]],
    chunk: usize,
    summary: impl Fn(&mut Workspace, usize) -> selinf_core::Result<Summary> + Sync + Send,
) -> selinf_core::Result<()> {
    let (len, missing) = (columns[0].len(), f64::na());
    let mut slots: Vec<_> = columns.iter_mut().map(|column| column.chunks_mut(chunk)).collect();
    let task = |first: usize| (first, slots.iter_mut().filter_map(Iterator::next).collect());
    let tasks: Vec<(usize, Vec<&mut [f64]>)> = (0..len).step_by(chunk).map(task).collect();
    let fill = |workspace: &mut Workspace, (first, mut slots): (usize, Vec<&mut [f64]>)| {
        for offset in 0..slots[0].len() {
            job.proceed()?;
            let of = summary(workspace, first + offset)?;
            let places = [of.mean, of.median, of.mode, of.sd, of.lower, of.upper];
            let values = places.into_iter().chain([of.negative, of.zero, of.wrong_sign, of.lfsr]);
            for (column, value) in slots.iter_mut().zip(values) {
                column[offset] = if value.is_nan() { missing } else { value };
            }
        }
        Ok(())
    };
    job.map_with(tasks, Workspace::default, fill).map(drop)
}

/// The s-values of each group on its own.
fn s_values_within(
    job: &Job,
    lfsr: &[f64],
    codes: &[i32],
    out: &mut [f64],
) -> selinf_core::Result<()> {
    let groups = Groups::new(codes, codes.iter().max().map_or(0, |&last| last.max(0) as usize))?;
    let of_group =
        |_: &mut (), _, own: &mut [f64]| s_values(&Job::serial(), &to_vec_checked(own), own);
    groups.rewrite_each(job, lfsr, of_group, out).map(drop)
}

#[extendr]
fn rs_posteriors(rows: Robj, components: Robj, selection: Robj, effect: &str, tail: f64) -> Robj {
    const NAMES: [&str; 11] = [
        "mean",
        "median",
        "mode",
        "sd",
        "lower",
        "upper",
        "prob_negative",
        "prob_zero",
        "prob_wrong_sign",
        "lfsr",
        "s_value",
    ];
    respond(|| {
        let (estimate, precision, selection) =
            (field(&rows, "estimate")?, Precisions::new(&rows)?, Selections::new(&selection)?);
        let (model, len) = (model(&components, effect)?, estimate.len());
        let summary = |workspace: &mut Workspace, i: usize| {
            model.summary(workspace, i, estimate[i], &precision.of(i), selection.of(i), tail)
        };
        let cost = if model.has_closed_form() { 0.01 * POSTERIOR } else { POSTERIOR };
        let codes = element(&rows, "group");
        let codes = if codes.is_null() { None } else { Some(integers(&codes)?) };
        let columns = filled_together(len, |mut columns: [&mut [f64]; 11]| {
            run(len as f64 * cost, |job| {
                fill_summaries(job, &mut columns[..10], (len / 256).clamp(1, 4096), summary)?;
                let [.., lfsr, s_value] = columns;
                match codes {
                    Some(codes) => s_values_within(job, lfsr, codes, s_value),
                    None => s_values(job, lfsr, s_value),
                }
            })
        })?;
        Ok(List::from_names_and_values(NAMES, columns).map_err(|_| Error::Mismatch)?)
    })
}

/// Each row's `power` at each of `sizes`, one row after another, and the size that has the `wanted`
/// power, if there is one.
#[extendr]
fn rs_follow_up(
    rows: Robj,
    components: Robj,
    selection: Robj,
    effect: &str,
    sizes: Robj,
    level: f64,
    wanted: Robj,
) -> Robj {
    respond(|| {
        let (estimate, precision, selection) =
            (field(&rows, "estimate")?, Precisions::new(&rows)?, Selections::new(&selection)?);
        let model = model(&components, effect)?;
        let (sizes, wanted) = (doubles(&sizes)?, optional(&wanted));
        let ask = |study: &FollowUp| {
            let powers = sizes.iter().map(|&size| study.power(size, level)).collect_checked();
            (powers, wanted.map_or(f64::NAN, |power| study.size_needed(power, level)))
        };
        let row = |i: usize| {
            let answer = model.follow_up(estimate[i], &precision.of(i), selection.of(i), ask);
            answer.map_err(|error| error.in_row(i))
        };
        let found =
            run(estimate.len() as f64 * POSTERIOR, |job| job.map_rows(estimate.len(), 4, row))?;
        let powers = found.iter().flat_map(|row| row.0.iter().copied()).collect_checked();
        Ok(list!(power = vector(&powers)?, size_needed = column(&found, |row| row.1)?))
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
        let (model, at) = (model(&components, effect)?, doubles(&at)?);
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
        let ends = regions
            .iter()
            .map(|region| region.0.iter().flat_map(|&(low, high)| [low, high]).collect_checked());
        list_of_vectors(&ends.collect_checked())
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
        vector(&run(se.len() as f64 * 500.0, |job| ln_marginals(job, &prior, statistic, se, df))?)
    })
}

extendr_module! {
    mod bayes;
    fn rs_posteriors;
    fn rs_posterior_density;
    fn rs_follow_up;
    fn rs_apply_selection;
    fn rs_loss_regions;
    fn rs_risk;
    fn rs_rule_threshold;
    fn rs_condense;
    fn rs_log_marginals;
}
