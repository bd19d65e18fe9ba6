//! The first lines of a file, from which its layout is worked out.

use memchr::{memchr, memchr_iter};

use super::batches::BYTE_ORDER_MARK;
use super::cells::{text_of, trimmed};
use super::records::{for_each_line, slice, Span};
use super::source::Input;
use super::streams::Buffer;
use super::{Fault, Layout, Source, LONGEST_LINE};
use crate::job::checked::*;
use crate::{Error, Job, Result};

/// The top of a file.
#[derive(Debug, Clone, PartialEq)]
pub struct Preview {
    /// The lines, with a question mark for what is not text.
    pub lines: Vec<String>,
    /// The number of each in the file, counting from one.
    pub numbers: Vec<usize>,
    /// What ends them.
    pub line_end: u8,
}

/// Whether a line is neither blank nor a VCF's metadata. A spreadsheet saves an empty row as
/// separators and quotes.
fn is_filled(line: &[u8]) -> bool {
    !line.starts_with(b"##") && line.iter().any(|byte| !b" \t\n\x0b\x0c\r,;\"".contains(byte))
}

/// Up to `count` lines that are filled, or fewer if the lines are very long.
///
/// # Errors
/// [`Error::File`] if the file cannot be unpacked, or one of these lines is too long.
pub fn first_lines(job: &Job, source: Source, count: usize) -> Result<Preview> {
    let (mut input, mut buffer, mut wanted) = (Input::open(source)?, Buffer::default(), 1 << 15);
    loop {
        let more = input.fill(job, &mut buffer, wanted)?;
        wanted = buffer.len.max(wanted);
        let bytes = buffer.bytes().strip_prefix(BYTE_ORDER_MARK).unwrap_or(buffer.bytes());
        let has =
            |byte: u8| memchr(byte, &bytes[..bytes.len().saturating_sub(more.into())]).is_some();
        let line_end = if has(b'\r') && memchr(b'\n', bytes).is_none() { b'\r' } else { b'\n' };
        let (mut start, mut filled) = (0, Vec::new());
        for (index, end) in memchr_iter(line_end, bytes).chain([bytes.len()]).enumerate() {
            if end - start > LONGEST_LINE {
                return Err(Error::File(Fault::LongLine, index as u64));
            }
            let is_unfinished = more && end == bytes.len();
            if is_unfinished || filled.len() == count {
                break;
            }
            filled.extend_checked(is_filled(&bytes[start..end]).then_some((index + 1, start..end)));
            start = end + 1;
        }
        if !more || filled.len() == count || bytes.len() > 2 * LONGEST_LINE {
            // Replacing invalid bytes copies a line, and may triple its length.
            if !has_room(4 * start) {
                return Err(Error::OutOfMemory(4 * start));
            }
            let text = |line: &[u8]| {
                String::from_utf8_lossy(line)
                    .trim_end_matches('\r')
                    .replace(['\0', '\u{fffd}'], "?")
            };
            return Ok(Preview {
                lines: filled.iter().map(|(_, span)| text(&bytes[span.clone()])).collect_checked(),
                numbers: filled.iter().map(|&(number, _)| number).collect_checked(),
                line_end,
            });
        }
    }
}

/// A line with its end, and where its fields are. There are none if a quote stays open.
fn split(line: &str, layout: &Layout) -> (Vec<u8>, Vec<Span>) {
    let (bytes, mut fields) = ([line.as_bytes(), &[layout.line_end]].concat(), Vec::new());
    if for_each_line(&bytes, layout, &mut fields, |_, _, _| Ok(())).is_err() {
        fields.clear();
    }
    (bytes, fields)
}

/// The number of [`fields_of`] a line.
pub fn width_of(line: &str, layout: &Layout) -> usize {
    split(line, layout).1.len()
}

/// The fields of one line as they are written, without quotes. There are none if a quote stays
/// open.
pub fn fields_of(line: &str, layout: &Layout) -> Vec<String> {
    let ((bytes, fields), mut scratch) = (split(line, layout), Vec::new());
    let text = |span| {
        let field = slice(&bytes, span);
        String::from_utf8_lossy(text_of(field, layout, &mut scratch).unwrap_or(trimmed(field)))
            .into()
    };
    fields.into_iter().map(text).collect_checked()
}
