//! An allocator that keeps some memory back, since Rust aborts when an ordinary allocation fails.
//!
//! Whatever grows with the input is [`checked`](super::checked), and may be refused. Other
//! allocations are small, but one of them may still find that memory has run out. It is then served
//! from the reserve, and every job stops at its next task.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};

use crate::{Error, Result};

/// The bytes in one slice of the reserve. It is never written to, so it uses only address space.
const SLICE: usize = 8 << 20;
const LEAST_SLICES: usize = 4;

#[allow(clippy::declare_interior_mutable_const)]
const EMPTY: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static SLICES: [AtomicPtr<u8>; 64] = [EMPTY; 64];

/// The size of the request that needed the reserve, or zero.
static SHORTAGE: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static MAY_REFUSE: Cell<bool> = const { Cell::new(false) };
}

/// Slices are mapped directly, because glibc would keep a freed slice in one thread's heap, where
/// the other threads cannot reach it.
#[cfg(target_os = "linux")]
mod slices {
    use libc::{mmap, munmap, MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE};

    pub fn take() -> Option<*mut u8> {
        let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);
        // SAFETY: the system chooses the place, so the mapping replaces nothing.
        let slice = unsafe { mmap(std::ptr::null_mut(), super::SLICE, access, kind, -1, 0) };
        (slice != MAP_FAILED).then_some(slice.cast())
    }

    pub unsafe fn give_back(slice: *mut u8) {
        munmap(slice.cast(), super::SLICE);
    }
}

#[cfg(not(target_os = "linux"))]
mod slices {
    use super::{GlobalAlloc, Layout, System};

    const LAYOUT: Layout = Layout::new::<[u8; super::SLICE]>();

    pub fn take() -> Option<*mut u8> {
        // SAFETY: the layout is not empty.
        Some(unsafe { System.alloc(LAYOUT) }).filter(|slice| !slice.is_null())
    }

    pub unsafe fn give_back(slice: *mut u8) {
        System.dealloc(slice, LAYOUT);
    }
}

/// Fills the reserve for work on so many threads, and forgets any shortage.
pub fn fill_reserve(threads: usize) -> Result<()> {
    for slot in SLICES.iter().take(LEAST_SLICES + threads / 2) {
        if slot.load(SeqCst).is_null() {
            slot.store(slices::take().ok_or(Error::OutOfMemory(SLICE))?, SeqCst);
        }
    }
    SHORTAGE.store(0, Relaxed);
    Ok(())
}

/// Returns one slice to the system, if any is left.
fn release_slice() -> bool {
    let mut held = SLICES.iter().map(|slot| slot.swap(null_mut(), SeqCst));
    let Some(slice) = held.find(|slice| !slice.is_null()) else { return false };
    // SAFETY: the slice was taken, and the swap has made it ours alone.
    unsafe { slices::give_back(slice) };
    true
}

/// Returns the reserve to the system, so that the caller has room to report a shortage.
pub fn release_reserve() {
    while release_slice() {}
}

/// Fails if memory has run out since the reserve was filled.
#[inline]
pub fn no_shortage() -> Result<()> {
    match SHORTAGE.load(Relaxed) {
        0 => Ok(()),
        bytes => Err(Error::OutOfMemory(bytes)),
    }
}

/// Runs an allocation whose caller can handle failure, and returns whether it succeeded. Such an
/// allocation never draws on the reserve.
pub(super) fn is_granted(request: impl FnOnce() -> bool) -> bool {
    MAY_REFUSE.set(true);
    let granted = no_shortage().is_ok() && request();
    MAY_REFUSE.set(false);
    granted
}

/// The system's allocator, backed by the reserve.
#[derive(Debug)]
pub struct WithReserve;

#[inline(always)]
fn or_from_reserve(bytes: usize, request: impl Fn() -> *mut u8) -> *mut u8 {
    match request() {
        block if block.is_null() => from_reserve(bytes, &request),
        block => block,
    }
}

#[cold]
fn from_reserve(bytes: usize, request: &dyn Fn() -> *mut u8) -> *mut u8 {
    if MAY_REFUSE.get() {
        return null_mut();
    }
    SHORTAGE.store(bytes, Relaxed);
    loop {
        let has_released = release_slice();
        let block = request();
        if !block.is_null() || !has_released {
            return block;
        }
    }
}

// SAFETY: every request goes to the system's allocator as it came. One that fails changes nothing,
// so it may be made again.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_from_reserve(layout.size(), || System.alloc(layout))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_from_reserve(layout.size(), || System.alloc_zeroed(layout))
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_from_reserve(size, || System.realloc(block, layout, size))
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout);
    }
}
