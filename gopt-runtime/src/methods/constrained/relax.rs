//! The steps that use the linear relaxation.

use super::round::Findings;
use super::{ConstrainedContext, Worker, branch};
use crate::arithmetic::Arithmetic;
use crate::numeric::Alarm;
use crate::vocabulary::interval::Interval;

impl<A: Arithmetic> Worker<'_, A> {
    /// Bounds the box by the relaxation. Returns about how much its errors have cost the bound.
    pub(super) fn relax(
        &mut self,
        bounds: &[Interval],
        found: &mut Findings,
        context: &mut ConstrainedContext<A>,
    ) -> Option<f64> {
        self.follow_best(context);
        self.relaxation.build(&self.model.scope(&self.known), self.at_best.as_ref());
        let has_slopes =
            self.model.expansion.is_condensed && self.add_mean_values(bounds, context).is_some();
        let (scope, alarm) = (self.model.scope(&self.known), context.limits.alarm());
        self.relaxation.solve(&scope, context.best.value, context.tolerance(), &alarm);
        let mut error = f64::INFINITY;
        if self.relaxation.is_solved() {
            self.solution
                .iter_mut()
                .enumerate()
                .for_each(|(j, x)| *x = self.relaxation.value(&scope, j));
            self.relaxation.assess(&scope, &mut self.blame);
            if has_slopes {
                self.blame_slopes(bounds);
            }
            branch::hand_down(&self.model, &self.known, &mut self.blame);
            error = self.blame[..bounds.len()].iter().sum();
        }
        let lower =
            self.relaxation.prove((&self.model.lifted, &self.model.expansion), &mut self.known)?;
        found.lower = found.lower.max(lower);
        Some(error)
    }

    /// Encloses each root by its mean value form, in the place of the cuts for the nodes below it.
    fn add_mean_values(
        &mut self,
        bounds: &[Interval],
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        self.survey(bounds, false, context)?;
        let (scope, jacobian) = (self.model.scope(&self.known), &self.derivatives.as_ref()?.over);
        for (row, (slot, root)) in self.ranges.program.roots().zip(scope.lifted.roots()).enumerate()
        {
            if self.ranges.frame.slots[slot].1.is_continuous() {
                let value = context.point.frame.slots[slot].0;
                self.relaxation.add_mean_value(
                    &scope,
                    root,
                    value,
                    jacobian.row(row),
                    &self.centre,
                );
            }
        }
        Some(())
    }

    /// The error of a mean value form comes from the widths of its slopes.
    fn blame_slopes(&mut self, bounds: &[Interval]) {
        let Some(derivatives) = &self.derivatives else { return };
        for (row, root) in
            self.model.lifted.roots().enumerate().filter(|root| root.1 >= bounds.len())
        {
            let weight = std::mem::take(&mut self.blame[root]);
            for &(j, slope) in derivatives.over.row(row) {
                self.blame[j] +=
                    (0.25 * weight * slope.interval().span() * bounds[j].span()).max(0.0);
            }
        }
    }

    /// Keeps the nodes' values at the best point up to date.
    fn follow_best(&mut self, context: &ConstrainedContext<A>) {
        let best = &context.best;
        if best.value.is_infinite() {
            (self.at_best, self.best_point) = (None, Vec::new());
        } else if best.point != self.best_point {
            self.best_point.clone_from(&best.point);
            let (point, mut values): (Vec<_>, _) =
                (best.point.iter().map(|&x| Interval::point(x)).collect(), self.known.clone());
            self.at_best = values.evaluate(&self.model.lifted, &point).map(|()| values);
        }
    }

    /// Minimizes and maximizes the variables over the relaxation.
    pub(super) fn tighten(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        alarm: Alarm,
    ) -> Option<()> {
        let model = &self.model;
        self.known.write(bounds);
        let is_open = |j: &usize| model.relative_width(*j, bounds[*j]) > 1e-9;
        let unbounded = (0..bounds.len())
            .filter(|&j| !bounds[j].is_bounded() && model.branching.binary_search(&j).is_err());
        let columns = unbounded.chain(model.branching.iter().copied().filter(is_open));
        self.relaxation.tighten(
            columns,
            (&model.lifted, &model.expansion),
            &mut self.known,
            alarm,
        )?;
        self.known.write(&mut self.narrowed);
        found.note.tightening.record(self.kept_share(bounds, &self.narrowed) < 0.6, 6);
        Some(())
    }
}
