//! Tails, log-space arithmetic, quadrature and roots.

pub mod alternative;
pub mod arithmetic;
pub(crate) mod cells;
pub mod curve;
pub mod derived;
mod legendre;
pub mod log_space;
pub mod names;
pub mod normal;
pub mod normal_table;
pub mod p_values;
pub mod packed;
pub mod quadrature;
pub mod roots;
pub mod rounding;
pub mod snedecor;
pub mod special;
pub mod student;
pub mod t_mixture;
pub mod test_power;
pub mod text;
pub mod texts;

#[cfg(test)]
pub(crate) mod testing;
