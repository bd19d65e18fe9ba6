//! Keeps R's jumps out of Rust's frames, and Rust's panics out of R's.
//!
//! R leaves by a jump when its memory runs out, which would skip destructors. So every R call that
//! allocates is a method of [`MayJump`]. A `MayJump` is lent only to closures that are `Copy`,
//! which own nothing that needs a destructor.

use std::cell::Cell;
use std::ffi::{c_char, c_void};
use std::ptr::{addr_of, null_mut};

use extendr_api::prelude::*;
use selinf_core::job::checked::caught;
use selinf_core::Error;

use super::r_api::*;

const CE_UTF8: i32 = 1;

extern "C" {
    static mut R_interrupts_suspended: i32;

    fn Rf_allocVector(kind: u32, len: isize) -> Sexp;
    fn Rf_protect(object: Sexp) -> Sexp;
    fn Rf_mkCharLenCE(text: *const c_char, len: i32, encoding: i32) -> Sexp;
    fn Rf_ScalarReal(value: f64) -> Sexp;
    fn Rf_namesgets(vector: Sexp, names: Sexp) -> Sexp;
    fn Rf_duplicate(object: Sexp) -> Sexp;
    fn Rf_shallow_duplicate(object: Sexp) -> Sexp;
    fn Rf_installChar(name: Sexp) -> Sexp;
    fn Rf_lang1(function: Sexp) -> Sexp;
    fn Rf_lang2(function: Sexp, first: Sexp) -> Sexp;
    fn Rf_lang3(function: Sexp, first: Sexp, second: Sexp) -> Sexp;
    fn DATAPTR_RO(vector: Sexp) -> *const c_void;
    fn R_new_altrep(class: AltrepClass, data1: Sexp, data2: Sexp) -> Sexp;
    fn R_gc();
    fn Rf_error(format: *const c_char, ...) -> !;
    fn R_ToplevelExec(body: unsafe extern "C" fn(*mut c_void), data: *mut c_void) -> i32;
    fn R_tryCatchError(
        body: unsafe extern "C" fn(*mut c_void) -> Sexp,
        data: *mut c_void,
        handler: unsafe extern "C" fn(Sexp, *mut c_void) -> Sexp,
        handler_data: *mut c_void,
    ) -> Sexp;
}

/// Permission to call the R functions that may jump. Its pointer type keeps it from leaving R's
/// thread. The objects that its methods make are unprotected.
pub struct MayJump(std::marker::PhantomData<Sexp>);

impl MayJump {
    pub fn vector(&self, kind: u32, len: usize) -> Sexp {
        // SAFETY: this is R's thread, and R refuses a kind or a length that is wrong.
        unsafe { Rf_allocVector(kind, len as isize) }
    }

    /// R's string for some UTF-8, or `NA`.
    pub fn string(&self, text: Option<&[u8]>) -> Sexp {
        // SAFETY: this is R's thread, and R copies the bytes.
        unsafe {
            let made =
                |text: &[u8]| Rf_mkCharLenCE(text.as_ptr().cast(), text.len() as i32, CE_UTF8);
            text.map_or(R_NaString, made)
        }
    }

    /// The call `selinf:::name(argument)`.
    pub fn package_call(&self, name: &str, argument: Option<f64>) -> Sexp {
        // SAFETY: symbols are never collected, and R protects the arguments of these functions.
        unsafe {
            let symbol = |name: &str| {
                let symbol = Rf_installChar(self.protect(self.string(Some(name.as_bytes()))));
                Rf_unprotect(1);
                symbol
            };
            let function = self.protect(Rf_lang3(symbol(":::"), symbol("selinf"), symbol(name)));
            let call = match argument {
                Some(argument) => Rf_lang2(function, Rf_ScalarReal(argument)),
                None => Rf_lang1(function),
            };
            Rf_unprotect(1);
            call
        }
    }

    /// # Safety
    /// The object must be live, and be unprotected again before the closure returns.
    pub unsafe fn protect(&self, object: Sexp) -> Sexp {
        Rf_protect(object)
    }

    /// A copy, which shares the elements of a list.
    ///
    /// # Safety
    /// The object must be protected.
    pub unsafe fn duplicate(&self, object: Sexp) -> Sexp {
        if TYPEOF(object) == VECSXP {
            Rf_shallow_duplicate(object)
        } else {
            Rf_duplicate(object)
        }
    }

    /// # Safety
    /// Both vectors must be protected, and of one length.
    pub unsafe fn set_names(&self, vector: Sexp, names: Sexp) {
        Rf_namesgets(vector, names);
    }

    /// # Safety
    /// The vector must be protected.
    pub unsafe fn contents(&self, vector: Sexp) -> *const c_void {
        DATAPTR_RO(vector)
    }

    /// # Safety
    /// The parts must be protected, and be what the class expects.
    pub unsafe fn lazy_vector(&self, class: AltrepClass, parts: Sexp) -> Sexp {
        R_new_altrep(class, parts, R_NilValue)
    }
}

/// Runs the body of a function that R has called. A panic becomes an error of R's.
///
/// # Safety
/// No frame between this one and R's may own anything.
#[inline(always)]
pub unsafe fn called_by_r<T>(body: impl FnOnce(&MayJump) -> T + Copy) -> T {
    let message: &[u8] = match caught(|| body(&MayJump(std::marker::PhantomData))) {
        Ok(made) => return made,
        Err(Some(Error::OutOfMemory(_))) => b"selinf cannot allocate more memory.\0",
        Err(_) => b"selinf failed internally. This is a bug.\0",
    };
    Rf_error(message.as_ptr().cast())
}

type Work<'a> = &'a dyn Fn(&MayJump) -> Sexp;

/// Runs `work` and returns what it made, or `None` if R jumped out of it. An interrupt waits until
/// afterwards.
fn at_top_level(work: Work) -> Option<Robj> {
    unsafe extern "C" fn run(data: *mut c_void) {
        let (work, made) = &*data.cast::<(Work, Cell<Sexp>)>();
        made.set(called_by_r(|r| work(r)));
    }
    let data = (work, Cell::<Sexp>::new(null_mut()));
    // SAFETY: only R's thread holds R's objects, the data outlive the call, and what is made is
    // protected before anything else is allocated.
    unsafe {
        let were_suspended = R_interrupts_suspended;
        R_interrupts_suspended = 1;
        let has_returned = R_ToplevelExec(run, addr_of!(data).cast_mut().cast()) != 0;
        R_interrupts_suspended = were_suspended;
        has_returned.then(|| Robj::from_sexp(data.1.get().cast()))
    }
}

/// Runs `work` and returns what it made, or else R's error if that could be caught. Catching takes
/// microseconds.
pub fn quietly(work: impl Fn(&MayJump) -> Sexp + Copy) -> std::result::Result<Robj, Option<Robj>> {
    unsafe extern "C" fn run(work: *mut c_void) -> Sexp {
        called_by_r(|r| (*work.cast::<Work>())(r))
    }
    unsafe extern "C" fn give_up(condition: Sexp, has_failed: *mut c_void) -> Sexp {
        *has_failed.cast() = true;
        condition
    }
    let (work, has_failed): (Work, _) = (&work, Cell::new(false));
    let (data, flag) = (addr_of!(work).cast_mut().cast(), has_failed.as_ptr().cast());
    // SAFETY: the work and the flag outlive the call, and have the types that the two functions
    // expect.
    let made = at_top_level(&|_| unsafe { R_tryCatchError(run, data, give_up, flag) });
    match made {
        Some(made) if !has_failed.get() => Ok(made),
        condition => Err(condition),
    }
}

/// Runs work that takes about `bytes` of R's memory, and returns what it made. If even a small
/// request fails, R prints its own message too.
pub fn guarded(bytes: usize, work: impl Fn(&MayJump) -> Sexp + Copy) -> selinf_core::Result<Robj> {
    const LARGE: usize = 1 << 20;
    let made = if bytes < LARGE { at_top_level(&work) } else { quietly(work).ok() };
    made.ok_or(Error::OutOfMemory(bytes))
}

/// Has R free what it no longer uses.
pub fn collect_garbage() {
    // SAFETY: this is R's thread, and all that Rust holds is protected.
    at_top_level(&|_| unsafe {
        R_gc();
        R_NilValue
    });
}
