//! The error-rate simulator.

use extendr_api::prelude::*;
use selinf_core::intervals::Coverage;
use selinf_core::numeric::alternative::Alternative;
use selinf_core::simulation::{simulate, Analysis, Dependence, Design, RATES};
use selinf_core::stepwise::Method;

use crate::boundary::{column, doubles, field, respond, run, texts, Outcome};

/// A column for each rate and for its standard error, with a row for each method.
#[extendr]
fn rs_simulate(
    methods: Robj,
    intervals: Robj,
    means: Robj,
    dependence: &str,
    alternative: &str,
    numbers: Robj,
) -> Robj {
    respond(|| {
        let number = |name: &str| -> Outcome<f64> { Ok(field(&numbers, name)?[0]) };
        let (alpha, runs, seed) = (number("alpha")?, number("reps")?, number("seed")? as u64);
        let named =
            texts(&methods)?.into_iter().zip(texts(&intervals)?).zip(field(&numbers, "lambda")?);
        let levels = field(&numbers, "levels")?;
        let methods = named.zip(levels).map(|(((method, intervals), &lambda), &level)| {
            let method = Method::from_name(method, lambda)?;
            Ok(Analysis { method, level, coverage: Coverage::from_name(intervals)? })
        });
        let methods = methods.collect::<Outcome<Vec<_>>>()?;
        let dependence = Dependence::from_name(
            dependence,
            number("rho")?,
            number("block_size")? as usize,
            alpha,
        )?;
        let design = Design {
            means: doubles(&means)?,
            dependence,
            alternative: Alternative::from_name(alternative)?,
        };
        let cost = runs * (design.means.len() * methods.len()) as f64 * 4.0;
        let rates = run(cost, |job| simulate(job, &design, &methods, alpha, runs as usize, seed))?;
        let mut columns = Vec::new();
        for (i, name) in RATES.iter().enumerate() {
            columns.push((name.to_string(), column(&rates, |rates| rates[i].0)?));
            columns.push((format!("{name}_se"), column(&rates, |rates| rates[i].1)?));
        }
        Ok(List::from_pairs(columns))
    })
}

extendr_module! {
    mod simulation;
    fn rs_simulate;
}
