//! What a scan keeps of the families in a file: their sizes, and where their strongest rows are.

use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::job::checked::*;
use crate::numeric::texts::Texts;

/// The counts of one family.
#[derive(Debug, Clone, Copy)]
pub struct FamilyCounts {
    /// Its rows that have a p-value.
    pub size: u64,
    /// Its rows that have none.
    pub missing: u64,
    /// Its least p-value.
    pub least: f64,
}

/// A row that may be rejected, or may be its family's strongest.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    /// Its position among the tests.
    pub row: u64,
    /// Its p-value.
    pub p: f64,
    /// The index of its family.
    pub family: usize,
}

/// The families of a file, in the order in which they first appear.
#[derive(Debug, Clone, Default)]
pub struct FamilyTally {
    /// Their names. That of the rows without one is empty.
    pub labels: Texts,
    /// Their counts.
    pub counts: Vec<FamilyCounts>,
    /// The rows up to the level, and those with their family's least p-value.
    pub candidates: Vec<Candidate>,
    known: HashMap<Vec<u8>, usize, FixedState>,
    last: Option<(Vec<u8>, usize)>,
    after_pruning: usize,
}

impl FamilyTally {
    pub(super) fn add(&mut self, label: &[u8], row: u64, p: f64, level: f64) {
        let family = self.index_of(label);
        let counts = &mut self.counts[family];
        counts.size += u64::from(!p.is_nan());
        counts.missing += u64::from(p.is_nan());
        if p <= level || p <= counts.least {
            counts.least = counts.least.min(p);
            self.candidates.push_checked(Candidate { row, p, family });
            if self.candidates.len() > 2 * self.after_pruning {
                self.prune(level);
            }
        }
    }

    /// Drops the rows above the level that are no longer the strongest of their family.
    pub(super) fn prune(&mut self, level: f64) {
        self.candidates.retain(|row| row.p <= level || row.p <= self.counts[row.family].least);
        self.after_pruning = self.candidates.len();
    }

    fn index_of(&mut self, label: &[u8]) -> usize {
        // The rows of a family usually follow each other.
        if let Some((_, family)) = self.last.as_ref().filter(|last| last.0 == label) {
            return *family;
        }
        let family = self.known.get(label).copied().unwrap_or_else(|| {
            self.known.reserve_checked(1).insert(to_vec_checked(label), self.counts.len());
            self.labels.push(Some(label));
            self.counts.push_checked(FamilyCounts { size: 0, missing: 0, least: f64::INFINITY });
            self.counts.len() - 1
        });
        let last = self.last.get_or_insert_with(Default::default);
        last.0.clear();
        last.0.extend_from_slice(label);
        last.1 = family;
        family
    }
}
