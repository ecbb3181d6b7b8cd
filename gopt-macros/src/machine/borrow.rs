//! Mutable references. Each must stay tied to its variable: were one taken for a copy of what it
//! refers to, the writes through it would be lost.
//!
//! None refers to another, since only types would tell how many of them Rust looks through.

use super::state::{Flow, Machine};
use super::value::{Place, Sequence, Value};

pub(super) const NESTED: &str =
    "a `&mut` to something that holds a `&mut` is not supported: use the inner reference itself";

impl Machine {
    /// A mutable reference to `target`: a place, or else a value. That is a temporary, unless it
    /// `is_part` of something that cannot change.
    pub fn borrow(&mut self, target: Value, is_part: bool) -> Flow<Value> {
        let mut whole = &target;
        while let Some(Sequence::Window { base, .. }) = whole.as_sequence() {
            whole = base;
        }
        match self.dereferenced(whole.clone())? {
            content if content.holds_borrow() => self.refuse(NESTED),
            content if content.is_iterator() => {
                self.refuse("an iterator cannot be used in parts: use `take` and `skip` on two iterators")
            }
            _ if target.is_borrow() => Ok(target),
            _ if is_part => {
                self.refuse("only local variables and their parts can be changed: copy this with `let mut` first")
            }
            _ => Ok(Value::Place(Place::of(self.cells.add(target)))),
        }
    }

    /// What a mutable reference refers to. Any other value is returned as it is.
    pub fn dereferenced(&mut self, value: Value) -> Flow<Value> {
        match (&value, value.as_sequence()) {
            (Value::Place(place), _) => self.read(place),
            (_, Some(Sequence::Window { base, start, len })) => {
                let base = self.dereferenced(base.clone())?;
                Ok(Sequence::Window { base, start: start.clone(), len: len.clone() }.into())
            }
            _ => Ok(value),
        }
    }
}
