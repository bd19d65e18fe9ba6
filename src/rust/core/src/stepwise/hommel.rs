//! Hommel's procedure in linear time after sorting (Meijer, Krebs and Goeman 2019).

use super::adaptive::passing;
use super::crossing::least_maximum;
use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::arithmetic::{Arithmetic, Plain};
use crate::numeric::roots::first_failing;
use crate::ranking::Step;
use crate::{Job, Result};

/// The number of neighbouring points that one comparison can rule out of the hull.
const BLOCK: usize = 32;

/// Whether the point `(b, value)` lies below the chord from `a` to `c`, where `a < b < c`.
fn below_chord<A: Arithmetic>(
    sorted: &[f64],
    a: usize,
    (b, value): (usize, f64),
    c: usize,
) -> bool {
    let height = |value: f64| A::in_units_of(value, sorted[c]);
    let (base, run) = (height(sorted[a]), |i: usize| (i - a) as i64 as f64);
    (height(value) - base) * run(c) < (height(sorted[c]) - base) * run(b)
}

/// The lower convex hull of the points `(index, p)` at some increasing indices.
fn hull_of<A: Arithmetic>(sorted: &[f64], indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut hull: Vec<usize> = Vec::new();
    for c in indices {
        while matches!(hull[..], [.., a, b] if !below_chord::<A>(sorted, a, (b, sorted[b]), c)) {
            hull.pop();
        }
        hull.push_checked(c);
    }
    hull
}

/// The hull of all the points. Few of them lie below the hull of a sample, and only those can be on
/// the full hull.
fn lower_hull<A: Arithmetic>(job: &Job, sorted: &[f64]) -> Result<Vec<usize>> {
    let pieces = job.map_ranges(sorted.len(), Job::CHEAP, |rows| {
        let rough =
            hull_of::<A>(sorted, (rows.start..rows.end - 1).step_by(64).chain([rows.end - 1]));
        let mut candidates = vec![rows.start];
        for edge in rough.windows(2) {
            let is_below = |point| below_chord::<A>(sorted, edge[0], point, edge[1]);
            for first in (edge[0] + 1..edge[1]).step_by(BLOCK) {
                let block = first..(first + BLOCK).min(edge[1]);
                // No point of a block is lower than its first, or further right than its last.
                if is_below((block.end - 1, sorted[first])) {
                    candidates.extend(block.filter(|&i| is_below((i, sorted[i]))));
                }
            }
            candidates.push(edge[1]);
        }
        Ok(hull_of::<A>(sorted, candidates.into_iter()))
    })?;
    Ok(hull_of::<A>(sorted, pieces.into_iter().flatten()))
}

/// For each `s`, the Simes p-value of the family without its `s` smallest members.
///
/// That is `size - s` times the least slope from `(s, 0)` to a later point. The least slope touches
/// the lower hull, at a vertex that only moves right, and seldom.
fn simes_of_tails<A: Arithmetic>(job: &Job, sorted: &[f64], size: f64) -> Result<Vec<f64>> {
    let hull = lower_hull::<A>(job, sorted)?;
    let through = |s: usize, i: usize| {
        A::times(sorted[i], (size - s as i64 as f64) / (i + 1 - s) as i64 as f64)
    };
    let moves_on = |s: usize, vertex: usize| {
        hull[vertex] < s
            || (vertex + 1 < hull.len() && through(s, hull[vertex + 1]) <= through(s, hull[vertex]))
    };
    let mut simes = zeros(sorted.len())?;
    job.for_chunks(&mut simes, |first, slots| {
        let (mut s, end) = (first, first + slots.len());
        while s < end {
            let vertex = first_failing(0..hull.len(), |vertex| moves_on(s, vertex));
            let stay = first_failing(s + 1..end, |later| !moves_on(later, vertex));
            (s..stay)
                .zip(&mut slots[s - first..])
                .for_each(|(s, slot)| *slot = through(s, hull[vertex]).min(A::ONE));
            s = stay;
        }
    })?;
    Step::Down.run(&mut simes);
    Ok(simes)
}

/// The adjusted value is the least, over `s`, of `max(simes(s - 1), (size - s) p)`. Returns the
/// size of the largest set that Simes's test leaves standing at `alpha`.
pub fn adjust<A: Arithmetic>(job: &Job, sorted: &mut [f64], size: f64, alpha: f64) -> Result<f64> {
    let simes = simes_of_tails::<A>(job, sorted, size)?;
    least_maximum(job, sorted, &simes, A::ONE, |p, removed| {
        A::times(p, (size - removed as i64 as f64).max(0.0))
    })?;
    Ok(size - passing::<A>(&simes, alpha))
}

/// The size of the largest set that Simes's test leaves standing at `alpha`, once its p-value has
/// been multiplied by `penalty` of that size.
pub fn largest_standing(
    job: &Job,
    sorted: &[f64],
    size: f64,
    alpha: f64,
    penalty: impl Fn(f64) -> f64,
) -> Result<f64> {
    let simes = simes_of_tails::<Plain>(job, sorted, size)?;
    // The whole family's penalty is the greatest, so trying it first cheaply rules out most sets.
    let greatest = penalty(size);
    let stands = |&removed: &usize| {
        simes[removed] * greatest > alpha && simes[removed] * penalty(size - removed as f64) > alpha
    };
    Ok(size - (0..simes.len()).find(stands).unwrap_or(simes.len()) as f64)
}
