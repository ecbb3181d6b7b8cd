//! The state of resolving, and the steps that all parts of it share.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Display;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::names::{Mark, Meaning, Names, Space};
use crate::tree::{
    Assumption, Binding, Expr, ExprId, ExprKind, FunctionId, Hole, Label, Program, Scope, Site,
    StructId, Type, Use,
};

/// An outermost fn, as it is written.
pub struct Marked {
    pub function: FunctionId,
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub signature: syn::Signature,
    /// The `impl` block that it is in.
    pub header: Option<Header>,
}

/// What an `impl` block says before its braces.
#[derive(Clone)]
pub struct Header {
    pub attributes: Vec<syn::Attribute>,
    pub generics: syn::Generics,
    pub owner: syn::Type,
    pub implements: Option<syn::Path>,
    /// The number of its fns.
    pub functions: usize,
}

/// What `Self` means.
#[derive(Clone)]
pub struct Owner {
    pub ty: Type,
    /// Its path, without generic arguments.
    pub path: TokenStream,
    /// Its associated types.
    pub types: HashMap<String, Type>,
}

/// A loop or a block that `break` can leave.
pub struct Breakable {
    pub label: Label,
    /// The spelling and the origin of its name.
    pub name: Option<(String, String)>,
    pub is_loop: bool,
}

/// A closure whose body is being resolved.
pub struct OpenClosure {
    /// The bindings before this one are outside it.
    pub first: Binding,
    pub captures: BTreeMap<Binding, Use>,
}

pub struct Resolver {
    pub program: Program,
    pub outermost: Vec<Marked>,
    pub names: Names,
    /// The names of the module, which a path from `self` means.
    pub module: Mark,
    pub scope: Scope,
    pub site: Site,
    pub owner: Option<Owner>,
    pub breakables: Vec<Breakable>,
    pub closures: Vec<OpenClosure>,
    pub used: HashSet<Binding>,
    pub mutable: HashSet<Binding>,
    /// The types out of sight that have an `impl` block, by their paths.
    pub implemented: Vec<(String, StructId)>,
    /// The number of `&&` and `||` so far.
    pub connectives: usize,
    /// The last number given to a binding, an expression, a label or a site.
    last: usize,
}

/// Code that an objective cannot use.
pub fn refused(tokens: impl ToTokens, message: impl Display) -> ExprKind {
    ExprKind::Refused(syn::Error::new_spanned(tokens, message))
}

impl Resolver {
    pub fn new() -> Self {
        let names = Names::default();
        Self {
            program: Program::default(),
            outermost: Vec::new(),
            module: names.mark(),
            names,
            scope: Scope::default(),
            site: Site::default(),
            owner: None,
            breakables: Vec::new(),
            closures: Vec::new(),
            used: HashSet::new(),
            mutable: HashSet::new(),
            implemented: Vec::new(),
            connectives: 0,
            last: 0,
        }
    }

    /// A number that nothing has yet.
    pub fn number(&mut self) -> usize {
        self.last += 1;
        self.last
    }

    pub fn node(&mut self, span: Span, kind: ExprKind) -> Expr {
        Expr { id: ExprId(self.number()), span, kind }
    }

    pub fn assume(&mut self, assumption: Assumption) {
        self.program.assumptions.push((self.site, assumption));
    }

    /// Runs `body`, and then forgets the names that it declared.
    pub fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (names, scope, site) = (self.names.mark(), self.scope.clone(), self.site);
        let result = body(self);
        self.names.forget_since(names);
        (self.scope, self.site) = (scope, site);
        result
    }

    /// Starts a site. Returns the statement that holds its place in the witness.
    pub fn open_site(&mut self) -> syn::Stmt {
        self.site = Site(self.number());
        let mark = Hole::Site(self.site).mark();
        syn::Stmt::Expr(syn::Expr::Verbatim(quote!(#mark)), Some(Default::default()))
    }

    /// The meaning of a name, which no glob import on the way may hide.
    pub fn meaning(&mut self, space: Space, name: &Ident) -> Option<Meaning> {
        let (meaning, globs) = self.names.find(space, name)?;
        let (meaning, imports) = (meaning.clone(), quote!(#(#globs)*));
        if !imports.is_empty() && name != "self" {
            let is_type = space == Space::Type;
            self.assume(Assumption::NotImported { imports, name: name.clone(), is_type });
        }
        Some(meaning)
    }

    /// Notes a use of a variable, for the closures that capture it.
    pub fn note(&mut self, binding: Binding, how: Use) {
        self.used.insert(binding);
        for closure in self.closures.iter_mut().filter(|closure| binding < closure.first) {
            let known = closure.captures.entry(binding).or_insert(how);
            *known = how.max(*known);
        }
    }

    /// Tokens for use outside the `impl` block and the fn that they are in.
    pub fn detached(&self, tokens: TokenStream) -> TokenStream {
        let mut is_lifetime = false;
        let detach = |token: TokenTree| {
            let after_quote = is_lifetime;
            is_lifetime = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
            match (&token, &self.owner) {
                (TokenTree::Ident(_), _) if after_quote => quote!(_),
                (TokenTree::Ident(word), Some(owner)) if word == "Self" => owner.path.clone(),
                (TokenTree::Group(group), _) => {
                    let mut new = Group::new(group.delimiter(), self.detached(group.stream()));
                    new.set_span(group.span());
                    new.into_token_stream()
                }
                _ => token.into_token_stream(),
            }
        };
        // A lifetime's quote and name must stay in one stream.
        tokens.into_iter().flat_map(detach).collect()
    }

    /// Whether tokens name a generic parameter, which is not in scope in the script.
    pub fn is_generic(&self, tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => self.is_generic(group.stream()),
            TokenTree::Ident(name) => [Space::Type, Space::Value].into_iter().any(|space| {
                let meaning = self.names.find(space, &name).map(|found| found.0);
                matches!(meaning, Some(Meaning::TypeParameter(..) | Meaning::ConstParameter(_)))
            }),
            _ => false,
        })
    }
}
