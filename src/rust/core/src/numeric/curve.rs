//! A costly smooth function on the whole line, tabulated where it is asked for.

use std::sync::OnceLock;

use super::legendre::{rule, Series};

const CELLS: usize = 32;
const WIDTH: f64 = 2.0;
const REACH: f64 = WIDTH * CELLS as f64 / 2.0;

/// Piecewise polynomials in `asinh(x)`, good to about 1e-9. Far out it continues as a straight
/// line, which is exact for the log of a power-law tail.
#[derive(Debug, Default)]
pub struct Curve {
    cells: [OnceLock<Vec<(f64, f64, Series)>>; CELLS],
}

fn tabulate(f: &dyn Fn(f64) -> f64, low: f64, high: f64, pieces: &mut Vec<(f64, f64, Series)>) {
    let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
    let series = Series::through(&rule().nodes.map(|x| f((middle + half * x).sinh())));
    if series.error() > 1e-9 * (1.0 + 0.01 * series.mean().abs()) && half > WIDTH / 2048.0 {
        tabulate(f, low, middle, pieces);
        tabulate(f, middle, high, pieces);
    } else {
        pieces.push((middle, half, series));
    }
}

impl Curve {
    /// `f(x)`, for the same `f` in every call.
    pub fn at(&self, x: f64, f: &dyn Fn(f64) -> f64) -> f64 {
        let inside = |u: f64| {
            let cell = (((u + REACH) / WIDTH) as usize).min(CELLS - 1);
            let pieces = self.cells[cell].get_or_init(|| {
                let (low, mut pieces) = (cell as f64 * WIDTH - REACH, Vec::new());
                tabulate(f, low, low + WIDTH, &mut pieces);
                pieces
            });
            let (middle, half, series) = &pieces
                [pieces.partition_point(|piece| piece.0 + piece.1 < u).min(pieces.len() - 1)];
            series.at((u - middle) / half)
        };
        let u = x.asinh();
        if u.abs() <= REACH {
            return inside(u);
        }
        let edge = inside(REACH.copysign(u));
        edge + (edge - inside((REACH - 1.0).copysign(u))) * (u.abs() - REACH)
    }
}
