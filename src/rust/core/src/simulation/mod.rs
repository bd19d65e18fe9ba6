//! Monte Carlo error rates of the stepwise procedures.

mod design;

use std::f64::consts::LN_2;

pub use design::{Dependence, Design};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::intervals::Coverage;
use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::arithmetic::Plain;
use crate::numeric::normal;
use crate::stepwise::{Method, Procedure};
use crate::{Job, Result};

/// The rates, in the order in which [`simulate`] gives them.
pub const RATES: [&str; 10] =
    ["FDR", "FWER", "PCER", "PFER", "pFDR", "Fdr", "power", "FNR", "FCR", "directional_FDR"];

/// Sums for a ratio of two means. A plain mean has the denominator 1 in every run.
#[derive(Debug, Clone, Copy, Default)]
struct Ratio([f64; 5]);

impl Ratio {
    fn add(&mut self, sums: [f64; 5]) {
        self.0.iter_mut().zip(sums).for_each(|(sum, term)| *sum += term);
    }

    /// The ratio and its delta-method standard error.
    fn estimate(&self, runs: f64) -> (f64, f64) {
        let [x, y, xx, xy, yy] = self.0;
        let ratio = x / y;
        (
            ratio,
            ((xx - 2.0 * ratio * xy + ratio * ratio * yy).max(0.0) * runs / (runs - 1.0)).sqrt()
                / y,
        )
    }
}

/// The numerator and the denominator of each of [`RATES`] in one run, given the positions that were
/// rejected.
fn outcomes(design: &Design, z: &[f64], rejected: &[usize], half_width: f64) -> [(f64, f64); 10] {
    let count = |test: &dyn Fn(usize) -> bool| rejected.iter().filter(|&&i| test(i)).count() as f64;
    let (m, non_nulls, r) = (z.len() as f64, design.non_nulls() as f64, rejected.len() as f64);
    let v = count(&|i| design.means[i] == 0.0);
    let missed = count(&|i| (z[i] - design.means[i]).abs() > half_width);
    let two_sided = design.evidence(-1.0) == design.evidence(1.0);
    let wrong_way = if two_sided { count(&|i| z[i] * design.means[i] <= 0.0) } else { v };
    let among = |errors: f64| (errors / r.max(1.0), 1.0);
    [
        among(v),
        (v.min(1.0), 1.0),
        (v / m, 1.0),
        (v, 1.0),
        (among(v).0, r.min(1.0)),
        (v, r),
        (r - v, non_nulls),
        ((non_nulls - r + v) / (m - r).max(1.0), 1.0),
        among(missed),
        among(wrong_way),
    ]
}

/// One way to analyse each simulated family.
#[derive(Clone, Copy)]
pub struct Analysis {
    /// The procedure.
    pub method: Method,
    /// The level at which it rejects. Only an oracle's differs from that of the intervals.
    pub level: f64,
    /// The intervals for what it rejects.
    pub coverage: Coverage,
}

/// For each analysis, each of [`RATES`] with its standard error, or NaN where the rate is
/// undefined. The intervals are at the error level `alpha`.
///
/// All the methods see the same families. Each run has its own generator, so threads cannot change
/// the result.
pub fn simulate(
    job: &Job,
    design: &Design,
    methods: &[Analysis],
    alpha: f64,
    runs: usize,
    seed: u64,
) -> Result<Vec<[(f64, f64); 10]>> {
    let m = design.means.len();
    let skip_large = methods.iter().all(|analysis| analysis.method.ignores_large_values());
    let highest = methods.iter().fold(alpha, |level, analysis| level.max(analysis.level));
    let least = if skip_large && highest < 1.0 {
        design.evidence_for(highest) - 1e-6
    } else {
        f64::NEG_INFINITY
    };
    let partial = job.map_ranges(runs, (Job::CHEAP / m.max(1)).max(runs / 4096), |runs| {
        let (mut sums, serial) = (vec![[Ratio::default(); 10]; methods.len()], Job::serial());
        let (mut z, mut kept, mut p) = (zeros::<f64>(m)?, zeros::<usize>(m)?, Vec::new());
        let (mut adjusted, mut rejected) = (Vec::new(), Vec::new());
        for run in runs {
            job.proceed()?;
            let stream = seed.wrapping_add((run as u64).wrapping_mul(0xD1B5_4A32_D192_ED03));
            design.draw(&mut Xoshiro256PlusPlus::seed_from_u64(stream), &mut z);
            let mut count = 0;
            for (i, &z) in z.iter().enumerate() {
                kept[count] = i;
                count += usize::from(design.evidence(z) >= least);
            }
            p.clear();
            p.extend_checked(kept[..count].iter().map(|&i| design.p_value(z[i])));
            adjusted.resize_checked(count, 0.0);
            for (&Analysis { method, level, coverage }, sums) in methods.iter().zip(&mut sums) {
                Procedure::new(method, m as f64).adjust_as::<Plain>(&serial, &p, &mut adjusted)?;
                rejected.clear();
                rejected.extend_checked(
                    kept.iter().zip(&adjusted).filter(|test| *test.1 <= level).map(|test| *test.0),
                );
                let half_width = normal::upper_quantile(
                    coverage.ln_miss(alpha, rejected.len() as f64, m as f64) - LN_2,
                );
                for (sum, (x, y)) in
                    sums.iter_mut().zip(outcomes(design, &z, &rejected, half_width))
                {
                    sum.add([x, y, x * x, x * y, y * y]);
                }
            }
        }
        Ok(sums)
    })?;
    let rate = |method: usize, rate: usize| {
        let mut total = Ratio::default();
        partial.iter().for_each(|sums| total.add(sums[method][rate].0));
        total.estimate(runs as f64)
    };
    Ok((0..methods.len()).map(|method| std::array::from_fn(|i| rate(method, i))).collect())
}
