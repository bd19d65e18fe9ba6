//! Selects families, and then tests within those, to any depth (Benjamini and Bogomolov 2014;
//! Bogomolov, Peterson, Benjamini and Sabatti 2021).

use super::groups::Groups;
use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::arithmetic::Arithmetic;
use crate::ranking::{rewrite_sorted, sorted, Step};
use crate::stepwise::{bh_in_place, least_maximum, linear_step_up, Screen};
use crate::{Error, Job, Result};

/// The procedure for the tests of a family.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Within {
    /// Benjamini and Hochberg's.
    Bh,
    /// Holm's, with Shaffer's step. The number is the fewest non-null members that a family can
    /// have if it has any.
    Holm(f64),
}

/// The families, and how they are tested.
#[derive(Debug)]
pub struct Stages<'a> {
    /// The tests in their families, then those families in theirs, and so on outwards.
    pub levels: Vec<Groups<'a>>,
    /// How a family's p-value is made from its members'.
    pub screen: Screen,
    /// The p-values of the outermost families, if they come from elsewhere.
    pub given: Option<&'a [f64]>,
    /// The procedure for the tests. The families are always tested by BH.
    pub within: Within,
    /// The full size of each innermost family, if the rows are only some of its tests.
    pub sizes: Option<&'a [f64]>,
    /// For each innermost family, how many further members have neither a p-value nor a row.
    pub unlisted: Option<&'a [f64]>,
    /// The level.
    pub alpha: f64,
}

/// What was found at one level, for each of its families.
#[derive(Debug, Default)]
pub struct Level {
    /// The number of its members that count.
    pub size: Vec<f64>,
    /// Its p-value, or NaN if it is left out.
    pub p: Vec<f64>,
    /// Its adjusted p-value. The family is selected if this is at most `alpha`.
    pub adjusted: Vec<f64>,
    /// `alpha` divided by the level at which its members are tested, or infinity if they are not.
    pub factor: Vec<f64>,
    /// The most members that can be null unless the whole family is.
    most_nulls: Vec<f64>,
}

impl Stages<'_> {
    /// Writes each test's adjusted value, and returns the levels, innermost first. With BH within
    /// one level of families, the adjusted value is the least `alpha` that rejects the test.
    /// Otherwise it is only to be compared with `alpha`, and is one in a family that was not
    /// selected.
    pub fn run<A: Arithmetic>(&self, job: &Job, p: &[f64], out: &mut [f64]) -> Result<Vec<Level>> {
        let mut found = self.screened::<A>(job, p)?;
        let top = found.last_mut().ok_or(Error::Mismatch)?;
        let count = job.count(&top.p, |p| !p.is_nan())? as f64;
        top.adjusted = zeros(top.p.len())?;
        linear_step_up::<A>(job, &top.p, count, &mut top.adjusted)?;
        let is_selected = |adjusted: f64| adjusted <= A::hold(self.alpha);
        let factor = count / job.count(&top.adjusted, is_selected)? as f64;
        let if_selected =
            |adjusted, factor| if is_selected(adjusted) { factor } else { f64::INFINITY };
        top.factor = top.adjusted.iter().map(|&own| if_selected(own, factor)).collect_checked();
        for depth in (1..found.len()).rev() {
            let (inner, outer) = found.split_at_mut(depth);
            let (inner, outer, groups) = (&mut inner[depth - 1], &outer[0], &self.levels[depth]);
            inner.adjusted = zeros(inner.p.len())?;
            test_members::<A>(job, groups, &inner.p, outer, Within::Bh, &mut inner.adjusted)?;
            let mut selected = zeros::<f64>(groups.count())?;
            for (member, &adjusted) in inner.adjusted.iter().enumerate() {
                selected[groups.of(member)] += f64::from(u8::from(is_selected(adjusted)));
            }
            let factor = |(member, &adjusted): (usize, &f64)| {
                let family = groups.of(member);
                if_selected(adjusted, outer.factor[family] * outer.size[family] / selected[family])
            };
            inner.factor = inner.adjusted.iter().enumerate().map(factor).collect_checked();
        }
        match (&found[..], self.within) {
            ([families], Within::Bh) => self.least_levels::<A>(job, p, families, count, out)?,
            _ => test_members::<A>(job, &self.levels[0], p, &found[0], self.within, out)?,
        }
        Ok(found)
    }

    /// The sizes and the p-values of all the levels.
    fn screened<A: Arithmetic>(&self, job: &Job, p: &[f64]) -> Result<Vec<Level>> {
        let mut found: Vec<Level> = Vec::new();
        for (depth, groups) in self.levels.iter().enumerate() {
            let [sizes, unlisted] =
                [self.sizes, self.unlisted].map(|own| own.filter(|_| depth == 0));
            let given = self.given.filter(|_| depth + 1 == self.levels.len());
            let lengths = [sizes, unlisted, given].into_iter().flatten().map(<[f64]>::len);
            Error::unless(lengths.into_iter().all(|len| len == groups.count()))?;
            let implied = match self.within {
                Within::Holm(implied) if depth == 0 => implied,
                _ => 0.0,
            };
            let summary = |family: usize, sorted: &[f64]| {
                let size = sizes.map_or(sorted.len() as f64, |sizes| sizes[family]);
                // A member without a p-value may be one of those that are not null. But if the
                // family's p-value was combined from the tested members, rejecting it shows that
                // one of those is not null.
                let untested = (groups.rows_in(family) - sorted.len()) as f64
                    + unlisted.map_or(0.0, |counts| counts[family]);
                let among_tested = if given.is_none() { implied.min(1.0) } else { 0.0 };
                let p = match given {
                    _ if size + untested < implied => f64::NAN,
                    Some(given) => given[family],
                    None => self.screen.combine::<A>(sorted, size),
                };
                [size, p, size - among_tested.max(implied - untested)]
            };
            let all = groups.summaries(job, found.last().map_or(p, |inner| &inner.p), summary)?;
            let [size, p, most_nulls] =
                [0, 1, 2].map(|at| all.iter().map(|of| of[at]).collect_checked());
            found.push(Level { size, p, most_nulls, ..Level::default() });
        }
        Ok(found)
    }

    /// Writes the least `alpha` that rejects each test. That level must select the test's family,
    /// as one of k families, and the test must then pass within its family.
    fn least_levels<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        families: &Level,
        count: f64,
        out: &mut [f64],
    ) -> Result<()> {
        let (groups, mut within) = (&self.levels[0], zeros(out.len())?);
        let left_out = |family: usize| Some(families.p[family]).filter(|p| p.is_nan());
        let adjust = |family: usize, own: &mut [f64]| bh_in_place::<A>(own, families.size[family]);
        groups.rewrite(job, p, left_out, adjust, &mut within)?;
        let levels = sorted(job, &families.adjusted)?;
        let to_pass = |b: f64, k: usize| match k {
            0 => f64::INFINITY,
            _ => A::times(b, count / k as f64),
        };
        let adjust = |sorted: &mut [f64]| least_maximum(job, sorted, &levels, A::ONE, to_pass);
        rewrite_sorted(job, &within, adjust, out)?;
        // Simes's p-value is the least adjusted value within a family, so any family with a passing
        // test is already selected.
        if self.screen == Screen::Simes && self.given.is_none() {
            return Ok(());
        }
        job.update(out, |row, own| match families.adjusted[groups.of(row)] {
            selecting if selecting > own => selecting,
            _ => own,
        })
    }
}

/// Adjusts the members of the selected `families`.
fn test_members<A: Arithmetic>(
    job: &Job,
    groups: &Groups,
    p: &[f64],
    families: &Level,
    within: Within,
    out: &mut [f64],
) -> Result<()> {
    let untested = |family: usize| match families.adjusted[family] {
        left_out if left_out.is_nan() => Some(left_out),
        _ => families.factor[family].is_infinite().then_some(A::ONE),
    };
    let adjust = |family: usize, sorted: &mut [f64]| {
        let size = families.size[family];
        if within == Within::Bh {
            bh_in_place::<A>(sorted, size);
        } else {
            for (before, p) in sorted.iter_mut().enumerate() {
                *p = A::times(*p, families.most_nulls[family].min(size - before as f64));
            }
            Step::Down.run(sorted);
        }
        sorted.iter_mut().for_each(|p| *p = A::times(*p, families.factor[family]).min(A::ONE));
    };
    groups.rewrite(job, p, untested, adjust, out)
}
