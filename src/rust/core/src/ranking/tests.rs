use super::*;
use crate::numeric::testing::uniforms;
use crate::Job;

fn shapes(len: usize) -> Vec<Vec<f64>> {
    let u = uniforms(len, len as u64);
    let shaped = |shape: &dyn Fn(f64) -> f64| u.iter().map(|&v| shape(v)).collect();
    vec![
        shaped(&|v| v),
        shaped(&|v| v.ln()),
        shaped(&|v| (v * 20.0).round() / 20.0),
        shaped(&|v| (2.0 * v).min(1.0)),
        shaped(&|v| 0.3 + v * 1e-9),
        shaped(&|v| if v < 0.8 { 0.3 + v * 1e-12 } else { (v - 0.8).powi(9) }),
        shaped(&|v| if v < 0.9 { f64::NAN } else { v }),
        shaped(&|v| if v < 1e-4 { v } else { 0.5 }),
        shaped(&|v| [-0.0, 0.0, f64::INFINITY, f64::NEG_INFINITY, -f64::NAN][(v * 5.0) as usize]),
        shaped(&|v| if v < 0.99 { 0.3 } else { 0.3 + (v - 0.995) * 1e-13 }),
        shaped(&|_| f64::NAN),
    ]
}

fn order_by_comparing(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).filter(|&i| !values[i].is_nan()).collect();
    order.sort_by(|&a, &b| values[a].partial_cmp(&values[b]).unwrap());
    order
}

#[test]
fn every_shape_ranks_as_a_stable_sort_does() {
    for len in [0, 1, 5, 127, 128, 3000, 70_000, 400_000] {
        for values in shapes(len) {
            let expected = order_by_comparing(&values);
            for job in [Job::serial(), Job::on_threads(3)] {
                assert!(order(&job, &values).unwrap() == expected);
                assert!(sorted(&job, &values)
                    .unwrap()
                    .into_iter()
                    .eq(expected.iter().map(|&i| values[i])));
            }
        }
    }
}

#[test]
fn the_running_extreme_crosses_parts() {
    let raw = |rank: f64, _: f64| (rank * 0.37).sin() + rank * 1e-5;
    for values in shapes(400_000) {
        for step in [Step::Up, Step::Down] {
            let order = order_by_comparing(&values);
            let mut by_rank: Vec<f64> =
                (1..=order.len()).map(|rank| raw(rank as f64, 0.0).min(2.0)).collect();
            step.run(&mut by_rank);
            let mut expected = values.clone();
            order.iter().zip(by_rank).for_each(|(&i, result)| expected[i] = result);
            let mut out = vec![0.0; values.len()];
            scan(&Job::on_threads(2), &values, step, 2.0, raw, &mut out).unwrap();
            assert!(out.iter().zip(&expected).all(|(a, b)| a.to_bits() == b.to_bits()));
        }
    }
}

#[test]
fn rewritten_values_return_to_their_places() {
    for values in [50, 3000, 200_000].into_iter().flat_map(shapes) {
        let mut expected = values.clone();
        order_by_comparing(&values)
            .iter()
            .enumerate()
            .for_each(|(rank, &i)| expected[i] = rank as f64);
        let (job, mut out) = (Job::on_threads(2), vec![0.0; values.len()]);
        rewrite_sorted(&job, &values, |sorted| job.update(sorted, |rank, _| rank as f64), &mut out)
            .unwrap();
        assert!(out.iter().zip(&expected).all(|(a, b)| a.to_bits() == b.to_bits()));
    }
}

#[test]
fn order_statistics_are_those_of_a_full_sort() {
    for values in [50, 200_000].into_iter().flat_map(shapes) {
        let order = order_by_comparing(&values);
        let ranks = [
            order.len() / 2,
            0,
            1,
            order.len() / 7,
            order.len().saturating_sub(1),
            order.len(),
            usize::MAX,
        ];
        for (rank, found) in
            ranks.iter().zip(order_statistics(&Job::on_threads(2), &values, &ranks).unwrap())
        {
            assert!(order.get(*rank).map_or(found.is_nan(), |&i| values[i] == found));
        }
    }
}
