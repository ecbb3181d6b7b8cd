//! Turns the simplex method's multipliers into a proof, after Neumaier and Shcherbina, "Safe bounds in
//! linear and mixed-integer linear programming".
//!
//! For any multipliers, the goal is the sum of the cuts times these, plus a rest that is linear in the
//! columns. Both parts are bounded here in outward rounding. Good multipliers only make the rest small.

use super::Propagator;
use super::cuts::Cuts;
use crate::arithmetic::Arithmetic;
use crate::numeric::refill;
use crate::program::lifted::{Expansion, Form, Id, Lifted};
use crate::program::weighted;
use crate::rules::backward;

/// `sign` times a node, which the linear program had as its cost after dividing by `scale`.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub node: Id,
    pub sign: f64,
    pub scale: f64,
}

pub(super) struct Certificate<A> {
    /// The weight of each column in the rest, by node.
    reduced_costs: Vec<A>,
    /// What the cuts and the constants give.
    sum: A,
}

impl<A: Arithmetic> Certificate<A> {
    pub fn new() -> Self {
        Self { reduced_costs: Vec::new(), sum: A::point(0.0) }
    }

    fn add(&mut self, weight: A, form: &Form) {
        self.sum = self.sum + weighted(A::from_interval(form.constant), weight);
        for &(column, factor) in &form.terms {
            let (total, share) =
                (&mut self.reduced_costs[column], weighted(A::from_interval(factor), weight));
            *total = if total.same(A::point(0.0)) { share } else { *total + share };
        }
    }

    /// Raises the goal's lower bound, and narrows the columns by their reduced costs. Without a goal it
    /// bounds 0, which refutes the cuts if that comes out positive. `None` if no point of interest is left.
    pub fn apply(
        &mut self,
        cuts: &Cuts,
        goal: Option<Goal>,
        (lifted, expansion): (&Lifted, &Expansion),
        known: &mut Propagator<A>,
    ) -> Option<f64> {
        refill(&mut self.reduced_costs, lifted.nodes.len(), A::point(0.0));
        self.sum = A::point(0.0);
        goal.inspect(|goal| self.add(A::point(goal.sign), &expansion.forms[goal.node]));
        for (cut, multiplier) in cuts.multipliers(goal.map_or(1.0, |goal| goal.scale)) {
            let side = if multiplier > 0.0 { cut.allowed.inf } else { cut.allowed.sup };
            if multiplier.is_finite() && side.is_finite() {
                self.sum = self.sum + A::point(multiplier) * A::point(side);
                for &(node, weight) in &cuts.terms[cut.terms.clone()] {
                    self.add(
                        weighted(A::from_interval(weight), A::point(-multiplier)),
                        &expansion.forms[node],
                    );
                }
            }
        }
        let is_used = |column: &Id| !self.reduced_costs[*column].same(A::point(0.0));
        let columns = (0..lifted.nodes.len()).filter(is_used);
        let shares = columns.clone().map(|column| self.reduced_costs[column] * known.range(column));
        let lower = shares.fold(self.sum, |sum, share| sum + share).inf();
        let upper =
            goal.map_or(0.0, |goal| weighted(A::point(goal.sign), known.range(goal.node)).sup());
        if lower > upper {
            return None;
        }
        if lower.is_finite() && upper.is_finite() {
            // No column's share can exceed its least by more than the goal can.
            let slack = (A::point(upper) - A::point(lower)).sup();
            for column in columns {
                let (cost, range) = (self.reduced_costs[column], known.range(column));
                let share = cost * range;
                if share.interval().span() > slack && known.is_sure(column) {
                    let capped =
                        A::new(share.inf(), (A::point(share.inf()) + A::point(slack)).sup());
                    known.narrow(lifted, column, backward::factor(capped, range, cost)?)?;
                }
            }
        }
        Some(lower)
    }
}
