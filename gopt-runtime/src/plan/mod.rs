//! What generated code calls once per solve, to lay the objective out.
//!
//! All that does not depend on the variables is done here: integers, data, constants, and the
//! loops and branches that they steer. What is left is a [`Program`].

mod argument;
mod data;
mod integer;
mod list;
mod scalar;

use crate::arithmetic::Arithmetic;
use crate::program::{Block, Compiled, Program};
use crate::rules::Regularity;
use crate::vocabulary::error::Error;
pub use argument::{Argument, NotAnObjective, Variables, is_same_fn};
pub use data::{Castable, Datum, Items};
pub use integer::Kind;
pub use list::List;
pub use scalar::{Operator, Scalar};

/// A fn marked [`#[objective]`](crate::objective). The macro implements this; do not do so by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an objective",
    note = "put `#[objective]` on the fn, and name it in UpperCamelCase: `my_fn` becomes `MyFn`"
)]
pub trait Objective {
    /// The fn's `#[data]` parameters: `()` for none, the type itself for one, else a tuple.
    type Data<'a>;

    #[doc(hidden)]
    fn plan<A: Arithmetic>(plan: &mut Plan<A>, data: Self::Data<'_>) -> Result<Slot, Error>;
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
}

/// An objective that is laid out, and can give the program for its minimum or its maximum.
pub(crate) struct Layout<A: Arithmetic> {
    steps: Program<A>,
    result: Slot,
}

impl<A: Arithmetic> Layout<A> {
    pub fn of<F: Objective>(variables: usize, data: F::Data<'_>) -> Result<Self, Error> {
        let mut plan = Plan { program: Program::new(variables), iterations: 0, calls: 0 };
        let result = F::plan(&mut plan, data)?;
        Ok(Self { steps: plan.program, result })
    }

    /// The program for `sign` times the objective.
    pub fn program(&self, sign: f64) -> Program<A> {
        self.steps.tidied(self.result.0, sign)
    }
}

impl<A: Arithmetic> Plan<A> {
    /// The variables, of which the parameters of fixed size take `fixed`. A slice takes the rest.
    pub fn variables(&self, fixed: usize, has_slice: bool) -> Result<Variables, Error> {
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
        self.check_size()?;
        let blank = inputs.iter().map(|_| (A::point(0.0), Regularity::SMOOTH));
        let cells = blank.chain(constants.iter().map(|constant| constant.decorated()));
        Ok(Slot(self.program.push(Some(block), inputs.iter().map(|slot| slot.0), cells)))
    }

    /// A constant plus weighted terms.
    #[inline(never)]
    pub fn sum(&mut self, constant: Scalar, terms: &[(Scalar, Slot)]) -> Result<Slot, Error> {
        self.check_size()?;
        let weights = terms.iter().map(|term| term.0.decorated::<A>());
        // The first cell speaks for all the constants of a sum.
        let joined =
            weights.clone().fold(constant.decorated(), |all, weight| (all.0, all.1 | weight.1));
        let cells = [joined].into_iter().chain(weights);
        Ok(Slot(self.program.push(None, terms.iter().map(|term| term.1.0), cells)))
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

    /// Lays out a call to another objective.
    pub fn call(
        &mut self,
        callee: impl FnOnce(&mut Self) -> Result<Slot, Error>,
    ) -> Result<Slot, Error> {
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

/// Compiles only if both arguments are the same fn.
pub fn same_item<F>(_: F, _: F) {}
