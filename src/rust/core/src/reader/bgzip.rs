//! bgzip: a row of small gzip archives that state their sizes, and so unpack in parallel.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use flate2::{Crc, Decompress, FlushDecompress, Status};

use super::gzip::skip_padding;
use super::gzip::Members;
use super::streams::{buffered, failed, read_fully, Buffer, Stream};
use super::Fault;
use crate::{Error, Job, Result};

pub const HEADER: usize = 18;
const TRAILER: usize = 8;
const LARGEST_BLOCK: usize = 1 << 16;
const DAMAGED: Error = Error::File(Fault::Damaged, 0);

pub fn is_bgzip(header: &[u8; HEADER]) -> bool {
    header[..4] == [0x1f, 0x8b, 8, 4] && header[10..16] == [6, 0, b'B', b'C', 2, 0]
}

/// Each block is a whole archive, so only the empty block at the end shows that the file was not
/// cut short.
pub fn check_end(stored: &mut (impl Read + Seek)) -> Result<()> {
    let mut trailer = [1; TRAILER];
    stored.seek(SeekFrom::End(-(TRAILER as i64))).map_err(failed)?;
    read_fully(stored, &mut trailer)?;
    stored.rewind().map_err(failed)?;
    (trailer == [0; TRAILER]).then_some(()).ok_or(Error::File(Fault::NoLastBlock, 0))
}

/// The stored size of the block that has this header, if it is one of bgzip.
fn block_size(header: &[u8; HEADER]) -> Option<usize> {
    let size = usize::from(u16::from_le_bytes([header[16], header[17]])) + 1;
    (is_bgzip(header) && size >= HEADER + TRAILER).then_some(size)
}

struct Block {
    packed: Range<usize>,
    checksum: u32,
    plain_bytes: usize,
}

pub struct Blocks<'a> {
    stored: Stream<'a>,
    packed: Buffer,
    /// Whether an ordinary gzip archive has followed, which `stored` now unpacks.
    left_bgzip: bool,
    /// Whether the last block was empty, as the one that ends a file is.
    may_end: bool,
}

impl<'a> Blocks<'a> {
    pub fn new(stored: Stream<'a>) -> Self {
        Self { stored, packed: Buffer::default(), left_bgzip: false, may_end: false }
    }

    fn next_block(&mut self) -> Result<Option<Block>> {
        let mut header = [0; HEADER];
        match read_fully(&mut self.stored, &mut header)? {
            0 => return Ok(None),
            HEADER if header.starts_with(&[0x1f, 0x8b]) => {}
            // Zeros are padding only after the final empty block. Elsewhere they mean lost blocks.
            _ if self.may_end && header == [0; HEADER] => {
                return skip_padding(&mut buffered(&mut self.stored))
                    .map(|()| None)
                    .map_err(failed);
            }
            _ => return Err(DAMAGED),
        }
        let Some(size) = block_size(&header) else {
            let rest = std::mem::replace(&mut self.stored, Box::new(std::io::empty()));
            self.stored = Box::new(Members::new(buffered(Cursor::new(header).chain(rest))));
            self.left_bgzip = true;
            return Ok(None);
        };
        let (start, len) = (self.packed.len, size - HEADER);
        let body = self.packed.room(len)?;
        if read_fully(&mut self.stored, body)? < len {
            return Err(DAMAGED);
        }
        let word = |at: usize| u32::from_le_bytes([0, 1, 2, 3].map(|byte| body[at + byte]));
        let (checksum, plain_bytes) = (word(len - TRAILER), word(len - 4) as usize);
        if plain_bytes > LARGEST_BLOCK {
            return Err(DAMAGED);
        }
        self.packed.len += len;
        self.may_end = plain_bytes == 0;
        Ok(Some(Block { packed: start..start + len - TRAILER, checksum, plain_bytes }))
    }

    /// Appends about `wanted` bytes, and returns whether more may follow.
    pub fn fill(&mut self, job: &Job, buffer: &mut Buffer, wanted: usize) -> Result<bool> {
        if self.left_bgzip {
            let len = read_fully(&mut self.stored, buffer.room(wanted)?)?;
            buffer.len += len;
            return Ok(len == wanted);
        }
        let (mut blocks, mut total, mut more) = (Vec::new(), 0, true);
        self.packed.len = 0;
        while more && total.max(self.packed.len) < wanted {
            let block = self.next_block()?;
            more = block.is_some();
            total += block.as_ref().map_or(0, |block| block.plain_bytes);
            blocks.extend(block);
        }
        let mut room = buffer.room(total)?;
        let mut tasks = Vec::with_capacity(blocks.len());
        for block in blocks {
            let plain;
            (plain, room) = room.split_at_mut(block.plain_bytes);
            tasks.push((block, plain));
        }
        let packed = self.packed.bytes();
        job.map_with(
            tasks,
            || Decompress::new(false),
            |inflater, (block, plain)| {
                unpack(inflater, &packed[block.packed], block.checksum, plain)
            },
        )?;
        buffer.len += total;
        Ok(more || self.left_bgzip)
    }
}

fn unpack(inflater: &mut Decompress, packed: &[u8], checksum: u32, plain: &mut [u8]) -> Result<()> {
    inflater.reset(false);
    let status = inflater.decompress(packed, plain, FlushDecompress::Finish);
    let mut sum = Crc::new();
    sum.update(plain);
    let is_whole =
        matches!(status, Ok(Status::StreamEnd)) && inflater.total_out() == plain.len() as u64;
    (is_whole && sum.sum() == checksum).then_some(()).ok_or(DAMAGED)
}
