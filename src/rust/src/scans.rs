//! Streams files that are too large to hold.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::numeric::p_values::Scale;
use selinf_core::reader::{scan, Estimate, FamilyTally, PSource, ScanPlan};
use selinf_core::Error;

use crate::boundary::{
    column, element, field, integer_vector, number, optional, raw_vector, respond, run,
    text_vector, texts, vector, Outcome,
};
use crate::files::{layout_of, Opened};
use crate::shards::summary_list;

/// From the lists that `scan_plan()` and `scanned_file()` make.
fn plan_of(columns: &Robj, keeping: &Robj) -> Outcome<ScanPlan> {
    let at = |name: &str| element(columns, name).as_integer().map(|position| position as usize - 1);
    let words = |name: &str| -> Outcome<Vec<String>> {
        Ok(texts(&element(columns, name))?.into_iter().map(String::from).collect())
    };
    let ratio = element(columns, "ratio").as_bool() == Some(true);
    let estimate =
        at("estimate").map(|value| Estimate { value, ratio, se: at("se"), df: at("df") });
    let p = match at("p") {
        Some(p) => PSource::Written(p, Scale::from_name(&words("scale")?.concat())?, estimate),
        None => PSource::Wald(estimate.ok_or(Error::Mismatch)?),
    };
    let marked =
        |position: &str, name: &str| at(position).map(|at| words(name).map(|found| (at, found)));
    Ok(ScanPlan {
        p,
        only: marked("test", "own_test").transpose()?.map(|(at, words)| (at, words.concat())),
        untested: marked("status", "untested").transpose()?,
        lambda: optional(&element(keeping, "lambda")).unwrap_or(f64::NAN),
        keep_up_to: number(keeping, "keep_up_to")?,
        is_alone: element(keeping, "is_alone").as_bool() == Some(true),
        budget: number(keeping, "budget")?,
        sample: number(keeping, "sample")? as u64,
        strongest: number(keeping, "strongest")? as usize,
        wanted: field(keeping, "wanted")?.iter().map(|&row| row as u64 - 1).collect_checked(),
        families: at("family").zip(optional(&element(keeping, "family_level"))),
    })
}

/// The tally, in the form that R's `family_tally()` gives for a table in memory.
fn tally_list(tally: &FamilyTally) -> Outcome<List> {
    let candidates = &tally.candidates;
    let codes = candidates.iter().map(|row| row.family as i32 + 1).collect_checked();
    Ok(list!(
        labels = text_vector(&tally.labels)?,
        size = column(&tally.counts, |family| family.size as f64)?,
        missing = column(&tally.counts, |family| family.missing as f64)?,
        row = column(candidates, |row| row.row as f64 + 1.0)?,
        p = column(candidates, |row| row.p)?,
        code = integer_vector(&codes)?
    ))
}

/// A [`selinf_core::reader::Scan`], with rows that count from one.
#[extendr]
fn rs_scan_file(file: Robj, layout: Robj, columns: Robj, keeping: Robj) -> Robj {
    respond(|| {
        let (file, layout) = (Opened::new(&file)?, layout_of(&layout)?);
        let (source, plan) = (file.source(), plan_of(&columns, &keeping)?);
        let found = run(file.cost(), |job| scan(job, source, &layout, &plan))?;
        if let Some((row, line)) = found.refused {
            let line = String::from_utf8_lossy(&line).into_owned();
            return Ok(list!(refused_row = row as f64 + 1.0, line = line));
        }
        Ok(list!(
            summary = summary_list(&found.summary)?,
            families = tally_list(&found.families)?,
            left_out = found.left_out as f64,
            untested = found.untested as f64,
            lost = found.lost as f64,
            text = raw_vector(&found.kept.text)?,
            rows = column(&found.kept.rows, |&row| row as f64 + 1.0)?,
            p = vector(&found.kept.p)?,
            kept_up_to = found.kept_up_to,
            strong_below = found.strong_below,
            stride = found.stride as f64
        ))
    })
}

extendr_module! {
    mod scans;
    fn rs_scan_file;
}
