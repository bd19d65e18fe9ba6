//! Finds the fields of a block of whole rows, and checks each row's width.

use memchr::{memchr, memchr_iter};

use super::cells::{is_missing, trimmed};
use super::quotes::{closing, opening, Closing};
use super::{Fault, Layout, LONGEST_LINE};
use crate::job::checked::*;
use crate::job::{positions_of, vectorised, WINDOW};

/// The effect, its standard error and minus log10 of its p-value, as GWAS-VCF names them.
pub const VCF_KEYS: [&[u8]; 3] = [b"ES", b"SE", b"LP"];

/// The start and the end of some bytes in a block.
pub type Span = (u32, u32);

/// A fault, and the position in the block at which it was met.
pub type Refusal = (Fault, usize);

pub fn slice(bytes: &[u8], (start, end): Span) -> &[u8] {
    &bytes[start as usize..end as usize]
}

/// The rows of one block. It is reused for the next.
#[derive(Default)]
pub struct Rows {
    /// The fields, row after row, with their padding and quotes.
    pub fields: Vec<Span>,
    /// Each row's text, without its line end.
    pub lines: Vec<Span>,
    /// The line ends in the block, with those of blank lines and within quotes.
    pub line_ends: u64,
    /// Room for where each field ends. It never shrinks, so that reusing it clears nothing.
    field_ends: Vec<u32>,
}

/// The fields of one column of a block.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    all: &'a [Span],
    width: usize,
    column: usize,
}

impl<'a> Fields<'a> {
    pub fn spans(self) -> impl ExactSizeIterator<Item = Span> + 'a {
        self.all.chunks_exact(self.width).map(move |row| row[self.column])
    }

    pub fn get(self, row: usize) -> Span {
        self.all[row * self.width + self.column]
    }
}

impl Rows {
    /// The fields of one column.
    pub fn column(&self, column: usize, layout: &Layout) -> Fields<'_> {
        Fields { all: &self.fields, width: layout.columns(), column }
    }

    /// Splits a block, which ends with a line end.
    pub fn split(&mut self, bytes: &[u8], layout: &Layout) -> Result<(), Refusal> {
        let is_simple = is_ascii_without_quotes(bytes);
        if !is_simple {
            if let Some(zero) = memchr(0, bytes) {
                return Err((Fault::ZeroByte(zero as u64), zero));
            }
            std::str::from_utf8(bytes).map_err(|error| (Fault::NotUtf8, error.valid_up_to()))?;
        }
        let has_plain_fields = is_simple && layout.separator != b' ' && !layout.vcf;
        if has_plain_fields && self.split_as_grid(bytes, layout) {
            return Ok(());
        }
        self.split_by_walking(bytes, layout)
    }

    fn split_by_walking(&mut self, bytes: &[u8], layout: &Layout) -> Result<(), Refusal> {
        self.lines.clear();
        self.line_ends = memchr_iter(layout.line_end, bytes).count() as u64;
        let lines = &mut self.lines;
        for_each_line(
            bytes,
            layout,
            &mut self.fields,
            #[inline(always)]
            |fields, first, line| {
                if is_row(bytes, fields, first, line, layout)? {
                    lines.push_checked(line);
                } else {
                    fields.truncate(first);
                }
                Ok(())
            },
        )
    }

    /// Splits a block in which every separator ends a field, if every line is a row of the right
    /// width. Nearly all blocks are such, and this takes no decision for each field.
    fn split_as_grid(&mut self, bytes: &[u8], layout: &Layout) -> bool {
        let (count, lines) = vectorised(
            #[inline(always)]
            || find_field_ends(bytes, layout, &mut self.field_ends),
        );
        if count == 0 || count != lines * layout.width {
            return false;
        }
        self.line_ends = lines as u64;
        let ends = &self.field_ends[..count];
        self.fields.resize_checked(count, (0, 0));
        self.fields[0] = (0, ends[0]);
        let slots = self.fields[1..].iter_mut().zip(ends.iter().zip(&ends[1..]));
        vectorised(
            #[inline(always)]
            || slots.for_each(|(slot, (&before, &end))| *slot = (before + 1, end)),
        );
        self.lines.resize_checked(lines, (0, 0));
        self.lines.iter_mut().zip(self.fields.chunks_exact(layout.width)).all(|(line, fields)| {
            *line = (fields[0].0, fields[layout.width - 1].1);
            bytes[line.1 as usize] == layout.line_end
                && (line.1 - line.0) as usize <= LONGEST_LINE
                && !is_blank(bytes, fields, layout)
        })
    }
}

/// Whether every byte is from 1 to 127, and none is a quote.
fn is_ascii_without_quotes(bytes: &[u8]) -> bool {
    let rank = |byte: u8| if byte == b'"' { 0 } else { byte as i8 };
    vectorised(
        #[inline(always)]
        || bytes.iter().fold(i8::MAX, |least, &byte| least.min(rank(byte))) > 0,
    )
}

/// Writes the positions of the separators and the line ends, and returns how many there are in all
/// and how many are line ends.
#[inline(always)]
fn find_field_ends(bytes: &[u8], layout: &Layout, ends: &mut Vec<u32>) -> (usize, usize) {
    // A loop over just a window's ends would mispredict its end. So they are written this many at
    // a time, and the next window overwrites what was too much.
    const AT_ONCE: usize = 12;
    let (mut count, mut lines, mut last) = (0, 0, [0; WINDOW]);
    let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % WINDOW);
    last[..rest.len()].copy_from_slice(rest);
    for (part, offset) in [(whole, 0), (&last[..], whole.len())] {
        for (index, window) in part.chunks_exact(WINDOW).enumerate() {
            let Ok(window) = window.try_into() else { continue };
            let mut found = positions_of(window, layout.separator, layout.line_end);
            if ends.len() < count + WINDOW + AT_ONCE {
                ends.resize_checked(2 * (count + WINDOW), 0);
            }
            let (start, mut slots) = ((offset + index * WINDOW) as u32, &mut ends[count..]);
            count += found.count_ones() as usize;
            lines += positions_of(window, layout.line_end, layout.line_end).count_ones() as usize;
            while found != 0 {
                for slot in &mut slots[..AT_ONCE] {
                    *slot = start + found.trailing_zeros();
                    found &= found.wrapping_sub(1);
                }
                slots = &mut slots[AT_ONCE..];
            }
        }
    }
    (count, lines)
}

/// Collects the fields. At each line's end, `finish` gets the fields so far, the index of the
/// line's first field, and the line's span.
pub fn for_each_line(
    bytes: &[u8],
    layout: &Layout,
    fields: &mut Vec<Span>,
    finish: impl FnMut(&mut Vec<Span>, usize, Span) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    fields.clear();
    // Most files have neither quotes nor runs of spaces, and get a loop without those tests.
    if layout.separator == b' ' || memchr(b'"', bytes).is_some() {
        walk::<true>(bytes, layout, fields, finish)
    } else {
        walk::<false>(bytes, layout, fields, finish)
    }
}

fn walk<const CAREFUL: bool>(
    bytes: &[u8],
    layout: &Layout,
    fields: &mut Vec<Span>,
    mut finish: impl FnMut(&mut Vec<Span>, usize, Span) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let by_spaces = CAREFUL && layout.separator == b' ';
    let (mut field_start, mut line_start, mut first_field) = (0, 0, 0);
    let mut quoted_until = if CAREFUL { end_of_quotes(bytes, 0, layout)? } else { 0 };
    let mut last_window = [0; WINDOW];
    for (index, window) in bytes.chunks(WINDOW).enumerate() {
        let window = window.try_into().unwrap_or_else(|_| {
            last_window[..window.len()].copy_from_slice(window);
            last_window
        });
        let mut edges = positions_of(&window, layout.separator, layout.line_end);
        if by_spaces {
            edges |= positions_of(&window, b'\t', b'\r');
        }
        while edges != 0 {
            let edge = index * WINDOW + edges.trailing_zeros() as usize;
            edges &= edges - 1;
            if CAREFUL && edge < quoted_until {
                continue;
            }
            if !by_spaces || edge > field_start {
                fields.push_checked((field_start as u32, edge as u32));
            }
            field_start = edge + 1;
            if bytes[edge] == layout.line_end {
                finish(fields, first_field, (line_start as u32, edge as u32))?;
                (line_start, first_field) = (field_start, fields.len());
            }
            if CAREFUL {
                quoted_until = end_of_quotes(bytes, field_start, layout)?;
            }
        }
    }
    Ok(())
}

/// The closing quote of the field that starts here, or 0 if it is not quoted.
#[inline(always)]
fn end_of_quotes(bytes: &[u8], start: usize, layout: &Layout) -> Result<usize, Refusal> {
    let Some(quote) = opening(bytes, start, layout) else { return Ok(0) };
    match closing(bytes, quote, layout) {
        Closing::At(end) if !swallows_rows(&bytes[quote..end], layout) => Ok(end),
        _ => Err((Fault::OpenQuote, quote)),
    }
}

/// Whether quoted text spans lines and holds a row's worth of separators, which suggests that two
/// stray quotes have paired up.
fn swallows_rows(quoted: &[u8], layout: &Layout) -> bool {
    let separators = || quoted.iter().filter(|&&byte| layout.is_separator(byte)).count();
    quoted.contains(&layout.line_end) && separators() + 1 >= layout.width
}

/// Whether the fields from `first` on are a row, and not a blank line or Perseus's annotation.
#[inline(always)]
fn is_row(
    bytes: &[u8],
    fields: &mut Vec<Span>,
    first: usize,
    line: Span,
    layout: &Layout,
) -> Result<bool, Refusal> {
    if is_blank(bytes, &fields[first..], layout) {
        return Ok(false);
    }
    if (line.1 - line.0) as usize > LONGEST_LINE {
        return Err((Fault::LongLine, line.0 as usize));
    }
    let found = fields.len() - first;
    if found != layout.width {
        if is_comment(slice(bytes, line), found) {
            return Ok(false);
        }
        let ends_empty = fields.last().is_some_and(|&last| trimmed(slice(bytes, last)).is_empty());
        if !(layout.trailing_separator && ends_empty && found == layout.width + 1) {
            return Err((Fault::Ragged(found), line.0 as usize));
        }
        fields.pop();
    }
    if layout.vcf {
        append_vcf_fields(bytes, fields);
    }
    Ok(true)
}

/// Whether a line is a remark, such as some tools write at the end. An id may start with `#` too,
/// and a broken row with such an id must still be a fault.
#[cold]
fn is_comment(line: &[u8], fields: usize) -> bool {
    let is_sentence = fields == 1 && line.iter().filter(|&&byte| byte == b' ').count() > 1;
    line.starts_with(b"# ") || line.starts_with(b"##") || (line.starts_with(b"#") && is_sentence)
}

/// A spreadsheet saves an empty row as separators alone. In a single column, `NA` is a missing
/// test.
#[inline(always)]
fn is_blank(bytes: &[u8], fields: &[Span], layout: &Layout) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() && byte != b'N';
    !fields.first().is_some_and(|first| is_plain(bytes[first.0 as usize]))
        && has_only_blanks(bytes, fields, layout)
}

fn has_only_blanks(bytes: &[u8], fields: &[Span], layout: &Layout) -> bool {
    let mut texts = fields.iter().map(|&field| trimmed(slice(bytes, field)));
    let is_annotation = texts.clone().next().is_some_and(|text| text.starts_with(b"#!{"));
    let is_empty = |text: &[u8]| {
        text.is_empty() || (layout.width > 1 && (text == b"\"\"" || is_missing(text)))
    };
    is_annotation || texts.all(is_empty)
}

/// Appends the `VCF_KEYS` fields. Their order differs from row to row, and a dot means missing.
fn append_vcf_fields(bytes: &[u8], fields: &mut Vec<Span>) {
    let [.., format, sample] = fields[..] else { return };
    let mut found = [(0, 0); VCF_KEYS.len()];
    let mut start = sample.0;
    let parts = |field: Span| slice(bytes, field).split(|&byte| byte == b':');
    for (key, value) in parts(format).zip(parts(sample)) {
        let end = start + value.len() as u32;
        if let Some(slot) = VCF_KEYS.iter().position(|&wanted| wanted == key) {
            found[slot] = if trimmed(value) == b"." { (0, 0) } else { (start, end) };
        }
        start = end + 1;
    }
    fields.extend(found);
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_grid_has_the_fields_that_a_walk_through_its_lines_finds() {
        let (mut random, mut grids) = (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), 0);
        let cells = ["", "1", "NA", "-0.25", " x ", "# a b", "#!{T}", "rs123456789012345678", "\r"];
        let (mut rows, mut walked) = (Rows::default(), Rows::default());
        for _ in 0..20_000 {
            let (layout, mut text) = (Layout::new(b',', random.gen_range(1..80)), String::new());
            for _ in 0..random.gen_range(1..5) {
                let width = layout.width + usize::from(random.gen_bool(0.1));
                let width = width - usize::from(random.gen_bool(0.1));
                let cells = &cells[..random.gen_range(1..=cells.len())];
                let row: Vec<_> = (0..width).map(|_| *cells.choose(&mut random).unwrap()).collect();
                text += &(row.join(",") + "\n");
            }
            if rows.split_as_grid(text.as_bytes(), &layout) {
                walked.split_by_walking(text.as_bytes(), &layout).unwrap();
                assert_eq!((&rows.fields, &rows.lines), (&walked.fields, &walked.lines));
                assert_eq!(rows.line_ends, walked.line_ends);
                grids += 1;
            }
        }
        assert!((5000..15_000).contains(&grids), "{grids}");
    }
}
