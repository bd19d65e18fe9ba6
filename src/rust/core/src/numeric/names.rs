//! The names of columns, compared without regard to case or punctuation.
//!
//! Only ASCII letters and digits count, so a name may be in any encoding.

use std::collections::BTreeMap;
use std::sync::Mutex;

use regex_lite::Regex;

use crate::job::checked::*;
use crate::{Error, Result};

fn loose_letters(name: &[u8]) -> impl Iterator<Item = u8> + '_ {
    name.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
}

/// The letters and digits of a name, in lower case.
pub fn loose(name: &[u8]) -> Vec<u8> {
    loose_letters(name).collect_checked()
}

/// The names of a table's columns, ready to be searched.
#[derive(Debug)]
pub struct Header<'a> {
    /// The index of each name that is not missing, with its text and how many letters and digits
    /// it has.
    names: Vec<(usize, &'a [u8], usize)>,
}

impl<'a> Header<'a> {
    /// From the names in their order.
    pub fn new(names: &[Option<&'a [u8]>]) -> Self {
        let named = |(at, name): (usize, &Option<&'a [u8]>)| {
            name.map(|name| (at, name, loose_letters(name).count()))
        };
        Self { names: names.iter().enumerate().filter_map(named).collect_checked() }
    }

    /// The indices of the names that are exactly the `wanted` one, and then, if it `may_be_loose`,
    /// of those that have its letters and digits.
    pub fn matching(&self, wanted: &[u8], may_be_loose: impl Fn() -> bool) -> Vec<usize> {
        let letters = loose_letters(wanted).count();
        let is_alike = |&&(_, name, count): &&(usize, &[u8], usize)| {
            count == letters && loose_letters(name).eq(loose_letters(wanted))
        };
        let (mut exact, alike): (Vec<_>, Vec<_>) =
            self.names.iter().filter(is_alike).partition(|found| found.1 == wanted);
        if !alike.is_empty() && may_be_loose() {
            exact.extend(alike);
        }
        exact.into_iter().map(|found: &(usize, &[u8], usize)| found.0).collect()
    }
}

/// The words of a name, in lower case and between spaces, so that `rawP_2` is ` raw p 2 `.
pub fn words(name: &[u8]) -> String {
    let mut words = vec![b' '];
    for (at, byte) in name.iter().enumerate() {
        let follows_lower_case = at > 0 && name[at - 1].is_ascii_lowercase();
        let is_break =
            !byte.is_ascii_alphanumeric() || (byte.is_ascii_uppercase() && follows_lower_case);
        words.extend_checked((is_break && words.last() != Some(&b' ')).then_some(b' '));
        words.extend_checked(byte.is_ascii_alphanumeric().then(|| byte.to_ascii_lowercase()));
    }
    words.extend_checked((words.last() != Some(&b' ')).then_some(b' '));
    String::from_utf8(words).unwrap_or_default()
}

/// For each name, whether some run of its words matches one of the regular expressions.
///
/// ```
/// use selinf_core::numeric::names::have_word;
///
/// let header = [Some(&b"rawP_2"[..]), Some(b"rawpeak"), None];
/// assert_eq!(have_word(&header, &["raw ?p", "q"])?, [true, false, false]);
/// # Ok::<(), selinf_core::Error>(())
/// ```
pub fn have_word(header: &[Option<&[u8]>], patterns: &[&str]) -> Result<Vec<bool>> {
    let has_word = |regex: &Regex, name: &[u8]| regex.is_match(&words(name));
    tested_with(&format!(" (?:{}) ", patterns.join("|")), header, has_word)
}

/// For each text, whether it matches a regular expression. A missing one does not.
pub fn match_pattern(texts: &[Option<&[u8]>], pattern: &str) -> Result<Vec<bool>> {
    tested_with(pattern, texts, |regex, text| regex.is_match(&String::from_utf8_lossy(text)))
}

fn tested_with(
    pattern: &str,
    texts: &[Option<&[u8]>],
    test: impl Fn(&Regex, &[u8]) -> bool,
) -> Result<Vec<bool>> {
    // The patterns are constants of the package, and compiling one takes longer than using it.
    static COMPILED: Mutex<BTreeMap<String, Regex>> = Mutex::new(BTreeMap::new());
    let mut compiled = COMPILED.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    if !compiled.contains_key(pattern) {
        compiled.insert(pattern.into(), Regex::new(pattern).or(Err(Error::Mismatch))?);
    }
    let regex = &compiled[pattern];
    Ok(texts.iter().map(|text| text.is_some_and(|text| test(regex, text))).collect_checked())
}
