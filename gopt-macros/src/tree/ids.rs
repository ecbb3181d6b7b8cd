//! The numbers by which the parts of the tree refer to each other.

/// A local variable or a generic parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binding(pub usize);

/// An expression's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub usize);

/// A loop or a labelled block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label(pub usize);

/// A place in the program's fns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

/// A place in the program's structs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StructId(pub usize);

/// A stretch of the source in which names mean the same, and rustc can be asked about them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site(pub usize);
