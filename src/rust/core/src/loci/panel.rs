//! A reference panel in PLINK 1's files. Only the variants that are asked for are read.

use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use foldhash::fast::FixedState;

use super::linkage::Genotypes;
use crate::error::Fault;
use crate::job::checked::*;
use crate::{Error, Job, Result};

const MAGIC_BYTES: u64 = 3;
const LOW_BITS: u64 = 0x5555_5555_5555_5555;
/// No line of a `.bim` file is longer, though the alleles of a large insertion may come near.
const LONGEST_LINE: u64 = 16 << 20;

fn unreadable(_: std::io::Error) -> Error {
    Error::File(Fault::Unreadable, 0)
}

/// A line of a `.bim` file.
#[derive(Debug, Clone)]
pub struct Listed {
    /// Its index.
    pub row: usize,
    /// The variant's chromosome, as it is written.
    pub chromosome: String,
    /// Its name.
    pub id: String,
    /// Its position.
    pub position: f64,
}

/// What a `.bim` file has.
#[derive(Debug, Default)]
pub struct Listing {
    /// The number of variants.
    pub len: usize,
    /// The names of the chromosomes.
    pub chromosomes: BTreeSet<String>,
    /// The variants that have one of the wanted ids or positions.
    pub matches: Vec<Listed>,
}

/// Reads a `.bim` file.
///
/// # Errors
/// [`Fault::Ragged`] for a line that is not six fields with a whole number in the fourth.
pub fn listed_variants(job: &Job, path: &Path, ids: &[&str], positions: &[f64]) -> Result<Listing> {
    let mut wanted_ids: HashMap<&[u8], (), FixedState> = HashMap::default();
    wanted_ids.reserve_checked(ids.len()).extend(ids.iter().map(|id| (id.as_bytes(), ())));
    let mut places: HashMap<i64, (), FixedState> = HashMap::default();
    places.reserve_checked(positions.len()).extend(positions.iter().map(|&at| (at as i64, ())));
    let mut file = BufReader::with_capacity(1 << 20, File::open(path).map_err(unreadable)?);
    let (mut listing, mut line, mut last) = (Listing::default(), Vec::new(), Vec::new());
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    for number in 0.. {
        job.proceed()?;
        line.clear();
        if file.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
            break;
        }
        let mut fields = line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
        let first: [Option<&[u8]>; 4] = std::array::from_fn(|_| fields.next());
        let width = first.iter().flatten().count() + fields.count();
        let position =
            first[3].and_then(|field| std::str::from_utf8(field).ok()?.parse::<i64>().ok());
        let (chromosome, id, position) = match (first, position) {
            _ if width == 0 => continue,
            ([Some(chromosome), Some(id), ..], Some(at)) if width == 6 => (chromosome, id, at),
            _ => return Err(Error::File(Fault::Ragged(width), number)),
        };
        if chromosome != last {
            last = chromosome.to_vec();
            listing.chromosomes.insert(text(chromosome));
        }
        if wanted_ids.contains_key(id) || places.contains_key(&position) {
            let (row, chromosome, id) = (listing.len, text(chromosome), text(id));
            listing.matches.push_checked(Listed { row, chromosome, id, position: position as f64 });
        }
        listing.len += 1;
    }
    Ok(listing)
}

/// A `.bed` file, which has two bits for each person, and one variant after another.
#[derive(Debug)]
pub struct Panel {
    path: PathBuf,
    row_bytes: usize,
    /// For each 32 people, a mask with the lower of the two bits set for each person who counts.
    counted: Vec<u64>,
}

impl Panel {
    /// The file at this path, in which some people are `counted`.
    pub fn new(path: PathBuf, counted: &[bool]) -> Self {
        let marks = |people: &[bool]| {
            people.iter().enumerate().map(|(at, &counts)| u64::from(counts) << (2 * at)).sum()
        };
        let row_bytes = counted.len().div_ceil(4);
        Self { path, row_bytes, counted: counted.chunks(32).map(marks).collect_checked() }
    }

    /// The genotypes in some rows.
    pub(super) fn read(&self, job: &Job, rows: &[Option<usize>]) -> Result<Vec<Option<Genotypes>>> {
        let mut file = File::open(&self.path).map_err(unreadable)?;
        let mut bytes = vec_checked(0u8, 8 * self.counted.len());
        let read = |row: &Option<usize>| {
            let Some(row) = *row else { return Ok(None) };
            job.proceed()?;
            let start = MAGIC_BYTES + row as u64 * self.row_bytes as u64;
            file.seek(SeekFrom::Start(start)).map_err(unreadable)?;
            let filled = file.read_exact(&mut bytes[..self.row_bytes]);
            filled.map_err(|_| Error::File(Fault::Changed, 0))?;
            // The codes are 00 and 11 for the homozygotes, 10 for a heterozygote, and 01 for
            // missing.
            let marks = |(word, counted): (&[u8], &u64)| {
                let word = word.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
                let (low, high) = (word & LOW_BITS, word >> 1 & LOW_BITS);
                [!low & !high, !low & high, low & high].map(|kind| kind & counted)
            };
            let genotypes =
                Genotypes(bytes.chunks(8).zip(&self.counted).map(marks).collect_checked());
            Ok(Some(genotypes))
        };
        rows.iter().map(read).try_collect_checked()
    }
}
