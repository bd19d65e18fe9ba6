//! A character vector that makes R's strings only when they are asked for.
//!
//! Ten million strings take seconds to make, and slow every later garbage collection. This class
//! holds their bytes in ordinary R vectors, so it needs neither its file nor a finaliser.
//!
//! The parts are the bytes, the marks and the length of a [`TextView`]. R expects a vector to
//! protect the strings that it hands out, so the second datum is a list of pages that hold those.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::job::checked::caught;
use selinf_core::numeric::texts::{TextView, Texts};
use selinf_core::reader::Column;

use super::altrep::{held_parts, indices_of, lazy_vector, part, Lazy, LazyStrings};
use super::copies::moved;
use super::jumps::{guarded, MayJump};
use super::packed_integers::{packed_integers, packed_logicals};
use super::r_api::*;
use super::shared_numbers::shared;
use super::vectors::{copied, sexp_of};
use super::Outcome;

/// A vector of up to this many strings is made immediately, and is not lazy.
const FEW: usize = 1000;
const PAGE: isize = 256;

/// The parts of a vector of this class.
pub struct LazyText(Robj);

impl LazyText {
    /// The parts of a vector, unless it is of another class or its strings have all been made.
    pub fn of(vector: &Robj) -> Option<Self> {
        held_parts::<Self>(vector).map(Self)
    }

    /// The strings, for reading.
    pub fn view(&self) -> TextView<'_> {
        // SAFETY: the parts are of this class, and `self` protects them while the view lives.
        unsafe { view_of(sexp_of(&self.0)) }
    }
}

/// A file's column as an R vector, whose strings are made only when they are used.
pub fn file_column(column: Column) -> Outcome<Robj> {
    match column {
        Column::Logicals(values) => packed_logicals(&values, |value| value),
        Column::Integers(values) => packed_integers(&values),
        Column::Doubles(values) => shared(moved(REALSXP, values)?),
        Column::Text(texts) if texts.view().len <= FEW => text_vector(&texts),
        Column::Text(texts) => {
            let len = texts.view().len;
            let (bytes, marks) = texts.into_parts();
            lazy_text(moved(RAWSXP, bytes)?, moved(RAWSXP, marks)?, len)
        }
    }
}

/// A character vector of some strings, which must be UTF-8 without zero bytes.
pub fn text_vector(texts: &Texts) -> Outcome<Robj> {
    let view = texts.view();
    if view.len <= FEW {
        return Ok(guarded(view.bytes.len(), |r| plain_vector(r, view.len, view.starting_at(0)))?);
    }
    lazy_text(copied(RAWSXP, view.bytes)?, copied(RAWSXP, view.marks)?, view.len)
}

/// `bytes` and `marks` are plain copies of those of a view.
fn lazy_text(bytes: Robj, marks: Robj, len: usize) -> Outcome<Robj> {
    let parts = [bytes, marks, copied(REALSXP, &[len as f64])?];
    // SAFETY: the parts are plain, and in the order in which `view_of` reads them.
    unsafe { lazy_vector::<LazyText>(&parts) }
}

fn plain_vector<'a>(
    r: &MayJump,
    len: usize,
    texts: impl Iterator<Item = Option<&'a [u8]>>,
) -> Sexp {
    // SAFETY: the vector is protected while its strings are made, and has a slot for each.
    unsafe {
        let plain = r.protect(r.vector(STRSXP, len));
        for (index, text) in texts.take(len).enumerate() {
            SET_STRING_ELT(plain, index as isize, r.string(text));
        }
        Rf_unprotect(1);
        plain
    }
}

unsafe fn view_of<'a>(parts: Sexp) -> TextView<'a> {
    TextView { bytes: part(parts, 0), marks: part(parts, 1), len: LazyText::rows(parts) }
}

impl Lazy for LazyText {
    const NAME: &'static [u8] = b"selinf_lazy_text\0";

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
        &CLASS
    }

    unsafe fn rows(parts: Sexp) -> usize {
        part::<f64>(parts, 2)[0] as usize
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let view = view_of(parts);
        plain_vector(r, view.len, view.starting_at(0))
    }
}

impl LazyStrings for LazyText {
    unsafe fn element(r: &MayJump, vector: Sexp, parts: Sexp, index: isize) -> Sexp {
        if R_altrep_data2(vector) == R_NilValue {
            R_set_altrep_data2(vector, r.vector(VECSXP, Self::rows(parts) / PAGE as usize + 1));
        }
        let pages = R_altrep_data2(vector);
        if VECTOR_ELT(pages, index / PAGE) == R_NilValue {
            SET_VECTOR_ELT(pages, index / PAGE, r.vector(STRSXP, PAGE as usize));
        }
        let page = VECTOR_ELT(pages, index / PAGE);
        // An empty string marks a slot not yet filled. Remaking a truly empty one costs nothing.
        if STRING_ELT(page, index % PAGE) == R_BlankString {
            SET_STRING_ELT(page, index % PAGE, r.string(view_of(parts).get(index as usize)));
        }
        STRING_ELT(page, index % PAGE)
    }

    unsafe fn subset(r: &MayJump, parts: Sexp, positions: Sexp) -> Sexp {
        let Some(indices) = indices_of(r, positions) else { return null_mut() };
        let (view, len) = (view_of(parts), indices.len());
        if len <= FEW {
            return plain_vector(r, len, indices.map(|index| view.get(index)));
        }
        match caught(|| text_vector(&view.picked(indices))) {
            Ok(Ok(picked)) => sexp_of(&picked),
            _ => null_mut(),
        }
    }
}
