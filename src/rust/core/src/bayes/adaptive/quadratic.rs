//! Newton's step for weights that may not fall below zero: a small quadratic programme.

/// Added to the Hessian's diagonal, once scaled to 1, as neighbouring components are almost alike.
const RIDGE: f64 = 1e-10;

/// Solves `matrix x = right` for a positive definite matrix, by Cholesky's factors.
fn solved(matrix: impl Fn(usize, usize) -> f64, mut right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    let mut factor = vec![vec![0.0; size]; size];
    for i in 0..size {
        for j in 0..=i {
            let rest = matrix(i, j) - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f64>();
            factor[i][j] = if i == j { rest.max(RIDGE).sqrt() } else { rest / factor[j][j] };
        }
        right[i] = (right[i] - (0..i).map(|k| factor[i][k] * right[k]).sum::<f64>()) / factor[i][i];
    }
    for i in (0..size).rev() {
        let later: f64 = (i + 1..size).map(|k| factor[k][i] * right[k]).sum();
        right[i] = (right[i] - later) / factor[i][i];
    }
    right
}

/// The step `p >= -weights` that minimises `slopes p + p H p / 2`, by the active-set method. `H` is
/// stored as a square matrix, of which only the lower triangle is read.
pub fn best_step(hessian: &[f64], slopes: &[f64], weights: &[f64]) -> Vec<f64> {
    let size = slopes.len();
    let units: Vec<f64> = (0..size).map(|i| hessian[i * size + i].sqrt().max(1e-100)).collect();
    let scaled = |i: usize, j: usize| match i == j {
        true => 1.0 + RIDGE,
        false => hessian[i.max(j) * size + i.min(j)] / (units[i] * units[j]),
    };
    let floors: Vec<f64> = (0..size).map(|i| -weights[i] * units[i]).collect();
    let slope_at = |step: &[f64], i: usize| {
        slopes[i] / units[i] + (0..size).map(|j| scaled(i, j) * step[j]).sum::<f64>()
    };
    let mut step = vec![0.0; size];
    let mut free: Vec<usize> = (0..size).filter(|&i| weights[i] > 0.0).collect();
    for _ in 0..10 * size {
        let downhill = free.iter().map(|&i| -slope_at(&step, i)).collect();
        let moves = solved(|a, b| scaled(free[a], free[b]), downhill);
        let room = |a: usize| (a, (floors[free[a]] - step[free[a]]) / moves[a]);
        let falling = (0..free.len()).filter(|&a| moves[a] < 0.0).map(room);
        let blocked = falling.filter(|room| room.1 < 1.0).min_by(|a, b| a.1.total_cmp(&b.1));
        let length = blocked.map_or(1.0, |room| room.1);
        free.iter().zip(&moves).for_each(|(&i, change)| step[i] += length * change);
        if let Some((a, _)) = blocked {
            step[free[a]] = floors[free[a]];
            free.remove(a);
            continue;
        }
        let held = (0..size).filter(|i| !free.contains(i)).map(|i| (i, slope_at(&step, i)));
        match held.filter(|held| held.1 < -1e-16).min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((i, _)) => free.push(i),
            None => break,
        }
    }
    (0..size).map(|i| if step[i] <= floors[i] { -weights[i] } else { step[i] / units[i] }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn one_weight_stops_at_zero_and_another_leaves_it() {
        let step = best_step(&[2.0, 0.0, 1.0, 4.0], &[3.0, -1.0], &[0.5, 0.0]);
        assert_eq!(step[0], -0.5);
        assert_close(step[1], 1.5 / 4.0, 1e-9);
    }
}
