//! Copies of long vectors, made on all the threads. R's own take three times as long.

use extendr_api::prelude::*;
use selinf_core::Job;

use super::r_api::*;
use super::shared_numbers::shared;
use super::threads::run;
use super::vectors::{allocated, element_bytes, sexp_of, slots_of};
use super::Outcome;

/// The contents of a plain vector of doubles, integers or strings, without its attributes. `NULL`
/// for any other.
pub fn copy_of(vector: &Robj) -> Outcome<Robj> {
    let (source, len) = (sexp_of(vector), vector.len());
    // SAFETY: the vector is protected.
    let kind = unsafe { TYPEOF(source) };
    if vector.is_altrep() || len == 0 || ![REALSXP, INTSXP, STRSXP].contains(&kind) {
        return Ok(().into());
    }
    let (copy, bytes) = (allocated(kind, len)?, len * element_bytes(kind));
    // SAFETY: both vectors are plain, protected and of this size, and the copy is new.
    let (from, to) = unsafe {
        let from = std::slice::from_raw_parts(DATAPTR_OR_NULL(source).cast::<u8>(), bytes);
        (from, slots_of::<u8>(sexp_of(&copy), bytes))
    };
    if kind == STRSXP {
        // Strings never change, and no collection has yet seen the new vector, so its pointers can
        // be written at once. The copy runs on R's own thread, so that R cannot collect garbage
        // during it.
        to.copy_from_slice(from);
        return Ok(copy);
    }
    run(len as f64 / 8.0, |job| {
        let tasks = to.chunks_mut(8 * Job::CHEAP).zip(from.chunks(8 * Job::CHEAP)).collect();
        job.map(tasks, |(to, from): (&mut [u8], &[u8])| {
            to.copy_from_slice(from);
            Ok(())
        })
    })?;
    shared(copy)
}
