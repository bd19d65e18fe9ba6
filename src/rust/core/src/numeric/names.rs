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

/// The indices of the names that are exactly the `wanted` one, and then, if it `may_be_loose`, of
/// those that have its letters and digits.
pub fn matching(wanted: &[u8], may_be_loose: bool, header: &[Option<&[u8]>]) -> Vec<usize> {
    let named = || header.iter().enumerate().filter_map(|(at, name)| Some((at, (*name)?)));
    let is_alike = |name| may_be_loose && loose_letters(name).eq(loose_letters(wanted));
    let exact = named().filter(|&(_, name)| name == wanted);
    let alike = named().filter(|&(_, name)| name != wanted && is_alike(name));
    exact.chain(alike).map(|(at, _)| at).collect_checked()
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
