//! Passes ranges up and down the lifted program, for as long as they shrink.
//!
//! A node's range holds at the points of interest where the node has a value. It is *sure* if it has one
//! at all of them, and only then does its range say anything about its operands.

use super::function::Function;
use crate::arithmetic::Arithmetic;
use crate::numeric::refill;
use crate::program::lifted::{Definition, Form, Id, Lifted};
use crate::program::pass::Surface;
use crate::program::weighted;
use crate::rules::{self, Atan2, Binary, Powf, Regularity, backward};
use crate::vocabulary::interval::Interval;

/// The most passes in one run.
const PASSES: usize = 8;
/// The share by which an end of a range must move for that to be passed on.
const NOTABLE: f64 = 0.05;

#[derive(Clone, Copy, Default)]
struct Mark {
    regularity: Regularity,
    is_sure: bool,
    /// Whether the node is known better than its operands show.
    is_ahead: bool,
    /// The pass that is to hear of its last notable change.
    changed: u32,
}

#[derive(Clone)]
pub(crate) struct Propagator<A> {
    ranges: Vec<A>,
    marks: Vec<Mark>,
    /// The number of the next pass up.
    pass: u32,
    has_news: bool,
    /// For each term of a sum, its range and the total of the later ones.
    shares: Vec<(A, A)>,
}

fn is_notable(old: Interval, new: Interval) -> bool {
    let has_moved = |from: f64, to: f64| {
        let scale = old.span().min(to.abs().max(from.abs()));
        from != to && (to - from).abs() >= NOTABLE * scale
    };
    has_moved(old.inf, new.inf) || has_moved(old.sup, new.sup)
}

impl<A: Arithmetic> Propagator<A> {
    pub fn new() -> Self {
        Self { ranges: Vec::new(), marks: Vec::new(), pass: 0, has_news: false, shares: Vec::new() }
    }

    #[inline]
    pub fn range(&self, node: Id) -> A {
        self.ranges[node]
    }

    /// Whether a node has a value at every point of interest.
    #[inline]
    pub fn is_sure(&self, node: Id) -> bool {
        self.marks[node].is_sure
    }

    /// Whether a node is a real number at every point of interest, and no infinite constant.
    #[inline]
    pub fn is_real(&self, node: Id) -> bool {
        self.regularity(node).is_defined()
    }

    #[inline]
    pub fn regularity(&self, node: Id) -> Regularity {
        self.marks[node].regularity
    }

    /// Copies the ranges of the variables.
    pub fn write(&self, bounds: &mut [Interval]) {
        bounds.iter_mut().zip(&self.ranges).for_each(|(bound, range)| *bound = range.interval());
    }

    /// Finds the ranges on a box, where `best` is the best value. `None` if it has no point of interest.
    pub fn start(&mut self, lifted: &Lifted, bounds: &[Interval], best: f64) -> Option<()> {
        self.clear(lifted, bounds)?;
        for &(node, allowed) in &lifted.constraints {
            self.narrow(lifted, node, A::from_interval(allowed))?;
        }
        self.run(lifted, best)
    }

    /// Finds the nodes' values at a point, whatever the constraints say.
    pub fn evaluate(&mut self, lifted: &Lifted, point: &[Interval]) -> Option<()> {
        self.clear(lifted, point)?;
        self.up(lifted)
    }

    fn clear(&mut self, lifted: &Lifted, bounds: &[Interval]) -> Option<()> {
        refill(&mut self.ranges, lifted.nodes.len(), A::entire());
        self.marks.clear();
        self.marks
            .extend(lifted.is_required.iter().map(|&is_sure| Mark { is_sure, ..Mark::default() }));
        (self.pass, self.has_news) = (0, true);
        (0..).zip(bounds).try_for_each(|(variable, &bound)| {
            self.narrow(lifted, variable, A::from_interval(bound))
        })
    }

    /// Takes in a range that a sure node keeps to.
    #[inline]
    pub fn narrow(&mut self, lifted: &Lifted, node: Id, range: A) -> Option<()> {
        let old = self.ranges[node];
        let mut new = old.intersect(range)?;
        if new.same(old) {
            return Some(());
        }
        if lifted.is_whole[node] {
            new = A::from_interval(new.interval().whole()?);
        }
        self.ranges[node] = new;
        if is_notable(old.interval(), new.interval()) {
            let mark = &mut self.marks[node];
            (mark.changed, mark.is_ahead, self.has_news) = (self.pass, true, true);
        }
        Some(())
    }

    /// Passes on what has been taken in. `None` if no point of interest is left.
    pub fn run(&mut self, lifted: &Lifted, best: f64) -> Option<()> {
        self.narrow(lifted, lifted.objective, A::new(f64::NEG_INFINITY, best))?;
        for _ in 0..PASSES {
            if !self.has_news {
                break;
            }
            self.up(lifted)?;
            (self.pass, self.has_news) = (self.pass + 1, false);
            self.down(lifted)?;
        }
        Some(())
    }

    fn up(&mut self, lifted: &Lifted) -> Option<()> {
        for (node, definition) in lifted.nodes.iter().enumerate().skip(lifted.variables) {
            if self.pass > 0
                && definition.operands().all(|operand| self.marks[operand].changed < self.pass)
            {
                continue;
            }
            let (image, regularity) = self.image(definition);
            let Mark { is_sure, is_ahead, .. } = self.marks[node];
            if !(is_sure || regularity.is_defined()) {
                self.ranges[node] = image;
                self.marks[node] = Mark { regularity, is_sure, is_ahead, changed: self.pass };
                continue;
            }
            // A node that must have a value and has none leaves no point of interest.
            self.narrow(lifted, node, Some(image).filter(|_| !regularity.is_void())?)?;
            let mark = &mut self.marks[node];
            mark.is_ahead = !self.ranges[node].same(image) || regularity.has(Regularity::HOLE);
            (mark.is_sure, mark.regularity) = (true, regularity.without(Regularity::HOLE));
        }
        Some(())
    }

    /// The range of an operation over those of its operands.
    #[inline]
    fn image(&self, definition: &Definition) -> (A, Regularity) {
        let range = |node: Id| self.ranges[node];
        let decorated = |node: Id| (self.ranges[node], self.marks[node].regularity);
        let (image, own) = match *definition {
            Definition::Variable => (A::entire(), Regularity::SMOOTH),
            Definition::Irregular(range, regularity) => (A::from_interval(range), regularity),
            Definition::Linear(ref form) => {
                let shares = form
                    .terms
                    .iter()
                    .map(|&(node, weight)| weighted(A::from_interval(weight), range(node)));
                (
                    shares.fold(A::from_interval(form.constant), |sum, share| sum + share),
                    Regularity::SMOOTH,
                )
            }
            Definition::Product(a, b) => (range(a) * range(b), Regularity::SMOOTH),
            Definition::Quotient(a, b) => rules::divide(range(a), range(b)),
            Definition::Curve(curve, a) => Function::Curve(curve).value(range(a)),
            Definition::Power(a, exponent) => Function::Power(exponent).value(range(a)),
            Definition::Surface(Surface::Powf, a, b) => {
                Powf { varying: true }.value(range(a), range(b))
            }
            Definition::Surface(Surface::Atan2, a, b) => Atan2.value(range(a), range(b)),
            Definition::Extremum(which, a, b) => return which.value(decorated(a), decorated(b)),
            Definition::Comparison(how, a, b) => return how.value(decorated(a), decorated(b)),
            Definition::Select(condition, a, b) => {
                return rules::select(decorated(condition), decorated(a), decorated(b));
            }
        };
        (
            image,
            definition.operands().fold(own, |all, operand| all | self.marks[operand].regularity),
        )
    }

    fn down(&mut self, lifted: &Lifted) -> Option<()> {
        for (node, definition) in lifted.nodes.iter().enumerate().skip(lifted.variables).rev() {
            let mark = &mut self.marks[node];
            if mark.is_sure && std::mem::take(&mut mark.is_ahead) {
                if definition.is_strict() && !lifted.is_required[node] {
                    definition.operands().for_each(|operand| self.assure(operand));
                }
                self.narrow_operands(lifted, definition, self.ranges[node])?;
            }
        }
        Some(())
    }

    /// Notes that a node turns out to have a value at every point of interest.
    fn assure(&mut self, node: Id) {
        let mark = &mut self.marks[node];
        if !mark.is_sure {
            (mark.is_sure, mark.is_ahead) = (true, true);
        }
    }

    /// Narrows the operands of a sure node to where its value can lie in `w`.
    fn narrow_operands(&mut self, lifted: &Lifted, definition: &Definition, w: A) -> Option<()> {
        let range = |node: Id| self.ranges[node];
        let ((a, u), (b, v)) = match *definition {
            Definition::Variable | Definition::Irregular(..) | Definition::Surface(..) => {
                return Some(());
            }
            Definition::Linear(ref form) => return self.narrow_terms(lifted, form, w),
            Definition::Curve(..) | Definition::Power(..) => {
                let (function, a) = Function::of(definition)?;
                return self.narrow(lifted, a, function.preimage(range(a), w)?);
            }
            Definition::Select(condition, a, b) => {
                let (outcome, u, v) = backward::branch(w, range(condition), range(a), range(b))?;
                self.assure(condition);
                self.narrow(lifted, condition, outcome)?;
                // An arm that may not be taken can have any value, or none.
                let (arm, range) = match (outcome.inf() > 0.5, outcome.sup() < 0.5) {
                    (true, _) => (a, u),
                    (_, true) => (b, v),
                    _ => return Some(()),
                };
                self.assure(arm);
                return self.narrow(lifted, arm, range);
            }
            Definition::Product(a, b) => {
                let u = backward::factor(w, range(a), range(b))?;
                ((a, u), (b, backward::factor(w, range(b), u)?))
            }
            Definition::Quotient(a, b) => {
                let u = backward::dividend(w, range(a), range(b))?;
                ((a, u), (b, backward::factor(u, range(b), w)?))
            }
            // These drop a NaN, so they say nothing about an operand that may be one.
            _ if !definition.operands().all(|operand| self.is_real(operand)) => return Some(()),
            Definition::Extremum(which, a, b) => {
                which.preimage(w, range(a), range(b)).map(|(u, v)| ((a, u), (b, v)))?
            }
            Definition::Comparison(how, a, b) => {
                how.preimage(w, range(a), range(b)).map(|(u, v)| ((a, u), (b, v)))?
            }
        };
        self.narrow(lifted, a, u)?;
        self.narrow(lifted, b, v)
    }

    /// Each term lies in `w` less all the other terms.
    fn narrow_terms(&mut self, lifted: &Lifted, form: &Form, w: A) -> Option<()> {
        self.shares.clear();
        let mut tail = A::from_interval(form.constant);
        for &(node, weight) in form.terms.iter().rev() {
            let share = weighted(A::from_interval(weight), self.ranges[node]);
            self.shares.push((share, tail));
            tail = tail + share;
        }
        let mut rest = w;
        for &(node, weight) in &form.terms {
            let ((share, tail), weight) = (self.shares.pop()?, A::from_interval(weight));
            let narrowed = backward::term(rest, share, tail)?;
            rest = rest - narrowed;
            if !narrowed.same(share) {
                let is_unit = weight.abs().same(A::point(1.0));
                let range = if is_unit {
                    weighted(weight, narrowed)
                } else {
                    backward::factor(narrowed, self.ranges[node], weight)?
                };
                self.narrow(lifted, node, range)?;
            }
        }
        Some(())
    }
}
