//! From a file as it was saved to its plain bytes.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::Arc;

use flate2::bufread::DeflateDecoder;
use flate2::CrcReader;
use zip::{CompressionMethod, ZipArchive};

use super::bgzip::{self, Blocks};
use super::streams::{buffered, decoder_for, failed, read_fully, Buffer, Stream};
use super::Fault;
use crate::{Error, Job, Result};

/// Where the bytes are. They may be plain, gzip, bgzip, bzip2, xz, zstd or a zip of one file.
#[derive(Debug, Clone, Copy)]
pub enum Source<'a> {
    /// In a file.
    File(&'a Path),
    /// In memory.
    Memory(&'a [u8]),
}

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

trait Stored: Read + Seek + Send {}
impl<T: Read + Seek + Send> Stored for T {}

/// Counts the stored bytes as they are read, which tells how far the reading has come.
struct Counted<R> {
    inner: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(buffer)?;
        self.count.fetch_add(len as u64, Relaxed);
        Ok(len)
    }
}

/// A reader that fails at the end of its stream unless the bytes had the expected checksum.
struct Checked<R> {
    inner: CrcReader<R>,
    expected: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.inner.read(buffer)? {
            0 if !buffer.is_empty() && self.inner.crc().sum() != self.expected => {
                Err(io::ErrorKind::InvalidData.into())
            }
            len => Ok(len),
        }
    }
}

enum Unpacker<'a> {
    Plain(Stream<'a>),
    Serial(Stream<'a>),
    Parallel(Blocks<'a>),
}

/// An open source.
pub(super) struct Input<'a> {
    unpacker: Unpacker<'a>,
    consumed: Arc<AtomicU64>,
    stored_bytes: u64,
}

impl<'a> Input<'a> {
    pub fn open(source: Source<'a>) -> Result<Self> {
        let mut stored: Box<dyn Stored + 'a> = match source {
            Source::File(path) => Box::new(File::open(path).map_err(failed)?),
            Source::Memory(bytes) => Box::new(Cursor::new(bytes)),
        };
        let stored_bytes = stored.seek(SeekFrom::End(0)).map_err(failed)?;
        let mut start = [0; SIGNATURE_BYTES];
        stored.rewind().map_err(failed)?;
        read_fully(&mut stored, &mut start)?;
        stored.rewind().map_err(failed)?;
        if bgzip::is_bgzip(&start) {
            bgzip::check_end(&mut stored)?;
        }
        let entry =
            start.starts_with(ZIP_SIGNATURE).then(|| only_entry(&mut stored)).transpose()?;
        let consumed = Arc::new(AtomicU64::new(0));
        let counted = Counted { inner: stored, count: consumed.clone() };
        let unpacker = match entry {
            Some(entry) => Unpacker::Serial(entry.unpack(counted)),
            None if bgzip::is_bgzip(&start) => {
                Unpacker::Parallel(Blocks::new(Box::new(buffered(counted))))
            }
            None => decoder_for(&start, counted)
                .map_or_else(|plain| Unpacker::Plain(Box::new(plain)), Unpacker::Serial),
        };
        Ok(Self { unpacker, consumed, stored_bytes })
    }

    /// Appends about `wanted` bytes, and returns whether more may follow.
    pub fn fill(&mut self, job: &Job, buffer: &mut Buffer, wanted: usize) -> Result<bool> {
        let (stream, wanted) = match &mut self.unpacker {
            Unpacker::Parallel(blocks) => return blocks.fill(job, buffer, wanted),
            // Making room for a whole block would take longer than reading a short file.
            Unpacker::Plain(stream) if self.consumed.load(Relaxed) == 0 => {
                (stream, (wanted as u64).min(self.stored_bytes.max(2) + 1) as usize)
            }
            Unpacker::Plain(stream) | Unpacker::Serial(stream) => (stream, wanted),
        };
        let len = read_fully(stream, buffer.room(wanted)?)?;
        buffer.len += len;
        Ok(len == wanted)
    }

    /// Whether it needs no unpacking.
    pub fn is_plain(&self) -> bool {
        matches!(self.unpacker, Unpacker::Plain(_))
    }

    /// The share of the stored bytes that has been read.
    pub fn share_read(&self) -> f64 {
        self.consumed.load(Relaxed) as f64 / self.stored_bytes.max(1) as f64
    }
}

struct ZipEntry {
    packed_bytes: u64,
    deflated: bool,
    checksum: u32,
}

impl ZipEntry {
    fn unpack<'a>(&self, stored: impl Read + Send + 'a) -> Stream<'a> {
        let packed = stored.take(self.packed_bytes);
        let plain: Stream = match self.deflated {
            true => Box::new(DeflateDecoder::new(buffered(packed))),
            false => Box::new(packed),
        };
        Box::new(Checked { inner: CrcReader::new(plain), expected: self.checksum })
    }
}

/// Finds the one file of a zip archive, and moves to its bytes. Folders and macOS's metadata files
/// are ignored.
fn only_entry(stored: &mut (impl Read + Seek)) -> Result<ZipEntry> {
    let damaged = |_| Error::File(Fault::Damaged, 0);
    let mut archive = ZipArchive::new(&mut *stored).map_err(damaged)?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        let name = file.name();
        if !(file.is_dir() || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store")) {
            let entry = ZipEntry {
                packed_bytes: file.compressed_size(),
                deflated: file.compression() == CompressionMethod::DEFLATE,
                checksum: file.crc32(),
            };
            let known = entry.deflated || file.compression() == CompressionMethod::STORE;
            files.push((entry, known, file.header_start(), file.data_start()));
        }
    }
    let count = files.len();
    let (Some((entry, known, header, data)), 1) = (files.pop(), count) else {
        return Err(Error::File(Fault::ZipEntries(count), 0));
    };
    let mut flags = [0];
    stored.seek(SeekFrom::Start(header.saturating_add(6))).map_err(failed)?;
    read_fully(stored, &mut flags)?;
    if !known || flags[0] & 1 == 1 {
        return Err(Error::File(Fault::ZipMethod, 0));
    }
    stored.seek(SeekFrom::Start(data)).map_err(failed)?;
    Ok(entry)
}

/// The first bytes of a file, which show how it is packed.
pub const SIGNATURE_BYTES: usize = bgzip::HEADER;

/// Whether a file that starts with these bytes needs no unpacking.
pub fn is_plain(start: &[u8]) -> bool {
    !start.starts_with(ZIP_SIGNATURE) && decoder_for(start, io::empty()).is_err()
}

/// The plain bytes of a source, up to `most` of them.
///
/// # Errors
/// [`Error::File`] if it cannot be read or unpacked.
pub fn unpacked(job: &Job, source: Source, most: usize) -> Result<Vec<u8>> {
    let (mut input, mut buffer) = (Input::open(source)?, Buffer::default());
    while buffer.len < most && input.fill(job, &mut buffer, most.min(1 << 22))? {
        job.proceed()?;
    }
    Ok(buffer.into_bytes(most))
}
