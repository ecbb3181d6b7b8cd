//! Groups the terms of a sum into families, by the steps that each term needs.

use std::collections::HashMap;

use super::family::{Call, Constants, Family, Output};
use super::trace::Trace;
use crate::arithmetic::Arithmetic;
use crate::arithmetic::vector::MAX_LANES;
use crate::program::Program;
use crate::vocabulary::interval::Interval;

/// How often a step may be repeated, on average, so that each term has a copy of its own.
const MAX_COPIES: usize = 32;
/// The most cells of one row. A pass keeps an enclosure for each.
const MAX_CELLS: usize = 20_000;

/// A term of a sum.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub slot: usize,
    pub weight: Interval,
}

/// A family whose outputs are terms of the sum.
pub(super) struct Gathered {
    pub family: Family,
    /// The places of those terms in the sum.
    pub places: Vec<usize>,
}

/// The families of the terms. `None` if a row is too large, or has a constant that is no real number.
pub(super) fn families<A: Arithmetic>(
    program: &Program<A>,
    terms: &[Term],
) -> Option<Vec<Gathered>> {
    let mut row = Row::new(program);
    let cost = |gathered: &Gathered| {
        gathered.family.calls.len() * gathered.family.rows.div_ceil(MAX_LANES)
    };
    // In a recurrence each term needs all that the earlier ones do, and they make one long row.
    let apart = row.apart(terms);
    apart.filter(|apart| apart.iter().map(cost).sum::<usize>() <= program.steps.len()).or_else(
        || {
            row.collect(terms);
            let mut gathered = row.start_family(terms)?;
            row.join(&mut gathered, terms, 0).map(|()| vec![gathered])
        },
    )
}

/// The steps that some terms need.
struct Row<'p, A: Arithmetic> {
    program: &'p Program<A>,
    /// The slots of the steps, in order.
    slots: Vec<usize>,
    is_collected: Vec<bool>,
}

impl<'p, A: Arithmetic> Row<'p, A> {
    fn new(program: &'p Program<A>) -> Self {
        Self { program, slots: Vec::new(), is_collected: vec![false; program.slots()] }
    }

    /// The families, with each term a row of its own.
    fn apart(&mut self, terms: &[Term]) -> Option<Vec<Gathered>> {
        let (mut families, mut known) = (Vec::new(), HashMap::new());
        let (mut shape, mut last) = (Vec::new(), (Vec::new(), 0));
        let mut budget = MAX_COPIES * self.program.steps.len();
        for (place, term) in terms.chunks(1).enumerate() {
            self.collect(term);
            budget = budget.checked_sub(self.slots.len())?;
            self.write_shape(term[0], &mut shape);
            if shape != last.0 {
                let index = *known.entry(shape.clone()).or_insert(families.len());
                if index == families.len() {
                    families.push(self.start_family(term)?);
                }
                last = (shape.clone(), index);
            }
            self.join(&mut families[last.1], term, place)?;
        }
        Some(families)
    }

    fn operands(&self, slot: usize) -> impl Iterator<Item = usize> + use<'p, A> {
        let program = self.program;
        program.operands[program.step(slot).operands()].iter().map(|&operand| operand as usize)
    }

    fn collect(&mut self, terms: &[Term]) {
        self.slots.clear();
        terms.iter().for_each(|term| self.include(term.slot));
        let mut done = 0;
        while let Some(&slot) = self.slots.get(done) {
            self.operands(slot).for_each(|operand| self.include(operand));
            done += 1;
        }
        self.slots.sort_unstable();
        self.slots.iter().for_each(|&slot| self.is_collected[slot] = false);
    }

    fn include(&mut self, slot: usize) {
        if slot >= self.program.variables && !std::mem::replace(&mut self.is_collected[slot], true)
        {
            self.slots.push(slot);
        }
    }

    /// A slot's number within the row, as in [`Call::operands`].
    fn number(&self, slot: usize) -> usize {
        self.slots.binary_search(&slot).map_or(slot, |place| self.program.variables + place)
    }

    /// Writes a key that two rows share just if they make the same calls.
    fn write_shape(&self, term: Term, shape: &mut Vec<usize>) {
        shape.clear();
        shape.push(self.number(term.slot));
        for &slot in &self.slots {
            let step = self.program.step(slot);
            shape.push(step.block.map_or(0, |block| std::ptr::from_ref(block).addr()));
            shape.push(step.operands().len());
            shape.extend(self.operands(slot).map(|operand| self.number(operand)));
        }
    }

    /// The cells of a step's constants.
    fn constant_cells(&self, slot: usize) -> std::ops::Range<usize> {
        let step = self.program.step(slot);
        step.block.map_or(step.cells(), |block| {
            let first = step.cells().start + step.operands().len();
            first..first + block.constants
        })
    }

    /// A family with this row's calls, and no rows yet.
    fn start_family(&self, terms: &[Term]) -> Option<Gathered> {
        let cells = self.slots.iter().map(|&slot| self.program.step(slot).cells().len());
        if cells.sum::<usize>() + terms.len() > MAX_CELLS {
            return None;
        }
        let call = |&slot: &usize| Call {
            code: self.program.step(slot).block.map(|block| block.enclose),
            operands: self.operands(slot).map(|operand| self.number(operand)).collect(),
            constants: self.constant_cells(slot).len(),
        };
        let calls: Vec<Call> = self.slots.iter().map(call).collect();
        let first_weight = calls.iter().map(|call| call.constants).sum::<usize>();
        let mut family = Family {
            variables: self.program.variables,
            calls,
            rows: 0,
            constants: vec![Constants::default(); first_weight + terms.len()],
            outputs: Vec::new(),
            is_live: Vec::new(),
            quotients: Vec::new(),
        };
        let values = Trace::of(&family).nodes.values;
        let output =
            |(term, scale): (&Term, _)| Output { node: values[self.number(term.slot)], scale };
        family.outputs = terms.iter().zip(first_weight..).map(output).collect();
        Some(Gathered { family, places: Vec::new() })
    }

    /// Adds this row, whose terms start at `place` in the sum, to its family.
    fn join(&self, gathered: &mut Gathered, terms: &[Term], place: usize) -> Option<()> {
        let mut columns = gathered.family.constants.iter_mut();
        for cell in self.slots.iter().flat_map(|&slot| self.constant_cells(slot)) {
            if !self.program.cell_regularity[cell].is_defined() {
                return None;
            }
            columns.next()?.push(self.program.cells[cell].interval());
        }
        columns.zip(terms).for_each(|(weights, term)| weights.push(term.weight));
        gathered.family.rows += 1;
        gathered.places.extend(place..place + terms.len());
        Some(())
    }
}
