//! From a prior, a selection and an estimate to the selection-adjusted posterior.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::closed::{ClosedForm, Workspace};
use super::common_mean::CommonMean;
use super::counts::Counts;
use super::follow_up::FollowUp;
use super::loss::LossRule;
use super::posterior::{Posterior, Summary};
use super::precision::Precision;
use super::prior::{Component, Prior};
use super::sampling::{GivenHyperParameter, Sampling};
use super::selection::Region;
use crate::job::checked::*;
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::student::Student;
use crate::numeric::t_mixture::TMixture;
use crate::{Error, Result};

/// What is drawn anew when an experiment is repeated until it is selected.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect {
    /// Only the data (selection model I).
    Fixed,
    /// The effect too, so that selection leaves the posterior alone (model II).
    Random,
    /// The effect, but not its mixture component or hyper-parameter (model III).
    Mixed,
}

impl Effect {
    /// The model that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        match name {
            "fixed" => Ok(Self::Fixed),
            "random" => Ok(Self::Random),
            "mixed" => Ok(Self::Mixed),
            _ => Err(Error::Mismatch),
        }
    }

    /// The model as it acts on one component. A mixed effect that does not vary around its
    /// hyper-parameter acts as a fixed effect.
    pub(super) fn on(self, component: Component) -> Self {
        match component {
            Component::Hierarchical(_, within) if self == Self::Mixed && within == 0.0 => {
                Self::Fixed
            }
            _ => self,
        }
    }
}

/// Which estimates are reported.
#[derive(Debug, Clone, Copy)]
pub enum Selection<'a> {
    /// Those whose statistic is at most the first limit, or at least the second.
    Outside(f64, f64),
    /// Those whose expected loss is at most the limit.
    Loss(&'a LossRule, f64),
}

impl Selection<'_> {
    fn region(&self, se: f64, df: f64) -> Result<Region> {
        match *self {
            Self::Outside(lower, upper) => Ok(Region::outside(lower, upper)),
            Self::Loss(rule, limit) => rule.region(se, df, limit),
        }
    }

    /// Whether an estimate with this statistic is selected.
    pub fn selects(&self, precision: &Precision, statistic: f64) -> Result<bool> {
        match *self {
            Self::Outside(lower, upper) if statistic <= lower || statistic >= upper => Ok(true),
            Self::Outside(lower, upper) => Ok(Region::outside(lower, upper).contains(statistic)),
            Self::Loss(rule, limit) => {
                Ok(rule.ln_loss(precision.se, precision.df, statistic)? <= limit.ln() + 1e-12)
            }
        }
    }

    pub(super) fn sampling(&self, precision: &Precision) -> Result<Sampling> {
        let repeats = match *self {
            Self::Outside(lower, upper) => {
                let region = Region::outside(lower, upper);
                precision.repeats(
                    region.limits().map(f64::abs).fold(0.0, f64::max),
                    !region.has_both_tails(),
                )
            }
            Self::Loss(..) => precision.fine_repeats(),
        };
        let selected = |(ln_weight, se): (f64, f64)| {
            Ok((ln_weight, se, self.region(se * precision.unit(), precision.df)?))
        };
        Ok(Sampling::new(precision.df, repeats.into_iter().map(selected).collect::<Result<_>>()?))
    }
}

/// What a fitted prior keeps of its rows, so that no row is used both to fit the prior and to
/// update it.
#[derive(Debug, Clone)]
pub enum Learnt {
    /// Of an adaptive prior.
    Counts(Counts),
    /// Of effects around a common mean.
    CommonMean(CommonMean),
}

/// A prior and a selection model, shared by the rows of a table.
#[derive(Debug)]
pub struct Model {
    prior: Prior,
    effect: Effect,
    learnt: Option<Learnt>,
    /// For the rows that need no prior of their own.
    closed_form: Option<ClosedForm>,
    /// A cache of the chance of selection, which is costly and which moderated rows share.
    tabulated: Mutex<HashMap<[u64; 4], Arc<Sampling>>>,
}

impl Model {
    /// The model. All its rows must use the same loss rule, if they use one.
    pub fn new(prior: Prior, effect: Effect) -> Self {
        let closed_form = ClosedForm::of(&prior).filter(|_| effect == Effect::Random);
        Self { prior, effect, learnt: None, closed_form, tabulated: Mutex::default() }
    }

    /// The model that allows for its prior having been fitted. A fit takes the effects as random,
    /// so the other models use the prior as it is.
    pub fn allowing_for(self, learnt: Learnt) -> Self {
        if self.effect != Effect::Random {
            return self;
        }
        let closed_form = match &learnt {
            Learnt::Counts(counts) => {
                self.closed_form.and_then(|form| form.down_to(counts.settled_density()))
            }
            Learnt::CommonMean(_) => None,
        };
        Self { learnt: Some(learnt), closed_form, ..self }
    }

    /// The prior that the other rows give to this one, where that is not the shared prior.
    fn own_prior(
        &self,
        mixture: &mut TMixture,
        estimate: f64,
        &Precision { se, df, .. }: &Precision,
    ) -> Result<Option<Prior>> {
        let parts = match &self.learnt {
            None => None,
            Some(Learnt::Counts(counts)) => {
                counts.without_row(mixture, estimate / se, self.prior.own_se(se), df)?
            }
            Some(Learnt::CommonMean(common)) => common.without_row(estimate, se),
        };
        Ok(parts.map(|parts| self.prior.with_parts(parts)))
    }

    /// Whether most posteriors need no quadrature, which makes them about a hundred times as fast.
    pub fn has_closed_form(&self) -> bool {
        self.closed_form.is_some() || self.learnt.is_some()
    }

    fn sampling(&self, precision: &Precision, selection: Selection) -> Result<Arc<Sampling>> {
        if self.effect == Effect::Random {
            return Ok(Arc::new(Sampling::new(precision.df, Vec::new())));
        }
        if !precision.is_moderated() {
            return Ok(Arc::new(selection.sampling(precision)?));
        }
        let key = match selection {
            Selection::Outside(lower, upper) => [precision.df, precision.df_prior, lower, upper],
            Selection::Loss(_, limit) => {
                [precision.df, precision.df_prior, precision.se_prior, limit]
            }
        };
        let (key, lock) = (key.map(f64::to_bits), || {
            self.tabulated.lock().unwrap_or_else(PoisonError::into_inner)
        });
        if let Some(known) = lock().get(&key) {
            return Ok(known.clone());
        }
        let sampling = Arc::new(selection.sampling(precision)?.tabulated());
        if lock().len() < 256 {
            lock().insert(key, sampling.clone());
        }
        Ok(sampling)
    }

    /// Summarises the posterior of one estimate, with `tail` outside each end of the interval.
    ///
    /// # Errors
    /// [`Error::NotSelected`], [`Error::Improper`] or [`Error::Inaccurate`], placed in `row`.
    pub fn summary(
        &self,
        workspace: &mut Workspace,
        row: usize,
        estimate: f64,
        precision: &Precision,
        selection: Selection,
        tail: f64,
    ) -> Result<Summary> {
        let (statistic, precision) = (estimate / precision.se, &self.prior.precision(precision));
        let mut summary = || {
            if !selection.selects(precision, statistic)? {
                return Err(Error::NotSelected(row, statistic));
            }
            let scale = self.prior.own_se(precision.se).recip();
            let closed = |form: Option<&ClosedForm>, workspace: &mut Workspace| {
                let summary = form?.summary(workspace, statistic, scale, precision.df, tail)?;
                Some(summary.times(precision.se))
            };
            if let Some(summary) = closed(self.closed_form.as_ref(), workspace) {
                return Ok(summary);
            }
            if self.learnt.is_some() {
                let own = self.own_prior(&mut workspace.mixture, estimate, precision)?;
                let form = ClosedForm::of(own.as_ref().unwrap_or(&self.prior));
                if let Some(summary) = closed(form.as_ref(), workspace) {
                    return Ok(summary);
                }
            }
            let sampling = self.sampling(precision, selection)?;
            let posterior = self.posterior(estimate, precision, &sampling)?;
            posterior.summary(statistic, precision.unit(), tail)
        };
        summary().map_err(|error| error.in_row(row))
    }

    /// The density of the continuous part of the posterior at some effects.
    pub fn densities(
        &self,
        estimate: f64,
        precision: &Precision,
        selection: Selection,
        effects: &[f64],
    ) -> Result<Vec<f64>> {
        let precision = &self.prior.precision(precision);
        let (sampling, unit) = (self.sampling(precision, selection)?, precision.unit());
        let densities = self
            .posterior(estimate, precision, &sampling)?
            .densities(effects.iter().map(|effect| effect / unit));
        Ok(densities.into_iter().map(|density| density / unit).collect_checked())
    }

    /// Builds the follow-up study of one estimate, and returns what `ask` computes from it.
    pub fn follow_up<T>(
        &self,
        estimate: f64,
        precision: &Precision,
        selection: Selection,
        ask: impl FnOnce(&FollowUp) -> T,
    ) -> Result<T> {
        let modelled = &self.prior.precision(precision);
        let sampling = self.sampling(modelled, selection)?;
        let posterior = self.posterior(estimate, modelled, &sampling)?;
        Ok(ask(&FollowUp::new(posterior.normalised()?, modelled.unit(), estimate, precision)))
    }

    /// The posterior of the effect in the precision's unit.
    fn posterior<'a>(
        &self,
        estimate: f64,
        precision: &Precision,
        sampling: &'a Sampling,
    ) -> Result<Posterior<'a>> {
        let (y, se) = (estimate / precision.unit(), precision.se / precision.unit());
        let noise = Student::new(precision.df);
        let mut posterior = Posterior::default();
        let own = self.own_prior(&mut TMixture::default(), estimate, precision)?;
        let prior = own.as_ref().unwrap_or(&self.prior);
        for (mut ln_weight, component) in prior.in_units(precision.unit()) {
            let effect = self.effect.on(component);
            let likelihood =
                move |centre: f64, offset: f64| match (effect, sampling.normal_region()) {
                    (Effect::Fixed, Some(region)) => {
                        region.ln_truncated_normal(y, centre - y + offset)
                    }
                    (Effect::Fixed, None) => {
                        noise.ln_density((centre - y + offset) / se)
                            - sampling.ln_chance(centre + offset)
                    }
                    _ => noise.ln_density((centre - y + offset) / se),
                };
            let mut features: Vec<Feature> =
                component.feature().into_iter().chain([Feature { at: y, scale: se }]).collect();
            match (effect, component) {
                (Effect::Mixed, Component::Hierarchical(between, within)) if between > 0.0 => {
                    let prior = tilted_hierarchy(between, within, sampling);
                    features.push(Feature { at: 0.0, scale: within });
                    posterior.add_density(
                        move |c, d| ln_weight + prior(c + d) + likelihood(c, d),
                        &features,
                        component.support(),
                    )?;
                    continue;
                }
                (Effect::Mixed, _) => ln_weight -= sampling.ln_chance_under(component)?,
                (Effect::Fixed, _) => features.extend(sampling.valleys()),
                (Effect::Random, _) => {}
            }
            if let Component::Point(at) = component.marginal() {
                posterior.add_atom(at, ln_weight + likelihood(at, 0.0));
            } else {
                let prior = component.ln_density();
                posterior.add_density(
                    move |c, d| ln_weight + prior(c, d) + likelihood(c, d),
                    &features,
                    component.support(),
                )?;
            }
        }
        Ok(posterior)
    }
}

/// The log density of an effect whose hyper-parameter is weighted by one over its chance of
/// selection.
pub(super) fn tilted_hierarchy(
    between: f64,
    within: f64,
    sampling: &Sampling,
) -> impl Fn(f64) -> f64 + '_ {
    let given = GivenHyperParameter::new(sampling, within);
    let (marginal, spread) =
        (Component::Hierarchical(between, within).ln_density(), between.hypot(within));
    move |effect| {
        let hyper =
            Component::normal(effect * (between / spread).powi(2), between * within / spread);
        let density = hyper.ln_density();
        let features: Vec<Feature> =
            hyper.feature().into_iter().chain(sampling.valleys()).collect();
        let tilt = Integral::new(
            &|c, d| density(c, d) - given.ln_chance(c + d),
            &features,
            f64::NEG_INFINITY,
            f64::INFINITY,
        );
        marginal(effect, 0.0) + tilt.map_or(f64::NAN, |tilt| tilt.ln_mass())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_chance_of_a_moderated_t_matches_its_simulated_value() {
        let precision = Precision {
            se: 0.1,
            df: 7.02439,
            se_prior: (0.051893f64 / 4.0).sqrt(),
            df_prior: 4.02439,
        };
        let sampling = Selection::Outside(-4.479, 4.479).sampling(&precision).unwrap().tabulated();
        assert_close(sampling.ln_chance(0.3 / precision.se_prior).exp(), 0.065, 0.01);
        assert_close(sampling.ln_chance(0.0), Student::new(7.02439).ln_two_sided(4.479), 1e-9);
    }

    #[test]
    fn a_flat_prior_on_a_one_sided_threshold_is_improper() {
        let precision =
            Precision { se: 1.0, df: f64::INFINITY, se_prior: f64::NAN, df_prior: f64::NAN };
        let model = Model::new(Prior::new([(1.0, Component::Flat)]), Effect::Fixed);
        let summary = |estimate| {
            model.summary(
                &mut Workspace::default(),
                3,
                estimate,
                &precision,
                Selection::Outside(f64::NEG_INFINITY, 5.45),
                0.025,
            )
        };
        assert_close(summary(5.451).unwrap().mean, -1994.5, 1e-4);
        assert_eq!(summary(5.45).err(), Some(Error::Improper(3)));
    }
}
