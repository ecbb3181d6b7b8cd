//! Blocks and their statements.

use syn::spanned::Spanned;
use syn::{Item, Stmt};

use super::resolver::{Resolver, refused};
use crate::tree::{Expr, ExprKind, Statement, Type};

impl Resolver {
    /// The expression for a declared type. Each arm becomes a slice by itself, as in Rust.
    pub(super) fn coerced(&mut self, mut expression: Expr, ty: &Type) -> Expr {
        if matches!(ty.referent(), Type::Slice(_)) {
            self.unsize(&mut expression);
        }
        expression
    }

    fn unsize(&mut self, expression: &mut Expr) {
        match &mut expression.kind {
            ExprKind::Block(_, tail) => tail.iter_mut().for_each(|tail| self.unsize(tail)),
            ExprKind::Match(_, arms) => arms.iter_mut().for_each(|arm| self.unsize(&mut arm.body)),
            ExprKind::If(branch) => {
                branch
                    .otherwise
                    .iter_mut()
                    .chain([&mut branch.taken])
                    .for_each(|arm| self.unsize(arm));
            }
            _ => {
                let placeholder = self.node(expression.span, ExprKind::Discard);
                let inner = std::mem::replace(expression, placeholder);
                expression.kind = ExprKind::Unsize(inner.into());
            }
        }
    }

    pub(super) fn block(&mut self, block: &mut syn::Block) -> Expr {
        let span = block.brace_token.span.open();
        let kind = self.scoped(|this| {
            let items = block.stmts.iter_mut().filter_map(|statement| match statement {
                Stmt::Item(item) => Some(item),
                _ => None,
            });
            let items: Vec<&mut Item> = items.collect();
            if let Some(item) =
                items.iter().find(|item| matches!(item, Item::Macro(_) | Item::Verbatim(_)))
            {
                return refused(
                    item,
                    "`#[objective]` cannot see what this macro does: write it as a closure or a fn",
                );
            }
            let checks = (!items.is_empty()).then(|| this.open_site());
            if checks.is_some() {
                this.local_items(items);
            }
            let kind = this.statements(&mut block.stmts);
            block.stmts.splice(0..0, checks);
            kind
        });
        self.node(span, kind)
    }

    fn statements(&mut self, written: &mut [Stmt]) -> ExprKind {
        let has_tail = matches!(
            written.last(),
            Some(Stmt::Expr(_, None) | Stmt::Macro(syn::StmtMacro { semi_token: None, .. }))
        );
        let statement = |statement: &mut Stmt| match statement {
            Stmt::Local(local) => Some(self.local(local)),
            Stmt::Expr(expression, _) => Some(Statement::Expr(self.expression(expression))),
            Stmt::Macro(call) => {
                let kind = self.macro_call(&mut call.mac);
                Some(Statement::Expr(self.node(call.mac.path.span(), kind)))
            }
            Stmt::Item(_) => None,
        };
        let mut statements: Vec<Statement> = written.iter_mut().filter_map(statement).collect();
        match statements.pop_if(|_| has_tail) {
            Some(Statement::Expr(tail)) => ExprKind::Block(statements, Some(tail.into())),
            _ => ExprKind::Block(statements, None),
        }
    }

    fn local(&mut self, local: &mut syn::Local) -> Statement {
        let value = local.init.as_mut().map(|init| self.expression(&mut init.expr));
        let otherwise = local.init.as_mut().and_then(|init| init.diverge.as_mut());
        let otherwise = otherwise.map(|(_, otherwise)| self.expression(otherwise));
        let (pattern, bindings) = self.pattern_with_bindings(&mut local.pat, otherwise.is_some());
        let value = value.map(|value| self.coerced(value, pattern.declared_type()));
        // One that gets its value later can be assigned without being `mut`.
        self.mutable.extend(bindings.into_iter().filter(|_| value.is_none()));
        Statement::Let { pattern: pattern.into(), value, otherwise }
    }
}
