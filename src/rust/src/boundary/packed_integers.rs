//! A vector of integers or logicals that stays packed until R wants it whole.
//!
//! The parts are the four fields of a [`Packed`]. No R code can reach them, so copies share them.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::numeric::packed::{Packed, Pages};

use super::altrep::{held_parts, lazy_vector, part, Lazy, LazyIntegers, LazyRegions};
use super::jumps::MayJump;
use super::r_api::*;
use super::threads::run;
use super::vectors::{
    allocated, copied, filled_logicals, integers, ordinary_slots_of, sexp_of, slots_of,
};
use super::Outcome;

/// Up to this many integers stay plain.
const FEW: usize = 1000;

/// Up to this many logicals (16 MB) stay plain. R reads a lazy vector's elements several times more
/// slowly, and a result's verdicts are read often.
const FEW_LOGICALS: usize = 4_000_000;

/// `KIND` is R's type.
pub struct PackedVector<const KIND: u32>;

/// An integer vector of some values.
pub fn packed_integers(values: &[i32]) -> Outcome<Robj> {
    if values.len() <= FEW {
        return copied(INTSXP, values);
    }
    packed::<INTSXP, _>(values, |value| value)
}

/// A logical vector of what `verdict` makes of some values: 0, 1 or R's missing integer.
pub fn packed_logicals<T: Copy + Sync>(
    values: &[T],
    verdict: impl Fn(T) -> i32 + Sync,
) -> Outcome<Robj> {
    if values.len() <= FEW_LOGICALS {
        return filled_logicals(values.len(), |out| {
            run(values.len() as f64 / 8.0, |job| job.update(out, |i, _| verdict(values[i])))
        });
    }
    packed::<LGLSXP, _>(values, verdict)
}

fn packed<const KIND: u32, T: Copy + Sync>(
    values: &[T],
    integer: impl Fn(T) -> i32 + Sync,
) -> Outcome<Robj> {
    let cost = values.len() as f64 / 16.0;
    let pages = run(cost, |job| Pages::new(job, values, &integer))?;
    let bytes = allocated(RAWSXP, pages.bytes())?;
    // SAFETY: the vector is new, and has this many bytes.
    let slots = unsafe { ordinary_slots_of(sexp_of(&bytes), pages.bytes()) };
    run(cost, |job| pages.write(job, values, &integer, slots))?;
    let len = copied(REALSXP, &[values.len() as f64])?;
    let parts = [copied(INTSXP, &pages.least)?, copied(RAWSXP, &pages.starts)?, bytes, len];
    // SAFETY: the parts are plain, and in the order in which `view` reads them.
    unsafe { lazy_vector::<PackedVector<KIND>>(&parts) }
}

/// How many of any logical vector's values are true. One of this class stays packed.
pub fn count_true(flags: &Robj) -> Outcome<usize> {
    if let Some(parts) = held_parts::<PackedVector<LGLSXP>>(flags) {
        // SAFETY: the parts are of this class, and are protected.
        return Ok(unsafe { PackedVector::<LGLSXP>::view(sexp_of(&parts)) }.count(1));
    }
    let flags = integers(flags)?;
    run(flags.len() as f64 / 16.0, |job| job.count(flags, |flag| flag == 1))
}

impl<const KIND: u32> Lazy for PackedVector<KIND> {
    const NAME: &'static [u8] =
        if KIND == INTSXP { b"selinf_packed_integers\0" } else { b"selinf_packed_logicals\0" };

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASSES: [AtomicPtr<c_void>; 2] =
            [AtomicPtr::new(null_mut()), AtomicPtr::new(null_mut())];
        &CLASSES[usize::from(KIND == INTSXP)]
    }

    unsafe fn rows(parts: Sexp) -> usize {
        part::<f64>(parts, 3)[0] as usize
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let rows = Self::rows(parts);
        let plain = r.vector(KIND, rows);
        Self::view(parts).fill(0, slots_of(plain, rows));
        plain
    }
}

impl<const KIND: u32> LazyRegions for PackedVector<KIND> {
    type Value = i32;

    unsafe fn fill(parts: Sexp, first: usize, out: &mut [i32]) {
        Self::view(parts).fill(first, out);
    }
}

impl<const KIND: u32> LazyIntegers for PackedVector<KIND> {
    #[inline(always)]
    unsafe fn view<'a>(parts: Sexp) -> Packed<'a> {
        let (least, starts, bytes) = (part(parts, 0), part(parts, 1), part(parts, 2));
        Packed { least, starts, bytes, len: Self::rows(parts) }
    }
}
