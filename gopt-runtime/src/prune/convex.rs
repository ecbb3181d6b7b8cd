//! The Newton step by elimination in intervals, for a narrow box around a minimizer.
//!
//! One factorization `L D Lᵀ` proves the Hessian positive definite and solves for the step. It skips zeros,
//! and needs no inverse. On a wide box it loses more than the [preconditioned step](super::newton).

use super::newton::{Expansion, is_free};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// Scratch space for the step.
pub(crate) struct Elimination<A> {
    free: Vec<usize>,
    /// A row for each free variable, of which the upper triangle is used, and the gradient's entry after it.
    system: Vec<A>,
    image: Vec<(usize, Interval)>,
}

impl<A: Arithmetic> Elimination<A> {
    pub fn new() -> Self {
        Self { free: Vec::new(), system: Vec::new(), image: Vec::new() }
    }

    /// The box around every zero of the gradient in `bounds`, along the variables that stay clear of the
    /// `outer` ones. The other variables must be fixed. `None` unless the objective is proved strictly convex.
    ///
    /// Each zero is the centre less `H⁻¹g`, for some mean Hessian. If all those points are strictly inside
    /// `bounds`, there is exactly one.
    pub fn image(
        &mut self,
        at: &Expansion<A>,
        outer: &[Interval],
        bounds: &[Interval],
    ) -> Option<&[(usize, Interval)]> {
        self.load(at, outer, bounds);
        self.eliminate()?;
        self.substitute();
        let m = self.free.len();
        let steps = self.free.iter().zip(self.system.chunks_exact(m + 1).map(|row| row[m]));
        self.image.clear();
        self.image.extend(steps.map(|(&i, step)| (i, (A::point(at.centre[i]) - step).interval())));
        Some(&self.image)
    }

    fn load(&mut self, at: &Expansion<A>, outer: &[Interval], bounds: &[Interval]) {
        let n = bounds.len();
        self.free.clear();
        self.free.extend((0..n).filter(|&i| is_free(bounds[i], outer[i])));
        self.system.clear();
        self.system.reserve(n * (n + 1));
        for &i in &self.free {
            self.system.extend(self.free.iter().map(|&j| at.hessian[i * n + j]));
            self.system.push(at.gradient[i]);
        }
    }

    /// Makes the system triangular. `None` unless all pivots are positive.
    fn eliminate(&mut self) -> Option<()> {
        let (m, zero) = (self.free.len(), A::point(0.0));
        for k in 0..m {
            let (above, below) = self.system.split_at_mut((k + 1) * (m + 1));
            let pivot_row = &above[k * (m + 1)..];
            let pivot = Some(pivot_row[k]).filter(|pivot| pivot.inf() > 0.0)?;
            let rows = (k + 1..).zip(below.chunks_exact_mut(m + 1));
            for (i, row) in rows.filter(|&(i, _)| !pivot_row[i].same(zero)) {
                let multiplier = pivot_row[i] / pivot;
                for j in (i..=m).filter(|&j| !pivot_row[j].same(zero)) {
                    row[j] = row[j] - multiplier * pivot_row[j];
                }
            }
        }
        Some(())
    }

    /// Replaces the gradient's column by the solution.
    fn substitute(&mut self) {
        let (m, zero) = (self.free.len(), A::point(0.0));
        for k in (0..m).rev() {
            let row = &self.system[k * (m + 1)..][..=m];
            let later = (k + 1..m).filter(|&j| !row[j].same(zero));
            let rest = later.fold(row[m], |rest, j| rest - row[j] * self.system[j * (m + 1) + m]);
            self.system[k * (m + 1) + m] = rest / row[k];
        }
    }
}
