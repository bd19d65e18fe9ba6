//! Matrices as R stores them, column after column, and visits to their rows.

use std::ops::Range;

use crate::job::checked::*;
use crate::job::prefetch;
use crate::{Error, Job, Result};

/// Values in a band of dense rows, which is transposed within the cache.
const DENSE_BAND: usize = 1 << 14;
/// Values in a band of sparse rows, at the least.
const SPARSE_BAND: usize = 1 << 18;

/// How many columns ahead to prefetch, since the columns' parts of a sparse band lie far apart.
const AHEAD: usize = 8;

#[inline(always)]
fn prefetch_lines<T>(values: &[T], span: Range<usize>) {
    let line = 64 / std::mem::size_of::<T>();
    for at in (span.start..span.end.min(span.start + 8 * line) + line - 1).step_by(line) {
        prefetch(values.as_ptr().wrapping_add(at));
    }
}

/// A matrix with a feature in each row and a sample in each column.
#[derive(Debug, Clone, Copy)]
pub struct Matrix<'a> {
    rows: usize,
    columns: usize,
    values: &'a [f64],
    pattern: Option<Pattern<'a>>,
}

/// Where the values of a compressed sparse column matrix belong.
#[derive(Debug, Clone, Copy)]
struct Pattern<'a> {
    rows: &'a [i32],
    starts: &'a [i32],
}

/// One row. Where it lists its `columns`, the others hold zeros.
#[derive(Debug, Clone, Copy)]
pub(super) struct Row<'a> {
    pub values: &'a [f64],
    pub columns: Option<&'a [u32]>,
    width: usize,
}

impl<'a> Row<'a> {
    /// Each stored value, after its column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + 'a {
        let columns = self.columns;
        let column = move |i: usize| columns.map_or(i, |columns| columns[i] as usize);
        self.values.iter().enumerate().map(move |(i, &value)| (column(i), value))
    }

    /// All its values. A sparse row is spelled out in `space`.
    pub fn whole<'b>(&self, space: &'b mut Vec<f64>) -> &'b [f64]
    where
        'a: 'b,
    {
        if self.columns.is_none() {
            return self.values;
        }
        space.clear();
        space.resize_checked(self.width, 0.0);
        self.entries().for_each(|(column, value)| space[column] = value);
        space
    }
}

/// Consecutive rows, stored row after row.
#[derive(Default)]
struct Band {
    values: Vec<f64>,
    columns: Vec<u32>,
    starts: Vec<usize>,
    /// For each sparse column, its values in the band that was last gathered.
    spans: Vec<Range<usize>>,
    next_row: usize,
}

impl<'a> Matrix<'a> {
    /// A matrix that stores every value.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless there are `rows * columns` values.
    pub fn dense(values: &'a [f64], rows: usize, columns: usize) -> Result<Self> {
        Error::unless(rows.checked_mul(columns) == Some(values.len()))?;
        Ok(Self { rows, columns, values, pattern: None })
    }

    /// A matrix from the row of each value, and the position at which each column starts.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless the rows of each column increase within `0..rows`.
    pub fn sparse(
        job: &Job,
        values: &'a [f64],
        row_of: &'a [i32],
        starts: &'a [i32],
        rows: usize,
    ) -> Result<Self> {
        let ends_right = starts.last().is_some_and(|&end| end as usize == values.len());
        let rises = starts.windows(2).all(|pair| pair[0] <= pair[1]);
        Error::unless(ends_right && rises && starts[0] == 0 && row_of.len() == values.len())?;
        let columns = starts.len() - 1;
        job.map_rows(columns, 256, |column| {
            let held = &row_of[starts[column] as usize..starts[column + 1] as usize];
            let rises = held.windows(2).fold(true, |so_far, pair| so_far & (pair[0] < pair[1]));
            let inside = |row: Option<&i32>| row.map_or(true, |&row| (row as usize) < rows);
            Error::unless(rises && inside(held.first()) && inside(held.last()))
        })?;
        Ok(Self { rows, columns, values, pattern: Some(Pattern { rows: row_of, starts }) })
    }

    /// The number of features.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of samples.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The values, column after column, if all are stored.
    pub(super) fn as_dense(&self) -> Option<&'a [f64]> {
        self.pattern.is_none().then_some(self.values)
    }

    /// Maps the rows, lending each a workspace that is reused.
    pub(super) fn map_rows<U: Send, W>(
        &self,
        job: &Job,
        workspace: impl Fn() -> W + Sync + Send,
        run: impl Fn(&mut W, Row) -> U + Sync + Send,
    ) -> Result<Vec<U>> {
        self.map_bands(job, 0..self.rows, self.band_height(), workspace, run)
    }

    /// The same for rows that each take long, and so must be shared out in small bands.
    pub(super) fn map_few_rows<U: Send, W>(
        &self,
        job: &Job,
        rows: Range<usize>,
        workspace: impl Fn() -> W + Sync + Send,
        run: impl Fn(&mut W, Row) -> U + Sync + Send,
    ) -> Result<Vec<U>> {
        let height = self.band_height().min(rows.len() / 32 + 1);
        self.map_bands(job, rows, height, workspace, run)
    }

    fn map_bands<U: Send, W>(
        &self,
        job: &Job,
        rows: Range<usize>,
        height: usize,
        workspace: impl Fn() -> W + Sync + Send,
        run: impl Fn(&mut W, Row) -> U + Sync + Send,
    ) -> Result<Vec<U>> {
        let bands = rows.clone().step_by(height).map(|row| row..rows.end.min(row + height));
        let spaces = || (Band::default(), workspace());
        let mapped = job.map_with(bands.collect_checked(), spaces, |(band, space), rows| {
            let count = rows.len();
            match self.pattern {
                Some(pattern) => self.gather_sparse(pattern, rows, band),
                None => self.gather_dense(rows, band),
            }
            let visit = |i: usize| {
                let span = band.starts[i]..band.starts[i + 1];
                let columns = self.pattern.map(|_| &band.columns[span.clone()]);
                job.proceed()?;
                Ok(run(space, Row { values: &band.values[span], columns, width: self.columns }))
            };
            (0..count).map(visit).try_collect_checked()
        })?;
        Ok(concat_checked(mapped))
    }

    /// The rows in a band. Gathering a sparse band visits every column, so the band must hold
    /// several values of each column to be worth that cost.
    fn band_height(&self) -> usize {
        let row_length = (self.values.len() / self.rows.max(1)).max(1);
        match self.pattern {
            Some(_) => (SPARSE_BAND.max(16 * self.columns) / row_length).clamp(1, 1 << 16),
            None => (DENSE_BAND / row_length).max(8),
        }
    }

    fn gather_dense(&self, rows: Range<usize>, band: &mut Band) {
        let width = self.columns;
        band.values.resize_checked(rows.len() * width, 0.0);
        band.starts.clear();
        band.starts.extend_checked((0..=rows.len()).map(|row| row * width));
        for column in 0..width {
            let held = &self.values[column * self.rows..][rows.clone()];
            for (row, &value) in band.values.chunks_exact_mut(width).zip(held) {
                row[column] = value;
            }
        }
    }

    /// A thread meets its bands in order, so each column is searched from where it was left.
    fn gather_sparse(&self, pattern: Pattern, rows: Range<usize>, band: &mut Band) {
        if band.spans.is_empty() {
            band.spans
                .extend_checked(pattern.starts.iter().map(|&start| start as usize..start as usize));
        }
        band.starts.clear();
        band.starts.resize_checked(rows.len() + 2, 0);
        for (column, &end) in pattern.starts[1..].iter().enumerate() {
            if let Some(later) = band.spans.get(column + AHEAD) {
                prefetch_lines(pattern.rows, later.end..later.end + 2 * later.len() + 16);
            }
            let span = &mut band.spans[column];
            let rest = &pattern.rows[span.end..end as usize];
            let skippable = &rest[..rest.len().min(rows.start - band.next_row)];
            let skipped = skippable.iter().take_while(|&&row| (row as usize) < rows.start).count();
            *span = span.end + skipped..span.end + skipped;
            for &row in rest[skipped..].iter().take_while(|&&row| (row as usize) < rows.end) {
                band.starts[row as usize - rows.start + 2] += 1;
                span.end += 1;
            }
        }
        band.next_row = rows.end;
        (2..band.starts.len()).for_each(|row| band.starts[row] += band.starts[row - 1]);
        band.values.resize_checked(band.starts[rows.len() + 1], 0.0);
        band.columns.resize_checked(band.values.len(), 0);
        // `starts[row + 1]` holds a row's next free place, and so ends as the next row's start.
        for (column, span) in band.spans.iter().take(self.columns).enumerate() {
            if let Some(later) = band.spans.get(column + AHEAD) {
                prefetch_lines(pattern.rows, later.clone());
                prefetch_lines(self.values, later.clone());
            }
            for (&row, &value) in pattern.rows[span.clone()].iter().zip(&self.values[span.clone()])
            {
                let place = &mut band.starts[row as usize - rows.start + 1];
                (band.values[*place], band.columns[*place]) = (value, column as u32);
                *place += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_rows_equal_dense_ones_across_bands() {
        let (rows, columns) = (150_000, 7);
        let value = |i: usize| if i * i % 11 < 4 { i as f64 + 1.0 } else { 0.0 };
        let dense: Vec<f64> = (0..rows * columns).map(value).collect();
        let held: Vec<usize> = (0..dense.len()).filter(|&i| dense[i] != 0.0).collect();
        let values: Vec<f64> = held.iter().map(|&i| dense[i]).collect();
        let row_of: Vec<i32> = held.iter().map(|&i| (i % rows) as i32).collect();
        let start = |column: usize| held.partition_point(|&i| i < column * rows) as i32;
        let starts: Vec<i32> = (0..=columns).map(start).collect();
        let job = Job::on_threads(2);
        let spelled = |matrix: Matrix| {
            matrix.map_rows(&job, Vec::new, |space, row| row.whole(space).to_vec()).unwrap()
        };
        assert_eq!(
            spelled(Matrix::sparse(&job, &values, &row_of, &starts, rows).unwrap()),
            spelled(Matrix::dense(&dense, rows, columns).unwrap())
        );
    }

    #[test]
    fn a_broken_pattern_is_refused() {
        for (row_of, starts) in
            [([1, 0], [0, 2]), ([0, 2], [0, 2]), ([-1, 0], [0, 2]), ([0, 1], [0, 3])]
        {
            assert!(Matrix::sparse(&Job::serial(), &[1.0, 2.0], &row_of, &starts, 2).is_err());
        }
    }
}
