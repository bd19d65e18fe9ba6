//! What every bound function shares.

mod altrep;
mod bytes;
mod copies;
mod cores;
mod failure;
mod jumps;
mod lazy_numbers;
mod lazy_supports;
mod lazy_text;
mod packed_integers;
mod r_api;
mod shared_numbers;
mod threads;
mod vectors;

pub use bytes::Bytes;
pub use copies::{copy_of, expect_bytes};
pub use cores::available_cores;
pub use failure::{respond, Outcome};
pub use lazy_numbers::{derived_vector, numbers};
pub use lazy_supports::{list_of_supports, support_values, supports_in};
pub use lazy_text::{file_column, text_vector, LazyText};
use packed_integers::PackedVector;
pub use packed_integers::{count_true, packed_logicals};
use r_api::{INTSXP, LGLSXP};
pub use shared_numbers::{shared, UnfinishedDoubles};
pub use threads::run;
pub use vectors::*;

/// Registers the classes of lazy vectors.
///
/// # Safety
/// `dll` must be what R passed to the package's entry point.
#[no_mangle]
pub unsafe extern "C" fn selinf_register_classes(dll: *mut std::ffi::c_void) {
    altrep::register_numbers::<lazy_numbers::Derived>(dll);
    altrep::register_numbers::<shared_numbers::Shared>(dll);
    altrep::register_integers::<PackedVector<INTSXP>, PackedVector<LGLSXP>>(dll);
    altrep::register_whole::<lazy_supports::LazySupport>(dll);
    altrep::register_text::<LazyText>(dll);
}
