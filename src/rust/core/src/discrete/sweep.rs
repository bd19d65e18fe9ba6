//! Sums of a term for each test, at every observed p-value, in one pass over the supports.
//!
//! A term depends on `t` only through the test's null distribution function, a step function. So
//! the sum changes only where a support value falls between two observed p-values.

use super::largest::LargestTerms;
use super::observed::Observed;
use super::supports::{count_up_to, reaches};
use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::special::Sum;
use crate::{Error, Job, Result};

/// Which tests enter the sum at rank `k` of `m`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Terms {
    All,
    /// Those at rank `k` and above.
    Remaining,
    /// The `m - k + 1` with the largest terms.
    Largest,
}

/// The term of the test at a rank, given its distribution function. It is finite, and rises from 0.
pub type Term<'a> = &'a (dyn Fn(usize, f64) -> f64 + Sync);

/// Calls `visit(rank, term)` at each rank below `end` where the term of `test` has risen.
fn rises(
    observed: &Observed,
    end: usize,
    test: usize,
    mut support: &[f64],
    term: Term,
    mut visit: impl FnMut(usize, f64),
) {
    while let Some(&next) = support.first() {
        let rank = observed.first_reaching(next);
        let Some(&t) = observed.sorted[..end].get(rank) else { return };
        let passed = if support.get(1).is_some_and(|&after| reaches(t, after)) {
            count_up_to(support, t).max(1)
        } else {
            1
        };
        visit(rank, term(test, support[passed - 1].min(1.0)));
        support = &support[passed..];
    }
}

/// The sum at each of the `sorted` p-values. `supports` is in rank order, and may go on past them.
pub fn sums(
    job: &Job,
    sorted: &[f64],
    supports: &[&[f64]],
    terms: Terms,
    term: Term,
) -> Result<Vec<f64>> {
    let observed = &Observed::new(sorted);
    if terms == Terms::Largest {
        return sums_of_largest(job, observed, supports, term);
    }
    let partial = job.map_ranges(supports.len(), supports.len() / 8 + 256, |tests| {
        let mut changes = zeros::<f64>(sorted.len() + 1)?;
        for test in tests {
            let end =
                if terms == Terms::Remaining { sorted.len().min(test + 1) } else { sorted.len() };
            let mut last = 0.0;
            rises(observed, end, test, supports[test], term, |rank, value| {
                changes[rank] += value - std::mem::replace(&mut last, value)
            });
            changes[end] -= last;
            job.proceed()?;
        }
        Ok(changes)
    })?;
    let mut sum = Sum::default();
    let at = |rank: usize| {
        partial.iter().for_each(|changes| sum.add(changes[rank]));
        sum.value().max(0.0)
    };
    Ok((0..sorted.len()).map(at).collect_checked())
}

const BLOCK: usize = 256;

/// A test's new term, and the rank within its block at which it gets it.
#[derive(Clone, Copy)]
struct Rise {
    rank: u32,
    test: u32,
    value: f64,
}

/// For each group of tests, its rises in blocks of consecutive ranks that are each small enough to
/// sort in the cache.
fn rises_by_block(
    job: &Job,
    observed: &Observed,
    supports: &[&[f64]],
    term: Term,
) -> Result<Vec<Vec<Vec<Rise>>>> {
    let ranks = observed.sorted.len();
    job.map_ranges(supports.len(), supports.len() / 8 + 256, |tests| {
        let mut blocks = vec_checked(Vec::new(), ranks / BLOCK + 1);
        for test in tests {
            rises(observed, ranks, test, supports[test], term, |rank, value| {
                blocks[rank / BLOCK].push_checked(Rise {
                    rank: (rank % BLOCK) as u32,
                    test: test as u32,
                    value,
                });
            });
            job.proceed()?;
        }
        Ok(blocks)
    })
}

fn sums_of_largest(
    job: &Job,
    observed: &Observed,
    supports: &[&[f64]],
    term: Term,
) -> Result<Vec<f64>> {
    let tests =
        u32::try_from(supports.len()).map_err(|_| Error::OutOfMemory(16 * supports.len()))?;
    let mut found = rises_by_block(job, observed, supports, term)?;
    let (mut largest, mut by_rank) = (LargestTerms::new(tests), vec![Vec::new(); BLOCK]);
    let at = |rank: usize| {
        if rank % BLOCK == 0 {
            for rise in
                found.iter_mut().flat_map(|blocks| std::mem::take(&mut blocks[rank / BLOCK]))
            {
                by_rank[rise.rank as usize].push_checked(rise);
            }
        }
        by_rank[rank % BLOCK].drain(..).for_each(|rise| largest.raise(rise.test, rise.value));
        job.proceed().map(|()| largest.sum_of(supports.len() - rank))
    };
    (0..observed.sorted.len()).map(at).try_collect_checked()
}
