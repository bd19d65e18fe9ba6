//! The adjusted value of a procedure whose second step depends on how much its first step rejects.

use crate::numeric::roots::nearest_failing;
use crate::{Job, Result};

/// Replaces each sorted value `v` by the least, over `k`, of `max(rising[k - 1], falling(v, k))`,
/// or by `top`.
///
/// One term rises in `k` and the other falls, so the least is where they cross. `falling` rises
/// with `v`, so the crossing moves to larger `k` as `v` grows.
pub fn least_maximum(
    job: &Job,
    sorted: &mut [f64],
    rising: &[f64],
    top: f64,
    falling: impl Fn(f64, usize) -> f64 + Sync,
) -> Result<()> {
    job.for_chunks(sorted, |_, values| {
        let before_crossing = |value: f64, k: usize| rising[k] < falling(value, k + 1);
        let (mut k, mut start) = (0, 0);
        // A few small values move the crossing over most of its range, and the rest hardly at all.
        while start < values.len() {
            k = nearest_failing(k..rising.len(), |k| before_crossing(values[start], k));
            let stays = |i: usize| k == rising.len() || !before_crossing(values[i], k);
            let end = nearest_failing(start + 1..values.len(), stays);
            let cap = rising.get(k).copied().unwrap_or(top);
            values[start..end].iter_mut().for_each(|value| *value = falling(*value, k).min(cap));
            start = end;
        }
    })
}
