//! A variant's two alleles, and how those of two studies relate.

use crate::job::checked::*;
use crate::numeric::texts::TextView;
use crate::{Error, Job, Result};

/// Codes stored instead of a letter, for an allele that is unknown or has several letters.
const UNKNOWN: u8 = 0;
const LONGER: u8 = 1;

/// The columns in which a study writes its alleles.
#[derive(Debug, Clone, Copy)]
pub struct AlleleColumns<'a> {
    /// The allele whose effect is estimated.
    pub effect: TextView<'a>,
    /// The other allele is the first of these that is not the effect allele, as with PLINK's REF
    /// and ALT. A study may have neither.
    pub others: [Option<TextView<'a>>; 2],
}

/// The letter of an allele, in upper case. PLINK writes 0 for one that it has not seen.
fn letter_of(allele: Option<&[u8]>) -> u8 {
    match allele.unwrap_or_default() {
        [] | [b'.' | b'0' | b'?' | b'N' | b'n' | UNKNOWN | LONGER] | b"NA" => UNKNOWN,
        [letter] => letter.to_ascii_uppercase(),
        _ => LONGER,
    }
}

/// The alleles of one row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pair<'a> {
    pub effect: Option<&'a [u8]>,
    pub other: Option<&'a [u8]>,
}

/// A study's alleles, with a compact copy of the single-letter ones for quick access.
pub(super) struct Alleles<'a> {
    columns: AlleleColumns<'a>,
    letters: Vec<[u8; 2]>,
}

impl<'a> Alleles<'a> {
    pub fn new(job: &Job, columns: AlleleColumns<'a>) -> Result<Self> {
        let rows = columns.effect.len;
        Error::unless(columns.others.iter().flatten().all(|other| other.len == rows))?;
        let mut letters = vec_checked([UNKNOWN; 2], rows);
        job.for_chunks(&mut letters, |first, slots| {
            let mut others = columns.others.map(|other| other.map(|view| view.starting_at(first)));
            for (slot, effect) in slots.iter_mut().zip(columns.effect.starting_at(first)) {
                let [one, two] = &mut others;
                let candidates = [one, two].map(|column| column.as_mut()?.next()?);
                *slot = [letter_of(effect), letter_of(other_allele(effect, candidates))];
            }
        })?;
        Ok(Self { columns, letters })
    }

    /// The letters of a row, unless one of its alleles has several.
    pub fn single_letters(&self, row: usize) -> Option<[u8; 2]> {
        Some(self.letters[row]).filter(|letters| !letters.contains(&LONGER))
    }

    pub fn has_effect_allele(&self, row: usize) -> bool {
        self.letters[row][0] != UNKNOWN
    }

    pub fn pair(&self, row: usize) -> Pair<'_> {
        let letters = &self.letters[row];
        let written = |which: usize| {
            let effect = self.columns.effect.get(row);
            let others = || self.columns.others.map(|column| column?.get(row));
            if which == 0 {
                effect
            } else {
                other_allele(effect, others())
            }
        };
        let [effect, other] = [0, 1].map(|which| match letters[which] {
            UNKNOWN => None,
            LONGER => written(which),
            _ => Some(&letters[which..=which]),
        });
        Pair { effect, other }
    }
}

fn other_allele<'a>(
    effect: Option<&[u8]>,
    [first, second]: [Option<&'a [u8]>; 2],
) -> Option<&'a [u8]> {
    match (effect, first, second) {
        (Some(effect), Some(first), Some(_)) if effect.eq_ignore_ascii_case(first) => second,
        _ => first,
    }
}

fn are_complements(one: &[u8], other: &[u8]) -> bool {
    let pairs_with = |(a, b): (&u8, &u8)| {
        matches!(&[a.to_ascii_uppercase(), b.to_ascii_uppercase()], b"AT" | b"TA" | b"CG" | b"GC")
    };
    one.len() == other.len() && one.iter().zip(other.iter().rev()).all(pairs_with)
}

/// How a study's alleles relate to those of the study that sets the effect allele.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Relation {
    /// Whether this study's effect allele is the reference study's other allele.
    pub swapped: bool,
    pub strand: Strand,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Strand {
    Same,
    Other,
    /// As with A/T and C/G variants, a change of strand would look like a swap of the alleles.
    Ambiguous,
}

impl<'a> Pair<'a> {
    fn is_palindrome(self) -> bool {
        self.effect.zip(self.other).is_some_and(|(effect, other)| are_complements(effect, other))
    }

    /// METAL and others write I and D for the longer and the shorter allele of an indel.
    fn coded_like(self, other: Pair) -> Self {
        let is_coded = matches!(
            (other.effect, other.other),
            (Some(b"I"), Some(b"D")) | (Some(b"D"), Some(b"I"))
        );
        match self.effect.zip(self.other).filter(|_| is_coded) {
            Some((one, two)) if one.len() > two.len() => {
                Self { effect: Some(b"I"), other: Some(b"D") }
            }
            Some((one, two)) if one.len() < two.len() => {
                Self { effect: Some(b"D"), other: Some(b"I") }
            }
            _ => self,
        }
    }

    /// How these alleles relate to the `reference` ones, or `None` if they cannot be the same
    /// variant. A missing other allele matches any allele.
    pub fn relation_to(self, reference: Pair) -> Option<Relation> {
        let (own, reference) = (self.coded_like(reference), reference.coded_like(self));
        let effects = own.effect.zip(reference.effect)?;
        let fits = |same: fn(&[u8], &[u8]) -> bool, swapped: bool| {
            let theirs = [reference.effect, reference.other];
            let fit =
                |one: Option<&[u8]>, two| one.zip(two).map_or(true, |(one, two)| same(one, two));
            fit(own.effect, theirs[usize::from(swapped)])
                && fit(own.other, theirs[usize::from(!swapped)])
        };
        if let Some(swapped) =
            [false, true].into_iter().find(|&swapped| fits(<[u8]>::eq_ignore_ascii_case, swapped))
        {
            let is_ambiguous = own.is_palindrome()
                || reference.is_palindrome()
                || (swapped && are_complements(effects.0, effects.1));
            return Some(Relation {
                swapped,
                strand: if is_ambiguous { Strand::Ambiguous } else { Strand::Same },
            });
        }
        let swapped = [false, true].into_iter().find(|&swapped| fits(are_complements, swapped))?;
        Some(Relation { swapped, strand: Strand::Other })
    }
}

/// A table of the relation between any two pairs of single-base alleles, worked out once.
pub(super) struct BaseRelations([Option<Relation>; 256]);

impl BaseRelations {
    const BASES: &'static [u8; 4] = b"ACTG";

    pub fn new() -> Self {
        let base = |code: usize| Some(&Self::BASES[code & 3..][..1]);
        let pair = |code: usize| Pair { effect: base(code), other: base(code >> 2) };
        Self(std::array::from_fn(|code| pair(code).relation_to(pair(code >> 4))))
    }

    /// The stored relation, or `None` unless all four letters are A, C, G or T.
    pub fn get(&self, own: [u8; 2], reference: [u8; 2]) -> Option<Option<Relation>> {
        let (mut code, mut are_bases) = (0, true);
        for letter in [reference[1], reference[0], own[1], own[0]] {
            // Bits 1 and 2 of each base's ASCII code give its index in `BASES`.
            let base = usize::from(letter >> 1 & 3);
            (code, are_bases) = (code << 2 | base, are_bases & (Self::BASES[base] == letter));
        }
        are_bases.then(|| self.0[code])
    }
}

#[cfg(test)]
mod tests {
    use super::Strand::{Ambiguous, Other, Same};
    use super::*;

    fn pair(text: &str) -> Pair<'_> {
        let mut alleles = text.split('/').map(str::as_bytes);
        Pair { effect: alleles.next(), other: alleles.next() }
    }

    #[test]
    fn alleles_relate_as_a_geneticist_would_say() {
        for (own, reference, expected) in [
            ("A/G", "A/G", Some((false, Same))),
            ("g/a", "A/G", Some((true, Same))),
            ("T/C", "A/G", Some((false, Other))),
            ("C/T", "A/G", Some((true, Other))),
            ("T/A", "A/T", Some((true, Ambiguous))),
            ("A/C", "A/G", None),
            ("C/G", "A/T", None),
            ("at/a", "A/AT", Some((true, Same))),
            ("A/ATT", "A/AT", None),
            ("I/D", "A/AT", Some((true, Same))),
            ("GT/AA", "AC/TT", Some((false, Other))),
            ("G", "A/G", Some((true, Same))),
            ("T", "A/G", Some((false, Other))),
            ("G", "A", Some((true, Same))),
            ("T", "A", Some((true, Ambiguous))),
        ] {
            let relation = pair(own).relation_to(pair(reference));
            assert_eq!(relation.map(|found| (found.swapped, found.strand)), expected, "{own}");
            if let (&[a, b'/', b], &[c, b'/', d]) = (own.as_bytes(), reference.as_bytes()) {
                let upper = [a, b].map(|letter| letter.to_ascii_uppercase());
                assert_eq!(BaseRelations::new().get(upper, [c, d]), Some(relation));
            }
        }
    }
}
