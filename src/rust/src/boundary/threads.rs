//! Runs a job on a pool of threads while R's own thread watches for Ctrl-C.

use std::sync::mpsc::{channel, RecvTimeoutError};
use std::time::Duration;

use extendr_api::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use selinf_core::job::checked::{caught, has_room};
use selinf_core::job::fill_reserve;
use selinf_core::{Error, Job};

use super::cores::spread_out;
use super::failure::{Failure, Outcome};
use super::jumps::guarded;

/// A job cheaper than ranking this many values is over before its threads have started.
const SMALL: f64 = 65_536.0;
const POLL: Duration = Duration::from_millis(50);

/// What a thread needs to start: its stack, and room for the system's own bookkeeping.
const THREAD_BYTES: usize = 3 << 20;

/// Calls a function of the package. extendr evaluates it at top level, so no jump can cross Rust
/// frames.
fn ask_r(name: &str, argument: Option<f64>) -> Outcome<Robj> {
    let call = guarded(0, |r| r.package_call(name, argument))?;
    match call.eval() {
        Ok(condition) if condition.inherits("condition") => Err(Failure::Condition(condition)),
        Ok(value) => Ok(value),
        // The function catches its own conditions, so an error here means that R ran out of memory
        // or was interrupted outside its handler.
        Err(_) if !has_room(THREAD_BYTES) => Err(Error::OutOfMemory(0).into()),
        Err(_) => Err(Failure::Condition(().into())),
    }
}

/// The work is passed as a trait object, so that the pool's code is compiled once and not for every
/// caller.
type Work<'a> = &'a mut (dyn FnMut(&Job) + Send);

/// Runs `work`, which must not touch R. `cost` is its rough length, in units of ranking one value.
pub fn run<T: Send>(
    cost: f64,
    work: impl FnOnce(&Job) -> selinf_core::Result<T> + Send,
) -> Outcome<T> {
    let (mut work, mut result) = (Some(work), None);
    dispatch(cost, &mut |job| result = work.take().map(|work| work(job)))?;
    Ok(result.unwrap_or(Err(Error::Stopped))?)
}

fn dispatch(cost: f64, work: Work) -> Outcome<()> {
    if cost <= SMALL {
        work(&Job::serial());
        return Ok(());
    }
    let allowed = ask_r("job_started", None)?.as_integer().unwrap_or(1).max(1) as usize;
    let job = Job::on_threads(allowed.min((2.0 * cost / SMALL) as usize));
    let is_affordable =
        fill_reserve(job.threads()).is_ok() && has_room(job.threads() * THREAD_BYTES);
    let watched = caught(|| {
        // A pool that ends with its job cannot hang a forked child.
        let pooled = is_affordable.then(|| {
            let builder = ThreadPoolBuilder::new().num_threads(job.threads());
            builder.build_scoped(|thread| thread.run(), |pool| watch(pool, &job, work)).ok()
        });
        pooled.flatten().unwrap_or_else(|| {
            // The system has no threads to give.
            work(&Job::serial());
            Ok(())
        })
    });
    let watched = watched.unwrap_or_else(|cause| Err(cause.unwrap_or(Error::Stopped).into()));
    watched.and(ask_r("job_ended", None).map(drop))
}

/// Runs `work` on the pool, and stops it if R has something to raise.
fn watch(pool: &ThreadPool, job: &Job, work: Work) -> Outcome<()> {
    spread_out(pool);
    let (working, finished) = channel::<()>();
    pool.in_place_scope(|scope| {
        // The channel closes when the work ends. If that is by a panic, leaving the scope resumes
        // it.
        scope.spawn(move |_| {
            work(job);
            drop(working);
        });
        while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            if let Err(failure) = ask_r("job_polled", Some(job.progress())) {
                job.stop();
                return Err(failure);
            }
        }
        Ok(())
    })
}
