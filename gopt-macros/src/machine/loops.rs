//! Loops. A short one with known bounds is unrolled, and any other is left to the script.

use quote::quote;

use super::state::{Action, Context, Flow, Machine, Path, Stop};
use super::value::{Cell, Value};

/// The most iterations that are unrolled.
pub const MAX_UNROLLED: usize = 16;
/// The most nodes and names that unrolling one loop may add.
const MAX_GROWTH: usize = 200;

impl Machine {
    /// Runs `body` `count` times, or until it breaks, with the number of each iteration. Returns
    /// the value of the `break`, and `Unset` if none has one: a `loop` that only returns fits any type.
    pub fn repeat(
        &mut self,
        count: Option<&Value>,
        label: Option<usize>,
        body: Action<()>,
    ) -> Flow<Value> {
        let (result, place) = (self.cells.add(Value::Unset), self.contexts.len());
        let (start, context) = (self.checkpoint(), Context::Loop { label, result, region: None });
        match self.inside(context, |this| this.unroll(count, place, body)) {
            Err(Stop::Retry(target)) if target == place => {
                self.rewind(&start);
                self.late_loop(count, label, result, body)?;
            }
            unrolled => unrolled?,
        }
        Ok(self.cells[result].clone())
    }

    /// A block that the script can break out of.
    pub fn breakable(&mut self, label: Option<usize>, block: Path) -> Flow<Value> {
        self.repeat(None, label, &mut |this, _| {
            let value = block(this)?;
            this.leave_loop(this.contexts.len() - 1, value)
        })
    }

    fn unroll(&mut self, count: Option<&Value>, place: usize, body: Action<()>) -> Flow<()> {
        let count = match count.map(Value::known_size) {
            None => usize::MAX,
            Some(Some(count)) if count <= MAX_UNROLLED => count,
            Some(_) => return Err(Stop::Retry(place)),
        };
        let size = |this: &Self| this.graph.len() + this.script.names();
        let limit = size(self) + MAX_GROWTH;
        for index in 0..count {
            if index > MAX_UNROLLED || size(self) > limit {
                return Err(Stop::Retry(place));
            }
            match body(self, Value::count(index)) {
                Err(Stop::Break(target)) if target == place => break,
                Err(Stop::Continue(target)) if target == place => {}
                finished => finished?,
            }
        }
        Ok(())
    }

    fn late_loop(
        &mut self,
        count: Option<&Value>,
        label: Option<usize>,
        result: Cell,
        body: Action<()>,
    ) -> Flow<()> {
        let end =
            count.map(|count| self.scalar(count)).transpose()?.map(|count| quote!(#count.whole()?));
        let place = self.contexts.len();
        self.region(|region| Context::Loop { label, result, region: Some(region) }, &mut |this| {
            let (counter, index) = this.counter();
            match body(this, index) {
                Ok(()) => this.store_carried(place)?,
                Err(Stop::Jumped) => {}
                Err(stop) => return Err(stop),
            }
            Ok(quote!(for #counter in 0..#end))
        })
    }

    /// The place among the contexts of the loop with this label.
    fn target(&self, label: usize) -> Flow<usize> {
        let is_target = |context: &Context| matches!(context, Context::Loop { label: Some(own), .. } if *own == label);
        match self.contexts.iter().rposition(is_target) {
            Some(place) if self.varies_since(place) => self.refuse(
                "a loop cannot be left or skipped on a condition that depends on the variables: \
                 put the rest of the body under an `if`",
            ),
            Some(place) => Ok(place),
            None => self.refuse("this is not inside a loop"),
        }
    }

    pub fn break_out(&mut self, label: usize, value: Value) -> Flow<Value> {
        self.leave_loop(self.target(label)?, value)
    }

    pub fn go_on(&mut self, label: usize) -> Flow<Value> {
        self.next_iteration(self.target(label)?)
    }

    pub(super) fn next_iteration(&mut self, place: usize) -> Flow<Value> {
        self.jump(place, quote!(continue), Stop::Continue(place))
    }

    fn leave_loop<T>(&mut self, place: usize, value: Value) -> Flow<T> {
        if let Context::Loop { result, .. } = self.contexts[place]
            && value != Value::UNIT
        {
            self.cells.set(result, value);
        }
        self.jump(place, quote!(break), Stop::Break(place))
    }
}
