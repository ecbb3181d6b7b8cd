//! The names by which the graph and the script refer to the script's values.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

/// A local variable of the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    number: usize,
    /// How many loops and branches lie around its definition.
    pub depth: usize,
    /// If it is a list of slots, the one that is meant.
    element: Option<usize>,
}

impl Name {
    pub fn new(number: usize, depth: usize) -> Self {
        Self { number, depth, element: None }
    }

    /// The number of the name that is spelled so, if it is one.
    pub fn number_in(word: &str) -> Option<usize> {
        word.strip_prefix(PREFIX)?.parse().ok()
    }

    /// A slot in this list. It takes no statement, of which a long sum would need thousands.
    pub fn element(self, index: usize) -> Self {
        Self { element: Some(index), ..self }
    }
}

const PREFIX: &str = "__gopt_v";

impl ToTokens for Name {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        format_ident!("{PREFIX}{}", self.number).to_tokens(tokens);
        tokens.extend(self.element.map(|index| quote!(.at(#index))));
    }
}

/// The script's slice of these slots. Each is a name, or else code. Among many, each run from one
/// list is picked by a table of its indices.
pub fn slots(names: impl IntoIterator<Item = Result<Name, TokenStream>>) -> TokenStream {
    const LONG: usize = 50;
    let names: Vec<_> = names.into_iter().collect();
    let list = |name: &Result<Name, _>| {
        name.as_ref().ok().and_then(|name| name.element.map(|_| Name { element: None, ..*name }))
    };
    let written = |names: &[Result<Name, TokenStream>]| {
        let names =
            names.iter().map(|name| name.clone().map_or_else(|code| code, Name::into_token_stream));
        quote!(&[#(#names),*])
    };
    if names.len() < LONG {
        return written(&names);
    }
    let runs = names.chunk_by(|a, b| list(a) == list(b)).map(|run| match list(&run[0]) {
        Some(list) => {
            let indices = run.iter().flatten().filter_map(|name| name.element);
            quote!(&#list.picked(&[#(#indices),*]))
        }
        None => written(run),
    });
    quote!(&[#(#runs as &[__gopt::Slot]),*].concat())
}
