//! Fisher's and the binomial test, with every p-value that each could have given.

use std::collections::HashMap;

use super::null::Null;
use super::supports::{distinct, Located, Support};
use crate::job::checked::*;
use crate::numeric::alternative::Alternative;
use crate::{Error, Job, Result};

/// The most support values that one call may make, which take 8 GB.
const MOST_VALUES: f64 = 1e9;

/// A longer support is not kept, since only the discrete procedures need it.
const LONGEST_KEPT: usize = 4096;

/// A support that some tests share.
#[derive(Debug, Clone)]
pub struct Made {
    /// What its values can be worked out from.
    pub support: Support<'static>,
    /// The number of its values.
    pub len: usize,
    /// The values, unless they are many.
    pub kept: Vec<f64>,
}

/// Tests, and the supports that they share.
#[derive(Debug, Clone)]
pub struct ExactTests {
    /// For each test, its p-value and the index of its support, or nothing if it is missing.
    pub tests: Vec<Option<(Located, usize)>>,
    /// The supports.
    pub supports: Vec<Made>,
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
        let group = *known
            .reserve_checked(1)
            .entry(null.parameters().map(f64::to_bits))
            .or_insert(groups.len());
        if group == groups.len() {
            groups.push_checked((null, Vec::new()));
        }
        groups[group].1.push_checked(row);
    }
    let values: f64 = groups.iter().map(|group| group.0.width()).sum();
    if values > MOST_VALUES {
        return Err(Error::OutOfMemory((8.0 * values) as usize));
    }
    let tested = job.map_rows(groups.len(), 4, |group| {
        let (null, rows) = &groups[group];
        let (first, p) = null.p_values(alternative);
        // Counts beyond either end take the p-value at that end, which is already 0 or 1.
        let observed: Vec<f64> = rows
            .iter()
            .map(|&row| p[((counts[row] - first) as usize).min(p.len() - 1)])
            .collect_checked();
        let values = distinct(p);
        let located = observed.iter().map(|&p| Located::nearest(&values, p)).collect_checked();
        let (support, len) = (Support::Of(*null, alternative), values.len());
        let kept = if len > LONGEST_KEPT { Vec::new() } else { values };
        Ok((located, Made { support, len, kept }))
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
            .kept
            .iter()
            .zip([1.0, 17.0, 53.0, 69.0, 70.0])
            .for_each(|(&p, ways)| assert_close(p, ways / 70.0, 1e-15));
        assert_eq!(found.tests[0].map(|test| test.0.p), Some(found.supports[0].kept[0]));
    }
}
