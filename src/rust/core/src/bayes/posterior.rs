//! A posterior made of atoms and integrated densities, and its summaries.

use super::evidence::{on_side, BySign};
use crate::job::checked::*;
use crate::numeric::quadrature::{Feature, Integral};
use crate::numeric::{log_space, roots};
use crate::{Error, Result};

/// What is reported of a posterior.
#[derive(Debug, Clone, Copy)]
pub struct Summary {
    /// The mean, which is NaN or infinite if a tail is too heavy.
    pub mean: f64,
    /// The median.
    pub median: f64,
    /// The highest point of the density, or an atom that outweighs the whole density.
    pub mode: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The lower end of the equal-tailed interval.
    pub lower: f64,
    /// Its upper end.
    pub upper: f64,
    /// The chance of a negative effect.
    pub negative: f64,
    /// The chance of no effect.
    pub zero: f64,
    /// The chance that the effect does not share the sign of the estimate.
    pub wrong_sign: f64,
    /// The local false sign rate: the chance of zero, or of the less likely sign.
    pub lfsr: f64,
}

impl Summary {
    /// The summary of a multiple of the effect.
    pub(super) fn times(self, unit: f64) -> Self {
        Self {
            mean: unit * self.mean,
            median: unit * self.median,
            mode: unit * self.mode,
            sd: unit * self.sd,
            lower: unit * self.lower,
            upper: unit * self.upper,
            ..self
        }
    }
}

/// The search for the mode evaluates the whole density at about this many places at most, since
/// each evaluation visits every component.
const MOST_SAMPLES: usize = 256;

/// Thins pairs of a place and one component's density there, keeping the highest and an even pick
/// of the rest. The places are densest where a component is narrow, and remain so after thinning.
fn thinned(mut samples: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    if samples.len() <= MOST_SAMPLES {
        return samples;
    }
    samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let highest = (0..samples.len()).max_by(|&a, &b| samples[a].1.total_cmp(&samples[b].1));
    let (highest, step) = (highest.unwrap_or(0), samples.len().div_ceil(MOST_SAMPLES));
    let is_kept = |&i: &usize| i % step == 0 || i.abs_diff(highest) <= 1 || i + 1 == samples.len();
    (0..samples.len()).filter(is_kept).map(|i| samples[i]).collect()
}

type Density<'a> = Box<dyn Fn(f64, f64) -> f64 + 'a>;

/// An unnormalised posterior. Components are integrated apart, so that none can hide another's
/// peak.
#[derive(Default)]
pub struct Posterior<'a> {
    atoms: Vec<(f64, f64)>,
    /// Each with its support.
    densities: Vec<(Density<'a>, (f64, f64))>,
    /// Each density on each side of zero, with the sign of the side.
    pieces: Vec<(f64, Integral)>,
}

impl<'a> Posterior<'a> {
    pub fn add_atom(&mut self, at: f64, ln_mass: f64) {
        self.atoms.push((at, ln_mass));
    }

    pub fn add_density(
        &mut self,
        density: impl Fn(f64, f64) -> f64 + 'a,
        features: &[Feature],
        support: (f64, f64),
    ) -> Result<()> {
        for (low, high) in (0..2).filter_map(|side| on_side(support, side)) {
            self.pieces.push((low + high, Integral::new(&density, features, low, high)?));
        }
        self.densities.push((Box::new(density), support));
        Ok(())
    }

    fn by_sign(&self) -> BySign {
        let mut masses = BySign::NONE;
        self.atoms.iter().for_each(|&(at, ln_mass)| masses.add(at, ln_mass));
        self.pieces.iter().for_each(|(side, piece)| masses.add(*side, piece.ln_mass()));
        masses
    }

    fn ln_density(&self, x: f64) -> f64 {
        let reaching = self.densities.iter().filter(|(_, (low, high))| (*low..*high).contains(&x));
        log_space::sum(reaching.map(|(density, _)| density(x, 0.0)))
    }

    /// The density of the continuous part at some points.
    pub fn densities(&self, points: impl Iterator<Item = f64>) -> Vec<f64> {
        let total = self.by_sign().total();
        points.map(|x| (self.ln_density(x) - total).exp()).collect_checked()
    }

    /// The same, with a total mass of one.
    pub fn normalised(&self) -> Result<Normalised<'_>> {
        let total = self.by_sign().total();
        // Beyond this, rounding in the log density would show in the results.
        if total.is_nan() || total.abs() > 1e10 {
            return Err(Error::Inaccurate(0));
        }
        let share = |ln_mass: f64| (ln_mass - total).exp().min(1.0);
        let atoms: Vec<(f64, f64)> =
            self.atoms.iter().map(|&(at, ln_mass)| (at, share(ln_mass))).collect();
        let pieces = self.pieces.iter().map(|(_, piece)| (piece, share(piece.ln_mass())));
        Ok(Normalised { atoms, pieces: pieces.filter(|piece| piece.1 > 0.0).collect() })
    }

    /// The summaries of the effect times `unit`, with `tail` outside each end of the interval.
    pub fn summary(&self, statistic: f64, unit: f64, tail: f64) -> Result<Summary> {
        let (masses, normalised) = (self.by_sign(), self.normalised()?);
        let share = |ln_mass: f64| (ln_mass - masses.total()).exp().min(1.0);
        let [lower, median, upper] = normalised.quantiles([tail, 0.5, 1.0 - tail]);
        let mean = median + normalised.moment(median, 1);
        Ok(Summary {
            mean,
            median,
            mode: self.mode(&normalised),
            sd: if mean.is_finite() { normalised.moment(mean, 2).sqrt() } else { f64::INFINITY },
            lower,
            upper,
            negative: share(masses.0[0]),
            zero: share(masses.0[1]),
            wrong_sign: share(masses.against(statistic)),
            lfsr: share(masses.false_sign()),
        }
        .times(unit))
    }

    fn mode(&self, normalised: &Normalised) -> f64 {
        let continuous: f64 = normalised.pieces.iter().map(|piece| piece.1).sum();
        let heaviest = normalised
            .atoms
            .iter()
            .map(|&(at, _)| (at, normalised.atom_at(at)))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((at, _)) = heaviest.filter(|atom| atom.1 >= continuous) {
            return at;
        }
        let mut samples: Vec<(f64, f64)> =
            normalised.pieces.iter().flat_map(|piece| piece.0.samples()).collect();
        if self.densities.len() > 1 {
            samples = thinned(samples);
            samples.iter_mut().for_each(|sample| sample.1 = self.ln_density(sample.0));
        }
        let mut best = (0.0, self.ln_density(0.0));
        samples.push(best);
        // A density with a bounded support may be highest just inside an end.
        for (_, (low, high)) in self.densities.iter().filter(|density| density.1 .0.is_finite()) {
            for end in [*low, high - 1e-9 * (high - low).max(1e-6 * high.abs())] {
                let sample = (end, self.ln_density(end));
                best = if sample.1 > best.1 { sample } else { best };
                samples.push(sample);
            }
        }
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        samples.dedup_by_key(|sample| sample.0);
        let top = samples.iter().map(|sample| sample.1).fold(f64::NEG_INFINITY, f64::max);
        // Each sampled peak that comes near the top is climbed, since the posterior is often
        // bimodal.
        let peaks = samples
            .windows(3)
            .filter(|near| near[1].1 > top - 0.5 && near[1].1 >= near[0].1.max(near[2].1));
        for near in peaks.take(8) {
            let peak = roots::maximum(
                |x| self.ln_density(x),
                near[0].0,
                near[2].0,
                1e-7 * (near[2].0 - near[0].0),
            );
            if peak.1 > best.1 + 1e-14 {
                best = peak;
            }
        }
        best.0
    }
}

/// Atoms and pieces with their shares of the mass.
pub struct Normalised<'a> {
    atoms: Vec<(f64, f64)>,
    pieces: Vec<(&'a Integral, f64)>,
}

impl Normalised<'_> {
    /// The mean of a bounded function, which is smooth between some increasing `breaks`.
    pub fn mean_of(&self, f: impl Fn(f64) -> f64, breaks: &[f64]) -> f64 {
        let pieces = self.pieces.iter().filter(|piece| piece.1 > 1e-14);
        let pieces = pieces.map(|(piece, share)| share * piece.mean_of(&f, breaks));
        self.atoms.iter().map(|&(at, share)| share * f(at)).chain(pieces).sum()
    }

    fn atom_at(&self, x: f64) -> f64 {
        self.atoms.iter().filter(|atom| atom.0 == x).map(|atom| atom.1).sum()
    }

    /// The mass strictly below `x`.
    fn below(&self, x: f64) -> f64 {
        let atoms = self.atoms.iter().filter(|atom| atom.0 < x).map(|atom| atom.1);
        atoms.chain(self.pieces.iter().map(|(piece, share)| share * piece.share_below(x))).sum()
    }

    fn moment(&self, about: f64, power: i32) -> f64 {
        let atoms = self.atoms.iter().map(|(at, share)| share * (at - about).powi(power));
        atoms
            .chain(self.pieces.iter().map(|(piece, share)| share * piece.moment(about, power)))
            .sum()
    }

    fn quantiles(&self, shares: [f64; 3]) -> [f64; 3] {
        let mut edges: Vec<f64> = self
            .pieces
            .iter()
            .flat_map(|piece| piece.0.edges())
            .chain(self.atoms.iter().map(|atom| atom.0))
            .collect();
        edges.sort_unstable_by(f64::total_cmp);
        edges.dedup();
        shares.map(|share| {
            let at = edges
                .partition_point(|&edge| self.below(edge) + self.atom_at(edge) < share)
                .min(edges.len() - 1);
            let (low, high) = (edges[at.saturating_sub(1)], edges[at]);
            // Without a crossing before the edge, the quantile is the atom on it.
            roots::between(|x| self.below(x) - share, low, high, 1e-11 * (high - low))
                .unwrap_or(high)
        })
    }
}
