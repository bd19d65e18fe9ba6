//! Rows in groups: how they are numbered, and the loop over each group's sorted p-values.

use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::FixedState;

use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::arithmetic::Arithmetic;
use crate::stepwise::{Method, Procedure};
use crate::{Error, Job, Result};

/// The distinct keys of some rows, in the order in which they first appear.
#[derive(Debug, Default, PartialEq)]
pub struct Numbered {
    /// Each row's number, counted from one as R counts.
    pub codes: Vec<i32>,
    /// The index of the first row with each number.
    pub firsts: Vec<usize>,
}

/// Numbers the keys of fewer than 2^31 rows.
///
/// ```
/// use selinf_core::hierarchy::numbered;
/// use selinf_core::Job;
///
/// let found = numbered(&Job::serial(), 3, |row| ["b", "a", "b"][row])?;
/// assert_eq!((found.codes, found.firsts), (vec![1, 2, 1], vec![0, 1]));
/// # Ok::<(), selinf_core::Error>(())
/// ```
pub fn numbered<K: Eq + Hash>(
    job: &Job,
    rows: usize,
    key: impl Fn(usize) -> K,
) -> Result<Numbered> {
    Error::unless(i32::try_from(rows).is_ok())?;
    let (mut codes, mut firsts) = (zeros::<i32>(rows)?, Vec::new());
    let mut known = HashMap::with_hasher(FixedState::default());
    for row in 0..rows {
        if row % Job::CHEAP == 0 {
            job.proceed()?;
        }
        // The rows of a group usually follow each other.
        codes[row] = if row > 0 && key(row) == key(row - 1) {
            codes[row - 1]
        } else {
            *known.reserve_checked(1).entry(key(row)).or_insert_with(|| {
                firsts.push_checked(row);
                firsts.len() as i32
            })
        };
    }
    Ok(Numbered { codes, firsts })
}

/// Which rows are in each group.
#[derive(Debug)]
pub struct Groups<'a> {
    codes: &'a [i32],
    /// Where each group starts among the members, and where the last one ends.
    bounds: Vec<usize>,
    /// The rows, group after group. It is empty if they are in that order already.
    members: Vec<u32>,
}

impl<'a> Groups<'a> {
    /// From each row's number among `count` groups, counted from one.
    pub fn new(codes: &'a [i32], count: usize) -> Result<Self> {
        Error::unless(u32::try_from(codes.len()).is_ok())?;
        let mut bounds = zeros::<usize>(count + 1)?;
        for &code in codes {
            Error::unless((1..=count).contains(&(code as usize)))?;
            bounds[code as usize] += 1;
        }
        (1..=count).for_each(|group| bounds[group] += bounds[group - 1]);
        let mut members = Vec::new();
        if codes.windows(2).any(|pair| pair[0] > pair[1]) {
            let mut next = to_vec_checked(&bounds);
            members = zeros(codes.len())?;
            for (row, &code) in codes.iter().enumerate() {
                members[next[code as usize - 1]] = row as u32;
                next[code as usize - 1] += 1;
            }
        }
        Ok(Self { codes, bounds, members })
    }

    pub(super) fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn rows_in(&self, group: usize) -> usize {
        self.bounds[group + 1] - self.bounds[group]
    }

    /// The index of a row's group.
    pub(super) fn of(&self, row: usize) -> usize {
        self.codes[row] as usize - 1
    }

    fn row_at(&self, place: usize) -> usize {
        self.members.get(place).map_or(place, |&row| row as usize)
    }

    /// The indices of a group's rows, in input order.
    pub fn rows_of(&self, group: usize) -> impl Iterator<Item = usize> + '_ {
        (self.bounds[group]..self.bounds[group + 1]).map(|place| self.row_at(place))
    }

    fn groups_in_task(&self) -> usize {
        (Job::CHEAP * self.count() / self.codes.len().max(1)).clamp(1, Job::CHEAP)
    }

    /// What `summary` makes of each group's index and of its values that are not missing, sorted.
    pub(super) fn summaries<T: Send>(
        &self,
        job: &Job,
        values: &[f64],
        summary: impl Fn(usize, &[f64]) -> T + Sync,
    ) -> Result<Vec<T>> {
        Error::unless(values.len() == self.codes.len())?;
        let parts = job.map_ranges(self.count(), self.groups_in_task(), |groups| {
            let mut sorted = Vec::new();
            let of_group = |group: usize| {
                sorted.clear();
                sorted.extend_checked(self.rows_of(group).map(|row| values[row]));
                sorted.retain(|value| !value.is_nan());
                sorted.sort_unstable_by(f64::total_cmp);
                summary(group, &sorted)
            };
            Ok(groups.map(of_group).collect_checked())
        })?;
        Ok(concat_checked(parts))
    }

    /// Lets `rewrite` replace each group's values, which it gets in input order, and writes them to
    /// `out`. Returns what it gives for each group.
    pub fn rewrite_each<W: Default, T: Send>(
        &self,
        job: &Job,
        values: &[f64],
        rewrite: impl Fn(&mut W, usize, &mut [f64]) -> Result<T> + Sync,
        out: &mut [f64],
    ) -> Result<Vec<T>> {
        Error::unless(values.len() == self.codes.len() && values.len() == out.len())?;
        let mut by_group = zeros::<f64>(self.members.len())?;
        let mut rest = if self.members.is_empty() { &mut *out } else { &mut by_group[..] };
        let step = self.groups_in_task();
        let task = |first: usize| {
            let groups = first..self.count().min(first + step);
            let rows = self.bounds[groups.end] - self.bounds[first];
            let block;
            (block, rest) = std::mem::take(&mut rest).split_at_mut(rows);
            (groups, block)
        };
        let tasks = (0..self.count()).step_by(step).map(task).collect_checked();
        let found = job.map_with(tasks, W::default, |workspace, (groups, block)| {
            let offset = self.bounds[groups.start];
            block.iter_mut().zip(offset..).for_each(|(slot, at)| *slot = values[self.row_at(at)]);
            let of_group = |group: usize| {
                let own = &mut block[self.bounds[group] - offset..][..self.rows_in(group)];
                rewrite(workspace, group, own)
            };
            groups.map(of_group).try_collect_checked()
        })?;
        self.members.iter().zip(by_group).for_each(|(&row, value)| out[row as usize] = value);
        Ok(concat_checked(found))
    }

    /// Lets `rewrite` replace each group's sorted values, and writes them to `out` in input order.
    /// A group for which `fixed` has a value gets that throughout. Missing values are copied.
    pub(super) fn rewrite(
        &self,
        job: &Job,
        values: &[f64],
        fixed: impl Fn(usize) -> Option<f64> + Sync,
        rewrite: impl Fn(usize, &mut [f64]) + Sync,
        out: &mut [f64],
    ) -> Result<()> {
        let of_group = |(order, sorted): &mut (Vec<_>, Vec<_>), group: usize, own: &mut [f64]| {
            if let Some(value) = fixed(group) {
                own.iter_mut().filter(|slot| !slot.is_nan()).for_each(|slot| *slot = value);
                return Ok(());
            }
            order.clear();
            order.extend_checked(own.iter().copied().zip(0usize..));
            order.retain(|(value, _)| !value.is_nan());
            order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            sorted.clear();
            sorted.extend_checked(order.iter().map(|member| member.0));
            rewrite(group, sorted);
            order.iter().zip(sorted.iter()).for_each(|(member, &value)| own[member.1] = value);
            Ok(())
        };
        self.rewrite_each(job, values, of_group, out).map(drop)
    }

    /// Runs a method in each group on its own, given the size of each. Writes the adjusted values
    /// to `out`, and returns each group's effective size at `alpha`.
    pub fn adjust<A: Arithmetic>(
        &self,
        job: &Job,
        p: &[f64],
        (method, sizes): (Method, &[f64]),
        alpha: f64,
        out: &mut [f64],
    ) -> Result<Vec<f64>> {
        Error::unless(sizes.len() == self.count())?;
        let of_group = |copy: &mut Vec<f64>, group: usize, own: &mut [f64]| {
            copy.clear();
            copy.extend_checked(own.iter().copied());
            Procedure::new(method, sizes[group]).adjust_at::<A>(&Job::serial(), copy, alpha, own)
        };
        self.rewrite_each(job, p, of_group, out)
    }
}

/// The rows that have the least value of their group, among `count` groups counted from one.
pub fn least_rows(values: &[f64], codes: &[i32], count: usize) -> Result<Vec<usize>> {
    Error::unless(values.len() == codes.len())?;
    let mut least = vec_checked(f64::INFINITY, count + 1);
    for (&value, &code) in values.iter().zip(codes) {
        let known = least.get_mut(code as usize).ok_or(Error::Mismatch)?;
        if value < *known {
            *known = value;
        }
    }
    Ok((0..values.len()).filter(|&row| values[row] == least[codes[row] as usize]).collect_checked())
}
