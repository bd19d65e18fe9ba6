//! A column of integers, held in fewer than four bytes each where neighbours are alike.
//!
//! That is so for chromosomes, positions, sample sizes and verdicts. Each page of the column keeps
//! its least value, and each value is stored as its distance from that, in as few bytes as the
//! page needs.

use crate::job::checked::*;
use crate::job::vectorised;
use crate::{Error, Job, Result};

/// The values in a page. The positions of this many variants mostly lie within 65,536 bases.
const PAGE: usize = 128;

/// The pages in a thread's task.
const TASK: usize = 1024;

/// Where the pages of a column go.
///
/// ```
/// use selinf_core::numeric::packed::Pages;
/// use selinf_core::Job;
///
/// let (job, values) = (Job::serial(), [1007, 1003, 1250]);
/// let pages = Pages::new(&job, &values, |value| value)?;
/// let mut bytes = vec![0; pages.bytes()];
/// pages.write(&job, &values, |value| value, &mut bytes)?;
/// assert_eq!(pages.view(&bytes).get(2), 1250);
/// # Ok::<(), selinf_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Pages {
    /// The least value of each page.
    pub least: Vec<i32>,
    /// Where the bytes of each page start, and where the last end.
    pub starts: Vec<usize>,
    /// The number of values.
    pub len: usize,
}

impl Pages {
    /// The pages for what `integer` makes of some values.
    pub fn new<T: Copy + Sync>(
        job: &Job,
        values: &[T],
        integer: impl Fn(T) -> i32 + Sync,
    ) -> Result<Self> {
        let ends = job.map(values.chunks(TASK * PAGE).collect_checked(), |values| {
            let ends_of = |page: &[T]| {
                let integers = page.iter().map(|&value| integer(value));
                vectorised(
                    #[inline(always)]
                    || integers.fold((i32::MAX, i32::MIN), |(a, b), i| (a.min(i), b.max(i))),
                )
            };
            Ok(values.chunks(PAGE).map(ends_of).collect_checked())
        })?;
        let mut pages = Self { least: Vec::new(), starts: vec![0], len: values.len() };
        for (least, greatest) in ends.into_iter().flatten() {
            let width = match greatest.abs_diff(least) {
                0 => 0,
                1..=0xFF => 1,
                0x100..=0xFFFF => 2,
                _ => 4,
            };
            pages.least.push_checked(least);
            pages.starts.push_checked(pages.bytes() + width * PAGE);
        }
        Ok(pages)
    }

    /// The bytes that the values take.
    pub fn bytes(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    /// Writes those bytes, for the values and the function that the pages were made for.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless the values and the bytes have the lengths of the pages.
    pub fn write<T: Copy + Sync>(
        &self,
        job: &Job,
        values: &[T],
        integer: impl Fn(T) -> i32 + Sync,
        mut bytes: &mut [u8],
    ) -> Result<()> {
        Error::unless(values.len() == self.len && bytes.len() == self.bytes())?;
        let task = |first: usize| {
            let pages = first..self.least.len().min(first + TASK);
            let slots;
            let len = self.starts[pages.end] - self.starts[first];
            (slots, bytes) = std::mem::take(&mut bytes).split_at_mut(len);
            (pages, slots)
        };
        let tasks = (0..self.least.len()).step_by(TASK).map(task).collect_checked();
        job.map(tasks, |(pages, slots)| {
            let offset = self.starts[pages.start];
            for (values, page) in values[pages.start * PAGE..].chunks(PAGE).zip(pages) {
                let slots = &mut slots[self.starts[page] - offset..self.starts[page + 1] - offset];
                let least = self.least[page];
                let distances = values.iter().map(|&value| integer(value).abs_diff(least));
                match slots.len() / PAGE {
                    0 => {}
                    1 => write_page::<1>(distances, slots),
                    2 => write_page::<2>(distances, slots),
                    _ => write_page::<4>(distances, slots),
                }
            }
            Ok(())
        })
        .map(drop)
    }

    /// The values, for reading.
    pub fn view<'a>(&'a self, bytes: &'a [u8]) -> Packed<'a> {
        Packed { least: &self.least, starts: &self.starts, bytes, len: self.len }
    }
}

/// The end of a short last page is filled with zeros.
fn write_page<const WIDTH: usize>(distances: impl Iterator<Item = u32>, slots: &mut [u8]) {
    slots.fill(0);
    for (slot, distance) in slots.chunks_exact_mut(WIDTH).zip(distances) {
        slot.copy_from_slice(&distance.to_le_bytes()[..WIDTH]);
    }
}

fn read_page<const WIDTH: usize>(least: i32, stored: &[u8], out: &mut [i32]) {
    for (slot, stored) in out.iter_mut().zip(stored.chunks_exact(WIDTH)) {
        let mut distance = [0; 4];
        distance[..WIDTH].copy_from_slice(stored);
        *slot = least.wrapping_add(i32::from_le_bytes(distance));
    }
}

/// The fields of [`Pages`] and their bytes, wherever they have been copied to.
#[derive(Debug, Clone, Copy)]
pub struct Packed<'a> {
    /// The least value of each page.
    pub least: &'a [i32],
    /// Where the bytes of each page start, and where the last end.
    pub starts: &'a [usize],
    /// The distances of the values from the least of their page.
    pub bytes: &'a [u8],
    /// The number of values.
    pub len: usize,
}

impl Packed<'_> {
    /// Writes the values from the index `first` on, which must all exist.
    #[inline(always)]
    pub fn fill(self, first: usize, mut out: &mut [i32]) {
        let (mut page, mut skipped) = (first / PAGE, first % PAGE);
        while !out.is_empty() {
            let slots;
            (slots, out) = out.split_at_mut(out.len().min(PAGE - skipped));
            let (least, start) = (self.least[page], self.starts[page]);
            let width = (self.starts[page + 1] - start) / PAGE;
            let stored = &self.bytes[start + skipped * width..];
            match width {
                0 => slots.fill(least),
                1 => read_page::<1>(least, stored, slots),
                2 => read_page::<2>(least, stored, slots),
                _ => read_page::<4>(least, stored, slots),
            }
            (page, skipped) = (page + 1, 0);
        }
    }

    /// The value at an index, which must exist.
    #[inline(always)]
    pub fn get(self, index: usize) -> i32 {
        let mut value = [0];
        self.fill(index, &mut value);
        value[0]
    }

    /// How many of the values equal this one.
    pub fn count(self, wanted: i32) -> usize {
        let mut page = [0; PAGE];
        let in_page = |first: usize| {
            let page = &mut page[..PAGE.min(self.len - first)];
            self.fill(first, page);
            page.iter().map(|&value| u32::from(value == wanted)).sum::<u32>() as usize
        };
        (0..self.len).step_by(PAGE).map(in_page).sum()
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn any_run_of_values_reads_back_as_it_was() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let spreads = [0, 1, 0xFF, 0x100, 0xFFFF, 0x1_0000, i32::MAX, -1];
        for len in (0..600).chain([TASK * PAGE, 3 * TASK * PAGE + 5]) {
            let mut values = Vec::new();
            while values.len() < len {
                let least = *[i32::MIN, -300, 0, i32::MAX - 0xFF].choose(&mut random).unwrap();
                let spread = *spreads.choose(&mut random).unwrap();
                let (steps, run) = ([0, spread / 3, spread], random.gen_range(1..400));
                let value = |_| least.wrapping_add(*steps.choose(&mut random).unwrap());
                values.extend((0..run).map(value));
            }
            values.truncate(len);
            let job = Job::on_threads(2);
            let pages = Pages::new(&job, &values, |value| value).unwrap();
            let mut bytes = vec![7; pages.bytes()];
            pages.write(&job, &values, |value| value, &mut bytes).unwrap();
            let (packed, first) = (pages.view(&bytes), random.gen_range(0..=len));
            let mut read = vec![0; random.gen_range(0..=len - first)];
            packed.fill(first, &mut read);
            assert_eq!(read, values[first..first + read.len()]);
            assert!((0..len).all(|index| packed.get(index) == values[index]));
            assert_eq!(packed.count(0), values.iter().filter(|&&value| value == 0).count());
        }
    }

    #[test]
    fn a_page_takes_the_bytes_that_its_spread_needs() {
        for (spread, width) in [(0, 0), (255, 1), (256, 2), (65_535, 2), (65_536, 4)] {
            let pages = Pages::new(&Job::serial(), &[-9, spread - 9], |value| value).unwrap();
            assert_eq!(pages.bytes(), width * PAGE);
        }
    }
}
