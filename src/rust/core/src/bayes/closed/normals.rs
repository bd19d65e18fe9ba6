//! A mixture of normal priors gives a mixture of normal posteriors. That also holds under t noise,
//! because a t distribution is itself a mixture of normal ones.

use super::Continuous;
use crate::numeric::normal::{self, LN_SQRT_2PI};
use crate::numeric::normal_table::NormalTable;
use crate::numeric::t_mixture::TMixture;

/// The search for the mode starts from at most this many of the tallest terms, since each start
/// takes a pass over them all.
const MOST_STARTS: usize = 24;

/// A component of the prior.
#[derive(Debug, Clone, Copy)]
pub struct Normal {
    pub weight: f64,
    pub mean: f64,
    pub sd: f64,
}

#[derive(Debug)]
pub struct Normals(pub Vec<Normal>);

#[derive(Debug, Clone, Copy)]
struct Term {
    mass: f64,
    mean: f64,
    sd: f64,
    per_sd: f64,
}

#[derive(Debug, Default)]
pub struct Posterior {
    terms: Vec<Term>,
    sides: [f64; 2],
    moments: (f64, f64),
    /// Where searches for the mode start, each with its density and its term's width.
    starts: Vec<(f64, f64, f64)>,
}

impl Posterior {
    pub fn update(
        &mut self,
        prior: &Normals,
        noise: &mut TMixture,
        z: f64,
        scale: f64,
        df: f64,
        tail: f64,
    ) -> Option<()> {
        let furthest = prior.0.iter().fold(0.0, |most, part| part.mean.abs().max(most));
        let nodes = noise.covering(df, z.abs() + furthest * scale)?;
        self.terms.clear();
        let mut heaviest = 0.0f64;
        for part in &prior.0 {
            let (centre, variance) = (part.mean * scale, (part.sd * scale).powi(2));
            if !(1e-100..1e100).contains(&variance) {
                return None;
            }
            for node in nodes {
                let precision = (variance + node.variance).recip();
                let exponent = node.ln_weight - 0.5 * (z - centre).powi(2) * precision;
                let mass = part.weight * (exponent - LN_SQRT_2PI).exp() * precision.sqrt();
                let mean = (z * variance + centre * node.variance) * precision;
                heaviest = heaviest.max(mass);
                self.terms.push(Term {
                    mass,
                    mean,
                    sd: variance * node.variance * precision,
                    per_sd: 0.0,
                });
            }
        }
        let (table, mut sides) = (NormalTable::get(), [0.0; 2]);
        for term in &mut self.terms {
            term.sd = term.sd.sqrt();
            term.per_sd = term.sd.recip();
            let (beyond_zero, own) = (table.upper(term.mean.abs() * term.per_sd), term.mean > 0.0);
            sides[usize::from(own)] += term.mass * (1.0 - beyond_zero);
            sides[usize::from(!own)] += term.mass * beyond_zero;
        }
        let sum = |of: &dyn Fn(&Term) -> f64| {
            self.terms.iter().map(|term| term.mass * of(term)).sum::<f64>() / (sides[0] + sides[1])
        };
        let mean = sum(&|term| term.mean);
        self.moments = (mean, sum(&|term| (term.mean - mean).powi(2) + term.sd * term.sd));
        self.sides = sides;
        // Terms with little mass matter to small probabilities and to the variance, which are now
        // known. The quantiles and the mode do not need them.
        self.terms.retain(|term| term.mass > 1e-7 * tail * heaviest);
        Some(())
    }

    /// The mass beyond `x`, above it for a `side` of 1 and below it for -1, the density there, and
    /// how fast that falls outwards.
    #[inline(always)]
    fn tail(&self, x: f64, side: f64) -> (f64, f64, f64) {
        let (table, mut sums) = (NormalTable::get(), (0.0, 0.0, 0.0));
        for term in &self.terms {
            let score = side * (x - term.mean) * term.per_sd;
            let (beyond, height) = table.upper_and_density(score);
            let density = term.mass * term.per_sd * height;
            sums.0 += term.mass * beyond;
            sums.1 += density;
            sums.2 += density * score * term.per_sd;
        }
        sums
    }

    /// The nearest peak and its density, by Newton's steps where safe and otherwise by mean shift.
    fn climbed(&self, mut x: f64) -> (f64, f64) {
        let (table, mut density) = (NormalTable::get(), 0.0);
        for _ in 0..200 {
            let [mut slope, mut curvature, mut stiffness] = [0.0; 3];
            density = 0.0;
            for term in &self.terms {
                let score = (term.mean - x) * term.per_sd;
                let height = term.mass * term.per_sd * table.upper_and_density(score).1;
                density += height;
                slope += height * score * term.per_sd;
                stiffness += height * term.per_sd * term.per_sd;
                curvature += height * (1.0 - score * score) * term.per_sd * term.per_sd;
            }
            let width = (density / stiffness).sqrt();
            let is_newton = slope.abs() < 0.5 * width * curvature;
            let step = slope / if is_newton { curvature } else { stiffness };
            x += step;
            if is_newton && step.abs() < 1e-5 * width {
                break;
            }
        }
        (x, density)
    }
}

impl Continuous for Posterior {
    fn sides(&self) -> [f64; 2] {
        self.sides
    }

    fn moments(&self) -> (f64, f64) {
        self.moments
    }

    fn mass_below(&self, x: f64) -> f64 {
        self.tail(x, -1.0).0
    }

    /// Halley's method on the log of the smaller tail, kept within a shrinking bracket.
    fn place_with(&self, masses: [f64; 2], (low, high): (f64, f64)) -> f64 {
        let (side, wanted) =
            if masses[0] < masses[1] { (-1.0, masses[0]) } else { (1.0, masses[1]) };
        let (mut least, mut most, mut narrowest) = (f64::MAX, f64::MIN, f64::MAX);
        for term in &self.terms {
            least = least.min(term.mean - 9.0 * term.sd);
            most = most.max(term.mean + 9.0 * term.sd);
            narrowest = narrowest.min(term.sd);
        }
        let (mut low, mut high) = (low.max(least), high.min(most));
        let score = normal::upper_quantile_of((wanted / (masses[0] + masses[1])).clamp(1e-9, 0.5));
        let mut x = (self.moments.0 + side * score * self.moments.1.sqrt()).max(low).min(high);
        for round in 0..2000 {
            let (beyond, density, fall) = self.tail(x, side);
            *(if (beyond > wanted) == (side > 0.0) { &mut low } else { &mut high }) = x;
            let newton = (beyond / wanted).ln() * beyond / density;
            let bend = 0.5 * newton * (density / beyond - fall / density);
            let step = side * newton / (1.0 + bend.clamp(-0.5, 1.0));
            if newton.abs() < 3e-3 * narrowest {
                return x + step;
            }
            let is_inside = low < x + step && x + step < high && round % 8 != 7;
            x = if is_inside { x + step } else { 0.5 * (low + high) };
            if high - low <= 1e-9 * narrowest + 4.0 * f64::EPSILON * x.abs() {
                break;
            }
        }
        x
    }

    fn mode(&mut self) -> f64 {
        let height = |term: &Term| term.mass * term.per_sd;
        let tallest = self.terms.iter().map(height).fold(0.0, f64::max);
        let mut starts = std::mem::take(&mut self.starts);
        starts.clear();
        if self.terms.len() > MOST_STARTS {
            self.terms.sort_unstable_by(|a, b| height(b).total_cmp(&height(a)));
        }
        for term in &self.terms {
            if starts.len() == MOST_STARTS {
                break;
            }
            let is_new =
                |start: &(f64, f64, f64)| (start.0 - term.mean).abs() > 0.5 * start.2.min(term.sd);
            if height(term) > 0.1 * tallest && starts.iter().all(is_new) {
                starts.push((term.mean, self.tail(term.mean, 1.0).1, term.sd));
            }
        }
        // A start beside a higher one would climb the same peak.
        let highest = starts.iter().fold(0.0, |most, start| start.1.max(most));
        let is_promising = |&index: &usize| {
            let (place, density, width) = starts[index];
            let outdoes = |other: &(f64, f64, f64)| {
                other.1 > density && (other.0 - place).abs() < width.min(other.2)
            };
            density > 0.5 * highest && !starts.iter().any(outdoes)
        };
        let peaks = (0..starts.len()).filter(is_promising).map(|i| self.climbed(starts[i].0));
        let mode = peaks.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(f64::NAN, |peak| peak.0);
        self.starts = starts;
        mode
    }
}
