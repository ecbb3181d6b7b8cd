//! Gives the script each real expression as it is written, before any rewriting.
//!
//! From these *traces* the runtime can bound what the plain fn computes, rounding and all. It reads
//! them only to judge a disagreement, so they are text, which costs nothing to compile.

use std::collections::HashMap;

use quote::quote;

use crate::graph::{Function, Graph, Id, Node};
use crate::name::{Name, slots};
use crate::script::{Body, Statement};

/// The most lines in all traces. Many expressions that share one large part could need far more.
const MAX_LINES: usize = 1_000_000;

/// Follows each varying real of the script with its trace.
pub fn add_traces(graph: &Graph, script: &mut Body) {
    Tracer { graph, named: HashMap::new(), lines: 0 }.body(script);
}

struct Tracer<'a> {
    graph: &'a Graph,
    /// The expressions that have a name in scope, and so need no second trace.
    named: HashMap<Id, Name>,
    lines: usize,
}

/// One line for each operation. An operand is the number of an earlier line.
#[derive(Default)]
struct Trace {
    lines: Vec<String>,
    numbers: HashMap<Id, usize>,
    inputs: Vec<Name>,
    constants: Vec<Name>,
}

impl Tracer<'_> {
    fn body(&mut self, body: &mut Body) {
        let mut own = Vec::new();
        for mut statement in std::mem::take(&mut body.statements) {
            let mut traced = None;
            match &mut statement {
                &mut Statement::Real(name, id)
                    if self.graph.varies(id) && !matches!(self.graph[id], Node::Input(_)) =>
                {
                    let Trace { lines, inputs, constants, .. } = self.trace(id);
                    let (text, inputs) = (lines.join(";"), slots(inputs.into_iter().map(Ok)));
                    traced = Some(
                        quote!(let #name = __gopt_plan.traced(#name, #text, #inputs, &[#(#constants),*]);),
                    );
                    own.extend(self.named.insert(id, name).is_none().then_some(id));
                }
                Statement::Compound(parts) => {
                    parts.iter_mut().for_each(|part| self.body(&mut part.1))
                }
                _ => {}
            }
            body.statements.extend([statement].into_iter().chain(traced.map(Statement::Code)));
        }
        own.iter().for_each(|id| _ = self.named.remove(id));
    }

    /// The trace of an expression. An empty one says that nothing is known.
    fn trace(&mut self, root: Id) -> Trace {
        let (mut trace, mut pending) = (Trace::default(), vec![(root, false)]);
        while let Some((id, is_ready)) = pending.pop() {
            if trace.numbers.contains_key(&id) {
                continue;
            }
            if is_ready || self.named.contains_key(&id) {
                let line = self.line(id, &mut trace);
                trace.numbers.insert(id, trace.lines.len());
                trace.lines.push(line);
                self.lines += 1;
            } else {
                pending.push((id, true));
                pending
                    .extend(self.graph[id].operands().into_iter().map(|operand| (operand, false)));
            }
            if self.lines > MAX_LINES {
                return Trace::default();
            }
        }
        trace
    }

    fn line(&self, id: Id, trace: &mut Trace) -> String {
        let leaf = |kind: &str, names: &mut Vec<Name>, name| {
            names.push(name);
            format!("{kind} {}", names.len() - 1)
        };
        let operation = match (self.named.get(&id), &self.graph[id]) {
            (Some(&name), _) | (_, &Node::Input(name)) => {
                return leaf("Input", &mut trace.inputs, name);
            }
            (_, &Node::Constant(name)) => return leaf("Constant", &mut trace.constants, name),
            (_, Node::Literal(literal)) => {
                return format!("Literal {:e} {:e}", literal.bounds().0, literal.bounds().1);
            }
            (_, Node::Sum(terms)) => match terms[..] {
                [_] => "Neg".to_owned(),
                [_, second] if second.negative => "Sub".to_owned(),
                _ => "Add".to_owned(),
            },
            (_, Node::Product(_)) => "Mul".to_owned(),
            (_, Node::Quotient(..)) => "Div".to_owned(),
            (_, Node::Unary(Function::Rule(rule), _)) => (*rule).to_owned(),
            (_, Node::Unary(Function::Powi(exponent), _)) => format!("Powi {exponent}"),
            (_, Node::Unary(function, _)) => format!("{function:?}"),
            (_, Node::Planar(function, ..)) => format!("{function:?}"),
            (_, Node::Extremum(which, ..)) => format!("{which:?}"),
            (_, Node::Compare(how, ..)) => format!("Is{how:?}"),
            (_, Node::Select(..) | Node::Boundary(_)) => "Select".to_owned(),
        };
        self.graph[id]
            .operands()
            .iter()
            .fold(operation, |line, operand| format!("{line} {}", trace.numbers[operand]))
    }
}
