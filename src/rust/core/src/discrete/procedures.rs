//! Step-up and step-down procedures on the null distributions of discrete tests.

use super::supports::{count_up_to, distribution};
use super::sweep::{sums, Terms};
use crate::job::checked::*;
use crate::numeric::special::Sum;
use crate::ranking::{order, Step};
use crate::{Error, Job, Result};

/// A discrete procedure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(clippy::upper_case_acronyms)]
pub enum DiscreteMethod {
    /// Heyse (2011).
    DBH,
    /// Heller and Gur (2011).
    DBL,
    /// The step-down procedure of Doehler, Durand and Roquain (2018).
    HSD,
    /// Its adaptive version.
    AHSD,
    /// Their step-up procedure, which depends on the level.
    HSU,
    /// Its adaptive version.
    AHSU,
}

impl DiscreteMethod {
    /// The method that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "DBH" => Self::DBH,
            "DBL" => Self::DBL,
            "HSD" => Self::HSD,
            "AHSD" => Self::AHSD,
            "HSU" => Self::HSU,
            "AHSU" => Self::AHSU,
            _ => return Err(Error::Mismatch),
        })
    }

    fn terms(self) -> Terms {
        match self {
            Self::DBL => Terms::Remaining,
            Self::AHSD | Self::AHSU => Terms::Largest,
            _ => Terms::All,
        }
    }
}

/// A method on a family. The tests that `size` adds are continuous, with p-values of 1.
#[derive(Debug, Clone)]
pub struct DiscreteProcedure<'a> {
    method: DiscreteMethod,
    size: f64,
    /// The rows that are present, their p-values and their supports, all in rank order.
    rows: Vec<usize>,
    sorted: Vec<f64>,
    supports: Vec<&'a [f64]>,
    /// No larger p-value is rejected: the caller's cut-off, or tau.
    ceiling: f64,
    /// For the step-up procedures, one minus each distribution function at tau.
    divisors: Vec<f64>,
}

impl<'a> DiscreteProcedure<'a> {
    /// The procedure for p-values that lie on their supports. Only HSU and AHSU use `alpha`.
    pub fn new(
        job: &Job,
        method: DiscreteMethod,
        p: &[f64],
        supports: &[&'a [f64]],
        size: f64,
        alpha: f64,
        cutoff: f64,
    ) -> Result<Self> {
        Error::unless(p.len() == supports.len())?;
        let rows = order(job, p)?;
        let sorted = rows.iter().map(|&row| p[row]).collect_checked();
        let supports = rows.iter().map(|&row| supports[row]).collect_checked();
        let mut procedure =
            Self { method, size, rows, sorted, supports, ceiling: cutoff, divisors: Vec::new() };
        if matches!(method, DiscreteMethod::HSU | DiscreteMethod::AHSU) {
            // Tau is HSD's critical value at the last rank.
            procedure.method = DiscreteMethod::HSD;
            let tau = procedure.largest_passing(job, size, alpha)?;
            procedure.divisors = procedure
                .supports
                .iter()
                .map(|support| 1.0 - distribution(support, tau))
                .collect_checked();
            (procedure.method, procedure.ceiling) = (method, tau);
        }
        Ok(procedure)
    }

    /// The term of the test at a rank, or of a continuous test if `test` is past the last rank. The
    /// caps keep the sums finite when `chance` is 1.
    fn term(&self, test: usize, chance: f64) -> f64 {
        match self.method {
            DiscreteMethod::DBH => chance,
            DiscreteMethod::DBL => (0.0 - (-chance).ln_1p()).min(800.0),
            DiscreteMethod::HSD | DiscreteMethod::AHSD => chance / (1.0 - chance).max(1e-17),
            DiscreteMethod::HSU | DiscreteMethod::AHSU => {
                chance / self.divisors.get(test).unwrap_or(&(1.0 - self.ceiling))
            }
        }
    }

    /// The level at which `t` passes at a rank, given the sum over the discrete tests.
    fn level(&self, rank: f64, t: f64, discrete: f64) -> f64 {
        let sum = discrete + (self.size - self.rows.len() as f64) * self.term(usize::MAX, t);
        match self.method {
            DiscreteMethod::DBL => -(self.size - rank + 1.0) / self.size * (-sum).exp_m1(),
            _ => sum / rank,
        }
    }

    /// Writes the adjusted p-values of the rows that are present. For HSU and AHSU they mean
    /// something only when compared with `alpha`.
    pub fn adjust(&self, job: &Job, out: &mut [f64]) -> Result<()> {
        let eligible = &self.sorted[..self.sorted.partition_point(|&p| p <= self.ceiling)];
        let mut levels =
            sums(job, eligible, &self.supports, self.method.terms(), &|test, chance| {
                self.term(test, chance)
            })?;
        for (i, sum) in levels.iter_mut().enumerate() {
            *sum = self.level((i + 1) as f64, eligible[i], *sum).min(1.0);
        }
        let steps_up =
            matches!(self.method, DiscreteMethod::DBH | DiscreteMethod::HSU | DiscreteMethod::AHSU);
        if steps_up { Step::Up } else { Step::Down }.run(&mut levels);
        self.rows
            .iter()
            .enumerate()
            .for_each(|(i, &row)| out[row] = levels.get(i).copied().unwrap_or(1.0));
        Ok(())
    }

    /// The largest attainable p-value that passes at a rank, or 0 if none does.
    pub fn largest_passing(&self, job: &Job, rank: f64, alpha: f64) -> Result<f64> {
        let (skipped, continuous) = (
            (rank as usize).saturating_sub(1).min(self.rows.len()),
            self.size > self.rows.len() as f64,
        );
        // The observed p-values at this rank and the next usually bracket the answer closely.
        let mut guesses = self.sorted[skipped..].iter().copied().take(2);
        // `best` passes, and whatever else may pass lies between `low` and `high`.
        let (mut best, mut low, mut high) = (0.0, 0.0, self.ceiling);
        for _ in 0..200 {
            if low > high || (continuous && high - low <= 1e-15 * high) {
                break;
            }
            let t = guesses.find(|p| (low..=high).contains(p)).unwrap_or(0.5 * (low + high));
            let mut steps = job.map_rows(self.rows.len(), 2048, |test| {
                let (support, passed) = (self.supports[test], count_up_to(self.supports[test], t));
                let below = support[..passed].last().map_or(0.0, |value| value.min(1.0));
                Ok((
                    self.term(test, below),
                    below,
                    support.get(passed).copied().unwrap_or(f64::INFINITY),
                ))
            })?;
            let (below, above) =
                steps.iter().fold((0.0f64, f64::INFINITY), |(below, above), step| {
                    (below.max(step.1), above.min(step.2))
                });
            if self.method.terms() == Terms::Largest && skipped < steps.len() {
                steps.select_nth_unstable_by(skipped, |a, b| a.0.total_cmp(&b.0));
            }
            let counted = &steps[if self.method.terms() == Terms::All { 0 } else { skipped }..];
            let passes = self.level(rank, t, Sum::of(counted.iter().map(|step| step.0))) <= alpha;
            // Without continuous tests nothing changes between support values, so the bracket jumps
            // to them.
            match (passes, continuous) {
                (true, true) => (best, low) = (t, t),
                (false, true) => high = t,
                (true, false) => (best, low) = (below, above),
                (false, false) => high = below * (1.0 - 2e-10),
            }
        }
        Ok(best)
    }
}
