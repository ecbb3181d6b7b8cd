//! The script: Rust code that runs once per solve, and lays the objective out.
//!
//! It holds what the expansion cannot know but the variables do not affect: lengths, data, outer
//! constants, and the loops and branches on them. Its statements are in single-assignment form.
//! Where one needs a real expression it names a node of the [graph](crate::graph).

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::graph::Id;
use crate::name::Name;

/// A statement of the script.
#[derive(Clone)]
pub enum Statement {
    Code(TokenStream),
    /// Binds a name to a node: to its slot if it varies, else to its value.
    Real(Name, Id),
    /// Fails unless a list has this index. The text is that of the access.
    Check(Name, usize, String),
    /// A loop, a labelled block or an `if`: each body with the code before it.
    Compound(Vec<(TokenStream, Body)>),
}

/// The statements in one pair of braces.
#[derive(Clone, Default)]
pub struct Body {
    pub statements: Vec<Statement>,
    /// The names bound here by the text of their value, each with its statement's index.
    known: HashMap<String, (Name, usize)>,
}

impl Body {
    /// Visits every node that the statements name.
    pub fn for_each_root(&mut self, visit: &mut impl FnMut(&mut Id)) {
        for statement in &mut self.statements {
            match statement {
                Statement::Code(_) | Statement::Check(..) => {}
                Statement::Real(_, id) => visit(id),
                Statement::Compound(parts) => {
                    parts.iter_mut().for_each(|part| part.1.for_each_root(visit))
                }
            }
        }
    }

    pub fn roots(&mut self) -> Vec<Id> {
        let mut roots = Vec::new();
        self.for_each_root(&mut |id| roots.push(*id));
        roots
    }
}

/// A script under construction.
pub struct Script {
    /// The bodies that are open, the outermost first.
    open: Vec<Body>,
    depths: Vec<usize>,
}

/// A state of the script to go back to.
pub struct Mark(Vec<usize>);

impl Script {
    pub fn new() -> Self {
        Self { open: vec![Body::default()], depths: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.open.len() - 1
    }

    /// The number of names made so far.
    pub fn names(&self) -> usize {
        self.depths.len()
    }

    /// A new name for the innermost body.
    pub fn name(&mut self) -> Name {
        self.name_at(self.depth())
    }

    fn name_at(&mut self, depth: usize) -> Name {
        self.depths.push(depth);
        Name::new(self.depths.len() - 1, depth)
    }

    pub fn push(&mut self, statement: Statement) {
        let depth = self.depth();
        self.open[depth].statements.push(statement);
    }

    pub fn code(&mut self, code: TokenStream) {
        self.push(Statement::Code(code));
    }

    /// Binds a value that may fail, here.
    pub fn bind(&mut self, value: TokenStream) -> Name {
        self.define(self.depth(), value.to_string(), |name| {
            Statement::Code(quote!(let #name = #value;))
        })
    }

    /// Binds a value that cannot fail, outside as many loops as its operands allow.
    pub fn hoist(&mut self, value: TokenStream) -> Name {
        let depth = self.depth_of(value.clone());
        self.define(depth, value.to_string(), |name| Statement::Code(quote!(let #name = #value;)))
    }

    /// Checks an index that is known now, unless that has been done.
    pub fn check(&mut self, list: Name, index: usize, source: &str) {
        self.define(self.depth(), format!("{list:?}[{index}]"), |_| {
            Statement::Check(list, index, source.to_owned())
        });
    }

    /// Binds a node that has the given depth.
    pub fn real(&mut self, id: Id, depth: usize) -> Name {
        self.define(depth, format!("{id:?}"), |name| Statement::Real(name, id))
    }

    /// The name in scope that stands for this value.
    pub fn known(&self, value: &TokenStream) -> Option<Name> {
        self.find(&value.to_string())
    }

    /// Lets a name stand for this value, from the last statement on.
    pub fn remember(&mut self, value: &TokenStream, name: Name) {
        let depth = self.depth();
        let body = &mut self.open[depth];
        body.known.entry(value.to_string()).or_insert((name, body.statements.len() - 1));
    }

    fn find(&self, key: &str) -> Option<Name> {
        self.open.iter().find_map(|body| body.known.get(key)).map(|known| known.0)
    }

    fn define(
        &mut self,
        depth: usize,
        key: String,
        statement: impl FnOnce(Name) -> Statement,
    ) -> Name {
        if let Some(name) = self.find(&key) {
            return name;
        }
        let name = self.name_at(depth);
        let body = &mut self.open[depth];
        body.known.insert(key, (name, body.statements.len()));
        body.statements.push(statement(name));
        name
    }

    fn depth_of(&self, code: TokenStream) -> usize {
        let depth = |token| match token {
            TokenTree::Group(group) => self.depth_of(group.stream()),
            TokenTree::Ident(ident) => {
                Name::number_in(&ident.to_string()).map_or(0, |number| self.depths[number])
            }
            _ => 0,
        };
        code.into_iter().map(depth).max().unwrap_or(0)
    }

    /// Goes on in a nested body, new or continued.
    pub fn enter(&mut self, body: Body) {
        self.open.push(body);
    }

    /// Closes the innermost body.
    pub fn leave(&mut self) -> Body {
        self.open.pop().unwrap_or_default()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.open.iter().map(|body| body.statements.len()).collect())
    }

    /// Forgets everything written since the mark.
    pub fn rewind(&mut self, mark: &Mark) {
        self.open.truncate(mark.0.len());
        for (body, &len) in self.open.iter_mut().zip(&mark.0) {
            body.statements.truncate(len);
            body.known.retain(|_, &mut (_, index)| index < len);
        }
    }
}
