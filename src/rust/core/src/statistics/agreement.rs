//! Whether a table's p-values are those of its estimates, given how the table was rounded.

use super::wald::recover_df;
use crate::job::checked::*;
use crate::numeric::alternative::Alternative;
use crate::numeric::derived::Numbers;
use crate::numeric::rounding::Rounding;
use crate::numeric::student::Student;
use crate::{Error, Job, Result};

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
    fn statistics(&self, estimate: f64, se: f64) -> (f64, f64) {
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
    fn ln_p_values(&self, ln_p: f64) -> (f64, f64) {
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
        let any = DfRange { lower: 0.0, best: f64::NAN, upper: f64::INFINITY };
        self.limits(estimate, se, ln_p).map_or(any, |row| row.range())
    }

    /// The degrees of freedom that all the rows allow, with the `best` of the row that allows the
    /// narrowest range. There are none unless `least_rows` rows have a finite upper end.
    pub fn shared_df(
        &self,
        rows: impl Iterator<Item = (f64, f64, f64)>,
        least_rows: usize,
    ) -> Option<DfRange> {
        let limits = rows.filter_map(|(estimate, se, ln_p)| self.limits(estimate, se, ln_p));
        let mut rows = limits.enumerate().collect_checked();
        let bounded = rows.iter().filter(|(_, row)| row.upper().is_finite());
        if bounded.take(least_rows).count() < least_rows {
            return None;
        }
        // The strongest rows have the narrowest ranges. A row whose range holds the narrowest so
        // far changes nothing, and to see that takes no search for its ends.
        rows.sort_unstable_by(|(_, a), (_, b)| a.written.1.total_cmp(&b.written.1));
        let mut shared = DfRange { lower: 0.0, best: f64::NAN, upper: f64::INFINITY };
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

    fn range(&self) -> DfRange {
        DfRange {
            lower: recover_df(self.for_fewest.0, self.for_fewest.1).max(0.0),
            best: recover_df(self.written.0, self.written.1),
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

/// Two-sided p-values on a grid, which settle most rows of a long table forty times as fast.
struct TabulatedTails {
    df: f64,
    p: Vec<f64>,
}

impl TabulatedTails {
    const POINTS: usize = 1024;
    const PER_UNIT: f64 = 128.0;
    /// One point in so many is worked out. The logs of the others are interpolated.
    const STRIDE: usize = 4;

    fn new(df: f64) -> Self {
        let points = if df >= 1.0 { Self::POINTS } else { 0 };
        let student = Student::new(df.max(1.0));
        let ln_p = |point: usize| student.ln_two_sided(point as f64 / Self::PER_UNIT);
        let exact: Vec<f64> = (0..=points).step_by(Self::STRIDE).map(ln_p).collect();
        let between = |point: usize| {
            let (left, right) = (exact[point / Self::STRIDE], exact[point / Self::STRIDE + 1]);
            (left + (right - left) * (point % Self::STRIDE) as f64 / Self::STRIDE as f64).exp()
        };
        Self { df, p: (0..points).map(between).collect() }
    }

    /// Whether the p-value agrees with the table. It is true only if the exact comparison would be
    /// too, since the interpolation is within a share of 6e-4 of the curve.
    #[inline(always)]
    fn agrees(&self, statistic: f64, df: f64, p: f64) -> bool {
        let place = statistic.abs() * Self::PER_UNIT;
        let point = place as u32 as usize;
        let Some([left, right, ..]) = self.p.get(point..) else { return false };
        df == self.df && (left + (right - left) * (place - point as f64) - p).abs() < 5.3e-3 * p
    }
}

/// The columns of a table of tests.
#[derive(Debug, Clone, Copy)]
pub struct Reported<'a> {
    /// The estimates.
    pub estimate: &'a [f64],
    /// Their standard errors.
    pub se: &'a [f64],
    /// Their degrees of freedom.
    pub df: Numbers<'a>,
    /// The natural logs of the p-values.
    pub ln_p: Numbers<'a>,
}

impl Reported<'_> {
    /// Whether the p-values are those of estimate / se, within the rounding of the table.
    ///
    /// The comparison is between statistics, since rounding an estimate moves a small p-value by a
    /// large factor. Missing rows are ignored, and a p-value of zero never counts as a
    /// disagreement.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless the columns have one length.
    pub fn is_wald(&self, job: &Job, alternative: Alternative, written: &Written) -> Result<bool> {
        let len = self.se.len();
        Error::unless([self.estimate.len(), self.df.rows(), self.ln_p.rows()] == [len; 3])?;
        let is_worthwhile = len > TabulatedTails::POINTS && alternative == Alternative::TwoSided;
        let tails = is_worthwhile.then(|| TabulatedTails::new(self.df.get(0)));
        let verdicts = job.map_ranges(len, 4096, |rows| {
            let mut student = Student::new(f64::INFINITY);
            let mut compared = false;
            for i in rows {
                let (estimate, se) = (self.estimate[i], self.se[i]);
                let (statistic, df) = (estimate / se, self.df.get(i));
                let agrees = |tails: &TabulatedTails| tails.agrees(statistic, df, self.ln_p.exp(i));
                if tails.as_ref().is_some_and(agrees) {
                    compared = true;
                    continue;
                }
                let ln_p = self.ln_p.get(i);
                if !statistic.is_finite() || ln_p.is_nan() || df.is_nan() {
                    continue;
                }
                let student = student.with_df(df);
                let ln_p_at = |t: f64| alternative.ln_p(t, student.ln_two_sided(t));
                compared |= ln_p.is_finite() || ln_p_at(statistic).exp() < f64::MIN_POSITIVE;
                if ln_p.is_infinite() || (ln_p_at(statistic) - ln_p).abs() < 6e-3 {
                    continue;
                }
                // Tools' own arithmetic is allowed about three digits, whatever they print.
                let slack = 2e-3 * (1.0 + statistic.abs());
                let (low, high) = written.statistics(estimate, se);
                let (low, high) = (low.min(statistic - slack), high.max(statistic + slack));
                let (a, b) = (ln_p_at(low), ln_p_at(high));
                let largest = if low * high < 0.0 { ln_p_at(0.0).max(a).max(b) } else { a.max(b) };
                let (least, greatest) = written.ln_p_values(ln_p);
                if greatest < a.min(b) - 6e-3 || least > largest + 6e-3 {
                    return Ok(Some(false));
                }
            }
            Ok(compared.then_some(true))
        })?;
        Ok(verdicts.contains(&Some(true)) && !verdicts.contains(&Some(false)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::uniforms;

    fn three_digits(value: f64) -> f64 {
        format!("{value:.2e}").parse().unwrap()
    }

    #[test]
    fn the_table_of_tails_agrees_only_where_the_formula_does() {
        for df in [1.0, 4.5, 100.0, f64::INFINITY] {
            let (tails, student) = (TabulatedTails::new(df), Student::new(df));
            for statistic in uniforms(2000, 1).iter().map(|draw| 15.8 * draw - 7.9) {
                let exact = student.ln_two_sided(statistic);
                assert!(tails.agrees(statistic, df, (exact + 4.7e-3).exp()));
                assert!(!tails.agrees(statistic, df, (exact + 6e-3).exp()));
                assert!(!tails.agrees(statistic, df, (exact - 6e-3).exp()));
            }
            assert!(!tails.agrees(1e300, df, 0.3) && !tails.agrees(0.0, 2.0, 1.0));
            assert!(!tails.agrees(f64::NAN, df, 1.0) && !tails.agrees(0.0, df, f64::NAN));
        }
    }

    #[test]
    fn the_true_df_lies_in_the_range_of_every_rounded_row() {
        let rounding = Rounding { decimals: 300.0, digits: 3.0 };
        let written = Written {
            estimate: rounding,
            se: rounding,
            statistic: None,
            p: rounding,
            estimate_as_ratio: false,
            se_of_ratio: false,
            ln_base: None,
        };
        let mut narrow = 0;
        for draw in uniforms(3000, 2).chunks(3) {
            let (statistic, se, df) = (16.0 * draw[0] - 8.0, 0.1 + draw[1], 2.0 + 20.0 * draw[2]);
            let p = three_digits(Student::new(df).ln_two_sided(statistic).exp());
            let range = written.df_range(three_digits(statistic * se), three_digits(se), p.ln());
            assert!(range.lower <= df && df <= range.upper, "{range:?} misses {df}");
            narrow += usize::from(range.upper < 1.1 * range.lower);
        }
        assert!(narrow > 500);
    }
}
