//! The share of true nulls, q-values and local false discovery rates.

use extendr_api::prelude::*;
use selinf_core::numeric::normal;
use selinf_core::numeric::p_values::{PValues, Scale};
use selinf_core::two_groups::empirical_null::TruncatedNormal;
use selinf_core::two_groups::grid::Grid;
use selinf_core::two_groups::p_density::{Binned, DensityRatio, Transform};
use selinf_core::two_groups::{count_at_least, lowest_slope, q_values};

use crate::boundary::{column, doubles, field, filled, respond, run, vector};

fn transform(name: &str, margin: f64) -> Transform {
    match name {
        "logit" => Transform::Logit(margin),
        _ => Transform::Probit(margin),
    }
}

#[extendr]
fn rs_count_at_least(p: Robj, thresholds: Robj) -> Robj {
    respond(|| {
        let (p, thresholds) = (doubles(&p)?, doubles(&thresholds)?);
        vector(&run(p.len() as f64, |job| count_at_least(job, p, thresholds))?)
    })
}

#[extendr]
fn rs_lowest_slope(p: Robj, n: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        run(p.len() as f64, |job| lowest_slope(job, p, n))
    })
}

#[extendr]
fn rs_q_values(p: Robj, scale: &str, pi0: f64, pfdr: bool) -> Robj {
    respond(|| {
        let (p, scale) = (doubles(&p)?, Scale::from_name(scale)?);
        filled(p.len(), |out| {
            run(p.len() as f64, |job| q_values(job, &PValues::new(job, p, scale)?, pi0, pfdr, out))
        })
    })
}

#[extendr]
fn rs_bin_transformed(p: Robj, name: &str, eps: f64, adj: f64) -> Robj {
    respond(|| {
        let p = doubles(&p)?;
        let binned =
            run(p.len() as f64 * 3.0, |job| Binned::new(job, p, transform(name, eps), adj))?;
        Ok(list!(
            low = binned.range.0,
            high = binned.range.1,
            bandwidth = binned.bandwidth,
            shares = vector(&binned.shares)?
        ))
    })
}

/// `fit` holds the `density` at even steps between two `ends`, and the `least` and `sparsest` of
/// [`DensityRatio`].
#[extendr]
fn rs_density_ratio(
    p: Robj,
    name: &str,
    eps: f64,
    fit: Robj,
    pi0: f64,
    cap: f64,
    monotone: bool,
) -> Robj {
    respond(|| {
        let (p, ends) = (doubles(&p)?, field(&fit, "ends")?);
        let ratio = DensityRatio {
            transform: transform(name, eps),
            density: Grid::new(ends[0], ends[1], field(&fit, "density")?)?,
            least: field(&fit, "least")?[0],
            sparsest: field(&fit, "sparsest")?[0],
            null_share: pi0,
            cap,
        };
        filled(p.len(), |out| {
            run(p.len() as f64 * 3.0, |job| ratio.local_fdr(job, p, monotone, out))
        })
    })
}

/// The fit, or `NULL` if there is none.
#[extendr]
fn rs_truncated_normal(sorted: Robj, centre: f64, reach: f64) -> Robj {
    respond(|| {
        let sorted = doubles(&sorted)?;
        Ok(
            match run(sorted.len() as f64 / 8.0, |job| {
                TruncatedNormal::fit(job, sorted, centre, reach)
            })? {
                Some(fit) => list!(
                    delta = fit.mean,
                    sigma = fit.sd,
                    inside = fit.inside,
                    moments = vector(&fit.moments)?
                )
                .into(),
                None => Robj::from(()),
            },
        )
    })
}

#[extendr]
fn rs_interpolate(x: Robj, low: f64, high: f64, values: Robj) -> Robj {
    respond(|| {
        let (x, grid) = (doubles(&x)?, Grid::new(low, high, doubles(&values)?)?);
        filled(x.len(), |out| run(x.len() as f64, |job| job.update(out, |i, _| grid.at(x[i]))))
    })
}

#[extendr]
fn rs_normal_quantiles(log_p: Robj) -> Robj {
    respond(|| column(doubles(&log_p)?, |&ln_p| normal::upper_quantile(ln_p)))
}

extendr_module! {
    mod two_groups;
    fn rs_count_at_least;
    fn rs_lowest_slope;
    fn rs_q_values;
    fn rs_bin_transformed;
    fn rs_density_ratio;
    fn rs_truncated_normal;
    fn rs_interpolate;
    fn rs_normal_quantiles;
}
