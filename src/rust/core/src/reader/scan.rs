//! Streams a file: counts its p-values, and keeps the text of only a few rows.

use super::batches::{feed, Consumer};
use super::cells::text_of;
use super::records::{slice, Rows, Span};
use super::scan_plan::Row;
use super::short_numbers::short_fractions;
use super::{FamilyTally, KeptRows, Layout, PSource, ScanPlan, Source};
use crate::job::checked::*;
use crate::job::{for_each_where, prefetch};
use crate::numeric::p_values::Scale;
use crate::numeric::student::Student;
use crate::stepwise::shards::ShardSummary;
use crate::stepwise::{Method, Procedure};
use crate::{Error, Job, Result};

/// What one reading of a file has found.
#[derive(Debug, Clone)]
pub struct Scan {
    /// The counts of its p-values.
    pub summary: ShardSummary,
    /// The rows of other tests.
    pub left_out: u64,
    /// The rows that are marked as untested.
    pub untested: u64,
    /// The rows that lack a p-value beside a valid estimate.
    pub lost: u64,
    /// The candidates, the sample, and the strongest of the `lost` rows, in the file's order.
    pub kept: KeptRows,
    /// Every row with a p-value up to this is kept. It is the plan's limit, or less if the budget
    /// ran out, and negative if not even zeros fitted.
    pub kept_up_to: f64,
    /// Every row with a p-value below this is kept too, whatever the budget.
    pub strong_below: f64,
    /// Every row whose position is a multiple of this is kept.
    pub stride: u64,
    /// The families, if the plan names their column.
    pub families: FamilyTally,
    /// The position and the text of a row whose values are impossible. The reading ended there.
    pub refused: Option<(u64, Vec<u8>)>,
}

/// The size of a statistic, and its row.
type Strongest = Option<(f64, u64)>;

struct Scanner<'a> {
    layout: &'a Layout,
    plan: &'a ScanPlan,
    scan: Scan,
    candidate_bytes: f64,
    strong_rows: usize,
    strongest_lost: Strongest,
}

#[derive(Default)]
struct Part {
    p: Vec<f64>,
    lines: Vec<Span>,
    labels: Vec<Span>,
    left_out: u64,
    untested: u64,
    lost: u64,
    strongest_lost: Strongest,
    refused: Option<Span>,
}

impl<'a> Scanner<'a> {
    /// Whether a row is kept, given its position and its p-value. The rows must come in order.
    fn keeps(&self) -> impl FnMut(u64, f64) -> bool + 'a {
        let mut wanted = &self.plan.wanted[..];
        let Scan { kept_up_to, strong_below, stride, .. } = self.scan;
        let (first, lost) = (self.plan.sample, self.strongest_lost.map_or(0, |(_, row)| row));
        move |row, p| {
            let is_sampled = (row & (stride - 1) == 0) | (row < first);
            if wanted.first().is_some_and(|&next| next < row) {
                wanted = &wanted[wanted.partition_point(|&next| next < row)..];
            }
            let is_named = (row == lost) | (wanted.first() == Some(&row));
            (p <= kept_up_to) | (p < strong_below) | is_sampled | is_named
        }
    }

    /// The p-value of the row at a `position` in its `part`, which counts those that are missing.
    /// There is none if the row must be refused.
    #[inline(always)]
    fn p_value(
        &self,
        row: Row,
        position: usize,
        student: &mut Student,
        part: &mut Part,
    ) -> Option<f64> {
        let p = self.plan.p_value(row, student)?;
        if p == 1.0 && self.plan.marks_as_untested(row) {
            part.untested += 1;
            return Some(f64::NAN);
        }
        if let Some(size) = p.is_nan().then(|| self.plan.strength_without_p(row)).flatten() {
            part.lost += 1;
            keep_stronger(&mut part.strongest_lost, (size, position as u64));
        }
        Some(p)
    }

    /// The p-value and the cost of each candidate.
    fn candidates(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let costs = self.scan.kept.lengths.iter().map(|&length| KeptRows::cost_of(length));
        self.scan.kept.p.iter().copied().zip(costs).filter(|(p, _)| *p <= self.scan.kept_up_to)
    }

    /// The largest p-value that is worth keeping. If BH's cut-off is above it, the discoveries do
    /// not fit in the budget, and the file has to be read again anyway.
    fn highest_affordable_cutoff(&self) -> f64 {
        let Scan { kept, summary, .. } = &self.scan;
        let usual_length = kept.text.len() / kept.p.len().max(1);
        let affordable_rows = self.plan.budget / KeptRows::cost_of(usual_length as u32);
        self.plan.keep_up_to * affordable_rows / summary.counts.iter().sum::<u64>() as f64
    }

    fn keep_only_up_to(&mut self, limit: f64) {
        self.scan.kept_up_to = limit;
        self.candidate_bytes = self.candidates().map(|(_, cost)| cost).sum();
    }

    fn keep_within_budget(&mut self) {
        let before = (self.scan.kept_up_to, self.scan.strong_below);
        if self.strong_rows > 2 * self.plan.strongest {
            let below = self.scan.strong_below;
            let mut p = self.scan.kept.p.iter().copied().filter(|&p| p < below).collect_checked();
            let next = *p.select_nth_unstable_by(self.plan.strongest, f64::total_cmp).1;
            self.scan.strong_below = next;
            self.strong_rows = p.iter().filter(|&&p| p < next).count();
        }
        // Dropping rows takes a pass over them, so the limit is lowered only by half or more.
        if self.plan.is_alone && self.scan.kept_up_to > 2.0 * self.highest_affordable_cutoff() {
            self.keep_only_up_to(self.highest_affordable_cutoff());
        }
        while self.candidate_bytes > self.plan.budget.max(0.0) {
            let mut p = self.candidates().map(|(p, _)| p).collect_checked();
            let middle = p.len() / 2;
            let median = *p.select_nth_unstable_by(middle, f64::total_cmp).1;
            self.keep_only_up_to(if median > 0.0 {
                f64::from_bits(median.to_bits() - 1)
            } else {
                -1.0
            });
        }
        while self.scan.summary.rows / self.scan.stride > 2 * self.plan.sample.max(1) {
            self.scan.stride *= 2;
        }
        // The rows that a longer stride passes over are few, and can wait until the end.
        if (self.scan.kept_up_to, self.scan.strong_below) != before {
            let keeps = self.keeps();
            self.scan.kept.retain(keeps);
        }
    }
}

impl Consumer for Scanner<'_> {
    type Part = Part;

    fn parse(&self, bytes: &[u8], rows: &Rows) -> Part {
        let (mut part, mut student) = (Part::default(), Student::new(f64::INFINITY));
        part.p = match self.plan.p {
            PSource::Written(column, Scale::Plain, _) if self.plan.only.is_none() => {
                short_fractions(bytes, rows.column(column, self.layout).spans(), self.layout)
            }
            _ => vec![f64::NAN; rows.lines.len()],
        };
        part.lines = rows.lines.clone();
        let mut taken = 0;
        for (index, fields) in rows.fields.chunks_exact(self.layout.columns()).enumerate() {
            // A plain p-value that was read above, and is not at either end, needs nothing more.
            if !(part.p[index] > 0.0 && part.p[index] < 1.0) {
                let row = Row { bytes, fields, layout: self.layout };
                if !self.plan.takes(row) {
                    part.left_out += 1;
                    continue;
                }
                let Some(p) = self.p_value(row, taken, &mut student, &mut part) else {
                    part.refused = Some(rows.lines[index]);
                    break;
                };
                (part.p[taken], part.lines[taken]) = (p, rows.lines[index]);
            }
            taken += 1;
            if let Some((column, _)) = self.plan.families {
                part.labels.push(fields[column]);
            }
        }
        part.p.truncate(taken);
        part.lines.truncate(taken);
        part
    }

    fn commit(&mut self, _: &Job, parts: Vec<(&[u8], Part)>, _: f64) -> Result<bool> {
        for (bytes, part) in parts {
            let first_row = self.scan.summary.rows;
            if let Some((size, row)) = part.strongest_lost {
                keep_stronger(&mut self.strongest_lost, (size, first_row + row));
            }
            let (mut keeps, scan) = (self.keeps(), &mut self.scan);
            // The block has left this core's cache, and fetching each line in turn is slow.
            let fetch = |(start, end): Span| [start, end].map(|at| prefetch(&bytes[at as usize]));
            for_each_where(&part.p, |p| p <= scan.kept_up_to, |i| _ = fetch(part.lines[i]));
            for ((&p, &line), row) in part.p.iter().zip(&part.lines).zip(first_row..) {
                if keeps(row, p) {
                    scan.kept.push(slice(bytes, line), self.layout.line_end, row, p);
                    self.strong_rows += usize::from(p < scan.strong_below);
                    if p <= scan.kept_up_to {
                        self.candidate_bytes += KeptRows::cost_of(line.1 - line.0 + 1);
                    }
                }
            }
            if let Some((_, level)) = self.plan.families {
                let mut scratch = Vec::new();
                for ((&p, &label), row) in part.p.iter().zip(&part.labels).zip(first_row..) {
                    let label = text_of(slice(bytes, label), self.layout, &mut scratch);
                    scan.families.add(label.unwrap_or_default(), row, p, level);
                }
            }
            scan.summary.extend(&part.p, self.plan.lambda);
            scan.left_out += part.left_out;
            scan.untested += part.untested;
            scan.lost += part.lost;
            if let Some(line) = part.refused {
                scan.refused = Some((scan.summary.rows, to_vec_checked(slice(bytes, line))));
                return Ok(false);
            }
            self.keep_within_budget();
        }
        Ok(true)
    }
}

fn keep_stronger(strongest: &mut Strongest, next: (f64, u64)) {
    if strongest.map_or(true, |(size, _)| next.0 > size) {
        *strongest = Some(next);
    }
}

/// Reads a file in memory that does not grow with it. Every row's width is checked.
///
/// # Errors
/// [`Error::File`] with the first fault in the file, and [`Error::Mismatch`] if the plan names a
/// column that the layout lacks.
pub fn scan(job: &Job, source: Source, layout: &Layout, plan: &ScanPlan) -> Result<Scan> {
    Error::unless(plan.fits(layout))?;
    let scan = Scan {
        summary: ShardSummary::empty(),
        left_out: 0,
        untested: 0,
        lost: 0,
        kept: KeptRows::default(),
        kept_up_to: plan.keep_up_to,
        strong_below: if plan.strongest > 0 { f64::INFINITY } else { 0.0 },
        stride: 1,
        families: FamilyTally::default(),
        refused: None,
    };
    let mut scanner =
        Scanner { layout, plan, scan, candidate_bytes: 0.0, strong_rows: 0, strongest_lost: None };
    feed(job, source, layout, &mut scanner)?;
    if plan.is_alone {
        let counts: Vec<f64> =
            scanner.scan.summary.counts.iter().map(|&count| count as f64).collect();
        let size = counts.iter().sum();
        let bound = Procedure::new(Method::BH, size).cutoff_bound(&counts, size, plan.keep_up_to);
        scanner.scan.kept_up_to = scanner.scan.kept_up_to.min(bound);
    }
    if let Some((_, level)) = plan.families {
        scanner.scan.families.prune(level);
    }
    let keeps = scanner.keeps();
    scanner.scan.kept.retain(keeps);
    Ok(scanner.scan)
}
