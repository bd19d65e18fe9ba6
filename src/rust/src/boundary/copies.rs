//! Copies. Those of long vectors are made on all the threads, since R's own take three times as
//! long.

use extendr_api::prelude::*;
use selinf_core::Error;

use super::jumps::guarded;
use super::r_api::*;
use super::shared_numbers::shared;
use super::threads::run;
use super::vectors::{allocated, element_bytes, ordinary_slots_of, sexp_of, slots_of};
use super::Outcome;

/// Up to this many values are left to R to copy.
const FEW: usize = 1000;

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
    copy_bytes(from, to)?;
    shared(copy)
}

/// As [`super::vectors::copied`], on all the threads. R code runs meanwhile, so no method of a lazy
/// vector may use this.
pub(super) fn copied_on_threads<T: Copy>(kind: u32, values: &[T]) -> Outcome<Robj> {
    let bytes = std::mem::size_of_val(values);
    Error::unless(bytes % element_bytes(kind) == 0)?;
    let vector = allocated(kind, bytes / element_bytes(kind))?;
    // SAFETY: numbers have no padding, and the vector is new and as large as they are.
    unsafe {
        let from = std::slice::from_raw_parts(values.as_ptr().cast(), bytes);
        copy_bytes(from, ordinary_slots_of(sexp_of(&vector), bytes))?;
    }
    Ok(vector)
}

/// Most of the time goes to the system's clearing of new pages, which the threads share.
fn copy_bytes(from: &[u8], to: &mut [u8]) -> Outcome<()> {
    const HUGE_PAGE: usize = 2 << 20;
    let tasks = to.chunks_mut(2 * HUGE_PAGE).zip(from.chunks(2 * HUGE_PAGE)).collect();
    let copy = |(to, from): (&mut [u8], &[u8])| {
        to.copy_from_slice(from);
        Ok(())
    };
    run(from.len() as f64 / 64.0, |job| job.map(tasks, copy)).map(drop)
}

/// Has R make room for so many bytes in one step. It would otherwise collect all its garbage before
/// each of several long vectors. The vector that is asked for here is never written to, so it takes
/// only address space, until R next collects. If it is refused, the others may still fit.
pub fn expect_bytes(bytes: usize) {
    let _ = allocated(RAWSXP, bytes);
}
