//! Cuts the number line into parts that each hold about as many of the values.

use super::key;

const BINS: usize = 1 << 15;
/// Missing values have the bin, and the part, after all others.
const MISSING: usize = BINS;
const SAMPLED_PER_PART: usize = 16;

/// Equal-width bins of keys over the range of a sample, grouped into parts by the sample's counts.
pub struct Splitter {
    low: u64,
    shift: u32,
    part_of_bin: Box<[u16; BINS + 1]>,
}

impl Splitter {
    /// A splitter into about `parts` parts. Each value of a large block of ties falls in the same one.
    pub fn fitted_to(values: &[f64], parts: usize) -> Self {
        let stride = (values.len() / (parts * SAMPLED_PER_PART).max(1024)).max(1);
        // The offset varies so that periodic input cannot hide from the sample.
        let picks = values.chunks_exact(stride).enumerate().map(|(i, run)| run[(i * i % 7919 + i) % stride]);
        let mut keys: Vec<u64> = picks.filter(|v| !v.is_nan()).map(key).collect();
        keys.sort_unstable();
        let mut distinct = keys.clone();
        distinct.dedup();
        // The extremes are left to the end bins: a lone zero would stretch the range a hundredfold.
        let trim = distinct.len().saturating_sub(1).min(SAMPLED_PER_PART / 2) / 2;
        let kept = &distinct[trim..distinct.len() - trim];
        let (low, high) = (kept.first().map_or(0, |k| *k), kept.last().map_or(0, |k| *k));
        let shift = (0..64).find(|shift| (high - low) >> shift < BINS as u64 - 3).unwrap_or(63);
        // Round edges give a block of ones a bin of its own, which then needs no sort.
        let low = (low >> shift).saturating_sub(1) << shift;
        let mut splitter = Self { low, shift, part_of_bin: Box::new([0; BINS + 1]) };

        let mut sizes = vec![0; BINS];
        keys.iter().for_each(|&key| sizes[splitter.bin(key)] += 1);
        let target = (values.len() / stride / parts).max(1);
        let (mut part, mut filled) = (0, 0);
        for (bin, size) in sizes.into_iter().enumerate() {
            if filled > 0 && filled + size > target {
                (part, filled) = (part + 1, 0);
            }
            filled += size;
            splitter.part_of_bin[bin] = part;
        }
        splitter.part_of_bin[MISSING] = part + 1;
        splitter
    }

    /// The number of parts, apart from that of the missing values.
    pub fn parts(&self) -> usize {
        self.part_of_bin[MISSING] as usize
    }

    #[inline(always)]
    fn bin(&self, key: u64) -> usize {
        (key.saturating_sub(self.low) >> self.shift).min(BINS as u64 - 1) as usize
    }

    /// The part of a value.
    #[inline(always)]
    pub fn part(&self, value: f64) -> u16 {
        self.part_of_bin[if value.is_nan() { MISSING } else { self.bin(key(value)) }]
    }
}
