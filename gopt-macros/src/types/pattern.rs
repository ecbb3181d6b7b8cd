//! The types of what patterns bind.

use quote::quote;

use super::inference::Inference;
use super::table::{Term, Ty};
use crate::tree::{Native, Pattern, PatternKind, Source};

impl Inference<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, ty: Ty) {
        if let (Some(native), Some(source)) = (&pattern.native, self.source_of(ty)) {
            self.native(native, &source);
            // Its `Some` or `Ok` may be a variant of the user's own enum.
            if matches!(pattern.kind, PatternKind::Present(_) | PatternKind::Absent(_)) {
                return;
            }
        }
        match &pattern.kind {
            PatternKind::Refused(_) | PatternKind::Wild | PatternKind::Absent(_) => {}
            PatternKind::Bind { binding, inner, .. } => {
                let variable = self.variable(*binding);
                self.table.unify(variable, ty);
                inner.iter().for_each(|inner| self.pattern(inner, ty));
            }
            PatternKind::Typed(inner, written) => {
                self.expect_written(ty, written);
                self.pattern(inner, ty);
            }
            PatternKind::Reference(inner) => self.pattern(inner, ty),
            PatternKind::Tuple(before, after) => self.tuple_pattern(before, after.as_deref(), ty),
            PatternKind::Slice(before, rest) => {
                let item = self.table.as_sequence(ty).0;
                before.iter().for_each(|part| self.pattern(part, item));
                if let Some((rest, after)) = rest {
                    let slice = self.table.sequence(item, Term::Unsized);
                    self.pattern(rest, slice);
                    after.iter().for_each(|part| self.pattern(part, item));
                }
            }
            PatternKind::Record { ty: written, fields, is_struct, .. } => {
                if *is_struct {
                    self.expect_written(ty, written);
                }
                for (member, part) in fields {
                    // The field of a variant has got its type from rustc's own match.
                    let field =
                        if *is_struct { self.field(ty, member) } else { self.table.fresh() };
                    self.pattern(part, field);
                }
            }
            PatternKind::Present(inner) => {
                let payload = self.table.payload(ty);
                self.pattern(inner, payload);
            }
            PatternKind::Equal(constant) => self.check(constant, ty),
            PatternKind::Range { start, end, .. } => {
                start.iter().chain(end).for_each(|end| self.check(end, ty))
            }
            PatternKind::Or(cases) => cases.iter().for_each(|case| self.pattern(case, ty)),
        }
    }

    fn tuple_pattern(&mut self, before: &[Pattern], after: Option<&[Pattern]>, ty: Ty) {
        let parts = match (after, self.table.term(ty)) {
            (None, _) => self.table.as_tuple(ty, before.len()),
            (Some(_), Term::Tuple(parts)) => parts.clone(),
            (Some(_), _) => (0..before.len()).map(|index| self.field(ty, &index.into())).collect(),
        };
        before.iter().zip(&parts).for_each(|(pattern, &part)| self.pattern(pattern, part));
        let last = after
            .unwrap_or_default()
            .iter()
            .rev()
            .zip(parts[before.len().min(parts.len())..].iter().rev());
        last.for_each(|(pattern, &part)| self.pattern(pattern, part));
    }

    fn source_of(&self, ty: Ty) -> Option<Source> {
        match self.table.term(ty) {
            Term::Open { source, .. } => source.clone(),
            Term::Struct(id, _) => self.program.structs[id.0].source.clone(),
            _ => None,
        }
    }

    /// Lets rustc tell the type of each binding.
    fn native(&mut self, Native { tokens, bindings, scope }: &Native, source: &Source) {
        for (binding, _) in bindings {
            let name = Native::name(*binding);
            let bound = scope.surround(quote!(match #source { #tokens => #name, _ => loop {} }));
            let (variable, outer) =
                (self.variable(*binding), self.table.outer(Some(Source(bound))));
            self.table.unify(variable, outer);
        }
    }
}
