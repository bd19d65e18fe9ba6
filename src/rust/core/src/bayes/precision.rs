//! The standard error of an estimate, and those that repeats of its experiment would have.

use crate::numeric::log_space;

/// How an estimate varies around its effect.
#[derive(Debug, Clone, Copy)]
pub struct Precision {
    /// The standard error.
    pub se: f64,
    /// Its degrees of freedom.
    pub df: f64,
    /// The scale of the prior of the standard error, or NaN without one.
    pub se_prior: f64,
    /// The degrees of freedom of that prior.
    pub df_prior: f64,
}

impl Precision {
    /// Whether a repeat of the experiment would have another standard error, drawn under the
    /// variance prior.
    pub(super) fn is_moderated(&self) -> bool {
        self.se_prior > 0.0 && self.df_prior > 0.0 && self.df > self.df_prior && self.df.is_finite()
    }

    /// The unit in which the chance of selection is the same function for all rows of a table.
    pub(super) fn unit(&self) -> f64 {
        if self.is_moderated() {
            self.se_prior
        } else {
            self.se
        }
    }

    /// The standard errors of repeats, in [`Self::unit`]s, with their log weights.
    ///
    /// They are `sqrt(df_prior / (df B))` for a beta variable `B`, here on an even grid of its log
    /// odds, where the trapezoid rule converges geometrically. `sharp` is the size of the
    /// threshold, and a higher one needs a finer grid. `far` extends the grid to very large
    /// standard errors. A selection that leaves a tail out needs those, since they dominate the
    /// chance of selecting an effect far on that side.
    pub(super) fn repeats(&self, sharp: f64, far: bool) -> Vec<(f64, f64)> {
        if !self.is_moderated() {
            return vec![(0.0, 1.0)];
        }
        let (a, b) = (0.5 * self.df_prior, 0.5 * (self.df - self.df_prior));
        let step = (0.5 * (1.0 / a + 1.0 / b).sqrt()).min(0.25).min(1.2 / sharp.clamp(1.0, 300.0));
        let ln_b = |x: f64| -log_space::add(0.0, -x);
        let ln_weight = |x: f64| a * ln_b(x) + b * ln_b(-x);
        let mode = (a / b).ln();
        let matters = |x: &f64| {
            (ln_weight(*x) > ln_weight(mode) - 26.0 || (far && *x < mode && *x > -90.0))
                && x.abs() < 400.0
        };
        let side = |first: i32, sign: f64| {
            (first..).map(move |i| mode + sign * step * f64::from(i)).take_while(matters)
        };
        let total = log_space::sum(side(0, 1.0).chain(side(1, -1.0)).map(ln_weight));
        let node = |x: f64| {
            (ln_weight(x) - total, (self.df_prior / self.df).sqrt() * (-0.5 * ln_b(x)).exp())
        };
        // As B nears 1 the standard error stops changing, and one node can stand for all the rest.
        let settled = 14.0 + sharp.max(1.0).ln();
        let rest = log_space::sum(side(0, 1.0).filter(|&x| x > settled).map(|x| node(x).0));
        let nodes = side(0, 1.0).filter(|&x| x <= settled).chain(side(1, -1.0)).map(node);
        nodes.chain([(rest, node(400.0).1)]).filter(|node| node.0.is_finite()).collect()
    }

    /// [`Self::repeats`] for a loss rule, which stops selecting abruptly as the standard error
    /// grows. That takes a fine grid, and each node is costly, so neighbours with nearly the same
    /// standard error are merged.
    pub(super) fn fine_repeats(&self) -> Vec<(f64, f64)> {
        let mut nodes = self.repeats(30.0, false);
        nodes.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut merged: Vec<(f64, f64)> = Vec::new();
        for (ln_weight, se) in nodes {
            match merged.last_mut() {
                Some(last) if se < last.1 * if ln_weight < -14.0 { 1.1 } else { 1.002 } => {
                    last.0 = log_space::add(last.0, ln_weight);
                    last.1 += (se - last.1) * (ln_weight - last.0).exp();
                }
                _ => merged.push((ln_weight, se)),
            }
        }
        merged
    }
}
