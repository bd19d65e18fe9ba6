//! Reads a file into R's vectors.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::reader::{read_table, Column, Limits, Room, Table, Underflow};

use crate::boundary::{
    column, expect_bytes, file_column, respond, run, Outcome, UnfinishedDoubles,
};
use crate::files::{layout_of, strings, Opened};

/// The columns of a plain file with at least this cost (16 MB) are read straight into R's memory.
const LEAST_FORESEEN_COST: f64 = 4e6;

/// Later lines may be shorter. Room that stays empty takes only address space.
const SPARE_ROOM: f64 = 1.1;

/// An R vector for each column that a file's `first` block of rows shows to be doubles.
fn foreseen_vectors(first: &Table) -> Vec<UnfinishedDoubles> {
    let growth = SPARE_ROOM / first.share;
    expect_bytes((growth * first.held_bytes() as f64) as usize);
    let vector = |column: &Column| match column {
        Column::Doubles(_) => UnfinishedDoubles::new((growth * first.rows as f64) as usize),
        _ => UnfinishedDoubles::default(),
    };
    first.columns.iter().map(vector).collect_checked()
}

/// A column whose first `filled` values, if it is of doubles, are in the `vector`.
fn whole_column(rest: Column, vector: UnfinishedDoubles, filled: usize) -> Outcome<Robj> {
    match rest {
        Column::Doubles(rest) if filled > 0 => vector.finished(filled, rest),
        whole => file_column(whole),
    }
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
        let is_foreseen =
            most_rows.is_infinite() && cost.is_finite() && cost >= LEAST_FORESEEN_COST;
        let mut vectors = match is_foreseen {
            true => foreseen_vectors(&read(1, &mut [])?),
            false => Vec::new(),
        };
        let mut rooms =
            vectors.iter_mut().map(|vector| Room::new(vector.slots())).collect_checked();
        let table = read(most_rows as usize, &mut rooms)?;
        let filled = rooms.iter().map(|room| room.values().len()).collect_checked();
        if !is_foreseen {
            expect_bytes(table.held_bytes());
        }
        let mut foreseen = vectors.into_iter().zip(filled);
        let columns = table.columns.into_iter().map(|rest| {
            let (vector, filled) = foreseen.next().unwrap_or_default();
            whole_column(rest, vector, filled)
        });
        let underflows = table.underflows.iter().map(|found| underflow_list(found));
        Ok(list!(
            rows = table.rows as f64,
            columns = List::from_values(columns.collect::<Outcome<Vec<_>>>()?),
            underflows = List::from_values(underflows.collect::<Outcome<Vec<_>>>()?)
        ))
    })
}

extendr_module! {
    mod tables;
    fn rs_read_table;
}
