//! Runs the inference on the objective, and on each fn that it may come to.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use proc_macro2::Span;
use syn::Error;

use super::inference::{Claim, Inference, Pending};
use super::table::{Term, Ty};
use super::typed::{Callee, Instance, InstanceId, Typed};
use crate::tree::{Assumption, Const, Function, FunctionId, GenericKind, Program, Source, Type};

/// The deepest chain of calls between fns in sight.
const MAX_CALLS: usize = 64;
/// How many levels of a type argument count.
const MAX_NESTING: usize = 8;

/// Types an objective, whose type parameters are all `f64`. `data` tells, for each parameter that
/// the script holds as it came, how to name it there.
pub fn infer(program: &Rc<Program>, objective: FunctionId, data: &[Option<Source>]) -> Typed {
    let typed = Typed {
        program: Rc::clone(program),
        instances: Vec::new(),
        assumptions: Vec::new(),
        claims: HashMap::new(),
        number_methods: BTreeMap::new(),
    };
    let mut instances = Instances { program, typed, known: HashMap::new(), depth: 0 };
    let arguments = vec![Type::Real; program.functions[objective.0].generics.len()];
    instances.known.insert(key(objective, &arguments), None);
    instances.add(objective, &arguments, data);
    instances.typed
}

fn key(function: FunctionId, arguments: &[Type]) -> String {
    format!("{function:?}{arguments:?}")
}

struct Instances<'p> {
    program: &'p Program,
    typed: Typed,
    /// `None` for an instance that is still being inferred.
    known: HashMap<String, Option<InstanceId>>,
    depth: usize,
}

impl Instances<'_> {
    fn add(&mut self, id: FunctionId, arguments: &[Type], data: &[Option<Source>]) -> InstanceId {
        let (function, mut inference) =
            (&self.program.functions[id.0], Inference::new(self.program));
        inference.signature(function, arguments, data);
        inference.check(&function.body, inference.output);
        self.claim(&mut inference, function);
        self.assume_floats(&inference, function, arguments);
        let callees = std::mem::take(&mut inference.callees).into_iter();
        let callees = callees
            .filter_map(|(id, pending)| Some((id, self.callee(&inference, pending)?)))
            .collect();
        let types = inference
            .expressions
            .iter()
            .map(|&(id, ty)| (id, inference.table.settled(ty, 0)))
            .collect();
        self.typed.assumptions.extend(inference.assumptions);
        for (name, (method, may_be_integer)) in inference.number_methods {
            self.typed.number_methods.entry(name).or_insert((method, false)).1 |= may_be_integer;
        }
        self.typed.instances.push(Instance { function: id, types, callees });
        self.typed.objective()
    }

    /// Notes the types for rustc to confirm. A number that nothing decides is taken for an `f64`.
    fn claim(&mut self, inference: &mut Inference, function: &Function) {
        for (from, byte) in std::mem::take(&mut inference.bytes) {
            if inference.table.is_open_number(from) {
                inference.table.unify(from, byte);
            }
        }
        // In a generic fn's witness, the type of a sum is the parameter and not its argument.
        let is_generic = function
            .generics
            .iter()
            .any(|generic| matches!(generic.kind, GenericKind::Type(Type::Unknown)));
        for (id, ty, claim) in std::mem::take(&mut inference.claims) {
            if claim == Claim::Number
                && !is_generic
                && matches!(inference.table.settled(ty, 0), Type::Unknown)
            {
                inference.table.expect(ty, Term::Real);
            }
            let claimed = match claim {
                Claim::List => Type::Vec(Type::Unknown.into()),
                Claim::Number if is_generic => continue,
                Claim::Number | Claim::Literal => inference.table.settled(ty, 0),
            };
            self.typed.claims.insert(id, claimed);
        }
    }

    /// A generic fn gets its methods from its bounds, so those of a number must be `num-traits`'.
    fn assume_floats(&mut self, inference: &Inference, function: &Function, arguments: &[Type]) {
        if inference.number_methods.is_empty() {
            return;
        }
        for (generic, argument) in function.generics.iter().zip(arguments) {
            if let (GenericKind::Type(_), Type::Real | Type::Integer(_) | Type::Outer(_)) =
                (&generic.kind, argument)
            {
                let assumption = generic.name.clone().map(Assumption::Float);
                self.typed
                    .assumptions
                    .extend(assumption.map(|assumption| (function.site, assumption)));
            }
        }
    }

    fn callee(&mut self, inference: &Inference, pending: Pending) -> Option<Callee> {
        let settled = |ty| inference.table.settled(ty, 0);
        Some(match pending {
            Pending::Refused(error) => Callee::Refused(error),
            Pending::Library(function, subject) => Callee::Library(function, settled(subject)),
            // Reals have no order in that sense.
            Pending::Ordered(_, ty, _) if matches!(settled(ty), Type::Real) => return None,
            Pending::Ordered(function, _, assumption) => {
                self.typed.assumptions.push(assumption);
                Callee::Library(function, Type::Unknown)
            }
            Pending::Function(_, _, span) if inference.table.has_erased_type() => {
                let message = "the macro cannot follow calls in a fn that makes a `dyn` value: \
                               use each type by itself, or a generic fn";
                Callee::Refused(Error::new(span, message))
            }
            Pending::Function(id, arguments, span) => {
                self.function(inference, id, &arguments, span)
            }
        })
    }

    fn function(
        &mut self,
        inference: &Inference,
        id: FunctionId,
        arguments: &[Ty],
        span: Span,
    ) -> Callee {
        let (function, mut types, mut constants) =
            (&self.program.functions[id.0], Vec::new(), Vec::new());
        if let Some(objection) = &function.objection {
            return Callee::Refused(objection.clone());
        }
        for (generic, &argument) in function.generics.iter().zip(arguments) {
            match (&generic.kind, inference.table.settled(argument, MAX_NESTING)) {
                (GenericKind::Type(_), ty) => types.push(ty),
                (GenericKind::Const(_), value) => {
                    types.push(Type::Real);
                    constants.push((
                        generic.binding,
                        if let Type::Const(value) = value { Some(value) } else { None },
                    ));
                }
            }
        }
        let key = key(id, &types);
        let instance = match self.known.get(&key) {
            Some(&known) => known,
            None if self.depth == MAX_CALLS => None,
            None => {
                self.known.insert(key.clone(), None);
                self.depth += 1;
                let instance = Some(self.add(id, &types, &[]));
                self.depth -= 1;
                self.known.insert(key, instance);
                instance
            }
        };
        let recursion = || {
            Callee::Refused(Error::new(
                span,
                "an objective cannot use recursion: write it as a loop",
            ))
        };
        instance.map_or_else(recursion, |instance| Callee::Instance(instance, constants))
    }
}

impl Inference<'_> {
    /// Declares a fn's generics and parameters. The arguments for const generics are ignored.
    fn signature(&mut self, function: &Function, arguments: &[Type], data: &[Option<Source>]) {
        for (generic, argument) in function.generics.iter().zip(arguments) {
            let ty = match &generic.kind {
                GenericKind::Type(_) => self.written(argument),
                GenericKind::Const(ty) => {
                    let value = self.written(ty);
                    self.variables.insert(generic.binding, value);
                    self.table.new_type(Term::Const(Const::Parameter(generic.binding)))
                }
            };
            self.generics.insert(generic.binding, ty);
        }
        for generic in &function.generics {
            if let GenericKind::Type(bound) = &generic.kind {
                self.expect_written(self.generics[&generic.binding], bound);
            }
        }
        for (index, parameter) in function.parameters.iter().enumerate() {
            let ty = self.table.outer(data.get(index).cloned().flatten());
            self.expect_written(ty, &parameter.ty);
            self.pattern(&parameter.pattern, ty);
        }
        self.output = self.written(&function.output);
    }
}
