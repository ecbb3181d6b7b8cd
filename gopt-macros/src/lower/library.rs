//! The fns of the library.

use proc_macro2::TokenStream;
use quote::quote;

use super::frame::{Frame, convert};
use crate::library::LibraryFn;
use crate::machine::{Class, Flow, Machine, Sequence, Shape, Unreal, Value, Width};
use crate::tree::{Expr, ExprKind, Type};

impl Frame {
    /// A fn of the library as a value. `subject` is the type that it belongs to, or the length
    /// that it makes.
    pub(super) fn library_value(
        &self,
        machine: &mut Machine,
        path: &Expr,
        function: LibraryFn,
        subject: &Type,
    ) -> Flow<Value> {
        let plain = if let ExprKind::Library(library) = &path.kind {
            library.plain.clone()
        } else {
            TokenStream::new()
        };
        match (function, subject) {
            (LibraryFn::Absent, _) => Ok(Value::absent()),
            (LibraryFn::FromFn, Type::Const(len)) => {
                let len = self.constant(machine, len)?;
                Ok(machine.callable(move |machine, arguments| from_fn(machine, &len, &arguments)))
            }
            (LibraryFn::FromFn, _) => {
                machine.refuse("the length of this array is not written: declare it, as in `let y: [f64; 3] = ...`")
            }
            (LibraryFn::NumCast | LibraryFn::Constant(_), subject) if !matches!(subject, Type::Real) => {
                machine.refuse("this is supported only for `f64`: call the generic fn with `::<f64>`")
            }
            _ => {
                let subject = subject.clone();
                Ok(machine.callable(move |machine, arguments| call(machine, function, &plain, &subject, arguments)))
            }
        }
    }
}

fn call(
    machine: &mut Machine,
    function: LibraryFn,
    plain: &TokenStream,
    subject: &Type,
    arguments: Vec<Value>,
) -> Flow<Value> {
    let numbers = |machine: &mut Machine| {
        arguments.iter().map(|value| machine.settled(value.clone())).collect::<Flow<Vec<_>>>()
    };
    match (function, &arguments[..]) {
        (LibraryFn::Method(method) | LibraryFn::Libm(method), _) => {
            numbers(machine).and_then(|operands| machine.number_method(method, plain, &operands))
        }
        (LibraryFn::Ordered(operator), [_, _]) => {
            numbers(machine).and_then(|both| machine.operate(operator, &both[0], &both[1]))
        }
        (LibraryFn::From, [value]) => convert(machine, value.clone(), subject),
        (LibraryFn::NumCast, [value]) => {
            call(machine, LibraryFn::From, plain, subject, vec![value.clone()]).map(Value::present)
        }
        (LibraryFn::Constant(value @ (0.0 | 1.0)), []) => {
            Ok(Value::Real(machine.graph.number(value)))
        }
        (LibraryFn::Constant(value), []) => {
            let bits = value.to_bits();
            let name = machine.script.hoist(
                quote!(__gopt::Scalar::exact(::core::primitive::f64::from_bits(#bits)).named()),
            );
            let constant = machine.load(name, &Shape::Scalar(Class::Real));
            Ok(machine.suspect(constant, Unreal::of(value)))
        }
        (LibraryFn::NewVec, _) => Ok(Value::Array(Default::default())),
        (LibraryFn::Swap, [Value::Place(a), Value::Place(b)]) => {
            let (first, second) = (machine.read(a)?, machine.read(b)?);
            machine.write(a, second).and_then(|()| machine.write(b, first)).map(|()| Value::UNIT)
        }
        (LibraryFn::Present, [payload]) => Ok(Value::present(payload.clone())),
        (LibraryFn::Failure, [_]) => Ok(Value::absent()),
        _ => machine.refuse("this call is not supported with these arguments: write it out"),
    }
}

fn from_fn(machine: &mut Machine, len: &Value, arguments: &[Value]) -> Flow<Value> {
    let [generator] = arguments else { return machine.refuse("`from_fn` takes a closure") };
    let indices = Sequence::Range {
        start: Some(Value::Int(0, Width::USIZE)),
        end: Some(len.clone()),
        is_closed: false,
    };
    machine.collect(&indices.into(), &mut |machine, index| machine.call(generator, vec![index]))
}
