//! The Simes p-value of the tests in each of some fixed regions (Benjamini and Heller 2007).

use std::ops::Range;

use crate::job::checked::*;
use crate::numeric::arithmetic::Arithmetic;
use crate::stepwise::Screen;
use crate::{Error, Job, Result};

/// Stretches of the genome, which include both their ends.
#[derive(Debug, Clone, Copy)]
pub struct Ranges<'a> {
    /// A number for each one's chromosome.
    pub chromosome: &'a [i32],
    /// Its first position.
    pub start: &'a [f64],
    /// Its last.
    pub end: &'a [f64],
}

/// What the tests of one region come to.
#[derive(Debug, Clone)]
pub struct Combined {
    /// Their Simes p-value, or NaN without any.
    pub p: f64,
    /// Their number.
    pub size: usize,
    /// The index of the strongest.
    pub lead: usize,
    /// A range of indices that holds all its tests. Any other test in it ends before the region.
    pub among: Range<usize>,
}

impl Ranges<'_> {
    fn len(&self) -> Result<usize> {
        let len = self.chromosome.len();
        Error::unless(self.start.len() == len && self.end.len() == len).map(|()| len)
    }

    /// The furthest end so far, within each chromosome. It shows where overlaps can begin.
    fn reaches(&self) -> Vec<f64> {
        let mut reach = f64::NEG_INFINITY;
        let next = |i: usize| {
            let is_first = i == 0 || self.chromosome[i] != self.chromosome[i - 1];
            reach = if is_first { self.end[i] } else { reach.max(self.end[i]) };
            reach
        };
        (0..self.end.len()).map(next).collect_checked()
    }
}

/// Combines the tests that overlap each region, and counts the tests that overlap none. The tests
/// are in order of chromosome and start, and none of their p-values is missing.
pub fn combine<A: Arithmetic>(
    job: &Job,
    tests: &Ranges,
    p: &[f64],
    regions: &Ranges,
) -> Result<(Vec<Combined>, usize)> {
    Error::unless(tests.len()? == p.len())?;
    let are_in_order = std::ptr::eq(tests.start, tests.end);
    let own_reaches = if are_in_order { Vec::new() } else { tests.reaches() };
    let reaches = if are_in_order { tests.end } else { &own_reaches };
    let members = |region: usize, among: Range<usize>| {
        among.filter(move |&test| tests.end[test] >= regions.start[region])
    };
    let parts = job.map_ranges(regions.len()?, 1024, |part| {
        let mut values: Vec<f64> = Vec::new();
        let combined = |region: usize| {
            job.proceed()?;
            let code = regions.chromosome[region];
            let from = tests.chromosome.partition_point(|&other| other < code);
            let own = from..tests.chromosome.partition_point(|&other| other <= code);
            let first = reaches[own.clone()].partition_point(|&end| end < regions.start[region]);
            let last = tests.start[own].partition_point(|&start| start <= regions.end[region]);
            let among = from + first..from + last.max(first);
            values.clear();
            values.extend_checked(members(region, among.clone()).map(|test| p[test]));
            let strongest = members(region, among.clone()).min_by(|&a, &b| p[a].total_cmp(&p[b]));
            let (size, lead) = (values.len(), strongest.unwrap_or(0));
            values.sort_unstable_by(f64::total_cmp);
            Ok(Combined { p: Screen::Simes.combine::<A>(&values, size as f64), size, lead, among })
        };
        part.map(combined).collect::<Result<Vec<_>>>()
    })?;
    let found = concat_checked(parts);
    let mut is_outside = vec_checked(true, p.len());
    for (region, combined) in found.iter().enumerate() {
        job.proceed()?;
        members(region, combined.among.clone()).for_each(|test| is_outside[test] = false);
    }
    Ok((found, is_outside.iter().filter(|&&outside| outside).count()))
}
