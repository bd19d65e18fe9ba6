//! Step-up and step-down procedures, as adjusted p-values.
//!
//! An adjusted p-value is the smallest level at which the procedure rejects. A family larger than
//! the p-values given is padded with ones, which every formula accounts for without visiting them.

mod adaptive;
mod critical;
mod crossing;
mod hommel;
mod screens;
pub mod shards;
mod weighted;

pub use adaptive::lowest_slope_nulls;
pub use crossing::least_maximum;
pub(crate) use hommel::largest_standing;
pub use screens::Screen;
pub use weighted::{Weighting, Weights};

use crate::numeric::arithmetic::{with_arithmetic, Arithmetic};
use crate::numeric::p_values::PValues;
use crate::numeric::special::harmonic;
use crate::ranking::{rewrite_sorted, scan, Step};
use crate::{Error, Job, Result};

/// A multiple testing procedure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(clippy::upper_case_acronyms)]
pub enum Method {
    /// No adjustment.
    None,
    /// Bonferroni.
    Bonferroni,
    /// Holm (1979).
    Holm,
    /// Hochberg (1988).
    Hochberg,
    /// Hommel (1988).
    Hommel,
    /// Sidak (1967).
    Sidak,
    /// Sidak, stepping down.
    SidakStepDown,
    /// Benjamini and Hochberg (1995).
    BH,
    /// Benjamini and Yekutieli (2001).
    BY,
    /// Benjamini and Liu (1999).
    BL,
    /// Benjamini and Hochberg (2000).
    ABH,
    /// Benjamini, Krieger and Yekutieli (2006).
    BKY,
    /// Gavrilov, Benjamini and Sarkar (2009).
    GBS,
    /// Storey, Taylor and Siegmund (2004), with its lambda.
    STS(f64),
    /// Blanchard and Roquain (2009), with its lambda.
    BR(f64),
}

impl Method {
    /// Whether p-values above the level affect no rejection, and so can be replaced by ones.
    pub fn ignores_large_values(self) -> bool {
        use Method::*;
        matches!(self, None | Bonferroni | Holm | Hochberg | Sidak | SidakStepDown | BH | BY)
    }

    fn rewrites_sorted(self) -> bool {
        matches!(self, Self::Hommel | Self::ABH | Self::BKY)
    }

    /// The method that selinf calls `name`. Only STS and BR use `lambda`.
    pub fn from_name(name: &str, lambda: f64) -> Result<Self> {
        Ok(match name {
            "none" => Self::None,
            "bonferroni" => Self::Bonferroni,
            "holm" => Self::Holm,
            "hochberg" => Self::Hochberg,
            "hommel" => Self::Hommel,
            "sidak" => Self::Sidak,
            "sidak_sd" => Self::SidakStepDown,
            "BH" | "fdr" => Self::BH,
            "BY" => Self::BY,
            "BL" => Self::BL,
            "ABH" => Self::ABH,
            "BKY" => Self::BKY,
            "GBS" => Self::GBS,
            "STS" => Self::STS(lambda),
            "BR" => Self::BR(lambda),
            _ => return Err(Error::Mismatch),
        })
    }
}

/// A method, applied to a family of a known size.
#[derive(Debug, Clone, Copy)]
pub struct Procedure {
    method: Method,
    size: f64,
    at_most_lambda: Option<f64>,
}

impl Procedure {
    /// The procedure for a family of `size` tests, which is at least the number of p-values it is
    /// given.
    pub fn new(method: Method, size: f64) -> Self {
        Self { method, size, at_most_lambda: None }
    }

    /// Tells STS how many p-values of the whole family are at most lambda, when it sees only some.
    pub fn knowing_at_most_lambda(self, count: Option<f64>) -> Self {
        Self { at_most_lambda: count, ..self }
    }

    /// Writes the adjusted p-values to `out`, held as `p` is, in input order.
    pub fn adjust(&self, job: &Job, p: &PValues, out: &mut [f64]) -> Result<()> {
        with_arithmetic!(p, A => self.adjust_as::<A>(job, p.values(), out))
    }

    /// [`Self::adjust`] for values that are valid by construction.
    pub fn adjust_as<A: Arithmetic>(&self, job: &Job, p: &[f64], out: &mut [f64]) -> Result<()> {
        Error::unless(p.len() == out.len())?;
        let m = self.size;
        // The tests still in play at a rank.
        let left = move |rank: f64| m + 1.0 - rank;
        match self.method {
            Method::None => single_step::<A>(job, p, |p| p, out),
            Method::Bonferroni => single_step::<A>(job, p, |p| A::times(p, m), out),
            Method::Sidak => single_step::<A>(job, p, |p| A::any_of(p, m), out),
            Method::Holm => scan(job, p, Step::Down, A::ONE, move |i, p| A::times(p, left(i)), out),
            Method::Hochberg => {
                scan(job, p, Step::Up, A::ONE, move |i, p| A::times(p, left(i)), out)
            }
            Method::SidakStepDown => {
                scan(job, p, Step::Down, A::ONE, move |i, p| A::any_of(p, left(i)), out)
            }
            Method::BH => linear_step_up::<A>(job, p, m, out),
            Method::BY => linear_step_up::<A>(job, p, harmonic(m) * m, out),
            Method::BL => {
                let raw = move |i, p| A::times(A::any_of(p, left(i)), left(i) / m);
                scan(job, p, Step::Down, A::ONE, raw, out)
            }
            Method::GBS => {
                let raw = move |i, p| A::times(p, left(i) / (i * A::complement(p)));
                scan(job, p, Step::Down, A::ONE, raw, out)
            }
            Method::STS(lambda) => {
                let (nulls, limit) = (self.storey_nulls::<A>(job, p, lambda)?, A::hold(lambda));
                let raw = move |i, p| if p <= limit { A::times(p, nulls / i) } else { A::ONE };
                scan(job, p, Step::Up, A::ONE, raw, out)
            }
            Method::BR(lambda) => {
                let limit = A::hold(lambda);
                let raw = move |i, p| {
                    if p <= limit {
                        A::times(p, left(i) / ((1.0 - lambda) * i))
                    } else {
                        A::ONE
                    }
                };
                scan(job, p, Step::Up, A::ONE, raw, out)
            }
            Method::Hommel | Method::ABH | Method::BKY => {
                rewrite_sorted(job, p, |sorted| self.rewrite::<A>(job, sorted, 1.0), out).map(drop)
            }
        }
    }

    /// Adjusts all the sorted values at once, and returns the effective size at `alpha`.
    fn rewrite<A: Arithmetic>(&self, job: &Job, sorted: &mut [f64], alpha: f64) -> Result<f64> {
        match self.method {
            Method::Hommel => hommel::adjust::<A>(job, sorted, self.size, alpha),
            Method::ABH => adaptive::lowest_slope::<A>(job, sorted, self.size, alpha),
            Method::BKY => adaptive::two_stage::<A>(job, sorted, self.size, alpha),
            _ => Err(Error::Mismatch),
        }
    }
}

fn single_step<A: Arithmetic>(
    job: &Job,
    p: &[f64],
    raw: impl Fn(f64) -> f64 + Sync,
    out: &mut [f64],
) -> Result<()> {
    job.update(out, |i, _| if p[i].is_nan() { p[i] } else { raw(p[i]).min(A::ONE) })
}

/// The step-up procedure with critical values `rank * alpha / size`.
pub fn linear_step_up<A: Arithmetic>(
    job: &Job,
    p: &[f64],
    size: f64,
    out: &mut [f64],
) -> Result<()> {
    scan(job, p, Step::Up, A::ONE, move |rank, p| A::times(p, size / rank), out)
}

/// Replaces sorted p-values by their BH-adjusted values.
pub fn bh_in_place<A: Arithmetic>(sorted: &mut [f64], size: f64) {
    for (i, p) in sorted.iter_mut().enumerate() {
        *p = A::times(*p, size / (i + 1) as f64).min(A::ONE);
    }
    Step::Up.run(sorted);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::arithmetic::Plain;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_mouse_strains_give_the_published_counts() {
        let p = [
            0.0029, 0.0068, 0.0092, 0.0108, 0.0144, 0.0146, 0.0178, 0.0204, 0.0257, 0.0320, 0.0388,
            0.0588, 0.0712, 0.1202, 0.1489, 0.5150, 0.8875,
        ];
        let counts = [
            (Method::Hommel, 1),
            (Method::BH, 9),
            (Method::ABH, 15),
            (Method::BKY, 12),
            (Method::STS(0.5), 13),
        ];
        for (method, count) in counts {
            let mut out = [0.0; 17];
            Procedure::new(method, 17.0).adjust_as::<Plain>(&Job::serial(), &p, &mut out).unwrap();
            assert_eq!(out.iter().filter(|&&q| q <= 0.05).count(), count, "{method:?}");
        }
    }

    #[test]
    fn a_huge_family_costs_nothing() {
        let mut out = [0.0; 2];
        Procedure::new(Method::Hommel, 1e15)
            .adjust_as::<Plain>(&Job::serial(), &[1e-20, 0.5], &mut out)
            .unwrap();
        assert_close(out[0], 1e-5, 1e-14);
    }
}
