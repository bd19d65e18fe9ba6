//! The one step-up and step-down scan.

use super::part_sort::{is_sorted, PartSorter};
use super::partition::{Part, Partition};
use super::LARGEST_PART;
use crate::job::{vectorised, zeros};
use crate::{Error, Job, Result};

/// Consecutive parts are scanned in about this many tasks, each of which carries its running
/// extreme along.
const TASKS: usize = 32;

/// Which running extreme turns raw values into adjusted ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    /// The minimum over this rank and all higher ones.
    Up,
    /// The maximum over this rank and all lower ones.
    Down,
}

impl Step {
    /// The extreme of no values.
    fn start(self) -> f64 {
        match self {
            Self::Up => f64::INFINITY,
            Self::Down => f64::NEG_INFINITY,
        }
    }

    /// Folds a running extreme into a value. A missing value stays as it is.
    #[inline(always)]
    fn fold(self, running: f64, value: f64) -> f64 {
        let further = match self {
            Self::Up => running < value,
            Self::Down => running > value,
        };
        if further {
            running
        } else {
            value
        }
    }

    /// Goes over raw values, given in rank order with a place for each, and hands on their running
    /// extremes.
    #[inline(always)]
    fn carry<Place>(
        self,
        running: f64,
        raw: impl DoubleEndedIterator<Item = (f64, Place)>,
        mut put: impl FnMut(Place, f64),
    ) -> f64 {
        let mut advance = |step: Step, running: f64, (value, place): (f64, Place)| {
            let running = step.fold(running, value);
            put(place, running);
            running
        };
        match self {
            Self::Up => raw.rev().fold(running, |running, next| advance(Self::Up, running, next)),
            Self::Down => raw.fold(running, |running, next| advance(Self::Down, running, next)),
        }
    }

    fn run_from(self, running: f64, raw: &mut [f64]) -> f64 {
        self.carry(running, raw.iter_mut().map(|slot| (*slot, slot)), |slot, value| *slot = value)
    }

    /// Replaces raw values, in rank order, by their running extreme, and returns the last.
    pub fn run(self, raw: &mut [f64]) -> f64 {
        self.run_from(self.start(), raw)
    }
}

/// Rewrites a sorted run of values, given how many values precede it.
type Rewrite<'a> = &'a (dyn Fn(usize, &mut [f64]) + Sync);

struct Scan<'a> {
    job: &'a Job,
    step: Step,
    cap: f64,
    rewrite: Rewrite<'a>,
}

/// The running extreme just before a part was scanned, and just after.
#[derive(Clone, Copy)]
struct Passage {
    entered: f64,
    left: f64,
}

impl Scan<'_> {
    /// Scans `values` into `out`, and returns their running extreme.
    fn whole(&self, values: &[f64], before: usize, out: &mut [f64]) -> Result<f64> {
        let start = self.step.start();
        if values.len() <= LARGEST_PART {
            out.copy_from_slice(values);
            return Ok(self.part(&mut PartSorter::default(), before, start, out));
        }
        let mut partition = Partition::new(self.job, values, out)?;
        let mut parts = partition.parts();
        let mut passages = vec![Passage { entered: start, left: start }; parts.len()];
        let limit = (values.len() / 64).clamp(4 * LARGEST_PART, 1 << 24);
        let per_task = (parts.len() / TASKS).max(4);
        self.job.map_with(
            parts.chunks_mut(per_task).zip(passages.chunks_mut(per_task)).collect(),
            <(PartSorter, Vec<f64>)>::default,
            |(sorter, copy), (parts, passages)| {
                let mut running = start;
                for index in self.in_turn(parts.len()) {
                    let part = &mut parts[index];
                    if part.len <= limit {
                        let entered = running;
                        running = self.small_part(sorter, copy, before, running, part);
                        passages[index] = Passage { entered, left: running };
                    }
                    self.job.proceed()?;
                }
                Ok(())
            },
        )?;
        for (part, passage) in
            parts.iter_mut().zip(&mut passages).filter(|(part, _)| part.len > limit)
        {
            passage.left = self.large_part(before, part)?;
        }
        // A part may have been scanned without the running extreme of all the parts before it. That
        // extreme is folded in as the order is restored.
        let (mut running, mut lacking) = (start, Vec::new());
        for index in self.in_turn(passages.len()) {
            let Passage { entered, left } = passages[index];
            if running != entered {
                lacking.push((index, running));
            }
            running = self.step.fold(running, left);
        }
        partition.restore(self.job, &lacking, |running, run| match self.step {
            Step::Up => run.iter_mut().for_each(|value| *value = Step::Up.fold(running, *value)),
            Step::Down => {
                run.iter_mut().for_each(|value| *value = Step::Down.fold(running, *value))
            }
        })?;
        Ok(running)
    }

    /// The indices of some parts, in the direction of the scan.
    fn in_turn(&self, count: usize) -> impl Iterator<Item = usize> + '_ {
        (0..count).map(move |i| if self.step == Step::Up { count - 1 - i } else { i })
    }

    fn small_part(
        &self,
        sorter: &mut PartSorter,
        copy: &mut Vec<f64>,
        before: usize,
        running: f64,
        part: &mut Part,
    ) -> f64 {
        // A running maximum that has reached the cap stays there, which spares Holm's procedure
        // most of its sorting.
        if self.step == Step::Down && running == self.cap {
            part.fill(running);
            return running;
        }
        part.read(copy);
        let running = self.part(sorter, before + part.before, running, copy);
        part.write(copy);
        running
    }

    fn large_part(&self, before: usize, part: &mut Part) -> Result<f64> {
        let mut copy = zeros(part.len)?;
        part.read(&mut copy);
        let extreme = if is_sorted(&copy) {
            self.part(
                &mut PartSorter::default(),
                before + part.before,
                self.step.start(),
                &mut copy,
            )
        } else {
            let crowded = std::mem::replace(&mut copy, zeros(part.len)?);
            self.whole(&crowded, before + part.before, &mut copy)?
        };
        part.write(&copy);
        Ok(extreme)
    }

    /// Scans some values in place, on from a running extreme.
    fn part(
        &self,
        sorter: &mut PartSorter,
        before: usize,
        running: f64,
        values: &mut [f64],
    ) -> f64 {
        if is_sorted(values) {
            (self.rewrite)(before, values);
            return self.step.run_from(running, values);
        }
        sorter.sort(values);
        (self.rewrite)(before, &mut sorter.sorted);
        let raw = sorter.sorted.iter().copied().zip(&sorter.order);
        self.step.carry(running, raw, |&position, value| values[position as usize] = value)
    }
}

/// Writes to `out`, in input order, the running extreme of `raw(rank, value)`, capped at `cap`.
///
/// Ranks start at 1, and ties are ranked in input order. Missing values get no rank and are copied
/// with their bits. `raw` must not return NaN, and is vectorised only if it captures by `move`.
pub fn scan(
    job: &Job,
    values: &[f64],
    step: Step,
    cap: f64,
    raw: impl Fn(f64, f64) -> f64 + Sync + Copy,
    out: &mut [f64],
) -> Result<()> {
    Error::unless(values.len() == out.len())?;
    let rewrite = |before: usize, sorted: &mut [f64]| {
        // Counting in 32 bits lets the conversion, and so the loop, be vectorised.
        for (block, run) in sorted.chunks_mut(1 << 30).enumerate() {
            let first = (before + (block << 30) + 1) as f64;
            vectorised(
                #[inline(always)]
                move || {
                    for (i, value) in run.iter_mut().enumerate() {
                        *value = Step::Up.fold(cap, raw(first + f64::from(i as i32), *value));
                    }
                },
            );
        }
    };
    Scan { job, step, cap, rewrite: &rewrite }.whole(values, 0, out).map(drop)
}
