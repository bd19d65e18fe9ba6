//! Draws one family of z-values.

use std::f64::consts::LN_2;

use rand::Rng;
use rand_distr::StandardNormal;

use crate::numeric::alternative::Alternative;
use crate::numeric::normal;
use crate::{Error, Result};

/// How the z-values depend on each other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dependence {
    /// Consecutive blocks of this length, with this correlation within each.
    Blocks(usize, f64),
    /// A first-order autoregression with this correlation between neighbours, which is 0 for
    /// independence.
    Autoregressive(f64),
    /// The distribution at which BH at this level is at its worst (Guo and Rao 2008).
    WorstCase(f64),
}

impl Dependence {
    /// The dependence that selinf calls `name`.
    pub fn from_name(name: &str, rho: f64, block_size: usize, alpha: f64) -> Result<Self> {
        Ok(match name {
            "independent" => Self::Autoregressive(0.0),
            "ar1" => Self::Autoregressive(rho),
            "equicorrelated" => Self::Blocks(usize::MAX, rho),
            "block" => Self::Blocks(block_size.max(1), rho),
            "worst_case" => Self::WorstCase(alpha),
            _ => return Err(Error::Mismatch),
        })
    }
}

/// A family of normal tests.
#[derive(Debug, Clone, Copy)]
pub struct Design<'a> {
    /// The mean of each z-value. The true nulls have mean 0, and come last.
    pub means: &'a [f64],
    /// Their dependence.
    pub dependence: Dependence,
    /// The side that is tested.
    pub alternative: Alternative,
}

impl Design<'_> {
    pub(super) fn non_nulls(&self) -> usize {
        self.means.partition_point(|&mean| mean != 0.0)
    }

    /// How far a z-value lies towards the alternative.
    pub(super) fn evidence(&self, z: f64) -> f64 {
        match self.alternative {
            Alternative::TwoSided => z.abs(),
            Alternative::Greater => z,
            Alternative::Less => -z,
        }
    }

    pub(super) fn p_value(&self, z: f64) -> f64 {
        normal::upper(self.evidence(z))
            * if self.alternative == Alternative::TwoSided { 2.0 } else { 1.0 }
    }

    /// The evidence that has this p-value.
    pub(super) fn evidence_for(&self, p: f64) -> f64 {
        normal::upper_quantile(
            p.ln() - if self.alternative == Alternative::TwoSided { LN_2 } else { 0.0 },
        )
    }

    pub(super) fn draw(&self, rng: &mut impl Rng, z: &mut [f64]) {
        let mut noise = || rng.sample::<f64, _>(StandardNormal);
        match self.dependence {
            Dependence::WorstCase(alpha) => return self.draw_worst_case(alpha, rng, z),
            Dependence::Autoregressive(rho) => {
                let (mut last, fresh) = (noise(), (1.0 - rho * rho).sqrt());
                for slot in z.iter_mut() {
                    last = rho * last + fresh * noise();
                    *slot = last;
                }
            }
            Dependence::Blocks(size, rho) => {
                for block in z.chunks_mut(size) {
                    let (shared, own) = (rho.sqrt() * noise(), (1.0 - rho).sqrt());
                    block.iter_mut().for_each(|slot| *slot = shared + own * noise());
                }
            }
        }
        z.iter_mut().zip(self.means).for_each(|(slot, mean)| *slot += mean);
    }

    /// For one rank `j`, exactly `j` p-values land just under BH's critical value there, as many of
    /// them null as can be. The chances of the ranks keep each null p-value uniform.
    fn draw_worst_case(&self, alpha: f64, rng: &mut impl Rng, z: &mut [f64]) {
        let (m, non_nulls) = (z.len(), self.non_nulls());
        let nulls = m - non_nulls;
        let mut left: f64 = rng.gen();
        let chosen = |&j: &usize| {
            left -= alpha * nulls as f64 / (m * j.min(nulls)) as f64;
            left < 0.0
        };
        let rank = (1..=m).find(chosen).unwrap_or(0);
        let first_null = rng.gen_range(0..nulls.max(1));
        for (i, slot) in z.iter_mut().enumerate() {
            let small = if i < non_nulls {
                i + nulls < rank
            } else {
                (i - non_nulls + first_null) % nulls < rank
            };
            let u: f64 = rng.gen();
            let evidence = self.evidence_for(if small {
                alpha * (rank as f64 - u) / m as f64
            } else {
                1.0 - (1.0 - alpha) * u
            });
            let flipped = match self.alternative {
                Alternative::TwoSided if i >= non_nulls => rng.gen(),
                Alternative::TwoSided => self.means[i] < 0.0,
                side => side == Alternative::Less,
            };
            *slot = if flipped { -evidence } else { evidence };
        }
    }
}
