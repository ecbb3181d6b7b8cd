//! The machine's state, and the ways in which an evaluation can end.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::rc::Rc;

use proc_macro2::Span;
use syn::Lifetime;

use super::cells::{Cells, Moment};
use super::shape::Shape;
use super::value::{Cell, Reading, Row, Unreal, Value};
use crate::graph::{Graph, Id};
use crate::name::Name;
use crate::script::{Mark, Script};

/// The most expressions that one expansion evaluates.
const MAX_STEPS: usize = 500_000;
/// The most expressions and arms that it has open at once. rustc's stack holds some more.
const MAX_DEPTH: usize = 1000;

/// Why an evaluation ends without a value. The numbers are places in the stack of contexts.
pub enum Stop {
    Error(syn::Error),
    Break(usize),
    Continue(usize),
    Return,
    /// The script jumps away here.
    Jumped,
    /// This loop or fn has to be lowered again, as one that the script runs.
    Retry(usize),
}

impl From<syn::Error> for Stop {
    fn from(error: syn::Error) -> Self {
        Self::Error(error)
    }
}

pub type Flow<T> = Result<T, Stop>;

/// Some code to run, such as one arm of a branch.
pub type Path<'a> = &'a mut dyn FnMut(&mut Machine) -> Flow<Value>;

/// Code that takes one value, such as the body of a loop.
pub type Action<'a, T> = &'a mut dyn FnMut(&mut Machine, Value) -> Flow<T>;

/// Something to call.
pub type Function = Rc<dyn Fn(&mut Machine, Vec<Value>) -> Flow<Value>>;

/// One of the script's loops or labelled blocks.
pub struct Region {
    pub label: Lifetime,
    /// When the body began.
    pub entry: Moment,
    pub homes: BTreeMap<Cell, Name>,
    pub carried: BTreeMap<Cell, Shape>,
}

/// The cells of a call. All later ones are the callee's own.
#[derive(Clone, Copy)]
pub struct Activation {
    pub has_returned: Cell,
    pub result: Cell,
}

/// One side of a branch on the variables.
#[derive(Clone)]
pub struct Arm {
    pub condition: Id,
    /// The outcome of the condition that leads here.
    pub holds: bool,
    /// Where the fn had returned before the branch.
    pub had_returned: Value,
}

/// What the current expression is inside of.
pub enum Context {
    /// A fn or a closure.
    Function { call: Activation, region: Option<Region> },
    /// A loop or a labelled block, which is unrolled unless it has a region.
    Loop { label: Option<usize>, result: Cell, region: Option<Region> },
    /// An arm of a branch that the script decides.
    Late,
    /// An arm of a branch on the variables.
    Varying(Arm),
}

impl Context {
    pub fn region(&mut self) -> Option<&mut Region> {
        match self {
            Self::Function { region, .. } | Self::Loop { region, .. } => region.as_mut(),
            Self::Late | Self::Varying(_) => None,
        }
    }

    /// Whether only the script knows if, or how often, this runs.
    pub fn is_late(&self) -> bool {
        matches!(
            self,
            Self::Late
                | Self::Loop { region: Some(_), .. }
                | Self::Function { region: Some(_), .. }
        )
    }

    pub fn activation(&self) -> Option<Activation> {
        if let Self::Function { call, .. } = self { Some(*call) } else { None }
    }
}

/// A state of the machine to go back to.
pub struct Checkpoint {
    script: Mark,
    cells: Moment,
    contexts: usize,
}

pub struct Machine {
    pub graph: Graph,
    pub script: Script,
    pub cells: Cells,
    /// The current expression, for errors.
    pub span: Span,
    /// How many branches have been left to the script.
    pub late_branches: usize,
    /// Whether the plain fn panics at some points, which count as undefined.
    pub may_panic: bool,
    /// Whether the script states constraints of its own.
    pub is_constrained: bool,
    /// Whether a branch on the variables may choose a value that is no real.
    pub has_wall: bool,
    /// The names that may stand for a constant which is no real.
    pub(super) unreal: HashMap<Name, Unreal>,
    /// The rows that have been looked up, each with the way in which it was read.
    pub(super) lookups: Vec<(Row, Reading)>,
    /// How many comparisons of `subject_to!` have been met.
    pub(super) comparisons: usize,
    /// Whether this is in an iterator that Rust may advance further than the items that it yields.
    pub(super) is_out_of_step: bool,
    /// The fns, loops and undecided branches around the current expression.
    pub(super) contexts: Vec<Context>,
    pub(super) functions: Vec<Function>,
    /// The objective's name.
    whole: Span,
    steps: usize,
    depth: usize,
}

impl Machine {
    pub fn new(span: Span) -> Self {
        Self {
            graph: Graph::default(),
            script: Script::new(),
            cells: Cells::default(),
            span,
            late_branches: 0,
            may_panic: false,
            is_constrained: false,
            has_wall: false,
            unreal: HashMap::new(),
            lookups: Vec::new(),
            comparisons: 0,
            is_out_of_step: false,
            contexts: Vec::new(),
            functions: Vec::new(),
            whole: span,
            steps: 0,
            depth: 0,
        }
    }

    /// Moves on to the expression at `span`.
    pub fn at(&mut self, span: Span) -> &mut Self {
        self.span = span;
        self
    }

    /// An error on the current expression.
    pub fn refuse<T>(&self, message: impl Display) -> Flow<T> {
        Err(syn::Error::new(self.span, message).into())
    }

    /// The current expression's place, with the macro's hygiene, for code that rustc may reject.
    pub fn located(&self) -> Span {
        Span::call_site().located_at(self.span)
    }

    /// Runs one step of the evaluation, within the limits on their number and their nesting.
    pub fn step<T>(&mut self, step: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.steps += 1;
        if self.steps > MAX_STEPS || self.depth == MAX_DEPTH {
            return Err(self.exhausted());
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn exhausted(&self) -> Stop {
        let (span, message) = if self.steps > MAX_STEPS {
            let advice = "mark the fns that it calls many times `#[objective]`, so that each is compiled once";
            (self.whole, format!("expanding this fn takes more than {MAX_STEPS} steps: {advice}"))
        } else {
            (
                self.span,
                format!("calls and expressions nest more than {MAX_DEPTH} deep here: flatten them"),
            )
        };
        syn::Error::new(span, message).into()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            script: self.script.mark(),
            cells: self.cells.now(),
            contexts: self.contexts.len(),
        }
    }

    pub fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.script.rewind(&checkpoint.script);
        self.cells.undo(checkpoint.cells);
        self.contexts.truncate(checkpoint.contexts);
    }

    /// Runs `body` inside a context.
    pub(super) fn inside<T>(&mut self, context: Context, body: impl FnOnce(&mut Self) -> T) -> T {
        let len = self.contexts.len();
        self.contexts.push(context);
        let result = body(self);
        self.contexts.truncate(len);
        result
    }

    /// Runs `body`, and tells whether it changed a variable.
    pub fn watching<T>(&mut self, body: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<(T, bool)> {
        let before = self.cells.now();
        Ok((body(self)?, !self.cells.changed_since(before).is_empty()))
    }

    /// Runs `body`, and refuses it if it changes a variable.
    pub fn without_effects(
        &mut self,
        refusal: &str,
        body: impl FnOnce(&mut Self) -> Flow<Value>,
    ) -> Flow<Value> {
        let span = self.span;
        let (value, has_effects) = self.watching(body)?;
        if has_effects { self.at(span).refuse(refusal) } else { Ok(value) }
    }

    /// Whether a branch on the variables lies between here and the context at `place`.
    pub(super) fn varies_since(&self, place: usize) -> bool {
        self.contexts[place..].iter().any(|context| matches!(context, Context::Varying(_)))
    }

    /// Whether only the script knows if this code runs.
    pub(super) fn is_late(&self) -> bool {
        self.contexts.iter().any(Context::is_late)
    }
}
