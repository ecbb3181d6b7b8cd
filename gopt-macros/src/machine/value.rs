//! What an expression evaluates to at expansion time.

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Member;

use super::shape::{Class, Form, Shape};
use crate::graph::Id;
use crate::library::IntegerType;
use crate::name::Name;

/// The type of an integer.
#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Known(IntegerType),
    /// One that rustc tells the script.
    Late(Name),
    /// None: this only counts items, and cannot overflow.
    Counting,
}

impl Width {
    pub const USIZE: Self = Self::Known(IntegerType::USIZE);

    /// Whether the type holds `value` for certain, on every target.
    pub fn holds(self, value: i128) -> bool {
        match self {
            Self::Known(ty) => ty.holds(value, 32),
            Self::Late(_) => (0..128).contains(&value),
            Self::Counting => true,
        }
    }

    /// The fewest bits that it may have.
    pub fn bits(self) -> u32 {
        if let Self::Known(ty) = self { ty.bits.unwrap_or(32) } else { 8 }
    }
}

impl ToTokens for Width {
    /// The script's `Option<Kind>`.
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let kind = match self {
            Self::Late(name) => return name.to_tokens(tokens),
            Self::Counting => return tokens.extend(quote!(::core::option::Option::None)),
            Self::Known(IntegerType { bits: Some(bits), signed }) => {
                quote!(__gopt::Kind(#bits, #signed))
            }
            Self::Known(IntegerType { signed: true, .. }) => quote!(__gopt::Kind::ISIZE),
            Self::Known(_) => quote!(__gopt::Kind::USIZE),
        };
        tokens.extend(quote!(::core::option::Option::Some(#kind)));
    }
}

/// Where a local variable is kept. Later ones have greater numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell(pub usize);

/// From a value to one of its parts.
#[derive(Clone, PartialEq)]
pub enum Step {
    Member(Member),
    Item(Value),
}

/// A local variable, or a part of one.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub cell: Cell,
    pub path: Vec<Step>,
}

impl Place {
    pub fn of(cell: Cell) -> Self {
        Self { cell, path: Vec::new() }
    }

    pub(super) fn extended(&self, step: Step) -> Value {
        Value::Place(Self {
            cell: self.cell,
            path: self.path.iter().cloned().chain([step]).collect(),
        })
    }
}

/// A reference that the script holds into the user's data or constants.
#[derive(Clone)]
pub struct Host {
    pub name: Name,
    pub origin: Origin,
    /// The user's tokens for it, where rustc reports a type that does not fit.
    pub span: Span,
}

impl PartialEq for Host {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

#[derive(Clone)]
pub enum Origin {
    /// A constant named by a path.
    Named,
    /// A part of a constant.
    Constant,
    /// One of several references, each of which may be of any of these kinds.
    Chosen,
    /// A part of the data: a format string for its place, and the indices to put in.
    Data(String, Vec<Name>),
}

/// A sequence that is computed from others.
#[derive(PartialEq)]
pub enum Sequence {
    Range {
        start: Option<Value>,
        end: Option<Value>,
        is_closed: bool,
    },
    /// One value many times, as in `[0.0; N]`.
    Repeat {
        item: Value,
        len: Value,
    },
    /// A part of a slice.
    Window {
        base: Value,
        start: Value,
        len: Value,
    },
    /// An iterator over items `start`, `start + step`, and so on.
    Stride {
        base: Value,
        start: Value,
        step: Value,
        len: Value,
    },
    /// `windows` if `step` is 1, and `chunks` if it is `size`.
    Groups {
        base: Value,
        size: Value,
        step: Value,
        len: Value,
    },
    /// `map`. A closure that is not called for every item in order must have no effects.
    Map {
        base: Value,
        function: Value,
    },
    Copied(Value),
    Enumerate(Value),
    /// An iterator that Rust may leave unfinished.
    Unfinished(Value),
    Zip(Value, Value),
    Chain(Value, Value),
    /// `filter`. Its length and numbers are those of its base, so only a loop can use it.
    Filter {
        base: Value,
        predicate: Value,
    },
}

/// What is at `path` in that item of a table which the variables choose.
#[derive(Clone, PartialEq)]
pub struct Row {
    pub table: Value,
    pub index: Id,
    pub path: Vec<Step>,
}

impl Row {
    pub(super) fn extended(&self, step: Step) -> Value {
        let path = self.path.iter().cloned().chain([step]).collect();
        Value::Row(Rc::new(Self { path, ..self.clone() }))
    }
}

/// How the entries of a table become numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// They must be reals.
    Real,
    /// They are known to have this class.
    Known(Class),
    /// They are cast to this type, or else to `f64`.
    Cast(Option<IntegerType>),
}

/// A float that is no real number.
#[derive(Clone, Copy, PartialEq)]
pub enum Unreal {
    Infinite,
    Nan,
}

/// A value. A shared reference is the value that it refers to.
#[derive(Clone, PartialEq)]
pub enum Value {
    /// A variable that is not assigned yet, or the value of an arm that does not finish.
    Unset,
    /// The error in a `Result`, or an unused parameter. Nothing can be done with it.
    Opaque,
    Int(i128, Width),
    Bool(bool),
    /// A real, constant or varying.
    Real(Id),
    /// A truth value that varies.
    Condition(Id),
    /// An integer that varies, with its type unless it has come through the script since.
    Whole(Id, Option<IntegerType>),
    /// A scalar of the script, not known to be real.
    Late(Name, Class),
    /// A reference of a type that only rustc knows.
    Host(Host),
    /// One of two such references, as a condition on the variables says. What is done with it shows
    /// whether they are numbers or tables.
    Either(Id, Rc<(Value, Value)>),
    /// A part of a table, which is looked up once its use shows that it is a number.
    Row(Rc<Row>),
    Record(Form, Vec<Value>),
    /// The `Option` of an item of the data, by its number. It is read only where it exists.
    Entry(Host, Rc<Value>),
    Array(Rc<Vec<Value>>),
    /// A list of the script: the shape of its elements, and its length if that is known.
    List(Name, Rc<Shape>, Option<usize>),
    /// An iterator, a range or a part of a slice.
    Sequence(Rc<Sequence>),
    /// Something to call, by its number in the machine.
    Function(usize),
    /// A mutable reference.
    Place(Place),
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Self {
        Self::Sequence(Rc::new(sequence))
    }
}

impl Value {
    pub const UNIT: Self = Self::Record(Form::Tuple, Vec::new());

    pub fn tuple(parts: impl Into<Vec<Self>>) -> Self {
        Self::Record(Form::Tuple, parts.into())
    }

    /// `Some` or `Ok`.
    pub fn present(payload: Self) -> Self {
        Self::Record(Form::Optional, vec![Self::Bool(true), payload])
    }

    /// `None` or `Err`.
    pub fn absent() -> Self {
        Self::Record(Form::Optional, vec![Self::Bool(false), Self::Unset])
    }

    pub fn count(count: usize) -> Self {
        Self::Int(count as i128, Width::Counting)
    }

    /// The same value. If it is a varying integer that has lost its type, it gets this one.
    pub fn typed(self, ty: IntegerType) -> Self {
        if let Self::Whole(id, None) = self { Self::Whole(id, Some(ty)) } else { self }
    }

    pub fn known_size(&self) -> Option<usize> {
        if let Self::Int(value, _) = *self { usize::try_from(value).ok() } else { None }
    }

    /// The class, if this can be a scalar.
    pub fn class(&self) -> Option<Class> {
        match self {
            Self::Int(..) | Self::Whole(..) => Some(Class::Int),
            Self::Bool(_) | Self::Condition(_) => Some(Class::Bool),
            Self::Real(_) => Some(Class::Real),
            Self::Late(_, class) => Some(*class),
            Self::Host(_) => Some(Class::Any),
            _ => None,
        }
    }

    pub fn as_sequence(&self) -> Option<&Sequence> {
        if let Self::Sequence(sequence) = self { Some(sequence) } else { None }
    }

    pub fn is_iterator(&self) -> bool {
        self.as_sequence().is_some_and(|sequence| !matches!(sequence, Sequence::Window { .. }))
    }

    /// Whether this is a mutable reference, to a place or to a slice of one.
    pub fn is_borrow(&self) -> bool {
        match self.as_sequence() {
            Some(Sequence::Window { base, .. }) => base.is_borrow(),
            _ => matches!(self, Self::Place(_)),
        }
    }

    /// Whether this is a mutable reference, or has one among its parts.
    pub fn holds_borrow(&self) -> bool {
        match self {
            Self::Record(_, parts) => parts.iter().any(Self::holds_borrow),
            Self::Array(items) => items.iter().any(Self::holds_borrow),
            _ => self.is_borrow(),
        }
    }
}
