//! The binding: borrows R vectors, fills R vectors, and owns threads and interrupts.
//!
//! R has checked the arguments' types by the time they arrive. A failure goes back as an ordinary
//! value for R to word, because extendr would hand an error's text to C as a format string.

// The argument lists are R's, which has no structs to group them in.
#![allow(clippy::too_many_arguments)]

mod adaptive;
mod agreement;
mod alignment;
mod bayes;
mod boundary;
mod columns;
mod cross_weighting;
mod discrete;
mod distributions;
mod files;
mod graphs;
mod groups;
mod hierarchy;
mod input;
mod intervals;
mod joint;
mod loci;
mod names;
mod plots;
mod post_hoc;
mod replicability;
mod resampling;
mod row_tests;
mod scans;
mod shards;
mod simulation;
mod statistics;
mod stepwise;
mod tables;
mod text;
mod two_groups;

use extendr_api::prelude::*;

#[global_allocator]
static ALLOCATOR: selinf_core::job::WithReserve = selinf_core::job::WithReserve;

#[extendr]
fn rs_available_cores() -> i32 {
    boundary::available_cores() as i32
}

extendr_module! {
    mod selinf;
    fn rs_available_cores;
    use adaptive;
    use agreement;
    use alignment;
    use bayes;
    use columns;
    use cross_weighting;
    use discrete;
    use distributions;
    use files;
    use graphs;
    use groups;
    use hierarchy;
    use input;
    use intervals;
    use joint;
    use loci;
    use names;
    use plots;
    use post_hoc;
    use replicability;
    use resampling;
    use row_tests;
    use scans;
    use shards;
    use simulation;
    use statistics;
    use stepwise;
    use tables;
    use text;
    use two_groups;
}
