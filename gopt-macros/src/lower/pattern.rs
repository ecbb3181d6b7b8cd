//! Patterns: testing whether a value fits, and binding its parts.

use quote::quote;

use super::frame::Frame;
use crate::library::Operator;
use crate::machine::{Class, Flow, Host, Machine, Value};
use crate::tree::{Expr, Native, Pattern, PatternKind, Type};

const ONLY_DATA: &str = "only `#[data]` and constants can be matched against this: \
                         put the struct in a module with `#[objective]`, or use a tuple";

fn is_mutable(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Typed(inner, _) => is_mutable(inner),
        kind => matches!(kind, PatternKind::Bind { is_mutable: true, .. }),
    }
}

/// The value as one of a declared type: Rust turns a `&mut` into a `&`, and data into a slice.
pub fn coerce(machine: &mut Machine, value: Value, ty: &Type) -> Flow<Value> {
    match ty {
        Type::Reference { is_mutable: false, to } => {
            machine.dereferenced(value).and_then(|value| coerce(machine, value, to))
        }
        Type::Slice(_) => Ok(machine.unsized_value(value)),
        _ => Ok(value),
    }
}

impl Frame {
    /// Declares the names of a pattern that the value is known to fit.
    pub(super) fn bind(&self, machine: &mut Machine, pattern: &Pattern, value: Value) -> Flow<()> {
        machine.at(pattern.span);
        match (&pattern.kind, &pattern.native, &value) {
            (_, Some(native), Value::Host(_)) if native.bindings.is_empty() => Ok(()),
            (_, Some(native), Value::Host(host)) => self.bind_native(machine, native, host),
            (PatternKind::Refused(error), ..) => Err(error.clone().into()),
            (PatternKind::Wild | PatternKind::Equal(_) | PatternKind::Range { .. }, ..) => Ok(()),
            (PatternKind::Bind { binding, inner, .. }, ..) => {
                self.declare(machine, *binding, value.clone());
                inner.as_ref().map_or(Ok(()), |inner| self.bind(machine, inner, value))
            }
            (PatternKind::Typed(inner, ty), ..) => {
                coerce(machine, value, ty).and_then(|value| self.bind(machine, inner, value))
            }
            (PatternKind::Reference(inner), ..) => {
                machine.dereferenced(value).and_then(|value| self.bind(machine, inner, value))
            }
            (PatternKind::Present(inner), ..) => {
                machine.payload(&value).and_then(|payload| self.bind(machine, inner, payload))
            }
            (PatternKind::Absent(error), ..) => {
                error.as_ref().map_or(Ok(()), |error| self.bind(machine, error, Value::Opaque))
            }
            (PatternKind::Or(_), Some(native), _) if !native.bindings.is_empty() => {
                machine.refuse("alternatives cannot bind names here: write one arm for each")
            }
            (PatternKind::Or(_), ..) => Ok(()),
            (PatternKind::Tuple(..) | PatternKind::Slice(..) | PatternKind::Record { .. }, ..) => {
                parts(machine, pattern, &value)?.into_iter().try_for_each(|(pattern, part)| {
                    // Before the 2024 edition, `mut` copies a part out from behind a reference.
                    let part = if value.is_borrow() && is_mutable(pattern) {
                        machine.dereferenced(part)?
                    } else {
                        part
                    };
                    self.bind(machine, pattern, part)
                })
            }
        }
    }

    fn bind_native(&self, machine: &mut Machine, native: &Native, host: &Host) -> Flow<()> {
        let Native { tokens, bindings, scope } = native;
        let names: Vec<_> = bindings.iter().map(|_| machine.script.name()).collect();
        let (source, bound) = (host.name, bindings.iter().map(|bound| Native::name(bound.0)));
        let matched = scope.surround(quote!(match #source {
            #tokens => (#(#bound,)*),
            _ => return __gopt::fail("a pattern does not match the data"),
        }));
        machine.script.code(quote!(let (#(#names,)*) = #matched;));
        for ((binding, written), name) in bindings.iter().zip(names) {
            self.declare(
                machine,
                *binding,
                host.part(name, &format!(".{written}"), None, written.span()),
            );
        }
        Ok(())
    }

    /// The condition that a value fits a pattern.
    pub(super) fn test(
        &self,
        machine: &mut Machine,
        pattern: &Pattern,
        value: &Value,
    ) -> Flow<Value> {
        let value = &machine.at(pattern.span).dereferenced(value.clone())?;
        if let (Some(Native { tokens, bindings, scope }), Value::Host(Host { name, .. })) =
            (&pattern.native, value)
        {
            // A constant in a pattern does not look through a reference by itself.
            let star = bindings.is_empty().then(|| quote!(*));
            let fits = scope.surround(quote!(::core::matches!(#star #name, #tokens)));
            return Ok(Value::Late(
                machine.script.bind(quote!(__gopt::Scalar::Bool(#fits))),
                Class::Bool,
            ));
        }
        match &pattern.kind {
            PatternKind::Refused(error) => Err(error.clone().into()),
            PatternKind::Wild | PatternKind::Bind { inner: None, .. } => Ok(Value::Bool(true)),
            PatternKind::Bind { inner: Some(inner), .. }
            | PatternKind::Typed(inner, _)
            | PatternKind::Reference(inner) => self.test(machine, inner, value),
            PatternKind::Equal(constant) => {
                let (value, constant) =
                    (machine.settled(value.clone())?, self.operand(machine, constant)?);
                machine.at(pattern.span).operate(Operator::Eq, &value, &constant)
            }
            PatternKind::Range { start, end, is_closed } => {
                let mut bound = |end: &Option<Box<Expr>>| {
                    end.as_ref().map(|end| self.operand(machine, end)).transpose()
                };
                let (start, end, value) =
                    (bound(start)?, bound(end)?, machine.settled(value.clone())?);
                machine.at(pattern.span).is_within(
                    &value,
                    [start.as_ref(), end.as_ref()],
                    *is_closed,
                )
            }
            PatternKind::Or(cases) => cases.iter().try_fold(Value::Bool(false), |fits, case| {
                machine.or(&fits, &mut |machine| self.test(machine, case, value))
            }),
            PatternKind::Present(inner) => machine.case(
                value,
                &mut |machine, payload| self.test(machine, inner, &payload),
                &mut |_| Ok(Value::Bool(false)),
            ),
            PatternKind::Absent(error) => match error.as_ref().map(|error| &error.kind) {
                None | Some(PatternKind::Wild | PatternKind::Bind { inner: None, .. }) => {
                    machine.is_present(value).and_then(|is_present| machine.not(&is_present))
                }
                _ => machine.refuse("an objective cannot look into an error: write `Err(_)`"),
            },
            PatternKind::Record { is_refutable: true, .. } => machine.refuse(ONLY_DATA),
            PatternKind::Tuple(..) | PatternKind::Record { .. } => {
                self.test_parts(machine, pattern, value)
            }
            PatternKind::Slice(before, rest) => {
                let (len, least) = (
                    machine.len(value)?,
                    before.len() + rest.as_ref().map_or(0, |rest| rest.1.len()),
                );
                let fits = machine.count(
                    if rest.is_some() { Operator::Ge } else { Operator::Eq },
                    &len,
                    &Value::count(least),
                )?;
                machine.and(&fits, &mut |machine| self.test_parts(machine, pattern, value))
            }
        }
    }

    fn test_parts(&self, machine: &mut Machine, pattern: &Pattern, value: &Value) -> Flow<Value> {
        parts(machine, pattern, value)?.into_iter().try_fold(
            Value::Bool(true),
            |fits, (pattern, part)| {
                machine.and(&fits, &mut |machine| self.test(machine, pattern, &part))
            },
        )
    }
}

/// The parts of a tuple, slice or struct pattern, each with its part of the value.
fn parts<'p>(
    machine: &mut Machine,
    pattern: &'p Pattern,
    value: &Value,
) -> Flow<Vec<(&'p Pattern, Value)>> {
    let mut parts = Vec::new();
    let mut add = |pattern, part: &mut dyn FnMut() -> Flow<Value>| {
        // A `let` without a value leaves every part unset.
        parts.push((pattern, if *value == Value::Unset { Value::Unset } else { part()? }));
        Flow::Ok(())
    };
    match &pattern.kind {
        PatternKind::Record { fields, .. } => fields
            .iter()
            .try_for_each(|(member, field)| add(field, &mut || machine.member(value, member)))?,
        PatternKind::Tuple(before, after) => {
            for (index, part) in before.iter().enumerate() {
                add(part, &mut || machine.member(value, &index.into()))?;
            }
            for (back, part) in after.iter().flatten().rev().enumerate() {
                add(part, &mut || match machine.dereferenced(value.clone())? {
                    Value::Record(_, all) => {
                        machine.member(value, &all.len().saturating_sub(back + 1).into())
                    }
                    _ => {
                        machine.refuse("the length of this tuple is not known: write out its parts")
                    }
                })?;
            }
        }
        PatternKind::Slice(before, rest) => {
            for (index, part) in before.iter().enumerate() {
                add(part, &mut || machine.item(value, &Value::count(index)))?;
            }
            let Some((rest, after)) = rest else { return Ok(parts) };
            add(rest, &mut || {
                let len = machine.len(value).and_then(|len| {
                    machine.excess(&len, &Value::count(before.len() + after.len()))
                })?;
                machine.window(value, Value::count(before.len()), len)
            })?;
            for (back, part) in after.iter().rev().enumerate() {
                add(part, &mut || {
                    let index = machine.len(value).and_then(|len| {
                        machine.count(Operator::Sub, &len, &Value::count(back + 1))
                    })?;
                    machine.item(value, &index)
                })?;
            }
        }
        _ => {}
    }
    Ok(parts)
}
