//! Runs the stages on each objective, and puts the items around their output.

mod companion;
mod entry;
mod items;

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Error, Item, Result};

use crate::analyse::{Block, Cut};
use crate::attribute::Arguments;
use crate::lower::Lowered;
use crate::resolve::{self, Marked};
use crate::script::Body;
use crate::signature::{self, Role, Signature};
use crate::tree::{Program, Source};
use crate::{analyse, confirm, emit, lower, simplify, source, types};
use items::{Compiled, Items};

const MISPLACED: &str =
    "`#[objective]` goes on a fn with a body, an `impl` block or an inline module";

/// The item as written, and what `#[objective]` adds to it.
pub fn objective(attribute: TokenStream, tokens: TokenStream) -> TokenStream {
    let (item, tokens) = match source::item(tokens.clone()) {
        Ok(read) => read,
        Err(source::Unread::Syntax(error)) => {
            return [error.into_compile_error(), tokens].into_iter().collect();
        }
        // Such an item may be more than rustc can take.
        Err(source::Unread::TooLarge(error)) => return error.into_compile_error(),
    };
    let added = match item {
        Item::Fn(_) | Item::Impl(_) | Item::Mod(syn::ItemMod { content: Some(_), .. }) => {
            objectives(attribute, item)
        }
        _ => misplaced(),
    };
    let item = source::unmarked(tokens, added);
    quote!(#[allow(dead_code)] #item)
}

fn misplaced() -> TokenStream {
    Error::new(Span::call_site(), MISPLACED).into_compile_error()
}

/// The mark on a fn or an `impl` block inside the item, as the tokens of its arguments.
fn mark(attributes: &[syn::Attribute]) -> Option<TokenStream> {
    let mark = attributes.iter().find(|attribute| source::is_objective_mark(attribute.path()))?;
    Some(mark.meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default())
}

fn objectives(attribute: TokenStream, item: Item) -> TokenStream {
    let is_module = matches!(item, Item::Mod(_));
    let (program, functions) = resolve::resolve(item);
    let program = Rc::new(program);
    // A fn by itself is marked already, and so is the only one in a marked `impl` block.
    let is_implied = |function: &Marked| match &function.header {
        Some(header) => header.functions == 1 && (!is_module || mark(&header.attributes).is_some()),
        None => !is_module,
    };
    let marked: Vec<&Marked> = functions
        .iter()
        .filter(|function| mark(&function.attributes).is_some() || is_implied(function))
        .collect();
    if marked.is_empty() {
        let message =
            "there is no objective in here: put `#[objective]` also on each fn that is one";
        return Error::new(Span::call_site(), message).into_compile_error();
    }
    let expand = |function: &&Marked| {
        let inner =
            function.header.iter().map(|header| &header.attributes).chain([&function.attributes]);
        let marks =
            [attribute.clone()].into_iter().chain(inner.filter_map(|attributes| mark(attributes)));
        one(&program, function, marks)
    };
    marked.iter().map(expand).collect()
}

/// The items for one objective. `marks` are the arguments of the attributes around it and on it.
fn one(
    program: &Rc<Program>,
    marked: &Marked,
    marks: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    if marked.header.is_none()
        && let Some(receiver) = marked.signature.receiver()
    {
        let message =
            "the macro cannot see the type of `self`: put `#[objective]` on the `impl` block too";
        return Error::new_spanned(receiver, message).into_compile_error();
    }
    let mut arguments = Arguments::default();
    let read = marks.into_iter().try_for_each(|mark| arguments.read(mark));
    let (signature, checked) = Signature::read(program, marked);
    let (name, runtime) = (arguments.type_name(&marked.signature.ident), arguments.runtime());
    let compiled = read
        .and(checked)
        .and(name.clone())
        .and_then(|_| compile(program, marked, &signature, &runtime));
    let error = compiled.as_ref().err().map(Error::to_compile_error);
    // Beside an error the items are stubs, so that their uses cause no more errors.
    let items = name
        .ok()
        .map(|name| Items { marked, signature: &signature, name, runtime }.all(compiled.ok()));
    quote!(#error #items)
}

fn compile(
    program: &Rc<Program>,
    marked: &Marked,
    signature: &Signature,
    runtime: &syn::Path,
) -> Result<Compiled> {
    let source = |(index, parameter): (usize, &signature::Parameter)| {
        matches!(parameter.role, Role::Data)
            .then(|| Source(signature::argument(index).into_token_stream()))
    };
    let data: Vec<Option<Source>> = signature.parameters.iter().enumerate().map(source).collect();
    let typed = Rc::new(types::infer(program, marked.function, &data));
    let lowered = lower::lower(&typed, signature)?;
    let (may_panic, mut blocks) = (lowered.may_panic, Vec::new());
    Ok(Compiled {
        script: script(lowered, &mut blocks),
        blocks: emit::blocks(&blocks, runtime),
        witnesses: confirm::witnesses(&typed),
        may_panic,
    })
}

/// The code that lays the objective out. One that may branch to infinity has a second form, in
/// which the runtime can turn such branches into constraints.
fn script(lowered: Lowered, blocks: &mut Vec<Block>) -> TokenStream {
    let Lowered { graph, mut script, is_constrained, has_wall, .. } = lowered;
    let mut written = |mut script: Body, cut| {
        let graph = match cut {
            Cut::Whole => simplify::simplify(&graph, &mut script),
            Cut::Terms | Cut::Branches => simplify::with_weights_apart(&graph, &mut script),
        };
        emit::layout(&analyse::analyse(&graph, &mut script, cut, blocks), &script)
    };
    let second = has_wall.then(|| script.clone());
    emit::add_traces(&graph, &mut script);
    let first = written(script, if is_constrained { Cut::Terms } else { Cut::Whole });
    match second.map(|script| written(script, Cut::Branches)) {
        Some(second) => quote!(if __gopt_plan.wants_branches() { #second } else { #first }),
        None => first,
    }
}
