//! The union of some studies' features, and the row of each feature in each study.

use super::equal_keys::{first_equal_rows, is_key};
use crate::job::checked::*;
use crate::job::zeros;
use crate::numeric::texts::{TextView, Texts};
use crate::{Error, Job, Result};

/// Encodes where a study has a feature. A place is a row counted from one, which is negated if the
/// effect there is for the other allele, or else zero.
pub struct Place;

impl Place {
    /// The study lacks the feature, or its entry cannot be used.
    pub const ABSENT: i32 = 0;

    /// The place of a row that is counted from zero.
    pub fn at(row: usize) -> i32 {
        row as i32 + 1
    }

    /// The row, counted from zero.
    pub fn row(place: i32) -> Option<usize> {
        (place.unsigned_abs() as usize).checked_sub(1)
    }
}

/// Counts of one study's features, and of its keys that are repeated or missing.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct KeyCounts {
    /// The features that it lists.
    pub features: usize,
    /// The keys that it has more than once.
    pub repeated: usize,
    /// The first row that repeats one.
    pub first_row: Option<usize>,
    /// The rows without a key, each of which is a feature of its own.
    pub unnamed: usize,
}

/// Several studies, joined by a key.
#[derive(Debug)]
pub struct Join {
    /// The key of each feature, in the order of their first appearance.
    pub ids: Texts,
    /// For each study, the [`Place`] of each feature. A key that a study repeats counts as absent
    /// from that study.
    pub places: Vec<Vec<i32>>,
    /// For each study, what its keys were like.
    pub counts: Vec<KeyCounts>,
}

impl Join {
    /// Joins studies, given the key of each of their rows.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if they have 2^31 rows or more in all.
    pub fn new(job: &Job, keys: &[TextView]) -> Result<Self> {
        Error::unless(keys.iter().map(|keys| keys.len).sum::<usize>() <= i32::MAX as usize)?;
        // Each entry starts as the first row with the same key, and becomes a feature number.
        let (mut numbers, mut features) = (first_equal_rows(job, keys)?, 0);
        for row in 0..numbers.len() {
            let first = numbers[row] as usize;
            numbers[row] = if first == row { features } else { numbers[first] };
            features += u32::from(first == row);
        }
        let mut rest = &numbers[..];
        let of_study = |keys: &TextView| {
            let own;
            (own, rest) = rest.split_at(keys.len);
            own
        };
        let numbers: Vec<&[u32]> = keys.iter().map(of_study).collect();
        let ((ids, unnamed), placed) = job.join(
            || distinct_ids(keys, &numbers),
            || job.map(numbers.clone(), |numbers| places_of(numbers, features as usize)),
        );
        let (places, mut counts): (Vec<_>, Vec<_>) = placed?.into_iter().unzip();
        counts.iter_mut().zip(unnamed).for_each(|(counts, unnamed)| counts.unnamed = unnamed);
        Ok(Self { ids, places, counts })
    }
}

/// The key of each feature, and the number of rows without one in each study.
fn distinct_ids(keys: &[TextView], numbers: &[&[u32]]) -> (Texts, Vec<usize>) {
    let (mut ids, mut next, mut unnamed) = (Texts::default(), 0, vec![0; keys.len()]);
    for ((keys, numbers), unnamed) in keys.iter().zip(numbers).zip(&mut unnamed) {
        for (key, &number) in keys.starting_at(0).zip(*numbers) {
            if number == next {
                ids.push(key);
                next += 1;
                *unnamed += usize::from(!is_key(key));
            }
        }
    }
    (ids, unnamed)
}

fn places_of(numbers: &[u32], features: usize) -> Result<(Vec<i32>, KeyCounts)> {
    let (mut places, mut repeated, mut first_row) = (zeros(features)?, Vec::new(), None);
    for (row, &feature) in numbers.iter().enumerate() {
        if std::mem::replace(&mut places[feature as usize], Place::at(row)) != Place::ABSENT {
            repeated.push_checked(feature as usize);
            first_row = first_row.or(Some(row));
        }
    }
    let is_new = |&feature: &usize| std::mem::take(&mut places[feature]) != Place::ABSENT;
    let features = numbers.len() - repeated.len();
    let repeated = repeated.into_iter().filter(is_new).count();
    Ok((places, KeyCounts { features, repeated, first_row, unnamed: 0 }))
}

/// Writes a study's `values` at their `places`, and `missing` elsewhere. Values that `are_signed`
/// change their sign where the effect is for the other allele.
pub fn gather(
    job: &Job,
    values: &[f64],
    places: &[i32],
    are_signed: bool,
    missing: f64,
    out: &mut [f64],
) -> Result<()> {
    Error::unless(places.len() == out.len())?;
    job.for_chunks(out, |first, slots| {
        for (slot, &place) in slots.iter_mut().zip(&places[first..]) {
            let value = Place::row(place).and_then(|row| values.get(row)).copied();
            // A branch on the sign would be mispredicted, and stall the loads behind it.
            let flip = u64::from(are_signed & (place < 0)) << 63;
            *slot = f64::from_bits(value.unwrap_or(missing).to_bits() ^ flip);
        }
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn a_large_join_agrees_with_a_hash_map() {
        let key = |i: usize| format!("{}{i}", ["rs", "a key that is too long to pack "][i % 2]);
        let studies: Vec<Vec<String>> = [(7, 100_000), (11, 150_001), (13, 0), (3, 70_000)]
            .map(|(step, rows)| (0..rows).map(|i| key(i * step % 150_000)).collect())
            .into();
        let texts: Vec<Texts> = studies
            .iter()
            .map(|keys| keys.iter().map(|key| Some(key.as_bytes())).collect())
            .collect();
        let views: Vec<_> = texts.iter().map(Texts::view).collect();
        let join = Join::new(&Job::on_threads(2), &views).unwrap();
        assert_eq!(join.ids.view().len, 150_000);
        for (study, keys) in studies.iter().enumerate() {
            let mut expected = HashMap::new();
            for (row, key) in keys.iter().enumerate() {
                expected.entry(key.as_bytes()).and_modify(|at| *at = 0).or_insert(Place::at(row));
            }
            for (id, place) in join.ids.view().starting_at(0).zip(&join.places[study]) {
                assert_eq!(place, expected.get(id.unwrap()).unwrap_or(&Place::ABSENT));
            }
            assert_eq!(join.counts[study].repeated, [0, 1, 0, 20_000][study]);
        }
    }

    #[test]
    fn rows_without_a_key_match_nothing() {
        let keys: Texts = [None, Some(&b"."[..]), Some(b""), Some(b"a")].into_iter().collect();
        let join = Join::new(&Job::serial(), &[keys.view(), keys.view()]).unwrap();
        assert_eq!(join.places[1], [0, 0, 0, 4, 1, 2, 3]);
        assert_eq!(
            join.counts[1],
            KeyCounts { features: 4, repeated: 0, first_row: None, unnamed: 3 }
        );
    }
}
