//! Condenses a large table, so that a marginal likelihood costs the same whatever its size.
//!
//! Under a symmetric prior, the log marginal density is a smooth function of `asinh |z|`, `ln se`
//! and `1 / df`. Its sum over the rows is then a weighted sum over a grid, with the weights of
//! local polynomial interpolation.

use std::collections::BTreeMap;

use crate::job::checked::*;
use crate::{Error, Job, Result};

const STENCIL: usize = 6;

/// A weighted stand-in for some rows. A weight may be negative.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    /// The estimate over its standard error.
    pub statistic: f64,
    /// The standard error.
    pub se: f64,
    /// Its degrees of freedom.
    pub df: f64,
    /// How many rows it counts for.
    pub weight: f64,
}

/// Even steps from the least value on, or the values themselves where there are few.
struct Axis {
    low: f64,
    step: f64,
    few: Option<Vec<f64>>,
}

impl Axis {
    fn new(values: &[f64], step: f64) -> Self {
        let mut distinct = Vec::new();
        let few = values.iter().all(|value| {
            if !distinct.contains(value) {
                distinct.push(*value);
            }
            distinct.len() <= STENCIL
        });
        Self {
            low: values.iter().copied().fold(f64::INFINITY, f64::min),
            step,
            few: few.then_some(distinct),
        }
    }

    fn value(&self, index: usize) -> f64 {
        self.few.as_ref().map_or(self.low + self.step * index as f64, |few| few[index])
    }

    /// The first grid point that a value is spread over, the number of points, and their weights.
    fn spread(&self, value: f64) -> (usize, usize, [f64; STENCIL]) {
        if let Some(few) = &self.few {
            return (few.iter().position(|&known| known == value).unwrap_or(0), 1, [1.0; STENCIL]);
        }
        let steps = (value - self.low) / self.step;
        let first = (steps as usize).saturating_sub(STENCIL / 2 - 1);
        let lagrange = |i: usize| {
            let others = (0..STENCIL).filter(|&j| j != i);
            others.map(|j| (steps - (first + j) as f64) * (1.0 / (i as f64 - j as f64))).product()
        };
        (first, STENCIL, std::array::from_fn(lagrange))
    }
}

/// Nodes that stand for the rows. If the grid would not be smaller, the rows themselves are used.
pub fn condense(job: &Job, statistic: &[f64], se: &[f64], df: &[f64]) -> Result<Vec<Node>> {
    Error::unless(statistic.len() == se.len() && se.len() == df.len())?;
    let mapped = |values: &[f64], map: fn(f64) -> f64| {
        job.map_rows(values.len(), Job::CHEAP, |i| Ok(map(values[i])))
    };
    let columns =
        [mapped(statistic, |z| z.abs().asinh())?, mapped(se, f64::ln)?, mapped(df, f64::recip)?];
    let axes =
        [Axis::new(&columns[0], 0.1), Axis::new(&columns[1], 0.12), Axis::new(&columns[2], 0.02)];
    let partial = job.map_ranges(se.len(), 8 * Job::CHEAP, |rows| {
        let mut blocks: BTreeMap<[usize; 3], Vec<f64>> = BTreeMap::new();
        let mut sizes = [1; 3];
        for row in rows {
            let [a, b, c] = [0, 1, 2].map(|axis| axes[axis].spread(columns[axis][row]));
            sizes = [a.1, b.1, c.1];
            let block =
                blocks.entry([a.0, b.0, c.0]).or_insert_with(|| vec_checked(0.0, a.1 * b.1 * c.1));
            for (i, slots) in block.chunks_mut(a.1).enumerate() {
                let outer = b.2[i % b.1] * c.2[i / b.1];
                slots.iter_mut().zip(a.2).for_each(|(slot, weight)| *slot += outer * weight);
            }
        }
        Ok((sizes, blocks))
    })?;
    let mut weights: BTreeMap<[usize; 3], f64> = BTreeMap::new();
    for ([a, b, _], blocks) in partial {
        for (first, block) in blocks {
            job.proceed()?;
            for (i, weight) in block.into_iter().enumerate() {
                *weights
                    .entry([first[0] + i % a, first[1] + i / a % b, first[2] + i / (a * b)])
                    .or_default() += weight;
            }
        }
    }
    if weights.len() >= se.len() {
        return Ok((0..se.len())
            .map(|i| Node { statistic: statistic[i], se: se[i], df: df[i], weight: 1.0 })
            .collect_checked());
    }
    let node = |(at, weight): ([usize; 3], f64)| Node {
        statistic: axes[0].value(at[0]).sinh(),
        se: axes[1].value(at[1]).exp(),
        df: axes[2].value(at[2]).recip(),
        weight,
    };
    Ok(weights.into_iter().map(node).collect_checked())
}
