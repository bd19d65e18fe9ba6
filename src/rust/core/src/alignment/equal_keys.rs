//! Finds the equal keys among some columns of text.
//!
//! One hash table of millions of keys would miss the cache at every step. So each chunk of rows is
//! grouped by hash, the matching groups of all the chunks are looked up in one table that fits the
//! cache, and the answers return to their rows chunk by chunk.

use twox_hash::xxh3::hash128;

use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::texts::TextView;
use crate::{Job, Result};

const CHUNK: usize = 1 << 16;
const ROWS_IN_GROUP: usize = 1 << 14;
const MOST_GROUPS: usize = 1 << 10;

/// A key's fingerprint in four words, and then its row among those of all the columns.
type Entry = [u32; 5];

/// Whether a key can be matched. VCF and PLINK write a dot where a variant has no id.
pub(super) fn is_key(key: Option<&[u8]>) -> bool {
    !matches!(key, None | Some(b"" | b"."))
}

/// A key of up to 15 bytes is its own fingerprint, with its length. A longer one gets a hash of 120
/// bits. Among a billion keys, the chance that any two share a hash is below 1e-18.
fn fingerprint(key: Option<&[u8]>, row: u32) -> u128 {
    let (bits, kind) = match key.filter(|_| is_key(key)) {
        None => (u128::from(row), 0),
        Some(key) if key.len() < 16 => {
            let mut bytes = [0; 16];
            bytes[..key.len()].copy_from_slice(key);
            (u128::from_le_bytes(bytes), key.len() as u128)
        }
        Some(key) => (hash128(key) >> 8, 16),
    };
    bits | kind << 120
}

fn hash_of(entry: &Entry) -> u64 {
    let folded = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    let [low, high] = [0, 2].map(|at| u64::from(entry[at]) | u64::from(entry[at + 1]) << 32);
    folded(folded(low, 0x9e37_79b9_7f4a_7c15) ^ high, 0xd6e8_feb8_6659_fd93)
}

/// Consecutive rows of one column.
struct Chunk<'a> {
    keys: TextView<'a>,
    start: usize,
    len: usize,
    /// The rows of all the chunks before it.
    before: usize,
}

impl Chunk<'_> {
    /// Writes the entries group after group, in row order within each, and returns the groups.
    fn grouped<'b>(
        &self,
        groups: usize,
        unsorted: &mut Vec<(Entry, usize)>,
        out: &'b mut [Entry],
    ) -> Vec<&'b mut [Entry]> {
        unsorted.clear();
        let mut sizes = vec![0; groups];
        for (key, row) in self.keys.starting_at(self.start).take(self.len).zip(self.before as u32..)
        {
            let print = fingerprint(key, row);
            let [a, b, c, d] = [0, 32, 64, 96].map(|shift| (print >> shift) as u32);
            let entry = [a, b, c, d, row];
            let group = (hash_of(&entry) >> 48) as usize & (groups - 1);
            sizes[group] += 1;
            unsorted.push((entry, group));
        }
        let advance = |end: &mut usize, size: &usize| Some(std::mem::replace(end, *end + size));
        let mut next: Vec<usize> = sizes.iter().scan(0, advance).collect();
        for &(entry, group) in unsorted.iter() {
            out[next[group]] = entry;
            next[group] += 1;
        }
        cut(out, sizes)
    }
}

fn cut<T>(mut buffer: &mut [T], sizes: impl IntoIterator<Item = usize>) -> Vec<&mut [T]> {
    let piece = |size| {
        let (piece, rest) = std::mem::take(&mut buffer).split_at_mut(size);
        buffer = rest;
        piece
    };
    sizes.into_iter().map(piece).collect()
}

/// An open-addressed table of the first entry with each fingerprint.
#[derive(Default)]
struct Seen {
    /// Positions in `firsts`, counted from one.
    slots: Vec<u32>,
    firsts: Vec<Entry>,
}

impl Seen {
    /// Overwrites the first word of each entry with the first row that has its fingerprint.
    fn resolve(&mut self, group: Vec<&mut [Entry]>) {
        let size = (3 * group.iter().map(|run| run.len()).sum::<usize>()).next_power_of_two();
        self.slots.clear();
        self.slots.resize_checked(size, 0);
        self.firsts.clear();
        for entry in group.into_iter().flatten() {
            let mut slot = hash_of(entry) as usize & (size - 1);
            entry[0] = loop {
                let Some(known) = (self.slots[slot] as usize).checked_sub(1) else {
                    self.firsts.push_checked(*entry);
                    self.slots[slot] = self.firsts.len() as u32;
                    break entry[4];
                };
                if self.firsts[known][..4] == entry[..4] {
                    break self.firsts[known][4];
                }
                slot = (slot + 1) & (size - 1);
            };
        }
    }
}

/// For each row of the columns, laid end to end, the first row that has its key. They must have
/// under 2^31 rows in all.
pub(super) fn first_equal_rows(job: &Job, columns: &[TextView]) -> Result<Vec<u32>> {
    let (mut chunks, mut total) = (Vec::new(), 0);
    for &keys in columns {
        for start in (0..keys.len).step_by(CHUNK) {
            let len = CHUNK.min(keys.len - start);
            chunks.push(Chunk { keys, start, len, before: total });
            total += len;
        }
    }
    let sizes = || chunks.iter().map(|chunk| chunk.len);
    let group_count = (total / ROWS_IN_GROUP).next_power_of_two().min(MOST_GROUPS);
    let mut entries = zeros::<Entry>(total)?;
    let by_chunk = job.map_with(
        chunks.iter().zip(cut(&mut entries, sizes())).collect(),
        Vec::new,
        |unsorted, (chunk, out)| Ok(chunk.grouped(group_count, unsorted, out)),
    )?;
    let mut groups: Vec<Vec<&mut [Entry]>> = (0..group_count).map(|_| Vec::new()).collect();
    for runs in by_chunk {
        groups.iter_mut().zip(runs).for_each(|(group, run)| group.push_checked(run));
    }
    job.map_with(groups, Seen::default, |seen, group| {
        seen.resolve(group);
        Ok(())
    })?;
    let mut firsts = zeros(total)?;
    job.map(chunks.iter().zip(cut(&mut firsts, sizes())).collect(), |(chunk, out)| {
        for entry in &entries[chunk.before..][..chunk.len] {
            out[entry[4] as usize - chunk.before] = entry[0];
        }
        Ok(())
    })?;
    Ok(firsts)
}
