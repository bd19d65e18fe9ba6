//! The expected loss among the selected, and the widest selection that keeps it at a level.

use std::collections::BTreeMap;

use super::evidence::{on_side, SIDES};
use super::loss::{Loss, LossRule};
use super::model::{tilted_hierarchy, Effect, Selection};
use super::precision::Precision;
use super::prior::{Component, Prior};
use super::sampling::Sampling;
use crate::job::checked::*;
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::{log_space, roots};
use crate::{Job, Result};

/// Rows whose log standard errors are this close share two quadrature nodes.
const CELL: f64 = 0.04;
const EXACT_UP_TO: usize = 64;

/// What a rule puts its threshold on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic {
    /// The absolute value of the estimate over its standard error.
    Absolute,
    /// The posterior expected loss.
    ExpectedLoss,
}

/// A population of experiments: a prior, a selection model, a loss, and the precisions of a table.
#[derive(Debug)]
pub struct RiskModel {
    prior: Prior,
    effect: Effect,
    loss: Loss,
    /// Representative precisions, with the log of the share of rows that each stands for.
    groups: Vec<(f64, Precision)>,
}

/// The risk is smooth in the log standard error, so a few hundred nodes can stand for any number of
/// rows.
pub(super) fn representatives(rows: &[Precision]) -> Vec<(f64, Precision)> {
    let cells = |key: &dyn Fn(&Precision) -> [i64; 3], most: usize| {
        let mut cells: BTreeMap<[i64; 3], Vec<&Precision>> = BTreeMap::new();
        for row in rows {
            cells.entry(key(row)).or_default().push_checked(row);
            if cells.len() > most {
                return None;
            }
        }
        Some(cells)
    };
    let prior_df = |row: &Precision| if row.is_moderated() { row.df_prior } else { 0.0 };
    let exact = |row: &Precision| [row.unit(), row.df, prior_df(row)].map(|v| v.to_bits() as i64);
    let near = |row: &Precision| {
        [row.unit().ln() / CELL, 500.0 / row.df, 100.0 * prior_df(row)].map(|v| v.ceil() as i64)
    };
    let mut nodes = Vec::new();
    for cell in
        cells(&exact, EXACT_UP_TO).or_else(|| cells(&near, usize::MAX)).unwrap_or_default().values()
    {
        let mean = |value: &dyn Fn(&Precision) -> f64| {
            cell.iter().map(|row| value(row)).sum::<f64>() / cell.len() as f64
        };
        let (centre, df) = (mean(&|row| row.unit().ln()), 1.0 / mean(&|row| 1.0 / row.df));
        let moment = |power: i32| mean(&|row| (row.unit().ln() - centre).powi(power));
        let mut add = |share: f64, offset: f64| {
            let unit = (centre + offset).exp();
            let se_prior = if cell[0].is_moderated() { unit } else { f64::NAN };
            nodes.push_checked((
                (share * cell.len() as f64 / rows.len() as f64).ln(),
                Precision { se: unit, df, se_prior, ..*cell[0] },
            ));
        };
        let variance = moment(2);
        if variance < 1e-16 {
            add(1.0, 0.0);
            continue;
        }
        // The two-point Gauss rule, which matches three moments.
        let skew = 0.5 * moment(3) / variance;
        let half = (variance + skew * skew).sqrt();
        add(0.5 * (1.0 + skew / half), skew - half);
        add(0.5 * (1.0 - skew / half), skew + half);
    }
    nodes
}

impl RiskModel {
    /// The population of a table with these rows. The prior must be proper.
    pub fn new(prior: Prior, effect: Effect, loss: Loss, rows: &[Precision]) -> Self {
        let rows: Vec<Precision> = rows.iter().map(|row| prior.precision(row)).collect_checked();
        Self { prior, effect, loss, groups: representatives(&rows) }
    }

    /// The log chances of a false discovery and of any discovery, for one component. Under fixed
    /// and mixed effects the experiment is repeated until it is selected, so the second
    /// chance is 1.
    fn component_chances(&self, component: Component, sampling: &Sampling) -> Result<(f64, f64)> {
        let effect = self.effect.on(component);
        let hierarchy = match (effect, component) {
            (Effect::Mixed, Component::Hierarchical(between, within)) if between > 0.0 => {
                Some(tilted_hierarchy(between, within, sampling))
            }
            _ => None,
        };
        let any = if effect == Effect::Fixed || hierarchy.is_some() {
            0.0
        } else {
            sampling.ln_chance_under(component)?
        };
        let false_on_side = |side: usize| -> Result<f64> {
            let wrong = sampling.within(SIDES[1 - side]);
            let given = |theta: f64| match (wrong.ln_chance(theta), effect) {
                (ln_chance, Effect::Fixed) if ln_chance.is_finite() => {
                    ln_chance - sampling.ln_chance(theta)
                }
                (ln_chance, _) => ln_chance,
            };
            if let Component::Point(at) = component.marginal() {
                return Ok(if (at > 0.0) == (side == 1) { given(at) } else { f64::NEG_INFINITY });
            }
            let Some((low, high)) = on_side(component.support(), side) else {
                return Ok(f64::NEG_INFINITY);
            };
            let prior = component.ln_density();
            let density = |c: f64, d: f64| {
                hierarchy.as_ref().map_or_else(|| prior(c, d), |tilted| tilted(c + d))
                    + given(c + d)
            };
            let features: Vec<Feature> = component
                .feature()
                .into_iter()
                .chain(wrong.steps())
                .chain(sampling.valleys())
                .collect();
            Ok(Integral::new(&density, &features, low, high)?.ln_mass())
        };
        let false_one = match (component.marginal(), self.loss) {
            (Component::Point(0.0), _) => any,
            (_, Loss::Zero) => f64::NEG_INFINITY,
            _ => log_space::add(false_on_side(0)?, false_on_side(1)?),
        };
        Ok(if effect == Effect::Random { (false_one, any) } else { (false_one - any, 0.0) })
    }

    /// The log risk, given each group's sampling. It is NaN if nothing is ever selected.
    fn ln_risk(&self, job: &Job, samplings: Vec<Sampling>) -> Result<f64> {
        let chances = job.map(
            self.groups.iter().zip(&samplings).collect(),
            |((ln_share, precision), sampling)| {
                if sampling.ln_chance(0.0) == f64::NEG_INFINITY {
                    return Ok(Vec::new());
                }
                let weighted = |(ln_weight, component): (f64, Component)| {
                    let (false_one, any) = self.component_chances(component, sampling)?;
                    Ok((ln_share + ln_weight + false_one, ln_share + ln_weight + any))
                };
                self.prior.in_units(precision.unit()).map(weighted).collect::<Result<Vec<_>>>()
            },
        )?;
        let all = || chances.iter().flatten();
        Ok(log_space::sum(all().map(|pair| pair.0)) - log_space::sum(all().map(|pair| pair.1)))
    }

    /// The expected loss given selection, or NaN if nothing is ever selected.
    pub fn risk(&self, job: &Job, selection: Selection) -> Result<f64> {
        let samplings =
            job.map(self.groups.iter().collect(), |group| selection.sampling(&group.1))?;
        Ok(self.ln_risk(job, samplings)?.exp().clamp(0.0, 1.0))
    }

    /// The threshold of the widest selection whose risk is at most `level`, if there is one.
    pub fn threshold(&self, job: &Job, statistic: Statistic, level: f64) -> Result<Option<f64>> {
        if statistic == Statistic::Absolute {
            let widening = (0..=20).map(|i| (0.6 * f64::from(i)).sinh());
            return first_crossing(widening, |a| {
                Ok(self.risk(job, Selection::Outside(-a, a))?.ln() - level.ln())
            });
        }
        let rule = LossRule { prior: self.prior.clone(), loss: self.loss };
        let repeats: Vec<Vec<(f64, f64)>> =
            self.groups.iter().map(|group| group.1.fine_repeats()).collect_checked();
        let nodes = self
            .groups
            .iter()
            .zip(&repeats)
            .flat_map(|(group, repeats)| repeats.iter().map(|repeat| (group.1, repeat.1)));
        let profiles = job.map(nodes.collect_checked(), |(precision, se)| {
            rule.profile(se * precision.unit(), precision.df)
        })?;
        let excess = |ln_limit: f64| {
            let mut regions = job
                .map(profiles.iter().collect(), |profile| profile.region(ln_limit.exp()))?
                .into_iter();
            let sampling = |(group, repeats): (&(f64, Precision), &Vec<(f64, f64)>)| {
                Sampling::new(
                    group.1.df,
                    repeats
                        .iter()
                        .zip(&mut regions)
                        .map(|(&(w, se), region)| (w, se, region))
                        .collect(),
                )
            };
            Ok(self.ln_risk(job, self.groups.iter().zip(&repeats).map(sampling).collect())?
                - level.ln())
        };
        // A random-effect risk is a mean of losses below the limit, so the limit is at least the
        // level.
        let ln_limits = [0.0].into_iter().chain(
            [0.75, 0.0, -2.0, -6.0, -20.0, -60.0, -200.0]
                .map(|shift| level.ln() + shift)
                .into_iter()
                .filter(|&x| x < 0.0),
        );
        Ok(first_crossing(ln_limits, excess)?.map(f64::exp))
    }
}

/// The first place along some candidates where `excess` has come down to zero. NaN, where nothing
/// is selected, counts as below zero during the search, but is never accepted as a solution.
fn first_crossing(
    candidates: impl Iterator<Item = f64>,
    excess: impl Fn(f64) -> Result<f64>,
) -> Result<Option<f64>> {
    let mut previous = None;
    for candidate in candidates {
        let here = excess(candidate)?;
        if here > 0.0 {
            previous = Some((candidate, here));
            continue;
        }
        let Some(wider) = previous else { return Ok((!here.is_nan()).then_some(candidate)) };
        let (mut failure, mut closest) = (None, f64::INFINITY);
        let value = |x: f64| {
            let known = [wider, (candidate, here)].into_iter().find(|point| point.0 == x);
            let value = known.map_or_else(
                || excess(x).map_err(|error| failure = Some(error)).unwrap_or(0.0),
                |point| point.1,
            );
            closest = closest.min(value.abs());
            if value.is_nan() {
                -1.0
            } else {
                value
            }
        };
        let root = roots::between(value, wider.0, candidate, 1e-9);
        return failure.map_or(Ok(root.filter(|_| closest < 1e-3)), Err);
    }
    Ok(None)
}
