//! Hommel's procedure in linear time after sorting (Meijer, Krebs and Goeman 2019).

use crate::numeric::arithmetic::Arithmetic;

/// The indices of the lower convex hull of the points `(index, p)`.
fn lower_hull<A: Arithmetic>(sorted: &[f64]) -> Vec<usize> {
    let mut hull: Vec<usize> = Vec::new();
    for (c, &top) in sorted.iter().enumerate() {
        while let [.., a, b] = hull[..] {
            let height = |i: usize| A::in_units_of(sorted[i], top);
            if (height(b) - height(a)) * ((c - a) as f64) < (height(c) - height(a)) * (b - a) as f64 {
                break;
            }
            hull.pop();
        }
        hull.push(c);
    }
    hull
}

/// For each `s`, the Simes p-value of the family without its `s` smallest members.
///
/// That is `size - s` times the least slope from `(s, 0)` to a later point. The least slope touches the
/// lower hull, at a vertex that only moves right.
pub fn simes_of_tails<A: Arithmetic>(sorted: &[f64], size: f64) -> Vec<f64> {
    let hull = lower_hull::<A>(sorted);
    let mut vertex = 0;
    let mut highest = A::ZERO;
    let simes = |s: usize| {
        let through = |i: usize| A::times(sorted[i], (size - s as f64) / (i + 1 - s) as f64);
        while hull[vertex] < s
            || (vertex + 1 < hull.len() && through(hull[vertex + 1]) <= through(hull[vertex]))
        {
            vertex += 1;
        }
        highest = highest.max(through(hull[vertex]).min(A::ONE));
        highest
    };
    (0..sorted.len()).map(simes).collect()
}

/// The adjusted value is `min over s of max(simes(s - 1), (size - s) p)`, found where the two cross.
pub fn adjust<A: Arithmetic>(sorted: &mut [f64], size: f64) {
    let simes = simes_of_tails::<A>(sorted, size);
    let mut removed = 0;
    for p in sorted {
        let bonferroni = |removed: usize| A::times(*p, (size - removed as f64).max(0.0));
        while removed < simes.len() && simes[removed] < bonferroni(removed + 1) {
            removed += 1;
        }
        *p = bonferroni(removed).min(simes.get(removed).copied().unwrap_or(A::ONE));
    }
}
