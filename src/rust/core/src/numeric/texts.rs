//! A column of text, held in little more than its bytes.

use std::collections::HashMap;
use std::io::Write;

use foldhash::fast::FixedState;

use crate::job::checked::*;
use crate::job::make_room;

/// The position of one string in this many is kept. The others are found by skipping from there.
const STRIDE: usize = 16;
const MISSING: u8 = 255;
const LONG: u8 = 254;

/// A string of one character from space to `z`, as most alleles are, is stored as one byte: that
/// character plus this. Any lower byte is a length.
const SINGLE: u8 = 128;
static ASCII: [u8; 128] = {
    let (mut all, mut code) = ([0; 128], 0);
    while code < all.len() {
        all[code] = code as u8;
        code += 1;
    }
    all
};

/// Strings that may be missing, each stored after its length.
///
/// ```
/// use selinf_core::numeric::texts::Texts;
///
/// let texts: Texts = [Some(&b"rs1"[..]), None].into_iter().collect();
/// assert_eq!((texts.view().get(0), texts.view().get(1)), (Some(&b"rs1"[..]), None));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Texts {
    bytes: Vec<u8>,
    marks: Vec<usize>,
    len: usize,
}

#[inline(always)]
fn single_code(text: &[u8]) -> Option<u8> {
    match text {
        [character @ b' '..=b'z'] => Some(SINGLE + character),
        _ => None,
    }
}

/// The string that is stored at a position, and the position of the next.
#[inline(always)]
fn stored_at(bytes: &[u8], at: usize) -> (Option<&[u8]>, usize) {
    let (start, len) = match bytes[at] {
        MISSING => return (None, at + 1),
        LONG => (at + 5, u32::from_le_bytes([1, 2, 3, 4].map(|byte| bytes[at + byte])) as usize),
        code @ SINGLE.. => {
            return (Some(std::slice::from_ref(&ASCII[usize::from(code - SINGLE)])), at + 1)
        }
        len => (at + 1, usize::from(len)),
    };
    (Some(&bytes[start..start + len]), start + len)
}

impl Texts {
    pub(crate) fn held_bytes(&self) -> usize {
        self.bytes.len() + 8 * self.marks.len()
    }

    /// Appends a string of under 4 GB.
    #[inline(always)]
    pub fn push(&mut self, text: Option<&[u8]>) {
        if self.len % STRIDE == 0 {
            self.marks.push_checked(self.bytes.len());
        }
        self.len += 1;
        self.bytes.reserve_checked(text.map_or(0, <[u8]>::len) + 5);
        if let Some(code) = text.and_then(single_code) {
            return self.bytes.push(code);
        }
        match text {
            None => self.bytes.push(MISSING),
            Some(text) if text.len() < usize::from(SINGLE) => self.bytes.push(text.len() as u8),
            Some(text) => {
                self.bytes.push(LONG);
                self.bytes.extend((text.len() as u32).to_le_bytes());
            }
        }
        self.bytes.extend_from_slice(text.unwrap_or_default());
    }

    /// Appends the first `len` of some bytes. Copying a fixed number of them and dropping the rest
    /// is quicker than copying a few.
    #[inline(always)]
    pub(crate) fn push_part(&mut self, bytes: &[u8], len: usize) {
        const COPIED: usize = 16;
        let Some(copied) = bytes.get(..COPIED).filter(|_| len <= COPIED && self.len % STRIDE != 0)
        else {
            return self.push(Some(&bytes[..len]));
        };
        let single = single_code(&copied[..len]);
        let end = self.bytes.len() + 1 + if single.is_some() { 0 } else { len };
        self.bytes.reserve_checked(1 + COPIED).push(single.unwrap_or(len as u8));
        self.bytes.extend_from_slice(copied);
        self.bytes.truncate(end);
        self.len += 1;
    }

    /// Appends the strings of another, or returns false if there is no memory for them.
    pub(crate) fn append(&mut self, other: &Self, growth: f64) -> bool {
        let marks = other.len / STRIDE + 1;
        if !(make_room(&mut self.bytes, other.bytes.len(), growth)
            && make_room(&mut self.marks, marks, growth))
        {
            return false;
        }
        // Copying first brings the bytes into this core's cache for the loop that finds the marks.
        let start = self.bytes.len();
        self.bytes.extend_from_slice(&other.bytes);
        let skipped = self.len.next_multiple_of(STRIDE) - self.len;
        let marked = other.len.saturating_sub(skipped).div_ceil(STRIDE);
        let next = |at: usize, _| stored_at(&self.bytes, at).1;
        self.marks
            .extend(other.marks[..marked].iter().map(|at| (0..skipped).fold(start + at, next)));
        self.len += other.len;
        true
    }

    /// The bytes and the marks of its view.
    pub fn into_parts(self) -> (Vec<u8>, Vec<usize>) {
        (self.bytes, self.marks)
    }

    /// The strings, for reading.
    pub fn view(&self) -> TextView<'_> {
        TextView { bytes: &self.bytes, marks: &self.marks, len: self.len }
    }

    /// Each row of some columns as one string, with a colon between the parts, as in `1:752566`. A
    /// missing part is written `NA`. With `needs_all`, it makes the whole string missing instead.
    pub fn joined(columns: &[TextView], needs_all: bool) -> Self {
        let mut readers: Vec<_> = columns.iter().map(|column| column.starting_at(0)).collect();
        let (mut joined, mut row) = (Self::default(), Vec::new());
        for _ in 0..columns.first().map_or(0, |column| column.len) {
            row.clear();
            let mut has_all = true;
            for reader in &mut readers {
                let part = reader.next().flatten();
                has_all &= part.is_some();
                row.extend_from_slice(part.unwrap_or(b"NA"));
                row.push(b':');
            }
            joined.push((has_all || !needs_all).then(|| &row[..row.len() - 1]));
        }
        joined
    }

    /// Whole numbers as they print, with NaN for a missing one.
    pub fn of_whole_numbers(values: impl Iterator<Item = f64>) -> Self {
        let (mut texts, mut digits) = (Self::default(), Vec::new());
        for value in values {
            digits.clear();
            // Writing to a vector cannot fail.
            let _ = write!(digits, "{}", value as i64);
            texts.push((!value.is_nan()).then_some(&digits));
        }
        texts
    }
}

/// The parts of a [`Texts`], wherever they have been copied to.
#[derive(Debug, Clone, Copy)]
pub struct TextView<'a> {
    /// The strings, each stored after its length.
    pub bytes: &'a [u8],
    /// Where every sixteenth starts.
    pub marks: &'a [usize],
    /// The number of strings.
    pub len: usize,
}

impl<'a> TextView<'a> {
    /// The string at an index. One beyond the end is missing.
    pub fn get(self, index: usize) -> Option<&'a [u8]> {
        self.starting_at(index).next().flatten()
    }

    /// The strings from an index on.
    pub fn starting_at(self, index: usize) -> impl Iterator<Item = Option<&'a [u8]>> {
        let first = if index < self.len { index - index % STRIDE } else { self.len };
        let mut at = self.marks.get(first / STRIDE).copied().unwrap_or(0);
        let next = move |_| {
            let text;
            (text, at) = stored_at(self.bytes, at);
            text
        };
        (first..self.len).map(next).skip(index % STRIDE)
    }

    /// The strings at some indices.
    pub fn picked(self, indices: impl Iterator<Item = usize>) -> Texts {
        indices.map(|index| self.get(index)).collect()
    }

    /// The index of the first of each distinct string, and for each string which of those it is.
    pub fn distinct(self) -> (Vec<usize>, Vec<u32>) {
        const FEW: usize = 8;
        let (mut firsts, mut first_few) = (Vec::new(), Vec::new());
        let mut others = HashMap::with_hasher(FixedState::default());
        let code = |(index, text)| {
            // Most such columns have a few kinds, and comparing is faster than hashing.
            if let Some(code) = first_few.iter().position(|&known| known == text) {
                return code as u32;
            }
            *others.reserve_checked(1).entry(text).or_insert_with(|| {
                first_few.extend((firsts.len() < FEW).then_some(text));
                firsts.push_checked(index);
                firsts.len() as u32 - 1
            })
        };
        let codes = self.starting_at(0).enumerate().map(code).collect_checked();
        (firsts, codes)
    }
}

impl<'a> FromIterator<Option<&'a [u8]>> for Texts {
    fn from_iter<I: IntoIterator<Item = Option<&'a [u8]>>>(strings: I) -> Self {
        let mut texts = Self::default();
        strings.into_iter().for_each(|text| texts.push(text));
        texts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_single_byte_and_every_length_reads_back() {
        let singles = (0..=u8::MAX).map(|byte| Some(vec![byte]));
        let all: Vec<_> =
            singles.chain((0..300).map(|len| Some(vec![b'A'; len]))).chain([None]).collect();
        let texts: Texts = all.iter().map(Option::as_deref).collect();
        assert!(all.iter().enumerate().all(|(at, text)| texts.view().get(at) == text.as_deref()));
    }

    #[test]
    fn texts_in_parts_are_the_texts_pushed_one_by_one() {
        let bytes: Vec<u8> = (0..400).map(|i| (i % 251) as u8).collect();
        let len_of = |index: usize| [0, 1, 7, 15, 16, 17, 300][index * index % 7 + index % 3];
        for first in 0..40 {
            let (mut whole, mut parts) = (Texts::default(), [Texts::default(), Texts::default()]);
            for index in 0..first + 2 * first % 53 {
                // Near the end of the bytes, there are too few to copy a fixed number.
                let rest = &bytes[..len_of(index) + index % 20];
                whole.push(Some(&rest[..len_of(index)]));
                parts[usize::from(index >= first)].push_part(rest, len_of(index));
            }
            let [mut joined, second] = parts;
            assert!(joined.append(&second, 1.0));
            assert_eq!(joined, whole);
        }
    }
}
