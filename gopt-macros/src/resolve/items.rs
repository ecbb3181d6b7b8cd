//! The items of a module or a block: declaring their names, and resolving all but their fns.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Fields, Item, ItemConst, ItemStruct, Member, UseTree};

use super::names::{Meaning, Space, member, spelling};
use super::resolver::Resolver;
use super::screen;
use crate::tree::{FunctionId, Struct, StructId, Type, bare};

/// The names that an import brings in, each with its path. Returns whether it has a glob.
fn imports(tree: &UseTree, parents: &[Ident], found: &mut Vec<(Ident, Vec<String>)>) -> bool {
    let mut leaf = |name: &Ident, alias: Option<&Ident>| {
        let path: Vec<&Ident> =
            parents.iter().chain([name]).filter(|&part| part != "self").collect();
        let alias = alias.or(path.last().copied()).cloned();
        found.extend(alias.map(|alias| (alias, path.into_iter().map(spelling).collect())));
        false
    };
    match tree {
        UseTree::Name(name) => leaf(&name.ident, None),
        UseTree::Rename(name) => leaf(&name.ident, Some(&name.rename)),
        UseTree::Glob(_) => true,
        UseTree::Path(path) => {
            imports(&path.tree, &[parents, std::slice::from_ref(&path.ident)].concat(), found)
        }
        UseTree::Group(group) => {
            group.items.iter().filter(|tree| imports(tree, parents, found)).count() > 0
        }
    }
}

/// The import with only its globs.
fn globs(tree: &UseTree) -> TokenStream {
    match tree {
        UseTree::Glob(glob) => glob.to_token_stream(),
        UseTree::Path(syn::UsePath { ident, tree, .. }) => {
            let rest = globs(tree);
            if rest.is_empty() { rest } else { quote!(#ident::#rest) }
        }
        UseTree::Group(group) => {
            let parts = group.items.iter().map(globs).filter(|part| !part.is_empty());
            quote!({ #(#parts),* })
        }
        _ => TokenStream::new(),
    }
}

/// The names that an item declares other than by an import, with its attributes.
fn declared(item: &Item) -> Vec<(Space, &Ident, &[syn::Attribute])> {
    let (spaces, name, attributes): (&[Space], _, _) = match item {
        Item::Fn(item) => (&[Space::Value], &item.sig.ident, &item.attrs),
        Item::Const(item) => (&[Space::Value], &item.ident, &item.attrs),
        Item::Static(item) => (&[Space::Value], &item.ident, &item.attrs),
        Item::Struct(item) if !matches!(item.fields, Fields::Named(_)) => {
            (&[Space::Value, Space::Type], &item.ident, &item.attrs)
        }
        Item::Struct(item) => (&[Space::Type], &item.ident, &item.attrs),
        Item::Enum(item) => (&[Space::Type], &item.ident, &item.attrs),
        Item::Union(item) => (&[Space::Type], &item.ident, &item.attrs),
        Item::Type(item) => (&[Space::Type], &item.ident, &item.attrs),
        Item::Trait(item) => (&[Space::Type], &item.ident, &item.attrs),
        Item::Mod(item) => (&[Space::Type], &item.ident, &item.attrs),
        Item::ForeignMod(block) => return block.items.iter().filter_map(foreign).collect(),
        _ => return Vec::new(),
    };
    spaces.iter().map(|&space| (space, name, &attributes[..])).collect()
}

fn foreign(item: &syn::ForeignItem) -> Option<(Space, &Ident, &[syn::Attribute])> {
    match item {
        syn::ForeignItem::Fn(item) => Some((Space::Value, &item.sig.ident, &item.attrs)),
        syn::ForeignItem::Static(item) => Some((Space::Value, &item.ident, &item.attrs)),
        _ => None,
    }
}

/// Whether the declaration shows all that a struct holds.
fn is_plain(item: &ItemStruct) -> bool {
    screen::attributes(&item.attrs).is_none()
        && item.fields.iter().all(|field| !screen::is_conditional(&field.attrs))
}

/// Whether a type is a struct, or a list of them.
fn holds_structs(ty: &Type) -> bool {
    match ty.referent() {
        Type::Array(item, _) | Type::Slice(item) => holds_structs(item),
        ty => matches!(ty, Type::Struct(..)),
    }
}

/// The items as the script needs them, to give their meaning to outer paths.
fn copies(items: &[&mut Item]) -> TokenStream {
    // Only the code in an `impl` block or a trait can need the other fns.
    let has_code = items.iter().any(|item| matches!(item, Item::Impl(_) | Item::Trait(_)));
    let needed = items.iter().filter(|item| match item {
        Item::Fn(function) => has_code || function.sig.constness.is_some(),
        _ => true,
    });
    quote!(#(#needed)*)
}

/// Whether an `impl` block names a type or a trait of these. Any other cannot be copied.
fn is_about(block: &syn::ItemImpl, names: &[String]) -> bool {
    let paths = block.trait_.iter().map(|implemented| implemented.1.to_token_stream());
    let mut words = paths.flatten().chain(block.self_ty.to_token_stream());
    words.any(|word| names.contains(&word.to_string()))
}

impl Resolver {
    /// Resolves the items that the attribute is on.
    pub(super) fn module(&mut self, mut items: Vec<&mut Item>) {
        let functions = self.declare_items(&items);
        self.module = self.names.mark();
        self.define_functions(&mut items, functions, true);
    }

    /// Resolves the items of a block, whose site is open.
    pub(super) fn local_items(&mut self, mut items: Vec<&mut Item>) {
        let names = items.iter().flat_map(|item| declared(item));
        let names: Vec<String> = names.map(|name| name.1.to_string()).collect();
        for item in &mut items {
            if matches!(&**item, Item::Impl(block) if !is_about(block, &names)) {
                **item = Item::Verbatim(TokenStream::new());
            }
        }
        self.scope = self.scope.with(copies(&items));
        let functions = self.declare_items(&items);
        self.define_functions(&mut items, functions, false);
    }

    /// Declares all names, and resolves all types. Returns the numbers of the free fns.
    fn declare_items(&mut self, items: &[&mut Item]) -> Vec<FunctionId> {
        self.declare_imports(items);
        for (space, name, attributes) in items.iter().flat_map(|item| declared(item)) {
            self.declare_unless_doubtful(space, name, attributes, Meaning::Other);
        }
        let (mut functions, mut structs) = (Vec::new(), Vec::new());
        for item in items {
            match &**item {
                Item::Fn(item) => functions.push(self.declare_function(item)),
                Item::Const(item) => self.declare_const(item),
                Item::Struct(item) if is_plain(item) => {
                    structs.push((self.declare_struct(item), item))
                }
                _ => {}
            }
        }
        for item in items {
            match &**item {
                Item::Impl(block) => self.declare_implemented(&block.self_ty, &block.generics),
                // An alias that comes later stays an outer type here, which is just as true.
                Item::Type(alias)
                    if alias.generics.params.is_empty()
                        && screen::attributes(&alias.attrs).is_none() =>
                {
                    let ty = self.ty(&alias.ty);
                    self.names.declare(Space::Type, &alias.ident, Meaning::Alias(ty));
                }
                _ => {}
            }
        }
        structs.into_iter().for_each(|(id, item)| self.define_struct(id, item));
        for item in items {
            match &**item {
                Item::Const(item) => self.declare_structs(&item.ident, &item.ty, &item.attrs),
                Item::Static(item) => self.declare_structs(&item.ident, &item.ty, &item.attrs),
                _ => {}
            }
        }
        functions
    }

    fn declare_imports(&mut self, items: &[&mut Item]) {
        let (mut named, mut all) = (Vec::new(), TokenStream::new());
        for item in items {
            let Item::Use(import) = &**item else { continue };
            let mut found = Vec::new();
            if imports(&import.tree, &[], &mut found) {
                let (attributes, root, tree) =
                    (&import.attrs, import.leading_colon, globs(&import.tree));
                all.extend(quote!(#(#attributes)* use #root #tree;));
            }
            named.extend(found.into_iter().map(|(name, path)| (name, path, &import.attrs)));
        }
        if !all.is_empty() {
            self.names.import_all(all);
        }
        for (name, path, attributes) in named {
            for space in [Space::Value, Space::Type] {
                self.declare_unless_doubtful(
                    space,
                    &name,
                    attributes,
                    Meaning::Import(path.clone()),
                );
            }
        }
    }

    /// Declares an item that is left to rustc, which is no use if it may give way to a known one.
    fn declare_unless_doubtful(
        &mut self,
        space: Space,
        name: &Ident,
        attributes: &[syn::Attribute],
        meaning: Meaning,
    ) {
        let hidden = self.names.find(space, name).map(|found| found.0);
        let hides_known = !matches!(hidden, None | Some(Meaning::Other | Meaning::Import(_)));
        let is_doubtful = hides_known && screen::is_conditional(attributes);
        self.names.declare(space, name, if is_doubtful { Meaning::Doubtful } else { meaning });
    }

    fn declare_function(&mut self, item: &syn::ItemFn) -> FunctionId {
        let id = self.reserve_function(&item.sig.ident);
        self.names.declare(Space::Value, &item.sig.ident, Meaning::Function(id));
        id
    }

    fn declare_const(&mut self, item: &ItemConst) {
        if screen::attributes(&item.attrs).is_some() {
            return;
        }
        let mut meaning = Meaning::Constant(Type::Unknown);
        if let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(literal), .. }) = &*item.expr
            && let (Type::Integer(ty), Ok(value)) = (self.ty(&item.ty), literal.base10_parse())
            && ty.holds(value, 32)
        {
            meaning = Meaning::Integer(value, ty);
        }
        self.names.declare(Space::Value, &item.ident, meaning);
    }

    /// Gives a constant its type if that holds structs, so that their methods can be found.
    fn declare_structs(&mut self, name: &Ident, ty: &syn::Type, attributes: &[syn::Attribute]) {
        if name == "_" || screen::attributes(attributes).is_some() {
            return;
        }
        let ty = self.ty(ty);
        if holds_structs(&ty) {
            self.names.declare(Space::Value, name, Meaning::Constant(ty));
        }
    }

    fn new_struct(&mut self, path: TokenStream, ty: impl ToTokens) -> StructId {
        let source = self.source(ty);
        self.program.structs.push(Struct { path, generics: Vec::new(), fields: None, source });
        StructId(self.program.structs.len() - 1)
    }

    fn declare_struct(&mut self, item: &ItemStruct) -> StructId {
        let id = self.new_struct(item.ident.to_token_stream(), &item.ident);
        self.names.declare(Space::Type, &item.ident, Meaning::Struct(id));
        if !matches!(item.fields, Fields::Named(_)) {
            self.names.declare(Space::Value, &item.ident, Meaning::Struct(id));
        }
        id
    }

    /// Gives a type that is out of sight a number, so that its methods can be found.
    fn declare_implemented(&mut self, owner: &syn::Type, generics: &syn::Generics) {
        if let syn::Type::Group(group) = owner {
            return self.declare_implemented(&group.elem, generics);
        }
        let syn::Type::Path(syn::TypePath { qself: None, path }) = owner else { return };
        self.scoped(|this| {
            this.generics(generics);
            if matches!(this.ty(owner), Type::Outer(_) | Type::Unknown) {
                let id = this.new_struct(bare(path).into_token_stream(), owner);
                this.implemented.push((bare(path).to_token_stream().to_string(), id));
            }
        });
    }

    fn define_struct(&mut self, id: StructId, item: &ItemStruct) {
        self.scoped(|this| {
            let generics = this.generics(&item.generics);
            let field = |(index, field): (usize, &syn::Field)| {
                let name = field.ident.clone().map_or(Member::from(index), Member::Named);
                (member(&name), this.ty(&field.ty))
            };
            let fields = item.fields.iter().enumerate().map(field).collect();
            let definition = &mut this.program.structs[id.0];
            definition.fields = Some(fields);
            definition.generics = generics.iter().map(|generic| generic.binding).collect();
        });
    }
}
