//! The short, plain numbers that fill most files, read sixteen digits at a time.
//!
//! A general parser loops over the digits, and mispredicts where each field ends. Here the field's
//! end is known. Any other form goes to fast-float2, against which this is tested.

use super::records::Span;
use super::Layout;
use crate::job::{last_digits, vectorised};

const POWERS: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// The value of the `count` digits before `end`, which are at most sixteen.
#[inline(always)]
fn digits(bytes: &[u8], end: usize, count: usize) -> Option<u64> {
    last_digits(bytes.get(end.wrapping_sub(16)..end)?.try_into().ok()?, count)
}

/// A field of one to nine digits, without a leading zero.
#[inline(always)]
pub fn short_whole(bytes: &[u8], (start, end): Span) -> Option<i32> {
    let (start, count) = (start as usize, (end - start) as usize);
    if !(1..=9).contains(&count) || (count > 1 && bytes[start] == b'0') {
        return None;
    }
    digits(bytes, start + count, count).map(|value| value as i32)
}

/// A field such as `-0.0123`: one digit, a point, and up to fourteen more.
///
/// Its digits and its power of ten are both exact as doubles, so one division rounds correctly.
#[inline(always)]
pub fn short_fraction(bytes: &[u8], (start, end): Span) -> Option<f64> {
    let is_negative = bytes[start as usize] == b'-';
    let first = start as usize + usize::from(is_negative);
    let decimals = (end as usize).wrapping_sub(first + 2);
    if !(1..=14).contains(&decimals) || bytes[first + 1] != b'.' || !bytes[first].is_ascii_digit() {
        return None;
    }
    let (units, power) = (f64::from(bytes[first] - b'0'), POWERS[decimals]);
    let size = (units * power + digits(bytes, end as usize, decimals)? as i64 as f64) / power;
    Some(f64::from_bits(size.to_bits() | u64::from(is_negative) << 63))
}

/// Each field as a [`short_fraction`], or else NaN. A loop that does nothing else runs much faster.
#[inline(never)]
pub fn short_fractions(
    bytes: &[u8],
    fields: impl ExactSizeIterator<Item = Span>,
    layout: &Layout,
) -> Vec<f64> {
    if layout.decimal_comma {
        return vec![f64::NAN; fields.len()];
    }
    let mut values = vec![0.0; fields.len()];
    vectorised(
        #[inline(always)]
        || {
            for (slot, field) in values.iter_mut().zip(fields) {
                *slot = short_fraction(bytes, field).unwrap_or(f64::NAN);
            }
        },
    );
    values
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn what_is_read_has_the_bits_of_the_general_parser() {
        let (mut random, mut read) = (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), [0, 0]);
        for _ in 0..300_000 {
            let len = random.gen_range(0..19);
            let mut field: Vec<u8> = (0..len).map(|_| random.gen_range(b'0'..=b'9')).collect();
            for (position, chance, marks) in
                [(1, 0.6, &b"."[..]), (0, 0.3, b"-"), (len / 2, 0.2, b"./:e- \xb0\xff")]
            {
                if random.gen_bool(chance) {
                    field.insert(position.min(field.len()), *marks.choose(&mut random).unwrap());
                }
            }
            let before = &b"9876543210987654321,"[random.gen_range(0..9)..];
            let span = (before.len() as u32, (before.len() + field.len()) as u32);
            let bytes = [before, &field, b"\n"].concat();
            let general = fast_float2::parse::<f64, _>(&field).ok().map(f64::to_bits);
            if let Some(value) = short_fraction(&bytes, span) {
                assert_eq!(Some(value.to_bits()), general);
                read[0] += 1;
            }
            if let Some(value) = short_whole(&bytes, span) {
                assert_eq!(value.to_string().as_bytes(), field);
                read[1] += 1;
            }
        }
        assert!(read[0] > 50_000 && read[1] > 20_000, "{read:?}");
    }
}
