//! Takes the variables out of the graph of their couplings, the one with the fewest neighbours first.
//!
//! For cliques of up to three this finds an order whenever there is one.

use std::collections::BTreeSet;

use super::WIDEST;

/// An order in which no variable has many neighbours when its turn comes.
pub(super) struct Elimination {
    /// For each turn, the variable and then its neighbours. An empty clique ends the list.
    pub cliques: Vec<Vec<usize>>,
    turn_of: Vec<usize>,
}

/// Makes all of `members` neighbours of each other.
fn connect(neighbours: &mut [BTreeSet<usize>], members: &[usize]) {
    for &member in members {
        neighbours[member].extend(members.iter().filter(|&&other| other != member));
    }
}

impl Elimination {
    /// `None` if a clique would be too wide, or would hold all variables and so gain nothing.
    pub fn of<'s>(variables: usize, coupled: impl Iterator<Item = &'s [usize]>) -> Option<Self> {
        let mut neighbours = vec![BTreeSet::new(); variables];
        coupled.for_each(|members| connect(&mut neighbours, members));
        let mut waiting: BTreeSet<_> = neighbours.iter().map(BTreeSet::len).zip(0..).collect();
        let (mut cliques, mut turn_of) = (Vec::new(), vec![0; variables]);
        while let Some((degree, variable)) = waiting.pop_first() {
            if degree >= WIDEST.min(variables - 1) {
                return None;
            }
            let clique: Vec<usize> =
                [variable].iter().chain(&neighbours[variable]).copied().collect();
            for &other in &clique[1..] {
                waiting.remove(&(neighbours[other].len(), other));
                neighbours[other].remove(&variable);
            }
            // The least value over this variable is a function of all its neighbours.
            connect(&mut neighbours, &clique[1..]);
            waiting.extend(clique[1..].iter().map(|&other| (neighbours[other].len(), other)));
            turn_of[variable] = cliques.len();
            cliques.push(clique);
        }
        cliques.push(Vec::new());
        Some(Self { cliques, turn_of })
    }

    /// A clique that holds some mutual neighbours: that of the first of them to go.
    pub fn host(&self, members: &[usize]) -> usize {
        let first = members.iter().map(|&member| self.turn_of[member]).min();
        first.unwrap_or(self.cliques.len() - 1)
    }
}
