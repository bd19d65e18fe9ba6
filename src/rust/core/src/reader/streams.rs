//! Streams of bytes, unpacked on one thread, and the buffer that they are read into.

use std::io::{self, BufReader, Read};

use bzip2::read::MultiBzDecoder;
use liblzma::read::XzDecoder;

use super::gzip::Members;
use super::zstd::Frames;
use super::Fault;
use crate::job::checked::*;
use crate::job::discard;
use crate::{Error, Result};

pub(super) type Stream<'a> = Box<dyn Read + Send + 'a>;

pub(super) fn buffered<R: Read>(stream: R) -> BufReader<R> {
    BufReader::with_capacity(1 << 16, stream)
}

/// Chooses a decoder from the first bytes, or gives the stream back if those are plain. Parallel
/// compressors write several archives in a row, so each decoder must carry on past the first.
pub(super) fn decoder_for<'a, R: Read + Send + 'a>(
    start: &[u8],
    stored: R,
) -> std::result::Result<Stream<'a>, R> {
    Ok(match start {
        [0x1f, 0x8b, ..] => Box::new(Members::new(buffered(stored))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => {
            Box::new(MultiBzDecoder::new(stored))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(XzDecoder::new_multi_decoder(stored)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(Frames::new(buffered(stored)))
        }
        _ => return Err(stored),
    })
}

/// Only the system's own errors carry a code. Any other comes from unpacking.
pub(super) fn failed(error: io::Error) -> Error {
    let of_xz = error.get_ref().and_then(|cause| cause.downcast_ref());
    // bzip2 reports a failure to allocate its 4 MB in the same way as a damaged archive.
    if of_xz == Some(&liblzma::stream::Error::Mem) || !has_room(4 << 20) {
        return Error::OutOfMemory(0);
    }
    Error::File(if error.raw_os_error().is_some() { Fault::Unreadable } else { Fault::Damaged }, 0)
}

/// Reads until the buffer is full or the stream ends, and returns how many bytes that took.
pub(super) fn read_fully(stream: &mut dyn Read, buffer: &mut [u8]) -> Result<usize> {
    let mut len = 0;
    while len < buffer.len() {
        match stream.read(&mut buffer[len..]) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(failed(error)),
        }
    }
    Ok(len)
}

/// Bytes in a vector that never shrinks, so that reusing it clears nothing.
#[derive(Default)]
pub(super) struct Buffer {
    space: Vec<u8>,
    pub len: usize,
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        &self.space[..self.len]
    }

    /// The room for `more` bytes after the present ones.
    pub fn room(&mut self, more: usize) -> Result<&mut [u8]> {
        let needed = self.len + more;
        if needed > self.space.len() {
            self.space.resize_checked(needed, 0);
        }
        Ok(&mut self.space[self.len..needed])
    }

    /// The first `most` bytes, or all if there are fewer.
    pub fn into_bytes(mut self, most: usize) -> Vec<u8> {
        self.space.truncate(self.len.min(most));
        std::mem::take(&mut self.space)
    }

    pub fn replace_with(&mut self, bytes: &[u8]) -> Result<()> {
        self.len = 0;
        self.room(bytes.len())?.copy_from_slice(bytes);
        self.len = bytes.len();
        Ok(())
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        discard(&mut self.space);
    }
}
