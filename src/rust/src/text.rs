//! Work on columns of text that makes none of R's strings.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::text::{read_number, Cell};
use selinf_core::numeric::texts::{TextView, Texts};
use selinf_core::Job;

use crate::boundary::{
    column, doubles, filled_logicals, filled_together, integer_vector, raw_strings, respond, run,
    text_vector, Bytes, LazyText, Outcome,
};

#[extendr]
fn rs_is_lazy_text(x: Robj) -> bool {
    LazyText::of(&x).is_some()
}

/// Reads numbers from row `first` on, and returns the first row that is neither a number nor
/// missing.
fn read_numbers(
    text: TextView,
    first: usize,
    values: &mut [f64],
    logs: &mut [f64],
) -> Option<usize> {
    let (missing, mut first_text) = (f64::na(), None);
    let or_missing = |value: f64| if value.is_nan() { missing } else { value };
    for (index, written) in text.starting_at(first).take(values.len()).enumerate() {
        let cell = std::str::from_utf8(written.unwrap_or_default()).map_or(Cell::Text, read_number);
        (values[index], logs[index]) = match cell {
            Cell::Number(value, ln) => (or_missing(value), or_missing(ln)),
            _ => (missing, missing),
        };
        first_text = first_text.or((cell == Cell::Text).then_some(first + index));
    }
    first_text
}

/// The numbers, their logs, and the position of the first cell that is neither a number nor
/// missing.
#[extendr]
fn rs_read_numbers(text: Robj) -> Robj {
    respond(|| {
        let bytes = Bytes::of(&text)?;
        let (text, mut first_text) = (bytes.view(), None);
        let [value, log] = filled_together(text.len, |[values, logs]| {
            let tasks = values.chunks_mut(Job::CHEAP).zip(logs.chunks_mut(Job::CHEAP)).enumerate();
            let found = run(text.len as f64 * 4.0, |job| {
                job.map(tasks.collect(), |(chunk, (values, logs))| {
                    Ok(read_numbers(text, chunk * Job::CHEAP, values, logs))
                })
            })?;
            first_text = found.into_iter().flatten().next();
            Ok(())
        })?;
        let first_text = first_text.map_or(0.0, |at| at as f64 + 1.0);
        Ok(list!(value = value, log = log, first_text = first_text))
    })
}

/// The position of the first of each distinct string, and for each string which of those it is.
#[extendr]
fn rs_distinct_text(text: Robj) -> Robj {
    respond(|| {
        let (firsts, codes) = Bytes::of(&text)?.view().distinct();
        let codes: Vec<i32> = codes.into_iter().map(|code| code as i32 + 1).collect_checked();
        Ok(list!(firsts = column(&firsts, |&at| at as f64 + 1.0)?, codes = integer_vector(&codes)?))
    })
}

/// As `text %in% words`, for words in ASCII.
#[extendr]
fn rs_is_among(text: Robj, words: Robj) -> Robj {
    respond(|| {
        let (text, words) = (Bytes::of(&text)?, raw_strings(&words)?);
        filled_logicals(text.view().len, |out| {
            for (slot, text) in out.iter_mut().zip(text.view().starting_at(0)) {
                *slot = words.contains(&text).into();
            }
            Ok(())
        })
    })
}

/// As `paste(sep = ":")`, for columns of text or integers. If it `needs_all` parts, a row that
/// lacks one is missing.
#[extendr]
fn rs_joined_text(columns: List, needs_all: bool) -> Robj {
    respond(|| {
        let columns: Vec<Robj> = columns.values().collect();
        let bytes = columns.iter().map(Bytes::of).collect::<Outcome<Vec<_>>>()?;
        text_vector(&Texts::joined(&bytes.iter().map(Bytes::view).collect::<Vec<_>>(), needs_all))
    })
}

/// Numbers as the shortest text that reads back as them, except at some increasing `rows`, whose
/// text is given.
#[extendr]
fn rs_numbers_as_text(values: Robj, rows: Robj, written: Robj) -> Robj {
    respond(|| {
        let (values, rows) = (doubles(&values)?, doubles(&rows)?);
        let (written, mut texts) = (Bytes::of(&written)?, Texts::default());
        let mut given = rows.iter().zip(written.view().starting_at(0)).peekable();
        for (index, value) in values.iter().enumerate() {
            match given.next_if(|(&row, _)| row == index as f64 + 1.0) {
                Some((_, text)) => texts.push(text),
                None if value.is_nan() => texts.push(None),
                None => texts.push(Some(format!("{value:?}").as_bytes())),
            }
        }
        text_vector(&texts)
    })
}

extendr_module! {
    mod text;
    fn rs_distinct_text;
    fn rs_is_among;
    fn rs_is_lazy_text;
    fn rs_joined_text;
    fn rs_numbers_as_text;
    fn rs_read_numbers;
}
