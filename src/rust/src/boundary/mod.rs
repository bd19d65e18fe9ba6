//! What every bound function shares.

mod failure;
mod threads;
mod vectors;

pub use failure::{respond, Outcome};
pub use threads::{available_cores, run};
pub use vectors::{
    column, doubles, field, filled, filled_together, list_of_doubles, optional, positions, texts, vector,
};
