//! R vectors as slices, without copies.

use std::cell::Cell;

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::job::prefer_huge_pages;
use selinf_core::Error;

use super::failure::{Failure, Outcome};
use super::jumps::{guarded, quietly};
use super::r_api::*;

/// R's pointer to an object, which stays valid for as long as the object is held.
pub(super) fn sexp_of(object: &Robj) -> Sexp {
    // SAFETY: the pointer is only copied.
    unsafe { object.get().cast() }
}

/// A new vector.
pub(super) fn allocated(kind: u32, len: usize) -> Outcome<Robj> {
    Ok(guarded(len.saturating_mul(element_bytes(kind)), |r| r.vector(kind, len))?)
}

pub(super) fn element_bytes(kind: u32) -> usize {
    match kind {
        RAWSXP => 1,
        LGLSXP | INTSXP => 4,
        _ => 8,
    }
}

/// The contents of a vector of numbers or bytes.
///
/// # Safety
/// The vector must be new, so that it is plain and nothing else refers to it, and hold `len` values
/// of `T`.
pub(super) unsafe fn slots_of<'a, T>(vector: Sexp, len: usize) -> &'a mut [T] {
    let slots = ordinary_slots_of(vector, len);
    prefer_huge_pages(slots);
    slots
}

/// As [`slots_of`], without asking for huge pages.
///
/// # Safety
/// As for that.
pub(super) unsafe fn ordinary_slots_of<'a, T>(vector: Sexp, len: usize) -> &'a mut [T] {
    if len == 0 {
        return &mut [];
    }
    std::slice::from_raw_parts_mut(DATAPTR_OR_NULL(vector).cast_mut().cast(), len)
}

/// A vector of R's type `kind` with the very bits of some numbers.
pub(super) fn copied<T: Copy>(kind: u32, values: &[T]) -> Outcome<Robj> {
    Error::unless(std::mem::size_of::<T>() % element_bytes(kind) == 0)?;
    let vector = allocated(kind, std::mem::size_of_val(values) / element_bytes(kind))?;
    // SAFETY: the vector is new and as large as the values, and R aligns it for doubles.
    unsafe { slots_of(sexp_of(&vector), values.len()) }.copy_from_slice(values);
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

/// Integers, each with a name in UTF-8.
pub fn named_integers(values: &[(Option<&[u8]>, i32)]) -> Outcome<Robj> {
    let vector = guarded(12 * values.len(), |r| {
        // SAFETY: both vectors are new and protected, and have a slot for each value.
        unsafe {
            let vector = r.protect(r.vector(INTSXP, values.len()));
            let names = r.protect(r.vector(STRSXP, values.len()));
            for (index, &(name, value)) in values.iter().enumerate() {
                slots_of(vector, values.len())[index] = value;
                SET_STRING_ELT(names, index as isize, r.string(name));
            }
            r.set_names(vector, names);
            Rf_unprotect(2);
            vector
        }
    });
    Ok(vector?)
}

/// The names of a vector, or `NULL`.
pub fn names_of(vector: &Robj) -> Robj {
    vector.get_attrib(names_symbol()).unwrap_or_default()
}

/// The addresses of a list's elements.
pub fn element_addresses(list: &Robj) -> Outcome<Vec<usize>> {
    Error::unless(list.is_list())?;
    // SAFETY: each index is within the list, which is protected.
    let address = |index| unsafe { VECTOR_ELT(sexp_of(list), index as isize) as usize };
    Ok((0..list.len()).map(address).collect_checked())
}

/// Allocates a logical vector, and then has `fill` write all of it in place.
pub fn filled_logicals(len: usize, fill: impl FnOnce(&mut [i32]) -> Outcome<()>) -> Outcome<Robj> {
    let vector = allocated(LGLSXP, len)?;
    // SAFETY: the vector is new, and R holds logicals as 32-bit integers.
    fill(unsafe { slots_of(sexp_of(&vector), len) })?;
    Ok(vector)
}

/// The contents of a vector. R works out those of a lazy one, which may fail.
///
/// # Safety
/// The vector must hold values of `T`, and stay protected for as long as the slice lives.
unsafe fn contents<'a, T>(vector: Sexp) -> Outcome<&'a [T]> {
    let len = Rf_xlength(vector) as usize;
    if len == 0 {
        return Ok(&[]);
    }
    let start = Cell::new(DATAPTR_OR_NULL(vector));
    if start.get().is_null() {
        let made = quietly(|r| {
            start.set(r.contents(vector));
            R_NilValue
        });
        if let Err(condition) = made {
            // If this allocation succeeds, memory was not the problem: another package's lazy
            // vector may have failed for a reason of its own.
            allocated(TYPEOF(vector), len)?;
            return Err(condition.map_or(Error::OutOfMemory(0).into(), Failure::Condition));
        }
    }
    Ok(std::slice::from_raw_parts(start.get().cast(), len))
}

/// Borrows a double vector. extendr's own `&[f64]` copies the ALTREP wrapper that `dim<-` leaves.
pub fn doubles(vector: &Robj) -> Outcome<&[f64]> {
    Error::unless(vector.is_real())?;
    // SAFETY: the vector holds doubles, and the slice borrows its protection.
    unsafe { contents(sexp_of(vector)) }
}

/// Borrows an integer or a logical vector.
pub fn integers(vector: &Robj) -> Outcome<&[i32]> {
    Error::unless(vector.is_integer() || vector.is_logical())?;
    // SAFETY: R holds both kinds as 32-bit integers, and the slice borrows their protection.
    unsafe { contents(sexp_of(vector)) }
}

/// The strings of a character vector. They are all made first, so that reading them cannot fail.
pub(super) fn strings(vector: &Robj) -> Outcome<StrIter> {
    if vector.is_string() {
        // SAFETY: the vector holds pointers, and the slice is dropped at once.
        unsafe { contents::<Sexp>(sexp_of(vector)) }?;
    }
    Ok(vector.as_str_iter().ok_or(Error::Mismatch)?)
}

/// The bytes of a character vector's strings, in whatever encoding they have. `NULL` has none.
pub fn raw_strings(vector: &Robj) -> Outcome<Vec<Option<&[u8]>>> {
    let addresses = if vector.is_null() { &[] } else { string_addresses(vector)? };
    // SAFETY: each address is that of a string, which the vector protects.
    Ok(addresses.iter().map(|&address| unsafe { bytes_of(address as Sexp) }).collect_checked())
}

/// # Safety
/// The string must stay protected for as long as its bytes are borrowed.
unsafe fn bytes_of<'a>(string: Sexp) -> Option<&'a [u8]> {
    let len = Rf_xlength(string) as usize;
    (string != R_NaString).then(|| std::slice::from_raw_parts(R_CHAR(string).cast(), len))
}

/// The addresses of a character vector's strings. R keeps one copy of each string.
pub fn string_addresses(vector: &Robj) -> Outcome<&[usize]> {
    Error::unless(vector.is_string())?;
    // SAFETY: the vector holds pointers, and the slice borrows its protection.
    unsafe { contents(sexp_of(vector)) }
}

/// Borrows an element of a list. One that is not a double vector reads as empty.
pub(super) fn doubles_at(list: &Robj, index: usize) -> Outcome<&[f64]> {
    // SAFETY: the index is checked to be within a list, which protects its elements for as long
    // as it is borrowed.
    unsafe {
        let list = sexp_of(list);
        Error::unless(TYPEOF(list) == VECSXP && index < Rf_xlength(list) as usize)?;
        match VECTOR_ELT(list, index as isize) {
            vector if TYPEOF(vector) == REALSXP => contents(vector),
            _ => Ok(&[]),
        }
    }
}

/// Borrows the elements of a list. One that is not a double vector reads as empty.
pub fn list_of_doubles(list: &Robj) -> Outcome<Vec<&[f64]>> {
    Error::unless(list.is_list())?;
    (0..list.len()).map(|index| doubles_at(list, index)).try_collect_checked()
}

/// A list with a copy of each of some vectors.
pub fn list_of_vectors(vectors: &[impl AsRef<[f64]>]) -> Outcome<Robj> {
    let bytes = vectors.iter().map(|values| 64 + 8 * values.as_ref().len()).sum();
    let list = guarded(bytes, |r| {
        // SAFETY: the list is protected, and has a slot for each vector. Each vector is new, and as
        // long as its values.
        unsafe {
            let list = r.protect(r.vector(VECSXP, vectors.len()));
            for (index, values) in vectors.iter().map(AsRef::as_ref).enumerate() {
                let vector = r.vector(REALSXP, values.len());
                slots_of(vector, values.len()).copy_from_slice(values);
                SET_VECTOR_ELT(list, index as isize, vector);
            }
            Rf_unprotect(1);
            list
        }
    });
    Ok(list?)
}

/// The index of the element that has this name in a list.
fn index_of(list: &Robj, name: &str) -> Option<usize> {
    let list = list.is_list().then(|| sexp_of(list))?;
    // SAFETY: the list protects its names, which are NULL or strings.
    unsafe {
        let names = contents::<Sexp>(Rf_getAttrib(list, R_NamesSymbol)).ok()?;
        names.iter().position(|&found| bytes_of(found) == Some(name.as_bytes()))
    }
}

/// Borrows the double vector that has this name in a list.
pub fn field<'a>(list: &'a Robj, name: &str) -> Outcome<&'a [f64]> {
    doubles_at(list, index_of(list, name).ok_or(Error::Mismatch)?)
}

/// The element that has this name in a list, or `NULL`.
pub fn element(list: &Robj, name: &str) -> Robj {
    // SAFETY: the index is within a list, which protects its elements.
    let at = |index| unsafe { Robj::from_sexp(VECTOR_ELT(sexp_of(list), index as isize).cast()) };
    index_of(list, name).map(at).unwrap_or_default()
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
    let positions = integers(vector)?;
    Error::unless(positions.iter().all(|&position| position > 0))?;
    Ok(positions.iter().map(|&position| position as usize - 1).collect_checked())
}

/// Borrows the strings of a character vector, which must be valid UTF-8. `NA` reads as `"NA"`.
pub fn texts(vector: &Robj) -> Outcome<Vec<&str>> {
    Ok(strings(vector)?.collect_checked())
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
    fill(std::array::from_fn(|index| unsafe { slots_of(sexp_of(&vectors[index]), len) }))?;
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
