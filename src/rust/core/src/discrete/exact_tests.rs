//! Fisher's and the binomial test, with every p-value that each could have given.

use std::collections::HashMap;

use crate::job::checked::*;
use crate::numeric::alternative::Alternative;
use crate::{Error, Job, Result};

/// Probabilities are held relative to this at the mode, so that those down to 1e-330 keep their
/// digits.
const AT_MODE: f64 = 1e250;
const SMALLEST: f64 = 1e-80;
/// As in R, a two-sided test counts an outcome up to this much likelier as a tie.
const TIE: f64 = 1.0 + 1e-7;
/// The most support values that one call may make, which take 8 GB.
const MOST_VALUES: f64 = 1e9;

/// The null distribution of a count.
#[derive(Debug, Clone, Copy)]
pub enum Null {
    /// The first cell of a two-by-two table, given its two row totals and its first column total.
    Hypergeometric(f64, f64, f64),
    /// Successes in so many trials, with this chance.
    Binomial(f64, f64),
}

impl Null {
    /// The same distribution gets the same key, and so the same support to the last bit.
    fn canonical(self) -> Self {
        match self {
            Self::Hypergeometric(first, second, drawn) if drawn < first => {
                Self::Hypergeometric(drawn, first + second - drawn, first)
            }
            other => other,
        }
    }

    fn key(self) -> [u64; 3] {
        match self {
            Self::Hypergeometric(first, second, drawn) => [first, second, drawn].map(f64::to_bits),
            Self::Binomial(size, chance) => [size, chance, -1.0].map(f64::to_bits),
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

    /// `Pr(x + 1) / Pr(x)`. Multiplying these up from the mode stays accurate where log-gammas do
    /// not.
    fn step(self, x: f64) -> f64 {
        match self {
            Self::Hypergeometric(first, second, drawn) => {
                (first - x) * (drawn - x) / ((x + 1.0) * (second - drawn + x + 1.0))
            }
            Self::Binomial(size, chance) => (size - x) * chance / ((x + 1.0) * (1.0 - chance)),
        }
    }

    /// A bound on the number of counts whose probability does not underflow.
    fn width(self) -> f64 {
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
    fn p_values(self, alternative: Alternative) -> (f64, Vec<f64>) {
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
        let two_sided = |i: usize| {
            let limit = masses[i] * TIE;
            let below = |end: usize| masses[..end].partition_point(|&mass| mass <= limit);
            let above = |start: usize| {
                count - start - masses[start..].partition_point(|&mass| mass > limit)
            };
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

/// Tests, and the supports that they share.
#[derive(Debug, Clone)]
pub struct ExactTests {
    /// For each test, its p-value and the index of its support, or nothing if it is missing.
    pub tests: Vec<Option<(f64, usize)>>,
    /// The distinct p-values that a test could have given, in increasing order.
    pub supports: Vec<Vec<f64>>,
}

/// Tests whole, non-negative counts against their nulls. A missing test has no null.
///
/// # Errors
/// [`Error::OutOfMemory`], at once, if the supports would hold over a billion values.
pub fn exact_tests(
    job: &Job,
    counts: &[f64],
    nulls: &[Option<Null>],
    alternative: Alternative,
) -> Result<ExactTests> {
    Error::unless(counts.len() == nulls.len())?;
    let (mut known, mut groups) = (HashMap::new(), Vec::<(Null, Vec<usize>)>::new());
    for (row, null) in
        nulls.iter().enumerate().filter_map(|(row, null)| Some((row, (*null)?.canonical())))
    {
        let group = *known.reserve_checked(1).entry(null.key()).or_insert(groups.len());
        if group == groups.len() {
            groups.push_checked((null, Vec::new()));
        }
        groups[group].1.push_checked(row);
    }
    let values: f64 = groups.iter().map(|group| group.0.width()).sum();
    if values > MOST_VALUES {
        return Err(Error::OutOfMemory((8.0 * values) as usize));
    }
    let tested = job.map_rows(groups.len(), 16, |group| {
        let (null, rows) = &groups[group];
        let (first, mut p) = null.p_values(alternative);
        // Past the ends, the p-value is the 0 or 1 that it has already reached.
        let observed: Vec<f64> = rows
            .iter()
            .map(|&row| p[((counts[row] - first) as usize).min(p.len() - 1)])
            .collect_checked();
        // The stable sort merges the two tails quickly, but its buffer is not checked.
        match p.len() < 1 << 19 {
            true => p.sort_by(f64::total_cmp),
            false => p.sort_unstable_by(f64::total_cmp),
        }
        p.dedup();
        Ok((observed, p))
    })?;
    let mut result = ExactTests { tests: vec_checked(None, counts.len()), supports: Vec::new() };
    for ((_, rows), (observed, support)) in groups.iter().zip(tested) {
        rows.iter()
            .zip(observed)
            .for_each(|(&row, p)| result.tests[row] = Some((p, result.supports.len())));
        result.supports.push_checked(support);
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_tea_tasting_table_has_its_known_support() {
        let found = exact_tests(
            &Job::serial(),
            &[4.0],
            &[Some(Null::Hypergeometric(4.0, 4.0, 4.0))],
            Alternative::Greater,
        )
        .unwrap();
        found.supports[0]
            .iter()
            .zip([1.0, 17.0, 53.0, 69.0, 70.0])
            .for_each(|(&p, ways)| assert_close(p, ways / 70.0, 1e-15));
        assert_eq!(found.tests[0], Some((found.supports[0][0], 0)));
    }
}
