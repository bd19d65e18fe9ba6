//! Cuts the number line into parts that each hold about as many of the values.

use super::{clamped, key};
use crate::job::{prefetch, vectorised};

const BINS: usize = 1 << 15;
/// Missing values have the bin, and the part, after all others.
const MISSING: usize = BINS - 1;
const SAMPLED_PER_PART: usize = 16;

/// Equal-width bins of keys over the range of a sample, grouped into parts by the sample's counts.
pub struct Splitter {
    /// The sample's extremes, which are often blocks of zeros and ones, and so have bins of their
    /// own.
    least: f64,
    greatest: f64,
    /// The range that the other bins cover.
    low: f64,
    high: f64,
    shift: u32,
    part_of_bin: Box<[u16; BINS]>,
}

impl Splitter {
    /// A splitter into about `parts` parts, and at most three times as many.
    ///
    /// A bin too full to share has a part to itself, so splitting again and again isolates any
    /// block of ties.
    pub fn fitted_to(values: &[f64], parts: usize) -> Self {
        let stride = (values.len() / (parts * SAMPLED_PER_PART).max(1024)).max(1);
        // The offset varies so that periodic input cannot bias the sample.
        let picks = values
            .chunks_exact(stride)
            .enumerate()
            .map(|(i, run)| run[(i * i % 7919 + i) % stride]);
        let sample: Vec<f64> = picks.filter(|v| !v.is_nan()).map(|v| v + 0.0).collect();
        let target = (sample.len() / parts).max(SAMPLED_PER_PART / 2);
        let [least, low, high, greatest] = landmarks(&sample);
        let shift = (0..64)
            .find(|shift| (key(high) >> shift) - (key(low) >> shift) < BINS as u64 - 3)
            .unwrap_or(63);
        let mut splitter =
            Self { least, greatest, low, high, shift, part_of_bin: Box::new([0; BINS]) };

        let mut sizes = vec![0u32; MISSING];
        sample.iter().for_each(|&value| sizes[splitter.bin(value)] += 1);
        let (mut part, mut filled) = (0, 0);
        for (bin, size) in sizes.into_iter().enumerate() {
            if bin > 0 && filled + size as usize > target {
                (part, filled) = (part + 1, 0);
            }
            filled += size as usize;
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
    fn bin(&self, value: f64) -> usize {
        let inner = (key(clamped(value, self.low, self.high)) >> self.shift)
            - (key(self.low) >> self.shift);
        let bin = inner + u64::from(value > self.least) + u64::from(value >= self.greatest);
        if value.is_nan() {
            MISSING
        } else {
            bin as usize
        }
    }

    /// Writes the part of each value.
    pub fn assign(&self, values: &[f64], parts: &mut [u16]) {
        const BLOCK: usize = 256;
        let mut bins = [0u32; BLOCK];
        for (values, parts) in values.chunks(BLOCK).zip(parts.chunks_mut(BLOCK)) {
            (0..BLOCK)
                .step_by(8)
                .for_each(|i| prefetch(values.as_ptr().wrapping_add(2 * BLOCK + i)));
            vectorised(
                #[inline(always)]
                || {
                    bins.iter_mut()
                        .zip(values)
                        .for_each(|(bin, &value)| *bin = self.bin(value) as u32)
                },
            );
            parts
                .iter_mut()
                .zip(&bins)
                .for_each(|(part, &bin)| *part = self.part_of_bin[bin as usize % BINS]);
        }
    }
}

/// The extremes, and between them the range without its few outermost values: a lone zero would
/// stretch it a hundredfold.
fn landmarks(sample: &[f64]) -> [f64; 4] {
    let mut distinct = sample.to_vec();
    distinct.sort_unstable_by_key(|&value| key(value));
    distinct.dedup();
    let Some(last) = distinct.len().checked_sub(1) else { return [0.0; 4] };
    let trim = last.min(SAMPLED_PER_PART / 2) / 2;
    [0, trim, last - trim, last].map(|at| distinct[at])
}
