//! Which second derivatives can be other than 0, and an order of elimination that keeps them few.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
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
        let most = program.variables.saturating_pow(2) / 4;
        Self::with_links(links(program, most)?).filter(|sparsity| sparsity.rows.len() <= most)
    }

    /// The same, from the others that each variable has a mixed derivative with, in order.
    pub fn with_links(links: Vec<Vec<usize>>) -> Option<Self> {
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

/// Adds a variable to an ordered list. Returns whether it is new.
fn link(own: &mut Vec<usize>, other: usize) -> bool {
    own.binary_search(&other).inspect_err(|&place| own.insert(place, other)).is_err()
}

/// The others that each variable has a mixed derivative with. `None` if there are over `most` such pairs.
fn links<A: Arithmetic>(program: &Program<A>, mut most: usize) -> Option<Vec<Vec<usize>>> {
    let (n, feeds_block) = (program.variables, program.feeds_block());
    // The variables of each slot that feeds a block, one list after another.
    let (mut reads, mut starts) = (Vec::from_iter(0..n), Vec::from_iter(0..=n));
    let (mut links, mut own) = (vec![Vec::new(); n], Vec::new());
    for (slot, step) in (n..).zip(&program.steps) {
        let operands = &program.operands[step.operands()];
        let of = |operand: u32| &reads[starts[operand as usize]..starts[operand as usize + 1]];
        for &(p, q) in step.block.map_or(&[][..], |block| block.pairs) {
            let (left, right) = (of(operands[usize::from(p)]), of(operands[usize::from(q)]));
            for (&i, &j) in left.iter().flat_map(|i| right.iter().map(move |j| (i, j))) {
                if i != j && link(&mut links[i], j) {
                    link(&mut links[j], i);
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

/// Takes out the variable with the fewest links, again and again, and links its neighbours to each other.
/// Returns the order, and each one's neighbours at its time.
fn eliminate(mut links: Vec<Vec<usize>>) -> Option<(Vec<usize>, Vec<Vec<usize>>)> {
    let mut counts: Vec<usize> = links.iter().map(Vec::len).collect();
    let mut queue: BinaryHeap<_> = counts.iter().copied().zip(0..).map(Reverse).collect();
    let (mut order, mut columns, mut is_out) = (Vec::new(), Vec::new(), vec![false; links.len()]);
    while let Some(Reverse((count, variable))) = queue.pop() {
        if is_out[variable] || count != counts[variable] {
            continue;
        }
        // A variable that is out stays in the others' lists, as taking it from a hub's would be slow.
        let mut neighbours =
            Some(std::mem::take(&mut links[variable])).filter(|_| count <= MAX_LINKS)?;
        neighbours.retain(|&neighbour| !is_out[neighbour]);
        for &neighbour in &neighbours {
            let others = neighbours.iter().filter(|&&other| other != neighbour);
            let added = others.filter(|&&other| link(&mut links[neighbour], other)).count();
            counts[neighbour] = counts[neighbour] + added - 1;
            queue.push(Reverse((counts[neighbour], neighbour)));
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
