//! What every bound function shares.

mod cores;
mod failure;
mod lazy_text;
mod r_api;
mod threads;
mod vectors;

pub use cores::available_cores;
pub use failure::{respond, Outcome};
pub use lazy_text::{lazy_view, text_vector};
pub use threads::run;
pub use vectors::*;
