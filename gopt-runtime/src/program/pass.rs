//! What a block's generated `enclose` calls: one method for each operation, on many rows at once.

use crate::rules::{Comparison, Curve, Extremum};

/// A value in a pass. The variables have the first numbers, and each call takes the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

impl Node {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)] // Each is named as its rule.
pub enum Surface {
    Powf,
    Atan2,
}

/// A pass over the operations of a block, in their order.
#[allow(missing_docs)] // Each method is named as its operation.
pub trait Pass {
    /// One of the columns of constants that the rows bring.
    fn constant(&mut self, column: usize) -> Node;
    fn neg(&mut self, a: Node) -> Node;
    fn add(&mut self, a: Node, b: Node) -> Node;
    fn sub(&mut self, a: Node, b: Node) -> Node;
    fn mul(&mut self, a: Node, b: Node) -> Node;
    fn div(&mut self, a: Node, b: Node) -> Node;
    fn unary(&mut self, curve: Curve, a: Node) -> Node;
    fn planar(&mut self, surface: Surface, a: Node, b: Node) -> Node;
    fn extremum(&mut self, which: Extremum, a: Node, b: Node) -> Node;
    fn compare(&mut self, how: Comparison, a: Node, b: Node) -> Node;
    fn select(&mut self, condition: Node, if_true: Node, if_false: Node) -> Node;
}

/// A block's `enclose`.
pub(crate) type Enclose = fn(&mut dyn Pass, &[Node]) -> Node;
