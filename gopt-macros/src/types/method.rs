//! Method calls: which method is meant, and the signatures of the library's.

use syn::ext::IdentExt;

use super::call::Signature;
use super::inference::{Claim, Inference};
use super::table::{Term, Ty};
use crate::library::{
    Adapter, Consumer, IntegerType, ListMethod, Method, NumberMethod, Operator, OptionMethod,
    RealFn,
};
use crate::tree::{Associated, Assumption, Expr, MethodCall, Type};

impl Inference<'_> {
    pub(super) fn method_call(&mut self, whole: &Expr, call: &MethodCall, ty: Ty) {
        let receiver = self.infer(&call.receiver);
        let (inputs, output) = match call.known.filter(|_| !self.is_own(call, receiver)) {
            Some(method) => self.library_method(whole, call, method, receiver),
            None => self.own_method(whole, call, receiver),
        };
        self.table.unify(ty, output);
        self.arguments(&call.arguments, &inputs);
    }

    /// Whether a method that is named like one of the library's is the user's own.
    fn is_own(&self, call: &MethodCall, receiver: Ty) -> bool {
        let is_struct = matches!(self.table.term(receiver), Term::Struct(..));
        let is_universal = matches!(call.known, Some(Method::Clone | Method::Into));
        // On any other type it is the library's, and rustc confirms that no trait takes it over.
        is_struct && !(is_universal && self.own_fns(receiver, &call.name).is_empty())
    }

    fn own_method(&mut self, whole: &Expr, call: &MethodCall, receiver: Ty) -> Signature {
        let is_struct = matches!(self.table.term(receiver), Term::Struct(..));
        if (is_struct || !self.own_fns(receiver, &call.name).is_empty())
            && let Some(own) = self.own_fn(whole, receiver, &call.name)
        {
            self.assume_first_found(own, call);
            let (inputs, output) =
                self.instantiate(whole, own.function, Some(receiver), &call.generics);
            return (inputs.into_iter().skip(1).collect(), output);
        }
        (call.arguments.iter().map(|_| self.table.fresh()).collect(), self.table.fresh())
    }

    /// Rust comes to a method that borrows a struct only after those that take it by value.
    fn assume_first_found(&mut self, own: &Associated, call: &MethodCall) {
        let function = &self.program.functions[own.function.0];
        let receiver = function.parameters.first().map(|parameter| &parameter.ty);
        if let (Some(Type::Struct(..)), Some(Type::Reference { .. })) = (&function.owner, receiver)
        {
            self.assumptions.push((function.site, Assumption::BorrowingMethod(call.name.clone())));
        }
    }

    fn library_method(
        &mut self,
        whole: &Expr,
        call: &MethodCall,
        method: Method,
        receiver: Ty,
    ) -> Signature {
        let is_optional = matches!(self.table.term(receiver), Term::Optional(_));
        match method {
            Method::Number(method) => {
                self.assume_own_method(call, method, receiver);
                let signature = self.number_signature(method, receiver);
                let may_be_integer =
                    method.is_of_integers() && !matches!(self.table.term(receiver), Term::Real);
                self.number_methods
                    .entry(call.name.unraw().to_string())
                    .or_insert((method, false))
                    .1 |= may_be_integer;
                signature
            }
            Method::Option(method) => self.option_signature(method, receiver),
            Method::Map if is_optional => {
                let (payload, mapped) = (self.table.payload(receiver), self.table.fresh());
                (
                    vec![self.function([payload], mapped)],
                    self.table.new_type(Term::Optional(mapped)),
                )
            }
            Method::Then | Method::ThenSome => {
                let payload = self.table.fresh();
                let input =
                    if method == Method::Then { self.function([], payload) } else { payload };
                (vec![input], self.table.new_type(Term::Optional(payload)))
            }
            Method::Clone => {
                self.assumptions.push((call.site, Assumption::ListMethod(call.name.clone())));
                (Vec::new(), receiver)
            }
            Method::Copied => (Vec::new(), receiver),
            Method::Into => (Vec::new(), self.claimed(whole, &Type::Unknown, Claim::Number)),
            _ => self.sequence_signature(whole, call, method, receiver),
        }
    }

    /// In `let t = 2.0; t.sin()`, rustc finds only the methods of traits.
    fn assume_own_method(&mut self, call: &MethodCall, method: NumberMethod, receiver: Ty) {
        let is_real = matches!(self.table.term(receiver), Term::Real);
        if self.table.is_open_number(receiver)
            && (is_real || !method.is_of_ord())
            && (!is_real || method.is_of_reals())
        {
            let assumption =
                Assumption::OpenNumberMethod(call.name.clone(), method.arity(), is_real);
            self.assumptions.push((call.site, assumption));
        }
    }

    fn function<const N: usize>(&mut self, inputs: [Ty; N], output: Ty) -> Ty {
        self.table.new_type(Term::Function(inputs.to_vec(), output))
    }

    /// A type for a result that depends on it.
    fn claimed(&mut self, whole: &Expr, written: &Type, claim: Claim) -> Ty {
        let ty = self.written(written);
        self.claims.push((whole.id, ty, claim));
        ty
    }

    pub(super) fn number_signature(&mut self, method: NumberMethod, receiver: Ty) -> Signature {
        if !method.is_of_integers() {
            self.table.expect(receiver, Term::Real);
        }
        let mut integer = |ty| self.table.new_type(Term::Integer(ty));
        let inputs = match method {
            NumberMethod::Real(RealFn::Powi) => vec![integer(IntegerType::I32)],
            NumberMethod::Operator(Operator::Pow) => vec![integer(IntegerType::U32)],
            _ => vec![receiver; method.arity()],
        };
        let output = match (method, self.table.term(receiver)) {
            (NumberMethod::IsFinite | NumberMethod::IsUndefined | NumberMethod::HasSign, _) => {
                Term::Bool
            }
            (NumberMethod::SinCos, _) => Term::Tuple(vec![receiver; 2]),
            (NumberMethod::Operator(Operator::AbsDiff), Term::Integer(ty)) => {
                Term::Integer(IntegerType { signed: false, ..*ty })
            }
            (NumberMethod::Operator(Operator::AbsDiff), Term::Open { source, .. }) => Term::Open {
                is_integer: true,
                source: source.as_ref().map(|source| source.unsigned()),
            },
            _ => return (inputs, receiver),
        };
        (inputs, self.table.new_type(output))
    }

    fn option_signature(&mut self, method: OptionMethod, receiver: Ty) -> Signature {
        let (payload, any) = (self.table.payload(receiver), self.table.fresh());
        match method {
            OptionMethod::IsPresent | OptionMethod::IsAbsent => (Vec::new(), self.bool()),
            OptionMethod::Unwrap => (Vec::new(), payload),
            OptionMethod::UnwrapOr => (vec![payload], payload),
            OptionMethod::UnwrapOrElse => (vec![self.function([], payload)], payload),
            OptionMethod::MapOr => (vec![any, self.function([payload], any)], any),
            OptionMethod::AndThen => (vec![self.function([payload], any)], any),
            OptionMethod::Recast => (Vec::new(), self.table.new_type(Term::Optional(payload))),
        }
    }

    fn sequence_signature(
        &mut self,
        whole: &Expr,
        call: &MethodCall,
        method: Method,
        receiver: Ty,
    ) -> Signature {
        let (item, extent) = self.table.as_sequence(receiver);
        let is_lazy = matches!(self.table.term(extent), Term::Lazy);
        let may_be_hidden = match method {
            Method::List(_) | Method::IterMut | Method::Push | Method::Contains => true,
            _ => method == Method::Map && !is_lazy,
        };
        if may_be_hidden {
            self.assumptions.push((call.site, Assumption::ListMethod(call.name.clone())));
        }
        match method {
            Method::List(ListMethod::Get) => {
                let part = self.indexed(receiver, &call.arguments[0]);
                (Vec::new(), self.table.new_type(Term::Optional(part)))
            }
            Method::List(method) => self.list_signature(method, item),
            Method::Adapter(adapter) => self.adapter_signature(adapter, item),
            Method::Consumer(consumer) => self.consumer_signature(whole, call, consumer, item),
            Method::Map => {
                let mapped = self.table.fresh();
                (
                    vec![self.function([item], mapped)],
                    self.table.new_type(Term::Sequence { item: mapped, extent }),
                )
            }
            Method::Push => (vec![item], self.table.fresh()),
            Method::Contains => (vec![item], self.bool()),
            _ => (Vec::new(), self.table.sequence(item, Term::Lazy)),
        }
    }

    fn list_signature(&mut self, method: ListMethod, item: Ty) -> Signature {
        let (size, slice) = (self.usize(), self.table.sequence(item, Term::Unsized));
        let output = match method {
            ListMethod::Iter => self.table.sequence(item, Term::Lazy),
            ListMethod::AsSlice | ListMethod::ToVec => slice,
            ListMethod::Len => size,
            ListMethod::IsEmpty => self.bool(),
            ListMethod::First | ListMethod::Last | ListMethod::Get => {
                self.table.new_type(Term::Optional(item))
            }
            ListMethod::Windows | ListMethod::Chunks | ListMethod::ChunksExact => {
                self.table.sequence(slice, Term::Lazy)
            }
        };
        (vec![size], output)
    }

    fn adapter_signature(&mut self, adapter: Adapter, item: Ty) -> Signature {
        let (size, truth, other) = (self.usize(), self.bool(), self.table.fresh());
        let (input, item) = match adapter {
            Adapter::Filter => (self.function([item], truth), item),
            Adapter::Enumerate => (size, self.table.new_type(Term::Tuple(vec![size, item]))),
            Adapter::Zip => {
                let second = self.table.as_sequence(other).0;
                (other, self.table.new_type(Term::Tuple(vec![item, second])))
            }
            Adapter::Chain => {
                let second = self.table.as_sequence(other).0;
                self.table.unify(item, second);
                (other, item)
            }
            Adapter::Skip | Adapter::Take | Adapter::Rev | Adapter::StepBy => (size, item),
        };
        (vec![input], self.table.sequence(item, Term::Lazy))
    }

    fn consumer_signature(
        &mut self,
        whole: &Expr,
        call: &MethodCall,
        consumer: Consumer,
        item: Ty,
    ) -> Signature {
        let (given, any, truth) =
            (call.generics.first().unwrap_or(&Type::Unknown), self.table.fresh(), self.bool());
        match consumer {
            Consumer::Sum | Consumer::Product => {
                let total = self.claimed(whole, given, Claim::Number);
                self.table.unify(total, item);
                (Vec::new(), total)
            }
            Consumer::Collect => {
                let (list, expected) = (
                    self.claimed(whole, given, Claim::List),
                    self.table.sequence(item, Term::Unsized),
                );
                self.table.unify(list, expected);
                (Vec::new(), list)
            }
            Consumer::Count => (Vec::new(), self.usize()),
            Consumer::Fold => {
                let total = self.written(given);
                (vec![total, self.function([total, item], total)], total)
            }
            Consumer::Any | Consumer::All => (vec![self.function([item], truth)], truth),
            Consumer::ForEach => (vec![self.function([item], any)], any),
        }
    }
}
