//! What generated code calls once per solve, to lay the objective out.
//!
//! All that does not depend on the variables is done here: integers, data, constants, and the
//! loops and branches that they steer. What is left is a [`Program`].

mod argument;
mod callee;
mod confirm;
mod constraint;
mod data;
mod integer;
mod layout;
mod list;
mod plain;
mod scalar;
mod subject_to;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod walls;
mod whole;

use crate::arithmetic::Arithmetic;
use crate::program::{Block, Compiled, Program};
use crate::rules::Regularity;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
pub use argument::{Argument, Variables};
pub use callee::{Identity, NotAnObjective, UnknownParameters, Unmarked};
pub use confirm::*;
use constraint::Instances;
pub use data::{Castable, Datum, Fallible, Items, present};
pub use integer::Kind;
pub(crate) use layout::Layout;
pub use list::List;
pub use plain::*;
pub use scalar::{Operator, Scalar};
pub use table::Table;
use trace::Tracer;
pub use whole::Tree;

/// A fn marked [`#[objective]`](crate::objective). The macro implements this; do not do so by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an objective",
    note = "put `#[objective]` on the fn, and name it in UpperCamelCase: `my_fn` becomes `MyFn`"
)]
pub trait Objective {
    /// The fn's `#[data]` parameters: `()` for none, the type itself for one, else a tuple.
    type Data<'a>;

    #[doc(hidden)]
    fn plan<A: Arithmetic>(plan: &mut Plan<A>, data: &Self::Data<'_>) -> Result<Slot, Error>;

    /// The plain fn's value, or NaN if it has none. `None` if its arguments cannot be made.
    #[doc(hidden)]
    fn plain(point: &mut Coordinates<'_>, data: &mut Self::Data<'_>) -> Option<f64>;
}

/// A real value that may depend on the variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot(u32);

/// The most loop iterations in laying out one objective.
const MAX_ITERATIONS: usize = 1 << 25;
/// The most intervals that one evaluation may keep.
const MAX_CELLS: usize = 1 << 26;
/// The deepest nesting of calls between objectives.
const MAX_CALLS: usize = 64;

/// A program under construction.
pub struct Plan<A: Arithmetic> {
    program: Program<A>,
    iterations: usize,
    calls: usize,
    /// How many variables the parameters of fixed size take.
    fixed: usize,
    tracer: Option<Tracer<A::Exact>>,
    /// The slots that hold a constant, in order.
    constants: Vec<(Slot, Scalar)>,
    instances: Instances,
    integer_ranges: Vec<(usize, Interval)>,
    /// Whether the objective, or one that it calls, may branch to a value that is no real.
    has_wall: bool,
    /// Whether those are to give each comparison and each choice a step of its own.
    wants_branches: bool,
}

impl<A: Arithmetic> Plan<A> {
    fn new(variables: usize, tracer: Option<Tracer<A::Exact>>) -> Self {
        Self {
            // Most objectives take a few small steps for each variable.
            program: Program::with_capacity(
                variables,
                [2, 4, 24].map(|each| each * variables.min(64)),
            ),
            iterations: 0,
            calls: 0,
            fixed: 0,
            tracer,
            constants: Vec::new(),
            instances: Instances::new(),
            integer_ranges: Vec::new(),
            has_wall: false,
            wants_branches: false,
        }
    }

    /// The variables, of which the parameters of fixed size take `fixed`. A slice takes the rest.
    pub fn variables(&mut self, fixed: usize, has_slice: bool) -> Result<Variables, Error> {
        self.fixed = fixed;
        let found = self.program.variables;
        if found == fixed || (has_slice && found > fixed) {
            Ok(Variables { next: 0, spare: found - fixed })
        } else {
            Err(Error::BoundsCount { expected: fixed, found })
        }
    }

    /// The value of a block.
    pub fn block<B: Block>(
        &mut self,
        inputs: &[Slot],
        constants: &[Scalar],
    ) -> Result<Slot, Error> {
        self.compiled(const { &Compiled::of::<B>() }, inputs, constants)
    }

    #[inline(never)]
    fn compiled(
        &mut self,
        block: &'static Compiled<A>,
        inputs: &[Slot],
        constants: &[Scalar],
    ) -> Result<Slot, Error> {
        if let Some(tracer) = &mut self.tracer {
            return Ok(tracer.block(block, inputs, constants));
        }
        self.check_size()?;
        let blank = inputs.iter().map(|_| (A::point(0.0), Regularity::SMOOTH));
        let cells = blank.chain(constants.iter().map(|constant| constant.decorated()));
        Ok(Slot(self.program.push(Some(block), inputs.iter().map(|slot| slot.0), cells)))
    }

    /// A constant plus weighted terms.
    #[inline(never)]
    pub fn sum(&mut self, constant: Scalar, terms: &[(Scalar, Slot)]) -> Result<Slot, Error> {
        let slot = match &mut self.tracer {
            Some(tracer) => tracer.sum(constant, terms),
            None => self.push_sum(constant, terms)?,
        };
        if terms.is_empty() {
            self.constants.push((slot, constant.enclosed()));
        }
        Ok(slot)
    }

    fn push_sum(&mut self, constant: Scalar, terms: &[(Scalar, Slot)]) -> Result<Slot, Error> {
        self.check_size()?;
        let weights = terms.iter().map(|term| term.0.decorated::<A>());
        // The first cell speaks for all the constants of a sum.
        let joined =
            weights.clone().fold(constant.decorated(), |all, weight| (all.0, all.1 | weight.1));
        let cells = [joined].into_iter().chain(weights);
        Ok(Slot(self.program.push(None, terms.iter().map(|term| term.1.0), cells)))
    }

    /// The value in a slot, if it is a constant.
    fn constant(&self, slot: Slot) -> Option<Scalar> {
        let index = self.constants.binary_search_by_key(&slot.0, |known| known.0.0).ok()?;
        Some(self.constants[index].1)
    }

    /// Whether a slot holds a constant NaN.
    pub fn is_nan(&self, slot: Slot) -> Scalar {
        Scalar::Bool(self.constant(slot).is_some_and(Scalar::is_nan))
    }

    /// Tells an objective that may branch to infinity which of its two forms to lay out.
    pub fn wants_branches(&mut self) -> bool {
        self.has_wall = true;
        self.wants_branches
    }

    /// The value in `slot`, whose expression as written is `trace`, in these inputs and constants.
    #[inline]
    pub fn traced(
        &mut self,
        slot: Slot,
        trace: &str,
        inputs: &[Slot],
        constants: &[Scalar],
    ) -> Slot {
        self.tracer.as_mut().map_or(slot, |tracer| tracer.follow(trace, inputs, constants))
    }

    fn check_size(&self) -> Result<(), Error> {
        if self.program.cells.len() > MAX_CELLS {
            return Err(Error::setup(format!("it has more than {MAX_CELLS} operations")));
        }
        Ok(())
    }

    /// Counts one iteration of a loop, so that an endless one is an error.
    pub fn iterate(&mut self) -> Result<(), Error> {
        self.iterations += 1;
        if self.iterations > MAX_ITERATIONS {
            return Err(Error::setup(format!("its loops run more than {MAX_ITERATIONS} times")));
        }
        Ok(())
    }

    /// Lays out a call to another objective, if that is what `name` means.
    pub fn call(
        &mut self,
        identity: Identity,
        name: &str,
        callee: impl FnOnce(&mut Self) -> Result<Slot, Error>,
    ) -> Result<Slot, Error> {
        identity.check(name)?;
        if self.calls == MAX_CALLS {
            return Err(Error::setup(format!("its calls nest more than {MAX_CALLS} deep")));
        }
        self.iterate()?;
        self.calls += 1;
        let result = callee(self);
        self.calls -= 1;
        result
    }
}

/// The error for a place where the plain fn would panic.
#[cold]
pub fn fail<T>(reason: &str) -> Result<T, Error> {
    Err(Error::setup(reason))
}

/// Clones a value whose type rustc has yet to infer, where a method call would not compile.
#[inline]
pub fn copy<T: Clone>(value: &T) -> T {
    value.clone()
}
