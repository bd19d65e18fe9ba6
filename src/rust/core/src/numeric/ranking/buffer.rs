//! Large buffers. Faulting them in 4 kB at a time costs as much as ranking their contents.

#![allow(unsafe_code)]

use std::alloc::{alloc_zeroed, Layout};

use crate::{Error, Result};

/// A vector of zeros.
///
/// # Errors
/// [`Error::OutOfMemory`], where `vec!` would abort the process.
pub fn zeros(len: usize) -> Result<Vec<f64>> {
    if len == 0 {
        return Ok(Vec::new());
    }
    let refused = Error::OutOfMemory(len.saturating_mul(8));
    let layout = Layout::array::<f64>(len).map_err(|_| refused)?;
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc_zeroed(layout) }.cast::<f64>();
    if start.is_null() {
        return Err(refused);
    }
    // SAFETY: the global allocator gave this block for `len` doubles, and zero bits are a valid double.
    let mut buffer = unsafe { Vec::from_raw_parts(start, len, len) };
    prefer_huge_pages(&mut buffer);
    Ok(buffer)
}

/// Asks Linux to back a buffer with huge pages. It is only advice, and does nothing elsewhere.
pub fn prefer_huge_pages<T>(buffer: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let span = buffer.as_mut_ptr_range();
    let start = (span.start as usize + HUGE_PAGE - 1) & !(HUGE_PAGE - 1);
    let end = span.end as usize & !(HUGE_PAGE - 1);
    if start < end {
        // SAFETY: the range lies inside the buffer, and this advice leaves its contents as they are.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE);
        }
    }
}

/// Hints that a value is about to be read.
#[inline(always)]
pub fn prefetch(place: &f64) {
    // SAFETY: a prefetch changes nothing and cannot fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch((place as *const f64).cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    let _ = place;
}
