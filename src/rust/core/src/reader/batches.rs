//! Feeds a file to a consumer, in blocks of whole rows.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use super::quotes::row_end;
use super::records::{Refusal, Rows};
use super::source::{Input, Source};
use super::streams::Buffer;
use super::{Fault, Layout, LONGEST_LINE};
use crate::{Error, Job, Result};

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What is done with the rows.
pub trait Consumer: Send + Sync {
    /// What a thread makes of one block.
    type Part: Send;

    fn parse(&self, bytes: &[u8], rows: &Rows) -> Self::Part;

    /// Takes the parts of a batch in order, each with its block, and returns whether to go on.
    fn commit(&mut self, job: &Job, parts: Vec<(&[u8], Self::Part)>, share: f64) -> Result<bool>;
}

/// How far the file has been consumed.
#[derive(Default)]
struct Place {
    bytes: u64,
    lines: u64,
}

impl Place {
    fn refuse(&self, (fault, at): Refusal, bytes: &[u8], layout: &Layout) -> Error {
        let line = self.lines + memchr_iter(layout.line_end, &bytes[..at]).count() as u64;
        match fault {
            Fault::ZeroByte(offset) => Error::File(Fault::ZeroByte(self.bytes + offset), line),
            other => Error::File(other, line),
        }
    }

    /// Passes the lines above the first row, as far as these bytes go, and returns where it got to.
    fn skip_lines(&mut self, bytes: &[u8], layout: &Layout) -> usize {
        let has_mark = self.bytes == 0 && bytes.starts_with(BYTE_ORDER_MARK);
        let mut start = if has_mark { BYTE_ORDER_MARK.len() } else { 0 };
        while self.lines < layout.skipped_lines {
            let Some(len) = memchr(layout.line_end, &bytes[start..]) else { break };
            start += len + 1;
            self.lines += 1;
        }
        self.bytes += start as u64;
        start
    }
}

/// The blocks of whole rows from `start` on. What follows them belongs to the next batch.
fn blocks_of(bytes: &[u8], mut start: usize, is_last: bool, layout: &Layout) -> Vec<Range<usize>> {
    let Some(last_line_end) = memrchr(layout.line_end, bytes) else { return Vec::new() };
    let (lines, mut blocks) = (&bytes[..=last_line_end], Vec::new());
    while start < lines.len() {
        let target = last_line_end.min(start + layout.block_bytes);
        // A row with a quote still open waits for the next batch, but the rows before it do not.
        let end = row_end(lines, start, target, layout).or_else(|| {
            let ends =
                std::iter::successors(Some(start), |&from| row_end(lines, from, from, layout));
            ends.skip(1).last()
        });
        let Some(end) = end.or(is_last.then_some(lines.len())) else { break };
        blocks.push(start..end);
        start = end;
    }
    blocks
}

fn consume<C: Consumer>(
    job: &Job,
    blocks: Vec<&[u8]>,
    place: &mut Place,
    layout: &Layout,
    consumer: &mut C,
    share: f64,
) -> Result<bool> {
    let outcomes = job.map_with(blocks, Rows::default, |rows, bytes| {
        let parsed = rows.split(bytes, layout).map(|()| consumer.parse(bytes, rows));
        Ok((bytes, rows.line_ends, parsed))
    })?;
    let mut parts = Vec::with_capacity(outcomes.len());
    for (bytes, line_ends, parsed) in outcomes {
        parts.push((bytes, parsed.map_err(|refusal| place.refuse(refusal, bytes, layout))?));
        place.bytes += bytes.len() as u64;
        place.lines += line_ends;
    }
    consumer.commit(job, parts, share)
}

/// Reads until the file ends or the consumer has had enough.
pub fn feed(
    job: &Job,
    source: Source,
    layout: &Layout,
    consumer: &mut impl Consumer,
) -> Result<()> {
    Error::unless(layout.width > usize::from(layout.vcf) && layout.block_bytes > 0)?;
    let batch_bytes = layout.block_bytes * (8 * job.threads()).min(256);
    let (mut input, mut place) = (Input::open(source)?, Place::default());
    let (mut batch, mut next) = (Buffer::default(), Buffer::default());
    let mut more = input.fill(job, &mut batch, layout.block_bytes.max(BYTE_ORDER_MARK.len()))?;
    loop {
        job.proceed()?;
        if !more {
            batch.room(1)?[0] = layout.line_end;
            batch.len += 1;
        }
        let (bytes, share) = (batch.bytes(), input.share_read());
        job.report(share);
        let start = place.skip_lines(bytes, layout);
        let blocks = blocks_of(bytes, start, !more, layout);
        let unfinished = &bytes[blocks.last().map_or(start, |last| last.end)..];
        next.replace_with(unfinished)?;
        let blocks = blocks.into_iter().map(|block| &bytes[block]).collect();
        let (goes_on, filled) = job.join(
            || consume(job, blocks, &mut place, layout, consumer, share),
            || if more { input.fill(job, &mut next, batch_bytes) } else { Ok(false) },
        );
        if !goes_on? || !more {
            return Ok(());
        }
        if unfinished.len() > LONGEST_LINE {
            let is_quoted = memchr(layout.line_end, unfinished).is_some();
            let fault = if is_quoted { Fault::OpenQuote } else { Fault::LongLine };
            return Err(Error::File(fault, place.lines));
        }
        more = filled?;
        std::mem::swap(&mut batch, &mut next);
    }
}
