//! The tests of `cor.test()` for many pairs of variables, each on its complete rows.

use crate::job::checked::*;
use crate::numeric::alternative::Alternative;
use crate::numeric::special::dot;
use crate::numeric::student::Student;
use crate::{Error, Job, Result};

/// Sums are corrected for the missing rows by subtraction, unless less than this share of a
/// variable's variance is left. Too many digits would then be lost.
const LEAST_SHARE_LEFT: f64 = 1e-3;

/// One column of the data.
#[derive(Debug, Clone)]
struct Variable<'a> {
    /// With NaN where it is missing.
    raw: &'a [f64],
    /// Its values or its ranks, centred and of length one, with zero where it is missing.
    unit: Vec<f64>,
    missing: Vec<usize>,
    /// For ranks: the rows that are present, in increasing order of their values.
    order: Vec<usize>,
}

/// Centres the values that are not NaN, scales them to length one, and puts zeros in the gaps. A
/// constant becomes NaN throughout.
fn standardise(values: &mut [f64]) {
    let present = |values: &[f64]| values.iter().copied().filter(|v| !v.is_nan()).collect_checked();
    // Differences from one of the values are exactly zero for a constant, and cannot overflow when
    // halved.
    let first = present(values).first().map_or(0.0, |first| 0.5 * first);
    values.iter_mut().for_each(|value| *value = 0.5 * *value - first);
    let own = present(values);
    let largest = own.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let mean = own.iter().map(|value| value / largest).sum::<f64>() / own.len() as f64;
    let length = own.iter().map(|value| (value / largest - mean).powi(2)).sum::<f64>().sqrt();
    let unit = |value: f64| if value.is_nan() { 0.0 } else { (value / largest - mean) / length };
    values.iter_mut().for_each(|value| *value = unit(*value));
}

impl<'a> Variable<'a> {
    fn new(raw: &'a [f64], by_ranks: bool) -> Self {
        let rows_where =
            |is_missing: bool| (0..raw.len()).filter(move |&row| raw[row].is_nan() == is_missing);
        let mut order = rows_where(false).filter(|_| by_ranks).collect_checked();
        order.sort_unstable_by(|&a, &b| raw[a].total_cmp(&raw[b]));
        let missing = rows_where(true).collect_checked();
        let mut own = Self { raw, unit: Vec::new(), missing, order };
        let mut unit = to_vec_checked(raw);
        if by_ranks {
            own.rank_beside(&own, &mut Vec::new(), &mut unit);
        }
        standardise(&mut unit);
        own.unit = unit;
        own
    }

    /// Writes the centred midranks among the rows that the `other` has too, and returns the number
    /// of those. The other rows of `out` stay as they are.
    fn rank_beside(&self, other: &Self, rows: &mut Vec<usize>, out: &mut [f64]) -> usize {
        rows.clear();
        rows.reserve_checked(self.order.len())
            .extend(self.order.iter().filter(|&&row| !other.raw[row].is_nan()));
        let mut start = 0;
        while start < rows.len() {
            let is_tied = |&&row: &&usize| self.raw[row] == self.raw[rows[start]];
            let end = start + rows[start..].iter().take_while(is_tied).count();
            rows[start..end]
                .iter()
                .for_each(|&row| out[row] = (start + end) as f64 - rows.len() as f64);
            start = end;
        }
        rows.len()
    }

    /// The sum of its unit values in the rows that the `other` lacks, and of their squares.
    fn lost_beside(&self, other: &Self) -> (f64, f64) {
        let add = |(sum, squares): (f64, f64), value: f64| (sum + value, squares + value * value);
        other.missing.iter().map(|&row| self.unit[row]).fold((0.0, 0.0), add)
    }
}

/// Room for the work on one pair.
#[derive(Default)]
struct Scratch {
    rows: Vec<usize>,
    values: [Vec<f64>; 2],
}

/// The correlation of two variables, and the number of rows that have both.
fn correlation(x: &Variable, y: &Variable, by_ranks: bool, scratch: &mut Scratch) -> (f64, usize) {
    // `x` stays in the cache from pair to pair, so `y`'s missing rows are looked up in `x`.
    let only_y_lacks: usize = y.missing.iter().map(|&row| usize::from(!x.raw[row].is_nan())).sum();
    let count = x.raw.len() - x.missing.len() - only_y_lacks;
    if !by_ranks || x.missing == y.missing {
        let (size, lost) = (count as f64, [x.lost_beside(y), y.lost_beside(x)]);
        let [x_left, y_left] = lost.map(|(sum, squares)| 1.0 - squares - sum * sum / size);
        if x_left.min(y_left) >= LEAST_SHARE_LEFT {
            let product = dot(&x.unit, &y.unit) - lost[0].0 * lost[1].0 / size;
            return (product / (x_left * y_left).sqrt(), count);
        }
    }
    for (values, (own, other)) in scratch.values.iter_mut().zip([(x, y), (y, x)]) {
        values.clear();
        if by_ranks {
            values.resize_checked(own.raw.len(), 0.0);
            own.rank_beside(other, &mut scratch.rows, values);
        } else {
            let shared =
                |(&value, other): (&f64, &f64)| if other.is_nan() { f64::NAN } else { value };
            values.extend_checked(own.raw.iter().zip(other.raw).map(shared));
            standardise(values);
        }
    }
    let [a, b] = &scratch.values;
    (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt(), count)
}

/// The variables to pair, as the columns of matrices with the same rows.
#[derive(Debug, Clone, Copy)]
pub struct Pairs<'a> {
    /// Without `second`, each column here is paired with every later one.
    pub first: &'a [f64],
    /// Otherwise it is paired with each of these.
    pub second: Option<&'a [f64]>,
    /// The number of rows, which is not zero.
    pub rows: usize,
    /// Whether the correlation is Spearman's.
    pub by_ranks: bool,
    /// The side of the tests.
    pub alternative: Alternative,
}

impl Pairs<'_> {
    /// The indices of the partners of one of the first variables.
    pub fn partners(&self, index: usize) -> std::ops::Range<usize> {
        match self.second {
            Some(second) => 0..second.len() / self.rows,
            None => index + 1..self.first.len() / self.rows,
        }
    }

    /// Writes each pair's correlation, number of rows, Fisher's z with its standard error, and
    /// p-value with its log. What is not defined becomes `missing`.
    pub fn test(&self, job: &Job, missing: f64, mut out: [&mut [f64]; 6]) -> Result<()> {
        let variables = |values| {
            let columns = <[f64]>::chunks(values, self.rows).collect_checked();
            job.map(columns, |raw| Ok(Variable::new(raw, self.by_ranks)))
        };
        let (first, second) = (variables(self.first)?, self.second.map(variables).transpose()?);
        let students =
            (0..=self.rows).map(|count| Student::new(count.max(3) as f64 - 2.0)).collect_checked();
        let mut tasks = Vec::new();
        for index in 0..first.len() {
            let len = self.partners(index).len();
            Error::unless(out.iter().all(|column| column.len() >= len))?;
            let own: [&mut [f64]; 6] = std::array::from_fn(|at| {
                let own;
                (own, out[at]) = std::mem::take(&mut out[at]).split_at_mut(len);
                own
            });
            tasks.push_checked((index, own));
        }
        job.map_with(tasks, Scratch::default, |scratch, (index, mut own)| {
            for (at, partner) in
                second.as_ref().unwrap_or(&first)[self.partners(index)].iter().enumerate()
            {
                let (r, count) = correlation(&first[index], partner, self.by_ranks, scratch);
                for (column, value) in own.iter_mut().zip(self.results(r, count, &students[count]))
                {
                    column[at] = if value.is_nan() { missing } else { value };
                }
            }
            Ok(())
        })
        .map(drop)
    }

    fn results(&self, r: f64, count: usize, student: &Student) -> [f64; 6] {
        let (size, r) = (count as f64, if count < 3 { f64::NAN } else { r.clamp(-1.0, 1.0) });
        let statistic = r * ((size - 2.0) / ((1.0 - r) * (1.0 + r))).sqrt();
        // The variance of Spearman's is Bonett and Wright's (2000).
        let variance = if self.by_ranks { 1.0 + 0.5 * r * r } else { 1.0 } / (size - 3.0);
        let se = if count > 3 && r.abs() < 1.0 { variance.sqrt() } else { f64::NAN };
        let ln_p = self.alternative.ln_p(statistic, student.ln_two_sided(statistic));
        [r, size, r.atanh(), se, ln_p.exp(), ln_p]
    }
}
