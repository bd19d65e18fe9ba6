//! A matrix of correlations, and the ways to write it in terms of independent variables.

use std::borrow::Cow;

use crate::job::checked::*;
use crate::numeric::special::dot;
use crate::{Error, Job, Result};

/// Variables whose correlation is this close to one are the same. Dropping one changes a p-value by
/// about 2e-4 of itself at most.
const COPY_GAP: f64 = 1e-8;

/// A correlation may be off by this much, from the rounding in whatever made it.
const ROUNDING: f64 = 1e-6;

/// A variable with less than this share of its variance unexplained is a combination of the others.
const LEAST_VARIANCE: f64 = 1e-10;

/// If the common factor holds a larger share of a variable's variance, the integral would need too
/// fine a grid.
const GREATEST_SHARE: f64 = 0.99;

/// A symmetric matrix with ones on its diagonal.
#[derive(Debug, Clone)]
pub struct Correlations<'a> {
    values: Cow<'a, [f64]>,
    len: usize,
}

impl<'a> Correlations<'a> {
    /// From all the cells of a matrix with `len` rows.
    pub fn new(values: &'a [f64], len: usize) -> Result<Self> {
        Error::unless(len.checked_mul(len) == Some(values.len()))?;
        Ok(Self { values: values.into(), len })
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.len..][..self.len]
    }

    /// Drops each variable that repeats an earlier one, or its negative if that is the same test.
    /// Also gives, for each of the original variables, how many have been kept up to there.
    pub(super) fn without_copies(&self, either_sign: bool) -> (Correlations<'_>, Vec<usize>) {
        let mut kept: Vec<usize> = Vec::new();
        let is_copy = |r: f64| r > 1.0 - COPY_GAP || (either_sign && -r > 1.0 - COPY_GAP);
        let count = |index: usize| {
            if !kept.iter().any(|&earlier| is_copy(self.row(index)[earlier])) {
                kept.push_checked(index);
            }
            kept.len()
        };
        let counts = (0..self.len).map(count).collect_checked();
        let cells = kept.iter().flat_map(|&row| kept.iter().map(move |&at| self.row(row)[at]));
        let values = match kept.len() == self.len {
            true => Cow::Borrowed(&self.values[..]),
            false => Cow::Owned(cells.collect_checked()),
        };
        (Correlations { values, len: kept.len() }, counts)
    }

    /// Loadings whose products are the correlations, if there are any. The strongest pair and any
    /// third variable determine all the loadings.
    pub(super) fn common_factor(&self) -> Option<Vec<f64>> {
        let pairs = || (0..self.len).flat_map(|a| (0..a).map(move |b| (a, b)));
        let r = |a: usize, b: usize| self.row(a)[b];
        let strongest = pairs().max_by(|x, y| r(x.0, x.1).abs().total_cmp(&r(y.0, y.1).abs()));
        let Some((a, b)) = strongest.filter(|&(a, b)| r(a, b).abs() > ROUNDING) else {
            return Some(vec_checked(0.0, self.len));
        };
        let link = |&c: &usize| (r(a, c) * r(b, c)).abs();
        let others = (0..self.len).filter(|&c| c != a && c != b && link(&c) > ROUNDING * ROUNDING);
        let third = others.max_by(|x, y| link(x).total_cmp(&link(y)));
        let first = third.map_or(r(a, b).abs(), |c| r(a, b) * r(a, c) / r(b, c)).sqrt();
        let loading = |at: usize| if at == a { first } else { r(a, at) / first };
        let loadings = (0..self.len).map(loading).collect_checked();
        let fits = |(x, y): (usize, usize)| (r(x, y) - loadings[x] * loadings[y]).abs() <= ROUNDING;
        let is_smooth = loadings.iter().all(|loading| loading * loading <= GREATEST_SHARE);
        (is_smooth && pairs().all(fits)).then_some(loadings)
    }

    /// Each variable's weights on independent ones, by Cholesky's method with pivoting, so the
    /// earliest independent variables matter the most. Weights that are left out at the end of a
    /// row are zero.
    ///
    /// # Errors
    /// [`Error::NotCovariance`] if the matrix is not positive semidefinite.
    pub fn weights(&self, job: &Job) -> Result<Vec<Vec<f64>>> {
        let mut rows: Vec<Vec<f64>> = vec_checked(Vec::new(), self.len);
        let mut left = (0..self.len).map(|index| (index, 1.0f64)).collect_checked();
        while let Some(best) = (0..left.len()).max_by(|&a, &b| left[a].1.total_cmp(&left[b].1)) {
            job.proceed()?;
            if left[best].1 < LEAST_VARIANCE {
                break;
            }
            let (pivot, variance) = left.remove(best);
            let mut own = std::mem::take(&mut rows[pivot]);
            for (index, rest) in &mut left {
                let weight = (self.row(pivot)[*index] - dot(&own, &rows[*index])) / variance.sqrt();
                rows[*index].push_checked(weight);
                *rest -= weight * weight;
            }
            own.push_checked(variance.sqrt());
            rows[pivot] = own;
        }
        for (at, &(a, _)) in left.iter().enumerate() {
            job.proceed()?;
            let fits = |b: usize| (self.row(a)[b] - dot(&rows[a], &rows[b])).abs() <= ROUNDING;
            if !left[..=at].iter().all(|&(b, _)| fits(b)) {
                return Err(Error::NotCovariance);
            }
        }
        Ok(rows)
    }
}
