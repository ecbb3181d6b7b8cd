//! Steps that bound a box or cut parts off it. Each is a pure function of enclosures.

pub(crate) mod chain;
pub(crate) mod constrained;
pub(crate) mod convex;
pub(crate) mod linear;
pub(crate) mod newton;
pub(crate) mod parabola;
pub(crate) mod quadratic;
pub(crate) mod rows;
pub(crate) mod sparse;
#[cfg(test)]
mod tests;
