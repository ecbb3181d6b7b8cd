//! The tree that `resolve` makes, and that `types` and `lower` read.
//!
//! Every name in it is a binding, an item that the macro can see, a part of the library, or
//! *outer*: tokens that only rustc can resolve. Code that an objective cannot use is kept as its
//! error, which counts only if lowering comes to it.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Member;
use syn::spanned::Spanned;

use crate::library::{IntegerType, LibraryFn, Method, Operator};
use crate::literal::Literal;

/// A local variable or a generic parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binding(pub usize);

/// An expression's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub usize);

/// A loop or a labelled block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label(pub usize);

/// A place in [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

/// A place in [`Program::structs`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StructId(pub usize);

/// A stretch of the source in which names mean the same, and rustc can be asked about them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site(pub usize);

/// All that the macro can see.
#[derive(Default)]
pub struct Program {
    pub functions: Vec<Function>,
    pub structs: Vec<Struct>,
    /// The fns of the `impl` blocks.
    pub associated: Vec<Associated>,
    /// What resolving took for granted.
    pub assumptions: Vec<(Site, Assumption)>,
}

/// Something that a stage relies on and cannot prove, so that rustc must confirm it.
#[derive(Clone)]
pub enum Assumption {
    /// A path as written is this fn or value.
    SameItem { written: TokenStream, meant: TokenStream },
    /// A type as written is this one.
    SameType { written: TokenStream, meant: TokenStream },
    /// A macro is the standard one of its name.
    StandardMacro(Ident),
    /// These imports do not bring in this name.
    NotImported { imports: TokenStream, name: Ident, is_type: bool },
    /// No trait gives a list or a range its own method of this name, or anything a `clone`.
    ListMethod(Ident),
    /// No trait gives this method to a number whose type is still open, where its own cannot be
    /// found. With the number of its arguments, and whether it is a real.
    OpenNumberMethod(Ident, usize, bool),
    /// The methods of this type parameter are those of `num-traits`.
    Float(Ident),
}

/// Copies of the items of the blocks around some code, the innermost first.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<(TokenStream, Scope)>>);

impl Scope {
    pub fn with(&self, items: TokenStream) -> Self {
        Self(Some(Rc::new((items, self.clone()))))
    }

    /// Puts `code` among the items, so that its paths mean in the script what they do here.
    pub fn surround(&self, code: TokenStream) -> TokenStream {
        match self.0.as_deref() {
            Some((items, outer)) => outer.surround(quote!({ #items #code })),
            None => code,
        }
    }
}

/// A fn with a body.
pub struct Function {
    pub name: Ident,
    /// Those of its `impl` block, then its own, then one for each `impl Trait` parameter.
    pub generics: Vec<Generic>,
    /// How many of the generics are the `impl` block's.
    pub inherited: usize,
    /// `Self`.
    pub owner: Option<Type>,
    /// These include `self`.
    pub parameters: Vec<Parameter>,
    pub output: Type,
    pub body: Expr,
    pub site: Site,
    /// A copy for rustc to check, with holes for what it is to confirm. A nested fn is in the copy
    /// of the fn around it.
    pub witness: TokenStream,
    /// Why a call may not run this body: `cfg` or another macro is on the fn.
    pub objection: Option<syn::Error>,
}

pub struct Generic {
    pub binding: Binding,
    pub name: Option<Ident>,
    pub kind: GenericKind,
}

pub enum GenericKind {
    /// A type, with what its bounds tell of it.
    Type(Type),
    /// A const, with its type.
    Const(Type),
}

pub struct Parameter {
    pub pattern: Pattern,
    pub ty: Type,
    /// Whether the body mentions it.
    pub is_used: bool,
}

/// A struct, or any other type with an `impl` block in sight.
pub struct Struct {
    /// Its path, without generic arguments.
    pub path: TokenStream,
    pub generics: Vec<Binding>,
    /// `None` if its declaration is out of sight.
    pub fields: Option<Vec<(Member, Type)>>,
    /// The type, for rustc to tell those of its fields.
    pub source: Option<Source>,
}

/// A fn of an `impl` block.
pub struct Associated {
    pub name: String,
    pub owner: Type,
    /// The trait's name, and its path as written.
    pub implements: Option<(String, TokenStream)>,
    pub function: FunctionId,
}

/// A type, as far as the source tells it.
#[derive(Clone, Debug)]
pub enum Type {
    Unknown,
    Real,
    Bool,
    Integer(IntegerType),
    Reference {
        is_mutable: bool,
        to: Box<Type>,
    },
    Array(Box<Type>, Option<Const>),
    Slice(Box<Type>),
    Vec(Box<Type>),
    Iterator(Box<Type>),
    Tuple(Vec<Type>),
    /// An `Option` or a `Result`, with the type of its value.
    Optional(Box<Type>),
    Struct(StructId, Vec<Type>),
    Function(Vec<Type>, Box<Type>),
    Parameter(Binding),
    /// A const as a generic argument.
    Const(Const),
    /// One that only rustc knows.
    Outer(Source),
    /// An outer name as a generic argument: the type, or else a reference to the const.
    OuterArgument(Source, TokenStream),
}

impl Type {
    /// The type behind any references.
    pub fn referent(&self) -> &Self {
        if let Self::Reference { to, .. } = self { to.referent() } else { self }
    }
}

/// The length of an array, or another const argument.
#[derive(Clone, Debug)]
pub enum Const {
    Integer(i128),
    Bool(bool),
    Parameter(Binding),
    /// The script's code for a reference to it.
    Outer(TokenStream),
}

/// Code that is never run, for a reference to a value of some outer type.
#[derive(Clone, Debug)]
pub struct Source(pub TokenStream);

impl Source {
    pub fn member(&self, member: &Member) -> Self {
        Self(quote!(&(#self).#member))
    }

    pub fn item(&self) -> Self {
        Self(quote!(__gopt::Elements::element(#self)))
    }

    /// The unsigned integer of the same width.
    pub fn unsigned(&self) -> Self {
        Self(quote!(&__gopt::Datum::primitive(#self).abs_diff(0)))
    }

    pub fn payload(&self) -> Self {
        Self(quote!(__gopt::Fallible::payload(#self).unwrap()))
    }
}

impl ToTokens for Source {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

pub struct Expr {
    pub id: ExprId,
    /// The token that stands for it in an error.
    pub span: Span,
    pub kind: ExprKind,
}

pub enum ExprKind {
    Refused(syn::Error),
    /// The description of a failure. It is never evaluated.
    Opaque,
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
}

/// A path that only rustc can resolve.
pub struct Outer {
    pub path: syn::ExprPath,
    pub generics: Vec<Type>,
    pub scope: Scope,
    pub site: Site,
    /// What it may be as a fn, if it is no objective, and the path of that.
    pub library: Option<(LibraryFn, TokenStream)>,
}

impl Outer {
    /// Code in which `__gopt_callee` is the companion type of this fn, or `stand_in` if it has none.
    pub fn with_companion(&self, stand_in: TokenStream, code: TokenStream) -> TokenStream {
        let mut callee = bare(&self.path.path);
        callee.segments.last_mut().into_iter().for_each(|last| last.ident = companion(&last.ident));
        // The inner import hides the outer one only if it brings a type along.
        self.scope.surround(quote_spanned!(self.located()=> {
            use __gopt::#stand_in as __gopt_callee;
            {
                use #callee as __gopt_callee;
                #code
            }
        }))
    }

    /// Its place, with the macro's hygiene, for code that rustc may reject.
    pub fn located(&self) -> Span {
        Span::call_site().located_at(self.path.span())
    }
}

/// The path without its generic arguments.
pub fn bare(path: &syn::Path) -> syn::Path {
    let mut path = path.clone();
    path.segments.iter_mut().for_each(|segment| segment.arguments = syn::PathArguments::None);
    path
}

/// The name of the type through which other objectives call the fn `function`.
///
/// It is the fn's own name, so that importing the fn imports it too. Only a fn that is named like a
/// primitive type, such as `f32`, gets another, or the primitive would be hidden.
pub fn companion(function: &Ident) -> Ident {
    let name = function.to_string();
    let others = ["f16", "f32", "f64", "f128", "i128", "u128", "bool", "char", "str"];
    if others.contains(&name.as_str()) || IntegerType::named(&name).is_some() {
        Ident::new(&format!("{function}_objective"), function.span())
    } else {
        function.clone()
    }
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
    Let { pattern: Pattern, value: Option<Expr>, otherwise: Option<Expr> },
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
    /// With the pattern for `..` and those after it.
    Slice(Vec<Pattern>, Option<(Box<Pattern>, Vec<Pattern>)>),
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

/// A mark in a witness, which stands for code that a later stage decides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Hole {
    /// The statements that check the assumptions of a site.
    Site(Site),
    /// Before a literal or a call in parentheses: the type that it is taken to have.
    Type(ExprId),
}

impl Hole {
    pub fn mark(self) -> Ident {
        match self {
            Self::Site(site) => format_ident!("__gopt_site_{}", site.0),
            Self::Type(id) => format_ident!("__gopt_type_{}", id.0),
        }
    }

    pub fn of_mark(mark: &str) -> Option<Self> {
        let number = |prefix| mark.strip_prefix(prefix)?.parse().ok();
        let site = number("__gopt_site_").map(|site| Self::Site(Site(site)));
        site.or_else(|| Some(Self::Type(ExprId(number("__gopt_type_")?))))
    }
}
