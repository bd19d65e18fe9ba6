//! Order statistics, for which only the parts that hold them need sorting.

use super::splitter::Splitter;
use super::{sorted, LARGEST_PART};
use crate::job::zeros;
use crate::{Job, Result};

const PARTS: usize = 512;

/// The values at some ranks, which count from zero among those that are not missing. NaN past the
/// last.
pub fn order_statistics(job: &Job, values: &[f64], ranks: &[usize]) -> Result<Vec<f64>> {
    let pick = |sorted: &[f64], rank: usize| sorted.get(rank).copied().unwrap_or(f64::NAN);
    if values.len() <= LARGEST_PART {
        let sorted = sorted(job, values)?;
        return Ok(ranks.iter().map(|&rank| pick(&sorted, rank)).collect());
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
    let kept = sorted(job, &kept.concat())?;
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
        .collect())
}

fn running_totals(sizes: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let add = |size: usize| {
        total += size;
        total
    };
    sizes.map(add).collect()
}
