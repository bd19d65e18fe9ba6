//! A character vector that makes R's strings only when they are asked for.
//!
//! Ten million strings take seconds to make, and slow every later garbage collection. This ALTREP
//! class holds their bytes in ordinary R vectors, so it needs neither its file nor a finaliser. It
//! has no way to serialise itself, so R saves it as plain strings.
//!
//! Its first datum is a list of the bytes, the marks and the length of a [`TextView`]. R expects a
//! vector to protect the strings that it hands out, so its second is a list of pages that hold
//! those. Once R wants all the strings at once, the first is `NULL` and the second is the plain
//! vector.
//!
//! R may jump out of any of these methods when its memory runs out, and at worst a few strings
//! then leak.

use std::ffi::c_void;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use extendr_api::prelude::*;
use selinf_core::numeric::texts::{TextView, Texts};
use selinf_core::reader::Column;

use super::r_api::*;
use super::vectors::{allocated, copied, sexp_of};
use super::Outcome;

/// Up to this many strings are made at once.
const FEW: usize = 1000;
const PAGE: isize = 256;

static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());

fn class() -> AltrepClass {
    AltrepClass(CLASS.load(Relaxed))
}

/// # Safety
/// `dll` must be what R passed to the package's entry point.
pub(super) unsafe fn register(dll: *mut c_void) {
    let (name, package) = (b"selinf_lazy_text\0", b"selinf\0");
    let class = R_make_altstring_class(name.as_ptr().cast(), package.as_ptr().cast(), dll);
    R_set_altrep_Length_method(class, length);
    R_set_altrep_Duplicate_method(class, duplicate);
    R_set_altvec_Dataptr_method(class, all_strings);
    R_set_altvec_Dataptr_or_null_method(class, all_strings_if_made);
    R_set_altvec_Extract_subset_method(class, subset);
    R_set_altstring_Elt_method(class, element);
    R_set_altstring_Set_elt_method(class, set_element);
    CLASS.store(class.0, Relaxed);
}

/// A copy of a file's column, whose strings are made only when they are used.
pub fn file_column(column: &Column) -> Outcome<Robj> {
    match column {
        Column::Logicals(values) => copied(LGLSXP, values),
        Column::Integers(values) => copied(INTSXP, values),
        Column::Doubles(values) => copied(REALSXP, values),
        Column::Text(texts) => text_vector(texts),
    }
}

/// A character vector of some strings, which must be UTF-8 without zero bytes.
pub fn text_vector(texts: &Texts) -> Outcome<Robj> {
    let view = texts.view();
    if view.len <= FEW {
        // SAFETY: this is R's thread.
        return Ok(unsafe { Robj::from_sexp(plain_vector(view).cast()) });
    }
    let parts =
        [copied(RAWSXP, view.bytes)?, copied(RAWSXP, view.marks)?, (view.len as f64).into()];
    let list = allocated(VECSXP, parts.len())?;
    // SAFETY: the list has a slot for each part, and `list` protects them all.
    unsafe {
        for (slot, part) in parts.iter().enumerate() {
            SET_VECTOR_ELT(sexp_of(&list), slot as isize, sexp_of(part));
        }
        Ok(Robj::from_sexp(R_new_altrep(class(), sexp_of(&list), R_NilValue).cast()))
    }
}

/// The bytes of a vector of this class, unless its strings have all been made.
pub fn lazy_view(vector: &Robj) -> Option<TextView<'_>> {
    let vector = sexp_of(vector);
    // SAFETY: the vector protects its bytes until R changes it, which no bound function asks R to.
    unsafe { (R_altrep_inherits(vector, class()) != 0).then(|| view_of(vector)).flatten() }
}

// The functions below take a vector of this class, and run on R's thread.

unsafe fn view_of<'a>(vector: Sexp) -> Option<TextView<'a>> {
    unsafe fn contents<'a, T>(raw: Sexp) -> &'a [T] {
        let len = Rf_xlength(raw) as usize / std::mem::size_of::<T>();
        std::slice::from_raw_parts(DATAPTR_RO(raw).cast(), len)
    }
    let parts = R_altrep_data1(vector);
    (parts != R_NilValue).then(|| TextView {
        bytes: contents(VECTOR_ELT(parts, 0)),
        marks: contents(VECTOR_ELT(parts, 1)),
        len: REAL_ELT(VECTOR_ELT(parts, 2), 0) as usize,
    })
}

unsafe fn string_of(text: Option<&[u8]>) -> Sexp {
    text.map_or(R_NaString, |text| Rf_mkCharLenCE(text.as_ptr().cast(), text.len() as i32, CE_UTF8))
}

unsafe fn plain_vector(view: TextView) -> Sexp {
    let plain = Rf_protect(Rf_allocVector(STRSXP, view.len as isize));
    for (index, text) in view.starting_at(0).enumerate() {
        SET_STRING_ELT(plain, index as isize, string_of(text));
    }
    Rf_unprotect(1);
    plain
}

/// The plain vector, which from now on is all that there is.
unsafe fn made_plain(vector: Sexp) -> Sexp {
    if let Some(view) = view_of(vector) {
        Rf_protect(vector);
        R_set_altrep_data2(vector, plain_vector(view));
        R_set_altrep_data1(vector, R_NilValue);
        Rf_unprotect(1);
    }
    R_altrep_data2(vector)
}

unsafe extern "C" fn length(vector: Sexp) -> isize {
    view_of(vector).map_or_else(|| Rf_xlength(R_altrep_data2(vector)), |view| view.len as isize)
}

/// A copy shares the bytes, which never change. A null pointer leaves the copying to R.
unsafe extern "C" fn duplicate(vector: Sexp, _deep: i32) -> Sexp {
    view_of(vector)
        .map_or(null_mut(), |_| R_new_altrep(class(), R_altrep_data1(vector), R_NilValue))
}

unsafe extern "C" fn all_strings(vector: Sexp, _writeable: i32) -> *const c_void {
    DATAPTR_RO(made_plain(vector))
}

unsafe extern "C" fn all_strings_if_made(vector: Sexp) -> *const c_void {
    view_of(vector).map_or_else(|| DATAPTR_RO(R_altrep_data2(vector)), |_| null())
}

unsafe extern "C" fn set_element(vector: Sexp, index: isize, string: Sexp) {
    Rf_protect(string);
    SET_STRING_ELT(made_plain(vector), index, string);
    Rf_unprotect(1);
}

unsafe extern "C" fn element(vector: Sexp, index: isize) -> Sexp {
    let Some(view) = view_of(vector) else { return STRING_ELT(R_altrep_data2(vector), index) };
    if R_altrep_data2(vector) == R_NilValue {
        R_set_altrep_data2(vector, Rf_allocVector(VECSXP, view.len as isize / PAGE + 1));
    }
    let pages = R_altrep_data2(vector);
    if VECTOR_ELT(pages, index / PAGE) == R_NilValue {
        SET_VECTOR_ELT(pages, index / PAGE, Rf_allocVector(STRSXP, PAGE));
    }
    let page = VECTOR_ELT(pages, index / PAGE);
    // A new page is full of empty strings. Making one of those again costs nothing.
    if STRING_ELT(page, index % PAGE) == R_BlankString {
        SET_STRING_ELT(page, index % PAGE, string_of(view.get(index as usize)));
    }
    STRING_ELT(page, index % PAGE)
}

/// The positions count from one, and may be missing or beyond the end.
unsafe extern "C" fn subset(vector: Sexp, positions: Sexp, _call: Sexp) -> Sexp {
    let (Some(view), kind @ (INTSXP | REALSXP)) = (view_of(vector), TYPEOF(positions)) else {
        return null_mut();
    };
    let index = |i: isize| {
        let position = match kind {
            INTSXP => INTEGER_ELT(positions, i).into(),
            _ => REAL_ELT(positions, i),
        };
        (position as usize).wrapping_sub(1)
    };
    let picked = view.picked((0..Rf_xlength(positions)).map(index));
    picked.and_then(|picked| text_vector(&picked).ok()).map_or(null_mut(), |found| sexp_of(&found))
}
