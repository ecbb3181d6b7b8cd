//! The linear relaxation of a box: its lower bound, and the tightening of the variables by it.

use super::Propagator;
use super::certificate::{Certificate, Goal};
use super::cuts::{Cuts, middle};
use super::envelopes::Envelope;
use super::function::Function;
use crate::arithmetic::Arithmetic;
use crate::numeric::{Alarm, Verdict, largest, refill};
use crate::program::lifted::{Definition, Expansion, Id, Lifted};
use crate::vocabulary::interval::Interval;

/// What a column without an end is made to cost less, so that its reduced cost has a clear sign.
const NUDGE: f64 = 1e-10;

/// The most times that tangents are added to one linear program.
const SEPARATIONS: usize = 6;
/// An end of [-1, 1] that a solution comes this close to cannot be moved by much.
const CLOSE: f64 = 0.9;

/// What the cuts are made from.
pub(crate) struct Scope<'a, A> {
    pub lifted: &'a Lifted,
    pub expansion: &'a Expansion,
    pub known: &'a Propagator<A>,
}

pub(crate) struct Relaxation<A> {
    cuts: Cuts,
    certificate: Certificate<A>,
    verdict: Verdict,
    cost_scale: f64,
    costs: Vec<f64>,
    /// For each variable of the linear program, whether a solution has reached its lower and its upper end.
    is_reached: Vec<[bool; 2]>,
}

impl<A: Arithmetic> Relaxation<A> {
    pub fn new() -> Self {
        Self {
            cuts: Cuts::default(),
            certificate: Certificate::new(),
            verdict: Verdict::Unfinished,
            cost_scale: 1.0,
            costs: Vec::new(),
            is_reached: Vec::new(),
        }
    }

    fn envelope<'a>(&'a mut self, scope: &'a Scope<A>, node: Id) -> Envelope<'a, A> {
        Envelope { cuts: &mut self.cuts, scope, node }
    }

    /// Makes the cuts for the ranges that are known. Convex nodes get a tangent at the `best` point too.
    pub fn build(&mut self, scope: &Scope<A>, best: Option<&Propagator<A>>) {
        let Scope { lifted, expansion, known } = *scope;
        self.cuts.reset(scope);
        for &node in expansion.rows.iter().filter(|&&node| known.is_real(node)) {
            let mut range = known.range(node).interval();
            if node == lifted.objective && !lifted.constraints.iter().any(|other| other.0 == node) {
                // A row under the cost would make every solution degenerate.
                range.inf = f64::NEG_INFINITY;
            }
            self.cuts.add(&expansion.forms, node, &[(node, Interval::point(1.0))], range);
        }
        let at_best = |node: Id| best.map(|best| middle(best.range(node).interval()));
        for &node in &expansion.relaxed {
            self.envelope(scope, node).enclose();
            if let Some(at) =
                Function::of(&lifted.nodes[node]).and_then(|(_, argument)| at_best(argument))
            {
                self.envelope(scope, node).touch(at, None);
            }
        }
        for &nodes @ [_, mixed, x, s] in &expansion.entropies {
            let at_centre = known.range(x).interval().mid() / known.range(s).interval().mid();
            for ratio in
                at_best(x).zip(at_best(s)).map(|(x, s)| x / s).into_iter().chain([at_centre])
            {
                self.envelope(scope, mixed).entropy(nodes, ratio);
            }
        }
    }

    /// Adds the cut from a root's `value` at the `centre` and its `gradient` on the box.
    pub fn add_mean_value(
        &mut self,
        scope: &Scope<A>,
        root: Id,
        value: A,
        gradient: &[(usize, A)],
        centre: &[f64],
    ) {
        let slopes = gradient.iter().map(|&(variable, slope)| (variable, slope, centre[variable]));
        self.envelope(scope, root).mean_value(value, slopes);
    }

    /// Minimizes the objective, with more tangents for as long as they close much of the gap to `best`.
    pub fn solve(&mut self, scope: &Scope<A>, best: f64, tolerance: f64, alarm: Alarm) {
        let objective = &scope.expansion.forms[scope.lifted.objective];
        self.cuts.scatter(1.0, objective);
        self.cost_scale =
            Some(largest(&self.cuts.row)).filter(|scale| scale.is_normal()).unwrap_or(1.0);
        self.costs.clear();
        self.costs.extend(
            self.cuts
                .row
                .iter()
                .map(|cost| if cost.is_finite() { cost / self.cost_scale } else { 0.0 }),
        );
        self.cuts.clear_row();
        self.nudge_costs();
        self.cuts.simplex.start(&self.costs);
        self.verdict = self.cuts.simplex.restore(alarm);
        let mut value = self.cuts.value(objective);
        for round in 0..SEPARATIONS {
            let (gap, before) = (best - value, value);
            if self.verdict != Verdict::Optimal || gap <= tolerance || !self.separate(scope) {
                break;
            }
            self.verdict = self.cuts.simplex.restore(alarm);
            value = self.cuts.value(objective);
            if value - before < 0.2 * gap && (round > 0 || gap.is_finite()) {
                break;
            }
        }
    }

    fn nudge_costs(&mut self) {
        self.cuts.open_ends.iter().for_each(|&(place, end)| self.costs[place] -= end * NUDGE);
    }

    /// Adds the tangents that cut the solution off. Returns whether there are any.
    fn separate(&mut self, scope: &Scope<A>) -> bool {
        let count = self.cuts.cuts.len();
        for &node in &scope.expansion.relaxed {
            if let Some((_, argument)) = Function::of(&scope.lifted.nodes[node]) {
                let (at, value) = (self.value(scope, argument), self.value(scope, node));
                self.envelope(scope, node).touch(at, Some(value));
            }
        }
        for &nodes @ [own, mixed, x, s] in &scope.expansion.entropies {
            let [own, cross, x, s] =
                [own, mixed, x, s].map(|node| self.cuts.value(&scope.expansion.forms[node]));
            let exact = x * pxfm::f_log(x / s);
            if exact - (own - cross) > 1e-10 * exact.abs() {
                self.envelope(scope, mixed).entropy(nodes, x / s);
            }
        }
        self.cuts.cuts.len() > count
    }

    /// The nodes and weights of each cut, with what their sum may be.
    #[cfg(test)]
    pub fn cuts(&self) -> impl Iterator<Item = (&[(Id, Interval)], Interval)> {
        self.cuts.cuts.iter().map(|cut| (&self.cuts.terms[cut.terms.clone()], cut.allowed))
    }

    pub fn is_solved(&self) -> bool {
        self.verdict == Verdict::Optimal
    }

    /// A node's value at the solution, within its range.
    pub fn value(&self, scope: &Scope<A>, node: Id) -> f64 {
        let value = self.cuts.value(&scope.expansion.forms[node]);
        scope.known.range(node).interval().clamp(value).clamp(f64::MIN, f64::MAX)
    }

    /// Finds for each node about how much the bound would gain if it were exact at the solution. For a
    /// root of a condensed expansion, that is for each unit of its error.
    pub fn assess(&self, scope: &Scope<A>, blame: &mut [f64]) {
        blame.fill(0.0);
        let Expansion { relaxed, columns, is_condensed, .. } = scope.expansion;
        let nonlinear = if *is_condensed { columns } else { relaxed };
        for (cut, multiplier) in self.cuts.multipliers(self.cost_scale) {
            if nonlinear.binary_search(&cut.owner).is_ok() && cut.terms.len() > 1 {
                blame[cut.owner] += multiplier.abs();
            }
        }
        for &node in relaxed {
            let (error, width) = self.error(scope, node);
            // A node that is not in the bound may come into it when the others are tighter.
            let weight = blame[node] + 0.01 * self.cost_scale / width;
            blame[node] = Some(weight * error).filter(|blame| blame.is_finite()).unwrap_or(0.0);
        }
    }

    /// By how much the solution misses a node's definition, and the width of what is missed.
    fn error(&self, scope: &Scope<A>, node: Id) -> (f64, f64) {
        let (value, width) =
            (|node| self.value(scope, node), |node| scope.known.range(node).interval().span());
        let (missed, exact) = match scope.lifted.nodes[node] {
            Definition::Product(a, b) => (node, Some(value(a) * value(b))),
            Definition::Quotient(a, b) => (a, Some(value(node) * value(b))),
            Definition::Extremum(which, a, b) => (
                node,
                Some(if which.is_least() {
                    value(a).min(value(b))
                } else {
                    value(a).max(value(b))
                }),
            ),
            Definition::Select(condition, ..) if width(condition) == 0.0 => {
                (node, Some(value(node)))
            }
            ref definition => {
                let exact =
                    Function::of(definition).and_then(|(function, a)| function.at::<A>(value(a)));
                (node, exact.map(|exact| middle(exact.interval())))
            }
        };
        // A quotient is missed in the units of its dividend.
        let size = |node| scope.known.range(node).interval().mag();
        let units = if missed == node { 1.0 } else { size(missed) / size(node) };
        (exact.map_or(width(node), |exact| (exact - value(missed)).abs()), units * width(node))
    }

    /// Proves a lower bound on the objective, and narrows the columns by it. `None` if no point of
    /// interest is left.
    pub fn prove(
        &mut self,
        (lifted, expansion): (&Lifted, &Expansion),
        known: &mut Propagator<A>,
    ) -> Option<f64> {
        let goal = Goal { node: lifted.objective, sign: 1.0, scale: self.cost_scale };
        let goal = Some(goal).filter(|_| self.verdict != Verdict::Infeasible);
        let lower = self.certificate.apply(&self.cuts, goal, (lifted, expansion), known)?;
        Some(if goal.is_some() { lower } else { f64::NEG_INFINITY })
    }

    /// Minimizes and maximizes each of some columns over the solved relaxation, and narrows it to that.
    pub fn tighten(
        &mut self,
        columns: impl Iterator<Item = Id>,
        (lifted, expansion): (&Lifted, &Expansion),
        known: &mut Propagator<A>,
        alarm: Alarm,
    ) -> Option<()> {
        refill(&mut self.is_reached, self.costs.len(), [false; 2]);
        for node in columns.take_while(|_| !alarm()) {
            let column = self.cuts.columns[node];
            for (end, sign) in [(0, 1.0), (1, -1.0)] {
                self.note_reached_ends();
                if column.radius == 0.0 || self.is_reached[column.place as usize][end] {
                    continue;
                }
                self.costs.fill(0.0);
                self.costs[column.place as usize] = sign;
                self.nudge_costs();
                self.cuts.simplex.minimize(&self.costs, alarm);
                if sign * self.cuts.simplex.point()[column.place as usize] > -0.99 {
                    let goal = Goal { node, sign, scale: column.radius };
                    let lower = self.certificate.apply(
                        &self.cuts,
                        Some(goal),
                        (lifted, expansion),
                        known,
                    )?;
                    let above = A::new(lower, f64::INFINITY);
                    known.narrow(lifted, node, if sign > 0.0 { above } else { -above })?;
                }
            }
        }
        Some(())
    }

    fn note_reached_ends(&mut self) {
        for (is_reached, &t) in self.is_reached.iter_mut().zip(self.cuts.simplex.point()) {
            *is_reached = [is_reached[0] | (t < -CLOSE), is_reached[1] | (t > CLOSE)];
        }
    }
}
