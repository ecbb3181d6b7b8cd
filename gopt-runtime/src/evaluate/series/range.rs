//! The range of a series. Where terms grow with opposite signs, the largest decides.

use super::scale::{Order, Scale};
use super::terms::{Series, Term};
use crate::arithmetic::Arithmetic;
use crate::rules::Function;

/// What a heuristic number is raised by, so that rounding cannot put it on the wrong side.
const MARGIN: f64 = 1e-9;

impl<A: Arithmetic> Series<A> {
    pub fn range(&self, scale: &Scale<A>) -> A {
        let apart = self.range_by_terms(scale);
        let [lead, second, ..] = self.terms() else { return apart };
        if !(lead.order.may_grow() && second.order.may_grow()) {
            return apart;
        }
        let factored = self.relative_to(0).range_by_terms(scale) * scale.range(lead.order);
        let floor = self.floor(scale).unwrap_or(f64::NEG_INFINITY);
        let ceiling = self.map(|c| -c).floor(scale).map_or(f64::INFINITY, |floor| -floor);
        apart.meet(factored).meet(A::new(floor, ceiling))
    }

    pub fn range_by_terms(&self, scale: &Scale<A>) -> A {
        let ranges = self.terms().iter().map(|term| term.range(scale));
        ranges.reduce(|sum, range| sum + range).unwrap_or(A::point(0.0))
    }

    /// A lower bound, if the first term is positive. With `y` for its monomial, each negative term
    /// that grows more slowly lies above a line in `y`, and so does the sum.
    fn floor(&self, scale: &Scale<A>) -> Option<f64> {
        let (lead, rest) =
            self.terms().split_first().filter(|all| all.0.coefficient.inf() > 0.0)?;
        let is_rival = |term: &&Term<A>| term.order.may_grow() && term.coefficient.inf() < 0.0;
        let allowance = lead.coefficient.inf() / rest.iter().filter(is_rival).count() as f64;
        let (mut slope, mut offset) = (lead.coefficient, A::point(0.0));
        for term in rest {
            if is_rival(&term) {
                let (own_slope, own_offset) = line_above(*term, lead.order, allowance, scale)?;
                (slope, offset) = (slope - own_slope, offset - own_offset);
            } else {
                offset = offset + term.range(scale);
            }
        }
        Some((slope * scale.range(lead.order) + offset).inf())
    }
}

/// The slope and the offset of a line in the monomial `lead` that is above the negated `term`. The
/// slope is just below `allowance`, unless another is better on the range of `lead`.
fn line_above<A: Arithmetic>(
    term: Term<A>,
    lead: Order<A>,
    allowance: f64,
    scale: &Scale<A>,
) -> Option<(A, A)> {
    // The negated term is at most `size` times `y` to the power `share`.
    let share = share(term.order, lead, -term.coefficient.inf() / allowance)?;
    let rest = Term { order: term.order.over(lead.raised(A::point(share))), ..term };
    let size = Some(-rest.range(scale).inf()).filter(|size| size.is_finite() && *size > 0.0)?;
    // That power is concave, and so below its tangent at any point.
    let even = (size * share / allowance * (1.0 + MARGIN)).powf(1.0 / (1.0 - share));
    let point = A::point(scale.range(lead).interval().clamp(even).clamp(1e-300, 1e300));
    let height = A::point(size) * Function::Power(A::point(share)).value(point).0;
    Some((height * A::point(share) / point, height * (A::point(1.0) - A::point(share))))
}

/// An exponent between 0 and 1, to which `lead` still grows at least as fast as `other`, whose
/// coefficient is `ratio` times as large.
fn share<A: Arithmetic>(other: Order<A>, lead: Order<A>, ratio: f64) -> Option<f64> {
    let share = if lead.power.sup() >= 0.0 {
        other.log.sup() / lead.log.inf()
    } else if other.log.sup() <= 0.0 && lead.log.inf() >= 0.0 {
        other.power.inf() / lead.power.sup()
    } else {
        // A logarithm is weaker than any power. This one is closest to it where the terms are even.
        let (of_power, extra) =
            (other.power.inf() / lead.power.sup(), 1.0 / ratio.ln().clamp(2.0, 700.0));
        of_power + (1.0 - of_power) * extra
    };
    Some(share + MARGIN).filter(|share| 0.0 < *share && *share < 1.0)
}
