//! The parts of R's C interface that the binding calls itself. Only R's own thread may call them.

use std::ffi::{c_char, c_void};

pub type Sexp = *mut c_void;

pub const LGLSXP: u32 = 10;
pub const INTSXP: u32 = 13;
pub const REALSXP: u32 = 14;
pub const STRSXP: u32 = 16;
pub const VECSXP: u32 = 19;
pub const RAWSXP: u32 = 24;
pub const CE_UTF8: i32 = 1;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct AltrepClass(pub Sexp);

extern "C" {
    pub static R_NilValue: Sexp;
    pub static R_NaString: Sexp;
    pub static R_BlankString: Sexp;

    pub fn TYPEOF(object: Sexp) -> u32;
    pub fn Rf_xlength(vector: Sexp) -> isize;
    pub fn Rf_allocVector(kind: u32, len: isize) -> Sexp;
    pub fn Rf_protect(object: Sexp) -> Sexp;
    pub fn Rf_unprotect(count: i32);
    pub fn Rf_mkCharLenCE(text: *const c_char, len: i32, encoding: i32) -> Sexp;
    pub fn REAL_RO(vector: Sexp) -> *const f64;
    pub fn REAL_ELT(vector: Sexp, index: isize) -> f64;
    pub fn INTEGER_ELT(vector: Sexp, index: isize) -> i32;
    pub fn DATAPTR_RO(vector: Sexp) -> *const c_void;
    pub fn VECTOR_ELT(list: Sexp, index: isize) -> Sexp;
    pub fn SET_VECTOR_ELT(list: Sexp, index: isize, value: Sexp) -> Sexp;
    pub fn STRING_ELT(vector: Sexp, index: isize) -> Sexp;
    pub fn SET_STRING_ELT(vector: Sexp, index: isize, value: Sexp);
    pub fn R_tryCatchError(
        body: unsafe extern "C" fn(*mut c_void) -> Sexp,
        data: *mut c_void,
        handler: unsafe extern "C" fn(Sexp, *mut c_void) -> Sexp,
        handler_data: *mut c_void,
    ) -> Sexp;

    pub fn R_make_altstring_class(
        name: *const c_char,
        package: *const c_char,
        dll: *mut c_void,
    ) -> AltrepClass;
    pub fn R_make_altreal_class(
        name: *const c_char,
        package: *const c_char,
        dll: *mut c_void,
    ) -> AltrepClass;
    pub fn R_new_altrep(class: AltrepClass, data1: Sexp, data2: Sexp) -> Sexp;
    pub fn R_altrep_inherits(object: Sexp, class: AltrepClass) -> i32;
    pub fn R_altrep_data1(object: Sexp) -> Sexp;
    pub fn R_altrep_data2(object: Sexp) -> Sexp;
    pub fn R_set_altrep_data1(object: Sexp, value: Sexp);
    pub fn R_set_altrep_data2(object: Sexp, value: Sexp);
    pub fn R_set_altrep_Length_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp) -> isize,
    );
    pub fn R_set_altrep_Duplicate_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, i32) -> Sexp,
    );
    pub fn R_set_altvec_Dataptr_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, i32) -> *const c_void,
    );
    pub fn R_set_altvec_Dataptr_or_null_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp) -> *const c_void,
    );
    pub fn R_set_altvec_Extract_subset_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, Sexp, Sexp) -> Sexp,
    );
    pub fn R_set_altreal_Elt_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize) -> f64,
    );
    pub fn R_set_altreal_Get_region_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize, isize, *mut f64) -> isize,
    );
    pub fn R_set_altstring_Elt_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize) -> Sexp,
    );
    pub fn R_set_altstring_Set_elt_method(
        class: AltrepClass,
        method: unsafe extern "C" fn(Sexp, isize, Sexp),
    );
}
