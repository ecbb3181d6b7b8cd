//! The second-order steps for a sparse Hessian, at a cost that is linear in its factors.
//!
//! Elimination in intervals encloses the factors `L D Lᵀ` of every symmetric matrix in the Hessian's range.
//! If all of `D` is positive, that proves the objective convex. Along a chain or a tree it loses nothing.

use super::newton::{Expansion, is_free};
use super::quadratic::{Parabola, kept_slope};
use crate::arithmetic::Arithmetic;
use crate::numeric::refill;
use crate::program::Sparsity;
use crate::rules::backward;
use crate::vocabulary::interval::Interval;

/// Scratch space for the steps. Their expansion's Hessian is in the places of the sparsity.
pub(crate) struct SparseForm<A> {
    /// `D` on the diagonal, and `L` below it.
    factors: Vec<A>,
    /// By position: the offset from the centre, and a right-hand side on its way to a solution.
    offsets: Vec<A>,
    side: Vec<A>,
    parabolas: Vec<Parabola<A>>,
}

impl<A: Arithmetic> SparseForm<A> {
    pub fn new() -> Self {
        Self { factors: Vec::new(), offsets: Vec::new(), side: Vec::new(), parabolas: Vec::new() }
    }

    fn measure(&mut self, sparsity: &Sparsity, at: &Expansion<A>, bounds: &[Interval]) {
        self.offsets.clear();
        self.offsets.extend(
            sparsity.order.iter().map(|&i| A::from_interval(bounds[i]) - A::point(at.centre[i])),
        );
    }

    /// Leaves in `side` the gradient's range, as far as the positions that `moves` accepts change it.
    fn gradient(&mut self, sparsity: &Sparsity, at: &Expansion<A>, moves: impl Fn(usize) -> bool) {
        self.side.clear();
        self.side.extend(sparsity.order.iter().map(|&i| at.gradient[i]));
        for k in 0..self.side.len() {
            for place in [k].into_iter().chain(sparsity.column(k)) {
                let (row, entry) = (sparsity.rows[place], at.hessian[place]);
                if moves(k) {
                    self.side[row] = self.side[row] + entry * self.offsets[k];
                }
                if moves(row) && row != k {
                    self.side[k] = self.side[k] + entry * self.offsets[row];
                }
            }
        }
    }

    /// The gradient's range on the box, from its value at the centre and the Hessian.
    pub fn tighten_gradient(
        &mut self,
        sparsity: &Sparsity,
        at: &Expansion<A>,
        bounds: &[Interval],
        gradient: &mut [A],
    ) {
        self.measure(sparsity, at, bounds);
        self.gradient(sparsity, at, |_| true);
        for (k, &i) in sparsity.order.iter().enumerate() {
            gradient[i] = gradient[i].meet(self.side[k]);
        }
    }

    /// Factors the part of the Hessian in the variables that are `taken`, and the identity elsewhere. If
    /// `lenient`, a pivot is raised where needed, and the return value is what that may add to `hᵀHh`.
    /// Otherwise this fails unless that part is positive definite.
    fn factor(
        &mut self,
        sparsity: &Sparsity,
        hessian: &[A],
        taken: impl Fn(usize) -> bool,
        lenient: bool,
    ) -> Option<A> {
        let (zero, is_taken) = (A::point(0.0), |k: usize| taken(sparsity.order[k]));
        refill(&mut self.factors, hessian.len(), zero);
        for k in 0..sparsity.order.len() {
            self.factors[k] = if is_taken(k) { hessian[k] } else { A::point(1.0) };
            for place in
                sparsity.column(k).filter(|&place| is_taken(k) && is_taken(sparsity.rows[place]))
            {
                self.factors[place] = hessian[place];
            }
        }
        let mut added = zero;
        for k in 0..sparsity.order.len() {
            if self.factors[k].inf() <= 0.0 {
                lenient.then_some(())?;
                added = added + self.raise(sparsity, k)?;
            }
            let column = sparsity.column(k);
            let pivot = self.factors[k];
            for place in column.clone().filter(|_| pivot.inf() > 0.0) {
                let (row, entry) = (sparsity.rows[place], self.factors[place]);
                self.factors[row] = self.factors[row] - entry.square() / pivot;
                self.factors[place] = entry / pivot;
                for later in place + 1..column.end {
                    let target = sparsity.place(row, sparsity.rows[later]);
                    self.factors[target] =
                        self.factors[target] - self.factors[place] * self.factors[later];
                }
            }
        }
        Some(added)
    }

    /// Makes a pivot positive, unless its column is empty. Returns what that adds to `hᵀHh`.
    fn raise(&mut self, sparsity: &Sparsity, k: usize) -> Option<A> {
        let span = |k: usize| self.offsets[k].interval().span();
        let column =
            || sparsity.column(k).filter(|&place| !self.factors[place].same(A::point(0.0)));
        if column().next().is_none() {
            return Some(A::point(0.0));
        }
        // At this pivot, elimination costs about as much as bounding the column's terms would.
        let enough: f64 = column()
            .map(|place| self.factors[place].abs().sup() * span(sparsity.rows[place]) / span(k))
            .sum();
        let raised =
            A::point(Some(enough).filter(|enough| enough.is_finite())?.max(f64::MIN_POSITIVE));
        Some((raised - std::mem::replace(&mut self.factors[k], raised)) * self.offsets[k].square())
    }

    /// `side` becomes `L⁻¹ side`.
    fn forward(&mut self, sparsity: &Sparsity) {
        for k in 0..self.side.len() {
            for place in sparsity.column(k) {
                let row = sparsity.rows[place];
                self.side[row] = self.side[row] - self.factors[place] * self.side[k];
            }
        }
    }

    /// What the later positions add to entry `k` of `Lᵀ x`.
    fn coupled(&self, sparsity: &Sparsity, k: usize, x: &[A]) -> A {
        sparsity
            .column(k)
            .fold(A::point(0.0), |sum, place| sum + self.factors[place] * x[sparsity.rows[place]])
    }

    /// `side` becomes `-H⁻¹ side`.
    fn solve(&mut self, sparsity: &Sparsity) {
        self.forward(sparsity);
        for k in (0..self.side.len()).rev() {
            self.side[k] =
                -(self.side[k] / self.factors[k]) - self.coupled(sparsity, k, &self.side);
        }
    }

    /// Whether the Hessian is positive definite on the whole box, in the variables that are not fixed.
    pub fn is_convex(
        &mut self,
        sparsity: &Sparsity,
        at: &Expansion<A>,
        bounds: &[Interval],
    ) -> bool {
        self.factor(sparsity, at.hessian, |i| !bounds[i].is_point(), false).is_some()
    }

    /// Writes the point of the box nearest to where a convex form is least. It is only a guess.
    pub fn vertex(
        &mut self,
        sparsity: &Sparsity,
        at: &Expansion<A>,
        bounds: &[Interval],
        point: &mut Vec<f64>,
    ) -> Option<()> {
        let is_pushed = |i: usize| {
            at.centre[i] == if at.gradient[i].inf() > 0.0 { bounds[i].inf } else { bounds[i].sup }
        };
        let moves = |i: usize| !bounds[i].is_point() && !is_pushed(i);
        self.factor(sparsity, at.hessian, moves, false)?;
        self.side.clear();
        self.side.extend(
            sparsity.order.iter().map(|&i| if moves(i) { at.gradient[i] } else { A::point(0.0) }),
        );
        self.solve(sparsity);
        at.centre.clone_into(point);
        for (&i, step) in sparsity.order.iter().zip(&self.side) {
            point[i] = bounds[i].clamp(point[i] + step.interval().mid());
        }
        Some(())
    }

    /// A lower bound on the box. The box is narrowed to where the form is at most `best`, and `None` means
    /// that it is so nowhere.
    pub fn bound(
        &mut self,
        sparsity: &Sparsity,
        at: &Expansion<A>,
        best: f64,
        bounds: &mut [Interval],
    ) -> Option<f64> {
        self.measure(sparsity, at, bounds);
        let Some(added) = self.factor(sparsity, at.hessian, |i| !bounds[i].is_point(), true) else {
            return Some(f64::NEG_INFINITY);
        };
        self.side.clear();
        self.side.extend(
            sparsity
                .order
                .iter()
                .zip(&self.offsets)
                .map(|(&i, &offset)| kept_slope(at.gradient[i], offset)),
        );
        self.forward(sparsity);
        let mut fall = -added.scale(A::point(0.5));
        self.parabolas.clear();
        for k in 0..self.side.len() {
            let y = self.offsets[k] + self.coupled(sparsity, k, &self.offsets);
            self.parabolas.push(Parabola::new(self.side[k], self.factors[k].inf(), y));
            fall = fall + A::new(self.parabolas[k].lowest, 0.0);
        }
        let lower = Some((at.value + fall).inf()).filter(|&lower| lower <= best)?;
        if lower.is_finite() && best.is_finite() {
            let slack = A::point(best) - A::point(lower);
            for (k, &i) in sparsity.order.iter().enumerate().rev() {
                let y = self.parabolas[k].within(slack)?;
                self.offsets[k] =
                    backward::term(y, self.offsets[k], self.coupled(sparsity, k, &self.offsets))?;
                bounds[i] =
                    bounds[i].intersect((A::point(at.centre[i]) + self.offsets[k]).interval())?;
            }
        }
        Some(lower)
    }

    /// The interval Newton step, as [`Newton::step`](super::newton::Newton::step) describes it. It needs
    /// the objective convex in the variables that stay clear of the `outer` bounds.
    pub fn newton(
        &mut self,
        sparsity: &Sparsity,
        at: &Expansion<A>,
        outer: &[Interval],
        bounds: &mut [Interval],
    ) -> Option<bool> {
        let is_free: Vec<bool> =
            bounds.iter().zip(outer).map(|(&bound, &outer)| is_free(bound, outer)).collect();
        if self.factor(sparsity, at.hessian, |i| is_free[i], false).is_none() {
            return Some(false);
        }
        self.measure(sparsity, at, bounds);
        self.gradient(sparsity, at, |k| !is_free[sparsity.order[k]]);
        self.solve(sparsity);
        let mut is_inside = true;
        for (&i, &step) in sparsity.order.iter().zip(&self.side).filter(|part| is_free[*part.0]) {
            let image = (A::point(at.centre[i]) + step).interval();
            is_inside &= bounds[i].inf < image.inf && image.sup < bounds[i].sup;
            bounds[i] = bounds[i].intersect(image)?;
        }
        Some(is_inside)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::*;
    use crate::arithmetic::Fast;
    use crate::program::Links;

    /// A quadratic with a known stationary point, and an expansion that encloses it loosely.
    struct Case {
        sparsity: Sparsity,
        /// Its Hessian, as entries `(i, j, value)` of one triangle.
        entries: Vec<(usize, usize, f64)>,
        stationary: Vec<f64>,
        bounds: Vec<Interval>,
        centre: Vec<f64>,
    }

    /// A multiple of 1/16, so that all that the tests compute is exact.
    fn sixteenths(rng: &mut Rng, range: std::ops::RangeInclusive<i32>) -> f64 {
        f64::from(rng.i32(range)) / 16.0
    }

    impl Case {
        fn draw(rng: &mut Rng) -> Self {
            let n = rng.usize(2..9);
            let pairs: BTreeSet<_> = (0..n + 2)
                .map(|_| rng.usize(1..n))
                .collect::<Vec<_>>()
                .into_iter()
                .map(|i| (i, rng.usize(..i)))
                .collect();
            let mut links = Links::new(n);
            pairs.iter().for_each(|&(i, j)| _ = links.join(i, j));
            let least = if rng.bool() { 24 } else { -16 };
            let mut entries: Vec<_> = (0..n).map(|i| (i, i, sixteenths(rng, least..=64))).collect();
            entries.extend(pairs.into_iter().map(|(i, j)| (i, j, sixteenths(rng, -16..=16))));
            let stationary: Vec<f64> = (0..n).map(|_| sixteenths(rng, -16..=16)).collect();
            let side = |&x: &f64| {
                Interval::between(x - sixteenths(rng, 0..=20), x + sixteenths(rng, 0..=20))
            };
            let bounds: Vec<Interval> = stationary.iter().map(side).collect();
            let centre = Self::inside(&bounds, rng);
            Self {
                sparsity: Sparsity::with_links(links).unwrap(),
                entries,
                stationary,
                bounds,
                centre,
            }
        }

        fn inside(bounds: &[Interval], rng: &mut Rng) -> Vec<f64> {
            bounds.iter().map(|bound| bound.inf + bound.span() * sixteenths(rng, 0..=16)).collect()
        }

        fn gradient(&self, x: &[f64]) -> Vec<f64> {
            let mut gradient = vec![0.0; x.len()];
            for &(i, j, entry) in &self.entries {
                gradient[i] += entry * (x[j] - self.stationary[j]);
                gradient[j] += if i == j { 0.0 } else { entry * (x[i] - self.stationary[i]) };
            }
            gradient
        }

        fn value(&self, x: &[f64]) -> f64 {
            (0..x.len()).map(|i| 0.5 * self.gradient(x)[i] * (x[i] - self.stationary[i])).sum()
        }

        fn with_expansion<T>(&self, rng: &mut Rng, step: impl FnOnce(&Expansion<Fast>) -> T) -> T {
            let (mut hessian, most) =
                (vec![Fast::point(0.0); self.sparsity.rows.len()], rng.i32(0..3));
            for &(i, j, entry) in &self.entries {
                let (below, above) = (sixteenths(rng, 0..=most), sixteenths(rng, 0..=most));
                hessian[self.sparsity.place_of(i, j)] = Fast::new(entry - below, entry + above);
            }
            let gradient: Vec<Fast> =
                self.gradient(&self.centre).into_iter().map(Fast::point).collect();
            let value = Fast::point(self.value(&self.centre));
            step(&Expansion { centre: &self.centre, value, gradient: &gradient, hessian: &hessian })
        }
    }

    fn holds(bounds: &[Interval], point: &[f64]) -> bool {
        bounds.iter().zip(point).all(|(bound, &x)| bound.contains(x))
    }

    #[test]
    fn the_form_keeps_every_point_that_is_low_enough() {
        let (mut rng, mut form, mut narrowed) = (Rng::with_seed(1), SparseForm::new(), 0);
        for trial in 0..4000 {
            let case = Case::draw(&mut rng);
            let point = if trial % 2 == 0 {
                case.stationary.clone()
            } else {
                Case::inside(&case.bounds, &mut rng)
            };
            let (mut bounds, best, mut slopes) =
                (case.bounds.clone(), case.value(&point), vec![Fast::entire(); point.len()]);
            let (lower, is_convex) = case.with_expansion(&mut rng, |at| {
                form.tighten_gradient(&case.sparsity, at, &case.bounds, &mut slopes);
                (
                    form.bound(&case.sparsity, at, best, &mut bounds),
                    form.is_convex(&case.sparsity, at, &case.bounds),
                )
            });
            assert!(lower.is_some_and(|lower| lower <= best) && holds(&bounds, &point));
            assert!(holds(
                &Vec::from_iter(slopes.iter().map(|slope| slope.interval())),
                &case.gradient(&point)
            ));
            assert!(!is_convex || best >= 0.0);
            narrowed += usize::from(bounds != case.bounds);
        }
        assert!(narrowed > 1000);
    }

    #[test]
    fn the_newton_step_keeps_the_stationary_point_and_finds_none_that_is_not_there() {
        let (mut rng, mut form, mut proofs) = (Rng::with_seed(2), SparseForm::new(), 0);
        for _ in 0..4000 {
            let mut case = Case::draw(&mut rng);
            let mut outer = vec![Interval::ENTIRE; case.bounds.len()];
            outer[0] = if rng.bool() { case.bounds[0] } else { outer[0] };
            let mut bounds = case.bounds.clone();
            let is_inside = case.with_expansion(&mut rng, |at| {
                form.newton(&case.sparsity, at, &outer, &mut bounds)
            });
            assert!(is_inside.is_some() && holds(&bounds, &case.stationary));
            proofs += usize::from(is_inside == Some(true));

            case.stationary[1] = case.bounds[1].sup + 0.0625;
            let (outer, mut bounds) = (vec![Interval::ENTIRE; bounds.len()], case.bounds.clone());
            assert_ne!(
                case.with_expansion(&mut rng, |at| form.newton(
                    &case.sparsity,
                    at,
                    &outer,
                    &mut bounds
                )),
                Some(true)
            );
        }
        assert!(proofs > 500);
    }
}
