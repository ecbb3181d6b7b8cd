//! A descent from a point that the grid suggests.

use crate::arithmetic::Arithmetic;
use crate::methods::{Accelerator, Accelerators, Auto};
use crate::program::Program;
use crate::search::{Context, Step};
use crate::vocabulary::interval::Interval;

/// `Auto` with nothing but its local search, which starts by descending from the best point.
pub(super) struct Scout<'p, A: Arithmetic>(Auto<'p, A>);

impl<'p, A: Arithmetic> Scout<'p, A> {
    pub fn new(program: &'p Program<A>, accelerators: Accelerators) -> Self {
        let others = Accelerator::ALL.into_iter().filter(|&each| each != Accelerator::LocalSearch);
        Self(Auto::new(program, others.fold(accelerators, Accelerators::without)))
    }

    /// Descends in a context that knows no better point, and samples where that ends.
    pub fn descend<N: Copy>(&mut self, start: &[f64], context: &mut Context<A, N>) {
        let mut apart = context.sibling();
        apart.best.value = f64::INFINITY;
        apart.sample(start);
        let mut bounds: Vec<Interval> = start.iter().copied().map(Interval::point).collect();
        self.0.start(&mut bounds, &mut apart);
        context.stats.absorb(&apart.stats);
        if apart.best.value < context.best.value {
            context.sample(&apart.best.point);
        }
    }
}
