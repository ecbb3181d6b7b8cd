//! Tables with an index that depends on the variables. Each becomes a balanced tree of selects.

use std::ops::Range;
use std::rc::Rc;

use quote::quote;

use super::loops::MAX_UNROLLED;
use super::shape::{Class, Shape};
use super::state::{Flow, Machine};
use super::value::{Reading, Row, Value};
use crate::graph::{Id, Node};
use crate::name::Name;
use crate::script::{Body, Statement};

impl Machine {
    /// The item that the variables choose. Where the index is out of range it is the last.
    pub(super) fn chosen_item(&mut self, table: &Value, index: Id) -> Flow<Value> {
        if table.is_borrow() {
            return self.refuse(
                "the variables cannot choose an element to change: loop over all, with `if i == index`",
            );
        }
        if let Some(len @ 1..=MAX_UNROLLED) = self.len(table)?.known_size() {
            return self.among(table, index, 0..len);
        }
        let row = Row { table: table.clone(), index, path: Vec::new() };
        let element = match table {
            Value::Array(items) => self.common_shape(items.iter())?,
            Value::List(_, element, _) => (**element).clone(),
            _ => Shape::Host,
        };
        match element {
            Shape::Scalar(class) | Shape::Varying(class) if class != Class::Any => {
                self.look_up(&row, Reading::Known(class))
            }
            _ => Ok(Value::Row(Rc::new(row))),
        }
    }

    /// The tree for a few items, in the graph.
    fn among(&mut self, table: &Value, index: Id, items: Range<usize>) -> Flow<Value> {
        if items.len() == 1 {
            return self.item(table, &Value::count(items.start));
        }
        let middle = items.start.midpoint(items.end);
        let below = self.among(table, index, items.start..middle)?;
        let above = self.among(table, index, middle..items.end)?;
        let level = self.graph.number(middle as f64);
        let is_below = self.is_below(index, level, -0.5);
        self.select(is_below, &below, &above)
    }

    /// The number that a row stands for. The script builds its tree, once.
    pub(super) fn look_up(&mut self, row: &Row, reading: Reading) -> Flow<Value> {
        let shape = Shape::Varying(match reading {
            Reading::Real | Reading::Cast(None) => Class::Real,
            Reading::Cast(Some(_)) => Class::Int,
            Reading::Known(class) => class,
        });
        let lookup = (row.clone(), reading);
        let number = self.lookups.iter().position(|known| *known == lookup).unwrap_or_else(|| {
            self.lookups.push(lookup);
            self.lookups.len() - 1
        });
        let key = quote!(lookup #number);
        if let Some(slot) = self.script.known(&key) {
            return Ok(self.load(slot, &shape));
        }
        let entries = self.collect(&row.table, &mut |this, item| {
            this.entry(row, item).and_then(|entry| this.read_entry(entry, reading))
        })?;
        let entries = self.list(&entries, &shape)?;
        let slot = self.tree(entries, row.index)?;
        self.script.remember(&key, slot);
        Ok(self.load(slot, &shape))
    }

    /// The part of one item of the table that a row means.
    fn entry(&mut self, row: &Row, item: Value) -> Flow<Value> {
        row.path.iter().try_fold(item, |value, step| self.part(&value, step))
    }

    fn read_entry(&mut self, entry: Value, reading: Reading) -> Flow<Value> {
        match reading {
            Reading::Real => {
                self.settled(entry).and_then(|entry| self.real(&entry)).map(Value::Real)
            }
            Reading::Known(_) => Ok(entry),
            Reading::Cast(None) => self.convert_to_real(entry),
            Reading::Cast(Some(ty)) => self.convert(entry, ty),
        }
    }

    /// Writes the loop that selects among a list of slots. Returns the name of the result.
    fn tree(&mut self, entries: Name, index: Id) -> Flow<Name> {
        let [tree, root] = [(); 2].map(|()| self.script.name());
        self.script.code(quote!(let mut #tree = __gopt::Tree::of(&#entries);));
        self.script.enter(Body::default());
        let [fork, level, below, above] = [(); 4].map(|()| self.script.name());
        self.script.code(quote!(let (#level, #below, #above) = #tree.sides(#fork);));
        let [level, below, above] = [Node::Constant(level), Node::Input(below), Node::Input(above)]
            .map(|leaf| self.graph.add(leaf));
        let is_below = self.is_below(index, level, -0.5);
        let chosen = Value::Real(self.graph.add(Node::Select(is_below, below, above)));
        let chosen = self.slot(&chosen)?;
        self.script.code(quote!(#tree.join(#fork, #chosen);));
        let body = self.script.leave();
        self.script.push(Statement::Compound(vec![(quote!(for #fork in #tree.forks()), body)]));
        self.script.code(quote!(let #root = #tree.root();));
        Ok(root)
    }

    /// The length of a row that is a list. It must be the same whichever item is chosen.
    pub(super) fn row_len(&mut self, row: &Row) -> Flow<Value> {
        let first =
            self.item(&row.table, &Value::count(0)).and_then(|item| self.entry(row, item))?;
        self.for_each(&row.table, None, &mut |this, item| {
            let entry = this.entry(row, item)?;
            this.common_len(&first, &entry).map(drop)
        })?;
        self.len(&first)
    }
}
