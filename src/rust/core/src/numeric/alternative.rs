//! The side of a test.

use std::f64::consts::LN_2;

use super::log_space;
use crate::{Error, Result};

/// The side on which an effect is sought.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Alternative {
    /// Either side.
    TwoSided,
    /// Above zero.
    Greater,
    /// Below zero.
    Less,
}

impl Alternative {
    /// The alternative that R calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "two.sided" => Self::TwoSided,
            "greater" => Self::Greater,
            "less" => Self::Less,
            _ => return Err(Error::Mismatch),
        })
    }

    /// The log p-value of a symmetric statistic, from its two-sided one.
    pub fn ln_p(self, statistic: f64, ln_two_sided: f64) -> f64 {
        match (self, statistic < 0.0) {
            (Self::TwoSided, _) => ln_two_sided,
            (Self::Greater, false) | (Self::Less, true) => ln_two_sided - LN_2,
            _ => log_space::complement(ln_two_sided - LN_2),
        }
    }
}
