//! Compressed files.

use std::fs::File;
use std::io::{BufReader, Read, Write};

use extendr_api::prelude::*;
use flate2::bufread::MultiGzDecoder;
use selinf_core::Job;

use crate::boundary::{respond, run};

fn gunzip(job: &Job, from: &str, to: &str) -> std::io::Result<()> {
    let (mut archive, mut plain) =
        (MultiGzDecoder::new(BufReader::new(File::open(from)?)), File::create(to)?);
    let mut buffer = vec![0; 1 << 20];
    while job.proceed().is_ok() {
        match archive.read(&mut buffer)? {
            0 => break,
            len => plain.write_all(&buffer[..len])?,
        }
    }
    Ok(())
}

/// Unpacks a gzip file, and returns what went wrong, if anything. R's own reader accepts a
/// truncated one.
#[extendr]
fn rs_gunzip(from: &str, to: &str) -> Robj {
    respond(|| {
        run(f64::MAX, |job| {
            Ok(gunzip(job, from, to).err().map_or_else(String::new, |error| error.to_string()))
        })
    })
}

extendr_module! {
    mod archives;
    fn rs_gunzip;
}
