//! What one field holds.

use super::quotes::unescape;
use super::Layout;

/// A field's value, as far as it decides its column's type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Missing,
    /// A whole number, and whether printing it gives back the field.
    Whole(f64, bool),
    Fraction(f64),
    /// A number too small for a double to hold in full.
    Underflow(f64),
    /// Two quotes, which are missing among numbers and an empty string among text.
    EmptyQuotes,
    /// True or false, in one of three spellings.
    Logical(bool, u8),
    Text,
}

/// Without the spaces around it, a carriage return, or the mark that ends a file of MS-DOS.
#[inline(always)]
pub fn trimmed(mut field: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'\r', rest @ ..] | [rest @ .., b' ' | b'\t' | b'\r' | 0x1a] = field {
        field = rest;
    }
    field
}

#[inline(always)]
pub fn is_missing(trimmed: &[u8]) -> bool {
    matches!(trimmed, b"" | b"NA" | b"#NA")
}

/// Whether a field is surely its own [`text_of`]: it has no padding and no quote at either end, and
/// does not spell a missing value.
#[inline(always)]
pub fn is_bare_text(field: &[u8]) -> bool {
    let is_bare = |end: Option<&u8>| end.is_some_and(|&byte| byte > b'#');
    is_bare(field.first()) & is_bare(field.last()) & (field != b"NA")
}

/// The text of a field, or nothing if it is missing. `scratch` holds one that needs unescaping.
#[inline(always)]
pub fn text_of<'a>(field: &'a [u8], layout: &Layout, scratch: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    match trimmed(field) {
        [b'"', inside @ .., b'"'] if inside.contains(&b'"') => {
            scratch.clear();
            unescape(inside, layout, scratch);
            Some(scratch)
        }
        [b'"', inside @ .., b'"'] => Some(inside),
        text => (!is_missing(text)).then_some(text),
    }
}

#[inline(always)]
pub fn cell_of(field: &[u8], layout: &Layout) -> Cell {
    match trimmed(field) {
        // A leading zero marks a code, and reading it as a number would lose the zero.
        [b'0', b'0'..=b'9', ..] => Cell::Text,
        text @ [b'0'..=b'9' | b'-' | b'+' | b'.' | b',', ..] => number(text, layout),
        text => unusual_cell(text, layout),
    }
}

#[inline(always)]
fn number(text: &[u8], layout: &Layout) -> Cell {
    let digits = if matches!(text[0], b'-' | b'+') { &text[1..] } else { text };
    let mut whole = 0u64;
    for (count, &byte) in digits.iter().enumerate() {
        if !byte.is_ascii_digit() {
            return fraction(text, layout);
        }
        if count >= 15 {
            let is_whole = digits.iter().all(u8::is_ascii_digit);
            return match fraction(text, layout) {
                Cell::Fraction(value) if is_whole => Cell::Whole(value + 0.0, false),
                other => other,
            };
        }
        whole = 10 * whole + u64::from(byte - b'0');
    }
    match text {
        [b'-' | b'+'] => Cell::Text,
        // Read "-0" as plain zero, as an integer column must, so that all blocks agree on it.
        [b'-', first, ..] => Cell::Whole(0.0 - whole as f64, *first != b'0'),
        _ => Cell::Whole(whole as f64, text[0] != b'+'),
    }
}

#[inline(always)]
fn fraction(text: &[u8], layout: &Layout) -> Cell {
    let parsed =
        if layout.decimal_comma { with_comma(text) } else { fast_float2::parse(text).ok() };
    match parsed {
        Some(value) if f64::is_normal(value) => Cell::Fraction(value),
        Some(value) if value.is_finite() => {
            let mut mantissa = text.iter().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
            let is_zero = !mantissa.any(|byte| matches!(byte, b'1'..=b'9'));
            if is_zero {
                Cell::Fraction(value)
            } else {
                Cell::Underflow(value)
            }
        }
        _ => special_number(text),
    }
}

fn with_comma(text: &[u8]) -> Option<f64> {
    let swapped = |&byte: &u8| match byte {
        b',' => b'.',
        b'.' => b',',
        other => other,
    };
    fast_float2::parse(text.iter().map(swapped).collect::<Vec<u8>>()).ok()
}

#[cold]
fn unusual_cell(text: &[u8], layout: &Layout) -> Cell {
    const LOGICALS: [&[u8]; 6] = [b"FALSE", b"TRUE", b"False", b"True", b"false", b"true"];
    if let Some(index) = LOGICALS.iter().position(|&word| word == text) {
        return Cell::Logical(index % 2 == 1, index as u8 / 2);
    }
    match text {
        _ if is_missing(text) => Cell::Missing,
        b"\"\"" => Cell::EmptyQuotes,
        [b'"', inside @ .., b'"'] if !is_missing(trimmed(inside)) && !inside.contains(&b'"') => {
            match cell_of(inside, layout) {
                // Spaces inside the quotes are part of the text.
                Cell::Whole(value, _) if trimmed(inside) != inside => Cell::Whole(value, false),
                cell => cell,
            }
        }
        _ => special_number(text),
    }
}

/// Infinities and failed calculations, as C libraries and spreadsheets write them.
#[cold]
fn special_number(text: &[u8]) -> Cell {
    let (sign, word) = match text {
        [b'-', rest @ ..] => (-1.0, rest),
        [b'+', rest @ ..] => (1.0, rest),
        _ => (1.0, text),
    };
    match word {
        b"inf" | b"Inf" | b"INF" | b"Infinity" | b"1.#INF" => Cell::Fraction(sign * f64::INFINITY),
        b"nan" | b"NaN" | b"NAN" | b"NaNQ" | b"NaNS" | b"qNaN" | b"sNaN" | b"1.#IND"
        | b"1.#QNAN" | b"1.#SNAN" | b"#DIV/0!" | b"#VALUE!" => Cell::Fraction(f64::NAN),
        b"#N/A" | b"#NUM!" | b"#NULL!" | b"#REF!" | b"#NAME?" => Cell::Fraction(missing_double()),
        _ => Cell::Text,
    }
}

/// The NaN that R calls `NA`.
pub fn missing_double() -> f64 {
    f64::from_bits(0x7FF0_0000_0000_07A2)
}
