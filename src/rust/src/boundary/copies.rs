//! Copies. Those of long vectors are made on all the threads, since R's own take three times as
//! long.

use extendr_api::prelude::*;
use selinf_core::job::move_bytes;
use selinf_core::Error;

use super::jumps::guarded;
use super::packed_integers::packed_integers;
use super::r_api::*;
use super::shared_numbers::shared;
use super::threads::run;
use super::vectors::{allocated, element_bytes, integers, ordinary_slots_of, sexp_of, slots_of};
use super::Outcome;

/// Up to this many values are left to R to copy.
const FEW: usize = 1000;

/// Two huge pages.
const TASK_BYTES: usize = 4 << 20;

/// A copy of any object, which `is_bare` if it has no attributes. That of a list shares its
/// elements.
pub fn copy_of(vector: &Robj, is_bare: bool) -> Outcome<Robj> {
    let (source, len) = (sexp_of(vector), vector.len());
    // SAFETY: the vector is protected.
    let kind = unsafe { TYPEOF(source) };
    let bytes = len * element_bytes(kind);
    if len <= FEW || !is_bare || vector.is_altrep() || ![REALSXP, INTSXP, STRSXP].contains(&kind) {
        // SAFETY: the vector is protected.
        return Ok(guarded(bytes, |r| unsafe { r.duplicate(source) })?);
    }
    if kind == INTSXP {
        return packed_integers(integers(vector)?);
    }
    let copy = allocated(kind, len)?;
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
    let tasks = to.chunks_mut(TASK_BYTES).zip(from.chunks(TASK_BYTES)).collect();
    on_threads(tasks, bytes, |(to, from)| to.copy_from_slice(from))?;
    shared(copy)
}

/// A vector of R's type `kind` with the bits of some numbers. Their memory is given back as it is
/// copied, so that they are never held twice. R code runs meanwhile, so no method of a lazy vector
/// may use this.
pub(super) fn moved<T: Copy>(kind: u32, mut values: Vec<T>) -> Outcome<Robj> {
    let bytes = std::mem::size_of_val(&values[..]);
    Error::unless(bytes % element_bytes(kind) == 0)?;
    let vector = allocated(kind, bytes / element_bytes(kind))?;
    // SAFETY: numbers have no padding and are never read again, and the vector is new and as large
    // as they are.
    let (from, to) = unsafe {
        let from = std::slice::from_raw_parts_mut(values.as_mut_ptr().cast::<u8>(), bytes);
        (from, ordinary_slots_of(sexp_of(&vector), bytes))
    };
    let tasks = from.chunks_mut(TASK_BYTES).zip(to.chunks_mut(TASK_BYTES)).collect();
    on_threads(tasks, bytes, |(from, to)| move_bytes(from, to))?;
    Ok(vector)
}

/// Most of a copy's time goes to the system's clearing of new pages, which the threads share.
fn on_threads<T: Send>(tasks: Vec<T>, bytes: usize, copy: fn(T)) -> Outcome<()> {
    let copied = |task| {
        copy(task);
        Ok(())
    };
    run(bytes as f64 / 64.0, |job| job.map(tasks, copied)).map(drop)
}

/// Has R make room for so many bytes in one step. It would otherwise collect all its garbage before
/// each of several long vectors. The vector that is asked for here is never written to, so it takes
/// only address space, until R next collects. If it is refused, the others may still fit.
pub fn expect_bytes(bytes: usize) {
    // The vector is not returned. R's error handler would hold on to it, and only a full collection
    // could then free it.
    let _ = guarded(bytes, |r| {
        r.vector(RAWSXP, bytes);
        // SAFETY: R never changes this constant.
        unsafe { R_NilValue }
    });
}
