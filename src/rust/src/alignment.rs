//! Joins the tables of several studies.

use extendr_api::prelude::*;
use selinf_core::alignment::{gather, orient, AlleleColumns, Ambiguous, Join};
use selinf_core::Error;

use crate::boundary::{
    column, doubles, filled, integer_vector, integers, respond, run, text_vector, Bytes, Outcome,
};

fn bytes_of(columns: &[Robj]) -> Outcome<Vec<Bytes>> {
    columns.iter().map(Bytes::of).collect()
}

fn allele_columns<'a>(bytes: &'a [Bytes]) -> Option<AlleleColumns<'a>> {
    let view = |at: usize| bytes.get(at).map(Bytes::view);
    Some(AlleleColumns { effect: view(0)?, others: [view(1), view(2)] })
}

/// `keys` has a column for each study. `alleles` has for each a list, which may be empty, of its
/// effect alleles and of up to two columns that hold the others.
#[extendr]
fn rs_join_studies(keys: List, alleles: List, ambiguous: &str) -> Robj {
    respond(|| {
        let keys: Vec<Robj> = keys.values().collect();
        let unlisted = |columns: Robj| columns.as_list().map(|list| list.values().collect());
        let alleles: Vec<Vec<Robj>> =
            alleles.values().map(unlisted).collect::<Option<_>>().ok_or(Error::Mismatch)?;
        let (keys, rule) = (bytes_of(&keys)?, Ambiguous::from_name(ambiguous)?);
        let alleles =
            alleles.iter().map(|columns| bytes_of(columns)).collect::<Outcome<Vec<_>>>()?;
        let keys: Vec<_> = keys.iter().map(Bytes::view).collect();
        let alleles: Vec<_> = alleles.iter().map(|bytes| allele_columns(bytes)).collect();
        let (join, oriented) = run(keys.iter().map(|keys| 3.0 * keys.len as f64).sum(), |job| {
            let mut join = Join::new(job, &keys)?;
            let oriented = orient(job, &mut join.places, &alleles, rule)?;
            Ok((join, oriented))
        })?;
        let places = join.places.iter().map(|places| integer_vector(places));
        let (keyed, tallies) = (&join.counts, &oriented.tallies);
        let counts = list!(
            features = column(keyed, |keyed| keyed.features as f64)?,
            flipped = column(tallies, |tally| tally.flipped as f64)?,
            other_strand = column(tallies, |tally| tally.other_strand as f64)?,
            ambiguous = column(tallies, |tally| tally.ambiguous as f64)?,
            unknown_sign = column(tallies, |tally| tally.unknown_sign as f64)?,
            mismatched = column(tallies, |tally| tally.mismatched as f64)?,
            repeated = column(keyed, |keyed| keyed.repeated as f64)?,
            no_id = column(keyed, |keyed| keyed.unnamed as f64)?
        );
        Ok(list!(
            id = text_vector(&join.ids)?,
            places = List::from_values(places.collect::<Outcome<Vec<_>>>()?),
            effect_allele = text_vector(&oriented.alleles[0])?,
            other_allele = text_vector(&oriented.alleles[1])?,
            counts = counts,
            first_repeat =
                column(keyed, |keyed| keyed.first_row.map_or(f64::NAN, |row| row as f64 + 1.0))?
        ))
    })
}

/// The studies' columns of `values`, each at its `places`, one after the other.
#[extendr]
fn rs_gathered(values: List, places: List, are_signed: bool) -> Robj {
    respond(|| {
        let (values, places): (Vec<Robj>, Vec<Robj>) = values.values().zip(places.values()).unzip();
        let values = values.iter().map(doubles).collect::<Outcome<Vec<_>>>()?;
        let places = places.iter().map(integers).collect::<Outcome<Vec<_>>>()?;
        let (features, missing) = (places.first().map_or(0, |places| places.len()), f64::na());
        filled(features * places.len(), |out| {
            run(out.len() as f64, |job| {
                let mut studies = values.iter().zip(&places).zip(out.chunks_mut(features.max(1)));
                studies.try_for_each(|((values, places), out)| {
                    gather(job, values, places, are_signed, missing, out)
                })
            })
        })
    })
}

extendr_module! {
    mod alignment;
    fn rs_gathered;
    fn rs_join_studies;
}
