//! Writes the script out, with the calls that put blocks and sums into the plan.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::code::planar_rule;
use super::table::{Form, MAX_WRITTEN, Table, tables};
use crate::analyse::{Analysis, Definition};
use crate::graph::{Id, Node};
use crate::literal::Literal;
use crate::name::{Name, slots};
use crate::script::{Body, Statement};

/// The statements of the script.
pub fn layout(analysis: &Analysis, script: &Body) -> TokenStream {
    Writer { analysis, open: Vec::new(), written: HashSet::new() }.body(script)
}

impl ToTokens for Literal {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (inf, sup) = self.bounds();
        let floats = [self.float(), inf, sup].map(|float| match float {
            f64::INFINITY => quote!(::core::primitive::f64::INFINITY),
            f64::NEG_INFINITY => quote!(::core::primitive::f64::NEG_INFINITY),
            _ => syn::parse_str(&format!("{float:e}")).unwrap_or_default(),
        });
        tokens.extend(quote!(__gopt::Scalar::literal(#(#floats),*)));
    }
}

struct Writer<'a> {
    analysis: &'a Analysis,
    /// The code so far in each open body. A node is written into the one at its depth.
    open: Vec<TokenStream>,
    written: HashSet<Id>,
}

impl Writer<'_> {
    fn body(&mut self, body: &Body) -> TokenStream {
        let depth = self.open.len();
        self.open.push(TokenStream::new());
        let are_alike = |a: &Statement, b: &Statement| matches!((a, b), (Statement::Check(a, ..), Statement::Check(b, ..)) if a == b);
        for statements in body.statements.chunk_by(are_alike) {
            let code = match &statements[0] {
                Statement::Check(list, ..) => checks(*list, statements),
                Statement::Code(code) => code.clone(),
                Statement::Real(name, id) => {
                    let value = self.value(*id);
                    quote!(let #name = #value;)
                }
                Statement::Compound(parts) => {
                    let (heads, bodies): (Vec<_>, Vec<_>) =
                        parts.iter().map(|(head, body)| (head, self.body(body))).unzip();
                    quote!(#(#heads { #bodies })*;)
                }
            };
            self.open[depth].extend(code);
        }
        self.open.pop().unwrap_or_default()
    }

    /// Writes whatever a node needs, and returns the expression for it.
    fn value(&mut self, root: Id) -> TokenStream {
        // A chain of blocks can be too long for recursion.
        let mut pending = vec![(root, false)];
        while let Some((id, ready)) = pending.pop() {
            if ready {
                let (name, value) = (self.name(id), self.definition(id));
                self.open[self.analysis.graph.depth(id)]
                    .extend(value.map(|value| quote!(let #name = #value;)));
            } else if self.written.insert(id) {
                pending.push((id, true));
                pending.extend(self.needs(id).into_iter().rev().map(|id| (id, false)));
            }
        }
        self.reference(root)
    }

    fn needs(&self, id: Id) -> Vec<Id> {
        match self.analysis.definitions.get(&id) {
            Some(Definition::Block { inputs, constants, .. }) => [&inputs[..], constants].concat(),
            Some(Definition::Sum { constant, terms }) if terms.len() > MAX_WRITTEN => {
                let tables = tables(self.analysis, terms).into_iter();
                tables
                    .flat_map(|(_, table)| [table.slots, table.scalars].concat())
                    .chain([*constant])
                    .collect()
            }
            Some(Definition::Sum { constant, terms }) => {
                terms.iter().flat_map(|&(weight, term)| [weight, term]).chain([*constant]).collect()
            }
            None => self.analysis.graph[id].operands(),
        }
    }

    fn name(&self, id: Id) -> TokenStream {
        format_ident!("__gopt_n{}", id.index()).into_token_stream()
    }

    fn reference(&self, id: Id) -> TokenStream {
        match self.analysis.graph[id] {
            Node::Constant(name) | Node::Input(name) => name.into_token_stream(),
            Node::Boundary(inner) => self.reference(inner),
            _ => self.name(id),
        }
    }

    fn definition(&self, id: Id) -> Option<TokenStream> {
        let of = |id: &Id| self.reference(*id);
        Some(match self.analysis.definitions.get(&id) {
            Some(Definition::Block { block, inputs, constants }) => {
                block_call(*block, inputs.iter().map(of), constants.iter().map(of))
            }
            Some(Definition::Sum { constant, terms }) if terms.len() > MAX_WRITTEN => {
                let loops = tables(self.analysis, terms)
                    .into_iter()
                    .map(|(forms, table)| self.rows(&forms, &table));
                let constant = of(constant);
                quote!({
                    let mut __gopt_terms = ::std::vec::Vec::new();
                    #(#loops)*
                    __gopt_plan.sum(#constant, &__gopt_terms)?
                })
            }
            Some(Definition::Sum { constant, terms }) => {
                let (weights, terms) =
                    (terms.iter().map(|term| of(&term.0)), terms.iter().map(|term| of(&term.1)));
                let constant = of(constant);
                quote!(__gopt_plan.sum(#constant, &[#((#weights, #terms)),*])?)
            }
            None => {
                let node = &self.analysis.graph[id];
                return folded(node, node.operands().iter().map(of).collect());
            }
        })
    }

    /// The loop that adds a table's terms to a sum.
    fn rows(&self, forms: &[Form; 2], table: &Table) -> TokenStream {
        let ([weight, term], rows) = (forms.each_ref().map(read), table.rows);
        let slots = slots(table.slots.iter().map(|&id| match self.analysis.graph[id] {
            Node::Input(name) => Ok(name),
            _ => Err(self.reference(id)),
        }));
        let scalars = table.scalars.iter().map(|&id| self.reference(id));
        let words = proc_macro2::Literal::byte_string(&table.words);
        quote! {
            let __gopt_slots: &[__gopt::Slot] = #slots;
            let mut __gopt_table = __gopt::Table { words: #words, slots: __gopt_slots, scalars: &[#(#scalars),*] };
            for _ in 0..#rows {
                __gopt_terms.push((#weight, #term));
            }
        }
    }
}

/// One call for a run of checks on one list.
fn checks(list: Name, statements: &[Statement]) -> TokenStream {
    let accesses = statements.iter().filter_map(|statement| match statement {
        Statement::Check(_, index, source) => Some(quote!((#index, #source))),
        _ => None,
    });
    quote!(#list.check_all(const { &[#(#accesses),*] })?;)
}

/// The code that reads a value of this form from a table.
fn read(form: &Form) -> TokenStream {
    match form {
        Form::Literal => quote!(__gopt_table.literal()),
        Form::Slot => quote!(__gopt_table.slot()),
        Form::Scalar => quote!(__gopt_table.scalar()),
        Form::Block(block, inputs, constants) => {
            block_call(*block, inputs.iter().map(read), constants.iter().map(read))
        }
        Form::Folded(node, operands) => {
            folded(node, operands.iter().map(read).collect()).unwrap_or_default()
        }
    }
}

fn block_call(
    block: usize,
    inputs: impl Iterator<Item = TokenStream>,
    constants: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let block = super::block_name(block);
    quote!(__gopt_plan.block::<__gopt_blocks::#block>(&[#(#inputs),*], &[#(#constants),*])?)
}

/// The code that folds a constant node, unless it is a name already.
fn folded(node: &Node, operands: Vec<TokenStream>) -> Option<TokenStream> {
    let fold = |operator: TokenStream, operands: Vec<TokenStream>| match &operands[..] {
        [only] => only.clone(),
        _ => quote!(__gopt_plan.fold(__gopt::Operator::#operator, &[#(#operands),*])?),
    };
    Some(match *node {
        Node::Literal(literal) => quote!(#literal),
        Node::Sum(ref terms) => {
            let signed = terms
                .iter()
                .zip(operands)
                .map(|(term, x)| if term.negative { quote!(#x.negated()?) } else { x });
            fold(quote!(Add), signed.collect())
        }
        Node::Product(_) => fold(quote!(Mul), operands),
        Node::Quotient(..) => fold(quote!(Div), operands),
        Node::Unary(function, _) => quote!(__gopt_plan.unary(#function, #(#operands),*)),
        Node::Planar(function, ..) => {
            let rule = planar_rule(function, false);
            quote!(__gopt_plan.binary(#rule, #(#operands),*))
        }
        Node::Extremum(which, ..) => quote!(__gopt_plan.extremum(#which, #(#operands),*)),
        _ => return None,
    })
}
