//! Roots and maxima of functions of one variable.

/// The first index of a range that fails a test, or its end. None that passes may follow one that
/// fails.
pub fn first_failing(mut range: std::ops::Range<usize>, passes: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start + range.len() / 2;
        range = if passes(middle) { middle + 1..range.end } else { range.start..middle };
    }
    range.start
}

/// As [`first_failing`], in a time that grows only with the log of the distance from the start.
#[inline]
pub fn nearest_failing(range: std::ops::Range<usize>, passes: impl Fn(usize) -> bool) -> usize {
    let (mut start, mut stride) = (range.start, 1);
    while start + stride <= range.end && passes(start + stride - 1) {
        start += stride;
        stride *= 2;
    }
    first_failing(start..(start + stride - 1).min(range.end), passes)
}

/// A root of `f` between two points, to an absolute `tolerance`, by Chandrupatla's method.
///
/// There is none to find unless `f` has opposite signs at the two points. `f` may be infinite.
pub fn between(mut f: impl FnMut(f64) -> f64, low: f64, high: f64, tolerance: f64) -> Option<f64> {
    let (mut a, mut b) = ((low, f(low)), (high, f(high)));
    if a.1 == 0.0 || b.1 == 0.0 {
        return Some(if a.1 == 0.0 { low } else { high });
    }
    if a.1.is_nan() || b.1.is_nan() || (a.1 > 0.0) == (b.1 > 0.0) {
        return None;
    }
    let mut step = 0.5;
    for _ in 0..2200 {
        let x = a.0 + step * (b.0 - a.0);
        let new = (x, f(x));
        // `a` is the newest point, `b` the other end of the bracket, and `c` the point just
        // dropped.
        let c = if (new.1 > 0.0) == (a.1 > 0.0) { a } else { std::mem::replace(&mut b, a) };
        a = new;
        let best = if a.1.abs() < b.1.abs() { a } else { b };
        let least = (2.0 * f64::EPSILON * best.0.abs() + 0.5 * tolerance) / (b.0 - a.0).abs();
        if least >= 0.5 || least.is_nan() || best.1 == 0.0 {
            return Some(best.0);
        }
        let (along, up) = ((a.0 - b.0) / (c.0 - b.0), (a.1 - b.1) / (c.1 - b.1));
        step = if up * up < along && (1.0 - up).powi(2) < 1.0 - along {
            a.1 / (b.1 - a.1) * c.1 / (b.1 - c.1)
                + (c.0 - a.0) / (b.0 - a.0) * a.1 / (c.1 - a.1) * b.1 / (c.1 - b.1)
        } else {
            0.5
        };
        step = if step.is_nan() { 0.5 } else { step.clamp(least, 1.0 - least) };
    }
    None
}

/// The position and height of a maximum of `f` between two points, by Brent's method.
pub fn maximum(
    mut f: impl FnMut(f64) -> f64,
    mut low: f64,
    mut high: f64,
    tolerance: f64,
) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let start = low + GOLDEN * (high - low);
    let mut best = (start, f(start));
    let (mut second, mut third) = (best, best);
    let (mut step, mut earlier_step) = (0.0f64, 0.0f64);
    for _ in 0..200 {
        let least = tolerance + 4.0 * f64::EPSILON * best.0.abs();
        if (best.0 - low).max(high - best.0) <= 2.0 * least {
            break;
        }
        let r = (best.0 - second.0) * (best.1 - third.1);
        let q = (best.0 - third.0) * (best.1 - second.1);
        let vertex = ((best.0 - third.0) * q - (best.0 - second.0) * r) / (2.0 * (r - q));
        let wider_side = if best.0 - low > high - best.0 { low - best.0 } else { high - best.0 };
        if vertex.abs() < 0.5 * earlier_step.abs() && (low..high).contains(&(best.0 + vertex)) {
            let near_an_end = (best.0 + vertex - low).min(high - best.0 - vertex) < 2.0 * least;
            (earlier_step, step) =
                (step, if near_an_end { least.copysign(wider_side) } else { vertex });
        } else {
            (earlier_step, step) = (wider_side, GOLDEN * wider_side);
        }
        let x = best.0 + step.abs().max(least).copysign(step);
        let new = (x, f(x));
        if new.1 >= best.1 {
            *(if x < best.0 { &mut high } else { &mut low }) = best.0;
            (third, second, best) = (second, best, new);
        } else {
            *(if x < best.0 { &mut low } else { &mut high }) = x;
            if new.1 >= second.1 || second.0 == best.0 {
                (third, second) = (second, new);
            } else if new.1 >= third.1 || third.0 == best.0 || third.0 == second.0 {
                third = new;
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_nearest_failure_is_found_from_any_start() {
        for end in 0..40 {
            for start in 0..=end {
                for first in start..=end {
                    let passes = |i: usize| {
                        assert!((start..end).contains(&i));
                        i < first
                    };
                    assert_eq!(nearest_failing(start..end, passes), first);
                }
            }
        }
    }

    #[test]
    fn a_root_takes_few_evaluations() {
        let mut calls = 0;
        let cube = |x: f64| {
            calls += 1;
            x.powi(3) - 2.0
        };
        assert_close(between(cube, 0.0, 5.0, 0.0).unwrap(), 2f64.cbrt(), 1e-15);
        assert!(calls < 16);
        assert_eq!(between(|x| x, 1.0, 2.0, 0.0), None);
    }

    #[test]
    fn a_maximum_is_found_inside_and_at_an_end() {
        assert_close(maximum(|x| x.ln() - x / 3.0, 0.1, 10.0, 1e-9).0, 3.0, 1e-7);
        assert_close(maximum(|x| x, 0.0, 1.0, 1e-9).0, 1.0, 1e-8);
    }
}
