//! Which second derivatives can be other than 0, and an order of elimination that keeps them few.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;

use super::Program;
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
        Self::with_links(links(program)?)
    }

    /// The same, from the others that each variable has a mixed derivative with.
    pub fn with_links(links: Vec<BTreeSet<usize>>) -> Option<Self> {
        let n = links.len();
        let (order, columns) = eliminate(links)?;
        let mut positions = vec![0; n];
        order.iter().enumerate().for_each(|(position, &variable)| positions[variable] = position);
        let (mut starts, mut rows) = (vec![n], Vec::from_iter(0..n));
        for column in columns {
            let start = rows.len();
            rows.extend(column.into_iter().map(|variable| positions[variable]));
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

fn links<A: Arithmetic>(program: &Program<A>) -> Option<Vec<BTreeSet<usize>>> {
    let (n, feeds_block) = (program.variables, program.feeds_block());
    let mut reads: Vec<Vec<usize>> = (0..n).map(|variable| vec![variable]).collect();
    let mut links = vec![BTreeSet::new(); n];
    for (slot, step) in (n..).zip(&program.steps) {
        let of = |input: usize| &reads[program.operands[step.operands()][input] as usize];
        for &(p, q) in step.block.map_or(&[][..], |block| block.pairs) {
            for (&i, &j) in of(p.into())
                .iter()
                .flat_map(|i| of(q.into()).iter().map(move |j| (i, j)))
                .filter(|(i, j)| i != j)
            {
                links[i].insert(j);
                links[j].insert(i);
            }
        }
        let inputs = 0..if feeds_block[slot] { step.operands().len() } else { 0 };
        let mut own: Vec<usize> = inputs.flat_map(of).copied().collect();
        own.sort_unstable();
        own.dedup();
        reads.push(Some(own).filter(|own| own.len() <= MAX_LINKS)?);
    }
    Some(links)
}

/// Takes out the variable with the fewest links, again and again, and links its neighbours to each other.
/// Returns the order, and each one's neighbours at its time.
fn eliminate(mut links: Vec<BTreeSet<usize>>) -> Option<(Vec<usize>, Vec<BTreeSet<usize>>)> {
    let mut queue: BinaryHeap<_> =
        links.iter().enumerate().map(|(variable, own)| Reverse((own.len(), variable))).collect();
    let (mut order, mut columns, mut is_out) = (Vec::new(), Vec::new(), vec![false; links.len()]);
    while let Some(Reverse((count, variable))) = queue.pop() {
        if is_out[variable] || count != links[variable].len() {
            continue;
        }
        let neighbours =
            Some(std::mem::take(&mut links[variable])).filter(|_| count <= MAX_LINKS)?;
        for &neighbour in &neighbours {
            links[neighbour].remove(&variable);
            links[neighbour].extend(neighbours.iter().filter(|&&other| other != neighbour));
            queue.push(Reverse((links[neighbour].len(), neighbour)));
        }
        is_out[variable] = true;
        order.push(variable);
        columns.push(neighbours);
    }
    Some((order, columns))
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
