//! Which second derivatives can be other than 0, and an order of elimination that keeps them few.

use std::ops::Range;

use super::Program;
use super::elimination::{Elimination, Links};
use crate::arithmetic::Arithmetic;

/// The most variables that one operand may depend on, and that one may be linked to as it is eliminated.
const MAX_LINKS: usize = 32;

/// The places of a symmetric matrix and of its factors. The variables go by their *positions* in the order.
///
/// The first places are the diagonal's. Each position's column follows, with the later positions only.
pub(crate) struct Sparsity {
    /// The variable at each position, and the reverse.
    pub order: Vec<usize>,
    positions: Vec<usize>,
    starts: Vec<usize>,
    /// The row of each place.
    pub rows: Vec<usize>,
}

impl Sparsity {
    /// `None` if the Hessian or its factors would be dense.
    pub fn of<A: Arithmetic>(program: &Program<A>) -> Option<Self> {
        let most = program.variables.saturating_pow(2) / 4;
        Self::with_links(links(program, most)?).filter(|sparsity| sparsity.rows.len() <= most)
    }

    /// The same, from the pairs of variables that have a mixed derivative.
    pub fn with_links(links: Links) -> Option<Self> {
        let Elimination { cliques, turn_of: positions } = links.eliminate(MAX_LINKS)?;
        let order = Vec::from_iter(cliques.iter().map(|clique| clique[0]));
        let (mut starts, mut rows) = (vec![order.len()], Vec::from_iter(0..order.len()));
        for clique in cliques {
            let start = rows.len();
            rows.extend(clique[1..].iter().map(|&variable| positions[variable]));
            rows[start..].sort_unstable();
            starts.push(rows.len());
        }
        Some(Self { order, positions, starts, rows })
    }

    /// The places below the diagonal in a position's column.
    #[inline]
    pub fn column(&self, position: usize) -> Range<usize> {
        self.starts[position]..self.starts[position + 1]
    }

    /// The place for two positions that are linked.
    #[inline]
    pub fn place(&self, a: usize, b: usize) -> usize {
        let (first, last) = (a.min(b), a.max(b));
        let column = self.column(first);
        if a == b { a } else { column.start + self.rows[column].partition_point(|&row| row < last) }
    }

    /// The same for two variables.
    #[inline]
    pub fn place_of(&self, i: usize, j: usize) -> usize {
        self.place(self.positions[i], self.positions[j])
    }
}

/// The pairs of variables that have a mixed derivative. `None` if there are over `most`.
fn links<A: Arithmetic>(program: &Program<A>, mut most: usize) -> Option<Links> {
    let (n, feeds_block) = (program.variables, program.feeds_block());
    // The variables of each slot that feeds a block, one list after another.
    let (mut reads, mut starts) = (Vec::from_iter(0..n), Vec::from_iter(0..=n));
    let (mut links, mut own) = (Links::new(n), Vec::new());
    for (slot, step) in (n..).zip(&program.steps) {
        let operands = &program.operands[step.operands()];
        let of = |operand: u32| &reads[starts[operand as usize]..starts[operand as usize + 1]];
        for &(p, q) in step.block.map_or(&[][..], |block| block.pairs) {
            let (left, right) = (of(operands[usize::from(p)]), of(operands[usize::from(q)]));
            for (&i, &j) in left.iter().flat_map(|i| right.iter().map(move |j| (i, j))) {
                if links.join(i, j) {
                    most = most.checked_sub(1)?;
                }
            }
        }
        if feeds_block[slot] {
            own.extend(operands.iter().flat_map(|&operand| of(operand)));
            own.sort_unstable();
            own.dedup();
            (own.len() <= MAX_LINKS).then(|| reads.append(&mut own))?;
        }
        starts.push(reads.len());
    }
    Some(links)
}

impl<A: Arithmetic> Program<A> {
    /// For each slot, whether a block reads it, directly or through sums.
    pub fn feeds_block(&self) -> Vec<bool> {
        let mut feeds = vec![false; self.slots()];
        for (slot, step) in (self.variables..self.slots()).zip(&self.steps).rev() {
            if feeds[slot] || step.block.is_some() {
                self.operands[step.operands()]
                    .iter()
                    .for_each(|&operand| feeds[operand as usize] = true);
            }
        }
        feeds
    }
}
