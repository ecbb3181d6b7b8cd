//! Calls, and the fns that paths, methods and operators mean.

use proc_macro2::{Ident, Span};
use quote::{ToTokens, quote, quote_spanned};
use syn::Error;
use syn::ext::IdentExt;

use super::inference::{Inference, Pending};
use super::table::{Substitution, Term, Ty};
use crate::library::LibraryFn;
use crate::tree::{
    Associated, Assumption, Const, Expr, ExprKind, FunctionId, GenericKind, Library, Outer, Source,
    Type, bare,
};

/// The type of a fn: its parameters, and its result.
pub type Signature = (Vec<Ty>, Ty);

impl<'p> Inference<'p> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr], ty: Ty) {
        let inputs: Vec<Ty> = arguments.iter().map(|_| self.table.fresh()).collect();
        let function = self.table.new_type(Term::Function(inputs.clone(), ty));
        self.check(callee, function);
        self.arguments(arguments, &inputs);
    }

    /// Checks closures last, so that the other arguments can tell the types of their parameters.
    pub(super) fn arguments(&mut self, arguments: &[Expr], types: &[Ty]) {
        let is_closure = |pair: &(&Expr, &Ty)| matches!(pair.0.kind, ExprKind::Closure(_));
        let (closures, others): (Vec<_>, Vec<_>) =
            arguments.iter().zip(types).partition(is_closure);
        others.into_iter().chain(closures).for_each(|(argument, &ty)| self.check(argument, ty));
    }

    /// A path to something other than a variable.
    pub(super) fn item(&mut self, path: &Expr, ty: Ty) {
        let signature = match &path.kind {
            ExprKind::Function(id, given) => Some(self.instantiate(path, *id, None, given)),
            ExprKind::Associated(owner, name, given) => {
                let owner = self.written(owner);
                let found = self.own_fn(path, owner, name).map(|own| own.function);
                found.map(|id| self.instantiate(path, id, Some(owner), given))
            }
            ExprKind::Constructor(id) => {
                let record = self.written(&Type::Struct(*id, Vec::new()));
                let count = self.program.structs[id.0].fields.as_ref().map_or(0, Vec::len);
                Some(((0..count).map(|index| self.field(record, &index.into())).collect(), record))
            }
            ExprKind::Library(library) => self.library(path, library, ty),
            ExprKind::Outer(outer) => return self.outer(path, outer, ty),
            _ => None,
        };
        signature
            .into_iter()
            .for_each(|(inputs, output)| self.table.expect(ty, Term::Function(inputs, output)));
    }

    /// The signature of a fn in sight, with a new variable for each generic that is not given.
    pub(super) fn instantiate(
        &mut self,
        at: &Expr,
        id: FunctionId,
        owner: Option<Ty>,
        given: &[Type],
    ) -> Signature {
        let function = &self.program.functions[id.0];
        let arguments: Vec<Ty> = function.generics.iter().map(|_| self.table.fresh()).collect();
        let bindings = function.generics.iter().map(|generic| generic.binding);
        let generics: Substitution = bindings.zip(arguments.iter().copied()).collect();
        for (generic, given) in function.generics[function.inherited..].iter().zip(given) {
            let given = match (&generic.kind, given) {
                (GenericKind::Const(_), Type::OuterArgument(_, value)) => {
                    &Type::Const(Const::Outer(value.clone()))
                }
                _ => given,
            };
            self.expect_written(generics[&generic.binding], given);
        }
        let bounds = function.generics.iter().filter_map(|generic| match &generic.kind {
            GenericKind::Type(bound) => Some((generics[&generic.binding], bound)),
            GenericKind::Const(_) => None,
        });
        for (ty, written) in owner.zip(function.owner.as_ref()).into_iter().chain(bounds) {
            let written = self.table.written(written, &generics);
            self.table.unify(ty, written);
        }
        self.callees.push((at.id, Pending::Function(id, arguments, at.span)));
        let inputs = function
            .parameters
            .iter()
            .map(|parameter| self.table.written(&parameter.ty, &generics));
        (inputs.collect(), self.table.written(&function.output, &generics))
    }

    /// Whether a type is one that an `impl` block or a parameter is written for.
    fn fits(&self, ty: Ty, written: &Type) -> bool {
        match (self.table.term(ty), written.referent()) {
            (Term::Open { is_integer, .. }, written) => {
                *is_integer && matches!(written, Type::Integer(_))
            }
            (_, Type::Parameter(_)) | (Term::Real, Type::Real) | (Term::Bool, Type::Bool) => true,
            (Term::Integer(own), Type::Integer(written)) => own == written,
            (Term::Struct(own, _), Type::Struct(written, _)) => own == written,
            (Term::Tuple(own), Type::Tuple(written)) => own.len() == written.len(),
            (Term::Sequence { extent, .. }, Type::Array(..) | Type::Slice(_) | Type::Vec(_)) => {
                !matches!(self.table.term(*extent), Term::Lazy)
            }
            _ => false,
        }
    }

    /// The fns in sight that a type has under this name.
    pub(super) fn own_fns(&self, owner: Ty, name: &Ident) -> Vec<&'p Associated> {
        let all = self.program.associated.iter();
        all.filter(|own| name.unraw() == own.name && self.fits(owner, &own.owner)).collect()
    }

    /// The one such fn. Otherwise the expression is refused.
    pub(super) fn own_fn(&mut self, at: &Expr, owner: Ty, name: &Ident) -> Option<&'p Associated> {
        let message = match self.own_fns(owner, name)[..] {
            [own] if own.implements.is_none() && self.is_type_parameter(owner) => format!(
                "on a type parameter, `{name}` is a trait's fn that is out of sight: put it in the `impl` of that trait"
            ),
            [own] => {
                self.assume_not_hidden(own, name);
                return Some(own);
            }
            [] => format!(
                "`{name}` is out of sight for this type: put its `impl` block in a module with `#[objective]`"
            ),
            _ => format!("several `impl` blocks give this type a `{name}`: rename all but one"),
        };
        self.refuse(at, name.span(), message);
        None
    }

    fn is_type_parameter(&self, ty: Ty) -> bool {
        self.generics.values().any(|&parameter| self.table.is_same(parameter, ty))
    }

    /// A trait's fn must be the one that its name means for the type: an inherent one would win.
    fn assume_not_hidden(&mut self, own: &Associated, name: &Ident) {
        let function = &self.program.functions[own.function.0];
        let is_provided = matches!(function.owner, Some(Type::Parameter(_)));
        if let Some((_, path)) = &own.implements
            && function.generics.len() == function.inherited
            && !is_provided
        {
            let (written, meant) =
                (quote_spanned!(name.span()=> Self::#name), quote!(<Self as #path>::#name));
            self.assumptions.push((function.site, Assumption::SameItem { written, meant }));
        }
    }

    pub(super) fn refuse(&mut self, at: &Expr, span: Span, message: String) {
        self.callees.push((at.id, Pending::Refused(Error::new(span, message))));
    }

    /// Types an operator that has a struct as an operand. Returns whether it has one.
    pub(super) fn own_operator(&mut self, at: &Expr, name: &str, operands: &[Ty], ty: Ty) -> bool {
        if !operands.iter().any(|&operand| matches!(self.table.term(operand), Term::Struct(..))) {
            return false;
        }
        let applies = |own: &&Associated| {
            let parameters = &self.program.functions[own.function.0].parameters;
            own.implements.as_ref().is_some_and(|implemented| implemented.0 == name)
                && operands
                    .iter()
                    .zip(parameters)
                    .all(|(&ty, parameter)| self.fits(ty, &parameter.ty))
        };
        match self.program.associated.iter().filter(applies).collect::<Vec<_>>()[..] {
            [own] => {
                let (inputs, output) = self.instantiate(at, own.function, Some(operands[0]), &[]);
                let pairs = operands.iter().copied().zip(inputs).chain([(ty, output)]);
                pairs.for_each(|(own, declared)| self.table.unify(own, declared));
            }
            _ => {
                let message = "this operator needs exactly one `impl` in sight for these types: write it out on the fields";
                self.refuse(at, at.span, message.to_owned());
            }
        }
        true
    }

    fn library(&mut self, path: &Expr, library: &Library, ty: Ty) -> Option<Signature> {
        let owner = self.written(&library.owner);
        let any = self.written(library.generics.first().unwrap_or(&Type::Unknown));
        let mut subject = owner;
        let signature = match library.function {
            LibraryFn::Method(method) | LibraryFn::Libm(method) => {
                if matches!(library.function, LibraryFn::Libm(_)) {
                    self.table.expect(owner, Term::Real);
                }
                let (inputs, output) = self.number_signature(method, owner);
                Some(([vec![owner], inputs].concat(), output))
            }
            LibraryFn::Ordered(_) => Some((vec![any, any], any)),
            LibraryFn::Swap => Some((vec![any, any], self.table.fresh())),
            LibraryFn::From => {
                // No other integer converts to a byte, so rustc gives a literal that type.
                let is_byte = matches!(library.owner, Type::Integer(ty) if ty.bits == Some(8));
                self.bytes.extend(is_byte.then_some((any, owner)));
                Some((vec![any], owner))
            }
            LibraryFn::NumCast => Some((vec![any], self.table.new_type(Term::Optional(owner)))),
            LibraryFn::Constant(_) => Some((Vec::new(), owner)),
            LibraryFn::NewVec => {
                Some((vec![self.usize()], self.table.sequence(any, Term::Unsized)))
            }
            LibraryFn::FromFn => {
                let mut given = |index| match library.generics.get(index) {
                    Some(Type::OuterArgument(_, value)) if index == 1 => {
                        self.table.new_type(Term::Const(Const::Outer(value.clone())))
                    }
                    given => self.written(given.unwrap_or(&Type::Unknown)),
                };
                let (item, extent, index) = (given(0), given(1), self.usize());
                subject = extent;
                let generator = self.table.new_type(Term::Function(vec![index], item));
                Some((vec![generator], self.table.new_type(Term::Sequence { item, extent })))
            }
            LibraryFn::Present => Some((vec![any], self.table.new_type(Term::Optional(any)))),
            LibraryFn::Failure => Some((vec![owner], self.table.new_type(Term::Optional(any)))),
            LibraryFn::Absent => {
                self.table.expect(ty, Term::Optional(any));
                None
            }
        };
        self.callees.push((path.id, Pending::Library(library.function, subject)));
        signature
    }

    /// A constant, or in the place of a fn another objective.
    fn outer(&mut self, path: &Expr, outer: &Outer, ty: Ty) {
        let Term::Function(inputs, output) = self.table.term(ty).clone() else {
            let constant = &outer.path;
            let source = self.table.outer(Some(Source(outer.scope.surround(quote!(&#constant)))));
            self.expect_written(source, &outer.ty);
            return self.table.unify(ty, source);
        };
        if let (Some((function @ LibraryFn::Ordered(_), meant)), [left, right]) =
            (&outer.library, &inputs[..])
        {
            let assumption = Assumption::SameItem {
                written: bare(&outer.path.path).into_token_stream(),
                meant: meant.clone(),
            };
            self.callees
                .push((path.id, Pending::Ordered(*function, output, (outer.site, assumption))));
            return [left, right]
                .into_iter()
                .for_each(|&operand| self.table.unify(operand, output));
        }
        let all = Source(
            outer.with_companion(quote!(NotAnObjective), quote!(&__gopt_callee::parameters())),
        );
        for (index, input) in inputs.into_iter().enumerate() {
            let declared = self.table.outer(Some(all.member(&index.into())));
            self.table.unify(input, declared);
        }
        self.table.expect(output, Term::Real);
    }
}
