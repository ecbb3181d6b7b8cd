//! Sorts the terms of a very long sum by their form, so that the script can loop over each form.

use std::collections::HashMap;

use crate::analyse::{Analysis, Definition};
use crate::graph::{Id, Node};

/// A sum with more terms than this goes into tables.
pub const MAX_WRITTEN: usize = 200;
/// How many operations deep a term's own constants are part of its form.
const MAX_DEPTH: usize = 4;

/// How the script computes a value, with the table's next entry at each leaf.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    Literal,
    Slot,
    Scalar,
    /// A block, with its inputs and its constants.
    Block(usize, Vec<Form>, Vec<Form>),
    /// A constant node, whose operands have these forms and no longer their ids.
    Folded(Node, Vec<Form>),
}

/// The terms of one form.
#[derive(Default)]
pub struct Table {
    pub rows: usize,
    pub words: Vec<u8>,
    pub slots: Vec<Id>,
    pub scalars: Vec<Id>,
    places: HashMap<Id, usize>,
}

/// The tables for some weighted terms, each with the forms of its weights and of its values.
pub fn tables(analysis: &Analysis, terms: &[(Id, Id)]) -> Vec<([Form; 2], Table)> {
    let (mut tables, mut places) = (Vec::new(), HashMap::new());
    for &(weight, term) in terms {
        let mut row = Row { analysis, leaves: Vec::new() };
        let forms = [row.constant(weight, MAX_DEPTH), row.term(term)];
        let place = *places.entry(forms.clone()).or_insert(tables.len());
        if place == tables.len() {
            tables.push((forms, Table::default()));
        }
        tables[place].1.add(analysis, &row.leaves);
    }
    tables
}

impl Table {
    fn add(&mut self, analysis: &Analysis, leaves: &[Id]) {
        self.rows += 1;
        for &leaf in leaves {
            if let Node::Literal(literal) = analysis.graph[leaf] {
                let (inf, sup) = literal.bounds();
                self.words
                    .extend([literal.float(), inf, sup].into_iter().flat_map(f64::to_le_bytes));
                continue;
            }
            let list =
                if analysis.graph.varies(leaf) { &mut self.slots } else { &mut self.scalars };
            let place = *self.places.entry(leaf).or_insert(list.len());
            list.extend((place == list.len()).then_some(leaf));
            self.words.extend((place as u64).to_le_bytes());
        }
    }
}

/// One term's leaves, in the order in which its form reads them.
struct Row<'a> {
    analysis: &'a Analysis,
    leaves: Vec<Id>,
}

impl Row<'_> {
    fn leaf(&mut self, id: Id, form: Form) -> Form {
        self.leaves.push(id);
        form
    }

    fn term(&mut self, id: Id) -> Form {
        let Some(Definition::Block { block, inputs, constants }) =
            self.analysis.definitions.get(&id)
        else {
            return self.leaf(id, Form::Slot);
        };
        let inputs = inputs.iter().map(|&input| self.leaf(input, Form::Slot)).collect();
        Form::Block(
            *block,
            inputs,
            constants.iter().map(|&constant| self.constant(constant, MAX_DEPTH)).collect(),
        )
    }

    fn constant(&mut self, id: Id, depth: usize) -> Form {
        match &self.analysis.graph[id] {
            Node::Literal(_) => self.leaf(id, Form::Literal),
            node if depth == 0 || matches!(node, Node::Constant(_)) => self.leaf(id, Form::Scalar),
            node => {
                let operands =
                    node.operands().into_iter().map(|operand| self.constant(operand, depth - 1));
                Form::Folded(node.map(|_| Id::default()), operands.collect())
            }
        }
    }
}
