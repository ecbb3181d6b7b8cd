//! The methods of arrays, slices and iterators.

use std::rc::Rc;

use super::shape::Class;
use super::state::{Action, Flow, Machine};
use super::value::{Sequence, Value, Width};
use crate::library::Operator::{self, Add, DivCeil, Gt, Lt, Min, Sub};
use crate::library::{Adapter, IntegerType, ListMethod};

/// Takes the running value and an item to the next running value.
type Combine<'a> = &'a mut dyn FnMut(&mut Machine, Value, Value) -> Flow<Value>;

/// Whether the numbers of the items are not those of a base.
fn is_filtered(value: &Value) -> bool {
    match value.as_sequence() {
        Some(Sequence::Filter { .. }) => true,
        Some(Sequence::Map { base, .. } | Sequence::Copied(base)) => is_filtered(base),
        _ => false,
    }
}

fn stride(base: Value, start: Value, step: i128, len: Value) -> Value {
    Sequence::Stride { base, start, step: Value::Int(step, Width::Counting), len }.into()
}

impl Machine {
    pub fn for_each(
        &mut self,
        sequence: &Value,
        label: Option<usize>,
        body: Action<()>,
    ) -> Flow<Value> {
        let len = self.len(sequence)?;
        self.repeat(Some(&len), label, &mut |this, index| {
            this.item(sequence, &index).and_then(|item| body(this, item))
        })
    }

    pub fn fold(&mut self, sequence: &Value, start: Value, combine: Combine) -> Flow<Value> {
        let cell = self.cells.add(start);
        self.for_each(sequence, None, &mut |this, item| {
            let next = combine(this, this.cells[cell].clone(), item)?;
            this.cells.set(cell, next);
            Ok(())
        })?;
        Ok(self.cells[cell].clone())
    }

    /// A sum or a product. That of no items is `neutral`.
    pub fn total(&mut self, sequence: &Value, operator: Operator, neutral: &Value) -> Flow<Value> {
        self.fold(sequence, neutral.clone(), &mut |this, total, item| {
            let item = match *neutral {
                Value::Int(_, Width::Known(ty)) => this.as_integer(item, ty)?,
                _ => this.settled(item)?,
            };
            // The first number passes unchanged, and keeps what is known of it.
            if total == *neutral && item.class().is_some_and(|class| class != Class::Any) {
                return Ok(item);
            }
            this.operate(operator, &total, &item)
        })
    }

    pub fn count_items(&mut self, sequence: &Value) -> Flow<Value> {
        self.fold(sequence, Value::Int(0, Width::USIZE), &mut |this, count, _| {
            this.operate(Add, &count, &Value::count(1))
        })
    }

    /// Whether the predicate holds for all items, or for any.
    pub fn quantify(&mut self, sequence: Value, predicate: &Value, is_all: bool) -> Flow<Value> {
        self.fold(
            &Sequence::Unfinished(sequence).into(),
            Value::Bool(is_all),
            &mut |this, so_far, item| {
                let test = &mut |this: &mut Self| this.call(predicate, vec![item.clone()]);
                if is_all { this.and(&so_far, test) } else { this.or(&so_far, test) }
            },
        )
    }

    /// An array of the transformed items.
    pub fn collect(&mut self, sequence: &Value, transform: Action<Value>) -> Flow<Value> {
        let collected =
            self.fold(sequence, Value::Array(Rc::default()), &mut |this, items, item| {
                let item = transform(this, item)?;
                this.pushed(&items, item)
            })?;
        Ok(match collected {
            Value::List(name, element, _) if !is_filtered(sequence) => {
                Value::List(name, element, self.len(sequence)?.known_size())
            }
            _ => collected,
        })
    }

    /// An iterator over the items.
    pub fn iterate(&mut self, list: Value) -> Flow<Value> {
        let len = self.len(&list)?;
        Ok(if list.is_iterator() { list } else { stride(list, Value::count(0), 1, len) })
    }

    pub fn list_method(
        &mut self,
        method: ListMethod,
        list: Value,
        arguments: &[Value],
    ) -> Flow<Value> {
        let (len, zero) = (self.len(&list)?, Value::count(0));
        let is_range = matches!(list.as_sequence(), Some(Sequence::Range { .. }));
        match (method, arguments) {
            (ListMethod::Len, _) => self.convert(len, IntegerType::USIZE),
            (ListMethod::IsEmpty, _) if is_range => self.count(Operator::Eq, &len, &zero),
            _ if list.is_iterator() => {
                self.refuse("this method is not supported on an iterator: `collect` it first")
            }
            (ListMethod::IsEmpty, _) => self.count(Operator::Eq, &len, &zero),
            (ListMethod::Iter, _) => self.iterate(list),
            (ListMethod::ToVec, _) if list.as_sequence().is_some() => {
                self.collect(&list, &mut Self::dereferenced)
            }
            (ListMethod::AsSlice | ListMethod::ToVec, _) => Ok(list),
            (ListMethod::First, _) => self.get(&list, &zero),
            (ListMethod::Last, _) => {
                self.excess(&len, &Value::count(1)).and_then(|last| self.get(&list, &last))
            }
            (ListMethod::Get, [index]) => self.get(&list, index),
            (_, [size]) => self.groups(list, size.clone(), method),
            _ => self.refuse("this method lacks its argument"),
        }
    }

    fn get(&mut self, list: &Value, index: &Value) -> Flow<Value> {
        if let Value::Host(host) = list {
            return Ok(Value::Entry(host.clone(), Rc::new(self.settled(index.clone())?)));
        }
        let len = self.len(list)?;
        let exists = self.count(Lt, index, &len)?;
        self.branch(&exists, &mut |this| this.item(list, index).map(Value::present), &mut |_| {
            Ok(Value::absent())
        })
    }

    /// `windows`, `chunks` or `chunks_exact`.
    fn groups(&mut self, base: Value, size: Value, method: ListMethod) -> Flow<Value> {
        let positive = self.count(Gt, &size, &Value::count(0))?;
        self.require(&positive, "the size of a window or chunk is 0")?;
        let total = self.len(&base)?;
        let (step, len) = match method {
            ListMethod::Windows => {
                let more = self.count(Add, &total, &Value::count(1))?;
                (Value::count(1), self.excess(&more, &size)?)
            }
            ListMethod::ChunksExact => (size.clone(), self.count(Operator::Div, &total, &size)?),
            _ => (size.clone(), self.count(DivCeil, &total, &size)?),
        };
        Ok(Sequence::Groups { base, size, step, len }.into())
    }

    pub fn adapt(
        &mut self,
        adapter: Adapter,
        iterator: &Value,
        argument: Option<&Value>,
    ) -> Flow<Value> {
        let (base, zero, len) = (iterator.clone(), Value::count(0), self.len(iterator)?);
        let other = argument.cloned().unwrap_or(Value::Unset);
        let numbered = match adapter {
            Adapter::Filter => return Ok(Sequence::Filter { base, predicate: other }.into()),
            _ if is_filtered(iterator) || is_filtered(&other) => {
                return self.refuse(
                    "this cannot follow `filter`: put the `filter` later, or use a `for` loop",
                );
            }
            Adapter::Enumerate => Sequence::Enumerate(base).into(),
            Adapter::Zip => Sequence::Zip(base, other).into(),
            Adapter::Chain => Sequence::Chain(base, other).into(),
            Adapter::Skip => stride(base, other.clone(), 1, self.excess(&len, &other)?),
            Adapter::Take => stride(base, zero, 1, self.count(Min, &len, &other)?),
            Adapter::Rev => stride(base, self.count(Sub, &len, &Value::count(1))?, -1, len),
            Adapter::StepBy => {
                let positive = self.count(Gt, &other, &zero)?;
                self.require(&positive, "the step of `step_by` is 0")?;
                Sequence::Stride {
                    base,
                    start: zero,
                    len: self.count(DivCeil, &len, &other)?,
                    step: other,
                }
                .into()
            }
        };
        if matches!(adapter, Adapter::Skip | Adapter::StepBy | Adapter::Zip | Adapter::Rev) {
            [iterator].into_iter().chain(argument).try_for_each(|base| self.check_pure(base))?;
        }
        Ok(numbered)
    }
}
