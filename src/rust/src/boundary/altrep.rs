//! What the classes of lazy vectors share, and the only methods that R is given for them. Each goes
//! through [`called_by_r`], so no class can unwind into R.
//!
//! A vector's first datum is a list of plain vectors, its parts, which never change. Once R wants
//! it whole, the first datum is `NULL` and the second is the plain vector. No class has a way to
//! serialise itself, so R saves plain vectors.

use std::ffi::{c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use extendr_api::prelude::*;
use selinf_core::numeric::derived::Numbers;
use selinf_core::numeric::packed::Packed;

use super::jumps::{called_by_r, guarded, MayJump};
use super::r_api::*;
use super::vectors::{sexp_of, slots_of};
use super::Outcome;

/// A class of lazy vectors. Its unsafe functions need protected parts of that class.
pub trait Lazy {
    /// It ends in a zero byte.
    const NAME: &'static [u8];
    fn class() -> &'static AtomicPtr<c_void>;
    unsafe fn rows(parts: Sexp) -> usize;
    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp;
    /// The contents, for reading only, if the parts hold them as they are.
    unsafe fn stored(_parts: Sexp) -> *const c_void {
        null()
    }
}

/// A class that can give a run of its values without being made plain.
pub trait LazyRegions: Lazy {
    type Value: Copy;
    unsafe fn fill(parts: Sexp, first: usize, out: &mut [Self::Value]);
}

impl<L: LazyDoubles> LazyRegions for L {
    type Value = f64;

    #[inline(always)]
    unsafe fn fill(parts: Sexp, first: usize, out: &mut [f64]) {
        L::view(parts).fill(first, out);
    }
}

pub trait LazyDoubles: Lazy {
    unsafe fn view<'a>(parts: Sexp) -> Numbers<'a>;
}

pub trait LazyIntegers: LazyRegions<Value = i32> {
    unsafe fn view<'a>(parts: Sexp) -> Packed<'a>;
}

pub trait LazyStrings: Lazy {
    /// The string at an index. This function may use the second datum of `vector` as it likes,
    /// until the vector is made plain.
    unsafe fn element(r: &MayJump, vector: Sexp, parts: Sexp, index: isize) -> Sexp;
    /// The strings at some positions. Returning a null pointer leaves the subsetting to R.
    unsafe fn subset(r: &MayJump, parts: Sexp, positions: Sexp) -> Sexp;
}

fn class_of<L: Lazy>() -> AltrepClass {
    AltrepClass(L::class().load(Relaxed))
}

/// A vector of a class.
///
/// # Safety
/// The parts must be what the class expects, and their contents must have been made.
pub unsafe fn lazy_vector<L: Lazy>(parts: &[Robj]) -> Outcome<Robj> {
    Ok(guarded(0, |r| {
        let list = r.protect(r.vector(VECSXP, parts.len()));
        for (slot, part) in parts.iter().enumerate() {
            SET_VECTOR_ELT(list, slot as isize, sexp_of(part));
        }
        let vector = r.lazy_vector(class_of::<L>(), list);
        Rf_unprotect(1);
        vector
    })?)
}

/// The parts of a vector, if it is of class `L` and still lazy. They are protected separately, and
/// so stay valid even if the vector is later made plain.
pub fn held_parts<L: Lazy>(vector: &Robj) -> Option<Robj> {
    // SAFETY: the vector is protected.
    unsafe { lazy_parts::<L>(sexp_of(vector)).map(|parts| Robj::from_sexp(parts.cast())) }
}

/// As [`held_parts`], without protecting them.
///
/// # Safety
/// The vector must be protected.
pub unsafe fn lazy_parts<L: Lazy>(vector: Sexp) -> Option<Sexp> {
    (R_altrep_inherits(vector, class_of::<L>()) != 0).then(|| parts_of(vector))?
}

/// The contents of a part.
///
/// # Safety
/// The part must be of `T`, and the parts stay protected for as long as the slice lives.
#[inline(always)]
pub unsafe fn part<'a, T>(parts: Sexp, index: isize) -> &'a [T] {
    let part = VECTOR_ELT(parts, index);
    let per_value = if TYPEOF(part) == RAWSXP { std::mem::size_of::<T>() } else { 1 };
    let (start, len) = (DATAPTR_OR_NULL(part), Rf_xlength(part) as usize / per_value);
    if len == 0 {
        return &[];
    }
    assert!(!start.is_null());
    std::slice::from_raw_parts(start.cast(), len)
}

/// The indices of a subscript's positions, unless they are not numbers. The index of a position that
/// is missing is beyond any end.
///
/// # Safety
/// The positions must stay protected for as long as the iterator lives.
pub unsafe fn indices_of(
    r: &MayJump,
    positions: Sexp,
) -> Option<impl ExactSizeIterator<Item = usize>> {
    let (kind, len) = (TYPEOF(positions), Rf_xlength(positions) as usize);
    let start = matches!(kind, INTSXP | REALSXP).then(|| r.contents(positions))?;
    Some((0..len).map(move |i| match kind {
        INTSXP => (*start.cast::<i32>().add(i) as usize).wrapping_sub(1),
        _ => (*start.cast::<f64>().add(i) as usize).wrapping_sub(1),
    }))
}

type IntegerRegion = unsafe extern "C" fn(Sexp, isize, isize, *mut i32) -> isize;
type Maker = unsafe extern "C" fn(*const c_char, *const c_char, *mut c_void) -> AltrepClass;

extern "C" {
    fn R_make_altstring_class(
        name: *const c_char,
        package: *const c_char,
        dll: *mut c_void,
    ) -> AltrepClass;
    fn R_make_altreal_class(
        name: *const c_char,
        package: *const c_char,
        dll: *mut c_void,
    ) -> AltrepClass;
    fn R_make_altinteger_class(
        name: *const c_char,
        package: *const c_char,
        dll: *mut c_void,
    ) -> AltrepClass;
    fn R_make_altlogical_class(
        name: *const c_char,
        package: *const c_char,
        dll: *mut c_void,
    ) -> AltrepClass;
    fn R_set_altinteger_Get_region_method(class: AltrepClass, method: IntegerRegion);
    fn R_set_altlogical_Get_region_method(class: AltrepClass, method: IntegerRegion);
    fn R_set_altrep_Length_method(class: AltrepClass, method: unsafe extern "C" fn(Sexp) -> isize);
    fn R_set_altrep_Duplicate_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, i32) -> Sexp,
    );
    fn R_set_altvec_Dataptr_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, i32) -> *const c_void,
    );
    fn R_set_altvec_Dataptr_or_null_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp) -> *const c_void,
    );
    fn R_set_altvec_Extract_subset_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, Sexp, Sexp) -> Sexp,
    );
    fn R_set_altreal_Elt_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize) -> f64,
    );
    fn R_set_altreal_Get_region_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize, isize, *mut f64) -> isize,
    );
    fn R_set_altstring_Elt_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize) -> Sexp,
    );
    fn R_set_altstring_Set_elt_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize, Sexp),
    );
}

unsafe fn register<L: Lazy>(make: Maker, dll: *mut c_void) -> AltrepClass {
    let class = make(L::NAME.as_ptr().cast(), b"selinf\0".as_ptr().cast(), dll);
    R_set_altrep_Length_method(class, length::<L>);
    R_set_altrep_Duplicate_method(class, duplicate::<L>);
    R_set_altvec_Dataptr_method(class, contents::<L>);
    R_set_altvec_Dataptr_or_null_method(class, contents_if_made::<L>);
    L::class().store(class.0, Relaxed);
    class
}

/// Registers a class of doubles that are all worked out as soon as one is read.
///
/// # Safety
/// `dll` must be what R passed to the package's entry point.
pub unsafe fn register_whole<L: Lazy>(dll: *mut c_void) {
    register::<L>(R_make_altreal_class, dll);
}

/// # Safety
/// `dll` must be what R passed to the package's entry point.
pub unsafe fn register_numbers<L: LazyDoubles>(dll: *mut c_void) {
    let class = register::<L>(R_make_altreal_class, dll);
    R_set_altreal_Elt_method(class, number::<L>);
    R_set_altreal_Get_region_method(class, region::<L>);
    R_set_altvec_Extract_subset_method(class, number_subset::<L>);
}

/// Registers a class of integers and one of logicals. Asking for one element makes the whole vector
/// plain, since R mostly goes on to ask for all the others.
///
/// # Safety
/// `dll` must be what R passed to the package's entry point.
pub unsafe fn register_integers<I: LazyIntegers, L: LazyIntegers>(dll: *mut c_void) {
    let integers = register::<I>(R_make_altinteger_class, dll);
    R_set_altinteger_Get_region_method(integers, region::<I>);
    R_set_altvec_Extract_subset_method(integers, integer_subset::<I>);
    let logicals = register::<L>(R_make_altlogical_class, dll);
    R_set_altlogical_Get_region_method(logicals, region::<L>);
    R_set_altvec_Extract_subset_method(logicals, integer_subset::<L>);
}

/// # Safety
/// `dll` must be what R passed to the package's entry point.
pub unsafe fn register_text<L: LazyStrings>(dll: *mut c_void) {
    let class = register::<L>(R_make_altstring_class, dll);
    R_set_altvec_Extract_subset_method(class, subset::<L>);
    R_set_altstring_Elt_method(class, string::<L>);
    R_set_altstring_Set_elt_method(class, set_string::<L>);
}

// The functions below take a vector of the class, and run on R's thread.

unsafe fn parts_of(vector: Sexp) -> Option<Sexp> {
    Some(R_altrep_data1(vector)).filter(|&parts| parts != R_NilValue)
}

/// Makes the vector plain if it is still lazy, dropping its parts, and returns the plain vector.
unsafe fn made_plain<L: Lazy>(r: &MayJump, vector: Sexp) -> Sexp {
    if let Some(parts) = parts_of(vector) {
        r.protect(vector);
        R_set_altrep_data2(vector, L::plain(r, parts));
        R_set_altrep_data1(vector, R_NilValue);
        Rf_unprotect(1);
    }
    R_altrep_data2(vector)
}

unsafe extern "C" fn length<L: Lazy>(vector: Sexp) -> isize {
    called_by_r(|_| match parts_of(vector) {
        Some(parts) => L::rows(parts) as isize,
        None => Rf_xlength(R_altrep_data2(vector)),
    })
}

/// A copy shares the parts. A null pointer leaves the copying to R.
unsafe extern "C" fn duplicate<L: Lazy>(vector: Sexp, _deep: i32) -> Sexp {
    called_by_r(|r| {
        parts_of(vector).map_or(null_mut(), |parts| r.lazy_vector(class_of::<L>(), parts))
    })
}

unsafe extern "C" fn contents<L: Lazy>(vector: Sexp, writeable: i32) -> *const c_void {
    called_by_r(|r| {
        let stored = parts_of(vector).filter(|_| writeable == 0).map(|parts| L::stored(parts));
        let stored = stored.filter(|start| !start.is_null());
        stored.unwrap_or_else(|| r.contents(made_plain::<L>(r, vector)))
    })
}

unsafe extern "C" fn contents_if_made<L: Lazy>(vector: Sexp) -> *const c_void {
    called_by_r(|r| match parts_of(vector) {
        Some(parts) => L::stored(parts),
        None => r.contents(R_altrep_data2(vector)),
    })
}

unsafe extern "C" fn integer_subset<L: LazyIntegers>(
    vector: Sexp,
    positions: Sexp,
    _call: Sexp,
) -> Sexp {
    called_by_r(|r| {
        let Some((indices, parts)) = indices_of(r, positions).zip(parts_of(vector)) else {
            return null_mut();
        };
        let picked = r.vector(TYPEOF(vector), indices.len());
        let view = L::view(parts);
        for (slot, index) in slots_of(picked, indices.len()).iter_mut().zip(indices) {
            *slot = if index < view.len { view.get(index) } else { i32::na() };
        }
        picked
    })
}

/// Writes the values from the index `first` on, whether the vector is still lazy or not.
#[inline(always)]
unsafe fn fill<L: LazyRegions>(r: &MayJump, vector: Sexp, first: isize, out: &mut [L::Value]) {
    match parts_of(vector) {
        Some(parts) => L::fill(parts, first as usize, out),
        None => {
            let start = r.contents(R_altrep_data2(vector)).cast::<L::Value>().offset(first);
            out.copy_from_slice(std::slice::from_raw_parts(start, out.len()));
        }
    }
}

unsafe extern "C" fn number<L: LazyDoubles>(vector: Sexp, index: isize) -> f64 {
    called_by_r(|r| {
        let mut out = [0.0];
        fill::<L>(r, vector, index, &mut out);
        out[0]
    })
}

unsafe extern "C" fn region<L: LazyRegions>(
    vector: Sexp,
    first: isize,
    most: isize,
    out: *mut L::Value,
) -> isize {
    called_by_r(|r| {
        let len = most.min(length::<L>(vector) - first).max(0);
        if len > 0 {
            fill::<L>(r, vector, first, std::slice::from_raw_parts_mut(out, len as usize));
        }
        len
    })
}

/// Subsets in one pass, since R's own way of asking for each element takes several times as long.
/// For positions that are not integers, it returns a null pointer and R does the work.
unsafe extern "C" fn number_subset<L: LazyDoubles>(
    vector: Sexp,
    positions: Sexp,
    _call: Sexp,
) -> Sexp {
    called_by_r(|r| {
        let Some(parts) = parts_of(vector).filter(|_| TYPEOF(positions) == INTSXP) else {
            return null_mut();
        };
        let (len, start) = (Rf_xlength(positions) as usize, r.contents(positions).cast::<i32>());
        let picked = r.vector(REALSXP, len);
        if len > 0 {
            let positions = std::slice::from_raw_parts(start, len);
            L::view(parts).pick(positions, f64::na(), slots_of(picked, len));
        }
        picked
    })
}

unsafe extern "C" fn string<L: LazyStrings>(vector: Sexp, index: isize) -> Sexp {
    called_by_r(|r| match parts_of(vector) {
        Some(parts) => {
            let string = L::element(r, r.protect(vector), parts, index);
            Rf_unprotect(1);
            string
        }
        None => STRING_ELT(R_altrep_data2(vector), index),
    })
}

unsafe extern "C" fn set_string<L: LazyStrings>(vector: Sexp, index: isize, string: Sexp) {
    called_by_r(|r| {
        r.protect(string);
        SET_STRING_ELT(made_plain::<L>(r, vector), index, string);
        Rf_unprotect(1);
    });
}

unsafe extern "C" fn subset<L: LazyStrings>(vector: Sexp, positions: Sexp, _call: Sexp) -> Sexp {
    called_by_r(|r| parts_of(vector).map_or(null_mut(), |parts| L::subset(r, parts, positions)))
}
