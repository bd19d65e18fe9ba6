//! A double vector of logs, or of one repeated value, that takes no memory until R wants it whole.
//!
//! A result of ten million tests has three such columns, and most work reads a few rows of them.
//! The parts are double vectors: a value and a count, or the three of [`Numbers::Logs`].

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;

use extendr_api::prelude::*;
use selinf_core::numeric::derived::Numbers;
use selinf_core::Error;

use super::altrep::{held_parts, lazy_vector, part, Lazy, LazyDoubles};
use super::jumps::MayJump;
use super::r_api::*;
use super::vectors::{doubles, filled, sexp_of, slots_of};
use super::Outcome;

/// A vector of up to this many numbers is worked out immediately, and is not lazy.
const FEW: usize = 1000;

/// The parts of a vector of this class.
pub struct Derived(Robj);

/// Any double vector: either its stored values, or the parts of a lazy vector of this class.
pub enum NumberColumn<'a> {
    Stored(&'a [f64]),
    Derived(Derived),
}

impl NumberColumn<'_> {
    /// The numbers, for reading.
    pub fn view(&self) -> Numbers<'_> {
        match self {
            Self::Stored(values) => Numbers::Stored(values),
            // SAFETY: the parts are of this class, and `self` protects them while the view lives.
            Self::Derived(parts) => unsafe { Derived::view(sexp_of(&parts.0)) },
        }
    }
}

/// Borrows any double vector, without working out one of this class.
pub fn numbers(vector: &Robj) -> Outcome<NumberColumn<'_>> {
    match held_parts::<Derived>(vector) {
        Some(parts) => Ok(NumberColumn::Derived(Derived(parts))),
        None => doubles(vector).map(NumberColumn::Stored),
    }
}

/// The vector that some parts stand for.
pub fn derived_vector(parts: &[Robj]) -> Outcome<Robj> {
    let numbers = match parts.iter().map(doubles).collect::<Outcome<Vec<_>>>()?[..] {
        [&[value], &[rows]] => Numbers::Repeated(value, rows as usize),
        [values, rows, logs] => Numbers::Logs { values, rows, logs },
        _ => return Err(Error::Mismatch.into()),
    };
    // Another package's lazy vector might not give a pointer to its contents a second time.
    // SAFETY: the parts are protected.
    let is_made =
        |part: &Robj| part.is_empty() || unsafe { !DATAPTR_OR_NULL(sexp_of(part)).is_null() };
    if numbers.rows() <= FEW || !parts.iter().all(is_made) {
        return filled(numbers.rows(), |out| {
            numbers.fill(0, out);
            Ok(())
        });
    }
    // SAFETY: the parts have one of the two forms, and their contents have been made.
    unsafe { lazy_vector::<Derived>(parts) }
}

impl Lazy for Derived {
    const NAME: &'static [u8] = b"selinf_lazy_numbers\0";

    fn class() -> &'static AtomicPtr<c_void> {
        static CLASS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
        &CLASS
    }

    unsafe fn rows(parts: Sexp) -> usize {
        Self::view(parts).rows()
    }

    unsafe fn plain(r: &MayJump, parts: Sexp) -> Sexp {
        let rows = Self::rows(parts);
        let plain = r.vector(REALSXP, rows);
        Self::view(parts).fill(0, slots_of(plain, rows));
        plain
    }
}

impl LazyDoubles for Derived {
    #[inline(always)]
    unsafe fn view<'a>(parts: Sexp) -> Numbers<'a> {
        let part = |index| part::<f64>(parts, index);
        match Rf_xlength(parts) {
            2 => Numbers::Repeated(part(0)[0], part(1)[0] as usize),
            _ => Numbers::Logs { values: part(0), rows: part(1), logs: part(2) },
        }
    }
}
