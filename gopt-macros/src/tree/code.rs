//! Expressions, statements and patterns.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::Member;

use super::ids::{Binding, ExprId, FunctionId, Label, Site, StructId};
use super::outer::{Outer, Scope};
use super::ty::{Const, Type};
use crate::library::{IntegerType, LibraryFn, Method, Operator};
use crate::literal::Literal;

pub struct Expr {
    pub id: ExprId,
    /// The token that stands for it in an error.
    pub span: Span,
    pub kind: ExprKind,
}

pub enum ExprKind {
    Refused(syn::Error),
    /// The description of a failure. It is never evaluated, and may use these variables.
    Opaque(Vec<Binding>),
    /// With the type, if a suffix or a declaration gives it.
    Integer(i128, Option<IntegerType>),
    /// With whether a suffix gives its type.
    Real(Literal, bool),
    Bool(bool),
    Variable(Binding),
    Const(Const),
    /// A constant, or a fn that is out of sight.
    Outer(Rc<Outer>),
    /// A fn in sight, with its generic arguments.
    Function(FunctionId, Vec<Type>),
    /// A fn of an `impl` block: the type, its name, and its generic arguments.
    Associated(Type, Ident, Vec<Type>),
    Library(Rc<Library>),
    /// The fn that builds a tuple struct.
    Constructor(StructId),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Dereference(Box<Expr>),
    Borrow(Box<Expr>),
    BorrowMut(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Cast(Box<Expr>, Type),
    /// A value that Rust turns into a slice here.
    Unsize(Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    Update(Operator, Box<Expr>, Box<Expr>),
    /// `_`, as the target of an assignment.
    Discard,
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Repeat(Box<Expr>, Box<Expr>),
    /// `vec![..]`, around the array with the same contents.
    Vec(Box<Expr>),
    Record {
        ty: Type,
        fields: Vec<(Member, Expr)>,
        rest: Option<Box<Expr>>,
    },
    Field(Box<Expr>, Member),
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
        text: String,
    },
    Range {
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        is_closed: bool,
    },
    Block(Vec<Statement>, Option<Box<Expr>>),
    Labelled(Label, Box<Expr>),
    If(Box<If>),
    /// `let` in a condition.
    Let(Box<Pattern>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    For {
        label: Label,
        pattern: Box<Pattern>,
        sequence: Box<Expr>,
        body: Box<Expr>,
    },
    /// A `while` loop, or a `loop` if it has no condition.
    While {
        label: Label,
        condition: Option<Box<Expr>>,
        body: Box<Expr>,
    },
    Break(Label, Option<Box<Expr>>),
    Continue(Label),
    Return(Option<Box<Expr>>),
    Try(Box<Expr>),
    Closure(Rc<Closure>),
    Call(Box<Expr>, Vec<Expr>),
    MethodCall(Box<MethodCall>),
    /// A condition, and what to say where it fails.
    Assert(Box<Expr>, String),
    Panic(String),
    /// A comparison in `subject_to!`, and its text.
    Constraint(Box<Expr>, String),
}

/// A use of a fn of the library.
pub struct Library {
    pub function: LibraryFn,
    /// The type that it belongs to.
    pub owner: Type,
    pub generics: Vec<Type>,
    /// The fn that gives the plain fn's float, for the script to call.
    pub plain: TokenStream,
}

pub struct If {
    pub condition: Expr,
    pub taken: Expr,
    pub otherwise: Option<Expr>,
    /// The number of `&&` and `||` in all three.
    pub connectives: usize,
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

pub struct Closure {
    pub parameters: Vec<Pattern>,
    pub output: Type,
    pub body: Expr,
    pub captures: Vec<(Binding, Use)>,
}

/// What a closure may do to a variable around it. A `move` closure only reads it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Reads,
    ChangesPart,
    Assigns,
}

pub struct MethodCall {
    pub receiver: Expr,
    pub name: Ident,
    /// The library's method of this name. The receiver's type tells whether it is meant.
    pub known: Option<Method>,
    pub generics: Vec<Type>,
    pub arguments: Vec<Expr>,
    pub site: Site,
}

pub enum Statement {
    Let { pattern: Box<Pattern>, value: Option<Expr>, otherwise: Option<Expr> },
    Expr(Expr),
}

pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
    /// The form in which rustc matches it against data, where only rustc can.
    pub native: Option<Native>,
}

impl Pattern {
    /// The type after its colon.
    pub fn declared_type(&self) -> &Type {
        if let PatternKind::Typed(_, ty) = &self.kind { ty } else { &Type::Unknown }
    }
}

pub enum PatternKind {
    Refused(syn::Error),
    Wild,
    Bind {
        binding: Binding,
        is_mutable: bool,
        inner: Option<Box<Pattern>>,
    },
    Typed(Box<Pattern>, Type),
    Reference(Box<Pattern>),
    /// With `..` between the two lists, if there is a second.
    Tuple(Vec<Pattern>, Option<Vec<Pattern>>),
    Slice(Vec<Pattern>, Option<Rest>),
    /// The fields of a struct in sight, or else of what may be a variant and so fail to match.
    Record {
        ty: Type,
        fields: Vec<(Member, Pattern)>,
        is_struct: bool,
        is_refutable: bool,
    },
    /// `Some` or `Ok`.
    Present(Box<Pattern>),
    /// `None` or `Err`.
    Absent(Option<Box<Pattern>>),
    Equal(Box<Expr>),
    Range {
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        is_closed: bool,
    },
    Or(Vec<Pattern>),
}

/// The pattern for a `..`, and those after it.
pub type Rest = (Box<Pattern>, Vec<Pattern>);

/// A pattern as tokens, in which each binding has its [`Native::name`].
pub struct Native {
    pub tokens: TokenStream,
    pub bindings: Vec<(Binding, Ident)>,
    pub scope: Scope,
}

impl Native {
    pub fn name(binding: Binding) -> Ident {
        format_ident!("__gopt_b{}", binding.0)
    }
}
