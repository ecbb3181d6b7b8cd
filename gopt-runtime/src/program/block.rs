//! Blocks: the straight-line code that the macro generates, and the loops compiled around it.

use super::pass::{Enclose, Node, Pass};
use super::{Frame, Run};
use crate::arithmetic::Arithmetic;
use crate::rules::{Regularity, Slopes};

/// The most inputs that a block has.
pub const MAX_INPUTS: usize = 6;

/// The generated code for one expression in a few inputs.
///
/// A block keeps the range of each of its nodes in a cell. The first cells are its inputs, and the
/// next its constants. `range` fills the rest, and the other passes read them.
pub trait Block: 'static {
    /// The number of inputs.
    const INPUTS: usize;
    /// The number of constants.
    const CONSTANTS: usize;
    /// The number of cells.
    const CELLS: usize;
    /// The pairs of inputs, the lesser first, whose second derivative is not always zero.
    const PAIRS: &'static [(u8, u8)];
    /// Whether an input occurs more than once, so that `centred_range` can beat `range`.
    const REPEATS_INPUTS: bool = false;

    /// The block's range and how it behaves. `regularity` runs parallel to `cells`.
    fn range<A: Arithmetic>(cells: &mut [A], regularity: &mut [Regularity]) -> (A, Regularity);

    /// Like `range`, but with the mean value form applied inside. `centre` holds the cells for a
    /// point of the box.
    fn centred_range<A: Arithmetic>(
        cells: &mut [A],
        regularity: &mut [Regularity],
        _centre: &[A],
    ) -> (A, Regularity) {
        Self::range(cells, regularity)
    }

    /// Writes the derivative by each input.
    fn gradient<A: Arithmetic>(cells: &[A], partials: &mut [A]);

    /// Writes the second derivative for each of `PAIRS`.
    fn hessian<A: Arithmetic>(cells: &[A], entries: &mut [A]);

    /// Narrows `inputs`, keeping all points where the block's value lies in `target`.
    fn contract<A: Arithmetic>(
        cells: &[A],
        regularity: &[Regularity],
        target: A,
        inputs: &mut [A],
    ) -> Option<()>;

    /// Narrows one input to `centre`, in the cells too. Returns the value there and the slope.
    fn first_order<A: Arithmetic>(cells: &mut [A], input: usize, centre: A) -> (A, A);

    /// The same, with the slopes of both orders.
    fn second_order<A: Arithmetic>(cells: &mut [A], input: usize, centre: A) -> (A, Slopes<A>);

    /// Takes a pass through the operations. `leaves` are the inputs and then the constants.
    fn enclose(pass: &mut dyn Pass, leaves: &[Node]) -> Node;
}

type Range<A> = fn(&mut [A], &mut [Regularity]) -> (A, Regularity);
type CentredRange<A> = fn(&mut [A], &mut [Regularity], &[A]) -> (A, Regularity);
type Contract<A> = fn(&[A], &[Regularity], A, &mut [A]) -> Option<()>;
type Centred<A, S> = fn(&mut [A], usize, A) -> (A, S);
type Sweep<A> = fn(Run, &[u32], &[A], &mut [A], &mut [A]);

/// A block compiled for one kernel. The search holds these, and so is compiled only once.
pub(crate) struct Compiled<A: Arithmetic> {
    pub constants: usize,
    pub cells: usize,
    pub pairs: &'static [(u8, u8)],
    pub range: fn(Run, &[u32], &mut Frame<A>),
    pub exact_range: Range<A::Exact>,
    pub centred_range: Option<CentredRange<A>>,
    pub gradient: Sweep<A>,
    pub partials: fn(&[A], &mut [A]),
    pub hessian: fn(&[A], &mut [A]),
    pub contract: Contract<A>,
    pub first_order: Centred<A, A>,
    pub second_order: Centred<A, Slopes<A>>,
    pub enclose: Enclose,
}

impl<A: Arithmetic> Compiled<A> {
    pub const fn of<B: Block>() -> Self {
        assert!(B::INPUTS <= MAX_INPUTS);
        Self {
            constants: B::CONSTANTS,
            cells: B::CELLS,
            pairs: B::PAIRS,
            range: range_loop::<B, A>,
            exact_range: B::range,
            centred_range: if B::REPEATS_INPUTS { Some(B::centred_range) } else { None },
            gradient: gradient_loop::<B, A>,
            partials: B::gradient,
            hessian: B::hessian,
            contract: B::contract,
            first_order: B::first_order,
            second_order: B::second_order,
            enclose: B::enclose,
        }
    }
}

/// Evaluates consecutive uses of one block, such as the iterations of a loop in the source.
fn range_loop<B: Block, A: Arithmetic>(run: Run, operands: &[u32], frame: &mut Frame<A>) {
    for index in 0..run.len {
        let first = run.cells + index * B::CELLS;
        let cells = &mut frame.cells[first..][..B::CELLS];
        let regularity = &mut frame.cell_regularity[first..][..B::CELLS];
        let slots = &operands[run.operands + index * B::INPUTS..][..B::INPUTS];
        for input in 0..B::INPUTS {
            (cells[input], regularity[input]) = frame.slots[slots[input] as usize];
        }
        frame.slots[run.slot + index] = B::range(cells, regularity);
    }
}

/// Passes the adjoints of a run's results back to its operands, and keeps the partial derivatives.
fn gradient_loop<B: Block, A: Arithmetic>(
    run: Run,
    operands: &[u32],
    cells: &[A],
    partials: &mut [A],
    adjoints: &mut [A],
) {
    for index in (0..run.len).rev() {
        let first = run.operands + index * B::INPUTS;
        let partials = &mut partials[first..][..B::INPUTS];
        B::gradient(&cells[run.cells + index * B::CELLS..][..B::CELLS], partials);
        let adjoint = adjoints[run.slot + index];
        for (&slot, &partial) in operands[first..][..B::INPUTS].iter().zip(&*partials) {
            adjoints[slot as usize] = adjoints[slot as usize] + weighted(adjoint, partial);
        }
    }
}

/// `weight * x`, where the weight is most often 1 or -1.
#[inline]
pub(crate) fn weighted<A: Arithmetic>(weight: A, x: A) -> A {
    if weight.same(A::point(1.0)) {
        x
    } else if weight.same(A::point(-1.0)) {
        -x
    } else {
        x.scale(weight)
    }
}
