//! Testing within families and down trees. Groups are numbered from zero.

use crate::job::checked::*;
use crate::job::{prefer_huge_pages, zeros};
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::ranking::{rewrite_sorted, sorted, Step};
use crate::stepwise::{least_maximum, linear_step_up};
use crate::{Error, Job, Result};

/// Writes the BH-adjusted values within each group, and returns each group's least, its Simes
/// p-value.
fn within_groups<A: Arithmetic>(
    job: &Job,
    p: &[f64],
    group: &[usize],
    groups: usize,
    out: &mut [f64],
) -> Result<Vec<f64>> {
    Error::unless(
        p.len() == group.len() && p.len() == out.len() && group.iter().all(|&g| g < groups),
    )?;
    let present = || (0..p.len()).filter(|&i| !p[i].is_nan());
    let mut ends = zeros::<usize>(groups)?;
    present().for_each(|i| ends[group[i]] += 1);
    let total = ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut members = vec_checked((0.0, 0), total);
    prefer_huge_pages(&mut members);
    for i in present() {
        members[ends[group[i]]] = (p[i], i);
        ends[group[i]] += 1;
    }
    let (mut rest, mut simes) = (members.as_mut_slice(), vec_checked(f64::NAN, groups));
    let (mut tasks, mut start) = (Vec::new(), 0);
    let per_task = (groups / 64).max(1);
    for (ends, simes) in ends.chunks(per_task).zip(simes.chunks_mut(per_task)) {
        let (block, later) = rest.split_at_mut(ends[ends.len() - 1] - start);
        tasks.push((start, ends, block, simes));
        (rest, start) = (later, ends[ends.len() - 1]);
    }
    job.map_with(tasks, Vec::new, |adjusted: &mut Vec<f64>, (first, ends, block, simes)| {
        let mut start = first;
        for (&end, simes) in ends.iter().zip(simes) {
            let family = &mut block[std::mem::replace(&mut start, end) - first..end - first];
            family.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let size = family.len() as f64;
            adjusted.clear();
            adjusted.extend_checked(
                family
                    .iter()
                    .enumerate()
                    .map(|(i, member)| A::times(member.0, size / (i + 1) as f64)),
            );
            Step::Up.run(adjusted);
            family.iter_mut().zip(adjusted.iter()).for_each(|(member, value)| member.0 = *value);
            *simes = adjusted.first().copied().unwrap_or(f64::NAN);
        }
        Ok(())
    })?;
    out.copy_from_slice(p);
    members.into_iter().for_each(|(adjusted, i)| out[i] = adjusted);
    Ok(simes)
}

/// Benjamini and Bogomolov (2014): BH on the families' Simes p-values selects R of m, and BH within
/// each runs at `R alpha / m`. Writes each test's adjusted value, and returns each family's Simes
/// p-value and its adjusted value, all held as `p` is.
pub fn families(
    job: &Job,
    p: &PValues,
    family: &[usize],
    count: usize,
    out: &mut [f64],
) -> Result<(Vec<f64>, Vec<f64>)> {
    with_arithmetic!(p, A => {
        let mut within = zeros(out.len())?;
        let simes = within_groups::<A>(job, p.values(), family, count, &mut within)?;
        let m = job.count(&simes, |p| !p.is_nan())? as f64;
        let mut adjusted = zeros::<f64>(count)?;
        linear_step_up::<A>(job, &simes, m, &mut adjusted)?;
        // A test needs a level that selects k families, and at which its value within its family
        // passes.
        let levels = sorted(job, &adjusted)?;
        let to_pass = |b: f64, k: usize| match k {
            0 => f64::INFINITY,
            _ => A::times(b, m / k as f64),
        };
        let adjust = |sorted: &mut [f64]| least_maximum(job, sorted, &levels, A::ONE, to_pass);
        rewrite_sorted(job, &within, adjust, out)?;
        Ok((simes, adjusted))
    })
}

/// Yekutieli (2008): BH within each set of siblings whose parent was rejected. A node's adjusted
/// value is the largest on its path from the top, where `parent` is the number of nodes. Returns
/// each node's depth.
///
/// # Errors
/// [`Error::Cycle`] at a node that is its own ancestor.
pub fn tree(job: &Job, p: &PValues, parent: &[usize], out: &mut [f64]) -> Result<Vec<f64>> {
    const UNSEEN: f64 = 0.0;
    const ON_PATH: f64 = -1.0;
    let top = parent.len();
    let one = with_arithmetic!(p, A => {
        within_groups::<A>(job, p.values(), parent, top + 1, out).map(|_| A::ONE)
    })?;
    let (mut depth, mut path) = (vec_checked(UNSEEN, top), Vec::new());
    for start in 0..top {
        let mut node = start;
        while node != top && depth[node] == UNSEEN {
            depth[node] = ON_PATH;
            path.push_checked(node);
            node = parent[node];
        }
        if node != top && depth[node] == ON_PATH {
            return Err(Error::Cycle(node));
        }
        while let Some(node) = path.pop() {
            depth[node] = depth.get(parent[node]).map_or(1.0, |above| above + 1.0);
            // Nothing below a node without a p-value is ever tested.
            if let Some(&above) = out.get(parent[node]).filter(|_| !out[node].is_nan()) {
                out[node] = if above.is_nan() { one } else { out[node].max(above) };
            }
        }
    }
    Ok(depth)
}
