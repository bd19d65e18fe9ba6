//! Runs a job on a pool of threads while R's own thread watches for Ctrl-C.

use std::sync::mpsc::{channel, RecvTimeoutError};
use std::time::Duration;

use extendr_api::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use selinf_core::{Error, Job};

use super::cores::spread_out;
use super::failure::{Failure, Outcome};

/// A job cheaper than ranking this many values is over before its threads have started.
const SMALL: f64 = 65_536.0;
const POLL: Duration = Duration::from_millis(50);

/// Calls a function of the package. extendr evaluates it at top level, so no jump can cross Rust frames.
fn ask_r(name: &str, arguments: Pairlist) -> Outcome<Robj> {
    let answer = eval_string(&format!("selinf:::{name}")).and_then(|function| function.call(arguments));
    match answer {
        Ok(condition) if condition.inherits("condition") => Err(Failure::Condition(condition)),
        Ok(value) => Ok(value),
        // Only an interrupt that arrives outside the function's own handler gets here.
        Err(_) => Err(Failure::Condition(().into())),
    }
}

/// Runs `work`, which must not touch R. `cost` is its rough length, in units of ranking one value.
pub fn run<T: Send>(cost: f64, work: impl FnOnce(&Job) -> selinf_core::Result<T> + Send) -> Outcome<T> {
    if cost <= SMALL {
        return Ok(work(&Job::serial())?);
    }
    let allowed = ask_r("job_started", Pairlist::new())?.as_integer().unwrap_or(1).max(1) as usize;
    let job = Job::on_threads(allowed.min((2.0 * cost / SMALL) as usize));
    // A pool that ends with its job cannot hang a forked child.
    let mut waiting = Some(work);
    let pooled = ThreadPoolBuilder::new()
        .num_threads(job.threads())
        .build_scoped(|thread| thread.run(), |pool| waiting.take().map(|work| watch(pool, &job, work)));
    let ended = ask_r("job_ended", Pairlist::new());
    let result = match (pooled, waiting) {
        (Ok(Some(outcome)), _) => outcome?,
        // The system refused the threads.
        (_, work) => work.ok_or(Error::Stopped)?(&Job::serial())?,
    };
    ended.map(|_| result)
}

/// Runs `work` on the pool, and stops it if R has something to raise.
fn watch<T: Send>(
    pool: &ThreadPool,
    job: &Job,
    work: impl FnOnce(&Job) -> selinf_core::Result<T> + Send,
) -> Outcome<T> {
    spread_out(pool);
    let (sender, receiver) = channel();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(work(job))));
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return Ok(result?),
                Err(RecvTimeoutError::Timeout) => {
                    if let Err(failure) = ask_r("job_polled", pairlist!(job.progress())) {
                        job.stop();
                        return Err(failure);
                    }
                }
                // The worker panicked, and leaving the scope resumes that panic.
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Stopped.into()),
            }
        }
    })
}
