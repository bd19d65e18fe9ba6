//! Reads delimited text, in parallel.
//!
//! A [`Source`] unpacks the bytes. `batches` cuts them into blocks of whole rows, and reads the
//! next batch while threads work on this one. `records` finds each block's fields. [`read_table`]
//! then keeps every column, and [`scan`] keeps only counts and candidate rows.
//!
//! A shorter family would void every guarantee, so no row is ever dropped: one that does not fit is
//! a [`Fault`].
//!
//! ```
//! use selinf_core::reader::{read_table, Column, Layout, Limits, Source};
//! use selinf_core::Job;
//!
//! let source = Source::Memory(b"id,p\nrs1,0.5\n");
//! let layout = Layout { skipped_lines: 1, ..Layout::new(b',', 2) };
//! let table = read_table(&Job::serial(), source, &layout, Limits::default(), &mut [])?;
//! assert_eq!(table.columns[1], Column::Doubles(vec![0.5]));
//! # Ok::<(), selinf_core::Error>(())
//! ```

mod batches;
mod bgzip;
mod cells;
mod columns;
mod family_tally;
mod gzip;
mod kept;
mod preview;
mod quotes;
mod records;
mod room;
mod scan;
mod scan_plan;
mod short_numbers;
mod source;
mod streams;
mod table;
mod zstd;

pub use crate::error::Fault;
pub use columns::{Column, Underflow, MISSING_INTEGER};
pub use family_tally::{Candidate, FamilyCounts, FamilyTally};
pub use kept::KeptRows;
pub use preview::{fields_of, first_lines, width_of, Preview};
pub use room::Room;
pub use scan::{scan, Scan};
pub use scan_plan::{Estimate, PSource, ScanPlan};
pub use source::{is_plain, unpacked, Source, SIGNATURE_BYTES};
pub use table::{read_table, Limits, Table};

/// The most bytes that a line may have.
pub const LONGEST_LINE: usize = 16 << 20;

/// How a file is laid out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layout {
    /// What separates the fields. A space stands for any run of spaces and tabs.
    pub separator: u8,
    /// What ends a line: a line feed, with or without a carriage return, or else a carriage return.
    pub line_end: u8,
    /// The lines above the first row, the header among them.
    pub skipped_lines: u64,
    /// The fields in a row.
    pub width: usize,
    /// Whether numbers have a decimal comma.
    pub decimal_comma: bool,
    /// Whether a quote inside quotes follows a backslash, and is not doubled.
    pub backslash: bool,
    /// Whether the rows end in a separator that the header lacks.
    pub trailing_separator: bool,
    /// Whether the last two fields are a VCF's format and sample. Its `ES`, `SE` and `LP` then
    /// follow as three more columns.
    pub vcf: bool,
    /// The bytes in a thread's task. No result depends on it.
    pub block_bytes: usize,
}

impl Layout {
    /// Rows of `width` fields from the first line on, with nothing unusual about them.
    pub fn new(separator: u8, width: usize) -> Self {
        Self {
            separator,
            line_end: b'\n',
            skipped_lines: 0,
            width,
            decimal_comma: false,
            backslash: false,
            trailing_separator: false,
            vcf: false,
            block_bytes: 1 << 18,
        }
    }

    fn columns(&self) -> usize {
        self.width + if self.vcf { records::VCF_KEYS.len() } else { 0 }
    }

    fn is_separator(&self, byte: u8) -> bool {
        byte == self.separator || (self.separator == b' ' && matches!(byte, b'\t' | b'\r'))
    }
}

#[cfg(test)]
mod tests;
