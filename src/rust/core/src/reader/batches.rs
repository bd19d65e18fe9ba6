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
#[derive(Default, Clone, Copy)]
struct Place {
    bytes: u64,
    lines: u64,
}

impl Place {
    fn then(self, further: Self) -> Self {
        Self { bytes: self.bytes + further.bytes, lines: self.lines + further.lines }
    }

    fn refuse(&self, (fault, at): Refusal, bytes: &[u8], layout: &Layout) -> Error {
        let line = self.lines + memchr_iter(layout.line_end, &bytes[..at]).count() as u64;
        match fault {
            Fault::ZeroByte(offset) => Error::File(Fault::ZeroByte(self.bytes + offset), line),
            other => Error::File(other, line),
        }
    }

    /// Passes the lines above the first row, as far as these bytes go, and returns where it got to.
    fn skip_lines(&mut self, bytes: &[u8], is_start: bool, layout: &Layout) -> usize {
        let has_mark = is_start && bytes.starts_with(BYTE_ORDER_MARK);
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

/// Some blocks that were read at once.
#[derive(Default)]
struct Batch {
    buffer: Buffer,
    blocks: Vec<Range<usize>>,
    /// Where the bytes start that belong to the next batch.
    unfinished: usize,
    /// What lay above the first row, up to the end of this batch.
    skipped: Place,
    /// Whether its first byte is the file's first.
    is_at_start: bool,
    is_last: bool,
    share: f64,
}

impl Batch {
    fn rest(&self) -> &[u8] {
        &self.buffer.bytes()[self.unfinished..]
    }

    /// Becomes the batch after `last`, with about `wanted` new bytes.
    fn follow(
        &mut self,
        job: &Job,
        last: &Self,
        input: &mut Input,
        wanted: usize,
        layout: &Layout,
    ) -> Result<()> {
        self.buffer.replace_with(last.rest())?;
        self.is_at_start = last.is_at_start && last.unfinished == 0;
        self.is_last = !input.fill(job, &mut self.buffer, wanted)?;
        if self.is_last {
            self.buffer.room(1)?[0] = layout.line_end;
            self.buffer.len += 1;
        }
        (self.skipped, self.share) = (last.skipped, input.share_read());
        let start = self.skipped.skip_lines(self.buffer.bytes(), self.is_at_start, layout);
        self.blocks = blocks_of(self.buffer.bytes(), start, self.is_last, layout);
        self.unfinished = self.blocks.last().map_or(start, |last| last.end);
        Ok(())
    }

    /// The consumer's part for each block. `place` is where the rows before them ended.
    fn parsed<C: Consumer>(
        &self,
        job: &Job,
        place: &mut Place,
        layout: &Layout,
        consumer: &C,
    ) -> Result<Vec<(&[u8], C::Part)>> {
        let blocks = self.blocks.iter().map(|block| &self.buffer.bytes()[block.clone()]).collect();
        let outcomes = job.map_with(blocks, Rows::default, |rows, bytes| {
            let parsed = rows.split(bytes, layout).map(|()| consumer.parse(bytes, rows));
            Ok((bytes, rows.line_ends, parsed))
        })?;
        let mut parts = Vec::with_capacity(outcomes.len());
        for (bytes, line_ends, parsed) in outcomes {
            let refused = |refusal| self.skipped.then(*place).refuse(refusal, bytes, layout);
            parts.push((bytes, parsed.map_err(refused)?));
            *place = place.then(Place { bytes: bytes.len() as u64, lines: line_ends });
        }
        Ok(parts)
    }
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
    let (mut batch, mut next) = (Batch::default(), Batch { is_at_start: true, ..Batch::default() });
    batch.follow(job, &next, &mut input, layout.block_bytes.max(BYTE_ORDER_MARK.len()), layout)?;
    let mut wanted = layout.block_bytes;
    loop {
        // Batches start small, since a consumer may want only the first rows.
        wanted = batch_bytes.min(2 * wanted);
        job.proceed()?;
        job.report(batch.share);
        // Reading a plain batch takes about as long as committing one, and each has one thread.
        // Unpacking takes longer, so then the parsing runs beside it too.
        let parsed = input.is_plain().then(|| batch.parsed(job, &mut place, layout, consumer));
        let consume = || {
            let parts =
                parsed.unwrap_or_else(|| batch.parsed(job, &mut place, layout, consumer))?;
            consumer.commit(job, parts, batch.share)
        };
        let read =
            || (!batch.is_last).then(|| next.follow(job, &batch, &mut input, wanted, layout));
        let (goes_on, read) = job.join(consume, read);
        let (true, Some(read)) = (goes_on?, read) else { return Ok(()) };
        if batch.rest().len() > LONGEST_LINE {
            let is_quoted = memchr(layout.line_end, batch.rest()).is_some();
            let fault = if is_quoted { Fault::OpenQuote } else { Fault::LongLine };
            return Err(Error::File(fault, batch.skipped.then(place).lines));
        }
        read?;
        std::mem::swap(&mut batch, &mut next);
    }
}
