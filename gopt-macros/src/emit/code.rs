//! Straight-line interval code. Known zeros and ones are folded, equal lines are written once, and
//! unused lines not at all.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use crate::analyse::{Block, Op};
use crate::graph::{Comparison, Extremum, Function, Planar};

/// A pass with more lines than this calls its arithmetic. Inlined, it would take long to compile.
const MAX_INLINED: usize = 160;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Atom {
    Zero,
    One,
    Line(usize),
}

/// A value in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Term {
    atom: Atom,
    negative: bool,
    /// Whether it is the same on every box, and so likely positive and narrow.
    constant: bool,
}

impl Term {
    pub const ZERO: Self = Self { atom: Atom::Zero, negative: false, constant: true };
    pub const ONE: Self = Self { atom: Atom::One, negative: false, constant: true };

    fn signed(self, negative: bool) -> Self {
        Self { negative: negative && self.atom != Atom::Zero, ..self }
    }
}

impl std::ops::Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        self.signed(!self.negative)
    }
}

impl ToTokens for Term {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let atom = match self.atom {
            Atom::Zero => quote!(A::point(0.0)),
            Atom::One => quote!(A::point(1.0)),
            Atom::Line(line) => format_ident!("t{line}").into_token_stream(),
        };
        tokens.extend(if self.negative { quote!((-#atom)) } else { atom });
    }
}

/// The body of one pass over a block.
pub struct Code<'b> {
    pub block: &'b Block,
    lines: Vec<TokenStream>,
    known: HashMap<String, usize>,
    /// The ranges that this pass has computed so far, which take the place of the first cells.
    pub ranges: Vec<Term>,
}

impl<'b> Code<'b> {
    pub fn new(block: &'b Block) -> Self {
        Self { block, lines: Vec::new(), known: HashMap::new(), ranges: Vec::new() }
    }

    pub fn line(&mut self, value: TokenStream) -> Term {
        let line = *self.known.entry(value.to_string()).or_insert(self.lines.len());
        if line == self.lines.len() {
            self.lines.push(value);
        }
        Term { atom: Atom::Line(line), negative: false, constant: false }
    }

    fn derived(&mut self, value: TokenStream, a: Term, b: Term) -> Term {
        Term { constant: a.constant && b.constant, ..self.line(value) }
    }

    pub fn number(&mut self, value: f64) -> Term {
        Term { constant: true, ..self.line(quote!(A::point(#value))) }
    }

    /// A cell's range: what this pass has computed, or else what the cell holds at its start.
    pub fn cell(&mut self, cell: usize) -> Term {
        if let Some(&range) = self.ranges.get(cell) {
            return range;
        }
        Term { constant: self.block.cells[cell] == Op::Constant, ..self.line(quote!(cells[#cell])) }
    }

    pub fn add(&mut self, a: Term, b: Term) -> Term {
        match (a.atom, b.atom) {
            (Atom::Zero, _) => b,
            (_, Atom::Zero) => a,
            _ => self.derived(quote!(plus(#a, #b)), a, b),
        }
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(Term::ZERO, |total, term| self.add(total, term))
    }

    /// The sum of the products of the pairs.
    pub fn dot<const N: usize>(&mut self, pairs: [(Term, Term); N]) -> Term {
        let products = pairs.map(|(a, b)| self.mul(a, b));
        self.sum(products)
    }

    pub fn mul(&mut self, a: Term, b: Term) -> Term {
        let (negative, a, b) = (a.negative != b.negative, a.signed(false), b.signed(false));
        let product = match (a.atom, b.atom) {
            (Atom::Zero, _) | (_, Atom::One) => a,
            (_, Atom::Zero) | (Atom::One, _) => b,
            _ if b.constant => self.derived(quote!(scaled(#a, #b)), a, b),
            _ if a.constant => self.derived(quote!(scaled(#b, #a)), a, b),
            _ => self.line(quote!(times(#a, #b))),
        };
        product.signed(negative)
    }

    pub fn div(&mut self, a: Term, b: Term) -> Term {
        if a.atom == Atom::Zero { a } else { self.derived(quote!(#a / #b), a, b) }
    }

    pub fn square(&mut self, a: Term) -> Term {
        let a = a.signed(false);
        if matches!(a.atom, Atom::Line(_)) { self.derived(quote!(#a.square()), a, a) } else { a }
    }

    /// `a` where the condition holds, `b` where it fails, and their hull where it may do either.
    pub fn pick(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if a == b { a } else { self.line(quote!(pick(#condition, #a, #b))) }
    }

    /// The same for the slopes of an `if`, which are unbounded where it may do either. Equal slopes
    /// stay: along this input the arms keep their distance, which is 0 if they meet.
    pub fn pick_slope(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if a == b { a } else { self.line(quote!(pick_slope(#condition, #a, #b))) }
    }

    /// For a cell that chooses between two others: the condition that it takes the first, and both.
    pub fn choice(&mut self, cell: usize) -> Option<(Term, usize, usize)> {
        match self.block.cells[cell] {
            Op::Select(condition, a, b) => Some((self.cell(condition), a, b)),
            Op::Extremum(which, a, b) => {
                let (u, v) = (self.cell(a), self.cell(b));
                Some((self.line(quote!(#which.takes_left(#u, #v))), a, b))
            }
            _ => None,
        }
    }

    /// The site of a function of one argument, with its cells read through `value`.
    pub fn site(
        &mut self,
        cell: usize,
        argument: usize,
        value: impl Fn(&mut Self, usize) -> Term,
    ) -> Term {
        let [x, y, companion] =
            [argument, cell, self.block.companion(cell)].map(|cell| value(self, cell));
        self.line(quote!(Site { x: #x, y: #y, companion: #companion }))
    }

    /// The rule of a cell with a function of two arguments, the second being in `right`.
    pub fn planar(&self, function: Planar, right: usize) -> TokenStream {
        planar_rule(function, self.block.cells[right] != Op::Constant)
    }

    /// The lines that `ending` needs, and then `ending`.
    pub fn finish(self, ending: TokenStream) -> TokenStream {
        let mut used = vec![false; self.lines.len()];
        mark_used(ending.clone(), &mut used);
        for line in (0..self.lines.len()).rev() {
            if used[line] {
                mark_used(self.lines[line].clone(), &mut used);
            }
        }
        let lines =
            self.lines.iter().enumerate().filter(|&(line, _)| used[line]).map(|(line, value)| {
                let name = format_ident!("t{line}");
                quote!(let #name = #value;)
            });
        // One length check up front frees the others.
        let count = self.block.cells.len();
        let is_short = used.iter().filter(|&&used| used).count() <= MAX_INLINED;
        let arithmetic = if is_short { quote!(inlined) } else { quote!(called) };
        quote!(use __gopt::#arithmetic::*; assert!(cells.len() == #count); #(#lines)* #ending)
    }
}

fn mark_used(code: TokenStream, used: &mut [bool]) {
    for token in code {
        match token {
            TokenTree::Group(group) => mark_used(group.stream(), used),
            TokenTree::Ident(ident) => {
                if let Some(Ok(line)) = ident.to_string().strip_prefix('t').map(str::parse::<usize>)
                {
                    used[line] = true;
                }
            }
            _ => {}
        }
    }
}

pub fn planar_rule(function: Planar, right_varies: bool) -> TokenStream {
    match function {
        Planar::Powf => quote!((__gopt::Powf { varying: #right_varies })),
        Planar::Atan2 => quote!(__gopt::Atan2),
        Planar::SquarePlusMultiple | Planar::TimesShifted => quote!(__gopt::Parabola),
    }
}

impl ToTokens for Function {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let rule = match *self {
            Self::Powi(exponent) => {
                let exponent = i64::from(exponent);
                quote!(Powi(#exponent))
            }
            Self::Rule(name) => format_ident!("{name}").into_token_stream(),
            _ => format_ident!("{}", format!("{self:?}")).into_token_stream(),
        };
        tokens.extend(quote!(__gopt::#rule));
    }
}

impl ToTokens for Extremum {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = format_ident!("{}", format!("{self:?}"));
        tokens.extend(quote!(__gopt::Extremum::#name));
    }
}

impl ToTokens for Comparison {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = format_ident!("{}", format!("{self:?}"));
        tokens.extend(quote!(__gopt::Comparison::#name));
    }
}
