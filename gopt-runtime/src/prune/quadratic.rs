//! The second-order Taylor form with its cross terms, and what convexity gives.
//!
//! With `h` the offset from the centre, `f ≥ f(c) + g·h + ½ hᵀ M h` for a point matrix `M` below
//! the Hessian. Factoring `M = L D Lᵀ` turns this into a sum of parabolas in `y = Lᵀ h`, each of
//! which is minimized exactly.

use super::newton::{Expansion, midpoint};
use super::parabola::least;
use crate::arithmetic::Arithmetic;
use crate::rules::backward;
use crate::vocabulary::interval::Interval;

/// Scratch space for the form.
pub(crate) struct Quadratic<A> {
    /// The variables that are not fixed.
    free: Vec<usize>,
    offsets: Vec<A>,
    /// `L` below the diagonal, and `D` on it.
    factors: Vec<A>,
    parabolas: Vec<Parabola<A>>,
}

/// The term `slope·y + ½ pivot·y²` of the form, on a range of `y` that holds 0.
#[derive(Clone, Copy)]
pub(super) struct Parabola<A> {
    slope: A,
    pivot: f64,
    y: A,
    pub lowest: f64,
}

impl<A: Arithmetic> Parabola<A> {
    #[inline]
    pub fn new(slope: A, pivot: f64, y: A) -> Self {
        let q = A::new(pivot, pivot.max(0.0)).scale(A::point(0.5)).inf();
        let lowest = least::<A>(-slope.sup(), q, -y.inf()).min(least::<A>(slope.inf(), q, y.sup()));
        Self { slope, pivot, y, lowest }
    }

    /// The part of `y` where it exceeds its least value by at most `slack`.
    #[inline]
    pub fn within(self, slack: A) -> Option<A> {
        if self.pivot <= 0.0 {
            return Some(self.y);
        }
        // z y + ½ d y² ≤ cap means (y + z/d)² ≤ (z/d)² + 2 cap/d.
        let (vertex, cap) = (-self.slope / A::point(self.pivot), slack + A::point(self.lowest));
        let square = (vertex.square() + (cap + cap) / A::point(self.pivot))
            .intersect(A::new(0.0, f64::INFINITY))?;
        let radius = square.sqrt().sup();
        self.y.intersect(vertex + A::new(-radius, radius))
    }
}

/// The slope that the form needs. A term that the box keeps positive can be left out: the centre is on that face.
#[inline]
pub(super) fn kept_slope<A: Arithmetic>(slope: A, offset: A) -> A {
    if (slope * offset).inf() >= 0.0 { A::point(0.0) } else { slope }
}

/// The gradient's range on the box, from its value at the centre and the Hessian.
pub(crate) fn tighten_gradient<A: Arithmetic>(
    at: &Expansion<A>,
    bounds: &[Interval],
    gradient: &mut [A],
) {
    for (i, row) in at.hessian.chunks_exact(bounds.len()).enumerate() {
        gradient[i] =
            gradient[i].meet(super::linear::mean_value(at.gradient[i], row, at.centre, bounds));
    }
}

/// Where the objective is strictly concave along a variable, a minimizer has it on one of its `outer` bounds.
/// `None` if the box reaches neither, and else whether it was cut down to a face.
///
/// `diagonal` has each variable with the range of its second derivative.
pub(crate) fn keep_faces<'h, A: Arithmetic>(
    diagonal: impl Iterator<Item = (usize, &'h A)>,
    outer: &[Interval],
    bounds: &mut [Interval],
) -> Option<bool> {
    let mut is_cut = false;
    for (i, _) in diagonal.filter(|(_, curvature)| curvature.sup() < 0.0) {
        let face = match (bounds[i].inf == outer[i].inf, bounds[i].sup == outer[i].sup) {
            (false, false) => return None,
            (true, false) => bounds[i].inf,
            (false, true) => bounds[i].sup,
            (true, true) => continue,
        };
        is_cut |= !bounds[i].is_point();
        bounds[i] = Interval::point(face);
    }
    Some(is_cut)
}

impl<A: Arithmetic> Quadratic<A> {
    pub fn new() -> Self {
        Self { free: Vec::new(), offsets: Vec::new(), factors: Vec::new(), parabolas: Vec::new() }
    }

    /// Whether the Hessian is positive definite on the whole box, in the variables that are not fixed.
    pub fn is_convex(&mut self, at: &Expansion<A>, bounds: &[Interval]) -> bool {
        self.factor(at, bounds, false).is_some()
    }

    /// Factors `M`. If `lenient`, the diagonal is raised where needed, and the return value is what
    /// that may add to the form. Otherwise this fails unless `M` is positive definite.
    fn factor(&mut self, at: &Expansion<A>, bounds: &[Interval], lenient: bool) -> Option<A> {
        let n = bounds.len();
        self.free.clear();
        self.free.extend((0..n).filter(|&i| !bounds[i].is_point()));
        self.offsets.clear();
        self.offsets.extend(
            self.free.iter().map(|&i| A::from_interval(bounds[i]) - A::point(at.centre[i])),
        );
        let (m, zero) = (self.free.len(), A::point(0.0));
        self.factors.clear();
        self.factors.resize(m * m, zero);
        for (row, &i) in self.free.iter().enumerate() {
            let entries = &at.hessian[i * n..][..n];
            // An entry's radius r costs at most r (hᵢ² sⱼ/sᵢ + hⱼ² sᵢ/sⱼ), for any positive scales s.
            let mut spread = zero;
            for (column, &j) in
                self.free.iter().enumerate().filter(|&(_, &j)| j != i && !entries[j].same(zero))
            {
                let middle = Some(midpoint(entries[j])).filter(|middle| middle.is_finite())?;
                self.factors[row * m + column] = A::point(middle);
                spread = spread
                    + (entries[j] - A::point(middle)).abs().scale(A::point(bounds[j].span()));
            }
            let diagonal = (entries[i] - spread / A::point(bounds[i].span())).inf();
            self.factors[row * m + row] =
                A::point(Some(diagonal).filter(|diagonal| diagonal.is_finite())?);
        }
        let mut added = zero;
        for k in 0..m {
            let pivot = self.factors[k * m + k];
            if pivot.inf() <= 0.0 {
                // At this pivot, elimination costs about as much as bounding the column's terms would.
                let span = |i: usize| bounds[self.free[i]].span();
                let column = || (k + 1..m).map(|i| (self.factors[i * m + k], span(i) / span(k)));
                let enough: f64 = column().map(|(entry, ratio)| entry.abs().sup() * ratio).sum();
                if !lenient || !enough.is_finite() {
                    return None;
                }
                if column().any(|(entry, _)| !entry.same(zero)) {
                    let raised = A::point(enough.max(f64::MIN_POSITIVE));
                    added = added + (raised - pivot) * self.offsets[k].square();
                    self.factors[k * m + k] = raised;
                }
            }
            for i in (k + 1..m).rev() {
                let entry = self.factors[i * m + k];
                if !entry.same(zero) {
                    let multiplier = entry / self.factors[k * m + k];
                    for j in k + 1..=i {
                        self.factors[i * m + j] =
                            self.factors[i * m + j] - multiplier * self.factors[j * m + k];
                    }
                    self.factors[i * m + k] = multiplier;
                }
            }
        }
        Some(added)
    }

    /// A lower bound on the box. The box is narrowed to where the form is at most `best`, and
    /// `None` means that it is so nowhere.
    pub fn bound(&mut self, at: &Expansion<A>, best: f64, bounds: &mut [Interval]) -> Option<f64> {
        let Some(added) = self.factor(at, bounds, true) else { return Some(f64::NEG_INFINITY) };
        let (m, half) = (self.free.len(), A::point(0.5));
        let mut form = at.value - added.scale(half);
        self.parabolas.clear();
        for k in 0..m {
            let slope = kept_slope(at.gradient[self.free[k]], self.offsets[k]);
            let slope = (0..k)
                .fold(slope, |slope, j| slope - self.factors[k * m + j] * self.parabolas[j].slope);
            let y = self.offsets[k] + self.coupled(k);
            self.parabolas.push(Parabola::new(slope, self.factors[k * m + k].inf(), y));
            form = form + A::new(self.parabolas[k].lowest, 0.0);
        }
        if form.inf() > best {
            return None;
        }
        if form.inf().is_finite() && best.is_finite() {
            self.contract(A::point(best) - A::point(form.inf()), at.centre, bounds)?;
        }
        Some(form.inf())
    }

    /// What the later variables add to `y[k]`.
    fn coupled(&self, k: usize) -> A {
        let m = self.free.len();
        (k + 1..m).fold(A::point(0.0), |sum, i| sum + self.factors[i * m + k] * self.offsets[i])
    }

    /// No parabola can exceed its least value by more than `slack`.
    fn contract(&mut self, slack: A, centre: &[f64], bounds: &mut [Interval]) -> Option<()> {
        let m = self.free.len();
        for k in (0..m).rev() {
            let y = self.parabolas[k].within(slack)?;
            self.offsets[k] = backward::term(y, self.offsets[k], self.coupled(k))?;
            let i = self.free[k];
            bounds[i] = bounds[i].intersect((A::point(centre[i]) + self.offsets[k]).interval())?;
        }
        Some(())
    }
}
