//! The normal tail and density together, from short series: several times as fast as `erfc`.

use std::sync::OnceLock;

use super::normal;

const PER_UNIT: f64 = 32.0;
const REACH: f64 = 9.0;

/// Taylor's coefficients of the upper tail, at even steps from zero.
#[derive(Debug)]
pub struct NormalTable(Vec<[f64; 7]>);

fn tail_series(z: f64) -> [f64; 7] {
    let density = normal::ln_density(z).exp();
    let mut series = [normal::upper(z); 7];
    let (mut hermite, mut before, mut factor) = (1.0, 0.0, density);
    for (power, coefficient) in series.iter_mut().enumerate().skip(1) {
        factor /= -(power as f64);
        *coefficient = factor * hermite;
        (hermite, before) = (z * hermite - (power - 1) as f64 * before, hermite);
    }
    series
}

impl NormalTable {
    /// The table, which is made on first use.
    pub fn get() -> &'static Self {
        static TABLE: OnceLock<NormalTable> = OnceLock::new();
        let anchors = 0..=(REACH * PER_UNIT) as usize;
        TABLE.get_or_init(|| Self(anchors.map(|i| tail_series(i as f64 / PER_UNIT)).collect()))
    }

    /// `Pr(Z > z)` and the density, to an absolute 2e-13. Beyond `|z| = 9`, both take their values
    /// at infinity.
    #[inline(always)]
    pub fn upper_and_density(&self, z: f64) -> (f64, f64) {
        let index = (z.abs() * PER_UNIT + 0.5) as u32;
        let Some(c) = self.0.get(index as usize) else { return (f64::from(z < 0.0), 0.0) };
        let h = z.abs() - f64::from(index) / PER_UNIT;
        let square = h * h;
        let tail = (c[0] + h * c[1])
            + square * ((c[2] + h * c[3]) + square * (c[4] + h * c[5] + square * c[6]));
        let slope = (c[1] + 2.0 * h * c[2])
            + square * ((3.0 * c[3] + 4.0 * h * c[4]) + square * (5.0 * c[5] + 6.0 * h * c[6]));
        (if z < 0.0 { 1.0 - tail } else { tail }, -slope)
    }

    /// `Pr(Z > z)`, to a relative 1e-10 however small it is.
    #[inline(always)]
    pub fn upper(&self, z: f64) -> f64 {
        if z < 6.0 {
            self.upper_and_density(z).0
        } else {
            normal::upper(z)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_as_accurate_as_it_says() {
        for z in (-12_000..12_000).map(|i| f64::from(i) * 0.001_003) {
            let (tail, density) = NormalTable::get().upper_and_density(z);
            assert!((tail - normal::upper(z)).abs() < 1e-13, "{z}");
            assert!((density - normal::ln_density(z).exp()).abs() < 2e-13, "{z}");
            assert!((NormalTable::get().upper(z) / normal::upper(z) - 1.0).abs() < 1e-10, "{z}");
        }
    }
}
