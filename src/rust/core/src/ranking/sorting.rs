//! For the procedures that need the sorted values themselves.

use super::part_sort::PartSorter;
use super::partition::{Part, Partition};
use super::{scan, Step, LARGEST_PART};
use crate::job::checked::*;
use crate::job::zeros;
use crate::{Error, Job, Result};

/// Cuts a buffer into a piece for each part. What is left over stands for the missing values.
fn pieces<'a, T>(mut buffer: &'a mut [T], parts: &[Part]) -> Vec<&'a mut [T]> {
    let piece = |part: &Part| {
        let (piece, rest) = std::mem::take(&mut buffer).split_at_mut(part.len);
        buffer = rest;
        piece
    };
    parts.iter().map(piece).collect()
}

/// The sorted values of all the parts. `origins` gets the position that each had within its part.
fn sort_parts(job: &Job, parts: &mut [Part], origins: Vec<&mut [u32]>) -> Result<Vec<f64>> {
    if let Some(part) = parts.iter().find(|part| part.len > u32::MAX as usize) {
        return Err(Error::OutOfMemory(8 * part.len));
    }
    let mut sorted = zeros(parts.iter().map(|part| part.len).sum())?;
    let mut origins = origins.into_iter();
    let tasks = pieces(&mut sorted, parts)
        .into_iter()
        .zip(parts)
        .map(|task| (task, origins.next()))
        .collect();
    job.map_with(
        tasks,
        <(PartSorter, Vec<f64>)>::default,
        |(sorter, copy), ((slots, part), origins)| {
            part.read(copy);
            sorter.sort(copy);
            slots.copy_from_slice(&sorter.sorted);
            origins.into_iter().for_each(|origins| origins.copy_from_slice(&sorter.order));
            Ok(())
        },
    )?;
    Ok(sorted)
}

fn send_back(results: &[f64], origins: &[u32], out: &mut [f64]) {
    origins.iter().zip(results).for_each(|(&origin, &result)| out[origin as usize] = result);
}

/// The values that are not missing, in increasing order.
pub fn sorted(job: &Job, values: &[f64]) -> Result<Vec<f64>> {
    if values.len() <= LARGEST_PART {
        let mut sorter = PartSorter::default();
        sorter.sort(values);
        return Ok(sorter.sorted);
    }
    sort_parts(
        job,
        &mut Partition::new(job, values, &mut zeros(values.len())?)?.parts(),
        Vec::new(),
    )
}

/// Lets `rewrite` replace all the sorted values at once, and writes its results to `out` in input
/// order. Missing values are copied. Returns what `rewrite` does.
pub fn rewrite_sorted<T>(
    job: &Job,
    values: &[f64],
    rewrite: impl FnOnce(&mut [f64]) -> Result<T>,
    out: &mut [f64],
) -> Result<T> {
    Error::unless(values.len() == out.len())?;
    if values.len() <= LARGEST_PART {
        let mut sorter = PartSorter::default();
        sorter.sort(values);
        let outcome = rewrite(&mut sorter.sorted)?;
        out.copy_from_slice(values);
        send_back(&sorter.sorted, &sorter.order, out);
        return Ok(outcome);
    }
    let mut partition = Partition::new(job, values, out)?;
    let (mut parts, mut origins) = (partition.parts(), zeros::<u32>(values.len())?);
    let origins_by_part = pieces(&mut origins, &parts);
    let mut results = sort_parts(job, &mut parts, origins_by_part)?;
    let outcome = rewrite(&mut results)?;
    job.map_with(parts, Vec::new, |copy: &mut Vec<f64>, mut part| {
        let ranks = part.before..part.before + part.len;
        copy.resize_checked(part.len, 0.0);
        send_back(&results[ranks.clone()], &origins[ranks], copy);
        part.write(copy);
        Ok(())
    })?;
    partition.restore(job, &[], |_, _| ())?;
    Ok(outcome)
}

/// The positions of the values that are not missing, from the smallest value up. The order is
/// stable.
pub fn order(job: &Job, values: &[f64]) -> Result<Vec<usize>> {
    let mut ranks = zeros(values.len())?;
    scan(job, values, Step::Up, f64::INFINITY, |rank, _| rank, &mut ranks)?;
    let mut order = zeros::<usize>(job.count(values, |v| !v.is_nan())?)?;
    for (position, rank) in ranks.iter().enumerate().filter(|(_, rank)| !rank.is_nan()) {
        order[*rank as usize - 1] = position;
    }
    Ok(order)
}
