//! What a block's generated `enclose` calls: one method for each operation, on many rows at once.

use crate::arithmetic::{Arithmetic, Fast};
use crate::rules::{Comparison, Extremum, Regularity, Site, Slopes, Unary};

/// A value in a pass. The variables have the first numbers, and each call takes the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(pub(crate) u32);

impl Node {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A function of one argument. Those with a name have vector code.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)] // Each is named as its rule.
pub enum Curve {
    Square,
    Powi(i64),
    Recip,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Abs,
    /// Any other rule, through [`expand`].
    Other(fn(Fast, f64) -> Expanded),
}

/// A function of two arguments.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)] // Each is named as its rule.
pub enum Surface {
    Powf,
    Atan2,
}

/// What a rule knows of its function on an interval.
pub struct Expanded {
    pub(crate) range: Fast,
    pub(crate) regularity: Regularity,
    /// The value at the centre, and the slopes from there, if the function is continuous.
    pub(crate) slopes: Option<(Fast, Slopes<Fast>)>,
}

/// Expands a rule, other than the sine and the cosine, about a point of `x`.
pub fn expand(rule: impl Unary, x: Fast, centre: f64) -> Expanded {
    let (range, regularity) = rule.value(x);
    let slopes = (regularity.is_continuous() && x.interval().contains(centre)).then(|| {
        let centre = Fast::point(centre);
        let value = rule.value(centre).0;
        let site = |x, y| Site { x, y, companion: y };
        (value, rule.slopes(site(x, range), site(centre, value)))
    });
    Expanded { range, regularity, slopes }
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
