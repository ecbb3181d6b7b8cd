//! Type variables, and their unification.
//!
//! Two types that do not fit are left as they are. Either rustc reports that in the plain fn, or
//! it is a coercion that this view of types is too coarse for.

use std::collections::{HashMap, HashSet};

use syn::Member;

use crate::library::IntegerType;
use crate::tree::{Binding, Const, Source, StructId, Type};

/// A type variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ty(usize);

/// The types that stand for generic parameters.
pub type Substitution = HashMap<Binding, Ty>;

/// The outermost part of a type.
#[derive(Clone)]
pub enum Term {
    /// Not known yet. With a source, it is one that rustc can tell.
    Open {
        is_integer: bool,
        source: Option<Source>,
    },
    Real,
    Bool,
    Integer(IntegerType),
    /// A list, a range or an iterator. Its extent is a `Const`, `Unsized` or `Lazy`.
    Sequence {
        item: Ty,
        extent: Ty,
    },
    Const(Const),
    /// The extent of a slice or a `Vec`.
    Unsized,
    /// The extent of a range or an iterator.
    Lazy,
    Tuple(Vec<Ty>),
    Optional(Ty),
    Struct(StructId, Vec<Ty>),
    Function(Vec<Ty>, Ty),
}

impl Term {
    fn parts(&self) -> Vec<Ty> {
        match self {
            Self::Sequence { item, extent } => vec![*item, *extent],
            Self::Tuple(parts) | Self::Struct(_, parts) => parts.clone(),
            Self::Optional(payload) => vec![*payload],
            // One signature serves fns that differ in their last input, so the output comes first.
            Self::Function(inputs, output) => [output].into_iter().chain(inputs).copied().collect(),
            _ => Vec::new(),
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Struct(a, _), Self::Struct(b, _)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

#[derive(Default)]
pub struct Table {
    /// Each variable's term, or another variable that it equals.
    entries: Vec<Result<Term, Ty>>,
    /// The reals that only literals have made so, and that are still open to rustc.
    literal_reals: HashSet<Ty>,
    /// The variables that stand for trait objects.
    objects: Vec<Ty>,
}

impl Table {
    pub fn new_type(&mut self, term: Term) -> Ty {
        self.entries.push(Ok(term));
        Ty(self.entries.len() - 1)
    }

    pub fn fresh(&mut self) -> Ty {
        self.outer(None)
    }

    pub fn outer(&mut self, source: Option<Source>) -> Ty {
        self.new_type(Term::Open { is_integer: false, source })
    }

    /// The type of an integer literal.
    pub fn some_integer(&mut self) -> Ty {
        self.new_type(Term::Open { is_integer: true, source: None })
    }

    /// The type of a real literal. The witness confirms that it is `f64` in the end.
    pub fn some_real(&mut self) -> Ty {
        let real = self.new_type(Term::Real);
        self.literal_reals.insert(real);
        real
    }

    /// Whether rustc may know no more of a type yet than that it is an integer, or a real.
    pub fn is_open_number(&self, ty: Ty) -> bool {
        let (root, term) = self.find(ty);
        matches!(term, Term::Open { is_integer: true, source: None })
            || self.literal_reals.contains(&root)
    }

    pub fn sequence(&mut self, item: Ty, extent: Term) -> Ty {
        let extent = self.new_type(extent);
        self.new_type(Term::Sequence { item, extent })
    }

    fn find(&self, mut ty: Ty) -> (Ty, &Term) {
        loop {
            match &self.entries[ty.0] {
                Ok(term) => return (ty, term),
                Err(equal) => ty = *equal,
            }
        }
    }

    pub fn term(&self, ty: Ty) -> &Term {
        self.find(ty).1
    }

    /// Whether two variables are one, which is more than having like terms.
    pub fn is_same(&self, a: Ty, b: Ty) -> bool {
        self.find(a).0 == self.find(b).0
    }

    /// Whether a value has become a trait object. Its variable then shows one type for all values.
    pub fn has_erased_type(&self) -> bool {
        let is_open = |&ty: &Ty| matches!(self.term(ty), Term::Open { is_integer: false, .. });
        !self.objects.iter().all(is_open)
    }

    /// Makes `ty` a type of this form.
    pub fn expect(&mut self, ty: Ty, term: Term) {
        let expected = self.new_type(term);
        self.unify(ty, expected);
    }

    pub fn unify(&mut self, a: Ty, b: Ty) {
        let ((a, left), (b, right)) = (self.find(a), self.find(b));
        match (left.clone(), right.clone()) {
            _ if a == b => {}
            (
                Term::Open { is_integer, source },
                Term::Open { is_integer: other, source: theirs },
            ) => {
                // Linking to the older keeps the chains short.
                let (older, newer) = if a.0 < b.0 { (a, b) } else { (b, a) };
                let joint =
                    Term::Open { is_integer: is_integer || other, source: source.or(theirs) };
                (self.entries[older.0], self.entries[newer.0]) = (Ok(joint), Err(older));
            }
            (Term::Open { is_integer, source }, term) => self.bind(a, is_integer, source, b, &term),
            (term, Term::Open { is_integer, source }) => self.bind(b, is_integer, source, a, &term),
            (Term::Real, Term::Real) if self.literal_reals.contains(&b) => {
                self.entries[b.0] = Err(a)
            }
            (Term::Real, Term::Real) if self.literal_reals.contains(&a) => {
                self.entries[a.0] = Err(b)
            }
            (left, right) if left.is_like(&right) => {
                left.parts().into_iter().zip(right.parts()).for_each(|(a, b)| self.unify(a, b));
            }
            _ => {}
        }
    }

    fn bind(&mut self, open: Ty, is_integer: bool, source: Option<Source>, known: Ty, term: &Term) {
        if (is_integer && !matches!(term, Term::Integer(_))) || self.occurs(open, known) {
            return;
        }
        self.entries[open.0] = Err(known);
        let Some(source) = source else { return };
        self.literal_reals.remove(&known);
        // What rustc can tell of the whole, it can tell of each part.
        let parts = match term {
            Term::Sequence { item, .. } => vec![(*item, source.item())],
            Term::Optional(payload) => vec![(*payload, source.payload())],
            Term::Tuple(parts) => parts
                .iter()
                .enumerate()
                .map(|(index, &part)| (part, source.member(&Member::from(index))))
                .collect(),
            _ => Vec::new(),
        };
        for (part, source) in parts {
            let outer = self.outer(Some(source));
            self.unify(part, outer);
        }
    }

    fn occurs(&self, open: Ty, within: Ty) -> bool {
        let (root, term) = self.find(within);
        root == open || term.parts().into_iter().any(|part| self.occurs(open, part))
    }

    /// The item and the extent of what must be a sequence.
    pub fn as_sequence(&mut self, ty: Ty) -> (Ty, Ty) {
        if let Term::Sequence { item, extent } = *self.term(ty) {
            return (item, extent);
        }
        let (item, extent) = (self.fresh(), self.fresh());
        self.expect(ty, Term::Sequence { item, extent });
        (item, extent)
    }

    /// The value's type in what must be an `Option` or a `Result`.
    pub fn payload(&mut self, ty: Ty) -> Ty {
        let payload = self.fresh();
        self.expect(ty, Term::Optional(payload));
        payload
    }

    /// The parts of what must be a tuple of this length.
    pub fn as_tuple(&mut self, ty: Ty, len: usize) -> Vec<Ty> {
        let parts: Vec<Ty> = (0..len).map(|_| self.fresh()).collect();
        self.expect(ty, Term::Tuple(parts.clone()));
        parts
    }

    /// A variable for a written type.
    pub fn written(&mut self, ty: &Type, generics: &Substitution) -> Ty {
        let term = match ty {
            Type::Unknown => return self.fresh(),
            Type::Object => {
                let object = self.fresh();
                self.objects.push(object);
                return object;
            }
            Type::Outer(source) | Type::OuterArgument(source, _) => {
                return self.outer(Some(source.clone()));
            }
            Type::Reference { to, .. } => return self.written(to, generics),
            Type::Parameter(binding) | Type::Const(Const::Parameter(binding)) => {
                return generics.get(binding).copied().unwrap_or_else(|| self.fresh());
            }
            Type::Real => Term::Real,
            Type::Bool => Term::Bool,
            Type::Integer(ty) => Term::Integer(*ty),
            Type::Const(value) => Term::Const(value.clone()),
            Type::Array(item, len) => Term::Sequence {
                item: self.written(item, generics),
                extent: self.written(&len.clone().map_or(Type::Unknown, Type::Const), generics),
            },
            Type::Slice(item) | Type::Vec(item) => Term::Sequence {
                item: self.written(item, generics),
                extent: self.new_type(Term::Unsized),
            },
            // As a bound this may be `IntoIterator`, which lists have too.
            Type::Iterator(item) => {
                Term::Sequence { item: self.written(item, generics), extent: self.fresh() }
            }
            Type::Tuple(parts) => Term::Tuple(self.all_written(parts, generics)),
            Type::Optional(payload) => Term::Optional(self.written(payload, generics)),
            Type::Struct(id, arguments) => Term::Struct(*id, self.all_written(arguments, generics)),
            Type::Function(inputs, output) => {
                Term::Function(self.all_written(inputs, generics), self.written(output, generics))
            }
        };
        self.new_type(term)
    }

    pub fn all_written(&mut self, types: &[Type], generics: &Substitution) -> Vec<Ty> {
        types.iter().map(|ty| self.written(ty, generics)).collect()
    }

    /// The type in the end, down to `depth` levels. An integer that nothing decides is an `i32`.
    pub fn settled(&self, ty: Ty, depth: usize) -> Type {
        // A const may name a parameter, which means nothing in another fn.
        let part = |ty: &Ty| match self.term(*ty) {
            Term::Const(_) => Type::Unknown,
            _ => depth.checked_sub(1).map_or(Type::Unknown, |depth| self.settled(*ty, depth)),
        };
        let parts = |types: &[Ty]| types.iter().map(part).collect();
        match self.term(ty) {
            Term::Open { source: Some(source), .. } => Type::Outer(source.clone()),
            Term::Open { is_integer: true, .. } => Type::Integer(IntegerType::I32),
            Term::Open { .. } | Term::Unsized | Term::Lazy => Type::Unknown,
            Term::Real => Type::Real,
            Term::Bool => Type::Bool,
            Term::Integer(ty) => Type::Integer(*ty),
            Term::Const(value) => Type::Const(value.clone()),
            Term::Sequence { item, .. } => Type::Iterator(part(item).into()),
            Term::Tuple(types) => Type::Tuple(parts(types)),
            Term::Optional(payload) => Type::Optional(part(payload).into()),
            Term::Struct(id, arguments) => Type::Struct(*id, parts(arguments)),
            Term::Function(inputs, output) => Type::Function(parts(inputs), part(output).into()),
        }
    }
}
