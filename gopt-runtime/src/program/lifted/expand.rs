//! Writes the nodes as linear forms in some of them, the *columns* of a linear relaxation.
//!
//! Products are multiplied out, and logarithms of products taken apart. What then cancels is lost to
//! no relaxation. These identities need the nodes to have values, so only required ones are rewritten.

use std::marker::PhantomData;

use super::form::{Form, ONE, ZERO, times};
use super::{Definition, Id, Lifted};
use crate::arithmetic::Arithmetic;
use crate::rules::Curve;

/// The most columns for which every nonlinear node is relaxed.
const MAX_COLUMNS: usize = 400;
/// The most terms of a factor that is multiplied out.
const MAX_TERMS: usize = 16;

/// What a linear relaxation is built from.
pub(crate) struct Expansion {
    /// Each node in terms of the columns. It holds at every feasible point.
    pub forms: Vec<Form>,
    /// The columns, the variables first.
    pub columns: Vec<Id>,
    /// The nodes other than columns whose ranges are rows.
    pub rows: Vec<Id>,
    /// The nonlinear nodes whose definitions are relaxed.
    pub relaxed: Vec<Id>,
    /// Nodes `[x ln x, x ln s, x, s]`. The difference of the first two is convex in the others.
    pub entropies: Vec<[Id; 4]>,
    /// Whether there were too many nodes, so that just the nonlinear roots are further columns.
    pub is_condensed: bool,
}

impl Lifted {
    /// Adds the nodes that expanding needs. `is_nonnegative` tells what holds at every feasible point.
    pub fn expand<E: Arithmetic>(&mut self, is_nonnegative: &[bool]) -> Expansion {
        let is_linear = |node: &&Definition| matches!(node, Definition::Linear(_));
        let nonlinear = self.nodes.len() - self.nodes.iter().filter(is_linear).count();
        if nonlinear <= MAX_COLUMNS {
            for rewrites in [true, false] {
                let mut expander = Expander::<E> {
                    lifted: self,
                    is_nonnegative,
                    rewrites,
                    forms: Vec::new(),
                    kernel: PhantomData,
                };
                let expansion = expander.run();
                if expansion.columns.len() <= MAX_COLUMNS {
                    return expansion;
                }
            }
        }
        self.condensed()
    }

    fn condensed(&self) -> Expansion {
        let own = |node| Form::term(node, ONE);
        let mut forms: Vec<Form> = (0..self.nodes.len()).map(own).collect();
        let (mut columns, mut rows) = (Vec::from_iter(0..self.variables), Vec::new());
        let mut roots: Vec<Id> = self.roots().filter(|&root| root >= self.variables).collect();
        roots.sort_unstable();
        roots.dedup();
        for root in roots {
            match self.in_variables(root) {
                Some(form) => {
                    forms[root] = form.clone();
                    rows.push(root);
                }
                None => columns.push(root),
            }
        }
        Expansion {
            forms,
            columns,
            rows,
            relaxed: Vec::new(),
            entropies: Vec::new(),
            is_condensed: true,
        }
    }

    /// A node's form, if it is linear in the variables themselves.
    fn in_variables(&self, node: Id) -> Option<&Form> {
        match &self.nodes[node] {
            Definition::Linear(form) if form.terms.iter().all(|term| term.0 < self.variables) => {
                Some(form)
            }
            _ => None,
        }
    }
}

struct Expander<'l, E> {
    lifted: &'l mut Lifted,
    is_nonnegative: &'l [bool],
    rewrites: bool,
    forms: Vec<Option<Form>>,
    kernel: PhantomData<E>,
}

impl<E: Arithmetic> Expander<'_, E> {
    fn run(&mut self) -> Expansion {
        self.complete();
        let mut wanted: Vec<Id> = self.lifted.roots().collect();
        if self.rewrites {
            wanted.extend(self.multiplied_constraints());
            self.complete();
        }
        let forms: Vec<Form> = std::mem::take(&mut self.forms).into_iter().flatten().collect();
        let is_live = self.live(&forms, wanted);
        let live = || (0..forms.len()).filter(|&node| is_live[node]);
        let is_column = |node: &Id| forms[*node].as_term() == Some((*node, ONE));
        Expansion {
            columns: live().filter(is_column).collect(),
            rows: live().filter(|node| !is_column(node)).collect(),
            relaxed: live().filter(|&node| self.is_relaxed(node, &forms)).collect(),
            entropies: live()
                .filter_map(|node| self.entropy(node))
                .filter(|nodes| nodes.iter().all(|&node| is_live[node]))
                .collect(),
            is_condensed: false,
            forms,
        }
    }

    /// Finds the form of every node, in order, which keeps the recursion shallow.
    fn complete(&mut self) {
        let mut node = 0;
        while node < self.lifted.nodes.len() {
            self.find_form(node);
            node += 1;
        }
    }

    fn find_form(&mut self, node: Id) {
        self.forms.resize(self.lifted.nodes.len(), None);
        if self.forms[node].is_none() {
            let form = match self.lifted.nodes[node].clone() {
                Definition::Linear(form) => Some(form),
                definition if self.rewrites && self.lifted.is_required[node] => {
                    self.rewritten(definition)
                }
                _ => None,
            };
            self.forms[node] =
                Some(form.map_or(Form::term(node, ONE), |form| self.substituted(&form)));
        }
    }

    fn form(&mut self, node: Id) -> &Form {
        self.find_form(node);
        self.forms[node].get_or_insert_with(|| Form::term(node, ONE))
    }

    /// A form in any nodes, in terms of the columns.
    fn substituted(&mut self, form: &Form) -> Form {
        let mut sum = Form::constant(form.constant);
        form.terms.iter().for_each(|&(node, weight)| sum.add::<E>(weight, self.form(node)));
        let mut sum = sum.collected::<E>();
        sum.terms.retain(|term| term.1 != ZERO);
        sum
    }

    /// A node that has a value wherever the one being rewritten has.
    fn required(&mut self, definition: Definition) -> Id {
        let node = self.lifted.node(definition);
        self.lifted.require(node);
        node
    }

    fn is_nonnegative(&self, node: Id) -> bool {
        self.is_nonnegative.get(node) == Some(&true)
    }

    /// The same value as a form in other nodes, if that is better.
    fn rewritten(&mut self, definition: Definition) -> Option<Form> {
        match definition {
            Definition::Product(a, b) => self.multiplied(a, b),
            Definition::Curve(Curve::Ln, argument) => {
                let (a, sign, b) = match self.lifted.nodes[argument] {
                    Definition::Product(a, b) => (a, ONE, b),
                    Definition::Quotient(a, b) => (a, ONE.negated(), b),
                    _ => return None,
                };
                // The argument is positive, so neither part is 0.
                (self.is_nonnegative(a) && self.is_nonnegative(b)).then(|| {
                    let [a, b] =
                        [a, b].map(|part| self.required(Definition::Curve(Curve::Ln, part)));
                    Form { constant: ZERO, terms: vec![(a, ONE), (b, sign)] }
                })
            }
            Definition::Curve(Curve::TimesLn, sum) if self.form(sum).terms.len() > 1 => {
                let logarithm = self.lifted.find(&Definition::Curve(Curve::Ln, sum))?;
                self.lifted.require(logarithm);
                self.multiplied_out(sum, logarithm)
            }
            Definition::Curve(Curve::Exp, argument) => {
                let (logarithm, exponent) = self.form(argument).as_term()?;
                let Definition::Curve(Curve::Ln, base) = self.lifted.nodes[logarithm] else {
                    return None;
                };
                let is_fraction = exponent.inf.ceil() > exponent.sup;
                is_fraction
                    .then(|| Form::term(self.required(Definition::Power(base, exponent)), ONE))
            }
            _ => None,
        }
    }

    fn multiplied(&mut self, a: Id, b: Id) -> Option<Form> {
        let is_column =
            |expander: &mut Self, node| expander.form(node).as_term() == Some((node, ONE));
        if !(is_column(self, a) && is_column(self, b)) {
            return self.multiplied_out(a, b);
        }
        let is_logarithm = |of: Id, node: Id| matches!(self.lifted.nodes[node], Definition::Curve(Curve::Ln, x) if x == of);
        let x = [(a, b), (b, a)].into_iter().find(|&(x, other)| is_logarithm(x, other))?.0;
        Some(Form::term(self.required(Definition::Curve(Curve::TimesLn, x)), ONE))
    }

    /// The product term by term, if one factor has a single term.
    fn multiplied_out(&mut self, a: Id, b: Id) -> Option<Form> {
        let (a, b) = (self.form(a).clone(), self.form(b).clone());
        let (short, long) = if a.terms.len() <= b.terms.len() { (a, b) } else { (b, a) };
        if short.terms.len() > 1 || long.terms.len() > MAX_TERMS {
            return None;
        }
        let mut product = long.clone().scaled::<E>(short.constant);
        for &(u, factor) in &short.terms {
            product.terms.push((u, times::<E>(factor, long.constant)));
            for &(v, weight) in &long.terms {
                product
                    .terms
                    .push((self.required(Lifted::product(u, v)), times::<E>(factor, weight)));
            }
        }
        Some(product)
    }

    /// Products of a linear constraint and a column, where many of their terms are columns already. Their
    /// relaxations are the rows of Sherali and Adams's reformulation-linearization technique.
    fn multiplied_constraints(&mut self) -> Vec<Id> {
        let mut partners = vec![Vec::new(); self.lifted.nodes.len()];
        for (node, definition) in self.lifted.nodes.iter().enumerate() {
            let is_column = self.forms[node].as_ref().and_then(Form::as_term) == Some((node, ONE));
            if let (&Definition::Product(a, b), true) =
                (definition, is_column && self.lifted.is_required[node])
            {
                partners[a].push(b);
                partners[b].push(a);
            }
        }
        let mut products = Vec::new();
        for (row, _) in self.lifted.constraints.clone() {
            let Some(form) = self.lifted.in_variables(row) else { continue };
            let mut factors: Vec<Id> =
                form.terms.iter().flat_map(|term| partners[term.0].clone()).collect();
            factors.sort_unstable();
            let terms = form.terms.len();
            let common = factors
                .chunk_by(|a, b| a == b)
                .filter(|run| run.len() >= 2 && 5 * run.len() >= 2 * terms);
            let common: Vec<Id> = common.map(|run| run[0]).collect();
            products.extend(
                common.into_iter().map(|factor| self.required(Definition::Product(factor, row))),
            );
        }
        products
    }

    /// Whether a node's definition gives rows. One that is rewritten whole leaves that to the new nodes.
    fn is_relaxed(&self, node: Id, forms: &[Form]) -> bool {
        match self.lifted.nodes[node] {
            Definition::Variable | Definition::Irregular(..) | Definition::Linear(_) => false,
            Definition::Curve(Curve::Ln | Curve::Exp, _) => {
                forms[node].as_term() == Some((node, ONE))
            }
            Definition::Product(..) => {
                forms[node].terms.len() > 1 || forms[node].as_term() == Some((node, ONE))
            }
            _ => true,
        }
    }

    /// The variables, and the nodes that the rows of the `wanted` ones lead to.
    fn live(&self, forms: &[Form], mut wanted: Vec<Id>) -> Vec<bool> {
        let mut is_live = vec![false; forms.len()];
        is_live[..self.lifted.variables].fill(true);
        while let Some(node) = wanted.pop() {
            if !std::mem::replace(&mut is_live[node], true) {
                wanted.extend(forms[node].terms.iter().map(|term| term.0));
                let definition = &self.lifted.nodes[node];
                if self.is_relaxed(node, forms) || matches!(definition, Definition::Linear(_)) {
                    wanted.extend(definition.operands());
                }
            }
        }
        is_live
    }

    fn entropy(&self, node: Id) -> Option<[Id; 4]> {
        let Definition::Product(a, b) = self.lifted.nodes[node] else { return None };
        [(a, b), (b, a)].into_iter().find_map(|(x, logarithm)| {
            let Definition::Curve(Curve::Ln, s) = self.lifted.nodes[logarithm] else { return None };
            let own = self.lifted.find(&Definition::Curve(Curve::TimesLn, x))?;
            (x != s && self.lifted.is_required[own] && self.lifted.is_required[node])
                .then_some([own, node, x, s])
        })
    }
}
