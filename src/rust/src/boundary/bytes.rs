//! Columns of text as the core reads them.

use extendr_api::prelude::*;
use selinf_core::numeric::texts::{TextView, Texts};

use super::vectors::strings;
use super::{integers, LazyText, Outcome};

/// A column of valid UTF-8 or of integers, as bytes.
pub enum Bytes {
    Lent(LazyText),
    Made(Texts),
}

impl Bytes {
    /// Borrows the bytes of a lazy vector, and copies those of any other.
    pub fn of(vector: &Robj) -> Outcome<Self> {
        if let Some(lazy) = LazyText::of(vector) {
            return Ok(Self::Lent(lazy));
        }
        if vector.is_integer() {
            let widened = |&value: &i32| if value.is_na() { f64::NAN } else { value.into() };
            return Ok(Self::Made(Texts::of_whole_numbers(integers(vector)?.iter().map(widened))));
        }
        let strings = strings(vector)?;
        Ok(Self::Made(strings.map(|text| (!text.is_na()).then_some(text.as_bytes())).collect()))
    }

    /// The strings, for reading.
    pub fn view(&self) -> TextView<'_> {
        match self {
            Self::Lent(lazy) => lazy.view(),
            Self::Made(texts) => texts.view(),
        }
    }
}
