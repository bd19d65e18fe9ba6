//! The names of columns.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::names::{have_word, loose, matching, words};
use selinf_core::numeric::texts::Texts;

use crate::boundary::{
    filled_logicals, integer_vector, raw_strings, respond, text_vector, texts, Outcome,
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

/// For each match, its position in the `header` and then that of the name that was `wanted`.
#[extendr]
fn rs_find_columns(wanted: Robj, header: Robj, exact_only: Robj) -> Robj {
    respond(|| {
        let (header, exact_only) = (raw_strings(&header)?, raw_strings(&exact_only)?);
        let mut found = Vec::new();
        for (name, kind) in raw_strings(&wanted)?.into_iter().zip(1..) {
            let Some(text) = name else { continue };
            for at in matching(text, !exact_only.contains(&name), &header) {
                found.extend_checked([at as i32 + 1, kind]);
            }
        }
        integer_vector(&found)
    })
}

#[extendr]
fn rs_has_word(header: Robj, patterns: Robj) -> Robj {
    respond(|| {
        let found = have_word(&raw_strings(&header)?, &texts(&patterns)?)?;
        filled_logicals(found.len(), |out| {
            out.iter_mut().zip(&found).for_each(|(slot, &has_word)| *slot = has_word.into());
            Ok(())
        })
    })
}

extendr_module! {
    mod names;
    fn rs_find_columns;
    fn rs_has_word;
    fn rs_loose_names;
    fn rs_name_words;
}
