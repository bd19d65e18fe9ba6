//! States every study's effect for the allele of the first study that has the variant.

use super::alleles::{AlleleColumns, Alleles, BaseRelations, Relation, Strand};
use super::join::Place;
use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::texts::Texts;
use crate::{Error, Job, Result};

/// What becomes of an A/T or C/G variant, whose strand cannot be seen.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ambiguous {
    /// It is matched as written, unless other variants show that the studies' strands differ.
    Judged,
    /// It is always matched as written.
    Kept,
    /// It is never matched.
    Dropped,
}

impl Ambiguous {
    /// The rule that selinf calls `name`.
    pub fn from_name(name: &str) -> Result<Self> {
        Ok(match name {
            "auto" => Self::Judged,
            "keep" => Self::Kept,
            "drop" => Self::Dropped,
            _ => return Err(Error::Mismatch),
        })
    }
}

/// How many of a study's variants met each case.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    /// Its effect was that of the other allele, on either strand.
    pub flipped: usize,
    /// It was written on the other strand.
    pub other_strand: usize,
    /// It is A/T or C/G, and was matched as written.
    pub ambiguous: usize,
    /// It is A/T or C/G, and was left out.
    pub unknown_sign: usize,
    /// Its alleles could not be matched, and it was left out.
    pub mismatched: usize,
}

/// The alleles for which the effects are now stated, and counts of the changes made.
#[derive(Debug)]
pub struct Orientation {
    /// The effect allele of each feature, and its other allele.
    pub alleles: [Texts; 2],
    /// A tally for each study.
    pub tallies: Vec<Tally>,
}

/// A feature that no study gives alleles for.
const NO_REFERENCE: u16 = u16::MAX;

/// A study that has alleles, and its place for each feature.
struct Study<'a> {
    alleles: Alleles<'a>,
    places: &'a mut [i32],
    position: usize,
}

impl Study<'_> {
    fn row(&self, feature: usize) -> Option<usize> {
        Place::row(self.places[feature])
    }
}

/// What the alleles say of one study's entry.
#[derive(Clone, Copy)]
enum Verdict {
    NothingToCompare,
    Mismatch,
    Match(Relation),
}

/// The first study that gives each feature's effect allele, or failing that the first to list it.
fn references_of(job: &Job, studies: &[Study], features: usize) -> Result<Vec<u16>> {
    let mut references = zeros(features)?;
    job.update(&mut references, |feature, _| {
        let knows = |study: &Study| {
            study.row(feature).is_some_and(|row| study.alleles.has_effect_allele(row))
        };
        let lists = |study: &Study| study.row(feature).is_some();
        let first = studies.iter().position(knows).or_else(|| studies.iter().position(lists));
        first.map_or(NO_REFERENCE, |first| first as u16)
    })?;
    Ok(references)
}

fn verdicts_of(
    job: &Job,
    studies: &[Study],
    own: usize,
    references: &[u16],
) -> Result<Vec<Verdict>> {
    let (bases, alleles) = (BaseRelations::new(), &studies[own].alleles);
    let mut verdicts = vec_checked(Verdict::NothingToCompare, references.len());
    job.for_chunks(&mut verdicts, |first, slots| {
        // Fetching these in a loop of their own lets the cache misses overlap.
        let fetch = |feature| alleles.single_letters(studies[own].row(feature)?);
        let letters: Vec<_> = (first..first + slots.len()).map(fetch).collect();
        for ((slot, letters), feature) in slots.iter_mut().zip(letters).zip(first..) {
            let position = usize::from(references[feature]);
            let Some(reference) = studies.get(position).filter(|_| position != own) else {
                continue;
            };
            let Some((row, theirs)) = studies[own].row(feature).zip(reference.row(feature)) else {
                continue;
            };
            let both = letters.zip(reference.alleles.single_letters(theirs));
            let relation = both
                .and_then(|(own, theirs)| bases.get(own, theirs))
                .unwrap_or_else(|| alleles.pair(row).relation_to(reference.alleles.pair(theirs)));
            *slot = relation.map_or(Verdict::Mismatch, Verdict::Match);
        }
    })?;
    Ok(verdicts)
}

/// For each reference study, whether any of this study's variants is on the opposite strand.
fn strand_conflicts(verdicts: &[Verdict], references: &[u16], studies: usize) -> Vec<bool> {
    let mut conflicts = vec![false; studies];
    for (verdict, &reference) in verdicts.iter().zip(references) {
        if let Verdict::Match(Relation { strand: Strand::Other, .. }) = verdict {
            conflicts[usize::from(reference)] = true;
        }
    }
    conflicts
}

/// Flips or removes a study's places. `trusts` says, for each study that may set the effect allele,
/// whether an ambiguous variant can be matched to it.
fn apply(places: &mut [i32], verdicts: &[Verdict], references: &[u16], trusts: &[bool]) -> Tally {
    let mut tally = Tally::default();
    for ((place, verdict), &reference) in places.iter_mut().zip(verdicts).zip(references) {
        match *verdict {
            Verdict::NothingToCompare => {}
            Verdict::Mismatch => (*place, tally.mismatched) = (Place::ABSENT, tally.mismatched + 1),
            Verdict::Match(Relation { swapped, strand }) => {
                let is_ambiguous = strand == Strand::Ambiguous;
                let is_kept = !is_ambiguous | trusts[usize::from(reference)];
                *place *= i32::from(is_kept) * (1 - 2 * i32::from(swapped));
                tally.flipped += usize::from(is_kept & swapped);
                tally.other_strand += usize::from(strand == Strand::Other);
                tally.ambiguous += usize::from(is_ambiguous & is_kept);
                tally.unknown_sign += usize::from(!is_kept);
            }
        }
    }
    tally
}

/// The effect alleles of the references, or their other alleles, in upper case.
fn stated_alleles(studies: &[Study], references: &[u16], is_effect: bool) -> Texts {
    let mut texts = Texts::default();
    for (feature, &reference) in references.iter().enumerate() {
        let study = studies.get(usize::from(reference));
        let pair = study.and_then(|study| Some(study.alleles.pair(study.row(feature)?)));
        match pair.and_then(|pair| if is_effect { pair.effect } else { pair.other }) {
            Some(longer @ [_, _, ..]) => texts.push(Some(&longer.to_ascii_uppercase())),
            letter => texts.push(letter),
        }
    }
    texts
}

/// Rewrites the `places` of a [`super::Join`]. A study without `columns` is left as it is.
///
/// # Errors
/// [`Error::Mismatch`] if the columns are not those of the studies that were joined.
pub fn orient(
    job: &Job,
    places: &mut [Vec<i32>],
    columns: &[Option<AlleleColumns>],
    rule: Ambiguous,
) -> Result<Orientation> {
    Error::unless(places.len() == columns.len() && places.len() < usize::from(NO_REFERENCE))?;
    let (features, mut studies) = (places.first().map_or(0, Vec::len), Vec::new());
    for (position, (places, columns)) in places.iter_mut().zip(columns).enumerate() {
        if let Some(columns) = *columns {
            Error::unless(
                places.iter().fold(0, |last, &place| last.max(place)) as usize
                    <= columns.effect.len,
            )?;
            studies.push(Study { alleles: Alleles::new(job, columns)?, places, position });
        }
    }
    let references = references_of(job, &studies, features)?;
    let verdicts = (0..studies.len())
        .map(|own| verdicts_of(job, &studies, own, &references))
        .collect::<Result<Vec<_>>>()?;
    let conflicts = job.map(verdicts.iter().collect(), |verdicts| {
        Ok(strand_conflicts(verdicts, &references, studies.len()))
    })?;
    let (effect, other) = job.join(
        || stated_alleles(&studies, &references, true),
        || stated_alleles(&studies, &references, false),
    );
    // Two studies may share few variants, so a strand conflict between either of them and an
    // earlier study counts too.
    let trusts = |own: usize, reference: usize| match rule {
        Ambiguous::Judged => {
            !conflicts[own][..=reference].contains(&true) && !conflicts[reference].contains(&true)
        }
        _ => rule == Ambiguous::Kept,
    };
    let applied = job.map(studies.into_iter().enumerate().collect(), |(own, study)| {
        let trusts: Vec<bool> =
            (0..conflicts.len()).map(|reference| trusts(own, reference)).collect();
        Ok((study.position, apply(study.places, &verdicts[own], &references, &trusts)))
    })?;
    let mut tallies = vec![Tally::default(); columns.len()];
    applied.into_iter().for_each(|(position, tally)| tallies[position] = tally);
    Ok(Orientation { alleles: [effect, other], tallies })
}
