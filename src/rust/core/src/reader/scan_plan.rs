//! What a scan reads from each row.

use super::cells::{cell_of, text_of, trimmed, Cell};
use super::records::{slice, Span};
use super::short_numbers::short_fraction;
use super::Layout;
use crate::numeric::p_values::Scale;
use crate::numeric::student::Student;
use crate::numeric::text::{self, read_number};

/// The columns of an estimate, or of a statistic.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    /// The estimate itself.
    pub value: usize,
    /// Whether it is a ratio, whose log is tested.
    pub ratio: bool,
    /// Its standard error, which is otherwise 1.
    pub se: Option<usize>,
    /// Its degrees of freedom, which are otherwise infinite.
    pub df: Option<usize>,
}

/// Where a row's p-value comes from.
#[derive(Debug, Clone, Copy)]
pub enum PSource {
    /// A column of p-values on a scale. The estimate is read only where that is missing.
    Written(usize, Scale, Option<Estimate>),
    /// The two-sided test of an estimate.
    Wald(Estimate),
}

/// What to read, and what to keep.
#[derive(Debug, Clone)]
pub struct ScanPlan {
    /// Where the p-values are.
    pub p: PSource,
    /// A column, and what it must hold, in any letter case, for a row to belong to the family.
    pub only: Option<(usize, String)>,
    /// A column, and the words in it that mark a row with a p-value of 1 as untested.
    pub untested: Option<(usize, Vec<String>)>,
    /// STS's tuning value.
    pub lambda: f64,
    /// Rows with a p-value up to this are candidates.
    pub keep_up_to: f64,
    /// Whether the file is the whole family, so that only rows BH could reject need be kept.
    pub is_alone: bool,
    /// When the candidates take more bytes than this, the weaker half is dropped.
    pub budget: f64,
    /// This many rows from the top are kept whatever their p-values, along with an evenly spaced
    /// sample of one to two times as many.
    pub sample: u64,
    /// This many of the smallest p-values are kept too, except any that tie with the next one.
    pub strongest: usize,
    /// The rows at these increasing positions are kept too.
    pub wanted: Vec<u64>,
    /// The column that names each row's family, and the level of the families' candidates.
    pub families: Option<(usize, f64)>,
}

/// The fields of one row.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub bytes: &'a [u8],
    pub fields: &'a [Span],
    pub layout: &'a Layout,
}

impl Row<'_> {
    /// A field's value, which is NaN if it is missing. There is none if it is text.
    #[inline(always)]
    fn number(self, column: usize) -> Option<f64> {
        short_fraction(self.bytes, self.fields[column]).or_else(|| self.any_number(column))
    }

    fn any_number(self, column: usize) -> Option<f64> {
        let field = slice(self.bytes, self.fields[column]);
        if let Cell::Fraction(value) | Cell::Whole(value, _) = cell_of(field, self.layout) {
            return Some(value);
        }
        // Anything else is parsed as it would be in a column of text.
        let mut scratch = Vec::new();
        let written = text_of(field, self.layout, &mut scratch).unwrap_or_default();
        match read_number(std::str::from_utf8(written).ok()?) {
            text::Cell::Number(value, _) => Some(value),
            text::Cell::Missing => Some(f64::NAN),
            text::Cell::Text => None,
        }
    }

    fn holds(self, column: usize, word: &str) -> bool {
        match trimmed(slice(self.bytes, self.fields[column])) {
            [b'"', text @ .., b'"'] | text => trimmed(text).eq_ignore_ascii_case(word.as_bytes()),
        }
    }
}

impl Estimate {
    /// The statistic and its df. The statistic is NaN if the row is unusable, and the result is
    /// `None` if the row has text or an impossible value, such as a negative standard error.
    fn statistic(&self, row: Row) -> Option<(f64, f64)> {
        let or = |column: Option<usize>, default| column.map_or(Some(default), |at| row.number(at));
        let (value, se, df) =
            (row.number(self.value)?, or(self.se, 1.0)?, or(self.df, f64::INFINITY)?);
        if se < 0.0 || df < 0.0 || (self.ratio && value < 0.0) {
            return None;
        }
        let estimate = if self.ratio { value.ln() } else { value };
        let is_usable = se > 0.0 && df > 0.0 && (se + estimate).is_finite();
        Some((if is_usable { estimate / se } else { f64::NAN }, df))
    }
}

impl ScanPlan {
    pub(super) fn fits(&self, layout: &Layout) -> bool {
        let (p, estimate) = match self.p {
            PSource::Written(column, _, estimate) => (Some(column), estimate),
            PSource::Wald(estimate) => (None, Some(estimate)),
        };
        let of_estimate =
            estimate.map_or([None; 3], |found| [Some(found.value), found.se, found.df]);
        let only = self.only.as_ref().map(|only| only.0);
        let others = [
            p,
            only,
            self.families.map(|families| families.0),
            self.untested.as_ref().map(|marks| marks.0),
        ];
        of_estimate.into_iter().chain(others).flatten().all(|column| column < layout.columns())
    }

    #[inline(always)]
    pub(super) fn takes(&self, row: Row) -> bool {
        self.only.as_ref().map_or(true, |(column, word)| row.holds(*column, word))
    }

    /// A row's p-value, which is NaN if it is missing. There is none if the row must be refused.
    #[inline(always)]
    pub(super) fn p_value(&self, row: Row, student: &mut Student) -> Option<f64> {
        match self.p {
            PSource::Written(column, scale, _) => scale.probability(row.number(column)?),
            PSource::Wald(estimate) => estimate.statistic(row).map(|(statistic, df)| {
                if statistic.is_nan() {
                    statistic
                } else {
                    student.with_df(df).ln_two_sided(statistic).exp()
                }
            }),
        }
    }

    pub(super) fn marks_as_untested(&self, row: Row) -> bool {
        let is_marked = |(column, words): &(usize, Vec<String>)| {
            words.iter().any(|word| row.holds(*column, word))
        };
        self.untested.as_ref().is_some_and(is_marked)
    }

    /// The size of the statistic in a row that lacks its p-value, if it has one.
    pub(super) fn strength_without_p(&self, row: Row) -> Option<f64> {
        let PSource::Written(_, _, Some(estimate)) = self.p else { return None };
        estimate.statistic(row).map(|found| found.0.abs()).filter(|size| size.is_finite())
    }
}
