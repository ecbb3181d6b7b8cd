//! Sums of many intervals, with a rounding error that does not grow with their number.

use super::Arithmetic;
use crate::vocabulary::interval::Interval;

/// A running sum, in a kernel `E` that leaves exact results exact.
#[derive(Clone, Copy)]
pub(crate) struct Total<E> {
    /// For each end: its sum rounded to nearest, and the sum of what the roundings have left out.
    ends: [(f64, E); 2],
    /// The sum as it is without this care, which also copes with infinite ends.
    plain: E,
}

impl<E: Arithmetic> Total<E> {
    pub fn new() -> Self {
        Self { ends: [(0.0, E::point(0.0)); 2], plain: E::point(0.0) }
    }

    pub fn add(&mut self, term: Interval) {
        self.plain = self.plain + E::from_interval(term);
        for ((sum, errors), term) in self.ends.iter_mut().zip([term.inf, term.sup]) {
            // Knuth's error of a sum is exact, unless something overflows.
            let rounded = *sum + term;
            let share = rounded - *sum;
            let error = (*sum - (rounded - share)) + (term - share);
            *sum = if error.is_finite() { rounded } else { f64::NAN };
            if error.is_finite() && error != 0.0 {
                *errors = *errors + E::point(error);
            }
        }
    }

    pub fn value(&self) -> Interval {
        let [low, high] = self
            .ends
            .map(|(sum, errors)| if sum.is_finite() { E::point(sum) + errors } else { self.plain });
        // Adding 0 clears the sign of a zero.
        Interval::between(low.inf() + 0.0, high.sup() + 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::Fast;

    type Exact = <Fast as Arithmetic>::Exact;

    #[test]
    fn a_long_sum_is_enclosed_within_a_unit_in_the_last_place() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let (mut total, mut exact) = (Total::<Exact>::new(), 0_i128);
            for _ in 0..2000 {
                let term = i128::from(rng.i64(-(1 << 52)..1 << 53)) << rng.u32(..20);
                total.add(Interval::point(term as f64));
                exact += term;
            }
            let Interval { inf, sup } = total.value();
            assert!(inf as i128 <= exact && exact <= sup as i128 && sup <= inf.next_up());
        }
    }

    #[test]
    fn an_end_that_is_infinite_or_overflows_leaves_the_other() {
        let mut total = Total::<Exact>::new();
        [(1.0, f64::MAX), (2.0, f64::MAX), (3.0, f64::INFINITY)]
            .iter()
            .for_each(|&(inf, sup)| total.add(Interval::between(inf, sup)));
        assert_eq!(total.value(), Interval::between(6.0, f64::INFINITY));
    }
}
