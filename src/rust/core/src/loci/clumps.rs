//! Clumps of variants around their leads (Brzyski and others 2017).

use std::ops::Range;

use super::linkage::{squared_correlation, Genotypes};
use super::panel::Panel;
use crate::job::checked::*;
use crate::{Error, Job, Result};

/// Variants in order along the genome.
#[derive(Debug, Clone, Copy)]
pub struct Variants<'a> {
    /// A number for each one's chromosome.
    pub chromosome: &'a [f64],
    /// Its position there.
    pub position: &'a [f64],
    /// The log of its p-value.
    pub ln_p: &'a [f64],
}

/// What else it takes to join a clump, beside being near its lead.
#[derive(Debug, Clone, Copy)]
pub struct Linkage<'a> {
    /// The genotypes of some people.
    pub panel: &'a Panel,
    /// Each variant's row there, if it has one.
    pub rows: &'a [Option<usize>],
    /// The least squared correlation with the lead.
    pub r2: f64,
}

/// The runs of equal values.
fn runs(values: &[f64]) -> Vec<Range<usize>> {
    let mut start = 0;
    let next = || {
        let first = *values.get(start)?;
        let run = start..start + values[start..].partition_point(|&value| value == first);
        start = run.end;
        Some(run)
    };
    std::iter::from_fn(next).collect_checked()
}

/// For each variant, the index of its lead, and whether the panel has it.
///
/// The strongest variant that is still free leads a clump, with ties going to the earlier. It takes
/// every free variant within `distance` that is linked with it. A variant that the panel lacks
/// counts as linked with all, and one that does not vary in the panel as linked with none.
///
/// ```
/// use selinf_core::loci::{clump, Variants};
/// use selinf_core::Job;
///
/// let variants =
///     Variants { chromosome: &[1.0; 3], position: &[1.0, 5.0, 11.0], ln_p: &[-3.0, -9.0, -4.0] };
/// let found = clump(&Job::serial(), &variants, 5.0, None)?;
/// assert_eq!(found.iter().map(|variant| variant.0).collect::<Vec<_>>(), [1, 1, 2]);
/// # Ok::<(), selinf_core::Error>(())
/// ```
pub fn clump(
    job: &Job,
    variants: &Variants,
    distance: f64,
    linkage: Option<Linkage>,
) -> Result<Vec<(usize, bool)>> {
    let len = variants.ln_p.len();
    let panel_rows = linkage.map_or(len, |linkage| linkage.rows.len());
    Error::unless([variants.chromosome.len(), variants.position.len(), panel_rows] == [len; 3])?;
    Error::unless(variants.chromosome.windows(2).all(|pair| pair[0] <= pair[1]))?;
    let of_chromosome = |run: Range<usize>| {
        let (position, ln_p) = (&variants.position[run.clone()], &variants.ln_p[run.clone()]);
        let genotypes: Vec<Option<Genotypes>> = match linkage {
            Some(linkage) => linkage.panel.read(job, &linkage.rows[run.clone()])?,
            None => Vec::new(),
        };
        let genotypes_of = |index: usize| genotypes.get(index).and_then(Option::as_ref);
        let are_linked = |lead: usize, other: usize| match (genotypes_of(lead), genotypes_of(other))
        {
            (Some(a), Some(b)) => {
                linkage.is_some_and(|least| squared_correlation(a, b) >= least.r2)
            }
            _ => true,
        };
        let mut order = (0..run.len()).collect_checked();
        order.sort_unstable_by(|&a, &b| ln_p[a].total_cmp(&ln_p[b]).then(a.cmp(&b)));
        let mut leads: Vec<Option<usize>> = vec_checked(None, run.len());
        for lead in order {
            if leads[lead].is_some() {
                continue;
            }
            job.proceed()?;
            leads[lead] = Some(lead);
            let first = position.partition_point(|&at| at < position[lead] - distance);
            let end = position.partition_point(|&at| at <= position[lead] + distance);
            for (other, slot) in leads.iter_mut().enumerate().take(end).skip(first) {
                if slot.is_none() && are_linked(lead, other) {
                    *slot = Some(lead);
                }
            }
        }
        let found = |(index, lead): (usize, Option<usize>)| {
            (run.start + lead.unwrap_or(index), genotypes_of(index).is_some())
        };
        Ok(leads.into_iter().enumerate().map(found).collect_checked())
    };
    Ok(concat_checked(job.map(runs(variants.chromosome), of_chromosome)?))
}
