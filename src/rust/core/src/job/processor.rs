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
