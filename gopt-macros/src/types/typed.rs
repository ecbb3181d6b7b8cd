//! What this stage gives to the next.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::library::{LibraryFn, NumberMethod};
use crate::tree::{
    Assumption, Binding, Const, Expr, ExprId, Function, FunctionId, Program, Site, Type,
};

/// A place in [`Typed::instances`].
#[derive(Clone, Copy, PartialEq)]
pub struct InstanceId(pub usize);

/// One objective, with all the fns that it may call.
pub struct Typed {
    pub program: Rc<Program>,
    /// The objective's own comes last.
    pub instances: Vec<Instance>,
    /// What this stage took for granted.
    pub assumptions: Vec<(Site, Assumption)>,
    /// The types for rustc to confirm. A list is known only to be one of `std`'s.
    pub claims: HashMap<ExprId, Type>,
    /// The methods called on numbers, each with whether the number may be an integer.
    pub number_methods: BTreeMap<String, (NumberMethod, bool)>,
}

/// A fn, with types for its type parameters.
pub struct Instance {
    pub function: FunctionId,
    pub(super) types: HashMap<ExprId, Type>,
    /// What each path, method or operator means, where that depends on types.
    pub callees: HashMap<ExprId, Callee>,
}

pub enum Callee {
    /// A fn in sight, with the values of its const parameters where they are known.
    Instance(InstanceId, Vec<(Binding, Option<Const>)>),
    /// A fn of the library, with the type that it belongs to or the length that it makes.
    Library(LibraryFn, Type),
    Refused(syn::Error),
}

impl Typed {
    pub fn objective(&self) -> InstanceId {
        InstanceId(self.instances.len() - 1)
    }

    pub fn function(&self, instance: InstanceId) -> &Function {
        &self.program.functions[self.instances[instance.0].function.0]
    }
}

impl Instance {
    /// An expression's type. Only that of a scalar has its parts.
    pub fn type_of(&self, expression: &Expr) -> &Type {
        self.types.get(&expression.id).unwrap_or(&Type::Unknown)
    }
}
