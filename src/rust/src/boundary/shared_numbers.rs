//! A vector of doubles whose copies share its contents, until anything asks to write to one.
//!
//! data.table changes a plain vector in place, so a result has to copy such a column. data.table
//! cannot change the shared contents of a vector of this class, so a copy costs nothing. The parts
//! are a plain vector that no R code can reach, and the number of its first values that are used.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::job::discard;
use selinf_core::numeric::derived::Numbers;
use selinf_core::Error;

use super::altrep::{lazy_vector, part, Lazy, LazyDoubles};
use super::jumps::MayJump;
use super::r_api::*;
use super::vectors::{allocated, copied, ordinary_slots_of, sexp_of, slots_of};
use super::Outcome;

/// Up to this many numbers are simply copied.
const FEW: usize = 1000;

/// R counts a vector's empty slots as memory in use. One that is less full than this is copied.
const LEAST_FILLED_SHARE: f64 = 0.75;

pub struct Shared;

/// A vector with the contents of a new, plain vector of doubles, to which nothing else may refer.
pub fn shared(new: Robj) -> Outcome<Robj> {
    Error::unless(new.is_real())?;
    let len = new.len();
    if len <= FEW {
        return Ok(new);
    }
    shared_first_values(new, len)
}

fn shared_first_values(doubles: Robj, len: usize) -> Outcome<Robj> {
    let parts = [doubles, copied(REALSXP, &[len as f64])?];
    // SAFETY: both parts are plain doubles.
    unsafe { lazy_vector::<Shared>(&parts) }
}

/// A new vector whose length is not yet known. By default it has no slots.
#[derive(Default)]
pub struct UnfinishedDoubles(Robj);

impl UnfinishedDoubles {
    /// With so many slots, or with none if R has no room for them.
    pub fn new(slots: usize) -> Self {
        Self(allocated(REALSXP, slots).unwrap_or_default())
    }

    /// The slots, for writing.
    pub fn slots(&mut self) -> &mut [f64] {
        // SAFETY: the vector is new and holds this many doubles, or else it is NULL and has none.
        unsafe { ordinary_slots_of(sexp_of(&self.0), self.0.len()) }
    }

    /// The vector of the values in its first `filled` slots, followed by the `rest`.
    pub fn finished(mut self, filled: usize, rest: Vec<f64>) -> Outcome<Robj> {
        if rest.is_empty() && filled as f64 >= LEAST_FILLED_SHARE * self.0.len() as f64 {
            return shared_first_values(self.0, filled);
        }
        let whole = allocated(REALSXP, filled + rest.len())?;
        // SAFETY: the vector is new, and holds this many doubles.
        let slots = unsafe { ordinary_slots_of::<f64>(sexp_of(&whole), whole.len()) };
        slots[..filled].copy_from_slice(&self.slots()[..filled]);
        slots[filled..].copy_from_slice(&rest);
        discard(&mut self.slots()[..filled]);
        shared(whole)
    }
}

impl Lazy for Shared {
    const NAME: &'static [u8] = b"selinf_shared_doubles\0";

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
        &CLASS
    }

    unsafe fn rows(parts: Sexp) -> usize {
        part::<f64>(parts, 1)[0] as usize
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let rows = Self::rows(parts);
        let plain = r.vector(REALSXP, rows);
        slots_of::<f64>(plain, rows).copy_from_slice(&part(parts, 0)[..rows]);
        plain
    }

    unsafe fn stored(parts: Sexp) -> *const c_void {
        DATAPTR_OR_NULL(VECTOR_ELT(parts, 0))
    }
}

impl LazyDoubles for Shared {
    #[inline(always)]
    unsafe fn view<'a>(parts: Sexp) -> Numbers<'a> {
        Numbers::Stored(&part(parts, 0)[..Self::rows(parts)])
    }
}
