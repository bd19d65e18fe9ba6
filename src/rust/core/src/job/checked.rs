//! The allocations that grow with the input. Each does what its namesake in `std` does, but where
//! the original would abort the process, it unwinds to [`caught`].
//!
//! ```
//! use selinf_core::job::checked::*;
//! use selinf_core::Error;
//!
//! assert_eq!(caught(|| (1..4).collect_checked()), Ok(vec![1, 2, 3]));
//! assert_eq!(caught(|| vec_checked(0u8, usize::MAX)), Err(Some(Error::OutOfMemory(usize::MAX))));
//! ```

use std::collections::{BinaryHeap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::mem::size_of;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};

use super::reserve::{is_granted, no_shortage};
use crate::Error;

/// The result of some work, or why it unwound: for lack of memory, or else by a bug.
pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, Option<Error>> {
    // A decompressor panics when it is refused memory.
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|cause| cause.downcast_ref().copied().or(no_shortage().err()))
}

/// Unwinds unless a request for `len` values is granted.
#[cold]
fn insist<T>(len: usize, request: impl FnOnce() -> bool) {
    if !is_granted(request) {
        resume_unwind(Box::new(Error::OutOfMemory(len.saturating_mul(size_of::<T>()))));
    }
}

/// Whether so many bytes are free just now.
pub fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_free = is_granted(|| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(probe);
    is_free
}

/// As `vec![value; len]`.
pub fn vec_checked<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut values = Vec::new();
    values.resize_checked(len, value);
    values
}

/// As `vec![vec![0.0; columns]; rows]`.
pub fn table_checked(rows: usize, columns: usize) -> Vec<Vec<f64>> {
    (0..rows).map(|_| vec_checked(0.0, columns)).collect_checked()
}

/// A collection that can make room.
pub trait CheckedReserve {
    /// As `reserve`, and returns the collection so that calls can be chained.
    fn reserve_checked(&mut self, more: usize) -> &mut Self;
}

macro_rules! reserve_checked {
    ($item:ty) => {
        #[inline(always)]
        fn reserve_checked(&mut self, more: usize) -> &mut Self {
            if self.capacity() - self.len() < more {
                insist::<$item>(more.max(self.len()), || self.try_reserve(more).is_ok());
            }
            self
        }
    };
}

impl<T> CheckedReserve for Vec<T> {
    reserve_checked!(T);
}

impl<T: Ord> CheckedReserve for BinaryHeap<T> {
    reserve_checked!(T);
}

impl<K: Eq + Hash, V, S: BuildHasher> CheckedReserve for HashMap<K, V, S> {
    reserve_checked!((K, V));
}

/// The ways for a vector to grow.
pub trait CheckedVec<T> {
    /// As `push`.
    fn push_checked(&mut self, value: T);
    /// As `extend`.
    fn extend_checked(&mut self, values: impl IntoIterator<Item = T>);
    /// As `resize`.
    fn resize_checked(&mut self, len: usize, value: T)
    where
        T: Clone;
}

impl<T> CheckedVec<T> for Vec<T> {
    #[inline(always)]
    fn push_checked(&mut self, value: T) {
        self.reserve_checked(1).push(value);
    }

    #[inline(always)]
    fn extend_checked(&mut self, values: impl IntoIterator<Item = T>) {
        let values = values.into_iter();
        match values.size_hint() {
            (least, Some(most)) if least == most => self.reserve_checked(most).extend(values),
            _ => values.for_each(|value| self.push_checked(value)),
        }
    }

    #[inline]
    fn resize_checked(&mut self, len: usize, value: T)
    where
        T: Clone,
    {
        self.reserve_checked(len.saturating_sub(self.len())).resize(len, value);
    }
}

/// The ways for an iterator to become a vector.
pub trait CheckedIterator: Iterator + Sized {
    /// As `collect::<Vec<_>>`.
    #[inline]
    fn collect_checked(self) -> Vec<Self::Item> {
        let mut values = Vec::new();
        values.extend_checked(self);
        values
    }

    /// As `collect::<Result<Vec<_>, _>>`.
    fn try_collect_checked<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut values = Vec::new();
        values.reserve_checked(self.size_hint().0);
        for value in self {
            values.push_checked(value?);
        }
        Ok(values)
    }
}

impl<I: Iterator> CheckedIterator for I {}

/// As `to_vec`.
pub fn to_vec_checked<T: Copy>(values: &[T]) -> Vec<T> {
    let mut copy = Vec::new();
    copy.reserve_checked(values.len()).extend_from_slice(values);
    copy
}

/// As `concat`, but each part is freed once it has been moved.
pub fn concat_checked<T>(parts: Vec<Vec<T>>) -> Vec<T> {
    let mut whole = Vec::new();
    whole.reserve_checked(parts.iter().map(Vec::len).sum());
    parts.into_iter().for_each(|part| whole.extend(part));
    whole
}
