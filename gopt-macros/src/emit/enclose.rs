//! The pass for linear enclosures, which runs on many rows of data at once.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::analyse::{Block, Op};
use crate::graph::{Function, Planar};

/// The body of `Block::enclose`. `n7` is the node of cell 7.
pub fn enclose(block: &Block) -> TokenStream {
    let node = |cell: usize| format_ident!("n{cell}");
    let uses = block.uses();
    let lines = (0..block.cells.len()).filter(|&cell| uses[cell] > 0).map(|cell| {
        let (name, op) = (node(cell), block.cells[cell]);
        let operands = op.operands().into_iter().map(node);
        let operands = quote!(#(#operands),*);
        let value = match op {
            Op::Input | Op::Constant => quote!(leaves[#cell]),
            Op::Neg(_) => quote!(pass.neg(#operands)),
            Op::Add(..) => quote!(pass.add(#operands)),
            Op::Sub(..) => quote!(pass.sub(#operands)),
            Op::Mul(..) => quote!(pass.mul(#operands)),
            Op::Div(..) => quote!(pass.div(#operands)),
            Op::Unary(function, _) => {
                let curve = curve(function);
                quote!(pass.unary(#curve, #operands))
            }
            Op::Planar(Planar::Powf, ..) => quote!(pass.planar(Surface::Powf, #operands)),
            Op::Planar(Planar::Atan2, ..) => quote!(pass.planar(Surface::Atan2, #operands)),
            // The steps on single operations see a parabola as it was written.
            Op::Planar(Planar::SquarePlusMultiple, a, b) => {
                let (u, v) = (node(a), node(b));
                let terms = quote!((pass.unary(Curve::Square, #u), pass.mul(#v, #u)));
                quote!({ let (square, multiple) = #terms; pass.add(square, multiple) })
            }
            Op::Planar(Planar::TimesShifted, a, _) => {
                let u = node(a);
                quote!({ let shifted = pass.add(#operands); pass.mul(#u, shifted) })
            }
            Op::Extremum(which, ..) => quote!(pass.extremum(#which, #operands)),
            Op::Compare(how, ..) => quote!(pass.compare(#how, #operands)),
            Op::Select(..) => quote!(pass.select(#operands)),
        };
        quote!(let #name = #value;)
    });
    let result = node(block.result);
    quote!(#(#lines)* #result)
}

fn curve(function: Function) -> TokenStream {
    match function {
        Function::Square => quote!(Curve::Square),
        Function::Sin => quote!(Curve::Sin),
        Function::Cos => quote!(Curve::Cos),
        Function::Powi(exponent) => {
            let exponent = i64::from(exponent);
            quote!(Curve::Powi(#exponent))
        }
        Function::Rule(name) => {
            let name = format_ident!("{name}");
            quote!(Curve::#name)
        }
    }
}
