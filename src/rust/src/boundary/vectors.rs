//! R vectors as slices, without copies.

use std::ffi::c_void;

use extendr_api::prelude::*;
use selinf_core::job::prefer_huge_pages;
use selinf_core::Error;

use super::r_api::*;
use super::Outcome;

/// R's pointer to an object, which stays valid for as long as the object is held.
pub(super) fn sexp_of(object: &Robj) -> Sexp {
    // SAFETY: the pointer is only copied.
    unsafe { object.get().cast() }
}

/// A new vector. If R has no memory for a large one, that is an error here, and not a jump over
/// Rust's destructors.
pub(super) fn allocated(kind: u32, len: usize) -> Outcome<Robj> {
    const LARGE: usize = 1 << 20;
    unsafe extern "C" fn allocate(request: *mut c_void) -> Sexp {
        let (kind, len) = *request.cast::<(u32, usize)>();
        Rf_allocVector(kind, len as isize)
    }
    unsafe extern "C" fn give_up(_condition: Sexp, _data: *mut c_void) -> Sexp {
        R_NilValue
    }
    let mut request = (kind, len);
    let request = std::ptr::addr_of_mut!(request).cast();
    // SAFETY: this is R's thread, the request outlives the call, and the new vector is protected
    // before anything else is allocated.
    let vector = unsafe {
        let vector = match len < LARGE {
            true => allocate(request),
            false => R_tryCatchError(allocate, request, give_up, std::ptr::null_mut()),
        };
        Robj::from_sexp(vector.cast())
    };
    if vector.is_null() {
        return Err(Error::OutOfMemory(len.saturating_mul(element_bytes(kind))).into());
    }
    Ok(vector)
}

fn element_bytes(kind: u32) -> usize {
    match kind {
        RAWSXP => 1,
        LGLSXP | INTSXP => 4,
        _ => 8,
    }
}

/// The contents of a vector of numbers or bytes.
///
/// # Safety
/// The vector must be new, so that nothing else refers to it, and hold `len` values of `T`.
unsafe fn slots_of<'a, T>(vector: &Robj, len: usize) -> &'a mut [T] {
    if len == 0 {
        return &mut [];
    }
    let slots = std::slice::from_raw_parts_mut(DATAPTR_RO(sexp_of(vector)).cast_mut().cast(), len);
    prefer_huge_pages(slots);
    slots
}

/// A vector of R's type `kind` with the very bits of some numbers.
pub(super) fn copied<T: Copy>(kind: u32, values: &[T]) -> Outcome<Robj> {
    Error::unless(std::mem::size_of::<T>() % element_bytes(kind) == 0)?;
    let vector = allocated(kind, std::mem::size_of_val(values) / element_bytes(kind))?;
    // SAFETY: the vector is new and as large as the values, and R aligns it for doubles.
    unsafe { slots_of(&vector, values.len()) }.copy_from_slice(values);
    Ok(vector)
}

/// A copy of some bytes.
pub fn raw_vector(bytes: &[u8]) -> Outcome<Robj> {
    copied(RAWSXP, bytes)
}

/// A copy of some integers.
pub fn integer_vector(values: &[i32]) -> Outcome<Robj> {
    copied(INTSXP, values)
}

/// Allocates a logical vector, and then has `fill` write all of it in place.
pub fn filled_logicals(len: usize, fill: impl FnOnce(&mut [i32]) -> Outcome<()>) -> Outcome<Robj> {
    let vector = allocated(LGLSXP, len)?;
    // SAFETY: the vector is new, and R holds logicals as 32-bit integers.
    fill(unsafe { slots_of(&vector, len) })?;
    Ok(vector)
}

/// Borrows a double vector. extendr's own `&[f64]` copies the ALTREP wrapper that `dim<-` leaves.
pub fn doubles(vector: &Robj) -> Outcome<&[f64]> {
    Error::unless(vector.is_real())?;
    if vector.is_empty() {
        return Ok(&[]);
    }
    // SAFETY: the vector holds `len` doubles, and `vector` protects it for as long as the slice
    // lives.
    Ok(unsafe { std::slice::from_raw_parts(REAL_RO(vector.get().cast()), vector.len()) })
}

/// Borrows an integer or a logical vector.
pub fn integers(vector: &Robj) -> Outcome<&[i32]> {
    Error::unless(vector.is_integer() || vector.is_logical())?;
    if vector.is_empty() {
        return Ok(&[]);
    }
    // SAFETY: R holds both kinds as `len` 32-bit integers, which `vector` protects for as long as
    // the slice lives.
    Ok(unsafe { std::slice::from_raw_parts(DATAPTR_RO(sexp_of(vector)).cast(), vector.len()) })
}

/// Borrows the elements of a list. One that is not a double vector reads as empty.
pub fn list_of_doubles(list: &Robj) -> Outcome<Vec<&[f64]>> {
    Error::unless(list.is_list())?;
    // SAFETY: each index is within the list, which protects its elements for as long as it lives
    // itself.
    let element = |index: usize| unsafe {
        let vector = VECTOR_ELT(list.get().cast(), index as isize);
        match Rf_xlength(vector) as usize {
            len if len > 0 && TYPEOF(vector) == REALSXP => {
                std::slice::from_raw_parts(REAL_RO(vector), len)
            }
            _ => &[],
        }
    };
    Ok((0..list.len()).map(element).collect())
}

/// Borrows the double vector that has this name in a list.
pub fn field<'a>(list: &'a Robj, name: &str) -> Outcome<&'a [f64]> {
    let at = list
        .names()
        .and_then(|mut names| names.position(|found| found == name))
        .ok_or(Error::Mismatch)?;
    Ok(list_of_doubles(list)?[at])
}

/// The element that has this name in a list, or `NULL`.
pub fn element(list: &Robj, name: &str) -> Robj {
    let named = |list: List| list.iter().find(|(found, _)| *found == name).map(|(_, value)| value);
    list.as_list().and_then(named).unwrap_or_else(|| ().into())
}

/// The one double that has this name in a list.
pub fn number(list: &Robj, name: &str) -> Outcome<f64> {
    Ok(optional(&element(list, name)).ok_or(Error::Mismatch)?)
}

/// A number, or nothing for `NULL`.
pub fn optional(number: &Robj) -> Option<f64> {
    number.as_real()
}

/// R's positions, which count from one, as indices.
pub fn positions(vector: &Robj) -> Outcome<Vec<usize>> {
    let positions = vector.as_integer_slice().ok_or(Error::Mismatch)?;
    Error::unless(positions.iter().all(|&position| position > 0))?;
    Ok(positions.iter().map(|&position| position as usize - 1).collect())
}

/// Borrows the strings of a character vector, which must be valid UTF-8. `NA` reads as `"NA"`.
pub fn texts(vector: &Robj) -> Outcome<Vec<&str>> {
    Ok(vector.as_str_iter().ok_or(Error::Mismatch)?.collect())
}

/// Allocates a double vector, and then has `fill` write all of it in place.
pub fn filled(len: usize, fill: impl FnOnce(&mut [f64]) -> Outcome<()>) -> Outcome<Robj> {
    filled_together(len, |[slots]| fill(slots)).map(|[vector]| vector)
}

/// [`filled`], for several vectors of one length.
pub fn filled_together<const N: usize>(
    len: usize,
    fill: impl FnOnce([&mut [f64]; N]) -> Outcome<()>,
) -> Outcome<[Robj; N]> {
    let mut vectors = [(); N].map(Robj::from);
    for vector in &mut vectors {
        *vector = allocated(REALSXP, len)?;
    }
    // SAFETY: each vector is new, and holds `len` doubles.
    fill(std::array::from_fn(|index| unsafe { slots_of(&vectors[index], len) }))?;
    Ok(vectors)
}

/// One field of each row as a double vector, with `NA` for NaN.
pub fn column<T>(rows: &[T], field: impl Fn(&T) -> f64) -> Outcome<Robj> {
    let missing = f64::na();
    filled(rows.len(), |slots| {
        for (slot, value) in slots.iter_mut().zip(rows.iter().map(field)) {
            *slot = if value.is_nan() { missing } else { value };
        }
        Ok(())
    })
}

/// A copy of some numbers, with `NA` for NaN.
pub fn vector(values: &[f64]) -> Outcome<Robj> {
    column(values, |&value| value)
}
