//! Arranges the terms of a sum in a tree of bags, each in a few variables: a tree decomposition.
//!
//! Every term is in one bag, and the bags that have a given variable are connected. So two sides of
//! the tree meet only in the variables that a bag shares with its parent.

use std::collections::{BTreeMap, BTreeSet};

use super::Program;
use super::elimination::{Elimination, Links};
use crate::arithmetic::Arithmetic;
use crate::rules::Regularity;

/// The most variables of a bag. A chain or a tree needs two, and a ring three.
pub(crate) const WIDEST: usize = 3;

/// How many times the program's size its bags may take. Each copies the steps that its terms read.
const MAX_COPIES: usize = 8;

/// Some terms of the objective.
pub(crate) struct Bag<A: Arithmetic> {
    pub variables: Vec<usize>,
    /// A later bag. The last one is the root, which has no variables.
    pub parent: Option<usize>,
    /// The sum of the terms, as a function of `variables`.
    pub program: Program<A>,
}

/// A slot and its weight.
type Term<A> = (usize, A);

/// A bag, before it has its program.
struct Outline<A> {
    variables: Vec<usize>,
    parent: Option<usize>,
    terms: Vec<Term<A>>,
}

impl<A: Arithmetic> Program<A> {
    /// Bags that add up to the objective, if it is a sum that is coupled loosely enough.
    pub fn bags(&self) -> Option<Vec<Bag<A>>> {
        let sum = self.steps.last().filter(|step| step.block.is_none())?;
        let supports = self.supports()?;
        let elimination = self.elimination(&supports)?;
        let mut room = MAX_COPIES * (self.cost() + self.variables);
        let bag = |Outline { variables, parent, terms }| {
            let constant = match parent {
                Some(_) => (A::point(0.0), Regularity::SMOOTH),
                None => self.cells_of(sum).next()?,
            };
            let program = self.part(&variables, constant, &terms);
            room = room.checked_sub(program.cost())?;
            Some(Bag { variables, parent, program })
        };
        self.outlines(&supports, elimination).into_iter().map(bag).collect()
    }

    /// The variables, in order, on which each slot but the last depends. `None` if one has too many.
    fn supports(&self) -> Option<Vec<Vec<usize>>> {
        let mut supports: Vec<Vec<usize>> = (0..self.variables).map(|own| vec![own]).collect();
        for step in &self.steps[..self.steps.len() - 1] {
            let operands = self.operands[step.operands()].iter();
            let mut support: Vec<usize> =
                operands.flat_map(|&operand| &supports[operand as usize]).copied().collect();
            support.sort_unstable();
            support.dedup();
            supports.push((support.len() <= WIDEST).then_some(support)?);
        }
        Some(supports)
    }

    /// It ends with an empty clique, for the root. `None` if one would be too wide.
    fn elimination(&self, supports: &[Vec<usize>]) -> Option<Elimination> {
        let mut links = Links::new(self.variables);
        self.terms().for_each(|(slot, _)| links.connect(&supports[slot]));
        // A clique of all variables would gain nothing.
        let widest = WIDEST.min(self.variables - 1);
        let mut elimination = links.eliminate(widest.checked_sub(1)?)?;
        elimination.cliques.push(Vec::new());
        Some(elimination)
    }

    /// Gives each term to a clique. A pair in a wider clique gets a leaf of its own instead, so that
    /// it is not evaluated anew for each piece of a variable that it does not read.
    fn outlines(&self, supports: &[Vec<usize>], elimination: Elimination) -> Vec<Outline<A>> {
        let mut hosted = vec![Vec::new(); elimination.cliques.len()];
        let mut pairs = BTreeMap::<&[usize], Vec<Term<A>>>::new();
        for term in self.terms() {
            let support = &supports[term.0][..];
            let host = elimination.host(support);
            if support.len() == 2 && elimination.cliques[host].len() > 2 {
                pairs.entry(support).or_default().push(term);
            } else {
                hosted[host].push(term);
            }
        }
        let leaves = pairs.len();
        let bag_with = |variables: &[usize]| leaves + elimination.host(variables);
        let pairs = pairs.into_iter().map(|(pair, terms)| Outline {
            variables: pair.to_vec(),
            parent: Some(bag_with(pair)),
            terms,
        });
        let cliques = elimination.cliques.iter().zip(hosted).map(|(clique, terms)| Outline {
            variables: clique.clone(),
            parent: clique.split_first().map(|(_, neighbours)| bag_with(neighbours)),
            terms,
        });
        pairs.chain(cliques).collect()
    }

    /// A constant plus some terms, as a program in the `variables` that cover them.
    fn part(&self, variables: &[usize], constant: (A, Regularity), terms: &[Term<A>]) -> Self {
        let mut part = Self::new(variables.len());
        let mut moved: BTreeMap<usize, u32> = variables.iter().copied().zip(0..).collect();
        for slot in self.steps_behind(terms) {
            let step = self.step(slot);
            let operands = self.operands[step.operands()].iter().map(|&old| moved[&(old as usize)]);
            let new = part.push(step.block, operands, self.cells_of(step));
            moved.insert(slot, new);
        }
        let weights = terms.iter().map(|&(_, weight)| (weight, Regularity::SMOOTH));
        let operands = terms.iter().map(|(slot, _)| moved[slot]);
        part.push(None, operands, [constant].into_iter().chain(weights));
        part
    }

    /// The slots of the steps that some terms need.
    fn steps_behind(&self, terms: &[Term<A>]) -> BTreeSet<usize> {
        let mut pending: Vec<usize> = terms.iter().map(|&(slot, _)| slot).collect();
        let mut found = BTreeSet::new();
        while let Some(slot) = pending.pop() {
            if slot >= self.variables && found.insert(slot) {
                let operands = &self.operands[self.step(slot).operands()];
                pending.extend(operands.iter().map(|&operand| operand as usize));
            }
        }
        found
    }
}
