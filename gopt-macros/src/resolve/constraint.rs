//! `subject_to!`, and the comparisons in it.

use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Error, ExprBinary, Macro, Result, Token};

use super::resolver::Resolver;
use super::text::spaced;
use crate::library::Operator;
use crate::source::Shallow;
use crate::tree::{Assumption, ExprKind, Statement};

const USAGE: &str =
    "`subject_to!` takes a comparison with `<=`, `>=` or `==`, or several joined by `&&`";
const STRICT: &str = "under a strict inequality the minimum may not be attained: write `<=` or `>=`, \
                      with a margin if the ends must be left out";
const JUMP: &str = "the plain fn does not evaluate a constraint, so nothing may jump out of one: \
                    compute this first, with `let`";

impl Resolver {
    /// Resolves a call to a block with one constraint for each comparison.
    pub(super) fn subject_to(&mut self, call: &mut Macro) -> Result<ExprKind> {
        self.assume(Assumption::SubjectTo(call.path.to_token_stream()));
        if call.tokens.is_empty() {
            return Err(Error::new_spanned(call, USAGE));
        }
        let (mut statements, mut witnesses) = (Vec::new(), Vec::new());
        for comparison in comparisons(call.parse_body_with(condition)?)? {
            let (operator, text) = (relation(comparison.op)?, spaced(comparison.to_token_stream()));
            let (mut left, mut right) = (side(*comparison.left)?, side(*comparison.right)?);
            let sides = (self.screened(&mut left)?, self.screened(&mut right)?);
            let (token, span) = (comparison.op, comparison.op.span());
            let compared =
                self.node(span, ExprKind::Binary(operator, sides.0.into(), sides.1.into()));
            statements.push(Statement::Expr(
                self.node(span, ExprKind::Constraint(compared.into(), text)),
            ));
            witnesses.push(quote!((#left) #token (#right)));
        }
        call.tokens = quote!(#(#witnesses)&&*);
        Ok(ExprKind::Block(statements, None))
    }
}

fn condition(input: ParseStream) -> Result<syn::Expr> {
    let condition = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    if input.is_empty() { Ok(condition) } else { Err(input.error(USAGE)) }
}

/// The operands of the `&&`s, in order.
fn comparisons(condition: syn::Expr) -> Result<Vec<ExprBinary>> {
    let (mut found, mut pending) = (Vec::new(), vec![condition]);
    while let Some(part) = pending.pop() {
        match part {
            syn::Expr::Paren(syn::ExprParen { expr, .. })
            | syn::Expr::Group(syn::ExprGroup { expr, .. }) => pending.push(*expr),
            syn::Expr::Binary(ExprBinary { op: BinOp::And(_), left, right, .. }) => {
                pending.extend([*right, *left]);
            }
            syn::Expr::Binary(comparison) => found.push(comparison),
            other => return Err(Error::new_spanned(other, USAGE)),
        }
    }
    Ok(found)
}

fn relation(token: BinOp) -> Result<Operator> {
    match Operator::of_token(token) {
        Some(operator @ (Operator::Le | Operator::Ge | Operator::Eq)) => Ok(operator),
        Some(Operator::Lt | Operator::Gt) => Err(Error::new_spanned(token, STRICT)),
        _ => Err(Error::new_spanned(token, USAGE)),
    }
}

/// One side of a comparison, ready to be resolved.
fn side(written: syn::Expr) -> Result<syn::Expr> {
    let (side, mut jumps) = (written.shallow()?.0, Jumps(None));
    jumps.visit_expr(&side);
    jumps.0.map_or(Ok(side), Err)
}

/// Finds the first `return`, `?`, `break` or `continue` that is not in a closure or a nested fn.
struct Jumps(Option<Error>);

impl Visit<'_> for Jumps {
    fn visit_expr(&mut self, expression: &syn::Expr) {
        use syn::Expr::{Break, Closure, Continue, Return, Try};
        match expression {
            Return(_) | Try(_) | Break(_) | Continue(_) => {
                self.0.get_or_insert_with(|| Error::new_spanned(expression, JUMP));
            }
            Closure(_) => {}
            _ => visit::visit_expr(self, expression),
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        let tokens = &call.tokens;
        syn::parse2(quote!([#tokens])).iter().for_each(|arguments| self.visit_expr(arguments));
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}
