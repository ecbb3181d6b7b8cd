//! The few standard macros that numeric code uses.

use proc_macro2::Span;
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Macro, Result, Token};

use super::names::spelling;
use super::resolver::{Resolver, refused};
use super::screen;
use crate::library::Operator;
use crate::source;
use crate::tree::{Assumption, Expr, ExprKind};

type Arguments = Punctuated<syn::Expr, Token![,]>;

/// An expression as the user would write it.
pub fn source_text(expression: &impl ToTokens) -> String {
    let text = expression.to_token_stream().to_string();
    [" [", "[ ", " ]", " .", ". ", " (", "( ", " )"]
        .iter()
        .fold(text, |text, gap| text.replace(gap, gap.trim()))
}

/// Reads the arguments of `matches!` as the `match` that it stands for.
fn as_match(input: ParseStream) -> Result<syn::Expr> {
    let (value, _) = (input.parse::<syn::Expr>()?, input.parse::<Token![,]>()?);
    let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
    let guard = input
        .parse::<Option<Token![if]>>()?
        .map(|_| input.parse::<syn::Expr>())
        .transpose()?
        .into_iter();
    input.parse::<Option<Token![,]>>()?;
    syn::parse2(quote!(match (#value) { #pattern #(if #guard)* => true, _ => false }))
}

impl Resolver {
    /// Resolves a macro call, and may put other code in its place in the witness.
    pub(super) fn macro_call(&mut self, call: &mut Macro) -> ExprKind {
        let path: Vec<String> =
            call.path.segments.iter().map(|segment| spelling(&segment.ident)).collect();
        if path.last().is_some_and(|name| name == "subject_to") {
            return self.subject_to(call).unwrap_or_else(ExprKind::Refused);
        }
        let name = match &path[..] {
            [name] => name.as_str(),
            [root, name] if root == "std" || root == "core" => name.as_str(),
            _ => "",
        };
        let resolved = match name {
            // Whatever a macro of these names does, reaching it is an error.
            "panic" | "unreachable" | "unimplemented" | "todo" => {
                return ExprKind::Panic(format!("`{name}!` is reached"));
            }
            "vec" => self.vec(call),
            "matches" => self.matches(call),
            "assert" | "debug_assert" => self.assertion(call, name, None),
            "assert_eq" | "debug_assert_eq" => self.assertion(call, name, Some(Operator::Eq)),
            "assert_ne" | "debug_assert_ne" => self.assertion(call, name, Some(Operator::Ne)),
            _ => {
                let message = "`#[objective]` cannot see what this macro does: remove it, or write it as a closure or a fn";
                return refused(&call.path, message);
            }
        };
        if let Some(name) = call.path.get_ident() {
            self.assume(Assumption::StandardMacro(name.clone()));
        }
        resolved.unwrap_or_else(ExprKind::Refused)
    }

    pub(super) fn screened(&mut self, expression: &mut syn::Expr) -> Result<Expr> {
        let objection = screen::code(|screen| screen.visit_expr(expression));
        objection.map_or_else(|| Ok(self.expression(expression)), Err)
    }

    fn vec(&mut self, call: &mut Macro) -> Result<ExprKind> {
        let items = &call.tokens;
        let mut array = source::arguments(syn::Expr::parse, quote!([#items]))?;
        let contents = if let syn::Expr::Repeat(repeat) = &mut array {
            // Unlike an array's, this length is no constant.
            let (item, len) = (self.screened(&mut repeat.expr)?, self.screened(&mut repeat.len)?);
            self.node(len.span, ExprKind::Repeat(item.into(), len.into()))
        } else {
            self.screened(&mut array)?
        };
        if let Some(proc_macro2::TokenTree::Group(brackets)) =
            array.into_token_stream().into_iter().next()
        {
            call.tokens = brackets.stream();
        }
        Ok(ExprKind::Vec(contents.into()))
    }

    fn matches(&mut self, call: &mut Macro) -> Result<ExprKind> {
        let mut whole = source::arguments(as_match, call.tokens.clone())?;
        let resolved = self.screened(&mut whole)?;
        call.tokens = quote!(#whole, true);
        Ok(resolved.kind)
    }

    fn assertion(
        &mut self,
        call: &mut Macro,
        name: &str,
        operator: Option<Operator>,
    ) -> Result<ExprKind> {
        let mut arguments = source::arguments(Arguments::parse_terminated, call.tokens.clone())?;
        let count = 1 + usize::from(operator.is_some());
        let text: Vec<String> = arguments.iter().take(count).map(source_text).collect();
        let mut operands = arguments.iter_mut().map(|operand| self.screened(operand));
        let mut next = || {
            operands.next().unwrap_or_else(|| {
                Err(syn::Error::new_spanned(&call, "this assertion has no condition"))
            })
        };
        let condition = match operator {
            Some(operator) => ExprKind::Binary(operator, next()?.into(), next()?.into()),
            None => ExprKind::Block(Vec::new(), Some(next()?.into())),
        };
        let span = call.path.get_ident().map_or_else(Span::call_site, syn::Ident::span);
        call.tokens = arguments.into_token_stream();
        Ok(ExprKind::Assert(
            self.node(span, condition).into(),
            format!("`{name}!({})` fails", text.join(", ")),
        ))
    }
}
