//! Literals.

use syn::Lit;

use super::resolver::refused;
use crate::library::IntegerType;
use crate::literal::Literal;
use crate::tree::ExprKind;

/// The value of a literal. In the witness a real gets the suffix `f64`, which rustc then checks.
pub fn literal_value(literal: &mut Lit) -> ExprKind {
    let digits = match &*literal {
        Lit::Bool(truth) => return ExprKind::Bool(truth.value),
        Lit::Int(integer) if integer.suffix() != "f64" => {
            let ty = IntegerType::named(integer.suffix());
            return match integer.base10_parse() {
                Ok(value) if ty.is_some() || integer.suffix().is_empty() => {
                    ExprKind::Integer(value, ty)
                }
                _ => {
                    refused(integer, "this integer type is not supported: use one of up to 64 bits")
                }
            };
        }
        Lit::Int(integer) => integer.base10_digits(),
        Lit::Float(float) if matches!(float.suffix(), "" | "f64") => float.base10_digits(),
        _ => {
            return refused(
                literal,
                "an objective computes with `f64`, integers and `bool`: remove this literal",
            );
        }
    };
    // A `macro_rules!` literal fragment can bring its sign along.
    let Some(size) = Literal::parse(digits.trim_start_matches('-')) else {
        return refused(
            literal,
            "this number is out of range for `f64`: write `f64::INFINITY` if that is meant",
        );
    };
    let value = if digits.starts_with('-') { size.negated() } else { size };
    let complete =
        if digits.ends_with('.') { format!("{digits}0f64") } else { format!("{digits}f64") };
    let is_typed = !literal.suffix().is_empty();
    *literal = Lit::Float(syn::LitFloat::new(&complete, literal.span()));
    ExprKind::Real(value, is_typed)
}
