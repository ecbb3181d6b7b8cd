//! Slope tuples for one component.
//!
//! The pass visits only the steps that depend on the component, and leaves their values at the
//! centre in the frame. Those are the ranges for the next component of Hansen's form.

use super::{Ranges, range};
use crate::arithmetic::Arithmetic;
use crate::program::{Program, weighted};
use crate::rules::Slopes;
use crate::vocabulary::interval::Interval;

/// Which slopes to compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    First,
    Second,
}

/// A slope tuple of the objective. In the first order, `tangent` is the slope and `curvature` zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuple<A> {
    /// `X`, the range on the box.
    pub range: A,
    /// `C`, the range with the component at its centre.
    pub centre_value: A,
    pub slopes: Slopes<A>,
}

/// The slopes of the slots that depend on the current component.
pub(crate) struct SlopeSweep<A> {
    order: Order,
    slopes: Vec<Option<Slopes<A>>>,
}

fn linear<A: Arithmetic>(slope: A) -> Slopes<A> {
    Slopes { tangent: slope, slope, curvature: A::point(0.0) }
}

impl<A: Arithmetic> SlopeSweep<A> {
    pub fn new(program: &Program<A>, order: Order) -> Self {
        Self { order, slopes: vec![None; program.slots()] }
    }

    /// The tuple on the box of `ranges`, where the objective must be continuous. Afterwards
    /// `ranges` is that of the box with the component fixed at `centre`.
    pub fn tuple(&mut self, ranges: &mut Ranges<A>, component: usize, centre: f64) -> Tuple<A> {
        let (program, frame) = (ranges.program, &mut ranges.frame);
        let (result, dependents) = (program.slots() - 1, program.dependents(component));
        let range = frame.slots[result].0;
        frame.slots[component].0 = A::point(centre);
        self.slopes[component] = Some(linear(A::point(1.0)));
        for &slot in dependents {
            let (slot, step) = (slot as usize, program.step(slot as usize));
            let (operands, cells) =
                (&program.operands[step.operands()], &mut frame.cells[step.cells()]);
            let mut total = None;
            // Operands move to the centre one after another, and the changes add up.
            for (input, &operand) in operands.iter().enumerate() {
                let Some(inner) = self.slopes[operand as usize] else { continue };
                let share = match step.block {
                    None => self.combined(inner, inner, |part, _| weighted(cells[input + 1], part)),
                    Some(block) => {
                        let centre = frame.slots[operand as usize].0;
                        let (value, outer) = match self.order {
                            Order::Second => (block.second_order)(cells, input, centre),
                            Order::First => {
                                let (value, slope) = (block.first_order)(cells, input, centre);
                                (value, linear(slope))
                            }
                        };
                        frame.slots[slot].0 = value;
                        if operand as usize == component {
                            outer
                        } else {
                            self.composed(outer, inner)
                        }
                    }
                };
                total =
                    Some(total.map_or(share, |total| self.combined(total, share, |a, b| a + b)));
            }
            self.slopes[slot] = total;
            if step.block.is_none() {
                range::sum(program.alone(slot), operands, frame);
            }
        }
        let slopes = self.slopes[result].unwrap_or(linear(A::point(0.0)));
        self.slopes[component] = None;
        dependents.iter().for_each(|&slot| self.slopes[slot as usize] = None);
        Tuple { range, centre_value: frame.slots[result].0.meet(range), slopes }
    }

    /// Hansen's form, from one tuple per component: the value at the midpoint of the box of
    /// `ranges`, and the range on it. That box is `bounds`, and must be bounded.
    pub fn hansen(&mut self, ranges: &mut Ranges<A>, bounds: &[Interval]) -> (A, A) {
        let range = A::from_interval(ranges.bound().range);
        let (mut first, mut second, mut value) = (A::point(0.0), A::point(0.0), range);
        for (component, &side) in bounds.iter().enumerate() {
            let Tuple { centre_value, slopes, .. } = self.tuple(ranges, component, side.mid());
            let offset = A::from_interval(side) - A::point(side.mid());
            first = first + slopes.slope * offset;
            second = second + slopes.tangent * offset + slopes.curvature * offset.square();
            value = centre_value;
        }
        (value, range.meet(value + first.meet(second)))
    }

    /// Applies a linear operation to each part.
    #[inline]
    fn combined(&self, a: Slopes<A>, b: Slopes<A>, operation: impl Fn(A, A) -> A) -> Slopes<A> {
        let slope = operation(a.slope, b.slope);
        match self.order {
            Order::First => linear(slope),
            Order::Second => Slopes {
                tangent: operation(a.tangent, b.tangent),
                slope,
                curvature: operation(a.curvature, b.curvature),
            },
        }
    }

    /// The chain rule.
    fn composed(&self, outer: Slopes<A>, inner: Slopes<A>) -> Slopes<A> {
        let slope = outer.slope * inner.slope;
        match self.order {
            Order::First => linear(slope),
            Order::Second => Slopes {
                tangent: outer.tangent * inner.tangent,
                slope,
                curvature: outer.tangent * inner.curvature + outer.curvature * inner.slope.square(),
            },
        }
    }
}
