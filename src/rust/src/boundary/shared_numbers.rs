//! A vector of doubles whose copies share its contents, until anything asks to write to one.
//!
//! data.table changes a plain vector in place, so a result has to copy such a column. data.table
//! cannot change the shared contents of a vector of this class, so a copy costs nothing. The only
//! part is a plain vector that no R code can reach.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::numeric::derived::Numbers;
use selinf_core::Error;

use super::altrep::{lazy_vector, part, Lazy, LazyDoubles};
use super::jumps::MayJump;
use super::r_api::*;
use super::vectors::slots_of;
use super::Outcome;

/// Up to this many numbers are simply copied.
const FEW: usize = 1000;

pub struct Shared;

/// A vector with the contents of a new, plain vector of doubles, to which nothing else may refer.
pub fn shared(new: Robj) -> Outcome<Robj> {
    Error::unless(new.is_real())?;
    if new.len() <= FEW {
        return Ok(new);
    }
    // SAFETY: the vector is plain, and holds doubles.
    unsafe { lazy_vector::<Shared>(&[new]) }
}

impl Lazy for Shared {
    const NAME: &'static [u8] = b"selinf_shared_doubles\0";

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
        &CLASS
    }

    unsafe fn rows(parts: Sexp) -> usize {
        Rf_xlength(VECTOR_ELT(parts, 0)) as usize
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let plain = r.vector(REALSXP, Self::rows(parts));
        slots_of::<f64>(plain, Self::rows(parts)).copy_from_slice(part(parts, 0));
        plain
    }

    unsafe fn stored(parts: Sexp) -> *const c_void {
        DATAPTR_OR_NULL(VECTOR_ELT(parts, 0))
    }
}

impl LazyDoubles for Shared {
    #[inline(always)]
    unsafe fn view<'a>(parts: Sexp) -> Numbers<'a> {
        Numbers::Stored(part(parts, 0))
    }
}
