//! Linkage disequilibrium between two variants, from unphased genotypes (Hill 1974).

use crate::job::vectorised;
use crate::numeric::roots;

/// For each 32 people, three bit masks: those with none, one and two copies of an allele.
#[derive(Debug, Clone)]
pub struct Genotypes(pub Vec<[u64; 3]>);

/// How many people have each pair of genotypes.
fn cross_table(first: &Genotypes, second: &Genotypes) -> [[f64; 3]; 3] {
    vectorised(
        #[inline(always)]
        || {
            let mut counts = [[0u32; 3]; 3];
            for (a, b) in first.0.iter().zip(&second.0) {
                for (row, a) in counts.iter_mut().zip(a) {
                    row.iter_mut().zip(b).for_each(|(count, b)| *count += (a & b).count_ones());
                }
            }
            counts.map(|row| row.map(f64::from))
        },
    )
}

/// The squared correlation of the alleles under the likeliest frequencies of the four haplotypes.
/// It is NaN if either variant is constant among the people who have both.
pub fn squared_correlation(first: &Genotypes, second: &Genotypes) -> f64 {
    from_table(&cross_table(first, second))
}

/// Only the double heterozygotes leave their haplotypes in doubt. The likelihood of how many are in
/// each phase has zero slope at the roots of a cubic.
fn from_table(n: &[[f64; 3]; 3]) -> f64 {
    let known = |i: usize, j: usize| 2.0 * n[i][j] + n[i][1] + n[1][j];
    let ([a, b, c, d], unclear) = ([known(0, 0), known(0, 2), known(2, 0), known(2, 2)], n[1][1]);
    let haplotypes = |x: f64| [a + x, b + unclear - x, c + unclear - x, d + x];
    let ln_likelihood = |x: f64| {
        let [p, q, r, s] = haplotypes(x);
        let terms = [(a, p), (b, q), (c, r), (d, s), (unclear, p * s + q * r)];
        terms.iter().filter(|term| term.0 > 0.0).map(|term| term.0 * term.1.ln()).sum::<f64>()
    };
    let slope = |x: f64| {
        let [p, q, r, s] = haplotypes(x);
        (unclear - x) * p * s - x * q * r
    };
    // The cubic is -2 x^3 + square x^2 + linear x + ..., and is monotone between its turns.
    let square = 3.0 * unclear - a + b + c - d;
    let linear = unclear * (a + d) - a * d - (b + unclear) * (c + unclear);
    let reach = (square * square + 6.0 * linear).max(0.0).sqrt();
    let turn = |side: f64| ((square + side * reach) / 6.0).clamp(0.0, unclear);
    let edges = [0.0, turn(-1.0), turn(1.0), unclear];
    let levels = edges.windows(2).filter_map(|pair| roots::between(slope, pair[0], pair[1], 1e-9));
    let scored = levels.chain([0.0, unclear]).map(|x| (ln_likelihood(x), x));
    let [p, q, r, s] =
        haplotypes(scored.max_by(|x, y| x.0.total_cmp(&y.0)).map_or(0.0, |best| best.1));
    (p * s - q * r).powi(2) / ((p + q) * (r + s) * (p + r) * (q + s))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_variant_has_one_and_unrelated_ones_nothing() {
        assert_eq!(from_table(&[[25.0, 0.0, 0.0], [0.0, 50.0, 0.0], [0.0, 0.0, 25.0]]), 1.0);
        assert!(from_table(&[[9.0, 18.0, 9.0], [6.0, 12.0, 6.0], [1.0, 2.0, 1.0]]) < 1e-12);
        assert!(from_table(&[[5.0, 5.0, 5.0], [0.0; 3], [0.0; 3]]).is_nan());
    }
}
