//! A mixture of uniform priors is a step function, so its posterior is the likelihood in pieces.

use std::ops::Range;

use super::Continuous;
use crate::numeric::student::Student;

/// The edges in increasing order, zero among them, each with the prior density up to the next.
#[derive(Debug)]
pub struct Steps(Vec<(f64, f64)>);

impl Steps {
    pub fn new(uniforms: &[(f64, Range<f64>)]) -> Self {
        let ends = uniforms.iter().flat_map(|(_, range)| [range.start, range.end]);
        let mut edges: Vec<f64> = ends.chain([0.0]).collect();
        edges.sort_unstable_by(f64::total_cmp);
        edges.dedup();
        let height = |edge: f64| {
            let reaching = uniforms.iter().filter(|(_, range)| range.contains(&edge));
            reaching.map(|(weight, range)| weight / (range.end - range.start)).sum()
        };
        Self(edges.into_iter().map(|edge| (edge, height(edge))).collect())
    }
}

/// An edge of a step, with its distance from the statistic as `noise`.
#[derive(Debug, Clone, Copy)]
struct Edge {
    at: f64,
    noise: f64,
    /// The smaller tail of the noise, and the first moment of that tail.
    tail: f64,
    tail_moment: f64,
    /// The prior's density up to the next edge.
    height: f64,
}

/// The chance of noise between two edges.
fn chance_between(low: &Edge, high: &Edge) -> f64 {
    match (low.noise < 0.0, high.noise < 0.0) {
        (true, false) => 1.0 - low.tail - high.tail,
        _ => (low.tail - high.tail).abs(),
    }
}

#[derive(Debug)]
pub struct Posterior {
    z: f64,
    noise: Student,
    edges: Vec<Edge>,
    moments: (f64, f64),
}

impl Default for Posterior {
    fn default() -> Self {
        Self { z: 0.0, noise: Student::new(f64::INFINITY), edges: Vec::new(), moments: (0.0, 0.0) }
    }
}

impl Posterior {
    fn edge(&self, at: f64, height: f64) -> Edge {
        let (noise, df) = (at - self.z, self.noise.df());
        let factor = (1.0 + noise * noise / df) / (1.0 - df.recip());
        let tail_moment = factor * self.noise.ln_density(noise).exp();
        Edge { at, noise, tail: self.noise.upper(noise.abs()), tail_moment, height }
    }

    /// Each step's two edges, and its mass.
    fn pieces(&self) -> impl Iterator<Item = (&Edge, &Edge, f64)> {
        let pairs = self.edges.windows(2).map(|pair| (&pair[0], &pair[1]));
        pairs.map(|(low, high)| (low, high, low.height * chance_between(low, high)))
    }

    pub fn update(&mut self, prior: &Steps, noise: &Student, z: f64, scale: f64) -> Option<()> {
        let mut edges = std::mem::take(&mut self.edges);
        (self.z, self.noise) = (z, *noise);
        edges.clear();
        edges.extend(prior.0.iter().map(|&(at, height)| self.edge(at * scale, height / scale)));
        self.edges = edges;
        let per_df = noise.df().recip();
        let [mut mass, mut first, mut second, mut rounding] = [0.0; 4];
        for (low, high, piece) in self.pieces() {
            let ends = low.noise * low.tail_moment - high.noise * high.tail_moment;
            mass += piece;
            first += low.height * (low.tail_moment - high.tail_moment);
            second += ((1.0 - per_df) * low.height * ends + piece) / (1.0 - 2.0 * per_df);
            rounding += low.height
                * (low.tail + high.tail)
                * (1.0 + low.noise.abs().min(high.noise.abs()).powi(2));
        }
        let (shift, square) = (first / mass, second / mass);
        self.moments = (z + shift, (square - shift * shift).max(0.0));
        // The formulas divide by df - 2, and take differences of tails that may be nearly equal.
        (per_df < 0.4 && rounding < 1e5 * mass * self.moments.1.sqrt()).then_some(())
    }
}

impl Continuous for Posterior {
    fn sides(&self) -> [f64; 2] {
        let mut sides = [0.0; 2];
        self.pieces().for_each(|(low, _, mass)| sides[usize::from(low.at >= 0.0)] += mass);
        sides
    }

    fn moments(&self) -> (f64, f64) {
        self.moments
    }

    fn mass_below(&self, x: f64) -> f64 {
        let part = |(low, high, mass): (&Edge, &Edge, f64)| match x < high.at {
            true => low.height * chance_between(low, &self.edge(x, 0.0)),
            false => mass,
        };
        self.pieces().filter(|piece| piece.0.at < x).map(part).sum()
    }

    fn place_with(&self, [mut wanted, _]: [f64; 2], bounds: (f64, f64)) -> f64 {
        let mut place = f64::NAN;
        for (low, high, mass) in self.pieces().filter(|piece| piece.2 > 0.0) {
            place = high.at;
            if wanted <= mass {
                let (before, after) = (wanted / low.height, (mass - wanted) / low.height);
                let noise = if low.noise < 0.0 && low.tail + before < 0.5 {
                    -self.noise.upper_quantile((low.tail + before).ln())
                } else {
                    self.noise.upper_quantile((high.tail + after).ln())
                };
                place = (self.z + noise).max(low.at).min(high.at);
                break;
            }
            wanted -= mass;
        }
        place.max(bounds.0).min(bounds.1)
    }

    fn mode(&mut self) -> f64 {
        let peak = |(low, high, _): (&Edge, &Edge, f64)| {
            let place = self.z.max(low.at).min(high.at);
            (place, low.height * self.noise.ln_density(place - self.z).exp())
        };
        self.pieces().map(peak).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(f64::NAN, |peak| peak.0)
    }
}
