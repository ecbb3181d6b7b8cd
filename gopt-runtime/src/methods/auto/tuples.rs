//! Hansen's form from the slope tuples, and Ratz's pruning by it.
//!
//! Across a kink the gradient's range covers both sides in full, and a slope from the centre does not.

use super::{Auto, AutoContext, Findings};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Order, SlopeSweep};
use crate::prune::{linear, parabola};
use crate::vocabulary::interval::Interval;

impl<A: Arithmetic> Auto<'_, A> {
    /// Bounds and narrows a bounded box on which the objective is continuous. It leaves `ranges` at a point.
    pub(super) fn use_tuples(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let program = self.ranges.program;
        let (sweep, slopes) =
            self.tuples.get_or_insert_with(|| (SlopeSweep::new(program, Order::First), Vec::new()));
        let (before, mut value) = (found.own_lower, A::entire());
        context.stats.first_order_tuples += bounds.len() as u64;
        self.ranges.over(bounds);
        slopes.clear();
        for (component, centre) in self.centre.iter_mut().enumerate() {
            *centre = bounds[component].mid();
            let tuple = sweep.tuple(&mut self.ranges, component, *centre);
            if component == 0 {
                // Only this tuple holds for all values of the other variables.
                let [left, right] = parabola::prune(&tuple, bounds[0], *centre, context.best.value);
                bounds[0] =
                    left.zip(right).map(|(left, right)| left.hull(right)).or(left).or(right)?;
            }
            slopes.push(tuple.slopes.slope);
            value = tuple.centre_value;
        }
        found.cut(linear::mean_value(value, slopes, &self.centre, bounds).interval(), context)?;
        linear::below(context.best.value, value, slopes, &self.centre, bounds)?;
        found.note.tuples.record(found.gap_left(before, context) < 0.9, 4);
        Some(())
    }
}
