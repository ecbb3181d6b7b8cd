//! Keeps the tree shallow, since every stage recurses over it, and refuses what is too large.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, Expr, ExprBinary, Item, Result, Stmt, Token, parse_quote};

use crate::library::Operator;

/// The most tokens in an item.
const MAX_TOKENS: usize = 500_000;
/// The deepest nesting of brackets.
const MAX_BRACKETS: usize = 128;
/// The deepest nesting of expressions.
const MAX_DEPTH: usize = 600;
/// A longer run of operators is cut into statements.
const MAX_RUN: usize = 32;

/// Refuses tokens that are too many or too deep to parse.
pub fn check_tokens(tokens: &TokenStream) -> Result<()> {
    let (mut open, mut count) = (vec![tokens.clone().into_iter()], 0);
    while let Some(innermost) = open.last_mut() {
        count += 1;
        match innermost.next() {
            Some(_) if count > MAX_TOKENS => {
                let message = format!(
                    "this has more than {MAX_TOKENS} tokens: put the numbers in a table, and loop over it"
                );
                return Err(Error::new(Span::call_site(), message));
            }
            Some(TokenTree::Group(group)) if open.len() > MAX_BRACKETS => {
                let message = format!(
                    "brackets nest more than {MAX_BRACKETS} deep here: name some parts with `let`"
                );
                return Err(Error::new(group.span_open(), message));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// Syntax that holds expressions.
pub trait Shallow: Sized {
    /// Shows each outermost expression to a visitor.
    fn walk(&mut self, visitor: &mut impl VisitMut);

    /// The same code with each long run of operators cut up, unless it is still too deep then.
    /// Also returns the length of the longest run that was cut.
    fn shallow(mut self) -> Result<(Self, usize)> {
        let mut cutter = Cutter::default();
        self.walk(&mut cutter);
        let Some(span) = cutter.too_deep else { return Ok((self, cutter.longest_run)) };
        // Even dropping it would recurse.
        std::mem::forget(self);
        let advice = "name some parts with `let`, or loop over a table";
        Err(Error::new(span, format!("this nests more than {MAX_DEPTH} deep: {advice}")))
    }
}

impl Shallow for Item {
    fn walk(&mut self, visitor: &mut impl VisitMut) {
        visitor.visit_item_mut(self);
    }
}

impl Shallow for Expr {
    fn walk(&mut self, visitor: &mut impl VisitMut) {
        visitor.visit_expr_mut(self);
    }
}

impl Shallow for Punctuated<Expr, Token![,]> {
    fn walk(&mut self, visitor: &mut impl VisitMut) {
        self.iter_mut().for_each(|expression| visitor.visit_expr_mut(expression));
    }
}

#[derive(Default)]
struct Cutter {
    depth: usize,
    longest_run: usize,
    too_deep: Option<Span>,
}

impl VisitMut for Cutter {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if self.depth == MAX_DEPTH {
            self.too_deep.get_or_insert(match expression {
                Expr::If(branch) => branch.if_token.span,
                Expr::MethodCall(call) => call.method.span(),
                _ => Span::call_site(),
            });
            return;
        }
        let run = std::iter::successors(left_operand(expression), |run| left_operand(run)).count();
        if run > MAX_RUN {
            self.longest_run = self.longest_run.max(run);
            *expression = cut(std::mem::replace(expression, Expr::PLACEHOLDER));
        }
        self.depth += 1;
        visit_mut::visit_expr_mut(self, expression);
        self.depth -= 1;
    }
}

fn left_operand(expression: &Expr) -> Option<&Expr> {
    match expression {
        Expr::Binary(binary) if Operator::of_token(binary.op).is_some() => Some(&binary.left),
        _ => None,
    }
}

/// Turns `a + b + c + d` into `{ let t = a + b; let t = t + c + d; t }`, which does the same
/// operations in the same order.
fn cut(mut run: Expr) -> Expr {
    let mut steps: Vec<ExprBinary> = Vec::new();
    while left_operand(&run).is_some()
        && let Expr::Binary(mut step) = run
    {
        run = std::mem::replace(&mut step.left, Expr::PLACEHOLDER);
        steps.push(step);
    }
    let partial = Ident::new("__gopt_partial", Span::call_site());
    let mut block: syn::ExprBlock = parse_quote!({});
    while !steps.is_empty() {
        let piece = steps.drain(steps.len().saturating_sub(MAX_RUN)..).rev();
        let value = piece.fold(run, |left, step| ExprBinary { left: left.into(), ..step }.into());
        let mut statement: Stmt = parse_quote!(let #partial = (););
        if let Stmt::Local(syn::Local { init: Some(init), .. }) = &mut statement {
            *init.expr = value;
        }
        block.block.stmts.push(statement);
        run = parse_quote!(#partial);
    }
    block.block.stmts.push(Stmt::Expr(run, None));
    Expr::Paren(syn::ExprParen {
        attrs: Vec::new(),
        paren_token: Default::default(),
        expr: Box::new(block.into()),
    })
}
