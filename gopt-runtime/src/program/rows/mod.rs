//! The sum over rows of data in a program, found from its steps alone.
//!
//! The objective is taken as an outer function of the variables and of one long sum. The sum's terms
//! are grouped into families that run the same code, so that a pass can take many at once.

mod family;
mod gather;
mod glance;
mod linear;
mod outer;
mod quotient;
mod squares;
#[cfg(test)]
pub(crate) mod testing;
mod trace;

use super::Program;
use crate::arithmetic::Arithmetic;
pub(crate) use family::{Constants, Family, Nodes};
use gather::Term;

/// The most variables of a program whose rows are looked for.
pub(crate) const MAX_VARIABLES: usize = 32;

/// A set of variables, as bits.
pub(crate) type Variables = u32;

/// What the outputs of the rows add up to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Total {
    /// The sum of their squares. Each output is a residual times the root of its weight.
    Squares,
    /// Their sum.
    Plain,
}

/// A sum over rows, and what the objective makes of it.
pub(crate) struct RowSum<A: Arithmetic> {
    pub total: Total,
    pub families: Vec<Family>,
    /// The variables that the rows read.
    pub read: Variables,
    /// A set of variables in which every residual is jointly linear.
    pub linear: Variables,
    /// The objective, with the sum as one more variable after the others.
    pub outer: Program<A>,
    /// Whether it reads a variable other than through the sum.
    pub has_side_terms: bool,
}

impl<A: Arithmetic> RowSum<A> {
    /// The number of outputs of all rows.
    pub fn outputs(&self) -> usize {
        self.families.iter().map(|family| family.rows * family.outputs.len()).sum()
    }

    /// Whether a typical row reads most of the variables, as in a fit. A term of an energy or of a
    /// quadratic form does not.
    pub fn is_dense(&self) -> bool {
        let reads = |family: &Family| {
            family.rows * family.outputs.len() * family.read().count_ones() as usize
        };
        2 * self.families.iter().map(reads).sum::<usize>()
            > self.outputs() * self.read.count_ones() as usize
    }

    /// Whether most residuals hold a quotient that they can be multiplied through by.
    pub fn is_rational(&self) -> bool {
        let quotients = self.families.iter().map(|family| family.rows * family.quotients.len());
        self.total == Total::Squares && 2 * quotients.sum::<usize>() > self.outputs()
    }

    fn find(program: &Program<A>) -> Option<Self> {
        if program.variables > MAX_VARIABLES {
            return None;
        }
        let slot = program.longest_sum();
        let gathered = gather::families(program, &program.terms_of(slot))?;
        let (total, taken) = squares::split(gathered);
        let outer = program.with_sum_as_variable(slot, &taken);
        let mut families: Vec<Family> = taken.families;
        let traces: Vec<_> = families.iter_mut().map(Family::finish).collect();
        let (read, linear) = linear::variables(&traces);
        let linear = if total == Total::Squares { linear } else { 0 };
        let has_side_terms = outer.operands.iter().any(|&slot| (slot as usize) < program.variables);
        Some(Self { total, families, read, linear, outer, has_side_terms })
    }
}

impl<A: Arithmetic> Program<A> {
    /// The sum over rows. It is looked for once, at a cost of about two evaluations.
    pub fn row_sum(&self) -> Option<&RowSum<A>> {
        self.row_sum.get_or_init(|| RowSum::find(self).map(Box::new)).as_deref()
    }

    /// The slot of the sum with the most terms. Without any sum, the result is one of one term.
    fn longest_sum(&self) -> usize {
        let starts = self.runs.iter().map(|run| run.slot);
        let sums = starts.filter(|&slot| self.step(slot).block.is_none());
        sums.max_by_key(|&slot| self.term_count(slot)).unwrap_or(self.slots() - 1)
    }

    fn term_count(&self, slot: usize) -> usize {
        let step = self.step(slot);
        if step.block.is_some() { 1 } else { step.operands().len() }
    }

    fn terms_of(&self, slot: usize) -> Vec<Term> {
        let step = self.step(slot);
        if step.block.is_some() {
            return vec![Term { slot, weight: A::point(1.0).interval() }];
        }
        let terms = self.operands[step.operands()].iter().zip(&self.cells[step.cells()][1..]);
        terms
            .map(|(&slot, weight)| Term { slot: slot as usize, weight: weight.interval() })
            .collect()
    }
}
