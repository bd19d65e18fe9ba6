//! All the members of a gzip archive. flate2's own reader refuses the zeros with which tapes and
//! block devices pad one.

use std::io::{self, BufRead, ErrorKind::InvalidData, Read};

use flate2::bufread::GzDecoder;

pub struct Members<R> {
    current: Option<GzDecoder<R>>,
}

impl<R: BufRead> Members<R> {
    pub fn new(stored: R) -> Self {
        Self { current: Some(GzDecoder::new(stored)) }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            if member.get_mut().fill_buf()?.first().is_some_and(|&byte| byte != 0) {
                self.current = self.current.take().map(|ended| GzDecoder::new(ended.into_inner()));
            } else {
                skip_padding(member.get_mut())?;
                self.current = None;
            }
        }
        Ok(0)
    }
}

/// Fails unless only zeros are left. Data after the zeros would mean a hole in the archive.
pub fn skip_padding(stored: &mut impl BufRead) -> io::Result<()> {
    loop {
        let bytes = stored.fill_buf()?;
        if bytes.iter().any(|&byte| byte != 0) {
            return Err(InvalidData.into());
        }
        match bytes.len() {
            0 => return Ok(()),
            len => stored.consume(len),
        }
    }
}
