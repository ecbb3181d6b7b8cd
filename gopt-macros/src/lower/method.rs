//! Method calls.

use quote::quote;
use syn::ext::IdentExt;

use super::frame::{Frame, convert, outer_width};
use super::place::is_part;
use crate::library::{Consumer, Method, Operator, OptionMethod};
use crate::machine::{Class, Flow, Form, Machine, Path, Sequence, Value, Width};
use crate::tree::{Expr, ExprKind, MethodCall, Type};
use crate::types::Callee;

impl Frame {
    pub(super) fn method_call(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        call: &MethodCall,
    ) -> Flow<Value> {
        let is_mutable = match (self.callee(whole), call.known) {
            (Some(Callee::Instance(own, _)), _) => {
                let receiver = self.typed.function(*own).parameters.first().map(|own| &own.ty);
                matches!(receiver, Some(Type::Reference { is_mutable: true, .. }))
            }
            (_, known) => matches!(known, Some(Method::Push | Method::IterMut)),
        };
        let receiver = if is_mutable {
            self.receiver(machine, &call.receiver)
                .and_then(|target| self.borrow(machine, &call.receiver, target))?
        } else if call.known == Some(Method::IntoIter) {
            self.expression(machine, &call.receiver)?
        } else {
            self.container(machine, &call.receiver)?
        };
        self.dispatch(machine, whole, call, receiver)
    }

    fn dispatch(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        call: &MethodCall,
        receiver: Value,
    ) -> Flow<Value> {
        let method = match (self.callee(whole), call.known) {
            (Some(Callee::Refused(error)), _) => return Err(error.clone().into()),
            (Some(_), _) => {
                let arguments = [vec![receiver], self.all(machine, &call.arguments)?].concat();
                return self.call_own(machine, whole, arguments);
            }
            (None, Some(method)) => method,
            (None, None) => return unsupported(machine.at(whole.span), call, &receiver),
        };
        if let Method::Number(method) = method {
            let mut operands = vec![machine.settled(receiver)?];
            for argument in &call.arguments {
                operands.push(self.operand(machine, argument)?);
            }
            if operands[0].class().is_none() {
                return unsupported(machine.at(whole.span), call, &operands[0]);
            }
            let name = call.name.unraw();
            return machine.at(whole.span).number_method(
                method,
                &quote!(::core::primitive::f64::#name),
                &operands,
            );
        }
        let arguments = self.all(machine, &call.arguments)?;
        self.library_method(machine.at(whole.span), whole, call, method, receiver, &arguments)
    }

    fn library_method(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        call: &MethodCall,
        method: Method,
        receiver: Value,
        arguments: &[Value],
    ) -> Flow<Value> {
        let is_optional = matches!(receiver, Value::Record(Form::Optional, _))
            || matches!(self.type_of(&call.receiver), Type::Optional(_));
        let is_list = !is_optional
            && !matches!(receiver, Value::Record(..))
            && (receiver.class().is_none() || matches!(receiver, Value::Host(_)));
        let is_iterator = receiver.is_iterator();
        match (method, arguments) {
            (Method::Clone, _) if matches!(self.type_of(whole), Type::Outer(_) | Type::Struct(..)) => Ok(machine.cloned(receiver)),
            (Method::Clone, _) => Ok(receiver),
            (Method::Into, _) => convert(machine, receiver, self.type_of(whole)),
            (Method::Then, [function]) => optional_if(machine, &receiver, &mut |machine| machine.call(function, Vec::new())),
            (Method::ThenSome, [payload]) => optional_if(machine, &receiver, &mut |_| Ok(payload.clone())),
            (Method::Option(method), _) => option_method(machine, method, &receiver, arguments),
            (Method::Copied, _) if is_optional => mapped(machine, &receiver, &mut Machine::dereferenced),
            (Method::Map, [function]) if is_optional => mapped(machine, &receiver, &mut |machine, value| machine.call(function, vec![value])),
            (Method::Copied, _) if is_iterator => Ok(Sequence::Copied(receiver).into()),
            (Method::Map, [function]) if is_iterator => Ok(Sequence::Map { base: receiver, function: function.clone() }.into()),
            (Method::Map, [function]) if is_list => machine.collect(&receiver, &mut |machine, item| machine.call(function, vec![item])),
            (Method::IntoIter | Method::IterMut, _) if is_list => machine.iterate(receiver),
            (Method::List(method), _) if is_list => machine.list_method(method, receiver, arguments),
            (Method::Adapter(adapter), _) if is_iterator => machine.adapt(adapter, &receiver, arguments.first()),
            (Method::Consumer(consumer), _) if is_iterator => self.consume(machine, whole, call, consumer, receiver, arguments),
            (Method::Push, [item]) => {
                let Value::Place(place) = receiver else { return machine.refuse("only a local `Vec` can grow") };
                let longer = machine.read(&place).and_then(|items| machine.pushed(&items, item.clone()))?;
                machine.write(&place, longer).map(|()| Value::UNIT)
            }
            (Method::Contains, [value]) => match receiver.as_sequence() {
                Some(Sequence::Range { start, end, is_closed }) => {
                    machine.settled(value.clone()).and_then(|value| machine.is_within(&value, [start.as_ref(), end.as_ref()], *is_closed))
                }
                _ => machine.refuse("`contains` is supported on a range that is written here: use comparisons, or `any`"),
            },
            _ => unsupported(machine, call, &receiver),
        }
    }

    fn consume(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        call: &MethodCall,
        consumer: Consumer,
        iterator: Value,
        arguments: &[Value],
    ) -> Flow<Value> {
        let is_kept =
            is_part(&call.receiver) || matches!(call.receiver.kind, ExprKind::Variable(_));
        match (consumer, arguments) {
            (Consumer::Sum | Consumer::Product, _) => {
                let operator =
                    if consumer == Consumer::Sum { Operator::Add } else { Operator::Mul };
                let neutral = neutral(machine, operator, self.type_of(whole))?;
                machine.total(&iterator, operator, &neutral)
            }
            (Consumer::Count, _) => machine.count_items(&iterator),
            (Consumer::Fold, [start, function]) => {
                machine.fold(&iterator, start.clone(), &mut |machine, total, item| {
                    machine.call(function, vec![total, item])
                })
            }
            (Consumer::Any | Consumer::All, _) if is_kept => machine
                .at(call.receiver.span)
                .refuse("an iterator cannot be used in parts: call this on a new iterator"),
            (Consumer::Any | Consumer::All, [predicate]) => {
                machine.check_pure(&iterator)?;
                machine.quantify(iterator, predicate, consumer == Consumer::All)
            }
            (Consumer::ForEach, [function]) => {
                machine.for_each(&iterator, None, &mut |machine, item| {
                    machine.call(function, vec![item]).map(drop)
                })
            }
            _ => machine.collect(&iterator, &mut |_, item| Ok(item)),
        }
    }
}

/// The sum or the product of no items.
fn neutral(machine: &mut Machine, operator: Operator, ty: &Type) -> Flow<Value> {
    let is_product = operator == Operator::Mul;
    Ok(match ty {
        Type::Real if is_product => Value::Real(machine.graph.number(1.0)),
        // That of `std` is a negative zero.
        Type::Real => {
            let zero = machine.graph.number(0.0);
            Value::Real(machine.graph.negated(zero))
        }
        Type::Integer(ty) => Value::Int(is_product.into(), Width::Known(*ty)),
        Type::Outer(source) => {
            let width = outer_width(machine, source);
            Value::Late(machine.script.hoist(quote!(__gopt::Scalar::neutral(#operator, #width))), Class::Any)
        }
        _ => return machine.refuse("only numbers can be added up or multiplied so: write the type, as in `sum::<f64>()`, or use `fold`"),
    })
}

fn optional_if(machine: &mut Machine, condition: &Value, payload: Path) -> Flow<Value> {
    machine.branch(condition, &mut |machine| payload(machine).map(Value::present), &mut |_| {
        Ok(Value::absent())
    })
}

fn mapped(
    machine: &mut Machine,
    optional: &Value,
    map: &mut dyn FnMut(&mut Machine, Value) -> Flow<Value>,
) -> Flow<Value> {
    machine.case(
        optional,
        &mut |machine, value| map(machine, value).map(Value::present),
        &mut |_| Ok(Value::absent()),
    )
}

fn option_method(
    machine: &mut Machine,
    method: OptionMethod,
    optional: &Value,
    arguments: &[Value],
) -> Flow<Value> {
    let kept = &mut |_: &mut Machine, value| Ok(value);
    match (method, arguments) {
        (OptionMethod::IsPresent, _) => machine.is_present(optional),
        (OptionMethod::IsAbsent, _) => {
            machine.is_present(optional).and_then(|is_present| machine.not(&is_present))
        }
        (OptionMethod::Unwrap, _) => {
            let is_present = machine.is_present(optional)?;
            machine.require(&is_present, "an `unwrap` finds no value")?;
            machine.payload(optional)
        }
        (OptionMethod::UnwrapOr, [default]) => {
            machine.case(optional, kept, &mut |_| Ok(default.clone()))
        }
        // For a `Result` the closure takes the error, and for an `Option` that is one argument too many.
        (OptionMethod::UnwrapOrElse, [default]) => {
            machine.case(optional, kept, &mut |machine| machine.call(default, vec![Value::Opaque]))
        }
        (OptionMethod::MapOr, [default, function]) => machine.case(
            optional,
            &mut |machine, value| machine.call(function, vec![value]),
            &mut |_| Ok(default.clone()),
        ),
        (OptionMethod::AndThen, [function]) => machine.case(
            optional,
            &mut |machine, value| machine.call(function, vec![value]),
            &mut |_| Ok(Value::absent()),
        ),
        _ => machine.is_present(optional).map(|_| optional.clone()),
    }
}

fn unsupported<T>(machine: &Machine, call: &MethodCall, receiver: &Value) -> Flow<T> {
    const OWN: &str =
        "If it is your own, put its `impl` block and this fn in a module with `#[objective]`";
    let name = &call.name;
    machine.refuse(match receiver {
        Value::Record(Form::Optional, _) => format!("`{name}` is not supported on an `Option` or a `Result`: use `match` or `?`"),
        Value::Sequence(_) | Value::Array(_) | Value::List(..) => {
            format!("`{name}` is not supported on a list or an iterator: use a `for` loop, or `fold`. {OWN}")
        }
        Value::Host(_) | Value::Record(..) => format!("the macro cannot see what `{name}` does: write it out. {OWN}"),
        _ => format!("`{name}` is not a method of numbers that an objective can use: write it as a closure or a fn. {OWN}"),
    })
}
