//! A double vector of logs, or of one repeated value, that takes no memory until R wants it whole.
//!
//! A result of ten million tests has three such columns, and most work reads a few rows of them.
//! Like [`super::lazy_text`], the class is saved as a plain vector.
//!
//! Its first datum is a list of plain double vectors: a value and a count, or the three parts of
//! [`Numbers::Logs`]. Once R wants all the numbers at once, the first datum is `NULL` and the
//! second is the plain vector.

use std::ffi::c_void;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use extendr_api::prelude::*;
use selinf_core::job::prefer_huge_pages;
use selinf_core::numeric::derived::Numbers;
use selinf_core::Error;

use super::r_api::*;
use super::vectors::{doubles, filled, sexp_of};
use super::Outcome;

/// Up to this many numbers are worked out at once.
const FEW: usize = 1000;

static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());

fn class() -> AltrepClass {
    AltrepClass(CLASS.load(Relaxed))
}

/// # Safety
/// `dll` must be what R passed to the package's entry point.
pub(super) unsafe fn register(dll: *mut c_void) {
    let (name, package) = (b"selinf_lazy_numbers\0", b"selinf\0");
    let class = R_make_altreal_class(name.as_ptr().cast(), package.as_ptr().cast(), dll);
    R_set_altrep_Length_method(class, length);
    R_set_altrep_Duplicate_method(class, duplicate);
    R_set_altvec_Dataptr_method(class, all_numbers);
    R_set_altvec_Dataptr_or_null_method(class, all_numbers_if_made);
    R_set_altreal_Elt_method(class, element);
    R_set_altreal_Get_region_method(class, region);
    CLASS.store(class.0, Relaxed);
}

/// The vector that some parts stand for.
pub fn derived_vector(parts: &[Robj]) -> Outcome<Robj> {
    // Borrowing makes each part plain, so that reading it later allocates nothing.
    let lengths = parts.iter().map(|part| Ok(doubles(part)?.len())).collect::<Outcome<Vec<_>>>()?;
    Error::unless(matches!(lengths[..], [1, 1] | [_, _, _]))?;
    let list: Robj = List::from_values(parts).into();
    // SAFETY: this is R's thread, and `list` protects parts of the right kind.
    let numbers = unsafe { numbers_of(sexp_of(&list)) };
    if numbers.rows() <= FEW {
        return filled(numbers.rows(), |out| {
            fill(numbers, 0, out);
            Ok(())
        });
    }
    // SAFETY: as above.
    Ok(unsafe { Robj::from_sexp(R_new_altrep(class(), sexp_of(&list), R_NilValue).cast()) })
}

/// Borrows any double vector, without working out one of this class.
pub fn numbers(vector: &Robj) -> Outcome<Numbers<'_>> {
    let pointer = sexp_of(vector);
    // SAFETY: the vector protects its parts until R makes it plain. No caller borrows it whole too.
    let lazy = unsafe { (R_altrep_inherits(pointer, class()) != 0).then(|| view_of(pointer)) };
    lazy.flatten().map_or_else(|| doubles(vector).map(Numbers::Stored), Ok)
}

fn fill(numbers: Numbers, first: usize, out: &mut [f64]) {
    out.iter_mut().zip(first..).for_each(|(slot, index)| *slot = numbers.get(index));
}

// The functions below take a vector of this class or its parts, and run on R's thread.

unsafe fn numbers_of<'a>(parts: Sexp) -> Numbers<'a> {
    let part = |index: isize| match Rf_xlength(VECTOR_ELT(parts, index)) as usize {
        0 => &[][..],
        len => std::slice::from_raw_parts(REAL_RO(VECTOR_ELT(parts, index)), len),
    };
    match Rf_xlength(parts) {
        2 => Numbers::Repeated(part(0)[0], part(1)[0] as usize),
        _ => Numbers::Logs { values: part(0), rows: part(1), logs: part(2) },
    }
}

unsafe fn view_of<'a>(vector: Sexp) -> Option<Numbers<'a>> {
    let parts = R_altrep_data1(vector);
    (parts != R_NilValue).then(|| numbers_of(parts))
}

unsafe extern "C" fn length(vector: Sexp) -> isize {
    view_of(vector).map_or_else(|| Rf_xlength(R_altrep_data2(vector)), |view| view.rows() as isize)
}

/// A copy shares the parts, which never change. A null pointer leaves the copying to R.
unsafe extern "C" fn duplicate(vector: Sexp, _deep: i32) -> Sexp {
    view_of(vector)
        .map_or(null_mut(), |_| R_new_altrep(class(), R_altrep_data1(vector), R_NilValue))
}

unsafe extern "C" fn all_numbers(vector: Sexp, _writeable: i32) -> *const c_void {
    if let Some(view) = view_of(vector) {
        Rf_protect(vector);
        R_set_altrep_data2(vector, Rf_allocVector(REALSXP, view.rows() as isize));
        let start = DATAPTR_RO(R_altrep_data2(vector)).cast_mut().cast();
        let out = std::slice::from_raw_parts_mut(start, view.rows());
        prefer_huge_pages(out);
        fill(view, 0, out);
        R_set_altrep_data1(vector, R_NilValue);
        Rf_unprotect(1);
    }
    DATAPTR_RO(R_altrep_data2(vector))
}

unsafe extern "C" fn all_numbers_if_made(vector: Sexp) -> *const c_void {
    view_of(vector).map_or_else(|| DATAPTR_RO(R_altrep_data2(vector)), |_| null())
}

unsafe extern "C" fn element(vector: Sexp, index: isize) -> f64 {
    view_of(vector)
        .map_or_else(|| REAL_ELT(R_altrep_data2(vector), index), |view| view.get(index as usize))
}

unsafe extern "C" fn region(vector: Sexp, first: isize, most: isize, out: *mut f64) -> isize {
    let len = most.min(length(vector) - first).max(0);
    let view = view_of(vector).unwrap_or_else(|| {
        let plain = R_altrep_data2(vector);
        Numbers::Stored(std::slice::from_raw_parts(REAL_RO(plain), Rf_xlength(plain) as usize))
    });
    fill(view, first as usize, std::slice::from_raw_parts_mut(out, len as usize));
    len
}
