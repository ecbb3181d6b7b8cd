//! The interval Newton step on the gradient, in the form of Hansen and Sengupta.

use crate::arithmetic::Arithmetic;
use crate::numeric::refill;
use crate::vocabulary::interval::Interval;

/// What the second-order steps know of a box on which the objective is smooth.
pub(crate) struct Expansion<'a, A> {
    /// A point of the box.
    pub centre: &'a [f64],
    /// The value and the gradient there.
    pub value: A,
    pub gradient: &'a [A],
    /// The Hessian's range on the box, row by row.
    pub hessian: &'a [A],
}

#[inline]
pub(super) fn midpoint<A: Arithmetic>(x: A) -> f64 {
    0.5 * x.inf() + 0.5 * x.sup()
}

/// Whether an interval stays clear of the bounds of the whole box.
#[inline]
pub(crate) fn is_free(bound: Interval, outer: Interval) -> bool {
    outer.inf < bound.inf && bound.sup < outer.sup
}

/// Scratch space for the step.
pub(crate) struct Newton<A> {
    free: Vec<usize>,
    inverse: Vec<f64>,
    offsets: Vec<A>,
    /// The coefficients of one combination of the equations.
    combined: Vec<A>,
}

impl<A: Arithmetic> Newton<A> {
    pub fn new() -> Self {
        Self { free: Vec::new(), inverse: Vec::new(), offsets: Vec::new(), combined: Vec::new() }
    }

    /// Narrows the box to where the gradient vanishes along the variables that stay clear of the
    /// `outer` bounds, as it must at a minimizer. `None` if it does so nowhere.
    ///
    /// Returns whether those variables all shrank on both sides. Then the gradient along them has
    /// exactly one zero in the box, for each value of the others.
    pub fn step(
        &mut self,
        at: &Expansion<A>,
        outer: &[Interval],
        bounds: &mut [Interval],
    ) -> Option<bool> {
        let n = bounds.len();
        self.free.clear();
        self.free.extend((0..n).filter(|&i| is_free(bounds[i], outer[i])));
        if !self.invert(at.hessian, n) {
            return Some(false);
        }
        self.offsets.clear();
        self.offsets.extend(
            bounds.iter().zip(at.centre).map(|(&bound, &c)| A::from_interval(bound) - A::point(c)),
        );
        let (m, zero, mut inside) = (self.free.len(), A::point(0.0), true);
        for (row, &i) in self.free.iter().enumerate() {
            // Any combination of the equations holds. This one nearly isolates variable i.
            let weights = &self.inverse[row * m..][..m];
            refill(&mut self.combined, n, zero);
            let mut rest = zero;
            for (&weight, &k) in weights.iter().zip(&self.free).filter(|part| *part.0 != 0.0) {
                rest = rest + at.gradient[k] * A::point(weight);
                for (sum, &entry) in self.combined.iter_mut().zip(&at.hessian[k * n..]) {
                    if !entry.same(zero) {
                        *sum = *sum + entry * A::point(weight);
                    }
                }
            }
            let diagonal = std::mem::replace(&mut self.combined[i], zero);
            for (&entry, &offset) in
                self.combined.iter().zip(&self.offsets).filter(|part| !part.0.same(zero))
            {
                rest = rest + entry * offset;
            }
            self.offsets[i] = crate::rules::backward::factor(-rest, self.offsets[i], diagonal)?;
            let narrowed = (A::point(at.centre[i]) + self.offsets[i]).interval();
            inside &= !diagonal.has_zero()
                && bounds[i].inf < narrowed.inf
                && narrowed.sup < bounds[i].sup;
            bounds[i] = bounds[i].intersect(narrowed)?;
        }
        Some(inside)
    }

    /// Inverts the midpoint of the free part of the Hessian, roughly, by Gauss and Jordan's method.
    fn invert(&mut self, hessian: &[A], n: usize) -> bool {
        let (m, matrix) = (self.free.len(), &mut self.inverse);
        matrix.clear();
        for &i in &self.free {
            matrix.extend(self.free.iter().map(|&j| midpoint(hessian[i * n + j])));
        }
        // Near a minimizer the matrix is positive definite, and needs no pivoting.
        for k in 0..m {
            let pivot = 1.0 / std::mem::replace(&mut matrix[k * m + k], 1.0);
            matrix[k * m..][..m].iter_mut().for_each(|entry| *entry *= pivot);
            for i in (0..m).filter(|&i| i != k) {
                let factor = std::mem::take(&mut matrix[i * m + k]);
                if factor != 0.0 {
                    (0..m).for_each(|j| matrix[i * m + j] -= factor * matrix[k * m + j]);
                }
            }
        }
        matrix.iter().all(|entry| entry.is_finite())
    }
}
