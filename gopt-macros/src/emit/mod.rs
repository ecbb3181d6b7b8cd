//! Writes the code: every pass of every block, and the script that lays the blocks out.

mod code;
mod contract;
mod derivative;
mod enclose;
mod layout;
mod range;
mod slope;
mod table;
mod trace;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::analyse::{Block, Op};
pub use layout::layout;
use range::Form;
use slope::Order;
pub use trace::add_traces;

fn block_name(index: usize) -> Ident {
    format_ident!("Block{index}")
}

/// A module with the blocks. In a module, none of the user's names is in scope.
pub fn blocks(blocks: &[Block], runtime: &syn::Path) -> TokenStream {
    let blocks = blocks.iter().enumerate().map(|(index, shape)| block(&block_name(index), shape));
    quote! {
        mod __gopt_blocks {
            use #runtime::__private::{self as __gopt, *};
            #(#blocks)*
        }
    }
}

fn block(name: &Ident, block: &Block) -> TokenStream {
    let (inputs, cells) = (block.inputs(), block.cells.len());
    let constants = block.cells.iter().filter(|&&op| op == Op::Constant).count();
    let enclose = enclose::enclose(block);
    let (range, gradient, contract) = (
        range::range(block, Form::Natural),
        derivative::gradient(block),
        contract::contract(block),
    );
    let (first_order, second_order) =
        (slope::slopes(block, Order::First), slope::slopes(block, Order::Second));
    let centred = block.overestimated().contains(&true).then(|| {
        let body = range::range(block, Form::Centred);
        quote! {
            const REPEATS_INPUTS: bool = true;

            fn centred_range<A: Arithmetic>(cells: &mut [A], regularity: &mut [Regularity], centre: &[A]) -> (A, Regularity) {
                #body
            }
        }
    });
    let (pairs, hessian) = derivative::hessian(block);
    let pairs = pairs.iter().map(|(p, q)| quote!((#p, #q)));
    quote! {
        pub struct #name;

        impl Block for #name {
            const INPUTS: usize = #inputs;
            const CONSTANTS: usize = #constants;
            const CELLS: usize = #cells;
            const PAIRS: &'static [(u8, u8)] = &[#(#pairs),*];

            #[inline]
            fn range<A: Arithmetic>(cells: &mut [A], regularity: &mut [Regularity]) -> (A, Regularity) {
                #range
            }

            #centred

            #[inline]
            fn gradient<A: Arithmetic>(cells: &[A], partials: &mut [A]) {
                #gradient
            }

            fn hessian<A: Arithmetic>(cells: &[A], entries: &mut [A]) {
                #hessian
            }

            fn contract<A: Arithmetic>(cells: &[A], regularity: &[Regularity], target: A, inputs: &mut [A]) -> Option<()> {
                #contract
            }

            fn first_order<A: Arithmetic>(cells: &mut [A], input: usize, centre: A) -> (A, A) {
                #first_order
            }

            fn second_order<A: Arithmetic>(cells: &mut [A], input: usize, centre: A) -> (A, Slopes<A>) {
                #second_order
            }

            fn enclose(pass: &mut dyn Pass, leaves: &[Node]) -> Node {
                #enclose
            }
        }
    }
}
