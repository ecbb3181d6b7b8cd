//! What the names in scope mean.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use syn::Member;
use syn::ext::IdentExt;

use crate::library::IntegerType;
use crate::tree::{Binding, FunctionId, StructId, Type};

/// Rust keeps the names of values apart from those of types and modules.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Type,
}

#[derive(Clone)]
pub enum Meaning {
    Variable(Binding),
    ConstParameter(Binding),
    /// With whether a bound gives it `From::from`.
    TypeParameter(Binding, bool),
    Function(FunctionId),
    /// A const that is an integer literal. Knowing it now lets its loops unroll.
    Integer(i128, IntegerType),
    /// Any other const, with its type if that holds a struct in sight.
    Constant(Type),
    Struct(StructId),
    Alias(Type),
    /// An import of this path. It may be in either space.
    Import(Vec<String>),
    /// An item that `cfg` may remove, and that hides another name if it stays.
    Doubtful,
    /// Any other item.
    Other,
}

struct Entry {
    meaning: Meaning,
    /// For a variable, the macro expansion that it comes from.
    origin: Option<String>,
    /// How many blocks with glob imports lie around its declaration.
    globs: usize,
}

type Key = (Space, String);

#[derive(Default)]
pub struct Names {
    /// For each name its meanings, the innermost last.
    entries: HashMap<Key, Vec<Entry>>,
    declared: Vec<Key>,
    /// The glob imports of the blocks around.
    globs: Vec<TokenStream>,
}

/// A state of the names to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

/// A name as rustc compares it: `r#g` is `g`.
pub fn spelling(name: &Ident) -> String {
    name.unraw().to_string()
}

/// A field's name in the one form that is raw only if it must be.
pub fn member(written: &Member) -> Member {
    match written {
        Member::Named(name)
            if syn::parse_str::<Ident>(&spelling(name)).is_ok() && spelling(name) != "gen" =>
        {
            Member::Named(name.unraw())
        }
        _ => written.clone(),
    }
}

/// Tells apart equal names that come from different `macro_rules!` expansions.
pub fn origin(name: &Ident) -> String {
    // Stable Rust shows a span's hygiene only here, as a leading `#3`.
    let span = format!("{:?}", name.span());
    span.split(' ').next().filter(|mark| mark.starts_with('#')).unwrap_or("").to_owned()
}

impl Names {
    pub fn declare(&mut self, space: Space, name: &Ident, meaning: Meaning) {
        let origin = matches!(meaning, Meaning::Variable(_)).then(|| origin(name));
        let key = (space, spelling(name));
        let entry = Entry { meaning, origin, globs: self.globs.len() };
        self.entries.entry(key.clone()).or_default().push(entry);
        self.declared.push(key);
    }

    /// Notes the glob imports of a block. Its own items, which win over them, come after.
    pub fn import_all(&mut self, imports: TokenStream) {
        self.globs.push(imports);
    }

    /// The meaning of a name, and the glob imports that would hide it if they held that name.
    pub fn find(&self, space: Space, name: &Ident) -> Option<(&Meaning, &[TokenStream])> {
        let (entries, wanted) = (self.entries.get(&(space, spelling(name)))?, origin(name));
        let is_visible = |entry: &&Entry| entry.origin.as_ref().is_none_or(|own| *own == wanted);
        let entry = entries.iter().rfind(is_visible)?;
        Some((&entry.meaning, &self.globs[entry.globs..]))
    }

    pub fn mark(&self) -> Mark {
        Mark(self.declared.len(), self.globs.len())
    }

    /// The meaning that a name had at the mark.
    pub fn find_at(&self, mark: Mark, space: Space, name: &Ident) -> Option<&Meaning> {
        let key = (space, spelling(name));
        let count = self.declared[..mark.0].iter().filter(|declared| **declared == key).count();
        Some(&self.entries.get(&key)?[..count].last()?.meaning)
    }

    pub fn forget_since(&mut self, Mark(declared, globs): Mark) {
        for key in self.declared.drain(declared..) {
            self.entries.get_mut(&key).and_then(Vec::pop);
        }
        self.globs.truncate(globs);
    }
}
