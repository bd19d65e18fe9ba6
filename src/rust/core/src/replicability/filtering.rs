//! Replication with filtering: AdaFilter (Wang, Gui, Su, Sabatti and Owen 2022), and
//! cross-screening (Bogomolov and Heller 2018).
//!
//! Both correct only for the features that come close to replicating, which most do not.

use crate::job::zeros;
use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::ranking::{rewrite_sorted, scan, sorted, Step};
use crate::{Error, Job, Result};

/// A procedure that filters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Filter {
    /// AdaFilter's step-up form, for the FDR.
    StepUp,
    /// AdaFilter's Bonferroni form, for the FWER.
    Bonferroni,
    /// Each of two studies selects at its part of `alpha`. The first has this `share` of it.
    CrossScreen {
        /// The error level. The adjusted values are valid only at this level.
        alpha: f64,
        /// The first study's share.
        share: f64,
    },
}

impl Filter {
    /// The procedure that selinf calls `name`.
    pub fn from_name(name: &str, alpha: f64, share: f64) -> Result<Self> {
        Ok(match name {
            "adafilter" => Self::StepUp,
            "adafilter_bonferroni" => Self::Bonferroni,
            "cross_screen" => Self::CrossScreen { alpha, share },
            _ => return Err(Error::Mismatch),
        })
    }
}

/// A features-by-studies matrix of p-values, stored column after column, and the claim to test.
#[derive(Debug, Clone, Copy)]
pub struct Replication<'a> {
    /// The p-values, which are two-sided if there are signs.
    pub p: &'a PValues<'a>,
    /// The number of studies.
    pub studies: usize,
    /// How many of them must have an effect, from 2 up.
    pub u: usize,
    /// A matrix with the sign of each effect, which must then agree, or none.
    pub signs: &'a [f64],
    /// Whether a missing p-value counts as 1, rather than as a study that was not run.
    pub missing_is_one: bool,
    /// The NaN that stands for a missing result.
    pub missing: f64,
}

/// Where the results go, each with a slot for every feature. They are held as the input is, and
/// are missing where fewer than `u` studies are present.
#[derive(Debug)]
pub struct Replicated<'a> {
    /// Bonferroni's p-value against "fewer than `u` studies have an effect": AdaFilter's S.
    pub p: &'a mut [f64],
    /// The same with one study fewer, on which the feature is filtered: AdaFilter's F.
    pub filter: &'a mut [f64],
    /// The adjusted p-value.
    pub adjusted: &'a mut [f64],
    /// The direction that `p` is for: 1 or -1, and 0 if neither is better or there are no signs.
    pub direction: &'a mut [f64],
}

impl Replication<'_> {
    fn rows(&self) -> usize {
        self.p.values().len() / self.studies
    }

    /// A cell's p-value for effects on one side, or as it is if `side` is 0.
    #[inline(always)]
    fn one_sided<A: Arithmetic>(&self, cell: usize, side: f64) -> f64 {
        let p = self.p.values()[cell];
        if p.is_nan() {
            return if self.missing_is_one { A::ONE } else { p };
        }
        if side == 0.0 {
            return p;
        }
        // Each side is tested at half the level, so a p-value above a half can never be rejected
        // and is set to 1.
        if side * self.signs[cell] > 0.0 {
            A::times(p, 0.5)
        } else {
            A::ONE
        }
    }

    /// Writes S and F of one side.
    fn statistics<A: Arithmetic>(
        &self,
        job: &Job,
        side: f64,
        s: &mut [f64],
        f: &mut [f64],
    ) -> Result<()> {
        let (rows, u) = (self.rows(), self.u);
        let tasks = s.chunks_mut(Job::CHEAP).zip(f.chunks_mut(Job::CHEAP)).enumerate().collect();
        job.map_with(tasks, Vec::new, |least: &mut Vec<f64>, (chunk, (s, f))| {
            for ((s, f), row) in s.iter_mut().zip(f).zip(chunk * Job::CHEAP..) {
                least.clear();
                least.resize(u, f64::INFINITY);
                let mut present = 0;
                for study in 0..self.studies {
                    let p = self.one_sided::<A>(row + study * rows, side);
                    present += usize::from(!p.is_nan());
                    // An insertion without branches, which random p-values would mispredict.
                    let mut carried = if p.is_nan() { f64::INFINITY } else { p };
                    for slot in least.iter_mut() {
                        let lower = if carried < *slot { carried } else { *slot };
                        carried = if carried < *slot { *slot } else { carried };
                        *slot = lower;
                    }
                }
                let scaled = |p: f64| A::times(p, (present + 1 - u) as f64).min(A::ONE);
                (*s, *f) = if present < u {
                    (self.missing, self.missing)
                } else {
                    (scaled(least[u - 1]), scaled(least[u - 2]))
                };
            }
            Ok(())
        })
        .map(drop)
    }

    /// The two studies' p-values, which are missing unless both are present. With signs, each is
    /// for the side of its own effect.
    fn screened<A: Arithmetic>(&self, row: usize) -> [f64; 2] {
        let p = [row, row + self.rows()].map(|cell| {
            let side =
                self.signs.get(cell).map_or(0.0, |&sign| if sign < 0.0 { -1.0 } else { 1.0 });
            self.one_sided::<A>(cell, side)
        });
        if p[0].is_nan() || p[1].is_nan() {
            [f64::NAN; 2]
        } else {
            p
        }
    }

    fn cross_screen<A: Arithmetic>(
        &self,
        job: &Job,
        alpha: f64,
        share: f64,
        out: &mut [f64],
    ) -> Result<()> {
        Error::unless(self.studies == 2)?;
        let (rows, shares) = (self.rows(), [share, 1.0 - share]);
        let levels = shares.map(|share| A::hold(share * alpha));
        let selections = |row| {
            let p = self.screened::<A>(row);
            usize::from(p[0] <= levels[0]) + 2 * usize::from(p[1] <= levels[1])
        };
        let counts = job.count_bins(rows, 4, selections)?;
        let selected = [counts[1] + counts[3], counts[2] + counts[3]];
        let mut statistics = zeros(rows)?;
        job.update(&mut statistics, |row, _| {
            let agree =
                self.signs.is_empty() || (self.signs[row] < 0.0) == (self.signs[row + rows] < 0.0);
            let p = self.screened::<A>(row);
            let scaled =
                |study: usize| A::over(A::times(p[study], selected[1 - study]), shares[study]);
            if agree && selections(row) == 3 {
                scaled(0).max(scaled(1))
            } else {
                f64::NAN
            }
        })?;
        scan(job, &statistics, Step::Up, A::ONE, |rank, t| A::over(t, rank), out)?;
        job.update(out, |row, adjusted| match adjusted.is_nan() {
            true if self.screened::<A>(row)[0].is_nan() => self.missing,
            true => A::ONE,
            false => adjusted,
        })
    }

    /// Writes S, F and, unless the procedure is cross-screening, the adjusted values of one side.
    fn side<A: Arithmetic>(
        &self,
        job: &Job,
        filter: Filter,
        side: f64,
        [s, f, adjusted]: [&mut [f64]; 3],
    ) -> Result<()> {
        self.statistics::<A>(job, side, s, f)?;
        match filter {
            Filter::CrossScreen { .. } => Ok(()),
            _ => adafilter::<A>(
                job,
                filter == Filter::StepUp,
                if side == 0.0 { 1.0 } else { 0.5 },
                [s, f],
                adjusted,
            ),
        }
    }

    fn test_as<A: Arithmetic>(&self, job: &Job, filter: Filter, out: Replicated) -> Result<()> {
        let Replicated { p, filter: f, adjusted, direction } = out;
        if self.signs.is_empty() {
            self.side::<A>(job, filter, 0.0, [p, f, adjusted])?;
            direction.fill(0.0);
        } else {
            let [mut left_p, mut left_f, mut left_adjusted] =
                [zeros(p.len())?, zeros(p.len())?, zeros(p.len())?];
            self.side::<A>(job, filter, 1.0, [p, f, adjusted])?;
            self.side::<A>(job, filter, -1.0, [&mut left_p, &mut left_f, &mut left_adjusted])?;
            let is_adjusted = !matches!(filter, Filter::CrossScreen { .. });
            job.update(direction, |row, _| {
                let strength =
                    |adjusted: f64, p: f64| (if is_adjusted { adjusted } else { 0.0 }, p);
                let order = strength(left_adjusted[row], left_p[row])
                    .partial_cmp(&strength(adjusted[row], p[row]));
                order
                    .filter(|_| !p[row].is_nan())
                    .map_or(self.missing, |order| f64::from(order as i8))
            })?;
            for (right, left) in [(p, left_p), (f, left_f), (&mut *adjusted, left_adjusted)] {
                let doubled = |right: f64, left: f64| A::times(right.min(left), 2.0).min(A::ONE);
                job.update(
                    right,
                    |row, right| if right.is_nan() { right } else { doubled(right, left[row]) },
                )?;
            }
        }
        match filter {
            Filter::CrossScreen { alpha, share } => {
                self.cross_screen::<A>(job, alpha, share, adjusted)
            }
            _ => Ok(()),
        }
    }

    /// Tests every feature. With signs, AdaFilter runs on each side at half the level.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if the lengths disagree, or `u` is not from 2 to the number of studies.
    pub fn test(&self, job: &Job, filter: Filter, out: Replicated) -> Result<()> {
        let cells = self.p.values().len();
        Error::unless((2..=self.studies).contains(&self.u) && out.p.len() * self.studies == cells)?;
        Error::unless(self.signs.is_empty() || self.signs.len() == cells)?;
        with_arithmetic!(self.p, A => self.test_as::<A>(job, filter, out))
    }
}

/// Multiplies each S by the number of F that are at most as large, and steps up if asked to. An
/// adjusted value is never below its S, so an S from `highest_level` up gets 1 without being
/// ranked.
fn adafilter<A: Arithmetic>(
    job: &Job,
    steps_up: bool,
    highest_level: f64,
    [s, f]: [&[f64]; 2],
    out: &mut [f64],
) -> Result<()> {
    let (highest, mut ranked) = (A::hold(highest_level), zeros(s.len())?);
    let below_highest = |values: &[f64], ranked: &mut [f64]| {
        job.update(ranked, |row, _| if values[row] < highest { values[row] } else { f64::NAN })
    };
    below_highest(f, &mut ranked)?;
    let filters = sorted(job, &ranked)?;
    below_highest(s, &mut ranked)?;
    let adjust = |sorted: &mut [f64]| {
        job.for_chunks(sorted, |first, chunk| {
            let mut passing = filters.partition_point(|&f| f <= chunk[0]);
            for (s, rank) in chunk.iter_mut().zip(first + 1..) {
                passing += filters[passing..].iter().take_while(|&&f| f <= *s).count();
                let divisor = if steps_up { rank as f64 } else { 1.0 };
                *s = A::times(*s, passing as f64 / divisor).min(A::ONE);
            }
        })?;
        Step::Up.run(sorted);
        Ok(())
    };
    rewrite_sorted(job, &ranked, adjust, out)?;
    job.update(out, |row, adjusted| match adjusted.is_nan() {
        true if s[row].is_nan() => s[row],
        true => A::ONE,
        false => adjusted,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::p_values::Scale;

    fn adjusted(values: &[f64], filter: Filter) -> Vec<f64> {
        let job = Job::serial();
        let p = &PValues::new(&job, values, Scale::Plain).unwrap();
        let [mut s, mut f, mut adjusted, mut direction] =
            [(); 4].map(|()| vec![0.0; values.len() / 2]);
        let out = Replicated {
            p: &mut s,
            filter: &mut f,
            adjusted: &mut adjusted,
            direction: &mut direction,
        };
        let claim = Replication {
            p,
            studies: 2,
            u: 2,
            signs: &[],
            missing_is_one: false,
            missing: f64::NAN,
        };
        claim.test(&job, filter, out).unwrap();
        adjusted
    }

    #[test]
    fn only_the_features_that_pass_the_filter_are_corrected_for() {
        let p = [0.001, 0.01, 0.9, 0.5, 0.002, 0.004, 0.003, 0.8];
        assert_eq!(adjusted(&p, Filter::Bonferroni), [0.002, 0.03, 1.0, 1.0]);
        assert_eq!(adjusted(&p, Filter::StepUp), [0.002, 0.015, 0.9, 0.9]);
        let screened = adjusted(&p, Filter::CrossScreen { alpha: 0.05, share: 0.5 });
        assert_eq!(screened, [0.008, 0.03, 1.0, 1.0]);
    }
}
