//! Millions of points, cut down to those that a picture can tell apart.

use crate::job::checked::*;
use crate::{Error, Job, Result};

/// One axis of a picture.
#[derive(Debug, Clone, Copy)]
pub struct Axis {
    /// The values at its two ends.
    pub limits: [f64; 2],
    /// How many places it tells apart.
    pub cells: usize,
}

impl Axis {
    /// What lies beyond an end gets the place at that end.
    fn placer(self) -> impl Fn(f64) -> usize {
        let scale = self.cells as f64 / (self.limits[1] - self.limits[0]);
        move |value| (((value - self.limits[0]) * scale) as usize).min(self.cells - 1)
    }
}

/// The positions of the first marked and the first unmarked point in each cell. A point with a
/// missing coordinate is left out.
///
/// # Errors
/// [`Error::Mismatch`] if the lengths differ, or an axis has no cells.
pub fn thinned(
    job: &Job,
    [x, y]: [&[f64]; 2],
    is_marked: impl Fn(usize) -> bool + Sync + Send,
    [across, up]: [Axis; 2],
) -> Result<Vec<usize>> {
    Error::unless(x.len() == y.len() && across.cells > 0 && up.cells > 0)?;
    let (column, row) = (across.placer(), up.placer());
    let firsts = |positions: &mut dyn Iterator<Item = usize>| -> Vec<usize> {
        let mut seen = vec_checked(false, 2 * across.cells * up.cells);
        let is_first = |&i: &usize| {
            let cell = 2 * (row(y[i]) * across.cells + column(x[i])) + usize::from(is_marked(i));
            !(x[i].is_nan() || y[i].is_nan() || std::mem::replace(&mut seen[cell], true))
        };
        positions.filter(is_first).collect_checked()
    };
    let parts = job.map_ranges(x.len(), 64 * Job::CHEAP, |mut rows| Ok(firsts(&mut rows)))?;
    Ok(firsts(&mut parts.into_iter().flatten()))
}

/// The least and the greatest finite value in each of `groups` groups. Values whose group is out of
/// range are left out.
pub fn group_ranges(
    values: &[f64],
    group_of: impl Iterator<Item = usize>,
    groups: usize,
) -> Vec<[f64; 2]> {
    let mut ranges = vec_checked([f64::INFINITY, f64::NEG_INFINITY], groups);
    for (&value, group) in values.iter().zip(group_of).filter(|(value, _)| value.is_finite()) {
        match ranges.get_mut(group) {
            Some(range) if value < range[0] || value > range[1] => {
                *range = [range[0].min(value), range[1].max(value)];
            }
            _ => (),
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marked_point_is_not_hidden_by_an_unmarked_one() {
        let (x, y) = ([0.1, 0.2, 0.3, 0.9, f64::NAN, 7.0], [0.0; 6]);
        let axis = Axis { limits: [0.0, 1.0], cells: 2 };
        assert_eq!(thinned(&Job::serial(), [&x, &y], |i| i == 2, [axis; 2]), Ok(vec![0, 2, 3]));
    }
}
