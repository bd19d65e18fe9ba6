//! Where a quoted field starts and ends. A quote anywhere else, as in `5" UTR`, is ordinary text.

use memchr::{memchr, memchr2};

use super::Layout;
use crate::job::checked::*;

/// How a quoted field ends.
pub enum Closing {
    /// With the quote at this position.
    At(usize),
    /// Not within these bytes.
    Later,
    /// The field ran into another line and met a stray quote, so its first quote was a stray too.
    Never,
}

fn is_padding(byte: u8, layout: &Layout) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r') && !layout.is_separator(byte) && byte != layout.line_end
}

fn is_edge(byte: Option<&u8>, layout: &Layout) -> bool {
    byte.map_or(true, |&byte| layout.is_separator(byte) || byte == layout.line_end)
}

/// The opening quote of the field that starts here, if it has one.
#[inline(always)]
pub fn opening(bytes: &[u8], start: usize, layout: &Layout) -> Option<usize> {
    let first = start + bytes[start..].iter().position(|&byte| !is_padding(byte, layout))?;
    (bytes[first] == b'"').then_some(first)
}

pub fn closing(bytes: &[u8], opening: usize, layout: &Layout) -> Closing {
    let (mut from, mut left_its_line) = (opening + 1, false);
    while let Some(offset) = memchr2(b'"', layout.line_end, &bytes[from.min(bytes.len())..]) {
        let found = from + offset;
        from = found + 1;
        if bytes[found] == layout.line_end {
            left_its_line = true;
        } else if layout.backslash && bytes[found - 1] == b'\\' {
            continue;
        } else if !layout.backslash && bytes.get(from) == Some(&b'"') {
            from += 1;
        } else if is_edge(bytes[from..].iter().find(|&&byte| !is_padding(byte, layout)), layout) {
            return Closing::At(found);
        } else if left_its_line {
            return Closing::Never;
        }
    }
    Closing::Later
}

/// The end of the first row that reaches `target`, given that a row starts at `start`.
///
/// A stray quote ends the search at the end of the bytes, so that the parser will meet it.
pub fn row_end(bytes: &[u8], start: usize, target: usize, layout: &Layout) -> Option<usize> {
    let line_end_from = |from: usize| Some(from + memchr(layout.line_end, bytes.get(from..)?)?);
    let (mut from, mut line_end) = (start, line_end_from(target)?);
    while let Some(offset) = memchr(b'"', &bytes[from..line_end]) {
        let quote = from + offset;
        from = quote + 1;
        let before = bytes[start..quote].iter().rfind(|&&byte| !is_padding(byte, layout));
        if is_edge(before, layout) {
            match closing(bytes, quote, layout) {
                Closing::At(end) => from = end + 1,
                Closing::Later => return None,
                Closing::Never => return Some(bytes.len()),
            }
            if from > line_end {
                line_end = line_end_from(from)?;
            }
        }
    }
    Some(line_end + 1)
}

/// Appends the text between a field's quotes, without the escapes.
pub fn unescape(inside: &[u8], layout: &Layout, text: &mut Vec<u8>) {
    let escape = if layout.backslash { b'\\' } else { b'"' };
    let mut rest = inside;
    while let [first, after @ ..] = rest {
        let is_escape = *first == escape && after.first() == Some(&b'"');
        text.push_checked(if is_escape { b'"' } else { *first });
        rest = &after[usize::from(is_escape)..];
    }
}
