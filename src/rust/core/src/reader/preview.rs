//! The first lines of a file, from which its layout is worked out.

use memchr::memchr;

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
    /// What ends them.
    pub line_end: u8,
}

/// Up to `count` lines, or fewer if they are very long.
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
        let mut lines: Vec<&[u8]> =
            bytes.split(|&byte| byte == line_end).take(count + 1).collect_checked();
        if let Some(long) = lines.iter().position(|line| line.len() > LONGEST_LINE) {
            return Err(Error::File(Fault::LongLine, long as u64));
        }
        if !more || lines.len() > count || bytes.len() > 2 * LONGEST_LINE {
            lines.truncate((lines.len() - usize::from(more)).min(count));
            // Replacing invalid bytes copies a line, and may triple its length.
            if !has_room(4 * bytes.len()) {
                return Err(Error::OutOfMemory(4 * bytes.len()));
            }
            let text = |line: &&[u8]| {
                String::from_utf8_lossy(line)
                    .trim_end_matches('\r')
                    .replace(['\0', '\u{fffd}'], "?")
            };
            return Ok(Preview { lines: lines.iter().map(text).collect_checked(), line_end });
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
