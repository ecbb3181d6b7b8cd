//! The second-order steps, on a dense Hessian or on a sparse one.

use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Hessian, Ranges};
use crate::program::{Program, Sparsity};
use crate::prune::convex::Elimination;
use crate::prune::newton::{Expansion, Newton};
use crate::prune::quadratic::{self, Quadratic};
use crate::prune::sparse::SparseForm;
use crate::vocabulary::interval::Interval;

/// Below this many variables a Hessian is taken as dense.
const FEW: usize = 16;
/// Beyond this many a dense one costs more than it saves.
const MAX_DENSE: usize = 250;

pub(super) enum Form<A> {
    Dense(Quadratic<A>, Newton<A>, Elimination<A>),
    Sparse(Sparsity, SparseForm<A>),
}

impl<A: Arithmetic> Form<A> {
    /// `None` if the Hessian is too large.
    pub fn new(program: &Program<A>) -> Option<Self> {
        let n = program.variables;
        match (n >= FEW).then(|| Sparsity::of(program)).flatten() {
            Some(sparsity) => Some(Self::Sparse(sparsity, SparseForm::new())),
            None => (n <= MAX_DENSE)
                .then(|| Self::Dense(Quadratic::new(), Newton::new(), Elimination::new())),
        }
    }

    /// Evaluates the Hessian as the other calls take it.
    pub fn hessian<'h>(
        &self,
        pass: &'h mut Hessian<A>,
        ranges: &Ranges<A>,
        gradient: &Gradient<A>,
    ) -> &'h [A] {
        match self {
            Self::Dense(..) => pass.evaluate(ranges, gradient),
            Self::Sparse(sparsity, _) => pass.evaluate_sparse(ranges, gradient, sparsity),
        }
    }

    /// As [`quadratic::keep_faces`].
    pub fn keep_faces(
        &self,
        hessian: &[A],
        outer: &[Interval],
        bounds: &mut [Interval],
    ) -> Option<bool> {
        match self {
            Self::Dense(..) => quadratic::keep_faces(
                (0..).zip(hessian.iter().step_by(bounds.len() + 1)),
                outer,
                bounds,
            ),
            Self::Sparse(sparsity, _) => {
                quadratic::keep_faces(sparsity.order.iter().copied().zip(hessian), outer, bounds)
            }
        }
    }

    /// Writes a guess at the minimizer, where a descent in many variables would be slow to find it.
    pub fn vertex(
        &mut self,
        at: &Expansion<A>,
        bounds: &[Interval],
        point: &mut Vec<f64>,
    ) -> Option<()> {
        match self {
            Self::Dense(..) => None,
            Self::Sparse(sparsity, form) => form.vertex(sparsity, at, bounds, point),
        }
    }

    pub fn tighten_gradient(&mut self, at: &Expansion<A>, bounds: &[Interval], gradient: &mut [A]) {
        match self {
            Self::Dense(..) => quadratic::tighten_gradient(at, bounds, gradient),
            Self::Sparse(sparsity, form) => form.tighten_gradient(sparsity, at, bounds, gradient),
        }
    }

    pub fn bound(&mut self, at: &Expansion<A>, best: f64, bounds: &mut [Interval]) -> Option<f64> {
        match self {
            Self::Dense(quadratic, ..) => quadratic.bound(at, best, bounds),
            Self::Sparse(sparsity, form) => form.bound(sparsity, at, best, bounds),
        }
    }

    pub fn is_convex(&mut self, at: &Expansion<A>, bounds: &[Interval]) -> bool {
        match self {
            Self::Dense(quadratic, ..) => quadratic.is_convex(at, bounds),
            Self::Sparse(sparsity, form) => form.is_convex(sparsity, at, bounds),
        }
    }

    /// As [`Elimination::image`]. A sparse Hessian has none, as its Newton step is an elimination already.
    pub fn image(
        &mut self,
        at: &Expansion<A>,
        outer: &[Interval],
        bounds: &[Interval],
    ) -> Option<&[(usize, Interval)]> {
        match self {
            Self::Dense(.., elimination) => elimination.image(at, outer, bounds),
            Self::Sparse(..) => None,
        }
    }

    pub fn newton(
        &mut self,
        at: &Expansion<A>,
        outer: &[Interval],
        bounds: &mut [Interval],
    ) -> Option<bool> {
        match self {
            Self::Dense(_, newton, _) => newton.step(at, outer, bounds),
            Self::Sparse(sparsity, form) => form.newton(sparsity, at, outer, bounds),
        }
    }
}
