//! The lowest layer of the crate: the one place where loops become parallel, report progress and
//! stop, and the help that they get from the processor and from the system's memory.

mod buffer;
pub mod checked;
mod lanes;
mod processor;
mod reserve;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::Mutex;

use rayon::prelude::*;

use crate::{Error, Result};
use checked::*;

pub use buffer::{discard, move_bytes, prefer_huge_pages, zeros};
pub(crate) use buffer::{expect_writing, make_room, Zeroable};
pub(crate) use lanes::{gather, staged};
pub(crate) use processor::{
    for_each_where, last_digits, positions_of, prefetch, vectorised, WINDOW,
};
pub use reserve::{fill_reserve, no_shortage, release_reserve, WithReserve};

/// A running computation.
///
/// A serial job never touches rayon, whose global pool would hang in a forked child. A parallel
/// one must run inside a pool that the caller owns. Results always come back in task order, so a
/// sum over fixed chunks has the same bits on any number of threads.
#[derive(Debug, Default)]
pub struct Job {
    threads: usize,
    stopped: AtomicBool,
    done: AtomicUsize,
    total: AtomicUsize,
    /// One plus the finished share of all the work in millionths, or zero until it is reported.
    reported: AtomicUsize,
}

/// Runs `work` on several threads at once. It is not generic, so rayon is compiled once and not for
/// every loop.
fn on_workers(count: usize, work: &(dyn Fn() + Sync)) {
    if count > 1 {
        (0..count).into_par_iter().for_each(|_| work());
    } else {
        work();
    }
}

impl Job {
    /// Rows in a task, for loops that spend nanoseconds on each row.
    pub const CHEAP: usize = 1 << 14;

    /// A job on the calling thread.
    pub fn serial() -> Self {
        Self::on_threads(1)
    }

    /// A job on the current rayon pool, which has this many threads.
    pub fn on_threads(threads: usize) -> Self {
        Self { threads: threads.max(1), ..Self::default() }
    }

    /// The number of threads at work.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Asks the job to end, from any thread. Its loops then fail with [`Error::Stopped`].
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Fails with [`Error::Stopped`] once the job has been asked to end, and fails too if memory
    /// has run out.
    pub fn proceed(&self) -> Result<()> {
        if self.stopped.load(Relaxed) {
            return Err(Error::Stopped);
        }
        no_shortage()
    }

    /// States the finished share of work that takes many loops.
    pub fn report(&self, share: f64) {
        self.reported.store(1 + (1e6 * share.min(1.0)) as usize, Relaxed);
    }

    /// Runs two things, at once if there are threads.
    pub fn join<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.threads > 1 {
            rayon::join(first, second)
        } else {
            (first(), second())
        }
    }

    /// The finished share that was last reported, or else that of the current loop.
    pub fn progress(&self) -> f64 {
        if let Some(millionths) = self.reported.load(Relaxed).checked_sub(1) {
            return 1e-6 * millionths as f64;
        }
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// Maps tasks, lending each a workspace that is reused. The error is that of the first task to
    /// fail.
    pub fn map_with<T: Send, U: Send, W>(
        &self,
        tasks: Vec<T>,
        workspace: impl Fn() -> W + Sync + Send,
        run: impl Fn(&mut W, T) -> Result<U> + Sync + Send,
    ) -> Result<Vec<U>> {
        self.done.store(0, Relaxed);
        self.total.store(tasks.len(), Relaxed);
        let mut results: Vec<Option<Result<U>>> = tasks.iter().map(|_| None).collect_checked();
        // Each thread takes the next task, so it needs one workspace and none is left waiting at
        // the end.
        let (workers, queue) =
            (self.threads.min(tasks.len()), Mutex::new(tasks.into_iter().zip(&mut results)));
        let next = || queue.lock().ok()?.next();
        on_workers(workers, &|| {
            let mut space = workspace();
            while let Some((task, slot)) = next() {
                let failed =
                    slot.insert(self.proceed().and_then(|()| run(&mut space, task))).is_err();
                self.done.fetch_add(1, Relaxed);
                if failed {
                    break;
                }
            }
        });
        drop(queue);
        // Tasks start in order, so any that was left undone comes after one that failed.
        results
            .into_iter()
            .map(|result| result.unwrap_or(Err(Error::Stopped)))
            .try_collect_checked()
    }

    /// Maps tasks.
    pub fn map<T: Send, U: Send>(
        &self,
        tasks: Vec<T>,
        run: impl Fn(T) -> Result<U> + Sync + Send,
    ) -> Result<Vec<U>> {
        self.map_with(tasks, || (), |_, task| run(task))
    }

    /// Maps the consecutive ranges of at most `chunk` rows that cover `0..len`.
    pub fn map_ranges<U: Send>(
        &self,
        len: usize,
        chunk: usize,
        run: impl Fn(Range<usize>) -> Result<U> + Sync + Send,
    ) -> Result<Vec<U>> {
        let chunk = chunk.max(1);
        self.map(
            (0..len).step_by(chunk).map(|start| start..len.min(start + chunk)).collect_checked(),
            run,
        )
    }

    /// Maps the rows `0..len`, `chunk` to a task.
    pub fn map_rows<U: Send>(
        &self,
        len: usize,
        chunk: usize,
        row: impl Fn(usize) -> Result<U> + Sync + Send,
    ) -> Result<Vec<U>> {
        let chunks =
            self.map_ranges(len, chunk, |rows| rows.map(&row).collect::<Result<Vec<U>>>())?;
        Ok(concat_checked(chunks))
    }

    /// Lends out consecutive chunks of a buffer, none empty, each with the position at which it
    /// starts.
    pub fn for_chunks<U: Send>(
        &self,
        out: &mut [U],
        run: impl Fn(usize, &mut [U]) + Sync + Send,
    ) -> Result<()> {
        self.map(out.chunks_mut(Self::CHEAP).enumerate().collect_checked(), |(chunk, slots)| {
            run(chunk * Self::CHEAP, slots);
            Ok(())
        })
        .map(drop)
    }

    /// Replaces each element by a function of its position and its value.
    pub fn update<U: Send + Copy>(
        &self,
        out: &mut [U],
        value: impl Fn(usize, U) -> U + Sync + Send,
    ) -> Result<()> {
        self.for_chunks(out, |first, slots| {
            slots.iter_mut().zip(first..).for_each(|(slot, i)| *slot = value(i, *slot));
        })
    }

    /// Counts the rows of `0..len` that fall in each of `bins` bins. Any other bin is not counted.
    pub fn count_bins(
        &self,
        len: usize,
        bins: usize,
        bin: impl Fn(usize) -> usize + Sync + Send,
    ) -> Result<Vec<f64>> {
        let partial = self.map_ranges(len, (16 * bins).max(4 * Self::CHEAP), |rows| {
            let mut counts = vec_checked(0usize, bins + 1);
            staged(
                rows.len(),
                |i| bin(rows.start + i).min(bins),
                |bin| counts[bin] += 1,
                |_, ()| (),
            );
            Ok(counts)
        })?;
        Ok((0..bins)
            .map(|b| partial.iter().map(|counts| counts[b]).sum::<usize>() as f64)
            .collect_checked())
    }

    /// Counts the values that pass a test.
    pub fn count<T: Copy + Sync>(
        &self,
        values: &[T],
        test: impl Fn(T) -> bool + Sync + Send,
    ) -> Result<usize> {
        let count = |rows: Range<usize>| {
            Ok(vectorised(
                #[inline(always)]
                || values[rows].iter().filter(|&&v| test(v)).count(),
            ))
        };
        Ok(self.map_ranges(values.len(), Self::CHEAP, count)?.iter().sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_failure_in_row_order_is_reported() {
        let fail = |i: usize| if i % 1000 == 999 { Err(Error::NotPValue(i, 2.0)) } else { Ok(i) };
        assert_eq!(Job::on_threads(2).map_rows(50_000, 10, fail), Err(Error::NotPValue(999, 2.0)));
    }

    #[test]
    fn a_stopped_job_starts_no_further_task() {
        let job = Job::serial();
        let result = job.map_rows(100, 1, |i| {
            assert!(i <= 5);
            (i == 5).then(|| job.stop());
            Ok(())
        });
        assert_eq!(result, Err(Error::Stopped));
    }
}
