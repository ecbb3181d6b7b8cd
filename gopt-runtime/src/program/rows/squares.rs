//! Finds the weighted squares in the terms of a sum, however they are spelled.

use super::Total;
use super::family::{Constants, Family, Output};
use super::gather::Gathered;
use super::trace::Trace;
use crate::arithmetic::{Arithmetic, Fast};
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::rules::Curve;
use crate::vocabulary::interval::Interval;

type Exact = <Fast as Arithmetic>::Exact;

/// The most pieces that one term is multiplied out into.
const MAX_PIECES: usize = 256;

/// The terms that the rows stand for. They add up to `offset + sign * total`.
pub(super) struct Taken {
    pub families: Vec<Family>,
    /// Their places in the sum.
    pub places: Vec<usize>,
    pub offset: Interval,
    pub sign: f64,
}

/// A constant factor on the way from a term to one of its pieces.
#[derive(Clone, Copy)]
enum Factor {
    Times(usize),
    Over(usize),
    Negated,
}

/// A family's terms, multiplied out.
struct Pieces {
    /// Each node that is squared, with the weight of its square.
    squares: Vec<(Node, Constants)>,
    /// The total of the constant pieces.
    offset: Exact,
}

/// Takes the squares of one sign if they are most of the sum, and else all its terms as they are.
pub(super) fn split(gathered: Vec<Gathered>) -> (Total, Taken) {
    let pieces: Vec<_> = gathered.iter().map(|gathered| Pieces::of(&gathered.family)).collect();
    let count = |sign: f64| -> usize {
        let fits = |pieces: &Option<Pieces>| pieces.as_ref().is_some_and(|own| own.has_sign(sign));
        gathered
            .iter()
            .zip(&pieces)
            .filter(|both| fits(both.1))
            .map(|both| both.0.places.len())
            .sum()
    };
    let sign = if count(-1.0) > count(1.0) { -1.0 } else { 1.0 };
    let all: usize = gathered.iter().map(|gathered| gathered.places.len()).sum();
    let total = if 3 * count(sign) >= 2 * all { Total::Squares } else { Total::Plain };

    let (mut families, mut places, mut offset) = (Vec::new(), Vec::new(), Exact::point(0.0));
    for (mut gathered, pieces) in gathered.into_iter().zip(pieces) {
        if total == Total::Squares {
            let Some(pieces) = pieces.filter(|pieces| pieces.has_sign(sign)) else { continue };
            offset = offset + pieces.offset;
            pieces.become_outputs(&mut gathered.family);
        }
        families.push(gathered.family);
        places.append(&mut gathered.places);
    }
    let sign = if total == Total::Squares { sign } else { 1.0 };
    (total, Taken { families, places, offset: offset.interval(), sign })
}

/// The product of the factors in one row.
fn product(family: &Family, factors: &[Factor], row: usize) -> Exact {
    let constant = |column: usize| Exact::from_interval(family.constants[column].get(row));
    factors.iter().fold(Exact::point(1.0), |product, factor| match *factor {
        Factor::Times(column) if family.constants[column].is_one() => product,
        Factor::Times(column) => product * constant(column),
        Factor::Over(column) => product / constant(column),
        Factor::Negated => -product,
    })
}

impl Pieces {
    /// `None` unless every piece is a square or a constant.
    fn of(family: &Family) -> Option<Self> {
        let operations = Trace::of(family).operations;
        let mut pieces = Self { squares: Vec::new(), offset: Exact::point(0.0) };
        for output in &family.outputs {
            let mut pending = vec![(output.node, vec![Factor::Times(output.scale)])];
            for _ in 0..MAX_PIECES {
                let Some((node, factors)) = pending.pop() else { break };
                pending.extend(pieces.take(family, &operations, node, factors)?);
            }
            pending.is_empty().then_some(())?;
        }
        (!pieces.squares.is_empty() && pieces.offset.interval().is_bounded()).then_some(pieces)
    }

    /// Takes in a node times its factors, and returns the pieces that it falls into.
    fn take(
        &mut self,
        family: &Family,
        operations: &[Operation],
        node: Node,
        factors: Vec<Factor>,
    ) -> Option<Vec<(Node, Vec<Factor>)>> {
        let with = |factor| [&factors[..], &[factor]].concat();
        let column = |node: Node| match operations[node.index()] {
            Operation::Constant(column) => Some(column),
            _ => None,
        };
        Some(match operations[node.index()] {
            Operation::Neg(a) => vec![(a, with(Factor::Negated))],
            Operation::Add(a, b) => vec![(a, factors.clone()), (b, factors)],
            Operation::Sub(a, b) => vec![(b, with(Factor::Negated)), (a, factors)],
            Operation::Mul(a, b) => match column(a) {
                Some(column) => vec![(b, with(Factor::Times(column)))],
                None => vec![(a, with(Factor::Times(column(b)?)))],
            },
            Operation::Div(a, b) => vec![(a, with(Factor::Over(column(b)?)))],
            Operation::Constant(column) => {
                let factors = with(Factor::Times(column));
                let values = (0..family.rows).map(|row| product(family, &factors, row));
                self.offset = values.fold(self.offset, |sum, value| sum + value);
                Vec::new()
            }
            Operation::Unary(Curve::Square, a) => {
                let mut weights = Constants::default();
                for row in 0..family.rows {
                    let weight = product(family, &factors, row).interval();
                    weights.push(weight.is_bounded().then_some(weight)?);
                }
                let signed = if let Operation::Unary(Curve::Abs, signed) = operations[a.index()] {
                    signed
                } else {
                    a
                };
                self.squares.push((signed, weights));
                Vec::new()
            }
            _ => return None,
        })
    }

    /// Whether no weight has the other sign.
    fn has_sign(&self, sign: f64) -> bool {
        let mut ends =
            self.squares.iter().flat_map(|(_, weights)| weights.inf.iter().chain(&weights.sup));
        ends.all(|end| sign * end >= 0.0)
    }

    /// Makes the residuals the family's outputs, each scaled by the root of its weight.
    fn become_outputs(self, family: &mut Family) {
        family.outputs.clear();
        for (node, weights) in self.squares {
            let root = |row| Exact::from_interval(weights.get(row)).abs().sqrt().interval();
            let mut roots = Constants::default();
            (0..family.rows).for_each(|row| roots.push(root(row)));
            family.outputs.push(Output { node, scale: family.constants.len() });
            family.constants.push(roots);
        }
    }
}
