//! What every bound function shares.

mod cores;
mod failure;
mod threads;
mod vectors;

pub use cores::available_cores;
pub use failure::{respond, Outcome};
pub use threads::run;
pub use vectors::{
    column, doubles, field, filled, filled_together, list_of_doubles, optional, positions, texts,
    vector,
};
