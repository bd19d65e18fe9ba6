//! The null distributions of Fisher's and the binomial test, and the p-values of their outcomes.

use std::cell::Cell;
use std::ops::Range;

use crate::job::checked::*;
use crate::numeric::alternative::Alternative;

/// Probabilities are scaled so that the mode's is this value. Those down to 1e-330 then keep their
/// digits.
const AT_MODE: f64 = 1e250;
const SMALLEST: f64 = 1e-80;
/// As in R, a two-sided test counts an outcome up to this much likelier as a tie.
const TIE: f64 = 1.0 + 1e-7;
/// The first index in a range that does not pass a test. The search walks on from the last answer,
/// which is near because the outcomes are taken in order.
#[inline(always)]
fn boundary(cursor: &Cell<usize>, range: Range<usize>, passes: impl Fn(usize) -> bool) -> usize {
    let mut at = cursor.get().clamp(range.start, range.end);
    while at < range.end && passes(at) {
        at += 1;
    }
    while at > range.start && !passes(at - 1) {
        at -= 1;
    }
    cursor.set(at);
    at
}

/// The null distribution of a count.
#[derive(Debug, Clone, Copy)]
pub enum Null {
    /// The first cell of a two-by-two table, given its two row totals and its first column total.
    Hypergeometric(f64, f64, f64),
    /// Successes in so many trials, with this chance.
    Binomial(f64, f64),
}

impl Null {
    /// One standard form for equal distributions, so that their supports agree to the last bit.
    pub(super) fn canonical(self) -> Self {
        match self {
            Self::Hypergeometric(first, second, drawn) if drawn < first => {
                Self::Hypergeometric(drawn, first + second - drawn, first)
            }
            other => other,
        }
    }

    /// Three numbers that say which distribution it is.
    pub(super) fn parameters(self) -> [f64; 3] {
        match self {
            Self::Hypergeometric(first, second, drawn) => [first, second, drawn],
            Self::Binomial(size, chance) => [size, chance, -1.0],
        }
    }

    pub(super) fn from_parameters([first, second, third]: [f64; 3]) -> Self {
        match third < 0.0 {
            true => Self::Binomial(first, second),
            false => Self::Hypergeometric(first, second, third),
        }
    }

    /// The least count, the mode and the greatest count.
    fn landmarks(self) -> (f64, f64, f64) {
        let (low, mode, high) = match self {
            Self::Hypergeometric(first, second, drawn) => (
                (drawn - second).max(0.0),
                (drawn + 1.0) * (first + 1.0) / (first + second + 2.0),
                first.min(drawn),
            ),
            Self::Binomial(size, chance) => (
                if chance == 1.0 { size } else { 0.0 },
                (size + 1.0) * chance,
                if chance == 0.0 { 0.0 } else { size },
            ),
        };
        (low, mode.floor().clamp(low, high), high)
    }

    /// `Pr(x + 1) / Pr(x)`. Building the probabilities from these ratios, outwards from the mode,
    /// stays accurate where log-gammas do not.
    fn step(self, x: f64) -> f64 {
        match self {
            Self::Hypergeometric(first, second, drawn) => {
                (first - x) * (drawn - x) / ((x + 1.0) * (second - drawn + x + 1.0))
            }
            Self::Binomial(size, chance) => (size - x) * chance / ((x + 1.0) * (1.0 - chance)),
        }
    }

    /// A bound on the number of counts whose probability does not underflow.
    pub(super) fn width(self) -> f64 {
        let (low, mode, high) = self.landmarks();
        (high - low + 1.0).min(400.0 + 80.0 * (mode - low).min(high - mode).sqrt())
    }

    /// The first count that does not underflow, the index of the mode, and the relative
    /// probabilities.
    fn masses(self) -> (f64, usize, Vec<f64>) {
        let (low, mode, high) = self.landmarks();
        let (mut masses, mut first) = (vec![AT_MODE], mode);
        while first > low && masses[masses.len() - 1] > SMALLEST {
            first -= 1.0;
            masses.push_checked(masses[masses.len() - 1] / self.step(first));
        }
        masses.reverse();
        let (peak, mut last) = (masses.len() - 1, mode);
        while last < high && masses[masses.len() - 1] > SMALLEST {
            masses.push_checked(masses[masses.len() - 1] * self.step(last));
            last += 1.0;
        }
        (first, peak, masses)
    }

    /// The first count that does not underflow, and the p-values from it on.
    pub(super) fn p_values(self, alternative: Alternative) -> (f64, Vec<f64>) {
        let (first, peak, masses) = self.masses();
        let running = |sum: &mut f64, mass: &f64| {
            *sum += mass;
            Some(*sum)
        };
        // The mass of the lowest k counts, and that of the highest k.
        let lowest = [0.0].iter().chain(&masses).scan(0.0, running).collect_checked();
        let highest: Vec<f64> =
            [0.0].iter().chain(masses.iter().rev()).scan(0.0, running).collect_checked();
        let count = masses.len();
        let cursors = [Cell::new(0), Cell::new(count)];
        let two_sided = |i: usize| {
            let limit = masses[i] * TIE;
            let below = |end: usize| boundary(&cursors[0], 0..end, |at| masses[at] <= limit);
            let above =
                |start: usize| count - boundary(&cursors[1], start..count, |at| masses[at] > limit);
            let (left, right) = match self {
                Self::Hypergeometric(..) => (below(peak), above(peak)),
                // binom.test() looks for ties only on the far side of the mean.
                Self::Binomial(size, chance) => match size * chance - first {
                    mean if (i as f64) < mean => (i + 1, above((mean.ceil() as usize).min(count))),
                    mean if i as f64 > mean => (below(mean as usize + 1), count - i),
                    _ => (count, 0),
                },
            };
            if left + right >= count {
                1.0
            } else {
                ((lowest[left] + highest[right]) / lowest[count]).min(1.0)
            }
        };
        let p = |i: usize| match alternative {
            Alternative::Less => lowest[i + 1] / lowest[count],
            Alternative::Greater => highest[count - i] / highest[count],
            Alternative::TwoSided => two_sided(i),
        };
        (first, (0..count).map(p).collect_checked())
    }
}
