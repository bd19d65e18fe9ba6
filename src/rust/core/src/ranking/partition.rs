//! Groups values by part without ever leaving the cache, and brings results back.
//!
//! Scattering into one long run for each part would miss the cache and the TLB on every store. So
//! each chunk of the input is grouped within itself, and a part is the same short run of every
//! chunk.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Range;

use super::splitter::Splitter;
use crate::job::checked::*;
use crate::job::{gather, prefetch, staged, zeros};
use crate::{Job, Result};

const SMALLEST_PART: usize = 1 << 12;
/// With more parts than this, the runs get too short to be worth fetching.
const MOST_PARTS: usize = 1536;
/// A small chunk stays in the cache, and a large one has longer runs. Positions within it must fit
/// 16 bits.
const CHUNK_SIZES: (usize, usize) = (15000, 60000);
const RUN: usize = 60;
/// How many chunks ahead a run is prefetched.
const AHEAD: usize = 4;

/// A buffer whose chunks are each grouped by part.
pub struct Partition<'a> {
    grouped: &'a mut [f64],
    /// For each value, where in its chunk it went.
    places: Vec<u16>,
    /// For each chunk, where each part begins. The missing values come last.
    starts: Vec<Vec<u16>>,
    chunk: usize,
    parts: usize,
}

/// The sole handle on the values of one part.
pub struct Part<'a> {
    grouped: *mut f64,
    starts: &'a [Vec<u16>],
    chunk: usize,
    index: usize,
    /// The number of values in the earlier parts.
    pub before: usize,
    /// The number of values in this part.
    pub len: usize,
}

// SAFETY: a part reaches only its own runs, which no other part shares.
unsafe impl Send for Part<'_> {}

impl<'a> Partition<'a> {
    /// Groups `values` into a buffer of the same length. Within a part they keep their order.
    pub fn new(job: &Job, values: &[f64], grouped: &'a mut [f64]) -> Result<Self> {
        assert_eq!(values.len(), grouped.len());
        let splitter =
            Splitter::fitted_to(values, (values.len() / SMALLEST_PART).clamp(1, MOST_PARTS));
        let parts = splitter.parts();
        let chunk = (RUN * parts).clamp(CHUNK_SIZES.0, CHUNK_SIZES.1);
        let mut places = zeros::<u16>(values.len())?;
        let chunks =
            values.chunks(chunk).zip(grouped.chunks_mut(chunk)).zip(places.chunks_mut(chunk));
        let starts = job.map(chunks.collect(), |((values, grouped), places)| {
            Ok(group_chunk(&splitter, values, grouped, places))
        })?;
        Ok(Self { grouped, places, starts, chunk, parts })
    }

    /// The parts, from the smallest values up, without the missing ones.
    pub fn parts(&mut self) -> Vec<Part<'_>> {
        let mut before = vec![0; self.parts + 1];
        for starts in &self.starts {
            before.iter_mut().zip(starts).for_each(|(total, &start)| *total += start as usize);
        }
        let (grouped, starts) = (self.grouped.as_mut_ptr(), self.starts.as_slice());
        let part = |index: usize| Part {
            grouped,
            starts,
            chunk: self.chunk,
            index,
            before: before[index],
            len: before[index + 1] - before[index],
        };
        (0..self.parts).map(part).collect()
    }

    /// Puts the buffer back in input order. First, for each `(part, value)` in `unfinished`, it
    /// calls `finish(value, run)` on every run of that part.
    pub fn restore(
        self,
        job: &Job,
        unfinished: &[(usize, f64)],
        finish: impl Fn(f64, &mut [f64]) + Sync,
    ) -> Result<()> {
        let chunks = self
            .grouped
            .chunks_mut(self.chunk)
            .zip(self.places.chunks(self.chunk))
            .zip(&self.starts);
        job.map_with(
            chunks.collect(),
            Vec::new,
            |copy: &mut Vec<f64>, ((chunk, places), starts)| {
                copy.clear();
                copy.extend_from_slice(chunk);
                unfinished
                    .iter()
                    .for_each(|&(part, value)| finish(value, &mut copy[run(starts, part)]));
                gather(copy, places, chunk);
                Ok(())
            },
        )
        .map(drop)
    }
}

/// Groups one chunk, and returns where each part begins in it.
#[inline(never)]
fn group_chunk(
    splitter: &Splitter,
    values: &[f64],
    grouped: &mut [f64],
    places: &mut [u16],
) -> Vec<u16> {
    const SLOTS: usize = (4 * MOST_PARTS).next_power_of_two();
    let len = values.len();
    assert!(grouped.len() == len && places.len() == len && splitter.parts() < SLOTS);
    // Until a value's place is known, `places` holds the number of its part.
    for ((values, places), grouped) in
        values.chunks(256).zip(places.chunks_mut(256)).zip(grouped.chunks_mut(256))
    {
        splitter.assign(values, places);
        // Prefetching the output in order is far quicker than a cache miss on each later store.
        grouped.iter().step_by(8).for_each(|slot| prefetch(slot));
    }
    let (places, mut next) = (Cell::from_mut(places).as_slice_of_cells(), [0u16; SLOTS]);
    // SAFETY: `staged` counts below `len`, which is the length of all three slices. Each part is
    // counted first, so its slots lie below `len` too.
    unsafe {
        let part = |i: usize| places.get_unchecked(i).get() as usize % SLOTS;
        staged(len, part, |part| next[part] += 1, |_, ()| ());
        next[..=splitter.parts()]
            .iter_mut()
            .fold(0, |start, count| start + std::mem::replace(count, start));
        let starts = next[..=splitter.parts()].to_vec();
        let take_slot = |part: usize| {
            next[part] += 1;
            next[part] - 1
        };
        staged(len, part, take_slot, |i, slot| {
            places.get_unchecked(i).set(slot);
            *grouped.get_unchecked_mut(slot as usize) = *values.get_unchecked(i);
        });
        starts
    }
}

fn run(starts: &[u16], part: usize) -> Range<usize> {
    starts[part] as usize..starts[part + 1] as usize
}

impl Part<'_> {
    fn run(&mut self, chunk: usize) -> &mut [f64] {
        let run = run(&self.starts[chunk], self.index);
        // SAFETY: the run lies within its chunk of the buffer, which the partition has lent to its
        // parts. Runs of different parts are disjoint, and `&mut self` allows this part one at a
        // time.
        unsafe {
            std::slice::from_raw_parts_mut(
                self.grouped.add(chunk * self.chunk + run.start),
                run.len(),
            )
        }
    }

    /// Replaces the contents of `values` by those of the part, in input order.
    pub fn read(&mut self, values: &mut Vec<f64>) {
        values.clear();
        values.reserve_checked(self.len);
        for chunk in 0..self.starts.len() {
            if chunk + AHEAD < self.starts.len() {
                self.run(chunk + AHEAD)
                    .iter()
                    .step_by(8)
                    .take(16)
                    .for_each(|value| prefetch(value));
            }
            values.extend_from_slice(self.run(chunk));
        }
    }

    /// Overwrites the part with one value.
    pub fn fill(&mut self, value: f64) {
        (0..self.starts.len()).for_each(|chunk| self.run(chunk).fill(value));
    }

    /// Overwrites the part with as many values.
    pub fn write(&mut self, mut values: &[f64]) {
        for chunk in 0..self.starts.len() {
            let run = self.run(chunk);
            let (front, rest) = values.split_at(run.len());
            run.copy_from_slice(front);
            values = rest;
        }
    }
}
