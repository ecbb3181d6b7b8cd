//! Expressions. New syntax gets its case here.

use std::collections::BTreeMap;
use std::rc::Rc;

use proc_macro2::Span;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{BinOp, Lit, RangeLimits, UnOp};

use super::effects::{first_effect, variables};
use super::literal::literal_value;
use super::macros::source_text;
use super::names::{member, spelling};
use super::resolver::{OpenClosure, Resolver, refused};
use crate::library::{Consumer, LibraryFn, Method, Operator};
use crate::tree::{Binding, Closure, Expr, ExprId, ExprKind, Hole, MethodCall, Type, Use};

/// The token that stands for an expression in an error. Finding the span of the whole would walk it.
fn anchor(expression: &syn::Expr) -> Span {
    use syn::Expr::*;
    match expression {
        Paren(inner) => anchor(&inner.expr),
        Group(inner) => anchor(&inner.expr),
        Call(call) => anchor(&call.func),
        MethodCall(call) => call.method.span(),
        Binary(binary) => binary.op.span(),
        Unary(unary) => unary.op.span(),
        Cast(cast) => cast.as_token.span,
        Assign(assignment) => assignment.eq_token.span,
        Reference(reference) => reference.and_token.span,
        Field(field) => field.member.span(),
        Index(index) => index.bracket_token.span.join(),
        Array(array) => array.bracket_token.span.join(),
        Repeat(array) => array.bracket_token.span.join(),
        Tuple(tuple) => tuple.paren_token.span.join(),
        Block(block) => block.block.brace_token.span.open(),
        Struct(record) => record.path.span(),
        Range(range) => range.limits.span(),
        If(branch) => branch.if_token.span,
        Match(branch) => branch.match_token.span,
        Let(binding) => binding.let_token.span,
        ForLoop(repeated) => repeated.for_token.span,
        While(repeated) => repeated.while_token.span,
        Loop(repeated) => repeated.loop_token.span,
        Return(jump) => jump.return_token.span,
        Try(attempt) => attempt.question_token.span,
        Closure(closure) => closure.or1_token.span,
        Macro(call) => call.mac.path.span(),
        _ => expression.span(),
    }
}

/// Whether what an expression does depends on a type that the source may not write.
fn has_inferred_type(kind: &ExprKind) -> bool {
    use Consumer::{Collect, Product, Sum};
    match kind {
        ExprKind::MethodCall(call) => {
            matches!(call.known, Some(Method::Into | Method::Consumer(Sum | Product | Collect)))
        }
        _ => matches!(kind, ExprKind::Integer(_, None)),
    }
}

/// Puts the witness's expression into a hole for its type.
fn leave_hole(expression: &mut syn::Expr, id: ExprId, span: Span) {
    let mut mark = Hole::Type(id).mark();
    mark.set_span(span);
    let inner = std::mem::replace(expression, syn::Expr::PLACEHOLDER);
    *expression = syn::Expr::Call(syn::ExprCall {
        attrs: Vec::new(),
        func: Box::new(syn::Expr::Verbatim(mark.into_token_stream())),
        paren_token: syn::token::Paren(span),
        args: [inner].into_iter().collect(),
    });
}

impl Resolver {
    /// Resolves an expression, and leaves it as its witness.
    pub(super) fn expression(&mut self, expression: &mut syn::Expr) -> Expr {
        if let syn::Expr::Paren(syn::ExprParen { expr, .. })
        | syn::Expr::Group(syn::ExprGroup { expr, .. }) = expression
        {
            return self.expression(expr);
        }
        let (id, span) = (ExprId(self.number()), anchor(expression));
        let kind = self.operation(expression);
        if has_inferred_type(&kind) {
            leave_hole(expression, id, span);
        }
        Expr { id, span, kind }
    }

    pub(super) fn boxed(&mut self, expression: &mut syn::Expr) -> Box<Expr> {
        Box::new(self.expression(expression))
    }

    pub(super) fn optional(
        &mut self,
        expression: &mut Option<Box<syn::Expr>>,
    ) -> Option<Box<Expr>> {
        expression.as_mut().map(|expression| self.boxed(expression))
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e mut syn::Expr>) -> Vec<Expr> {
        expressions.into_iter().map(|expression| self.expression(expression)).collect()
    }

    /// The common kinds. The others are kept apart, so that deep expressions need little stack.
    fn operation(&mut self, expression: &mut syn::Expr) -> ExprKind {
        match expression {
            syn::Expr::Lit(literal) => literal_value(&mut literal.lit),
            syn::Expr::Path(path) => self.path(path),
            syn::Expr::Binary(binary) => self.binary(binary),
            syn::Expr::Unary(unary) => self.unary(unary),
            syn::Expr::Call(call) => self.call(call),
            syn::Expr::MethodCall(call) => self.method_call(call),
            syn::Expr::If(branch) => self.branch(branch),
            _ => self.structure(expression),
        }
    }

    /// Expressions that build a value, or take one apart.
    fn structure(&mut self, expression: &mut syn::Expr) -> ExprKind {
        match expression {
            syn::Expr::Cast(cast) => ExprKind::Cast(self.boxed(&mut cast.expr), self.ty(&cast.ty)),
            syn::Expr::Assign(assignment) => {
                let target = self.target(&mut assignment.left, Use::Assigns);
                ExprKind::Assign(target, self.boxed(&mut assignment.right))
            }
            syn::Expr::Infer(_) => ExprKind::Discard,
            syn::Expr::Reference(reference) if reference.mutability.is_some() => {
                ExprKind::BorrowMut(self.target(&mut reference.expr, Use::ChangesPart))
            }
            syn::Expr::Reference(reference) => ExprKind::Borrow(self.boxed(&mut reference.expr)),
            syn::Expr::Tuple(tuple) => ExprKind::Tuple(self.all(&mut tuple.elems)),
            syn::Expr::Array(array) => ExprKind::Array(self.all(&mut array.elems)),
            syn::Expr::Repeat(array) => {
                let unwritten =
                    || refused(&array.len, "the length of this array is not written: write it");
                let len = self.length(&array.len).map_or_else(unwritten, ExprKind::Const);
                ExprKind::Repeat(
                    self.boxed(&mut array.expr),
                    self.node(array.len.span(), len).into(),
                )
            }
            syn::Expr::Struct(record) => self.record(record),
            syn::Expr::Field(field) => {
                ExprKind::Field(self.boxed(&mut field.base), member(&field.member))
            }
            syn::Expr::Index(index) => {
                let text = source_text(index);
                ExprKind::Index {
                    base: self.boxed(&mut index.expr),
                    index: self.boxed(&mut index.index),
                    text,
                }
            }
            syn::Expr::Range(range) => ExprKind::Range {
                start: self.optional(&mut range.start),
                end: self.optional(&mut range.end),
                is_closed: matches!(range.limits, RangeLimits::Closed(_)),
            },
            syn::Expr::Closure(closure) => self.closure(closure),
            syn::Expr::Macro(call) => self.macro_call(&mut call.mac),
            _ => self.control(expression),
        }
    }

    fn binary(&mut self, binary: &mut syn::ExprBinary) -> ExprKind {
        if let Some(operator) = Operator::of_update(binary.op) {
            let target = self.target(&mut binary.left, Use::Assigns);
            return ExprKind::Update(operator, target, self.boxed(&mut binary.right));
        }
        let (left, right) = (self.boxed(&mut binary.left), self.boxed(&mut binary.right));
        let operator = Operator::of_token(binary.op);
        self.connectives += usize::from(operator.is_none());
        match (operator, binary.op) {
            (Some(operator), _) => ExprKind::Binary(operator, left, right),
            (None, BinOp::And(_)) => ExprKind::And(left, right),
            (None, _) => ExprKind::Or(left, right),
        }
    }

    fn unary(&mut self, unary: &mut syn::ExprUnary) -> ExprKind {
        // In `-128_i8` the sign belongs to the literal.
        if let (UnOp::Neg(_), syn::Expr::Lit(literal)) = (unary.op, &mut *unary.expr)
            && matches!(&literal.lit, Lit::Int(integer) if integer.suffix() != "f64")
            && let ExprKind::Integer(value, ty) = literal_value(&mut literal.lit)
        {
            return ExprKind::Integer(-value, ty);
        }
        let operand = self.boxed(&mut unary.expr);
        match unary.op {
            UnOp::Not(_) => ExprKind::Not(operand),
            UnOp::Neg(_) => ExprKind::Negate(operand),
            _ => ExprKind::Dereference(operand),
        }
    }

    /// Resolves an expression that is changed.
    fn target(&mut self, target: &mut syn::Expr, how: Use) -> Box<Expr> {
        let target = self.boxed(target);
        self.note_change(&target, how);
        target
    }

    fn note_change(&mut self, target: &Expr, how: Use) {
        match &target.kind {
            ExprKind::Variable(binding) if self.mutable.contains(binding) => {
                self.note(*binding, how)
            }
            ExprKind::Tuple(parts) | ExprKind::Array(parts) => {
                parts.iter().for_each(|part| self.note_change(part, how));
            }
            ExprKind::Index { base, .. } | ExprKind::Field(base, _) => {
                self.note_change(base, Use::ChangesPart)
            }
            _ => {}
        }
    }

    /// The type that the path of a struct literal or pattern names. It may be a variant.
    pub(super) fn record_type(&mut self, path: &syn::Path) -> Type {
        let is_lone = path.segments.len() == 1;
        match self.named_type(path) {
            ty @ Type::Struct(..) => ty,
            ty @ Type::Outer(_) if is_lone => ty,
            _ => Type::Unknown,
        }
    }

    fn record(&mut self, record: &mut syn::ExprStruct) -> ExprKind {
        let ty = self.record_type(&record.path);
        let field =
            |field: &mut syn::FieldValue| (member(&field.member), self.expression(&mut field.expr));
        let fields = record.fields.iter_mut().map(field).collect();
        ExprKind::Record { ty, fields, rest: self.optional(&mut record.rest) }
    }

    fn call(&mut self, call: &mut syn::ExprCall) -> ExprKind {
        let callee = self.boxed(&mut call.func);
        let is_failure = matches!(&callee.kind, ExprKind::Library(library) if library.function == LibraryFn::Failure);
        ExprKind::Call(callee, self.arguments(&mut call.args, is_failure))
    }

    fn method_call(&mut self, call: &mut syn::ExprMethodCall) -> ExprKind {
        let (receiver, name) = (self.expression(&mut call.receiver), call.method.clone());
        let known = Method::named(&spelling(&name), call.args.len());
        let is_own = self.program.associated.iter().any(|own| own.name == spelling(&name));
        if is_own || matches!(known, Some(Method::Push | Method::IterMut)) {
            self.note_change(&receiver, Use::ChangesPart);
        }
        let given = call.turbofish.iter().flat_map(|given| &given.args);
        let generics = given.map(|argument| self.generic_argument(argument)).collect();
        let arguments = self.arguments(&mut call.args, known.is_some_and(Method::takes_error));
        ExprKind::MethodCall(Box::new(MethodCall {
            receiver,
            name,
            known,
            generics,
            arguments,
            site: self.site,
        }))
    }

    /// The arguments of a call. Those that only describe a failure are not looked into.
    fn arguments<'e>(
        &mut self,
        arguments: impl IntoIterator<Item = &'e mut syn::Expr>,
        are_errors: bool,
    ) -> Vec<Expr> {
        if !are_errors {
            return self.all(arguments);
        }
        let describe = |error: &mut syn::Expr| {
            let kind = match first_effect(error.to_token_stream(), &self.names) {
                Some(token) => {
                    refused(token, "an error cannot be built with effects: do this before it")
                }
                None => {
                    let used = variables(error.to_token_stream(), &self.names);
                    used.iter().for_each(|&binding| self.note(binding, Use::Reads));
                    ExprKind::Opaque(used)
                }
            };
            self.node(anchor(error), kind)
        };
        arguments.into_iter().map(describe).collect()
    }

    fn closure(&mut self, closure: &mut syn::ExprClosure) -> ExprKind {
        if let Some(keyword) = closure.asyncness {
            return refused(keyword, "an objective cannot use `async`: remove it");
        }
        let first = Binding(self.number());
        self.closures.push(OpenClosure { first, captures: BTreeMap::new() });
        let (parameters, output, body) = self.scoped(|this| {
            let parameters =
                closure.inputs.iter_mut().map(|input| this.pattern(input, false)).collect();
            let (output, body) = (this.output(&closure.output), this.expression(&mut closure.body));
            let body = this.coerced(body, &output);
            (parameters, output, body)
        });
        let uses = self.closures.pop().into_iter().flat_map(|closure| closure.captures);
        let is_move = closure.capture.is_some();
        let captures =
            uses.map(|(binding, how)| (binding, if is_move { Use::Reads } else { how })).collect();
        ExprKind::Closure(Rc::new(Closure { parameters, output, body, captures }))
    }
}
