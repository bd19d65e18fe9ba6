//! All the frames of a zstd archive, with their checksums. ruzstd's own reader stops at the first.

use std::io::{self, BufRead, ErrorKind::InvalidData, Read};

use ruzstd::frame::ReadFrameHeaderError::SkipFrame;
use ruzstd::frame_decoder::FrameDecoderError::ReadFrameHeaderError;
use ruzstd::{BlockDecodingStrategy, FrameDecoder};

pub struct Frames<R> {
    stored: R,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> Frames<R> {
    pub fn new(stored: R) -> Self {
        Self { stored, decoder: FrameDecoder::new(), in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        // A reused decoder refuses windows over 100 MB, which `zstd --long` makes, so start anew.
        self.decoder = FrameDecoder::new();
        match self.decoder.reset(&mut self.stored) {
            Ok(()) => self.in_frame = true,
            Err(ReadFrameHeaderError(SkipFrame { length, .. })) => {
                let mut skipped = (&mut self.stored).take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(InvalidData.into());
                }
            }
            Err(_) => return Err(InvalidData.into()),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        let stated = self.decoder.get_checksum_from_data();
        if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
            return Err(InvalidData.into());
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.stored.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                let some = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder.decode_blocks(&mut self.stored, some).map_err(|_| InvalidData)?;
            }
        }
    }
}
