//! Reads every column of a file.

use super::batches::{feed, Consumer};
use super::columns::Piece;
use super::records::Rows;
use super::{Column, Fault, Layout, Room, Source, Underflow};
use crate::job::checked::*;
use crate::{Error, Job, Result};

/// When to stop reading.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The reading ends soon after this many rows.
    pub rows: usize,
    /// A table that is on its way to more bytes than this is refused.
    pub bytes: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { rows: usize::MAX, bytes: f64::INFINITY }
    }
}

/// The rows of a file.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    /// The number of rows.
    pub rows: usize,
    /// The columns.
    pub columns: Vec<Column>,
    /// For each column, the numbers that were too small for it.
    pub underflows: Vec<Vec<Underflow>>,
    /// The share of the stored bytes that these rows took.
    pub share: f64,
}

impl Table {
    /// The memory that its columns take.
    pub fn held_bytes(&self) -> usize {
        self.columns.iter().map(Column::held_bytes).sum()
    }
}

struct Builder<'a, 'r> {
    layout: &'a Layout,
    limits: Limits,
    /// The columns that are wanted, each with its position.
    columns: Vec<(usize, Piece)>,
    rooms: &'a mut [Room<'r>],
    rows: usize,
    share: f64,
}

impl Consumer for Builder<'_, '_> {
    type Part = (usize, Vec<Option<Piece>>);

    fn parse(&self, bytes: &[u8], rows: &Rows) -> Self::Part {
        let piece = |(position, so_far): &(usize, Piece)| {
            let fields = rows.column(*position, self.layout);
            (!so_far.is_lost()).then(|| {
                let values =
                    (!so_far.is_text()).then(|| Piece::of_values(bytes, fields, self.layout));
                values.flatten().unwrap_or_else(|| Piece::of_text(bytes, fields, self.layout))
            })
        };
        (rows.lines.len(), self.columns.iter().map(piece).collect_checked())
    }

    fn commit(&mut self, job: &Job, parts: Vec<(&[u8], Self::Part)>, share: f64) -> Result<bool> {
        let mut rooms = self.rooms.iter_mut();
        let mut tasks: Vec<_> = self
            .columns
            .iter_mut()
            .map(|(_, column)| (column, rooms.next(), Vec::new()))
            .collect_checked();
        for (_, (rows, pieces)) in parts {
            for ((_, _, waiting), piece) in tasks.iter_mut().zip(pieces) {
                waiting.extend_checked(piece.map(|piece| (piece, self.rows)));
            }
            self.rows += rows;
        }
        let growth = if self.limits.rows == usize::MAX { share.recip() } else { 1.0 };
        let appended = job.map(tasks, |(column, room, pieces)| {
            let mut room = room.filter(|room| room.has_slots());
            let growth = if room.is_some() { 1.0 } else { growth };
            Ok(pieces.into_iter().all(|(piece, first_row)| {
                let is_appended = column.append(piece, first_row, growth);
                room.iter_mut().for_each(|room| column.move_to(room));
                is_appended
            }))
        })?;
        self.share = share;
        // The first batch already predicts the final size, so a table too large is refused early.
        let held: usize = self.columns.iter().map(|(_, column)| column.held_bytes()).sum();
        let moved: usize = self.rooms.iter().map(|room| 8 * room.values().len()).sum();
        let expected = (held + moved) as f64 * growth.clamp(1.0, 1e9);
        if appended.contains(&false)
            || expected > self.limits.bytes
            || self.rows > i32::MAX as usize
        {
            return Err(Error::File(Fault::TooLarge(expected), 0));
        }
        Ok(self.rows < self.limits.rows)
    }
}

/// Reads a table. The file is read a second time only if a column turns out to be text after
/// numbers whose written form cannot be recovered.
///
/// Any `rooms` are for the columns in their order. A column of doubles starts with the values of its
/// room, and the table holds only the rest. For any other column, the room means nothing.
///
/// # Errors
/// [`Error::File`] with the first fault in the file.
pub fn read_table(
    job: &Job,
    source: Source,
    layout: &Layout,
    limits: Limits,
    rooms: &mut [Room],
) -> Result<Table> {
    let read = |columns, rooms| {
        let mut builder = Builder { layout, limits, columns, rooms, rows: 0, share: 1.0 };
        feed(job, source, layout, &mut builder).map(|()| builder)
    };
    let all = (0..layout.columns()).map(|position| (position, Piece::empty()));
    let mut first = read(all.collect_checked(), rooms)?;
    let mut columns: Vec<_> = first.columns.iter_mut().map(|(_, piece)| piece.finished()).collect();
    let lost = (0..columns.len()).filter(|&position| columns[position].is_none());
    let lost: Vec<_> = lost.map(|position| (position, Piece::empty_text())).collect();
    if !lost.is_empty() {
        let second = read(lost, &mut [])?;
        if second.rows != first.rows {
            return Err(Error::File(Fault::Changed, 0));
        }
        for (position, mut piece) in second.columns {
            columns[position] = piece.finished();
            first.columns[position].1.underflows.clear();
        }
    }
    Ok(Table {
        rows: first.rows,
        share: first.share,
        columns: columns.into_iter().collect::<Option<_>>().ok_or(Error::Mismatch)?,
        underflows: first.columns.into_iter().map(|(_, piece)| piece.underflows).collect(),
    })
}
