//! The density of each row under each component, in blocks of rows that fit in the cache.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::cells::Cell;
use crate::bayes::evidence::fill_densities;
use crate::bayes::prior::Component;
use crate::job::checked::*;
use crate::numeric::t_mixture::TMixture;
use crate::{Job, Result};

const BLOCK_ROWS: usize = 256;

/// Some rows, each scaled to a largest value of 1.
pub struct Block {
    pub counts: Vec<f64>,
    /// One column after another.
    values: Vec<f64>,
    /// The term that must be added to the log likelihood to undo the scaling.
    ln_scale: f64,
}

impl Block {
    fn new(counts: Vec<f64>, columns: usize) -> Self {
        Self { values: vec_checked(0.0, counts.len() * columns), counts, ln_scale: 0.0 }
    }

    fn set_row(&mut self, row: usize, values: &[f64]) {
        let largest = values.iter().fold(f64::MIN_POSITIVE, |most, &value| value.max(most));
        self.ln_scale += self.counts[row] * largest.ln();
        let slots = self.values[row..].iter_mut().step_by(self.counts.len());
        // Values that are next to nothing would make subnormal products, which are slow.
        let scaled = |value: f64| if value > 1e-100 * largest { value / largest } else { 0.0 };
        slots.zip(values).for_each(|(slot, &value)| *slot = scaled(value));
    }

    pub fn column(&self, index: usize) -> &[f64] {
        &self.values[index * self.counts.len()..][..self.counts.len()]
    }

    /// For each row, the sum of its values times these weights.
    #[inline(always)]
    pub fn mixed(&self, weights: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.counts.len()];
        for (index, &weight) in weights.iter().enumerate().filter(|part| *part.1 != 0.0) {
            sums.iter_mut().zip(self.column(index)).for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    }
}

pub struct Likelihoods {
    pub blocks: Vec<Block>,
    pub columns: usize,
}

impl Likelihoods {
    pub fn new(
        job: &Job,
        cells: &[Cell],
        components: &[Component],
        report: &(dyn Fn(f64) + Sync),
    ) -> Result<Self> {
        let (columns, done) = (components.len(), AtomicUsize::new(0));
        let workspace = || (TMixture::default(), vec![0.0; columns]);
        let blocks = job.map_with(
            cells.chunks(BLOCK_ROWS).collect(),
            workspace,
            |(mixture, row), part: &[Cell]| {
                let mut block = Block::new(part.iter().map(|cell| cell.count).collect(), columns);
                for (index, cell) in part.iter().enumerate() {
                    job.proceed()?;
                    fill_densities(row, components, mixture, cell.z, cell.se, cell.df)?;
                    block.set_row(index, row);
                }
                report(done.fetch_add(part.len(), Relaxed) as f64 / cells.len() as f64);
                Ok(block)
            },
        )?;
        Ok(Self { blocks, columns })
    }

    pub fn add_row(&mut self, values: &[f64], count: f64) {
        let mut block = Block::new(vec![count], self.columns);
        block.set_row(0, values);
        self.blocks.push(block);
    }

    /// Adds rows that only this component can have given.
    pub fn add_rows_of(&mut self, column: usize, count: f64) {
        let only: Vec<f64> = (0..self.columns).map(|k| f64::from(k == column)).collect();
        self.add_row(&only, count);
    }

    /// The rows that `picks` marks in each block.
    pub fn rows_where(&self, picks: impl Fn(&Block) -> Vec<bool>) -> Self {
        let picked = |block: &Block| {
            let marks = picks(block);
            let kept = |values: &[f64]| {
                let pairs = values.iter().zip(marks.iter().cycle());
                pairs.filter(|pair| *pair.1).map(|pair| *pair.0).collect_checked()
            };
            let any = marks.contains(&true);
            any.then(|| Block {
                counts: kept(&block.counts),
                values: kept(&block.values),
                ..*block
            })
        };
        Self { blocks: self.blocks.iter().filter_map(picked).collect_checked(), ..*self }
    }

    /// The log likelihood of the rows in the first `blocks`.
    pub fn ln_likelihood(&self, weights: &[f64], blocks: usize) -> f64 {
        let of_block = |block: &Block| {
            let rows = block.mixed(weights).into_iter().zip(&block.counts);
            block.ln_scale + rows.map(|(density, count)| count * density.ln()).sum::<f64>()
        };
        self.blocks[..blocks].iter().map(of_block).sum()
    }
}
