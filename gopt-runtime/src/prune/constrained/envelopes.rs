//! The lines and planes that enclose each nonlinear node over the ranges of its operands.

use super::Scope;
use super::cuts::{Cuts, middle};
use super::function::Function;
use crate::arithmetic::Arithmetic;
use crate::program::lifted::{Definition, Id};
use crate::program::pass::Surface;
use crate::rules::{Atan2, Binary, Curve, Extremum, Ln, Powf, Unary};
use crate::vocabulary::interval::Interval;

const ZERO: Interval = Interval::point(0.0);
const ONE: Interval = Interval::point(1.0);

/// Adds the cuts for one node.
pub(super) struct Envelope<'a, A> {
    pub cuts: &'a mut Cuts,
    pub scope: &'a Scope<'a, A>,
    pub node: Id,
}

fn at_least(bound: f64) -> Interval {
    Interval::between(bound, f64::INFINITY)
}

impl<A: Arithmetic> Envelope<'_, A> {
    fn range(&self, node: Id) -> A {
        self.scope.known.range(node)
    }

    fn cut(&mut self, terms: &[(Id, Interval)], allowed: Interval) {
        self.cuts.add(&self.scope.expansion.forms, self.node, terms, allowed);
    }

    /// The cuts that the ranges alone call for.
    pub fn enclose(&mut self) {
        let (definition, known) = (&self.scope.lifted.nodes[self.node], self.scope.known);
        // Where the node or an operand may have no value, they are not related.
        let is_related =
            |operand| known.is_real(operand) || matches!(definition, Definition::Select(..));
        if !(known.is_real(self.node) && definition.operands().all(is_related)) {
            return;
        }
        match *definition {
            Definition::Product(a, b) => self.bilinear(self.node, a, b),
            Definition::Quotient(a, b) => self.bilinear(a, self.node, b),
            Definition::Surface(Surface::Powf, a, b) => self.surface(Powf { varying: true }, a, b),
            Definition::Surface(Surface::Atan2, a, b) => self.surface(Atan2, a, b),
            Definition::Extremum(which, a, b) => self.extremum(which, a, b),
            Definition::Select(condition, a, _) if self.range(condition).inf() > 0.5 => {
                self.equate(a)
            }
            Definition::Select(condition, _, b) if self.range(condition).sup() < 0.5 => {
                self.equate(b)
            }
            Definition::Curve(Curve::Floor, a) => self.near(a, Interval::between(-1.0, 0.0)),
            Definition::Curve(Curve::Ceil, a) => self.near(a, Interval::between(0.0, 1.0)),
            Definition::Curve(Curve::Round, a) => self.near(a, Interval::between(-0.5, 0.5)),
            _ => Function::of(definition).map_or((), |(function, a)| self.curve(function, a)),
        }
    }

    fn near(&mut self, other: Id, difference: Interval) {
        self.cut(&[(self.node, ONE), (other, ONE.negated())], difference);
    }

    fn equate(&mut self, other: Id) {
        self.near(other, ZERO);
    }

    /// McCormick's planes for `product = a b`: at each corner `(p, q)`, `(a - p)(b - q)` has one sign.
    fn bilinear(&mut self, product: Id, a: Id, b: Id) {
        let (u, v) = (self.range(a).interval(), self.range(b).interval());
        if u.is_point() || v.is_point() {
            let (factor, other) = if u.is_point() { (u, b) } else { (v, a) };
            return self.cut(&[(product, ONE), (other, factor.negated())], ZERO);
        }
        for (p, q, is_below) in [
            (u.inf, v.inf, true),
            (u.sup, v.sup, true),
            (u.inf, v.sup, false),
            (u.sup, v.inf, false),
        ] {
            if p.is_finite() && q.is_finite() {
                let corner = A::point(p) * A::point(q);
                let allowed = if is_below {
                    at_least(-corner.sup())
                } else {
                    at_least(corner.inf()).negated()
                };
                self.cut(
                    &[(product, ONE), (a, Interval::point(-q)), (b, Interval::point(-p))],
                    allowed,
                );
            }
        }
    }

    /// The secant and some tangents.
    fn curve(&mut self, function: Function, argument: Id) {
        let x = self.range(argument).interval();
        let Some(curvature) = function.curvature(self.range(argument)).filter(|_| !x.is_point())
        else {
            return;
        };
        self.secant(function, argument, curvature);
        if curvature.inf == 0.0 || curvature.sup == 0.0 {
            for (end, inward) in [(x.inf, 1.0), (x.sup, -1.0)] {
                if self.tangent(function, argument, curvature, end).is_none() && x.is_bounded() {
                    self.tangent(function, argument, curvature, end + inward * 0.01 * x.span());
                }
            }
        }
        self.tangent(function, argument, curvature, x.mid());
    }

    /// A function lies below its secant by at most `f'' w² / 8`, where `w` is the width.
    fn secant(&mut self, function: Function, argument: Id, curvature: Interval) -> Option<()> {
        let x = Some(self.range(argument).interval()).filter(|x| x.is_bounded())?;
        let (first, last) = (function.at::<A>(x.inf)?, function.at::<A>(x.sup)?);
        let slope = (middle(last.interval()) - middle(first.interval())) / x.span();
        let slope = A::point(Some(slope).filter(|slope| slope.is_finite())?);
        let ends = (first - slope * A::point(x.inf)).hull(last - slope * A::point(x.sup));
        let width = A::point(x.sup) - A::point(x.inf);
        let sag = A::from_interval(curvature.hull(ZERO)) * width.square().scale(A::point(0.125));
        self.cut(&[(self.node, ONE), (argument, (-slope).interval())], (ends - sag).interval());
        Some(())
    }

    /// Taylor's theorem at a point of the argument's range.
    fn tangent(
        &mut self,
        function: Function,
        argument: Id,
        curvature: Interval,
        at: f64,
    ) -> Option<()> {
        let x = Some(self.range(argument)).filter(|x| x.interval().contains(at))?;
        let (value, slope) = function.tangent::<A>(at)?;
        let remainder =
            A::from_interval(curvature) * (x - A::point(at)).square().scale(A::point(0.5));
        let offset = value - slope * A::point(at) + remainder;
        self.cut(&[(self.node, ONE), (argument, (-slope).interval())], offset.interval());
        Some(())
    }

    /// A further tangent, if the node is convex or concave and `value` is on the wrong side of it at `at`.
    pub fn touch(&mut self, at: f64, value: Option<f64>) -> Option<()> {
        let (function, argument) = Function::of(&self.scope.lifted.nodes[self.node])?;
        let x = Some(self.range(argument)).filter(|_| self.scope.known.is_real(self.node))?;
        let curvature = function.curvature(x).filter(|bend| bend.inf == 0.0 || bend.sup == 0.0)?;
        if let Some(value) = value {
            let excess = middle(function.at::<A>(at)?.interval()) - value;
            (curvature.contains(excess) && excess.abs() > 1e-10 * value.abs()).then_some(())?;
        }
        self.tangent(function, argument, curvature, at)
    }

    /// `x ln(x/s) >= (1 + ln r) x - r s` for any `r > 0`, since `ln t >= 1 - 1/t`.
    pub fn entropy(&mut self, [own, mixed, x, s]: [Id; 4], ratio: f64) {
        if 1e-100 < ratio && ratio < 1e100 {
            let slope = Ln.value(A::point(ratio)).0 + A::point(1.0);
            let terms = [
                (own, ONE),
                (mixed, ONE.negated()),
                (x, (-slope).interval()),
                (s, Interval::point(ratio)),
            ];
            self.cut(&terms, at_least(0.0));
        }
    }

    /// The mean value theorem.
    fn surface(&mut self, rule: impl Binary, a: Id, b: Id) {
        let (u, v) = (self.range(a), self.range(b));
        let (w, regularity) = rule.value(u, v);
        if regularity.is_smooth() {
            let (p, q) = (u.interval().mid(), v.interval().mid());
            let slopes = [(a, rule.partial(0, u, v, w), p), (b, rule.partial(1, u, v, w), q)];
            self.mean_value(rule.value(A::point(p), A::point(q)).0, slopes.into_iter());
        }
    }

    /// The cut from the node's `value` at a centre, and its slope and centre along each of some others.
    pub fn mean_value(&mut self, value: A, slopes: impl Iterator<Item = (Id, A, f64)>) {
        let (mut offset, mut terms) = (value, vec![(self.node, ONE)]);
        for (other, slope, centre) in slopes {
            let (kept, centre) = (slope.interval().mid(), A::point(centre));
            offset = offset + (slope - A::point(kept)) * (self.range(other) - centre)
                - A::point(kept) * centre;
            terms.push((other, Interval::point(-kept)));
        }
        self.cut(&terms, offset.interval());
    }

    /// The lesser of `a` and `b` is `b + min(a - b, 0)`, which is concave in the difference.
    fn extremum(&mut self, which: Extremum, a: Id, b: Id) {
        let oriented = |x: Interval| if which.is_least() { x } else { x.negated() };
        let difference = oriented((self.range(a) - self.range(b)).interval());
        if difference.sup <= 0.0 || difference.inf >= 0.0 {
            return self.equate(if difference.sup <= 0.0 { a } else { b });
        }
        self.near(a, oriented(at_least(0.0).negated()));
        self.near(b, oriented(at_least(0.0).negated()));
        if difference.is_bounded() {
            let (low, high) = (A::point(difference.inf), A::point(difference.sup));
            let share = -low / (high - low);
            let terms = [
                (self.node, ONE),
                (a, (-share).interval()),
                (b, (share - A::point(1.0)).interval()),
            ];
            self.cut(&terms, oriented(at_least((-share * high).inf())));
        }
    }
}
