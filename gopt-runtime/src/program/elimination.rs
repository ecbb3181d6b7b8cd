//! Takes the variables out of the graph of their links, the one with the fewest neighbours first.
//!
//! For at most two neighbours at each turn, this finds an order whenever there is one.

use std::collections::BTreeSet;

/// The neighbours of each variable.
pub(crate) struct Links(Vec<BTreeSet<usize>>);

/// An order in which no variable has many neighbours when its turn comes.
pub(super) struct Elimination {
    /// For each turn, the variable and then its neighbours at that time.
    pub cliques: Vec<Vec<usize>>,
    pub turn_of: Vec<usize>,
}

impl Links {
    pub fn new(variables: usize) -> Self {
        Self(vec![BTreeSet::new(); variables])
    }

    /// Makes two variables neighbours. Returns whether that is new.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        a != b && self.0[a].insert(b) && self.0[b].insert(a)
    }

    /// Makes all `members` neighbours of each other.
    pub(super) fn connect(&mut self, members: &[usize]) {
        for (place, &a) in members.iter().enumerate() {
            members[..place].iter().for_each(|&b| _ = self.join(a, b));
        }
    }

    /// `None` if a variable would have more than `most` neighbours at its turn.
    pub(super) fn eliminate(mut self, most: usize) -> Option<Elimination> {
        let mut waiting: BTreeSet<_> = self.0.iter().map(BTreeSet::len).zip(0..).collect();
        let (mut cliques, mut turn_of) = (Vec::new(), vec![0; self.0.len()]);
        while let Some((degree, variable)) = waiting.pop_first() {
            (degree <= most).then_some(())?;
            let clique: Vec<usize> = [variable].iter().chain(&self.0[variable]).copied().collect();
            let neighbours = &clique[1..];
            for &other in neighbours {
                waiting.remove(&(self.0[other].len(), other));
                self.0[other].remove(&variable);
            }
            // What takes the variable's place is a function of all its neighbours.
            self.connect(neighbours);
            waiting.extend(neighbours.iter().map(|&other| (self.0[other].len(), other)));
            turn_of[variable] = cliques.len();
            cliques.push(clique);
        }
        Some(Elimination { cliques, turn_of })
    }
}

impl Elimination {
    /// A clique that holds some mutual neighbours: that of the first of them to go. For none it is
    /// the number after the last.
    pub fn host(&self, members: &[usize]) -> usize {
        let first = members.iter().map(|&member| self.turn_of[member]).min();
        first.unwrap_or(self.turn_of.len())
    }
}
