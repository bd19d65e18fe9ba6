//! Clumps and regions.

use extendr_api::prelude::*;
use selinf_core::job::checked::*;
use selinf_core::loci::{clump, combine, listed_variants, Linkage, Panel, Ranges, Variants};
use selinf_core::numeric::arithmetic::{Log, Plain};

use crate::boundary::{
    column, doubles, element, field, integers, number, respond, run, texts, Outcome,
};
use crate::files::path_of;

/// The number of variants in a `.bim` file, its chromosomes, and the variants that have one of
/// these ids or positions.
#[extendr]
fn rs_listed_variants(file: Robj, ids: Robj, positions: Robj) -> Robj {
    respond(|| {
        let (path, ids, positions) = (path_of(&file)?, texts(&ids)?, doubles(&positions)?);
        let found = run(1e7, |job| listed_variants(job, &path, &ids, positions))?;
        let matches = &found.matches;
        Ok(list!(
            count = found.len as f64,
            chromosomes = found.chromosomes.iter().map(String::as_str).collect_checked(),
            row = column(matches, |variant| variant.row as f64 + 1.0)?,
            chromosome = matches.iter().map(|variant| &*variant.chromosome).collect_checked(),
            id = matches.iter().map(|variant| &*variant.id).collect_checked(),
            position = column(matches, |variant| variant.position)?
        ))
    })
}

/// `panel` is `NULL`, or has the `name` of a `.bed` file, who is `counted` there, each variant's
/// `row`, and `r2`.
#[extendr]
fn rs_clump(rows: Robj, distance: f64, panel: Robj) -> Robj {
    respond(|| {
        let [chromosome, position, ln_p] =
            ["chromosome", "position", "log_p"].map(|name| field(&rows, name));
        let variants = Variants { chromosome: chromosome?, position: position?, ln_p: ln_p? };
        let opened = match panel.is_null() {
            true => None,
            false => {
                let counted =
                    field(&panel, "counted")?.iter().map(|&is| is == 1.0).collect_checked();
                let row = |&row: &f64| (row >= 1.0).then(|| row as usize - 1);
                let rows = field(&panel, "row")?.iter().map(row).collect_checked();
                Some((Panel::new(path_of(&panel)?, &counted), rows, number(&panel, "r2")?))
            }
        };
        let linkage = opened.as_ref().map(|(panel, rows, r2)| Linkage { panel, rows, r2: *r2 });
        let cost = variants.ln_p.len() as f64 * if linkage.is_some() { 1e4 } else { 20.0 };
        let found = run(cost, |job| clump(job, &variants, distance, linkage))?;
        Ok(list!(
            lead = column(&found, |variant| variant.0 as f64 + 1.0)?,
            has_genotypes = column(&found, |variant| f64::from(u8::from(variant.1)))?
        ))
    })
}

fn ranges<'a>(list: &'a Robj, chromosome: &'a Robj) -> Outcome<Ranges<'a>> {
    let (start, end) = (field(list, "start")?, field(list, "end")?);
    Ok(Ranges { chromosome: integers(chromosome)?, start, end })
}

/// Each region's Simes `p`, its `size`, its `lead`, and the `first` and `last` test that may be in
/// it.
#[extendr]
fn rs_combine_regions(tests: Robj, p: Robj, are_logs: bool, regions: Robj) -> Robj {
    respond(|| {
        let codes = [&tests, &regions].map(|list| element(list, "chromosome"));
        let (tests, regions) = (ranges(&tests, &codes[0])?, ranges(&regions, &codes[1])?);
        let p = doubles(&p)?;
        let combine = if are_logs { combine::<Log> } else { combine::<Plain> };
        let cost = 20.0 * (p.len() + regions.start.len()) as f64;
        let (found, outside) = run(cost, |job| combine(job, &tests, p, &regions))?;
        let lead = |size: usize, lead: usize| if size > 0 { lead as f64 + 1.0 } else { f64::NAN };
        Ok(list!(
            p = column(&found, |region| region.p)?,
            size = column(&found, |region| region.size as f64)?,
            lead = column(&found, |region| lead(region.size, region.lead))?,
            first = column(&found, |region| region.among.start as f64 + 1.0)?,
            last = column(&found, |region| region.among.end as f64)?,
            outside = outside as f64
        ))
    })
}

extendr_module! {
    mod loci;
    fn rs_listed_variants;
    fn rs_clump;
    fn rs_combine_regions;
}
