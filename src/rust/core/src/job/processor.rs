//! Help from the processor. None of it changes a result.

#![allow(unsafe_code)]

/// Runs a loop with AVX2 and its instructions on bits, where the processor has them.
/// Mark the closure `#[inline(always)]`.
///
/// Fused multiply-add stays off, so the arithmetic rounds as it does on any other machine.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt")
    {
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        unsafe fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has all three.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Hints that a value is about to be used.
#[inline(always)]
pub fn prefetch<T>(place: *const T) {
    // SAFETY: a prefetch changes nothing and cannot fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(place.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    let _ = place;
}

/// The bytes that [`positions_of`] looks through at once.
pub const WINDOW: usize = 64;

/// A mask with a bit set for each byte of the window that equals `one` or `other`.
#[inline(always)]
pub fn positions_of(window: &[u8; WINDOW], one: u8, other: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        // SAFETY: every x86-64 processor has SSE2, and each load lies within the window.
        let quarter = |index: usize| unsafe {
            let bytes = _mm_loadu_si128(window.as_ptr().add(16 * index).cast());
            let equal = |byte: u8| _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8));
            (_mm_movemask_epi8(_mm_or_si128(equal(one), equal(other))) as u64) << (16 * index)
        };
        quarter(0) | quarter(1) | quarter(2) | quarter(3)
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_positions_of(window, one, other)
}

/// The comparisons vectorise, and one product gathers the lowest bits of eight bytes.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_positions_of(window: &[u8; WINDOW], one: u8, other: u8) -> u64 {
    let flags = window.map(|byte| u8::from((byte == one) | (byte == other)));
    let eighth = |index: usize| {
        let word = u64::from_le_bytes(std::array::from_fn(|byte| flags[8 * index + byte]));
        (word.wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * index)
    };
    (0..8).map(eighth).sum()
}

/// Visits the index of each value that passes a test, in order. The tests are vectorised, so that
/// no branch is mispredicted for each value that passes.
#[inline(always)]
pub fn for_each_where(values: &[f64], test: impl Fn(f64) -> bool, mut visit: impl FnMut(usize)) {
    for (index, run) in values.chunks(WINDOW).enumerate() {
        let mut passed = vectorised(
            #[inline(always)]
            || run.iter().enumerate().map(|(i, &value)| u64::from(test(value)) << i).sum::<u64>(),
        );
        while passed != 0 {
            visit(index * WINDOW + passed.trailing_zeros() as usize);
            passed &= passed - 1;
        }
    }
}

/// The number that the last `count` bytes of sixteen spell, if they are all digits.
#[inline(always)]
pub fn last_digits(bytes: &[u8; 16], count: usize) -> Option<u64> {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        static MASKS: [[u8; 16]; 2] = [[0; 16], [u8::MAX; 16]];
        // SAFETY: every x86-64 processor has SSE2, and each load lies within its array.
        let (are_digits, halves) = unsafe {
            let mask = _mm_loadu_si128(MASKS.as_ptr().cast::<u8>().add(count.min(16)).cast());
            let ones =
                _mm_sub_epi8(_mm_loadu_si128(bytes.as_ptr().cast()), _mm_set1_epi8(b'0' as i8));
            let ones = _mm_and_si128(ones, mask);
            let pairs = _mm_srli_epi16(_mm_mullo_epi16(ones, _mm_set1_epi16(1 + (10 << 8))), 8);
            let fours = _mm_madd_epi16(pairs, _mm_set1_epi32(100 + (1 << 16)));
            let fours = _mm_packs_epi32(fours, fours);
            let eights = _mm_madd_epi16(fours, _mm_set1_epi32(10_000 + (1 << 16)));
            let above_nine = _mm_movemask_epi8(_mm_adds_epu8(ones, _mm_set1_epi8(127 - 9)));
            (above_nine == 0, _mm_cvtsi128_si64(eights) as u64)
        };
        are_digits.then(|| (halves & 0xFFFF_FFFF) * 100_000_000 + (halves >> 32))
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_last_digits(bytes, count)
}

/// Eight digits at a time, in one word.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_last_digits(bytes: &[u8; 16], count: usize) -> Option<u64> {
    let eight = |word: u64, count: usize| {
        let ones = (word ^ 0x3030_3030_3030_3030) & !(u64::MAX >> (4 * count) >> (4 * count));
        if (ones | ones.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080 != 0 {
            return None;
        }
        let pairs = (ones.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00FF_00FF_00FF_00FF;
        let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_FFFF_0000_FFFF;
        Some(fours.wrapping_mul(1 + (10_000 << 32)) >> 32)
    };
    let words = u128::from_le_bytes(*bytes);
    let low = eight((words >> 64) as u64, count.min(8))?;
    Some(eight(words as u64, count.clamp(8, 16) - 8)? * 100_000_000 + low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_read_digits_as_the_standard_parser_does() {
        for (odd, place) in (0..=u8::MAX).flat_map(|odd| (0..16).map(move |place| (odd, place))) {
            let mut bytes = *b"9182736455099871";
            bytes[place] = odd;
            for count in 1..=16 {
                let tail = &bytes[16 - count..];
                let is_number = tail.iter().all(u8::is_ascii_digit);
                let expected = is_number.then(|| String::from_utf8_lossy(tail).parse().unwrap());
                assert_eq!(last_digits(&bytes, count), expected);
                assert_eq!(portable_last_digits(&bytes, count), expected);
            }
        }
    }

    #[test]
    fn both_ways_find_the_same_bytes() {
        for step in 1..200 {
            let window: [u8; WINDOW] = std::array::from_fn(|i| (i * i * step % 251 % 5) as u8 * 60);
            let expected = (0..WINDOW).map(|i| u64::from(matches!(window[i], 60 | 240)) << i).sum();
            assert_eq!(positions_of(&window, 60, 240), expected);
            assert_eq!(portable_positions_of(&window, 60, 240), expected);
        }
    }
}
