//! The long support of an exact test, which is worked out again if R wants any of its values.
//!
//! Most procedures never do. The one part is a double vector: the length, and then
//! [`Support::described`].

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::discrete::{Made, Support};
use selinf_core::job::checked::*;
use selinf_core::Error;

use super::altrep::{lazy_parts, lazy_vector, part, Lazy};
use super::jumps::MayJump;
use super::r_api::*;
use super::vectors::{copied, doubles_at, list_of_vectors, sexp_of, slots_of};
use super::Outcome;

pub struct LazySupport;

unsafe fn support_of(parts: Sexp) -> Support<'static> {
    Support::from_description(&part::<f64>(parts, 0)[1..])
}

impl Lazy for LazySupport {
    const NAME: &'static [u8] = b"selinf_lazy_support\0";

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
        &CLASS
    }

    unsafe fn rows(parts: Sexp) -> usize {
        part::<f64>(parts, 0)[0] as usize
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let plain = r.vector(REALSXP, Self::rows(parts));
        slots_of(plain, Self::rows(parts)).copy_from_slice(&support_of(parts).values());
        plain
    }
}

/// A list of supports, of which those that were not kept are lazy.
pub fn list_of_supports(supports: &[Made]) -> Outcome<Robj> {
    let list = list_of_vectors(&supports.iter().map(|made| &made.kept[..]).collect_checked())?;
    for (index, made) in supports.iter().enumerate().filter(|(_, made)| made.kept.is_empty()) {
        let description = [&[made.len as f64][..], &made.support.described()].concat();
        // SAFETY: the part is as the class expects, and the list is new and has this slot.
        unsafe {
            let lazy = lazy_vector::<LazySupport>(&[copied(REALSXP, &description)?])?;
            SET_VECTOR_ELT(sexp_of(&list), index as isize, sexp_of(&lazy));
        }
    }
    Ok(list)
}

/// Borrows the supports in a list, without working out a lazy one.
pub fn supports_in(list: &Robj) -> Outcome<Vec<Support<'_>>> {
    Error::unless(list.is_list())?;
    // SAFETY: the index is within the list, which protects its elements and their parts.
    let support = |index: usize| unsafe {
        match lazy_parts::<LazySupport>(VECTOR_ELT(sexp_of(list), index as isize)) {
            Some(parts) => Ok(support_of(parts)),
            None => doubles_at(list, index).map(Support::Listed),
        }
    };
    (0..list.len()).map(support).try_collect_checked()
}

/// Borrows the values of the supports in a list, and works out those that are lazy. Only a lack of
/// memory can stop that.
pub fn support_values(list: &Robj) -> Outcome<Vec<&[f64]>> {
    let values = |(index, support): (usize, Support)| match support {
        Support::Listed(_) => doubles_at(list, index),
        Support::Of(..) => doubles_at(list, index).or(Err(Error::OutOfMemory(0).into())),
    };
    supports_in(list)?.into_iter().enumerate().map(values).try_collect_checked()
}
