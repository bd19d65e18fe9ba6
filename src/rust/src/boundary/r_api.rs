//! The parts of R's C interface that allocate nothing, and so never jump. The others are behind
//! [`super::jumps`]. Only R's own thread may call them.

use std::ffi::c_void;

pub type Sexp = *mut c_void;

pub const LGLSXP: u32 = 10;
pub const INTSXP: u32 = 13;
pub const REALSXP: u32 = 14;
pub const STRSXP: u32 = 16;
pub const VECSXP: u32 = 19;
pub const RAWSXP: u32 = 24;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct AltrepClass(pub Sexp);

extern "C" {
    pub static R_NilValue: Sexp;
    pub static R_BlankString: Sexp;
    pub static R_NaString: Sexp;
    pub static R_NamesSymbol: Sexp;

    pub fn TYPEOF(object: Sexp) -> u32;
    pub fn Rf_xlength(vector: Sexp) -> isize;
    pub fn Rf_unprotect(count: i32);
    pub fn DATAPTR_OR_NULL(vector: Sexp) -> *const c_void;

    // Reading the names of a vector allocates nothing, but reading other attributes may.
    pub fn Rf_getAttrib(vector: Sexp, name: Sexp) -> Sexp;
    pub fn R_CHAR(string: Sexp) -> *const std::ffi::c_char;

    // These are for plain vectors.
    pub fn VECTOR_ELT(list: Sexp, index: isize) -> Sexp;
    pub fn SET_VECTOR_ELT(list: Sexp, index: isize, value: Sexp) -> Sexp;
    pub fn STRING_ELT(vector: Sexp, index: isize) -> Sexp;
    pub fn SET_STRING_ELT(vector: Sexp, index: isize, value: Sexp);

    pub fn R_altrep_inherits(object: Sexp, class: AltrepClass) -> i32;
    pub fn R_altrep_data1(object: Sexp) -> Sexp;
    pub fn R_altrep_data2(object: Sexp) -> Sexp;
    pub fn R_set_altrep_data1(object: Sexp, value: Sexp);
    pub fn R_set_altrep_data2(object: Sexp, value: Sexp);
}
