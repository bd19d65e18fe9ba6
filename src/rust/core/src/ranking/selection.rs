//! Order statistics, for which only the parts that hold them need sorting.

use super::splitter::Splitter;
use super::{key, range, sorted, LARGEST_PART};
use crate::job::checked::*;
use crate::job::{vectorised, zeros};
use crate::{Job, Result};

const PARTS: usize = 512;

/// The ends of some values, and how many are not missing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// The least, which is infinite if there are none.
    pub least: f64,
    /// The greatest, which is minus infinity if there are none.
    pub greatest: f64,
    /// How many there are.
    pub present: usize,
}

/// Finds the [`Extent`] in one pass.
pub fn extent(job: &Job, values: &[f64]) -> Result<Extent> {
    let parts = job.map_ranges(values.len(), Job::CHEAP, |rows| {
        let values = &values[rows];
        Ok(vectorised(
            #[inline(always)]
            || (range(values), values.iter().filter(|value| !value.is_nan()).count()),
        ))
    })?;
    Ok(Extent {
        least: parts.iter().map(|((least, _), _)| *least).fold(f64::INFINITY, f64::min),
        greatest: parts.iter().map(|((_, most), _)| *most).fold(f64::NEG_INFINITY, f64::max),
        present: parts.iter().map(|(_, present)| present).sum(),
    })
}

/// The values at some ranks, which count from zero among those that are not missing. NaN past the
/// last.
pub fn order_statistics(job: &Job, values: &[f64], ranks: &[usize]) -> Result<Vec<f64>> {
    let pick = |sorted: &[f64], rank: usize| sorted.get(rank).copied().unwrap_or(f64::NAN);
    if let (&[rank], true) = (ranks, values.len() <= LARGEST_PART) {
        let mut present = to_vec_checked(values);
        present.retain(|value| !value.is_nan());
        if rank < present.len() {
            present.select_nth_unstable_by_key(rank, |&value| key(value));
        }
        return Ok(vec![pick(&present, rank)]);
    }
    if values.len() <= LARGEST_PART {
        let sorted = sorted(job, values)?;
        return Ok(ranks.iter().map(|&rank| pick(&sorted, rank)).collect_checked());
    }
    let splitter = Splitter::fitted_to(values, PARTS);
    let mut parts = zeros::<u16>(values.len())?;
    job.for_chunks(&mut parts, |first, parts| {
        splitter.assign(&values[first..first + parts.len()], parts)
    })?;
    let sizes = job.count_bins(parts.len(), splitter.parts(), |i| parts[i] as usize)?;
    let ends: Vec<usize> = running_totals(sizes.iter().map(|&size| size as usize));
    let part_at = |rank: usize| ends.partition_point(|&end| end <= rank);

    let mut wanted = vec![false; splitter.parts() + 1];
    ranks.iter().for_each(|&rank| wanted[part_at(rank)] = true);
    let kept = job.map_ranges(values.len(), Job::CHEAP, |rows| {
        let members = values[rows.clone()]
            .iter()
            .zip(&parts[rows])
            .filter(|(_, &part)| wanted[part as usize]);
        Ok(members.map(|(&value, _)| value).collect::<Vec<f64>>())
    })?;
    let kept = sorted(job, &concat_checked(kept))?;
    let left_out =
        running_totals(
            sizes
                .iter()
                .zip(&wanted)
                .map(|(&size, &wanted)| if wanted { 0 } else { size as usize }),
        );
    Ok(ranks
        .iter()
        .map(|&rank| left_out.get(part_at(rank)).map_or(f64::NAN, |skip| pick(&kept, rank - skip)))
        .collect_checked())
}

fn running_totals(sizes: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let add = |size: usize| {
        total += size;
        total
    };
    sizes.map(add).collect()
}
