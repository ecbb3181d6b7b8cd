//! The backward pass, which narrows the inputs to where the result can lie in a target.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::code::planar_rule;
use crate::analyse::{Block, Op};
use crate::graph::Function;

/// The body of `Block::contract`. `z7` is the narrowed range of cell 7.
pub fn contract(block: &Block) -> TokenStream {
    let z = |cell: usize| format_ident!("z{cell}");
    let uses = block.uses();
    let live = || (0..block.cells.len()).filter(|&cell| uses[cell] > 0);
    let starts = live().map(|cell| {
        let name = z(cell);
        match block.cells[cell] {
            Op::Input => quote!(let mut #name = inputs[#cell];),
            _ if cell == block.result => quote!(let #name = target;),
            _ => quote!(let mut #name = cells[#cell];),
        }
    });
    let steps = live().rev().filter_map(|cell| {
        let (w, op) = (z(cell), block.cells[cell]);
        let operands = op.operands();
        let names: Vec<_> = operands.iter().map(|&operand| z(operand)).collect();
        let (u, v) = (names.first()?, names.last()?);
        let narrow = |index: usize, narrowed: TokenStream| {
            let name = &names[index];
            (block.cells[operands[index]] != Op::Constant).then(|| quote!(#name = #narrowed?;))
        };
        let both = |left, right| {
            let (left, right) = (narrow(0, left), narrow(1, right));
            quote!(#left #right)
        };
        let step = match op {
            Op::Input | Op::Constant => return None,
            Op::Neg(_) => narrow(0, quote!(#u.intersect(-#w)))?,
            Op::Add(..) => both(quote!(term(#w, #u, #v)), quote!(term(#w, #v, #u))),
            Op::Sub(..) => both(quote!(term(#w, #u, -#v)), quote!(term(-#w, #v, -#u))),
            Op::Mul(..) => both(quote!(factor(#w, #u, #v)), quote!(factor(#w, #v, #u))),
            Op::Div(..) => both(quote!(dividend(#w, #u, #v)), quote!(factor(#u, #v, #w))),
            Op::Unary(function @ (Function::Sin | Function::Cos), _) => {
                narrow(0, quote!(#function.preimage(#u, only_cuts(#w, cells[#cell]))))?
            }
            Op::Unary(function, _) => narrow(0, quote!(#function.preimage(#u, #w)))?,
            Op::Planar(function, _, b) => {
                let rule = planar_rule(function, block.cells[b] != Op::Constant);
                narrow(0, quote!(#rule.preimage(#u, #v, #w)))?
            }
            // These drop a NaN, so they say nothing about an operand that may be one.
            Op::Extremum(rule, ..) => quote!(if regularity[#cell].is_defined() { (#u, #v) = #rule.preimage(#w, #u, #v)?; }),
            Op::Compare(rule, ..) => quote!(if regularity[#cell].is_defined() { (#u, #v) = #rule.preimage(#w, #u, #v)?; }),
            Op::Select(..) => quote!((#(#names),*) = branch(#w, #(#names),*)?;),
        };
        Some(quote!(if !#w.same(cells[#cell]) { #step }))
    });
    let results = (0..block.inputs()).map(|input| {
        let name = z(input);
        quote!(inputs[#input] = #name;)
    });
    let count = block.cells.len();
    quote!(assert!(cells.len() == #count); #(#starts)* #(#steps)* #(#results)* Some(()))
}
