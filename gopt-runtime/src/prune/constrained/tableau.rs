//! Coordinates in which some constraints take the places of variables.
//!
//! By the mean value theorem, a constraint's change from a centre is its gradient somewhere in the box
//! times the change of the variables. Elimination in intervals inverts that for all such gradients at once.

use crate::arithmetic::Arithmetic;
use crate::numeric::refill;

pub(super) struct Tableau<A> {
    n: usize,
    /// Entry `(j, k)` is the change of variable `j` for a change of coordinate `k`.
    entries: Vec<A>,
    /// For each coordinate, the constraint that has taken its variable's place.
    pub constraints: Vec<Option<usize>>,
    /// The gradient that was expressed last, in the coordinates.
    row: Vec<A>,
}

#[inline]
pub(super) fn is_zero<A: Arithmetic>(x: A) -> bool {
    x.same(A::point(0.0))
}

/// `sum += factor * row`, where most entries are 0.
#[inline]
pub(super) fn add_row<A: Arithmetic>(sum: &mut [A], factor: A, row: &[A]) {
    if !is_zero(factor) {
        for (sum, &entry) in sum.iter_mut().zip(row).filter(|part| !is_zero(*part.1)) {
            *sum = *sum + factor * entry;
        }
    }
}

impl<A: Arithmetic> Tableau<A> {
    pub fn new() -> Self {
        Self { n: 0, entries: Vec::new(), constraints: Vec::new(), row: Vec::new() }
    }

    /// Starts with the variables as the coordinates. Those that do not move are left out.
    pub fn reset(&mut self, n: usize, moves: impl Fn(usize) -> bool) {
        self.n = n;
        refill(&mut self.entries, n * n, A::point(0.0));
        refill(&mut self.constraints, n, None);
        (0..n).filter(|&j| moves(j)).for_each(|j| self.entries[j * n + j] = A::point(1.0));
    }

    /// How a variable changes with each coordinate.
    #[inline]
    pub fn line(&self, variable: usize) -> &[A] {
        &self.entries[variable * self.n..][..self.n]
    }

    /// The change of a variable for these changes of the coordinates.
    pub fn change(&self, variable: usize, changes: &[A]) -> A {
        let shares = self.line(variable).iter().zip(changes).filter(|part| !is_zero(*part.0));
        shares.fold(A::point(0.0), |sum, (&entry, &change)| sum + entry * change)
    }

    /// A gradient in terms of the coordinates.
    pub fn express(&mut self, gradient: &[(usize, A)]) -> &[A] {
        refill(&mut self.row, self.n, A::point(0.0));
        for &(variable, slope) in gradient {
            add_row(&mut self.row, slope, &self.entries[variable * self.n..][..self.n]);
        }
        &self.row
    }

    /// The variable with the best pivot for the gradient expressed last, where each has a `weight`.
    pub fn best_pivot(&self, weight: impl Fn(usize) -> f64) -> Option<usize> {
        let (mut best, mut most) = (None, 0.0);
        for (k, entry) in self.row.iter().map(|entry| entry.interval()).enumerate() {
            if self.constraints[k].is_none() && entry.mig() > 0.05 * entry.mag() {
                let score = entry.mig() * (entry.mig() / entry.mag()) * weight(k);
                if score > most {
                    (best, most) = (Some(k), score);
                }
            }
        }
        best
    }

    /// Puts the constraint expressed last in a variable's place. `None` if the pivot may be 0.
    pub fn exchange(&mut self, variable: usize, constraint: usize) -> Option<()> {
        let pivot = Some(self.row[variable]).filter(|pivot| !pivot.has_zero())?;
        for line in self.entries.chunks_exact_mut(self.n).filter(|line| !is_zero(line[variable])) {
            let share = line[variable] / pivot;
            add_row(line, -share, &self.row);
            line[variable] = share;
        }
        self.constraints[variable] = Some(constraint);
        Some(())
    }

    /// Makes the same exchanges again, each a variable and a constraint, for other `gradients`.
    pub fn repeat<'g>(
        &mut self,
        exchanges: &[(usize, usize)],
        gradients: impl Fn(usize) -> &'g [(usize, A)],
    ) -> Option<()> {
        exchanges.iter().try_for_each(|&(variable, constraint)| {
            self.express(gradients(constraint));
            self.exchange(variable, constraint)
        })
    }
}
