//! Branches, loops and jumps.

use super::names::{origin, spelling};
use super::resolver::{Breakable, Resolver, refused};
use crate::tree::{Arm, ExprKind, If, Label};

impl Resolver {
    /// Expressions that steer the evaluation.
    pub(super) fn control(&mut self, expression: &mut syn::Expr) -> ExprKind {
        match expression {
            syn::Expr::Block(syn::ExprBlock { label: None, block, .. }) => self.block(block).kind,
            syn::Expr::Block(syn::ExprBlock { label, block, .. }) => {
                self.breakable(label, false, |this, label| {
                    ExprKind::Labelled(label, this.block(block).into())
                })
            }
            syn::Expr::Let(binding) => {
                let value = self.boxed(&mut binding.expr);
                ExprKind::Let(self.pattern(&mut binding.pat, true).into(), value)
            }
            syn::Expr::Match(branch) => {
                let value = self.boxed(&mut branch.expr);
                ExprKind::Match(value, branch.arms.iter_mut().map(|arm| self.arm(arm)).collect())
            }
            syn::Expr::ForLoop(repeated) => {
                let sequence = self.boxed(&mut repeated.expr);
                self.breakable(&repeated.label, true, |this, label| {
                    let pattern = this.pattern(&mut repeated.pat, false).into();
                    ExprKind::For {
                        label,
                        pattern,
                        sequence,
                        body: this.block(&mut repeated.body).into(),
                    }
                })
            }
            syn::Expr::While(repeated) => self.breakable(&repeated.label, true, |this, label| {
                let condition = Some(this.boxed(&mut repeated.cond));
                ExprKind::While { label, condition, body: this.block(&mut repeated.body).into() }
            }),
            syn::Expr::Loop(repeated) => {
                self.breakable(&repeated.label, true, |this, label| ExprKind::While {
                    label,
                    condition: None,
                    body: this.block(&mut repeated.body).into(),
                })
            }
            syn::Expr::Break(jump) => match self.label(jump.label.as_ref()) {
                Some(label) => ExprKind::Break(label, self.optional(&mut jump.expr)),
                None => refused(jump, "this is not inside a loop"),
            },
            syn::Expr::Continue(jump) => match self.label(jump.label.as_ref()) {
                Some(label) => ExprKind::Continue(label),
                None => refused(jump, "this is not inside a loop"),
            },
            syn::Expr::Return(jump) => ExprKind::Return(self.optional(&mut jump.expr)),
            syn::Expr::Try(attempt) => ExprKind::Try(self.boxed(&mut attempt.expr)),
            syn::Expr::Unsafe(block) => refused(
                block.unsafe_token,
                "an objective cannot use `unsafe`: write it in safe Rust",
            ),
            _ => refused(
                expression,
                "this kind of expression is not supported in an objective: compute it outside, and pass it as `#[data]`",
            ),
        }
    }

    pub(super) fn branch(&mut self, branch: &mut syn::ExprIf) -> ExprKind {
        let before = self.connectives;
        let (condition, taken) = self.scoped(|this| {
            (this.expression(&mut branch.cond), this.block(&mut branch.then_branch))
        });
        let otherwise =
            branch.else_branch.as_mut().map(|(_, otherwise)| self.expression(otherwise));
        ExprKind::If(Box::new(If {
            condition,
            taken,
            otherwise,
            connectives: self.connectives - before,
        }))
    }

    fn arm(&mut self, arm: &mut syn::Arm) -> Arm {
        self.scoped(|this| Arm {
            pattern: this.pattern(&mut arm.pat, true),
            guard: arm.guard.as_mut().map(|(_, guard)| this.expression(guard)),
            body: this.expression(&mut arm.body),
        })
    }

    fn breakable(
        &mut self,
        name: &Option<syn::Label>,
        is_loop: bool,
        body: impl FnOnce(&mut Self, Label) -> ExprKind,
    ) -> ExprKind {
        let label = Label(self.number());
        let name =
            name.as_ref().map(|label| (spelling(&label.name.ident), origin(&label.name.ident)));
        self.breakables.push(Breakable { label, name, is_loop });
        let kind = self.scoped(|this| body(this, label));
        self.breakables.pop();
        kind
    }

    /// The loop or block that a `break` or `continue` is for.
    fn label(&self, name: Option<&syn::Lifetime>) -> Option<Label> {
        let name = name.map(|name| (spelling(&name.ident), origin(&name.ident)));
        let is_meant =
            |open: &&Breakable| if name.is_some() { open.name == name } else { open.is_loop };
        self.breakables.iter().rfind(is_meant).map(|open| open.label)
    }
}
