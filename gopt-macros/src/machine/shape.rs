//! How the script holds a value.

use std::rc::Rc;

use syn::Member;

/// What is known of a scalar's type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Real,
    Int,
    Bool,
    Any,
}

impl Class {
    /// The class of two values that rustc found to have one type.
    pub fn with(self, other: Self) -> Self {
        let first = [Self::Real, Self::Bool, Self::Any]
            .into_iter()
            .find(|&class| class == self || class == other);
        first.unwrap_or(Self::Int)
    }
}

/// What the parts of a record are.
#[derive(Clone, PartialEq)]
pub enum Form {
    /// A tuple, or a tuple struct.
    Tuple,
    /// A struct with these fields, in the order of their names.
    Struct(Rc<[Member]>),
    /// An `Option` or a `Result`: whether it has a value, and that value.
    Optional,
}

impl Form {
    /// Where a field is among the parts.
    pub fn position(&self, member: &Member) -> Option<usize> {
        match (self, member) {
            (Self::Struct(members), _) => members.iter().position(|own| own == member),
            (Self::Tuple, Member::Unnamed(position)) => Some(position.index as usize),
            _ => None,
        }
    }

    /// The form of a struct with these fields, and their contents in its order.
    pub fn of_fields<T>(mut fields: Vec<(Member, T)>) -> (Self, Vec<T>) {
        fields.sort_by_key(|field| match &field.0 {
            Member::Named(name) => (name.to_string(), 0),
            Member::Unnamed(position) => (String::new(), position.index),
        });
        let (members, parts): (Vec<Member>, Vec<T>) = fields.into_iter().unzip();
        let is_named = matches!(members.first(), Some(Member::Named(_)));
        (if is_named { Self::Struct(members.into()) } else { Self::Tuple }, parts)
    }
}

/// The type of a value in the script.
#[derive(Clone, PartialEq)]
pub enum Shape {
    /// No value yet. It fits any shape.
    Unset,
    /// A `Scalar`.
    Scalar(Class),
    /// A `Slot`.
    Varying(Class),
    /// A reference.
    Host,
    /// A tuple of the parts.
    Record(Form, Vec<Shape>),
    /// A `List`, with its length if that is known.
    List(Rc<Shape>, Option<usize>),
}

impl Shape {
    /// The same shape, with a number for each reference.
    pub fn of_numbers(&self) -> Self {
        match self {
            Self::Host => Self::Scalar(Class::Any),
            Self::Record(form, parts) => {
                Self::Record(form.clone(), parts.iter().map(Self::of_numbers).collect())
            }
            Self::List(element, len) => Self::List(Rc::new(element.of_numbers()), *len),
            _ => self.clone(),
        }
    }

    /// The least shape that can hold values of both.
    pub fn join(&self, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            (Self::Unset, shape) | (shape, Self::Unset) => shape.clone(),
            (Self::Host, Self::Host) => Self::Host,
            (Self::Host, shape) | (shape, Self::Host) => shape.join(&match shape {
                Self::Record(form, parts) => {
                    Self::Record(form.clone(), vec![Self::Host; parts.len()])
                }
                Self::List(..) => Self::List(Rc::new(Self::Host), None),
                _ => Self::Scalar(Class::Any),
            })?,
            (Self::Scalar(a), Self::Scalar(b)) => Self::Scalar(a.with(*b)),
            (Self::Scalar(a) | Self::Varying(a), Self::Scalar(b) | Self::Varying(b)) => {
                Self::Varying(
                    Some(a.with(*b)).filter(|&class| class != Class::Any).unwrap_or(Class::Int),
                )
            }
            (Self::Record(form, a), Self::Record(other, b))
                if form == other && a.len() == b.len() =>
            {
                Self::Record(
                    form.clone(),
                    a.iter().zip(b).map(|(a, b)| a.join(b)).collect::<Option<_>>()?,
                )
            }
            (Self::List(a, m), Self::List(b, n)) => {
                Self::List(Rc::new(a.join(b)?), m.filter(|_| m == n))
            }
            _ => return None,
        })
    }
}
