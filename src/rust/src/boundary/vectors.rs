//! R vectors as slices, without copies.

use std::ffi::c_void;

use extendr_api::prelude::*;
use selinf_core::job::prefer_huge_pages;
use selinf_core::Error;

use super::Outcome;

const REALSXP: u32 = 14;

extern "C" {
    fn REAL_RO(vector: *mut c_void) -> *const f64;
    fn REAL(vector: *mut c_void) -> *mut f64;
    fn VECTOR_ELT(list: *mut c_void, index: isize) -> *mut c_void;
    fn TYPEOF(object: *mut c_void) -> u32;
    fn Rf_xlength(vector: *mut c_void) -> isize;
    fn Rf_allocVector(kind: u32, len: isize) -> *mut c_void;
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
    // SAFETY: this is R's thread, and each new vector is protected before anything else is
    // allocated.
    let vectors =
        [(); N].map(|()| unsafe { Robj::from_sexp(Rf_allocVector(REALSXP, len as isize).cast()) });
    fill(std::array::from_fn(|index| {
        let slots: &mut [f64] = match len {
            0 => &mut [],
            // SAFETY: the vector is new, so nothing else refers to its `len` doubles.
            _ => unsafe { std::slice::from_raw_parts_mut(REAL(vectors[index].get().cast()), len) },
        };
        prefer_huge_pages(slots);
        slots
    }))?;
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
