//! What the rounding of a table allows: for each row, a range of statistics, of p-values and of
//! degrees of freedom.

use super::wald::recover_df;
use crate::job::checked::*;
use crate::numeric::rounding::Rounding;
use crate::numeric::student::Student;

/// How the columns of a table were written.
#[derive(Debug, Clone, Copy)]
pub struct Written {
    /// The rounding of the estimates.
    pub estimate: Rounding,
    /// The rounding of the standard errors.
    pub se: Rounding,
    /// The rounding of the statistics, where the standard errors were worked out from those.
    pub statistic: Option<Rounding>,
    /// The rounding of the p-values.
    pub p: Rounding,
    /// Whether the estimates are the logs of what was written.
    pub estimate_as_ratio: bool,
    /// Whether the standard errors were written for the ratios, and not for their logs.
    pub se_of_ratio: bool,
    /// The natural log of the base, where the p-values were written as logs.
    pub ln_base: Option<f64>,
}

/// The degrees of freedom that give a row its two-sided p-value.
#[derive(Debug, Clone, Copy)]
pub struct DfRange {
    /// The fewest that the rounding allows.
    pub lower: f64,
    /// Those of the values as written, or NaN if there are none.
    pub best: f64,
    /// The most that the rounding allows.
    pub upper: f64,
}

impl Written {
    /// The least and the greatest statistic that round to this row.
    pub(super) fn statistics(&self, estimate: f64, se: f64) -> (f64, f64) {
        if let Some(rounding) = self.statistic {
            let (statistic, slack) = (estimate / se, rounding.half_unit(estimate / se));
            return (statistic - slack, statistic + slack);
        }
        let ratio = if self.estimate_as_ratio { estimate.exp() } else { 1.0 };
        let (estimate_slack, relative_to_ratio) = if self.estimate_as_ratio {
            let relative = (self.estimate.half_unit(ratio) / ratio).min(0.9);
            (-(-relative).ln_1p(), relative)
        } else {
            (self.estimate.half_unit(estimate), 0.0)
        };
        let se_slack = if self.se_of_ratio {
            self.se.half_unit(se * ratio) / ratio + se * relative_to_ratio
        } else {
            self.se.half_unit(se)
        };
        let (narrow, wide) = ((se - se_slack).max(0.1 * se), se + se_slack);
        let (low, high) = (estimate - estimate_slack, estimate + estimate_slack);
        ((low / narrow).min(low / wide), (high / narrow).max(high / wide))
    }

    /// The logs of the least and the greatest p-value that round to this one.
    pub(super) fn ln_p_values(&self, ln_p: f64) -> (f64, f64) {
        if let Some(ln_base) = self.ln_base {
            let slack = ln_base * self.p.half_unit(ln_p / ln_base);
            return (ln_p - slack, ln_p + slack);
        }
        let (p, slack) = (ln_p.exp(), self.p.half_unit(ln_p.exp()));
        if slack == 0.0 || (p < f64::MIN_POSITIVE && ln_p.is_finite()) {
            return (ln_p, ln_p);
        }
        ((p - slack).max(0.0).ln(), (p + slack).ln())
    }

    /// A row with the limits of its rounding, unless it says nothing.
    fn limits(&self, estimate: f64, se: f64, ln_p: f64) -> Option<RowLimits> {
        const ARITHMETIC: f64 = 1e-9;
        if !(estimate / se).is_finite() || ln_p.is_nan() {
            return None;
        }
        let (low, high) = self.statistics(estimate, se);
        let (weakest, strongest) = if estimate < 0.0 { (-high, -low) } else { (low, high) };
        let (least, greatest) = self.ln_p_values(ln_p);
        let is_bounded = !(weakest < 1e-4 || least.is_infinite());
        Some(RowLimits {
            written: (estimate / se, ln_p),
            for_fewest: (strongest * (1.0 + ARITHMETIC), greatest + ARITHMETIC),
            for_most: is_bounded.then_some((weakest * (1.0 - ARITHMETIC), least - ARITHMETIC)),
        })
    }

    /// The degrees of freedom that a row allows. A row that says nothing allows any.
    pub fn df_range(&self, estimate: f64, se: f64, ln_p: f64) -> DfRange {
        self.limits(estimate, se, ln_p).map_or(DfRange::ANY, |row| row.range())
    }

    /// The degrees of freedom that all the rows allow, with the `best` of the row that allows the
    /// narrowest range. There are none unless `least_rows` rows have a finite upper end.
    pub fn shared_df(
        &self,
        rows: impl Iterator<Item = (f64, f64, f64)>,
        least_rows: usize,
    ) -> Option<DfRange> {
        let placed =
            |(position, (estimate, se, ln_p))| Some((position, self.limits(estimate, se, ln_p)?));
        let mut rows = rows.enumerate().filter_map(placed).collect_checked();
        let bounded = rows.iter().filter(|(_, row)| row.upper().is_finite());
        if bounded.take(least_rows).count() < least_rows {
            return None;
        }
        // If no range has two finite ends, the first row's counts as the narrowest.
        let first = rows.first().filter(|(position, _)| *position == 0);
        let mut shared =
            DfRange { best: first.map_or(f64::NAN, |(_, row)| row.best()), ..DfRange::ANY };
        // The strongest rows have the narrowest ranges. A row whose range holds the narrowest so
        // far changes nothing, and to see that takes no search for its ends.
        rows.sort_unstable_by(|(_, a), (_, b)| a.written.1.total_cmp(&b.written.1));
        let (mut narrowest, mut its_ends) = ((f64::INFINITY, 0), None);
        for (position, row) in rows {
            if its_ends.is_some_and(|ends| row.allows_beyond(ends)) {
                continue;
            }
            let range = row.range();
            shared.lower = shared.lower.max(range.lower);
            shared.upper = shared.upper.min(range.upper);
            if shared.lower > shared.upper || shared.upper == 0.0 {
                return None;
            }
            if (range.upper / range.lower, position) < narrowest {
                (narrowest, shared.best) = ((range.upper / range.lower, position), range.best);
                its_ends = Some(range.widened_ends());
            }
        }
        Some(shared)
    }
}

impl DfRange {
    const ANY: Self = Self { lower: 0.0, best: f64::NAN, upper: f64::INFINITY };

    /// The distributions just beyond its ends, by more than the error of the search for them.
    fn widened_ends(&self) -> (Student, Student) {
        (Student::new(self.lower * (1.0 - 1e-11)), Student::new(self.upper * (1.0 + 1e-11)))
    }
}

/// Pairs of a statistic and a log p-value: those that were written, and those within the rounding
/// that need the fewest and the most degrees of freedom.
struct RowLimits {
    written: (f64, f64),
    for_fewest: (f64, f64),
    for_most: Option<(f64, f64)>,
}

impl RowLimits {
    // `max` turns NaN, where even the heaviest tails give too small a p-value, into zero.
    fn upper(&self) -> f64 {
        self.for_most.map_or(f64::INFINITY, |(t, ln_p)| recover_df(t, ln_p).max(0.0))
    }

    fn best(&self) -> f64 {
        recover_df(self.written.0, self.written.1)
    }

    fn range(&self) -> DfRange {
        DfRange {
            lower: recover_df(self.for_fewest.0, self.for_fewest.1).max(0.0),
            best: self.best(),
            upper: self.upper(),
        }
    }

    /// Whether the row's range surely holds that between two distributions. More degrees of freedom
    /// give a smaller p-value.
    fn allows_beyond(&self, (fewest, most): (Student, Student)) -> bool {
        let allows_most = |(t, ln_p): (f64, f64)| t >= 1e-4 && most.ln_two_sided(t) > ln_p;
        fewest.ln_two_sided(self.for_fewest.0) < self.for_fewest.1
            && self.for_most.map_or(true, allows_most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::uniforms;

    fn rounded(value: f64, digits: usize) -> f64 {
        format!("{value:.*e}", digits - 1).parse().unwrap()
    }

    fn written_to(digits: usize) -> Written {
        let rounding = Rounding { decimals: 300.0, digits: digits as f64 };
        let rounding = if digits > 13 { Rounding::NONE } else { rounding };
        Written {
            estimate: rounding,
            se: rounding,
            statistic: None,
            p: rounding,
            estimate_as_ratio: false,
            se_of_ratio: false,
            ln_base: None,
        }
    }

    fn row(statistic: f64, se: f64, df: f64, digits: usize) -> (f64, f64, f64) {
        let p = rounded(Student::new(df).ln_two_sided(statistic).exp(), digits);
        (rounded(statistic * se, digits), rounded(se, digits), p.ln())
    }

    #[test]
    fn the_true_df_lies_in_the_range_of_every_rounded_row() {
        let mut narrow = 0;
        for draw in uniforms(3000, 2).chunks(3) {
            let df = 2.0 + 20.0 * draw[2];
            let (estimate, se, ln_p) = row(16.0 * draw[0] - 8.0, 0.1 + draw[1], df, 3);
            let range = written_to(3).df_range(estimate, se, ln_p);
            assert!(range.lower <= df && df <= range.upper, "{range:?} misses {df}");
            narrow += usize::from(range.upper < 1.1 * range.lower);
        }
        assert!(narrow > 500);
    }

    fn shared_by_definition(ranges: &[DfRange], least_rows: usize) -> Option<DfRange> {
        let lower = ranges.iter().map(|range| range.lower).fold(0.0, f64::max);
        let upper = ranges.iter().map(|range| range.upper).fold(f64::INFINITY, f64::min);
        let bounded = ranges.iter().filter(|range| range.upper.is_finite()).count();
        let ratio = |range: &&DfRange| range.upper / range.lower;
        let best = ranges.iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b)))?.best;
        (bounded >= least_rows && lower <= upper && upper > 0.0).then_some(DfRange {
            lower,
            best,
            upper,
        })
    }

    #[test]
    fn the_shared_range_has_the_bits_of_a_search_in_every_row() {
        let bits = |range: DfRange| [range.lower, range.best, range.upper].map(f64::to_bits);
        let mut found = 0;
        for seed in 0..1200 {
            let pick = |choices: usize, every: u64| (seed / every) as usize % choices;
            let (digits, count) = ([2, 3, 6, 17][pick(4, 1)], [1, 2, 5, 60][pick(4, 4)]);
            let df = [1.0, 4.0, 10.3, 300.0, f64::INFINITY][pick(5, 16)];
            let made = |draw: &[f64]| match draw[2] {
                odd if odd < 0.03 => (f64::NAN, 1.0, -1.0),
                odd if odd < 0.04 => row(3.0, 1.0, 7.0, digits),
                _ => row(12.0 * draw[0].powi(3) - 2.0, 0.1 + draw[1], df, digits),
            };
            let rows: Vec<_> = uniforms(3 * count, seed).chunks(3).map(made).collect();
            let (written, least_rows) = (written_to(digits), 1 + pick(2, 80));
            let ranges: Vec<_> =
                rows.iter().map(|row| written.df_range(row.0, row.1, row.2)).collect();
            let shared = written.shared_df(rows.into_iter(), least_rows);
            assert_eq!(shared.map(bits), shared_by_definition(&ranges, least_rows).map(bits));
            found += usize::from(shared.is_some());
        }
        assert!(found > 400, "{found}");
    }
}
