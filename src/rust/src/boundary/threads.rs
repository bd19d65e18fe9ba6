//! Runs a job on a pool of threads while R's own thread watches for Ctrl-C.

use std::sync::mpsc::{channel, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use extendr_api::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use selinf_core::{Error, Job};

use super::failure::{Failure, Outcome};

/// A job cheaper than ranking this many values is over before a pool has woken up.
const SMALL: f64 = 65_536.0;
const POLL: Duration = Duration::from_millis(50);

/// The pool, and the process that started its threads.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// A pool of this size, or nothing if the system refuses the threads.
fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
    let mut cached = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    let pool = match cached.take() {
        Some((owner, pool)) if owner == process && pool.current_num_threads() == threads => pool,
        stale => {
            // A forked child inherits the pool but not its threads, so it must not even drop it.
            std::mem::forget(stale.filter(|(owner, _)| *owner != process));
            Arc::new(ThreadPoolBuilder::new().num_threads(threads).build().ok()?)
        }
    };
    *cached = Some((process, pool.clone()));
    Some(pool)
}

/// Calls a function of the package. extendr evaluates it at top level, so no jump can cross Rust frames.
fn ask_r(name: &str, argument: f64) -> Outcome<Robj> {
    let answer =
        eval_string(&format!("selinf:::{name}")).and_then(|function| function.call(pairlist!(argument)));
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
    let threads = ask_r("job_started", cost)?.as_integer().unwrap_or(1).max(1) as usize;
    let Some(pool) = pool(threads) else {
        return Ok(work(&Job::serial())?);
    };
    let job = &Job::on_threads(threads);
    let (sender, receiver) = channel();
    let outcome = pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(work(job))));
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return Ok(result?),
                Err(RecvTimeoutError::Timeout) => {
                    drop(ask_r("job_polled", job.progress()).map_err(|failure| {
                        job.stop();
                        failure
                    })?)
                }
                // The worker panicked, and leaving the scope resumes that panic.
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Stopped.into()),
            }
        }
    });
    let ended = ask_r("job_ended", cost);
    outcome.and_then(|result| ended.map(|_| result))
}

/// The cores that this process may use, counting container quotas and affinity masks.
pub fn available_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
