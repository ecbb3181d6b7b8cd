//! The natural interval extension, which every other pass starts from.

use crate::arithmetic::Arithmetic;
use crate::program::{Frame, Program, Run, weighted};
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// The objective's range over the defined points of a box, and how it behaves there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub range: Interval,
    pub regularity: Regularity,
}

/// The range of every node, for the box evaluated last.
pub(crate) struct Ranges<'p, A: Arithmetic> {
    pub program: &'p Program<A>,
    pub frame: Frame<A>,
    /// Terms of the final sum, each with a range that it keeps to on every box to come.
    pub term_ranges: Vec<(usize, A)>,
    /// What `exactly` has left.
    pub(super) exact: Option<Frame<A::Exact>>,
}

fn frame<A: Arithmetic, B: Arithmetic>(program: &Program<A>) -> Frame<B> {
    Frame {
        slots: vec![(B::point(0.0), Regularity::SMOOTH); program.slots()],
        cells: program.cells.iter().map(|cell| B::from_interval(cell.interval())).collect(),
        cell_regularity: program.cell_regularity.clone(),
    }
}

/// The most terms that are added one after another.
const SHORT: usize = 64;

/// Adds weighted terms. A long sum goes by halves, so that its rounding grows only with the logarithm of
/// its length. In a short one, two running totals halve the chain of dependent additions.
fn added<A: Arithmetic>(
    start: A,
    terms: &[u32],
    weights: &[A],
    slots: &[(A, Regularity)],
) -> (A, Regularity) {
    if terms.len() > SHORT {
        let half = terms.len() / 2;
        let left = added(start, &terms[..half], weights, slots);
        let right = added(A::point(0.0), &terms[half..], &weights[half..], slots);
        return (left.0 + right.0, left.1 | right.1);
    }
    let (mut total, mut other, mut regularity) = (start, A::point(0.0), Regularity::SMOOTH);
    for (&term, &weight) in terms.iter().zip(weights) {
        let (range, own) = slots[term as usize];
        (total, other) = (other + weighted(weight, range), total);
        regularity |= own;
    }
    (total + other, regularity)
}

/// Evaluates a sum.
pub(super) fn sum<A: Arithmetic>(run: Run, terms: &[u32], frame: &mut Frame<A>) {
    let cells = &frame.cells[run.cells..][..=terms.len()];
    let (range, regularity) = added(cells[0], terms, &cells[1..], &frame.slots);
    frame.slots[run.slot] = (range, regularity | frame.cell_regularity[run.cells]);
}

fn result<A: Arithmetic>(frame: &Frame<A>) -> Bound {
    let (range, regularity) = frame.slots[frame.slots.len() - 1];
    Bound { range: range.interval(), regularity }
}

impl<'p, A: Arithmetic> Ranges<'p, A> {
    pub fn new(program: &'p Program<A>) -> Self {
        Self { program, frame: frame(program), term_ranges: Vec::new(), exact: None }
    }

    /// Evaluates on a box.
    pub fn over(&mut self, bounds: &[Interval]) -> Bound {
        self.set(bounds);
        self.evaluate()
    }

    /// Evaluates at a point. Where rounding leaves the domain in doubt, the exact kernel decides.
    pub fn at(&mut self, point: &[f64]) -> Bound {
        for (slot, &x) in self.frame.slots.iter_mut().zip(point) {
            slot.0 = A::point(x);
        }
        let bound = self.evaluate();
        if bound.regularity.is_continuous() || bound.regularity.is_void() {
            bound
        } else {
            self.exactly()
        }
    }

    /// Evaluates on a box with the mean value form applied inside the blocks. `centre` is an
    /// evaluation at a point of the box.
    pub fn centred(&mut self, bounds: &[Interval], centre: &Ranges<A>) -> Bound {
        self.set(bounds);
        for (slot, step) in (self.program.variables..).zip(&self.program.steps) {
            match step.block.and_then(|block| block.centred_range) {
                Some(range) => {
                    let (cells, regularity) = self.frame.loaded(step, &self.program.operands);
                    self.frame.slots[slot] =
                        range(cells, regularity, &centre.frame.cells[step.cells()]);
                }
                None => self.run(self.program.alone(slot)),
            }
        }
        self.bound()
    }

    fn set(&mut self, bounds: &[Interval]) {
        for (slot, &bound) in self.frame.slots.iter_mut().zip(bounds) {
            slot.0 = A::from_interval(bound);
        }
    }

    /// Changes one variable, and evaluates only what depends on it.
    pub fn with(&mut self, variable: usize, bound: Interval) -> Bound {
        self.frame.slots[variable].0 = A::from_interval(bound);
        for &slot in self.program.dependents(variable) {
            self.run(self.program.alone(slot as usize));
        }
        self.bound()
    }

    /// The result of the last evaluation in the default kernel.
    #[inline]
    pub fn bound(&self) -> Bound {
        result(&self.frame)
    }

    fn evaluate(&mut self) -> Bound {
        for &run in &self.program.runs {
            self.run(run);
        }
        self.bound()
    }

    #[inline]
    fn run(&mut self, run: Run) {
        let (step, operands) = (self.program.step(run.slot), &self.program.operands);
        match step.block {
            Some(block) => (block.range)(run, operands, &mut self.frame),
            None => {
                if run.slot + 1 == self.frame.slots.len() {
                    for &(slot, range) in &self.term_ranges {
                        self.frame.slots[slot].0 = self.frame.slots[slot].0.meet(range);
                    }
                }
                sum(run, &operands[step.operands()], &mut self.frame);
            }
        }
    }

    /// Evaluates the last box again in the exact kernel. The frame stays as it is.
    pub fn exactly(&mut self) -> Bound {
        let program = self.program;
        let exact = self.exact.get_or_insert_with(|| frame(program));
        for variable in 0..program.variables {
            exact.slots[variable].0 =
                A::Exact::from_interval(self.frame.slots[variable].0.interval());
        }
        for (slot, step) in (program.variables..).zip(&program.steps) {
            let operands = &program.operands[step.operands()];
            let Some(block) = step.block else {
                sum(program.alone(slot), operands, exact);
                continue;
            };
            let (cells, regularity) = exact.loaded(step, &program.operands);
            exact.slots[slot] = (block.exact_range)(cells, regularity);
        }
        result(exact)
    }
}
