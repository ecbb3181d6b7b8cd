//! The state of inferring the types in one fn.

use std::collections::{BTreeMap, HashMap};

use proc_macro2::Span;
use syn::Member;

use super::table::{Substitution, Table, Term, Ty};
use crate::library::{IntegerType, LibraryFn, NumberMethod};
use crate::tree::{Assumption, Binding, ExprId, FunctionId, Label, Program, Site, StructId, Type};

/// A callee whose meaning is known once the types are.
pub enum Pending {
    /// A fn in sight, with a type for each of its generics.
    Function(FunctionId, Vec<Ty>, Span),
    Library(LibraryFn, Ty),
    /// A lone `min` or `max` of two values of this type: `cmp`'s, or else an objective.
    Ordered(LibraryFn, Ty, (Site, Assumption)),
    Refused(syn::Error),
}

/// How the type of an expression decides its result.
#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    Literal,
    /// A sum, a product or a conversion.
    Number,
    /// A `collect`.
    List,
}

pub struct Inference<'p> {
    pub program: &'p Program,
    pub table: Table,
    pub generics: Substitution,
    pub variables: HashMap<Binding, Ty>,
    pub labels: Vec<(Label, Ty)>,
    /// What `return` gives, in the innermost closure or the fn.
    pub output: Ty,
    pub expressions: Vec<(ExprId, Ty)>,
    pub callees: Vec<(ExprId, Pending)>,
    pub claims: Vec<(ExprId, Ty, Claim)>,
    /// The types that are converted to a byte, each with that of the byte.
    pub bytes: Vec<(Ty, Ty)>,
    pub assumptions: Vec<(Site, Assumption)>,
    pub number_methods: BTreeMap<String, (NumberMethod, bool)>,
}

impl<'p> Inference<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut table = Table::default();
        Self {
            program,
            output: table.fresh(),
            table,
            generics: Substitution::new(),
            variables: HashMap::new(),
            labels: Vec::new(),
            expressions: Vec::new(),
            callees: Vec::new(),
            claims: Vec::new(),
            bytes: Vec::new(),
            assumptions: Vec::new(),
            number_methods: BTreeMap::new(),
        }
    }

    /// A variable for a type that is written in this fn. A struct gets all its arguments.
    pub fn written(&mut self, ty: &Type) -> Ty {
        let ty = self.table.written(ty, &self.generics);
        let Term::Struct(id, mut arguments) = self.table.term(ty).clone() else { return ty };
        let count = self.program.structs[id.0].generics.len();
        if arguments.len() >= count {
            return ty;
        }
        arguments.resize_with(count, || self.table.fresh());
        self.table.new_type(Term::Struct(id, arguments))
    }

    pub fn expect_written(&mut self, ty: Ty, written: &Type) {
        let written = self.written(written);
        self.table.unify(ty, written);
    }

    pub fn usize(&mut self) -> Ty {
        self.table.new_type(Term::Integer(IntegerType::USIZE))
    }

    pub fn bool(&mut self) -> Ty {
        self.table.new_type(Term::Bool)
    }

    pub fn variable(&mut self, binding: Binding) -> Ty {
        *self.variables.entry(binding).or_insert_with(|| self.table.fresh())
    }

    /// The type of a field.
    pub fn field(&mut self, base: Ty, member: &Member) -> Ty {
        match (self.table.term(base).clone(), member) {
            (Term::Tuple(parts), Member::Unnamed(position)) => {
                parts.get(position.index as usize).copied().unwrap_or_else(|| self.table.fresh())
            }
            (Term::Struct(id, arguments), _) => self.struct_field(id, &arguments, member),
            (Term::Open { source, .. }, _) => {
                self.table.outer(source.map(|source| source.member(member)))
            }
            _ => self.table.fresh(),
        }
    }

    fn struct_field(&mut self, id: StructId, arguments: &[Ty], member: &Member) -> Ty {
        let definition = &self.program.structs[id.0];
        let Some(fields) = &definition.fields else {
            return self
                .table
                .outer(definition.source.as_ref().map(|source| source.member(member)));
        };
        let generics = definition.generics.iter().copied().zip(arguments.iter().copied()).collect();
        let field = fields.iter().find(|field| field.0 == *member);
        self.table.written(field.map_or(&Type::Unknown, |field| &field.1), &generics)
    }
}
