//! Normal values from a scrambled Sobol sequence (Burley 2020), a block of draws at a time.

use std::sync::OnceLock;

use sobol_burley::parts::{hash, owen_scramble_rev, sobol_rev, u32_to_f32_norm};
use sobol_burley::NUM_DIMENSIONS;

use crate::numeric::normal;

/// The draws in one sequence. After this many, another scrambling takes over.
pub(super) const SEQUENCE: usize = 1 << 16;

/// The draws that are worked on at once.
pub(super) const LANES: usize = 64;
pub(super) type Lanes = [f32; LANES];

/// The sequence's functions take an index with its bits reversed, so the lane is in the top bits.
const LANE_SHIFT: u32 = u32::BITS - LANES.trailing_zeros();

/// The smallest tail of a point. Quantiles are interpolated between the tails from there to 1/2
/// that need only eight bits of their fraction, with an error under 1e-6.
const LEAST_TAIL: f32 = 1.0 / (1 << 24) as f32;
const DROPPED_BITS: u32 = 23 - 8;

/// What every block needs, worked out once.
struct Tables {
    /// For each dimension, the points of the first block.
    first_block: Vec<[u32; LANES]>,
    quantiles: Vec<f32>,
}

impl Tables {
    fn new() -> Self {
        let block = |dimension: u32| {
            std::array::from_fn(|lane| sobol_rev((lane as u32) << LANE_SHIFT, dimension))
        };
        let tails = (LEAST_TAIL.to_bits()..=0.5f32.to_bits()).step_by(1 << DROPPED_BITS);
        let quantile = |bits: u32| normal::upper_quantile_of(f32::from_bits(bits).into()) as f32;
        Self {
            first_block: (0..NUM_DIMENSIONS).map(block).collect(),
            quantiles: tails.map(quantile).collect(),
        }
    }

    /// The upper quantile at the middle of the cell that starts at `point`.
    #[inline(always)]
    fn quantile(&self, point: f32) -> f32 {
        let share = point + LEAST_TAIL;
        let tail = if share < 0.5 { share } else { 1.0 - share };
        let place = tail.to_bits() - LEAST_TAIL.to_bits();
        let at = ((place >> DROPPED_BITS) as usize).min(self.quantiles.len() - 2);
        let beyond = (place % (1 << DROPPED_BITS)) as f32 / (1 << DROPPED_BITS) as f32;
        let (from, to) = (self.quantiles[at], self.quantiles[at + 1]);
        (from + beyond * (to - from)).copysign(0.5 - share)
    }
}

/// Fills each dimension with the block of draws from `first` on, which is a multiple of `LANES`.
#[inline(always)]
pub(super) fn fill(scrambling: usize, first: usize, noise: &mut [Lanes]) {
    static TABLES: OnceLock<Tables> = OnceLock::new();
    let tables = TABLES.get_or_init(Tables::new);
    // Dimensions beyond those that the sequence has reuse it, with its points in another order.
    for (set, dimensions) in noise.chunks_mut(NUM_DIMENSIONS as usize).enumerate() {
        let parts = [scrambling, first / SEQUENCE, set];
        let seed = parts.iter().fold(0, |seed, &part| hash(seed ^ part as u32));
        let indices: [u32; LANES] = std::array::from_fn(|lane| {
            owen_scramble_rev((((first + lane) % SEQUENCE) as u32).reverse_bits(), seed)
        });
        for (dimension, lanes) in dimensions.iter_mut().enumerate() {
            // Shuffling keeps a block together, and a point is linear in the bits of its index. So
            // each point is the XOR of a shared part and a point of the first block.
            let shared = sobol_rev(indices[0] % (1 << LANE_SHIFT), dimension as u32);
            let (block, own) = (&tables.first_block[dimension], hash(seed ^ dimension as u32));
            for lane in 0..LANES {
                let point = shared ^ block[(indices[lane] >> LANE_SHIFT) as usize];
                lanes[lane] = u32_to_f32_norm(owen_scramble_rev(point, own).reverse_bits());
            }
            for value in lanes.iter_mut() {
                *value = tables.quantile(*value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolated_quantiles_are_accurate() {
        let tables = Tables::new();
        for cell in (0..1 << 23).step_by(97).chain([1 << 22, (1 << 23) - 1]) {
            let exact = normal::upper_quantile_of((f64::from(cell) + 0.5) / f64::from(1 << 23));
            assert!(
                (f64::from(tables.quantile(cell as f32 / (1 << 23) as f32)) - exact).abs() < 1e-6
            );
        }
    }

    #[test]
    fn a_block_has_one_draw_in_each_stratum_of_each_dimension() {
        let mut noise = vec![[0.0; LANES]; 300];
        fill(3, SEQUENCE + 5 * LANES, &mut noise);
        for lanes in noise {
            let mut strata = lanes.map(|z| (normal::ln_upper(z.into()).exp() * 64.0) as usize);
            strata.sort_unstable();
            assert_eq!(strata, std::array::from_fn(|lane| lane));
        }
    }
}
