//! Loops that store to addresses which they have only just looked up.
//!
//! Once a few nearby items have updated the same counter, a processor makes every load wait for the
//! addresses of the stores before it, and such a loop runs at a third of its speed. Taking each
//! stage for several items at once avoids the wait.

use std::sync::atomic::{compiler_fence, Ordering::SeqCst};

const LANES: usize = 8;

/// Does `write(i, advance(read(i)))` for each `i` below `len`. Each stage sees the items in order.
#[inline(always)]
pub fn staged<A: Copy + Default, B: Copy + Default>(
    len: usize,
    read: impl Fn(usize) -> A,
    mut advance: impl FnMut(A) -> B,
    mut write: impl FnMut(usize, B),
) {
    let whole = len - len % LANES;
    let mut first = 0;
    while first < whole {
        let (mut loaded, mut advanced) = ([A::default(); LANES], [B::default(); LANES]);
        (0..LANES).for_each(|lane| loaded[lane] = read(first + lane));
        compiler_fence(SeqCst);
        (0..LANES).for_each(|lane| advanced[lane] = advance(loaded[lane]));
        compiler_fence(SeqCst);
        (0..LANES).for_each(|lane| write(first + lane, advanced[lane]));
        first += LANES;
    }
    (whole..len).for_each(|i| write(i, advance(read(i))));
}

/// Fills `out` with the values at some positions.
#[inline(never)]
pub fn gather<P: Copy + Into<u32>>(values: &[f64], positions: &[P], out: &mut [f64]) {
    let value = |&position: &P| values[position.into() as usize];
    let whole = out.len() - out.len() % LANES;
    for (slots, positions) in out.chunks_exact_mut(LANES).zip(positions.chunks_exact(LANES)) {
        slots
            .copy_from_slice(&std::array::from_fn::<f64, LANES, _>(|lane| value(&positions[lane])));
    }
    out[whole..]
        .iter_mut()
        .zip(&positions[whole..])
        .for_each(|(slot, position)| *slot = value(position));
}
