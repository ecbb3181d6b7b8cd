//! Digests of all that a box's bound depends on.
//!
//! A value's digest is that of its operation's name and its operands' digests. So it does not depend on the
//! compiler, on names in the source, on the numbers of slots, or on the order of a sum's terms, unless they
//! repeat an inexact constant. Checkpoints hold these digests, so the names and the recipes here must stay as they are.

use std::collections::HashMap;
use std::fmt::Arguments;
use std::io::Write;

use twox_hash::XxHash3_128;

use crate::arithmetic::Arithmetic;
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::program::{Constraint, Groups, Program, Step};
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;
use crate::wire::fields;

type Digest = u128;

/// A digest for each part of a problem, so that a difference can be named.
#[derive(Clone, PartialEq)]
pub(super) struct Fingerprint {
    /// Who reruns a solve on another kernel does not want it to rest on the first.
    kernel: Digest,
    bounds: Digest,
    integers: Digest,
    /// With its sign and its data.
    objective: Digest,
    constraints: Digest,
    /// A search's bounds are on its own group's part of the objective.
    groups: Digest,
}

fields!(Fingerprint { kernel, bounds, integers, objective, constraints, groups });

impl Fingerprint {
    pub fn of<A: Arithmetic>(groups: &Groups<A>, outer: &[Interval]) -> Self {
        let (program, mut hasher) = (&groups.whole, Hasher::default());
        let slots = hasher.slots(program);
        let constraints = program.constraints.iter().map(|each| hasher.constraint(each, &slots));
        let constraints = sorted(constraints);
        let members = (0..groups.count()).flat_map(|group| {
            let variables = &groups.variables()[groups.places(group..group + 1)];
            variables.iter().flat_map(move |&variable| [group as u128, variable as u128])
        });
        Self {
            kernel: hasher.named(kernel::<A>(), []),
            bounds: hasher.named("bounds", outer.iter().map(|&bound| ends(bound))),
            integers: hasher.named("integers", program.integers.iter().map(|&j| j.into())),
            objective: slots[slots.len() - 1],
            constraints: hasher.named("constraints", constraints),
            groups: hasher.named("groups", members),
        }
    }

    /// What the other has, if it is not the same problem.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let parts = [
            (self.kernel == other.kernel, "another back end for its arithmetic"),
            (self.bounds == other.bounds, "other bounds"),
            (self.integers == other.integers, "other integer variables"),
            (self.objective == other.objective, "another objective or other data"),
            (
                self.constraints == other.constraints,
                "other constraints, other data in them, or another `equality_tolerance`",
            ),
            (self.groups == other.groups, "another division into independent parts"),
        ];
        parts.into_iter().find(|part| !part.0).map(|part| part.1)
    }
}

fn kernel<A: Arithmetic>() -> &'static str {
    match (A::IS_OWN, cfg!(feature = "mpfr")) {
        (true, _) => "gopt",
        (false, false) => "inari",
        (false, true) => "inari with MPFR",
    }
}

/// The bits of both ends. The two zeros are one real number.
fn ends(Interval { inf, sup }: Interval) -> u128 {
    u128::from((inf + 0.0).to_bits()) | u128::from((sup + 0.0).to_bits()) << 64
}

fn sorted(digests: impl Iterator<Item = Digest>) -> Vec<Digest> {
    let mut digests = Vec::from_iter(digests);
    digests.sort_unstable();
    digests
}

/// Scratch space.
#[derive(Default)]
struct Hasher {
    bytes: Vec<u8>,
    /// The operations of one block, and their digests.
    operations: Vec<Operation>,
    nodes: Vec<Digest>,
    leaves: Vec<Node>,
    /// How many constants so far have had each interval, of those that are no floats.
    inexact: HashMap<u128, u128>,
}

impl Hasher {
    fn digest(&mut self, name: Arguments, words: impl IntoIterator<Item = u128>) -> Digest {
        self.bytes.clear();
        write!(self.bytes, "{name}\0").expect("a Vec takes any bytes");
        words.into_iter().for_each(|word| self.bytes.extend(word.to_le_bytes()));
        XxHash3_128::oneshot(&self.bytes)
    }

    fn named(&mut self, name: &str, words: impl IntoIterator<Item = u128>) -> Digest {
        self.digest(format_args!("{name}"), words)
    }

    fn slots<A: Arithmetic>(&mut self, program: &Program<A>) -> Vec<Digest> {
        let variables = 0..program.variables as u128;
        let mut slots: Vec<Digest> = variables.map(|j| self.named("variable", [j])).collect();
        for step in &program.steps {
            slots.push(self.step(program, step, &slots));
        }
        slots
    }

    fn step<A: Arithmetic>(
        &mut self,
        program: &Program<A>,
        step: &Step<A>,
        slots: &[Digest],
    ) -> Digest {
        let operands = program.operands[step.operands()].iter().map(|&slot| slots[slot as usize]);
        let Some(block) = step.block else {
            let terms = operands.zip(step.cells().skip(1)).map(|(term, cell)| {
                let weight = self.constant(program, cell);
                self.named("term", [weight, term])
            });
            let terms = sorted(terms);
            let constant = self.constant(program, step.cells().start);
            return self.named("sum", [constant].into_iter().chain(terms));
        };
        self.nodes.clear();
        self.nodes.extend(operands);
        for cell in step.cells().skip(self.nodes.len()).take(block.constants) {
            let constant = self.constant(program, cell);
            self.nodes.push(constant);
        }
        let leaves = self.nodes.len();
        self.leaves.clear();
        self.leaves.extend((0..leaves as u32).map(Node));
        self.operations.clear();
        self.operations.resize(leaves, Operation::Variable);
        let result = (block.enclose)(&mut self.operations, &self.leaves);
        for place in leaves..self.operations.len() {
            let digest = self.operation(self.operations[place]);
            self.nodes.push(digest);
        }
        self.nodes[result.index()]
    }

    fn constant<A: Arithmetic>(&mut self, program: &Program<A>, cell: usize) -> Digest {
        let flags = [Regularity::INFINITE, Regularity::HOLE, Regularity::VOID];
        let flags = flags.map(|flag| program.cell_regularity[cell].has(flag).into());
        let value = program.cells[cell].interval();
        // One constant that is used twice may cancel. Two within one interval may not, so each has a number.
        let number = if value.is_point() {
            0
        } else {
            *self.inexact.entry(ends(value)).and_modify(|count| *count += 1).or_insert(1)
        };
        self.named("constant", [ends(value), number].into_iter().chain(flags))
    }

    fn operation(&mut self, operation: Operation) -> Digest {
        let mut all = [0; 3];
        let count = operation.operands().count();
        operation.operands().zip(&mut all).for_each(|(node, own)| *own = self.nodes[node.index()]);
        if matches!(operation, Operation::Add(..) | Operation::Mul(..)) {
            all[..count].sort_unstable();
        }
        let operands = all.into_iter().take(count);
        match operation {
            Operation::Variable | Operation::Constant(_) => unreachable!("a block adds no leaves"),
            Operation::Neg(_) => self.named("neg", operands),
            Operation::Add(..) => self.named("add", operands),
            Operation::Sub(..) => self.named("sub", operands),
            Operation::Mul(..) => self.named("mul", operands),
            Operation::Div(..) => self.named("div", operands),
            Operation::Select(..) => self.named("select", operands),
            Operation::Unary(curve, _) => self.digest(format_args!("{curve:?}"), operands),
            Operation::Planar(surface, ..) => self.digest(format_args!("{surface:?}"), operands),
            Operation::Extremum(which, ..) => self.digest(format_args!("pick {which:?}"), operands),
            Operation::Compare(how, ..) => self.digest(format_args!("compare {how:?}"), operands),
        }
    }

    fn constraint(&mut self, constraint: &Constraint, slots: &[Digest]) -> Digest {
        let &Constraint { slot, allowed, is_strict, origin: _ } = constraint;
        self.named("constraint", [slots[slot as usize], ends(allowed), is_strict.into()])
    }
}
