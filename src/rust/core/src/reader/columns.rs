//! A column, whose type is the narrowest that holds every field.

use super::cells::{cell_of, is_bare_text, missing_double, text_of, Cell};
use super::records::{slice, Fields};
use super::short_numbers::{short_fractions, short_whole};
use super::{Layout, Room};
use crate::job::checked::*;
use crate::job::{for_each_where, make_room};
use crate::numeric::texts::Texts;

/// The integer that R calls `NA`. Logicals use it too.
pub const MISSING_INTEGER: i32 = i32::MIN;

/// The values of a column. A missing double has the bits of R's `NA`.
#[derive(Debug, Clone, PartialEq)]
pub enum Column {
    /// True and false as 1 and 0, or nothing but missing values.
    Logicals(Vec<i32>),
    /// Whole numbers that fit 32 bits.
    Integers(Vec<i32>),
    /// Other numbers.
    Doubles(Vec<f64>),
    /// Anything else, and whole numbers too large for 32 bits, which are codes more often than not.
    Text(Texts),
}

impl Column {
    /// The memory that its values take.
    pub fn held_bytes(&self) -> usize {
        match self {
            Self::Logicals(values) | Self::Integers(values) => 4 * values.len(),
            Self::Doubles(values) => 8 * values.len(),
            Self::Text(texts) => texts.held_bytes(),
        }
    }
}

/// A number that its double does not hold in full, such as 1e-482.
#[derive(Debug, Clone, PartialEq)]
pub struct Underflow {
    /// Its row.
    pub row: usize,
    /// Its text.
    pub text: String,
}

/// Flags for the kinds of field that a column has had. Some combinations force it to be text.
mod seen {
    pub const WHOLE: u8 = 1;
    pub const LARGE: u8 = 2;
    pub const FRACTION: u8 = 4;
    /// A field whose text cannot be recovered from its value.
    pub const ALTERED: u8 = 8;
    /// The first of three spellings of logicals.
    pub const LOGICAL: u8 = 16;
    pub const NUMBER: u8 = WHOLE | LARGE | FRACTION;
    pub const LOGICALS: u8 = 7 * LOGICAL;
}

/// Some consecutive rows of a column.
pub struct Piece {
    /// The values, with logicals held as integers. It is `None` if the column has turned out to be
    /// text and the text of earlier fields cannot be recovered.
    values: Option<Column>,
    seen: u8,
    pub underflows: Vec<Underflow>,
}

fn needs_text(seen: u8) -> bool {
    let spellings = (seen & seen::LOGICALS).count_ones();
    spellings > u32::from(seen & seen::NUMBER == 0)
}

fn widened(integer: i32) -> f64 {
    if integer == MISSING_INTEGER {
        missing_double()
    } else {
        integer.into()
    }
}

fn extended<T: Copy>(
    values: &mut Vec<T>,
    more: impl ExactSizeIterator<Item = T>,
    growth: f64,
) -> bool {
    let has_room = make_room(values, more.len(), growth);
    if has_room {
        values.extend(more);
    }
    has_room
}

#[inline(never)]
fn any_count(field: &[u8], layout: &Layout) -> Option<i32> {
    match cell_of(field, layout) {
        Cell::Whole(value, true) if value.abs() < 1e9 => Some(value as i32),
        _ => None,
    }
}

impl Piece {
    pub fn empty() -> Self {
        Self { values: Some(Column::Integers(Vec::new())), seen: 0, underflows: Vec::new() }
    }

    pub fn empty_text() -> Self {
        Self { values: Some(Column::Text(Texts::default())), ..Self::empty() }
    }

    pub fn of_text(bytes: &[u8], fields: Fields, layout: &Layout) -> Self {
        let (mut texts, mut scratch) = (Texts::default(), Vec::new());
        for (start, end) in fields.spans() {
            let (start, end) = (start as usize, end as usize);
            if is_bare_text(&bytes[start..end]) {
                texts.push_part(&bytes[start..], end - start);
            } else {
                texts.push(text_of(&bytes[start..end], layout, &mut scratch));
            }
        }
        Self { values: Some(Column::Text(texts)), ..Self::empty() }
    }

    /// The fields as numbers or logicals, if they all are.
    pub fn of_values(bytes: &[u8], fields: Fields, layout: &Layout) -> Option<Self> {
        Self::of_counts(bytes, fields, layout)
            .or_else(|| Self::of_any_values(bytes, fields, layout))
    }

    /// The fields as small whole numbers, if they all are.
    fn of_counts(bytes: &[u8], fields: Fields, layout: &Layout) -> Option<Self> {
        let mut values = vec![0; fields.spans().len()];
        for (slot, field) in values.iter_mut().zip(fields.spans()) {
            *slot = short_whole(bytes, field).or_else(|| any_count(slice(bytes, field), layout))?;
        }
        let seen = if values.is_empty() { 0 } else { seen::WHOLE };
        Some(Self { values: Some(Column::Integers(values)), seen, underflows: Vec::new() })
    }

    fn of_any_values(bytes: &[u8], fields: Fields, layout: &Layout) -> Option<Self> {
        let mut values = short_fractions(bytes, fields.spans(), layout);
        let (mut seen, mut underflows) = (0, Vec::new());
        let mut others = Vec::new();
        for_each_where(&values, f64::is_nan, |row| others.push(row));
        if others.len() < values.len() {
            seen = seen::FRACTION | seen::ALTERED;
        }
        for row in others {
            let field = slice(bytes, fields.get(row));
            let (value, kind) = match cell_of(field, layout) {
                Cell::Fraction(value) => (value, seen::FRACTION | seen::ALTERED),
                Cell::Whole(value, exact) => {
                    let size =
                        if value.abs() > i32::MAX.into() { seen::LARGE } else { seen::WHOLE };
                    (value, size | if exact { 0 } else { seen::ALTERED })
                }
                Cell::Missing => (missing_double(), 0),
                Cell::EmptyQuotes => (missing_double(), seen::ALTERED),
                Cell::Logical(value, spelling) => {
                    (u8::from(value).into(), seen::LOGICAL << spelling | seen::ALTERED)
                }
                Cell::Underflow(value) => {
                    let text = text_of(field, layout, &mut Vec::new()).map(<[u8]>::to_vec);
                    let text = String::from_utf8_lossy(&text.unwrap_or_default()).into();
                    underflows.push(Underflow { row, text });
                    (value, seen::FRACTION | seen::ALTERED)
                }
                Cell::Text => return None,
            };
            values[row] = value;
            seen |= kind;
        }
        let narrowed = |value: &f64| if value.is_nan() { MISSING_INTEGER } else { *value as i32 };
        let values = match seen & (seen::LARGE | seen::FRACTION) {
            0 => Column::Integers(values.iter().map(narrowed).collect()),
            _ => Column::Doubles(values),
        };
        (!needs_text(seen)).then_some(Self { values: Some(values), seen, underflows })
    }

    pub fn is_text(&self) -> bool {
        matches!(self.values, Some(Column::Text(_)))
    }

    pub fn is_lost(&self) -> bool {
        self.values.is_none()
    }

    pub fn held_bytes(&self) -> usize {
        self.values.as_ref().map_or(0, Column::held_bytes)
    }

    /// The values as text, unless that would differ from what was written.
    fn take_text(&mut self) -> Option<Texts> {
        match self.values.take()? {
            Column::Text(texts) => Some(texts),
            _ if self.seen & seen::ALTERED != 0 => None,
            Column::Doubles(values) => Some(Texts::of_whole_numbers(values.into_iter())),
            Column::Integers(values) | Column::Logicals(values) => {
                Some(Texts::of_whole_numbers(values.into_iter().map(widened)))
            }
        }
    }

    /// Appends the piece that starts at `first_row`, or returns false if there is no memory for it.
    /// The column is expected to end `growth` times as long.
    pub fn append(&mut self, mut next: Self, first_row: usize, growth: f64) -> bool {
        let mut has_room = true;
        if self.is_text() || next.is_text() || needs_text(self.seen | next.seen) {
            self.underflows.clear();
            if let (Some(mut texts), Some(more)) = (self.take_text(), next.take_text()) {
                has_room = texts.append(&more, growth);
                self.values = Some(Column::Text(texts));
            }
            return has_room;
        }
        self.seen |= next.seen;
        let moved =
            |underflow: Underflow| Underflow { row: first_row + underflow.row, ..underflow };
        self.underflows.extend_checked(next.underflows.into_iter().map(moved));
        if let (Some(Column::Integers(values)), Some(Column::Doubles(_))) =
            (&self.values, &next.values)
        {
            let mut doubles = Vec::new();
            has_room = extended(&mut doubles, values.iter().copied().map(widened), growth);
            self.values = Some(Column::Doubles(doubles));
        }
        has_room
            && match (&mut self.values, next.values) {
                (Some(Column::Integers(values)), Some(Column::Integers(more))) => {
                    extended(values, more.into_iter(), growth)
                }
                (Some(Column::Doubles(values)), Some(Column::Doubles(more))) => {
                    extended(values, more.into_iter(), growth)
                }
                (Some(Column::Doubles(values)), Some(Column::Integers(more))) => {
                    extended(values, more.into_iter().map(widened), growth)
                }
                _ => true,
            }
    }

    /// Moves doubles to the room. Plain whole numbers stay, since their text can be recovered from
    /// them if the column turns out to be text.
    pub fn move_to(&mut self, room: &mut Room) {
        if let (Some(Column::Doubles(values)), true) =
            (&mut self.values, self.seen & seen::ALTERED != 0)
        {
            room.take(values);
        }
    }

    /// The whole column, or nothing if it must be read again as text.
    pub fn finished(&mut self) -> Option<Column> {
        if !self.is_text() && self.seen & (seen::LARGE | seen::FRACTION) == seen::LARGE {
            return self.take_text().map(Column::Text);
        }
        match self.values.take()? {
            Column::Integers(values) if self.seen & seen::NUMBER == 0 => {
                Some(Column::Logicals(values))
            }
            column => Some(column),
        }
    }
}
