//! A vector of numbers whose copies share its contents, until anything asks to write to one.
//!
//! data.table changes a plain vector in place, so a result has to copy such a column. data.table
//! cannot change the shared contents of a vector of this class, so a copy costs nothing. The only
//! part is a plain vector that no R code can reach.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::numeric::derived::Numbers;

use super::altrep::{lazy_vector, part, Lazy, LazyDoubles};
use super::jumps::MayJump;
use super::r_api::*;
use super::vectors::{element_bytes, sexp_of, slots_of};
use super::Outcome;

/// Up to this many numbers are simply copied.
const FEW: usize = 1000;

/// `KIND` is R's type.
pub struct Shared<const KIND: u32>;

/// A vector with the contents of a new, plain one, to which nothing else may refer. Only doubles
/// and integers are shared.
pub fn shared(new: Robj) -> Outcome<Robj> {
    // SAFETY: the vector is protected and plain, and the class is that of its type.
    unsafe {
        match TYPEOF(sexp_of(&new)) {
            _ if new.len() <= FEW => Ok(new),
            REALSXP => lazy_vector::<Shared<REALSXP>>(&[new]),
            INTSXP => lazy_vector::<Shared<INTSXP>>(&[new]),
            _ => Ok(new),
        }
    }
}

impl<const KIND: u32> Lazy for Shared<KIND> {
    const NAME: &'static [u8] =
        if KIND == REALSXP { b"selinf_shared_doubles\0" } else { b"selinf_shared_integers\0" };

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASSES: [AtomicPtr<c_void>; 2] =
            [AtomicPtr::new(null_mut()), AtomicPtr::new(null_mut())];
        &CLASSES[usize::from(KIND == REALSXP)]
    }

    unsafe fn rows(parts: Sexp) -> usize {
        Rf_xlength(VECTOR_ELT(parts, 0)) as usize
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let plain = r.vector(KIND, Self::rows(parts));
        let bytes = Self::rows(parts) * element_bytes(KIND);
        let stored = std::slice::from_raw_parts(Self::stored(parts).cast::<u8>(), bytes);
        slots_of(plain, bytes).copy_from_slice(stored);
        plain
    }

    unsafe fn stored(parts: Sexp) -> *const c_void {
        DATAPTR_OR_NULL(VECTOR_ELT(parts, 0))
    }
}

impl LazyDoubles for Shared<REALSXP> {
    #[inline(always)]
    unsafe fn view<'a>(parts: Sexp) -> Numbers<'a> {
        Numbers::Stored(part(parts, 0))
    }
}
