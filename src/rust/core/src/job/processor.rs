//! Help from the processor. None of it changes a result.

#![allow(unsafe_code)]

/// Runs a loop with AVX2 where the processor has it. Mark the closure `#[inline(always)]`.
///
/// Fused multiply-add stays off, so the arithmetic rounds as it does on any other machine.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        unsafe fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Hints that a value is about to be used.
#[inline(always)]
pub fn prefetch(place: *const f64) {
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

#[cfg(test)]
mod tests {
    use super::*;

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
