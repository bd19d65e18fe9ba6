//! Reads a file into R's vectors.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::reader::{read_table, Column, Limits, Room, Table, Underflow};

use crate::boundary::{
    column, expect_bytes, file_column, respond, run, Outcome, UnfinishedDoubles,
};
use crate::files::{layout_of, strings, Opened};

/// A plain file of at least this many bytes has its doubles read straight into R's vectors.
const LONG_FILE_BYTES: f64 = 16e6;

/// Those vectors are made this much longer than the first rows predict, since later lines may be
/// shorter.
const SPARE_ROOM: f64 = 1.1;

/// An R vector for each column that a file's `first` block of rows shows to be doubles.
fn reserved_vectors(first: &Table) -> Vec<UnfinishedDoubles> {
    let growth = SPARE_ROOM / first.share;
    expect_bytes((growth * first.held_bytes() as f64) as usize);
    let vector = |column: &Column| match column {
        Column::Doubles(_) => UnfinishedDoubles::new((growth * first.rows as f64) as usize),
        _ => UnfinishedDoubles::default(),
    };
    first.columns.iter().map(vector).collect_checked()
}

/// R's vector for each column. A column of doubles starts with the values in its `reserved` vector,
/// which comes with their number.
fn whole_columns(
    mut columns: Vec<Column>,
    reserved: Vec<(UnfinishedDoubles, usize)>,
) -> Outcome<List> {
    let mut made = vec![None; columns.len()];
    // These come first, so that the other columns can use any memory that was reserved in excess.
    for (at, (vector, filled)) in reserved.into_iter().enumerate() {
        if let (Column::Doubles(rest), 1..) = (&mut columns[at], filled) {
            made[at] = Some(vector.finished(filled, std::mem::take(rest))?);
        }
    }
    let whole =
        |(made, column): (Option<Robj>, Column)| made.map_or_else(|| file_column(column), Ok);
    Ok(List::from_values(made.into_iter().zip(columns).map(whole).collect::<Outcome<Vec<_>>>()?))
}

fn underflow_list(underflows: &[Underflow]) -> Outcome<Robj> {
    if underflows.is_empty() {
        return Ok(().into());
    }
    let rows = column(underflows, |underflow| underflow.row as f64 + 1.0)?;
    Ok(list!(rows = rows, text = strings(underflows.iter().map(|found| &found.text))?).into())
}

/// The `columns`, and for each the `rows` and the `text` of any numbers too small for it.
#[extendr]
fn rs_read_table(file: Robj, layout: Robj, most_rows: f64, most_bytes: f64) -> Robj {
    respond(|| {
        let (file, layout) = (Opened::new(&file)?, layout_of(&layout)?);
        let (source, cost) = (file.source(), file.cost());
        let read = |rows: usize, rooms: &mut [Room]| {
            let limits = Limits { rows, bytes: most_bytes };
            run(cost, |job| read_table(job, source, &layout, limits, rooms))
        };
        let is_long = most_rows.is_infinite()
            && (LONG_FILE_BYTES..f64::INFINITY).contains(&file.plain_bytes());
        // Asking for one row gives those of the first block.
        let mut vectors = if is_long { reserved_vectors(&read(1, &mut [])?) } else { Vec::new() };
        let mut rooms =
            vectors.iter_mut().map(|vector| Room::new(vector.slots())).collect_checked();
        let table = read(most_rows as usize, &mut rooms)?;
        let filled = rooms.iter().map(|room| room.values().len()).collect_checked();
        if !is_long {
            expect_bytes(table.held_bytes());
        }
        let underflows = table.underflows.iter().map(|found| underflow_list(found));
        Ok(list!(
            rows = table.rows as f64,
            columns = whole_columns(table.columns, vectors.into_iter().zip(filled).collect())?,
            underflows = List::from_values(underflows.collect::<Outcome<Vec<_>>>()?)
        ))
    })
}

extendr_module! {
    mod tables;
    fn rs_read_table;
}
