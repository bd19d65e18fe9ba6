//! The names of columns.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::names::{have_word, loose, match_pattern, words, Header};
use selinf_core::numeric::texts::Texts;

use crate::boundary::{
    filled_logicals, named_integers, names_of, raw_strings, respond, text_vector, texts, Outcome,
};

fn rewritten(header: &Robj, rewrite: impl Fn(&[u8]) -> Vec<u8>) -> Outcome<Robj> {
    let mut names = Texts::default();
    raw_strings(header)?.into_iter().for_each(|name| names.push(name.map(&rewrite).as_deref()));
    text_vector(&names)
}

#[extendr]
fn rs_loose_names(header: Robj) -> Robj {
    respond(|| rewritten(&header, loose))
}

#[extendr]
fn rs_name_words(header: Robj) -> Robj {
    respond(|| rewritten(&header, |name| words(name).trim().into()))
}

/// The position in the `header` of each match, under the name that the `wanted` text has, or else
/// an empty one.
#[extendr]
fn rs_find_columns(wanted: Robj, header: Robj, exact_only: Robj) -> Robj {
    respond(|| {
        let (header, exact_only) = (Header::new(&raw_strings(&header)?), raw_strings(&exact_only)?);
        let kinds = names_of(&wanted);
        let (kinds, mut found) = (raw_strings(&kinds)?, Vec::new());
        for (index, name) in raw_strings(&wanted)?.into_iter().enumerate() {
            let Some(text) = name else { continue };
            let kind = kinds.get(index).copied().unwrap_or(Some(b""));
            let matches = header.matching(text, || !exact_only.contains(&name));
            found.extend_checked(matches.into_iter().map(|at| (kind, at as i32 + 1)));
        }
        named_integers(&found)
    })
}

fn logicals(found: &[bool]) -> Outcome<Robj> {
    filled_logicals(found.len(), |out| {
        out.iter_mut().zip(found).for_each(|(slot, &is_found)| *slot = is_found.into());
        Ok(())
    })
}

#[extendr]
fn rs_has_word(header: Robj, patterns: Robj) -> Robj {
    respond(|| logicals(&have_word(&raw_strings(&header)?, &texts(&patterns)?)?))
}

#[extendr]
fn rs_has_pattern(text: Robj, pattern: &str) -> Robj {
    respond(|| logicals(&match_pattern(&raw_strings(&text)?, pattern)?))
}

extendr_module! {
    mod names;
    fn rs_find_columns;
    fn rs_has_word;
    fn rs_loose_names;
    fn rs_has_pattern;
    fn rs_name_words;
}
