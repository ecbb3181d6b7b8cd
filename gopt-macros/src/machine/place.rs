//! The parts of values, and assignment to them.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Member;

use super::borrow::NESTED;
use super::loops::MAX_UNROLLED;
use super::shape::{Form, Shape};
use super::state::{Context, Flow, Machine};
use super::value::{Place, Step, Value};

impl Machine {
    pub fn read(&mut self, place: &Place) -> Flow<Value> {
        place
            .path
            .iter()
            .try_fold(self.cells[place.cell].clone(), |value, step| self.part(&value, step))
    }

    pub(super) fn part(&mut self, value: &Value, step: &Step) -> Flow<Value> {
        match step {
            Step::Member(member) => self.member(value, member),
            Step::Item(index) => self.item(value, index),
        }
    }

    pub fn member(&mut self, value: &Value, member: &Member) -> Flow<Value> {
        match value {
            Value::Record(form, parts)
                if form.position(member).is_some_and(|index| index < parts.len()) =>
            {
                Ok(parts[form.position(member).unwrap_or(0)].clone())
            }
            Value::Host(host) => Ok(self.host_member(host, member)),
            Value::Either(condition, both) => {
                self.part_of_either(*condition, both, |this, value| this.member(value, member))
            }
            Value::Row(row) => Ok(row.extended(Step::Member(member.clone()))),
            Value::Place(place) => Ok(place.extended(Step::Member(member.clone()))),
            _ => self.refuse(
                "this value has no such field that the macro can see: use a tuple or a struct",
            ),
        }
    }

    /// The parts of a record, or of data that has the same type as one of this form.
    pub(super) fn parts(&mut self, value: &Value, form: &Form, len: usize) -> Flow<Vec<Value>> {
        match (value, form) {
            (Value::Unset, _) => Ok(vec![Value::Unset; len]),
            (Value::Record(_, parts), _) => Ok(parts.clone()),
            (_, Form::Tuple) => (0..len).map(|index| self.member(value, &index.into())).collect(),
            (_, Form::Struct(members)) => {
                members.iter().map(|member| self.member(value, member)).collect()
            }
            (_, Form::Optional) => {
                let record =
                    self.case(value, &mut |_, payload| Ok(Value::present(payload)), &mut |_| {
                        Ok(Value::absent())
                    })?;
                self.parts(&record, form, len)
            }
        }
    }

    pub fn write(&mut self, place: &Place, value: Value) -> Flow<()> {
        let old = self.cells[place.cell].clone();
        // A `&mut` to this variable may exist already.
        if value.holds_borrow() && !old.holds_borrow() && old != Value::Unset {
            return self.refuse(NESTED);
        }
        let mut new = self.replaced(&old, &place.path, value)?;
        // The caller's variables do not change at points where a fn has returned already.
        let calls = self.contexts.iter().filter_map(Context::activation);
        let returns: Vec<Value> = calls
            .filter(|call| place.cell < call.has_returned)
            .map(|call| self.cells[call.has_returned].clone())
            .collect();
        for has_returned in returns {
            new = self.choose(&has_returned, &old, &new)?;
        }
        self.cells.set(place.cell, new);
        Ok(())
    }

    /// `whole` with the part at `path` replaced.
    fn replaced(&mut self, whole: &Value, path: &[Step], value: Value) -> Flow<Value> {
        let Some((step, rest)) = path.split_first() else { return Ok(value) };
        let part = self.part(whole, step)?;
        let part = self.replaced(&part, rest, value)?;
        match (whole, step) {
            (_, Step::Item(index)) => self.with_item(whole, index, part),
            (Value::Record(form, parts), Step::Member(member)) => {
                let mut parts = parts.clone();
                parts[form.position(member).unwrap_or(0)] = part;
                Ok(Value::Record(form.clone(), parts))
            }
            _ => self
                .refuse("a copy of the data cannot be changed: copy the field out with `let mut`"),
        }
    }

    fn with_item(&mut self, array: &Value, index: &Value, item: Value) -> Flow<Value> {
        let len = self.len(array)?.known_size();
        if let (Some(index), Some(len)) = (index.known_size(), len)
            && index < len
            && (len <= MAX_UNROLLED || matches!(array, Value::Array(_)))
        {
            let mut items = (0..len)
                .map(|index| self.item(array, &Value::count(index)))
                .collect::<Flow<Vec<_>>>()?;
            items[index] = item;
            return Ok(Value::Array(Rc::new(items)));
        }
        let (list, element) = self.list_for(array, &item)?;
        let (index, item) = (self.scalar(index)?, self.spill(&item, &element)?);
        let name = self.script.bind(quote!(#list.with(#index, #item, "an assignment")?));
        Ok(Value::List(name, Rc::new(element), len))
    }

    /// `array` with one more item.
    pub fn pushed(&mut self, array: &Value, item: Value) -> Flow<Value> {
        if let Value::Array(items) = array {
            return Ok(Value::Array(Rc::new(items.iter().cloned().chain([item]).collect())));
        }
        let (list, element) = self.list_for(array, &item)?;
        let item = self.spill(&item, &element)?;
        Ok(Value::List(self.script.bind(quote!(#list.pushed(#item))), Rc::new(element), None))
    }

    /// The script's list for `array`, in a shape that can hold `item` too.
    fn list_for(&mut self, array: &Value, item: &Value) -> Flow<(TokenStream, Shape)> {
        let element = match self.shape(array)? {
            Shape::List(element, _) => (*element).clone(),
            _ => Shape::Host,
        };
        let element = self.joined(&element, item)?;
        Ok((self.list(array, &element)?.into_token_stream(), element))
    }
}
