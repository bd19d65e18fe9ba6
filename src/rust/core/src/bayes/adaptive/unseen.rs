//! The rows that a selection held back. Only their number is known, and they count as one row.

use std::collections::BTreeMap;

use super::cells::Rows;
use crate::bayes::model::Selection;
use crate::bayes::precision::Precision;
use crate::bayes::prior::{se_over_power, Component};
use crate::bayes::risk::representatives;
use crate::job::checked::*;
use crate::{Error, Job, Result};

/// Rows whose selection limits are about this close are grouped, and use their mean limits.
const LIMIT_STEP: f64 = 0.02;

/// What is known of the rows that were not selected.
#[derive(Debug, Clone, Copy)]
pub struct Unseen<'a> {
    /// Their number.
    pub count: f64,
    /// For each selected row, the limits outside of which it had to be.
    pub limits: &'a [(f64, f64)],
    /// The precision of each selected row. These also stand for the precisions of the unseen rows.
    pub precisions: &'a [Precision],
}

impl Unseen<'_> {
    /// The chance that a row of each component is not selected.
    pub(super) fn chances(
        &self,
        job: &Job,
        rows: &Rows,
        components: &[Component],
        se_power: f64,
    ) -> Result<Vec<f64>> {
        let len = rows.se.len();
        Error::unless(self.limits.len() == len && self.precisions.len() == len)?;
        let mut groups: BTreeMap<[i64; 2], ([f64; 2], Vec<Precision>)> = BTreeMap::new();
        for (&(lower, upper), row) in self.limits.iter().zip(self.precisions) {
            let key = [lower, upper].map(|limit| (limit / LIMIT_STEP).round() as i64);
            let (sums, members) = groups.entry(key).or_default();
            *sums = [sums[0] + lower, sums[1] + upper];
            let se_prior = if se_power == 0.0 { row.se_prior } else { f64::NAN };
            members.push_checked(Precision {
                se: se_over_power(row.se, se_power),
                se_prior,
                ..*row
            });
        }
        let mut tasks = Vec::new();
        for (sums, members) in groups.values() {
            let count = members.len() as f64;
            let selection = Selection::Outside(sums[0] / count, sums[1] / count);
            let task = |(ln_share, row): (f64, _)| (ln_share.exp() * count, row, selection);
            tasks.extend_checked(representatives(members).into_iter().map(task));
        }
        let selected = job.map(tasks, |(count, row, selection): (f64, Precision, Selection)| {
            let sampling = selection.sampling(&row)?.tabulated();
            let under = |part: &Component| sampling.ln_chance_under(part.in_units(row.unit()));
            components.iter().map(|part| Ok(count * under(part)?.exp())).collect::<Result<Vec<_>>>()
        })?;
        let mean = |k: usize| selected.iter().map(|chances| chances[k]).sum::<f64>() / len as f64;
        // Quadrature cannot tell a smaller chance from zero, and the likelihood must be positive.
        Ok((0..components.len()).map(|k| (1.0 - mean(k)).max(1e-12)).collect())
    }
}
