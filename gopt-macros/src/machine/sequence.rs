//! Arrays, slices, ranges and iterators. Each is a length and a way to get an item by its number,
//! so one loop serves them all, unrolled or not.

use quote::quote;

use super::shape::{Class, Shape};
use super::state::{Flow, Machine};
use super::value::{Sequence, Step, Value, Width};
use crate::library::IntegerType;
use crate::library::Operator::{self, Add, Le, Lt, Max, Min, Mul, Sub};
use crate::name::Name;

/// The length of `0..`. The script's limit on iterations comes long before it.
const ENDLESS: i128 = 1 << 62;

const OUT_OF_STEP: &str = "a closure that changes variables cannot come before `skip`, `step_by`, \
                           `rev`, `zip`, `any` or `all`: use a `for` loop";
const CONSTRAINT_OUT_OF_STEP: &str = "a closure that states a constraint cannot come before `skip`, `step_by`, \
                                      `rev`, `zip`, `any` or `all`: use a `for` loop";

impl Machine {
    /// Integer arithmetic for counting, where no type limits the values.
    pub fn count(&mut self, operator: Operator, left: &Value, right: &Value) -> Flow<Value> {
        let (left, right) = (self.counted(left)?, self.counted(right)?);
        self.operate(operator, &left, &right)
    }

    fn counted(&mut self, value: &Value) -> Flow<Value> {
        match value {
            Value::Int(value, _) => Ok(Value::Int(*value, Width::Counting)),
            Value::Real(_) | Value::Whole(..) | Value::Either(..) | Value::Row(_) => self.refuse(
                "the ends of a range and other counts must be integers that do not depend on the variables: \
                 use a fixed range, and an `if` inside the loop",
            ),
            _ => {
                let scalar = self.scalar(value)?;
                Ok(Value::Late(self.script.bind(quote!(#scalar.untyped()?)), Class::Int))
            }
        }
    }

    /// `left - right`, or 0 if that is negative.
    pub fn excess(&mut self, left: &Value, right: &Value) -> Flow<Value> {
        let difference = self.count(Sub, left, right)?;
        self.count(Max, &difference, &Value::count(0))
    }

    pub fn len(&mut self, value: &Value) -> Flow<Value> {
        match value {
            Value::Array(items) => Ok(Value::count(items.len())),
            Value::List(_, _, Some(len)) => Ok(Value::count(*len)),
            Value::List(name, ..) => {
                Ok(Value::Late(self.script.hoist(quote!(#name.size())), Class::Int))
            }
            Value::Host(host) => Ok(self.host_len(host)),
            Value::Either(_, both) => self.common_len(&both.0, &both.1),
            Value::Row(row) => self.row_len(row),
            Value::Place(place) => self.read(place).and_then(|value| self.len(&value)),
            Value::Sequence(sequence) => self.computed_len(sequence),
            _ => self.refuse("this is not an array, a slice, a range or an iterator"),
        }
    }

    fn computed_len(&mut self, sequence: &Sequence) -> Flow<Value> {
        match sequence {
            Sequence::Range { .. } => match self.ends(sequence)? {
                (start, Some(end)) => self.excess(&end, &start),
                (_, None) => Ok(Value::Int(ENDLESS, Width::Counting)),
            },
            Sequence::Repeat { len, .. }
            | Sequence::Window { len, .. }
            | Sequence::Stride { len, .. }
            | Sequence::Groups { len, .. } => Ok(len.clone()),
            Sequence::Map { base, .. }
            | Sequence::Copied(base)
            | Sequence::Enumerate(base)
            | Sequence::Unfinished(base)
            | Sequence::Filter { base, .. } => self.len(base),
            Sequence::Zip(a, b) | Sequence::Chain(a, b) => {
                let (a, b) = (self.len(a)?, self.len(b)?);
                self.count(if matches!(sequence, Sequence::Zip(..)) { Min } else { Add }, &a, &b)
            }
        }
    }

    /// The start of a range, and its end if it has one, made exclusive.
    fn ends(&mut self, range: &Sequence) -> Flow<(Value, Option<Value>)> {
        let Sequence::Range { start, end, is_closed } = range else {
            return self.refuse("this is not a range");
        };
        let end =
            end.as_ref().map(|end| self.count(Add, end, &Value::count(usize::from(*is_closed))));
        Ok((start.clone().unwrap_or(Value::count(0)), end.transpose()?))
    }

    /// The condition that a value lies between the ends of a range, which may be reals.
    pub fn is_within(
        &mut self,
        value: &Value,
        [start, end]: [Option<&Value>; 2],
        is_closed: bool,
    ) -> Flow<Value> {
        let above = start.map_or(Ok(Value::Bool(true)), |start| self.operate(Le, start, value))?;
        let below = if is_closed { Le } else { Lt };
        self.and(&above, &mut |this| {
            end.map_or(Ok(Value::Bool(true)), |end| this.operate(below, value, end))
        })
    }

    /// The item with a number that is known to be in range.
    pub fn item(&mut self, value: &Value, index: &Value) -> Flow<Value> {
        self.checked_item(value, index, "an element")
    }

    /// `source` is what an error at run time calls this access.
    fn checked_item(&mut self, value: &Value, index: &Value, source: &str) -> Flow<Value> {
        if let Value::Whole(index, _) = *index
            && !matches!(value, Value::Either(..) | Value::Row(_))
        {
            return self.chosen_item(value, index);
        }
        match value {
            Value::Row(row) => Ok(row.extended(Step::Item(index.clone()))),
            Value::Array(items) => match index.known_size().and_then(|index| items.get(index)) {
                Some(item) => Ok(item.clone()),
                None => {
                    let element = self.common_shape(items.iter())?;
                    let list =
                        Value::List(self.list(value, &element)?, element.into(), Some(items.len()));
                    self.checked_item(&list, index, source)
                }
            },
            Value::List(_, element, _) if **element == Shape::Unset => {
                self.fail(&format!("`{source}` indexes an empty array"))
            }
            Value::List(list, element, len) => {
                self.listed_item(*list, element, *len, index, source)
            }
            Value::Host(host) => self.host_item(host, index, source),
            Value::Either(condition, both) => {
                self.part_of_either(*condition, both, |this, value| {
                    this.checked_item(value, index, source)
                })
            }
            Value::Place(place) => Ok(place.extended(Step::Item(index.clone()))),
            Value::Sequence(sequence) => self.computed_item(sequence, index),
            _ => self.refuse("this cannot be indexed: use an array or a slice"),
        }
    }

    fn listed_item(
        &mut self,
        list: Name,
        element: &Shape,
        len: Option<usize>,
        index: &Value,
        source: &str,
    ) -> Flow<Value> {
        let is_safe = index.known_size().zip(len).is_some_and(|(index, len)| index < len);
        if let (Shape::Varying(_), Some(index)) = (element, index.known_size()) {
            if !is_safe {
                self.script.check(list, index, source);
            }
            return Ok(self.load(list.element(index), element));
        }
        // The script's key is the same whatever the source says, so that equal items are one node.
        let index = self.counted(index).and_then(|index| self.scalar(&index))?;
        if !is_safe {
            self.script.bind(quote!(#list.check(#index, #source)?));
        }
        let item = quote!(#list.get(#index)?);
        let name = if is_safe { self.script.hoist(item) } else { self.script.bind(item) };
        Ok(self.load(name, element))
    }

    fn computed_item(&mut self, sequence: &Sequence, index: &Value) -> Flow<Value> {
        match sequence {
            Sequence::Range { start, end, .. } => {
                match (start.as_ref().unwrap_or(&Value::Unset), self.counted(index)?) {
                    // Between the ends every number has their type.
                    (&Value::Int(start, width), Value::Int(offset, _)) if end.is_some() => {
                        Ok(Value::Int(start + offset, width))
                    }
                    (start, offset) => self.operate(Add, start, &offset),
                }
            }
            Sequence::Repeat { item, .. } => Ok(item.clone()),
            Sequence::Window { base, start, .. } => {
                self.count(Add, start, index).and_then(|index| self.item(base, &index))
            }
            Sequence::Stride { base, start, step, .. } => {
                let offset = self.count(Mul, step, index)?;
                let index = self.count(Add, start, &offset)?;
                let is_in_order = (start, step) == (&Value::count(0), &Value::count(1));
                if is_in_order { self.item(base, &index) } else { self.pure_item(base, &index) }
            }
            Sequence::Groups { base, size, step, .. } => self.group(base, size, step, index),
            Sequence::Map { base, function } => {
                self.item(base, index).and_then(|item| self.call(function, vec![item]))
            }
            Sequence::Copied(base) => {
                self.item(base, index).and_then(|item| self.dereferenced(item))
            }
            Sequence::Enumerate(base) => Ok(Value::tuple([
                self.convert(index.clone(), IntegerType::USIZE)?,
                self.item(base, index)?,
            ])),
            Sequence::Unfinished(base) => self.pure_item(base, index),
            Sequence::Zip(a, b) => {
                Ok(Value::tuple([self.pure_item(a, index)?, self.pure_item(b, index)?]))
            }
            Sequence::Chain(a, b) => {
                let len = self.len(a)?;
                let (is_first, rest) =
                    (self.count(Lt, index, &len)?, self.count(Sub, index, &len)?);
                self.branch(&is_first, &mut |this| this.item(a, index), &mut |this| {
                    this.item(b, &rest)
                })
            }
            Sequence::Filter { base, predicate } => self.kept_item(base, predicate, index),
        }
    }

    fn group(&mut self, base: &Value, size: &Value, step: &Value, index: &Value) -> Flow<Value> {
        let start = self.count(Mul, step, index)?;
        if *step == Value::count(1) {
            return self.window(base, start, size.clone());
        }
        let left = self.len(base).and_then(|total| self.count(Sub, &total, &start))?;
        let len = self.count(Min, size, &left)?;
        self.window(base, start, len)
    }

    /// An item that passes a filter. For any other, the loop that asks for it goes on.
    fn kept_item(&mut self, base: &Value, predicate: &Value, index: &Value) -> Flow<Value> {
        let (place, item) = (self.contexts.len() - 1, self.item(base, index)?);
        let keep = self.call(predicate, vec![item.clone()])?;
        if matches!(keep, Value::Condition(_)) {
            return self.refuse(
                "a filter here depends on the variables: `map` to 0.0 with an `if` instead",
            );
        }
        self.branch(&keep, &mut |_| Ok(Value::UNIT), &mut |this| this.next_iteration(place))?;
        Ok(item)
    }

    /// An item of an iterator that Rust may advance further than the items that it yields.
    fn pure_item(&mut self, value: &Value, index: &Value) -> Flow<Value> {
        let (span, comparisons) = (self.span, self.comparisons);
        let was_out_of_step = std::mem::replace(&mut self.is_out_of_step, true);
        let item = self.without_effects(OUT_OF_STEP, |this| this.item(value, index));
        self.is_out_of_step = was_out_of_step;
        if self.comparisons > comparisons {
            self.at(span).refuse(CONSTRAINT_OUT_OF_STEP)
        } else {
            item
        }
    }

    /// Tries each closure in such an iterator, since no loop may come to ask for its items.
    ///
    /// It is tried on an item whose number only the script knows, so that no effect can hide behind
    /// a test of that number.
    pub fn check_pure(&mut self, value: &Value) -> Flow<()> {
        match value.as_sequence() {
            Some(Sequence::Map { base, .. }) => {
                for is_late in [false, true] {
                    let (start, span, comparisons) =
                        (self.checkpoint(), self.span, self.comparisons);
                    let index = if is_late { self.counter().1 } else { Value::count(0) };
                    // Any other fault shows when an item is asked for.
                    let tried = self.watching(|this| this.item(value, &index));
                    self.at(span).rewind(&start);
                    if matches!(tried, Ok((_, true))) {
                        return self.refuse(OUT_OF_STEP);
                    }
                    if self.comparisons > comparisons {
                        return self.refuse(CONSTRAINT_OUT_OF_STEP);
                    }
                }
                self.check_pure(base)
            }
            Some(Sequence::Chain(a, b)) => self.check_pure(a).and_then(|()| self.check_pure(b)),
            Some(
                Sequence::Stride { base, .. } | Sequence::Copied(base) | Sequence::Enumerate(base),
            ) => self.check_pure(base),
            _ => Ok(()),
        }
    }

    pub fn window(&mut self, base: &Value, start: Value, len: Value) -> Flow<Value> {
        match base {
            Value::Host(host) => self.host_window(host, &start, &len),
            _ => Ok(Sequence::Window { base: base.clone(), start, len }.into()),
        }
    }

    /// `base[index]`, with a number or a range. `source` is the text of that.
    pub fn index(&mut self, base: &Value, index: &Value, source: &str) -> Flow<Value> {
        let len = self.len(base)?;
        match (index, len.known_size()) {
            (Value::Sequence(range), _) => return self.slice(base, range, &len, source),
            (Value::Whole(..), _) => self.in_range(index, &len, source)?,
            (Value::Real(_), _) => {
                return self.refuse("the variables choose this index among constants out of sight: write `as usize` after each");
            }
            (Value::Int(known, _), Some(len)) if (0..len as i128).contains(known) => {}
            // In a late arm that is never taken, such an index does no harm.
            (Value::Int(known, _), Some(len)) if !self.is_late() => {
                return self.refuse(format!("index {known} is out of range: the length is {len}"));
            }
            _ if matches!(base, Value::Sequence(_) | Value::Place(_) | Value::Row(_)) => {
                let (index, len) = (self.scalar(index)?, self.scalar(&len)?);
                self.script.bind(
                    quote!(#index.index(#len.whole()? as ::core::primitive::usize, #source)?),
                );
            }
            _ => {}
        }
        self.checked_item(base, index, source)
    }

    fn slice(&mut self, base: &Value, range: &Sequence, len: &Value, source: &str) -> Flow<Value> {
        let (start, end) = self.ends(range)?;
        let end = end.unwrap_or(len.clone());
        for (low, high) in [(&start, &end), (&end, len)] {
            let ordered = self.count(Le, low, high)?;
            self.require(&ordered, &format!("`{source}` is out of range"))?;
        }
        let len = self.count(Sub, &end, &start)?;
        self.window(base, start, len)
    }
}
