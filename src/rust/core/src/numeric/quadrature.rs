//! Integrates a density given by its log, at any scale, and keeps enough to give its distribution
//! function.
//!
//! The caller names the places where the density has features. Panels spread out from each in
//! geometric steps, so a spike of width 1e-9 and a tail that reaches 1e9 both cost a few panels.
//! Those that are least certain are then halved, which also climbs to a narrow peak between two
//! features.

use std::array::from_fn;

use super::legendre::{rule, Series, NODES};
use super::log_space;
use crate::{Error, Result};

const STEP: f64 = 1.5;
const FURTHEST: f64 = 120.0;
const TOLERANCE: f64 = 2e-9;
const MOST_PANELS: usize = 3000;

/// The log density at `centre + offset`. The two are kept apart, since their sum may round the
/// offset away.
pub type LogDensity<'a> = &'a dyn Fn(f64, f64) -> f64;

/// A place where the density changes, and over what distance.
#[derive(Debug, Clone, Copy)]
pub struct Feature {
    /// The place.
    pub at: f64,
    /// The distance.
    pub scale: f64,
}

/// The points `centre + stride * (exp(u) - 1)`, for `u` between `near` and `far`.
#[derive(Debug, Clone)]
struct Panel {
    centre: f64,
    stride: f64,
    near: f64,
    far: f64,
    offsets: [f64; NODES],
    ln_density: [f64; NODES],
    /// The integrand on `[-1, 1]` at the nodes, in units of `exp(ln_unit)`.
    values: [f64; NODES],
    ln_unit: f64,
    series: Series,
}

impl Panel {
    fn new(density: LogDensity, centre: f64, stride: f64, near: f64, far: f64) -> Self {
        let half = 0.5 * (far - near);
        let u = rule().nodes.map(|x| near + half * (1.0 + x));
        let offsets = u.map(|u| stride * if u < 1e-3 { u.exp_m1() } else { u.exp() - 1.0 });
        let ln_density = offsets.map(|offset| density(centre, offset));
        let top = (0..NODES).map(|i| ln_density[i] + u[i]).fold(f64::MIN, f64::max);
        let values = from_fn(|i| (ln_density[i] + u[i] - top).exp());
        let ln_unit = top + (half * stride.abs()).ln();
        Self {
            centre,
            stride,
            near,
            far,
            offsets,
            ln_density,
            values,
            ln_unit,
            series: Series::through(&values),
        }
    }

    fn ln_mass(&self) -> f64 {
        self.ln_unit + (2.0 * self.series.mean()).ln()
    }

    /// The integral of `(x - about)^power`, in units of `exp(ln_unit)`.
    fn moment(&self, about: f64, power: i32) -> f64 {
        (0..NODES)
            .map(|i| {
                rule().weights[i]
                    * self.values[i]
                    * (self.centre - about + self.offsets[i]).powi(power)
            })
            .sum()
    }

    fn ends(&self) -> (f64, f64) {
        let (a, b) = (
            self.centre + self.stride * self.near.exp_m1(),
            self.centre + self.stride * self.far.exp_m1(),
        );
        (a.min(b), a.max(b))
    }

    /// The place of `x` on `[-1, 1]`.
    fn place_of(&self, x: f64) -> f64 {
        let u = ((x - self.centre) / self.stride).max(0.0).ln_1p();
        (2.0 * (u - self.near) / (self.far - self.near) - 1.0).clamp(-1.0, 1.0)
    }

    /// The mean of `f` over the panel's mass, in pieces between some increasing `breaks`.
    fn mean_of(&self, f: &impl Fn(f64) -> f64, breaks: &[f64]) -> f64 {
        let (nodes, weights, mass) = (&rule().nodes, &rule().weights, 2.0 * self.series.mean());
        if breaks.is_empty() {
            let term = |i: usize| weights[i] * self.values[i] * f(self.centre + self.offsets[i]);
            return (0..NODES).map(term).sum::<f64>() / mass;
        }
        let mut places: Vec<f64> = breaks.iter().map(|&x| self.place_of(x)).collect();
        places.extend([-1.0, 1.0]);
        places.sort_unstable_by(f64::total_cmp);
        let piece = |ends: &[f64]| {
            let half = 0.5 * (ends[1] - ends[0]);
            let term = |i: usize| {
                let place = ends[0] + half * (1.0 + nodes[i]);
                let u = self.near + 0.5 * (self.far - self.near) * (1.0 + place);
                weights[i] * self.series.at(place) * f(self.centre + self.stride * u.exp_m1())
            };
            half * (0..NODES).map(term).sum::<f64>()
        };
        places.windows(2).map(piece).sum::<f64>() / mass
    }

    /// The share of the panel's mass that lies below `x`.
    fn share_below(&self, x: f64) -> f64 {
        let inner = self.series.integral_to(self.place_of(x)) / (2.0 * self.series.mean());
        if self.stride > 0.0 {
            inner
        } else {
            1.0 - inner
        }
    }
}

/// A panel of a finished integral.
#[derive(Debug, Clone)]
struct Placed {
    panel: Panel,
    ends: (f64, f64),
    share: f64,
    share_before: f64,
}

/// A density, integrated over an interval.
#[derive(Debug, Clone)]
pub struct Integral {
    ln_mass: f64,
    placed: Vec<Placed>,
    /// The last panel of each tail that has not died away by `FURTHEST`, with the exponent of its
    /// decay.
    heavy_tails: Vec<(Panel, f64)>,
}

fn total(panels: &[Panel]) -> f64 {
    let top = panels.iter().map(|panel| panel.ln_unit).fold(f64::MIN, f64::max);
    top + panels
        .iter()
        .map(|panel| 2.0 * panel.series.mean() * (panel.ln_unit - top).exp())
        .sum::<f64>()
        .ln()
}

/// The features in order, moved inside the interval, each no wider than its neighbours allow.
fn anchors(features: &[Feature], low: f64, high: f64) -> Vec<Feature> {
    let places = features.iter().map(|feature| feature.at.clamp(low, high)).chain([low, high]);
    let scale_at = |at: f64| {
        features
            .iter()
            .map(|other| other.scale + (other.at.clamp(low, high) - at).abs())
            .fold(f64::INFINITY, f64::min)
    };
    let mut anchors: Vec<Feature> =
        places.filter(|at| at.is_finite()).map(|at| Feature { at, scale: scale_at(at) }).collect();
    anchors.sort_by(|a, b| a.at.total_cmp(&b.at));
    anchors.dedup_by_key(|anchor| anchor.at);
    anchors
}

impl Integral {
    /// Integrates from `low` to `high`, which may be infinite. There must be at least one feature.
    ///
    /// # Errors
    /// [`Error::Improper`] if a tail does not die away, and [`Error::Inaccurate`] if rounding hides
    /// the result.
    pub fn new(density: LogDensity, features: &[Feature], low: f64, high: f64) -> Result<Self> {
        let anchors = anchors(features, low, high);
        if anchors.is_empty()
            || !anchors
                .iter()
                .all(|anchor| anchor.scale > 1e-140 && anchor.scale + anchor.at.abs() < 1e100)
        {
            return Err(Error::Inaccurate(0));
        }
        let mut panels = Vec::with_capacity(16);
        for pair in anchors.windows(2) {
            for (anchor, side) in [(pair[0], 2.0), (pair[1], -2.0)] {
                let reach = (0.25 * (pair[1].at - pair[0].at) / anchor.scale).ln_1p();
                let steps = (reach / STEP).ceil();
                let edge = |i: usize| reach * i as f64 / steps;
                panels.extend((0..steps as usize).map(|i| {
                    Panel::new(density, anchor.at, side * anchor.scale, edge(i), edge(i + 1))
                }));
            }
        }
        let mut heavy_tails = Vec::new();
        for (anchor, end) in [(anchors[0], low), (anchors[anchors.len() - 1], high)] {
            if end.is_infinite() {
                heavy_tails.extend(extend_tail(
                    density,
                    anchor.at,
                    (2.0 * anchor.scale).copysign(end),
                    &mut panels,
                )?);
            }
        }
        let ln_mass = refine(density, &mut panels)?;
        let place = |panel: Panel| Placed {
            ends: panel.ends(),
            share: (panel.ln_mass() - ln_mass).exp(),
            share_before: 0.0,
            panel,
        };
        let mut placed: Vec<Placed> =
            panels.into_iter().map(place).filter(|placed| placed.share > 0.0).collect();
        placed.sort_by(|a, b| a.ends.0.total_cmp(&b.ends.0));
        placed.iter_mut().fold(0.0, |before, placed| {
            placed.share_before = before;
            before + placed.share
        });
        Ok(Self { ln_mass, placed, heavy_tails })
    }

    /// The log of the integral.
    pub fn ln_mass(&self) -> f64 {
        self.ln_mass
    }

    /// The mean of `(x - about)^power`, which is infinite or NaN if a tail is too heavy for it.
    pub fn moment(&self, about: f64, power: i32) -> f64 {
        let part =
            |panel: &Panel| panel.moment(about, power) * (panel.ln_unit - self.ln_mass).exp();
        let beyond = |(panel, decay): &(Panel, f64)| {
            let excess = decay - f64::from(power);
            part(panel)
                / if excess > 1e-6 { (excess * (panel.far - panel.near)).exp_m1() } else { 0.0 }
        };
        self.placed
            .iter()
            .map(|placed| part(&placed.panel))
            .chain(self.heavy_tails.iter().map(beyond))
            .sum()
    }

    /// The mean of a bounded function, which is smooth between some increasing `breaks`.
    pub fn mean_of(&self, f: &impl Fn(f64) -> f64, breaks: &[f64]) -> f64 {
        let part = |placed: &Placed| {
            let [first, end] =
                [placed.ends.0, placed.ends.1].map(|end| breaks.partition_point(|&x| x < end));
            placed.share * placed.panel.mean_of(f, &breaks[first..end])
        };
        self.placed.iter().filter(|placed| placed.share > 1e-14).map(part).sum()
    }

    /// The share of the mass below `x`.
    pub fn share_below(&self, x: f64) -> f64 {
        match self.placed.get(self.placed.partition_point(|placed| placed.ends.1 <= x)) {
            Some(placed) if x <= placed.ends.0 => placed.share_before,
            Some(placed) => placed.share_before + placed.share * placed.panel.share_below(x),
            None => 1.0,
        }
    }

    /// The ends of the panels, between which the distribution function is smooth.
    pub fn edges(&self) -> impl Iterator<Item = f64> + '_ {
        self.placed.iter().flat_map(|placed| [placed.ends.0, placed.ends.1])
    }

    /// The points that were evaluated, with their log densities.
    pub fn samples(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let panels = self.placed.iter().map(|placed| &placed.panel);
        panels.flat_map(|panel| {
            (0..NODES).map(|i| (panel.centre + panel.offsets[i], panel.ln_density[i]))
        })
    }
}

/// Adds panels until the tail no longer matters even to the second moment. A power law may never
/// get there.
fn extend_tail(
    density: LogDensity,
    centre: f64,
    stride: f64,
    panels: &mut Vec<Panel>,
) -> Result<Option<(Panel, f64)>> {
    let (mut near, mut so_far) = (0.0, total(panels));
    loop {
        let far = near + if near < 4.0 * STEP { STEP } else { 2.0 * STEP };
        let panel = Panel::new(density, centre, stride, near, far);
        let ln_mass = panel.ln_mass();
        so_far = log_space::add(so_far, ln_mass);
        // What lies beyond the panel is about its last value, if it is falling fast.
        let last = panel.ln_density[NODES - 1] + far + stride.abs().ln();
        let falling = panel.ln_density[NODES - 1] < panel.ln_density[NODES - 2];
        let done = last == f64::NEG_INFINITY
            || ln_mass.is_nan()
            || (falling && last + 2.0 * far < so_far - 27.0);
        let before = panels.last().map_or(f64::NAN, Panel::ln_mass);
        panels.push(panel);
        if done {
            return Ok(None);
        }
        if far >= FURTHEST {
            let heavy = (panels[panels.len() - 1].clone(), (before - ln_mass) / (far - near));
            return if ln_mass < so_far - 20.0 { Ok(Some(heavy)) } else { Err(Error::Improper(0)) };
        }
        near = far;
    }
}

/// Halves panels until each is accurate relative to the whole, and returns the log of the whole.
fn refine(density: LogDensity, panels: &mut Vec<Panel>) -> Result<f64> {
    while panels.len() < MOST_PANELS {
        let (ln_mass, count) = (total(panels), panels.len());
        if ln_mass.is_nan() {
            break;
        }
        // A log density of a million carries rounding noise of 1e-10, which no halving removes.
        let tolerance = TOLERANCE.max(16.0 * f64::EPSILON * ln_mass.abs()).min(0.01);
        for i in 0..count {
            let Panel { centre, stride, near, far, ln_unit, series, .. } = panels[i];
            if series.error() * (ln_unit - ln_mass).exp() > tolerance
                && far - near > 1e-13 * far
                && ln_mass > -1e13
            {
                let middle = 0.5 * (near + far);
                panels[i] = Panel::new(density, centre, stride, near, middle);
                panels.push(Panel::new(density, centre, stride, middle, far));
            }
        }
        if panels.len() == count {
            return Ok(ln_mass);
        }
    }
    Err(Error::Inaccurate(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::student::Student;
    use crate::numeric::testing::assert_close;

    fn over_the_line(density: impl Fn(f64) -> f64) -> Result<Integral> {
        Integral::new(
            &|c, d| density(c + d),
            &[Feature { at: 0.0, scale: 1.0 }],
            f64::NEG_INFINITY,
            f64::INFINITY,
        )
    }

    #[test]
    fn a_narrow_peak_far_from_every_feature_is_found() {
        let integral = over_the_line(|x| -0.5 * (x - 500.0).powi(2)).unwrap();
        assert_close(integral.ln_mass().exp(), std::f64::consts::TAU.sqrt(), 1e-10);
        assert_close(integral.share_below(501.0), 0.841_344_746_068_543, 1e-8);
    }

    #[test]
    fn heavy_tails_have_the_moments_they_should() {
        let variance =
            |df: f64| over_the_line(|x| Student::new(df).ln_density(x)).unwrap().moment(0.0, 2);
        assert_close(variance(2.05), 41.0, 1e-7);
        assert_eq!(variance(2.0), f64::INFINITY);
        assert_eq!(over_the_line(|x| -x.abs().ln_1p()).err(), Some(Error::Improper(0)));
    }
}
