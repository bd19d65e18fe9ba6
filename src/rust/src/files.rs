//! Opens files, and looks at their first lines.

use std::fs::{File, Metadata};
use std::io::{ErrorKind::PermissionDenied, Read};
use std::path::PathBuf;
use std::time::UNIX_EPOCH;

use extendr_api::prelude::*;
use selinf_core::numeric::texts::Texts;
use selinf_core::reader::{
    fields_of, first_lines, is_plain, unpacked, width_of, Layout, Source, SIGNATURE_BYTES,
};
use selinf_core::Error;

use crate::boundary::{
    column, element, number, raw_vector, respond, run, text_vector, texts, vector, Outcome,
};

/// The path whose bytes are the `name` in a list.
pub fn path_of(file: &Robj) -> Outcome<PathBuf> {
    let name = element(file, "name").as_raw_slice().ok_or(Error::Mismatch)?.to_vec();
    #[cfg(unix)]
    let name = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(name);
    #[cfg(not(unix))]
    let name = String::from_utf8_lossy(&name).into_owned();
    Ok(name.into())
}

/// The R list that `opened_file()` makes: a file's contents as `bytes`, or its path as `name`.
pub enum Opened {
    Memory(Robj),
    /// With its `plain_bytes`.
    File(PathBuf, f64),
}

impl Opened {
    pub fn new(file: &Robj) -> Outcome<Self> {
        let bytes = element(file, "bytes");
        if bytes.is_raw() {
            return Ok(Self::Memory(bytes));
        }
        Ok(Self::File(path_of(file)?, number(file, "plain_bytes")?))
    }

    pub fn source(&self) -> Source<'_> {
        match self {
            Self::Memory(bytes) if bytes.is_empty() => Source::Memory(&[]),
            Self::Memory(bytes) => Source::Memory(bytes.as_raw_slice().unwrap_or_default()),
            Self::File(path, _) => Source::File(path),
        }
    }

    /// Its size, which is infinite if it is packed.
    pub fn plain_bytes(&self) -> f64 {
        match self {
            Self::Memory(bytes) => bytes.len() as f64,
            Self::File(_, plain_bytes) => *plain_bytes,
        }
    }

    /// The cost of reading it all.
    pub fn cost(&self) -> f64 {
        self.plain_bytes() / 4.0
    }
}

/// From the list that `new_layout()` makes.
pub fn layout_of(list: &Robj) -> Outcome<Layout> {
    let byte = |name: &str| element(list, name).as_str().and_then(|text| text.bytes().next());
    let flag = |name: &str| element(list, name).as_bool() == Some(true);
    Ok(Layout {
        line_end: byte("line_end").ok_or(Error::Mismatch)?,
        skipped_lines: number(list, "skipped_lines")? as u64,
        decimal_comma: flag("decimal_comma"),
        backslash: flag("backslash"),
        trailing_separator: flag("trailing_separator"),
        vcf: flag("vcf"),
        ..Layout::new(byte("separator").ok_or(Error::Mismatch)?, number(list, "width")? as usize)
    })
}

/// A character vector.
pub fn strings<'a>(strings: impl IntoIterator<Item = &'a String>) -> Outcome<Robj> {
    text_vector(&strings.into_iter().map(|text| Some(text.as_bytes())).collect::<Texts>())
}

/// A file's size and the time when it was last written to.
fn stamp_of(metadata: &Metadata) -> Outcome<Robj> {
    let age = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    vector(&[metadata.len() as f64, age.map_or(0.0, |age| age.as_secs_f64())])
}

/// The stamp of a file, or `NULL` if it is gone.
#[extendr]
fn rs_file_stamp(file: Robj) -> Robj {
    respond(|| path_of(&file)?.metadata().map_or(Ok(().into()), |metadata| stamp_of(&metadata)))
}

/// The `kind` of a file that exists, and for a readable one what `readable_file()` describes. R
/// cannot tell a pipe without opening it, which may block.
#[extendr]
fn rs_file_status(file: Robj) -> Robj {
    respond(|| {
        let (path, mut start) = (path_of(&file)?, Vec::new());
        let mut read_start =
            || File::open(&path)?.take(SIGNATURE_BYTES as u64).read_to_end(&mut start);
        let metadata = match path.metadata() {
            Ok(found) if found.is_dir() => return Ok(list!(kind = "folder")),
            Ok(found) if !found.is_file() => return Ok(list!(kind = "special")),
            found => found.and_then(|found| read_start().map(|_| found)),
        };
        let metadata = match metadata {
            Ok(metadata) => metadata,
            Err(error) if error.kind() == PermissionDenied => return Ok(list!(kind = "forbidden")),
            Err(_) => return Ok(list!(kind = "unreadable")),
        };
        Ok(list!(
            kind = if metadata.len() == 0 { "empty" } else { "readable" },
            stamp = stamp_of(&metadata)?,
            start = raw_vector(&start)?,
            // Even a small file may unpack to a great deal.
            plain_bytes = if is_plain(&start) { metadata.len() as f64 } else { f64::INFINITY }
        ))
    })
}

/// The first plain bytes of a file, up to `most`.
#[extendr]
fn rs_file_bytes(file: Robj, most: f64) -> Robj {
    respond(|| {
        let file = Opened::new(&file)?;
        let source = file.source();
        raw_vector(&run(most / 4.0, |job| unpacked(job, source, most as usize))?)
    })
}

/// The first `lines` that are filled, with their `numbers`.
#[extendr]
fn rs_first_lines(file: Robj, count: f64) -> Robj {
    respond(|| {
        let file = Opened::new(&file)?;
        let source = file.source();
        let preview = run(0.0, |job| first_lines(job, source, count as usize))?;
        let line_end = char::from(preview.line_end).to_string();
        let numbers = column(&preview.numbers, |&number| number as f64)?;
        Ok(list!(lines = strings(&preview.lines)?, numbers = numbers, line_end = line_end))
    })
}

/// The fields of each line. A line whose quote stays open has none.
#[extendr]
fn rs_fields(lines: Robj, layout: Robj) -> Robj {
    respond(|| {
        let layout = layout_of(&layout)?;
        let fields = texts(&lines)?.into_iter().map(|line| strings(&fields_of(line, &layout)));
        Ok(List::from_values(fields.collect::<Outcome<Vec<_>>>()?))
    })
}

/// How many fields each line has.
#[extendr]
fn rs_widths(lines: Robj, layout: Robj) -> Robj {
    respond(|| {
        let layout = layout_of(&layout)?;
        column(&texts(&lines)?, |line| width_of(line, &layout) as f64)
    })
}

extendr_module! {
    mod files;
    fn rs_fields;
    fn rs_file_bytes;
    fn rs_first_lines;
    fn rs_file_stamp;
    fn rs_file_status;
    fn rs_widths;
}
