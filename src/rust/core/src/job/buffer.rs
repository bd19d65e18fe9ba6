//! Large buffers. Faulting them in 4 kB at a time costs as much as ranking their contents.

#![allow(unsafe_code)]

use std::alloc::{alloc_zeroed, Layout};

use super::reserve::is_granted;
use crate::{Error, Result};

/// A number, or a struct of numbers, that is zero when all its bits are. Other crates cannot name
/// this trait, and so cannot implement it.
pub trait Zeroable {}
impl Zeroable for f64 {}
impl Zeroable for usize {}
impl Zeroable for u32 {}
impl Zeroable for u16 {}
impl Zeroable for u8 {}
impl Zeroable for i32 {}
impl Zeroable for [u32; 5] {}

/// A vector of zeros.
///
/// # Errors
/// [`Error::OutOfMemory`], where `vec!` would abort the process.
pub fn zeros<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    if len == 0 {
        return Ok(Vec::new());
    }
    let refused = Error::OutOfMemory(len.saturating_mul(std::mem::size_of::<T>()));
    let layout = Layout::array::<T>(len).map_err(|_| refused)?;
    let mut start = std::ptr::null_mut();
    let request = || {
        // SAFETY: the layout is not empty.
        start = unsafe { alloc_zeroed(layout) }.cast::<T>();
        !start.is_null()
    };
    if !is_granted(request) {
        return Err(refused);
    }
    // SAFETY: the global allocator gave this block for `len` numbers, and zero bits are a valid
    // one.
    let mut buffer = unsafe { Vec::from_raw_parts(start, len, len) };
    prefer_huge_pages(&mut buffer);
    Ok(buffer)
}

/// Makes room for `more` values, or returns false. The vector is expected to end `growth` times as
/// long as it is with them. Unused capacity costs nothing, whereas moving the vector later takes
/// time.
pub fn make_room<T>(values: &mut Vec<T>, more: usize, growth: f64) -> bool {
    let expected = (1.1 * growth.clamp(1.1, 1e4) * (values.len() + more) as f64) as usize;
    let hoped = expected.saturating_sub(values.len()).max(more);
    let has_room = values.capacity() - values.len() >= more
        || is_granted(|| values.try_reserve_exact(hoped).is_ok())
        || is_granted(|| values.try_reserve(more).is_ok());
    expect_writing(values.spare_capacity_mut(), more);
    has_room
}

/// Has the system make ready the pages for the next `count` of some slots that are filled in order.
pub fn expect_writing<T>(slots: &mut [T], count: usize) {
    let ahead = slots.len().min(count + PAGE_RUN / std::mem::size_of::<T>().max(1));
    advise(&mut slots[..ahead], Advice::AboutToWrite);
}

/// Copies bytes that are not needed again, and discards them.
pub fn move_bytes(from: &mut [u8], to: &mut [u8]) {
    advise(to, Advice::AboutToWrite);
    to.copy_from_slice(from);
    discard(from);
}

/// Gives the memory of some numbers back to the system, which freeing them often does not. They are
/// left as they were, or as zeros.
pub fn discard<T: Zeroable>(numbers: &mut [T]) {
    advise(numbers, Advice::Discard);
}

/// Asks Linux to back a buffer with huge pages. It is only advice, and does nothing elsewhere.
///
/// A file's columns go without. They are written once, in order, and are so large that the system
/// seldom has that many huge pages ready.
pub fn prefer_huge_pages<T>(buffer: &mut [T]) {
    advise(buffer, Advice::HugePages);
}

/// Ordinary pages are asked for and given back in runs of this many bytes, which is a multiple of
/// the size of a page on any machine.
const PAGE_RUN: usize = 1 << 18;
const HUGE_PAGE: usize = 2 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Advice {
    HugePages,
    /// Asking for many pages at once takes two thirds of the time of a fault for each.
    AboutToWrite,
    /// It may turn the contents to zeros.
    Discard,
}

/// Advises Linux on the whole runs of pages within a buffer. It may refuse, and nothing is lost.
fn advise<T>(buffer: &mut [T], advice: Advice) {
    let unit = if advice == Advice::HugePages { HUGE_PAGE } else { PAGE_RUN };
    let span = buffer.as_mut_ptr_range();
    let (start, end) =
        ((span.start as usize).next_multiple_of(unit), span.end as usize / unit * unit);
    if start < end {
        // SAFETY: the range lies inside a buffer that nothing else refers to. Its contents stay as
        // they are, unless they are discarded, and then zeros are valid too.
        #[cfg(target_os = "linux")]
        unsafe {
            let code = match advice {
                Advice::HugePages => libc::MADV_HUGEPAGE,
                Advice::AboutToWrite => libc::MADV_POPULATE_WRITE,
                Advice::Discard => libc::MADV_DONTNEED,
            };
            libc::madvise(start as *mut libc::c_void, end - start, code);
        }
    }
}
