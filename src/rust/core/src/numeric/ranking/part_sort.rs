//! A stable sort for a part that fits the cache, which remembers where each value came from.

use super::key;

/// Below this many values, comparisons beat counting.
const FEW: usize = 128;
const WIDEST_DIGIT: u32 = 11;
const DIGITS: usize = 1 << WIDEST_DIGIT;

/// Reusable buffers. An entry holds the leading bits of a value's key above the value's position.
#[derive(Default)]
pub struct PartSorter {
    entries: Vec<u64>,
    spare: Vec<u64>,
    sorted: Vec<f64>,
}

const POSITION_BITS: u32 = 64 - 2 * WIDEST_DIGIT;

fn position(entry: u64) -> usize {
    (entry & ((1 << POSITION_BITS) - 1)) as usize
}

fn leading(entry: u64) -> u64 {
    entry >> POSITION_BITS
}

fn sort_by_comparing(entries: &mut [u64], values: &[f64]) {
    entries.sort_unstable_by_key(|&entry| (key(values[position(entry)]), entry));
}

impl PartSorter {
    /// The values that are not missing, in increasing order.
    pub fn sort(&mut self, values: &[f64]) -> &mut [f64] {
        self.entries.clear();
        if values.len() < FEW || values.len() > u32::MAX as usize {
            self.entries.extend((0..values.len() as u64).filter(|&i| !values[i as usize].is_nan()));
            sort_by_comparing(&mut self.entries, values);
        } else {
            self.sort_by_leading_bits(values);
        }
        self.sorted.clear();
        self.sorted.extend(self.entries.iter().map(|&entry| values[position(entry)]));
        self.settle_close_values(values);
        &mut self.sorted
    }

    /// Writes what the sorted buffer now holds to the positions that its values came from.
    pub fn send_back(&self, values: &mut [f64]) {
        self.entries.iter().zip(&self.sorted).for_each(|(&entry, &result)| values[position(entry)] = result);
    }

    /// Two counting passes order the values by the first bits in which their keys differ.
    fn sort_by_leading_bits(&mut self, values: &[f64]) {
        let (low, high) = range(values);
        if low > high {
            return;
        }
        let digit = (values.len().ilog2() / 2 + 5).min(WIDEST_DIGIT);
        let low = key(low);
        let shift = (64 - (key(high) - low).leading_zeros()).saturating_sub(2 * digit);
        let mask = ((1usize << digit) - 1) & (DIGITS - 1);
        let minor = |entry: u64| leading(entry) as usize & mask;
        let major = |entry: u64| (leading(entry) >> digit) as usize & mask;

        let entry = |(&value, i): (&f64, u64)| ((key(value).wrapping_sub(low) >> shift) << POSITION_BITS) | i;
        self.entries.extend(values.iter().zip(0u64..values.len() as u64).map(entry));
        if values.iter().fold(false, |missing, value| missing | value.is_nan()) {
            self.entries.retain(|&entry| !values[position(entry)].is_nan());
        }
        let (mut minors, mut majors) = ([0u32; DIGITS], [0u32; DIGITS]);
        for &entry in &self.entries {
            minors[minor(entry)] += 1;
            majors[major(entry)] += 1;
        }
        self.spare.resize(self.entries.len(), 0);
        counting_pass(&self.entries, &mut self.spare, &mut minors[..=mask], minor);
        counting_pass(&self.spare, &mut self.entries, &mut majors[..=mask], major);
    }

    /// Values that share their leading bits may still be out of order.
    fn settle_close_values(&mut self, values: &[f64]) {
        let (entries, sorted) = (&mut self.entries, &mut self.sorted);
        let mut from = 0;
        while let Some(offset) = sorted[from..].windows(2).position(|pair| pair[0] > pair[1]) {
            let at = from + offset;
            let bits = leading(entries[at]);
            let start = entries[..at].iter().rposition(|&entry| leading(entry) != bits).map_or(0, |i| i + 1);
            let end = at + entries[at..].iter().take_while(|&&entry| leading(entry) == bits).count();
            sort_by_comparing(&mut entries[start..end], values);
            (start..end).for_each(|i| sorted[i] = values[position(entries[i])]);
            from = end;
        }
    }
}

/// The smallest and the largest value that is not missing. Four lanes keep the comparisons independent.
fn range(values: &[f64]) -> (f64, f64) {
    let (mut lows, mut highs) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    let mut widen = |run: &[f64]| {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(run) {
            *low = if value < *low { value } else { *low };
            *high = if value > *high { value } else { *high };
        }
    };
    values.chunks_exact(4).for_each(&mut widen);
    widen(values.chunks_exact(4).remainder());
    (lows.into_iter().fold(f64::INFINITY, f64::min), highs.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

#[inline(always)]
fn counting_pass(from: &[u64], to: &mut [u64], counts: &mut [u32], digit: impl Fn(u64) -> usize) {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for &entry in from {
        let next = &mut counts[digit(entry)];
        to[*next as usize] = entry;
        *next += 1;
    }
}
