//! Patterns, and whether a lone name in one binds or compares.

use proc_macro2::Ident;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, Member, Pat, PatIdent, RangeLimits, Token};

use super::names::{Meaning, Space, member, origin, spelling};
use super::resolver::Resolver;
use crate::tree::{Binding, ExprKind, Native, Pattern, PatternKind, Rest, Type};

/// The resolving of one whole pattern.
struct Matcher<'a> {
    resolver: &'a mut Resolver,
    bindings: Vec<(Binding, Ident)>,
    /// Whether it may fail to match. If not, a name in it cannot be a constant.
    is_refutable: bool,
    /// Why not even rustc can match it for the script.
    objection: Option<Error>,
}

impl Resolver {
    /// Resolves a pattern, and declares its names.
    pub(super) fn pattern(&mut self, pattern: &mut Pat, is_refutable: bool) -> Pattern {
        self.pattern_with_bindings(pattern, is_refutable).0
    }

    pub(super) fn pattern_with_bindings(
        &mut self,
        pattern: &mut Pat,
        is_refutable: bool,
    ) -> (Pattern, Vec<Binding>) {
        let mut matcher =
            Matcher { resolver: self, bindings: Vec::new(), is_refutable, objection: None };
        let (mut pattern, bindings) = (matcher.pattern(pattern), matcher.bindings);
        if let Some(objection) = matcher.objection {
            (pattern.kind, pattern.native) = (PatternKind::Refused(objection), None);
        }
        for (binding, name) in &bindings {
            self.names.declare(Space::Value, name, Meaning::Variable(*binding));
        }
        (pattern, bindings.into_iter().map(|bound| bound.0).collect())
    }
}

fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(PatIdent { subpat: Some((_, inner)), .. }) => is_rest(inner),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

fn refused(tokens: impl ToTokens, message: &str) -> PatternKind {
    PatternKind::Refused(Error::new_spanned(tokens, message))
}

const ONLY_DATA: &str =
    "this pattern works only on `#[data]` and constants: use a tuple or a struct";

impl Matcher<'_> {
    fn pattern(&mut self, pattern: &mut Pat) -> Pattern {
        let (span, written) = (pattern.span(), pattern.clone());
        let kind = self.kind(pattern);
        let is_native = match &kind {
            PatternKind::Record { is_struct, .. } => !is_struct,
            PatternKind::Tuple(_, after) => after.as_ref().is_some_and(|after| !after.is_empty()),
            PatternKind::Present(_) | PatternKind::Absent(_) | PatternKind::Or(_) => true,
            PatternKind::Equal(constant) if matches!(constant.kind, ExprKind::Integer(..)) => false,
            PatternKind::Equal(_) | PatternKind::Refused(_) => {
                matches!(
                    written,
                    Pat::Path(_) | Pat::TupleStruct(_) | Pat::Ident(PatIdent { by_ref: None, .. })
                )
            }
            _ => false,
        };
        Pattern { span, kind, native: is_native.then(|| self.native(written)) }
    }

    fn boxed(&mut self, pattern: &mut Pat) -> Box<Pattern> {
        Box::new(self.pattern(pattern))
    }

    fn kind(&mut self, pattern: &mut Pat) -> PatternKind {
        match pattern {
            Pat::Wild(_) | Pat::Rest(_) => PatternKind::Wild,
            Pat::Ident(name) => self.name(name),
            Pat::Paren(inner) => PatternKind::Typed(self.boxed(&mut inner.pat), Type::Unknown),
            Pat::Type(typed) => {
                PatternKind::Typed(self.boxed(&mut typed.pat), self.resolver.ty(&typed.ty))
            }
            Pat::Reference(inner) => PatternKind::Reference(self.boxed(&mut inner.pat)),
            Pat::Tuple(tuple) => {
                let (before, rest) = self.parts(&mut tuple.elems);
                PatternKind::Tuple(before, rest.map(|rest| rest.1))
            }
            Pat::Slice(slice) => {
                let (before, rest) = self.parts(&mut slice.elems);
                PatternKind::Slice(before, rest)
            }
            Pat::Struct(record) => {
                let ty = self.resolver.record_type(&record.path);
                let fields = record.fields.iter_mut().map(|field| {
                    field.colon_token = Some(Default::default());
                    (member(&field.member), self.pattern(&mut field.pat))
                });
                let fields = fields.collect();
                self.record(ty, fields)
            }
            Pat::TupleStruct(variant) => self.variant(variant),
            Pat::Path(path)
                if path.path.segments.last().is_some_and(|last| last.ident == "None") =>
            {
                PatternKind::Absent(None)
            }
            Pat::Lit(_) | Pat::Path(_) => self.equal(pattern),
            Pat::Range(range) => {
                let mut end = |end: &Option<Box<syn::Expr>>| {
                    end.clone().map(|mut end| Box::new(self.resolver.expression(&mut end)))
                };
                let is_closed = matches!(range.limits, RangeLimits::Closed(_));
                PatternKind::Range { start: end(&range.start), end: end(&range.end), is_closed }
            }
            Pat::Or(cases) => {
                PatternKind::Or(cases.cases.iter_mut().map(|case| self.pattern(case)).collect())
            }
            _ => refused(pattern, "this kind of pattern is not supported: write it out"),
        }
    }

    fn equal(&mut self, constant: impl ToTokens) -> PatternKind {
        match syn::parse2(constant.to_token_stream()) {
            Ok(mut constant) => PatternKind::Equal(self.resolver.expression(&mut constant).into()),
            Err(error) => PatternKind::Refused(error),
        }
    }

    /// Whether a lone name is taken for a constant.
    ///
    /// For a name out of sight this goes by its case, and rustc confirms either guess: the script
    /// reads the constant, and the witness has the binding in a form that a constant cannot take.
    fn is_constant(&mut self, name: &PatIdent) -> bool {
        if !self.is_refutable
            || name.subpat.is_some()
            || name.mutability.is_some()
            || name.by_ref.is_some()
        {
            return false;
        }
        match self.resolver.names.find(Space::Value, &name.ident).map(|found| found.0) {
            Some(Meaning::Integer(..) | Meaning::Constant(_) | Meaning::Struct(_)) => true,
            Some(Meaning::Variable(_) | Meaning::Function(_)) => false,
            _ => spelling(&name.ident).starts_with(char::is_uppercase),
        }
    }

    fn name(&mut self, name: &mut PatIdent) -> PatternKind {
        if self.is_constant(name) {
            return if name.ident == "None" {
                PatternKind::Absent(None)
            } else {
                self.equal(&name.ident)
            };
        }
        if name.by_ref.is_some() && name.mutability.is_some() {
            let message = "`ref mut` is not supported: write `&mut` on the value instead";
            self.objection = Some(Error::new_spanned(&name, message));
        }
        // Alternatives bind the same names.
        let binding = self.bound(&name.ident).unwrap_or_else(|| {
            let binding = Binding(self.resolver.number());
            self.bindings.push((binding, name.ident.clone()));
            binding
        });
        let is_mutable = name.mutability.is_some();
        self.resolver.mutable.extend(is_mutable.then_some(binding));
        let inner = name.subpat.as_mut().map(|(_, inner)| self.boxed(inner));
        if self.is_refutable {
            name.subpat.get_or_insert((Default::default(), syn::parse_quote!(_)));
        }
        PatternKind::Bind { binding, is_mutable, inner }
    }

    fn bound(&self, name: &Ident) -> Option<Binding> {
        let is_same = |own: &Ident| spelling(own) == spelling(name) && origin(own) == origin(name);
        self.bindings.iter().find(|bound| is_same(&bound.1)).map(|bound| bound.0)
    }

    /// The patterns before a `..`, and if there is one, that and those after it.
    fn parts(&mut self, parts: &mut Punctuated<Pat, Token![,]>) -> (Vec<Pattern>, Option<Rest>) {
        let position = parts.iter().position(is_rest).unwrap_or(parts.len());
        let mut before: Vec<Pattern> = parts.iter_mut().map(|part| self.pattern(part)).collect();
        let mut after = before.split_off(position).into_iter();
        (before, after.next().map(|rest| (rest.into(), after.collect())))
    }

    fn record(&mut self, ty: Type, fields: Vec<(Member, Pattern)>) -> PatternKind {
        let is_struct = matches!(ty, Type::Struct(id, _) if self.resolver.program.structs[id.0].fields.is_some());
        PatternKind::Record { ty, fields, is_refutable: self.is_refutable && !is_struct, is_struct }
    }

    fn variant(&mut self, variant: &mut syn::PatTupleStruct) -> PatternKind {
        let (mut before, rest) = self.parts(&mut variant.elems);
        let name =
            variant.path.segments.last().map(|last| spelling(&last.ident)).unwrap_or_default();
        let ty = self.resolver.record_type(&variant.path);
        // These are only ever matched against an `Option` or a `Result`, or else by rustc.
        let is_optional =
            matches!(name.as_str(), "Some" | "Ok" | "Err") && !matches!(ty, Type::Struct(..));
        match rest {
            Some((_, after)) if !after.is_empty() => refused(variant, ONLY_DATA),
            _ if !is_optional => self.record(
                ty,
                before.into_iter().enumerate().map(|(index, part)| (index.into(), part)).collect(),
            ),
            rest => match before.pop().map(Box::new).or(rest.map(|rest| rest.0)) {
                Some(inner) if name != "Err" => PatternKind::Present(inner),
                inner => PatternKind::Absent(inner),
            },
        }
    }

    fn native(&self, mut pattern: Pat) -> Native {
        let mut renamer = Renamer { matcher: self, bindings: Vec::new() };
        renamer.visit_pat_mut(&mut pattern);
        let tokens = self.resolver.detached(quote!(#pattern));
        Native { tokens, bindings: renamer.bindings, scope: self.resolver.scope.clone() }
    }
}

/// Rewrites a pattern for a reference into the data. Every binding becomes a name of the script.
struct Renamer<'a> {
    matcher: &'a Matcher<'a>,
    bindings: Vec<(Binding, Ident)>,
}

impl VisitMut for Renamer<'_> {
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        // Default binding modes look through references by themselves.
        while let Pat::Reference(reference) = pattern {
            *pattern = (*reference.pat).clone();
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        field.colon_token = Some(Default::default());
        self.visit_pat_mut(&mut field.pat);
    }

    fn visit_pat_ident_mut(&mut self, name: &mut PatIdent) {
        if let Some(binding) = self.matcher.bound(&name.ident) {
            if self.bindings.iter().all(|bound| bound.0 != binding) {
                self.bindings.push((binding, name.ident.clone()));
            }
            (name.ident, name.by_ref, name.mutability) = (Native::name(binding), None, None);
        }
        visit_mut::visit_pat_ident_mut(self, name);
    }
}
