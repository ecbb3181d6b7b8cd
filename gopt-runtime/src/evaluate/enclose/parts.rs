//! The pass that generated code calls. It keeps each value as parts, and picks the operation on each.

use std::ops::Range;

use super::Settings;
use super::algebra::{Product, Sum};
use super::basis::{Basis, Bits};
use super::choice::{Branch, Condition, Extreme};
use super::curves::{Abs, Bent, Exp, Ln, NearOne, Recip, Smooth, Sqrt, Square, Wave};
use super::model::Model;
use super::scalar::{Planar, Ruled};
use super::store::Store;
use crate::arithmetic::vector::ROUND;
use crate::program::pass::{Node, Pass, Surface};
use crate::program::rows::{Family, Nodes};
use crate::rules::Curve;
use crate::rules::{Atan2, Comparison, Extremum, Powf};
use crate::vocabulary::interval::Interval;

/// A bounded variable as `centre + radius·d`, with `d` in `[-1, 1]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub centre: f64,
    pub radius: f64,
}

impl Disc {
    #[inline]
    pub fn around(bound: Interval) -> Self {
        let centre = bound.mid();
        Self { centre, radius: (bound.sup - centre).max(centre - bound.inf) * (1.0 + ROUND) }
    }
}

/// The set of parts that has only `ψ`.
const PLAIN: u64 = 1;

/// `ψ + Σ aₖ φₖ`.
#[derive(Clone, Copy, Default)]
struct Value {
    /// The parts that it has: bit 0 for `ψ`, and bit `k + 1` for `φₖ`.
    parts: u64,
    /// Where their models start in the batch's list.
    first: usize,
    /// The `b`, if it is written as `1 + b`.
    beyond_one: Option<Node>,
    /// The place in that list of what the parts have been multiplied by, to clear a divisor.
    multiplier: Option<usize>,
}

impl Value {
    fn is_plain(self) -> bool {
        self.parts == PLAIN && self.multiplier.is_none()
    }
}

/// The values of some rows of a family.
pub(super) struct Batch<'p> {
    settings: Settings,
    family: &'p Family,
    rows: Range<usize>,
    pub bounds: Vec<Interval>,
    pub store: Store,
    /// The constant 1 first, and then the parts of the values.
    models: Vec<Model>,
    values: Vec<Value>,
}

impl<'p> Batch<'p> {
    pub fn new(family: &'p Family, basis: Basis, settings: Settings) -> Self {
        Self {
            settings,
            family,
            rows: 0..0,
            bounds: vec![Interval::point(0.0); family.variables],
            store: Store::new(settings.path, basis),
            models: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn set_box(&mut self, bounds: &[Interval]) {
        self.bounds.copy_from_slice(bounds);
    }

    /// Encloses some rows of a family.
    pub fn run(&mut self, family: &'p Family, rows: Range<usize>, nodes: &mut Nodes) {
        self.store.restart(rows.len());
        (self.family, self.rows) = (family, rows);
        self.values.clear();
        self.models.clear();
        self.models.push(self.store.one());
        let Settings { read, linear, .. } = self.settings;
        for variable in 0..family.variables {
            let rank = |set: u32| (set & ((1 << variable) - 1)).count_ones() as usize;
            if linear >> variable & 1 == 1 {
                self.values.push(Value { parts: 2 << rank(linear), ..Value::default() });
            } else {
                let (offset, bound) = (rank(read & !linear), self.bounds[variable]);
                self.plain(|batch| batch.store.variable(offset, bound));
            }
        }
        family.run(self, nodes);
    }

    /// The number and the model of each part of a value.
    pub fn parts(&self, node: Node) -> impl Iterator<Item = (usize, Model)> {
        let value = self.values[node.index()];
        Bits(value.parts).zip(self.models[value.first..].iter().copied())
    }

    fn part(&self, node: Node, part: usize) -> Option<Model> {
        let Value { parts, first, .. } = self.values[node.index()];
        let rank = (parts & ((1 << part) - 1)).count_ones() as usize;
        (parts >> part & 1 == 1).then(|| self.models[first + rank])
    }

    /// The model of a value without linear variables, as every operand of a nonlinear operation is.
    fn model(&self, node: Node) -> Model {
        let value = self.values[node.index()];
        assert!(value.is_plain(), "a value in parts enters a nonlinear operation");
        self.models[value.first]
    }

    fn is_live(&self) -> bool {
        self.family.is_live[self.values.len()]
    }

    /// The next value, with a model for each of a set of parts. A dead one gets none.
    fn push(&mut self, parts: u64, mut model: impl FnMut(&mut Self, usize) -> Model) -> Node {
        let (parts, first) = (if self.is_live() { parts } else { 0 }, self.models.len());
        for part in Bits(parts) {
            let model = model(self, part);
            self.models.push(model);
        }
        self.values.push(Value { parts, first, ..Value::default() });
        Node(self.values.len() as u32 - 1)
    }

    fn plain(&mut self, mut model: impl FnMut(&mut Self) -> Model) -> Node {
        self.push(PLAIN, |batch, _| model(batch))
    }

    /// `a` plus what `change` makes of `b`.
    fn sum(&mut self, a: Node, b: Node, change: impl Fn(Model) -> Model) -> Node {
        let (left, right) = (self.values[a.index()], self.values[b.index()]);
        let sum = self.push(left.parts | right.parts, |batch, part| {
            let a = batch.part(a, part).map(|a| batch.multiplied(a, right.multiplier));
            let b = batch.part(b, part).map(|b| batch.multiplied(change(b), left.multiplier));
            match (a, b) {
                (Some(a), Some(b)) => batch.store.apply(Sum, [a, b]),
                _ => a.or(b).expect("one of the two has the part"),
            }
        });
        self.values[sum.index()].multiplier = left.multiplier.or(right.multiplier);
        sum
    }

    fn multiplied(&mut self, model: Model, multiplier: Option<usize>) -> Model {
        multiplier.map_or(model, |place| self.product(model, self.models[place]))
    }

    /// `a / b` times the multiplier `b / max |b|`.
    fn cleared(&mut self, a: Node, b: Node) -> Node {
        let normalizer = self.store.normalizer(self.model(b));
        let multiplier = self.product(self.model(b), normalizer);
        self.models.push(multiplier);
        let place = self.models.len() - 1;
        let quotient = self.map(a, |batch, part| batch.product(part, normalizer));
        self.values[quotient.index()].multiplier = Some(place);
        quotient
    }

    /// The next value, with `change` applied to each part of another.
    fn map(&mut self, node: Node, mut change: impl FnMut(&mut Self, Model) -> Model) -> Node {
        let Value { parts, mut first, multiplier, .. } = self.values[node.index()];
        let changed = self.push(parts, |batch, _| {
            first += 1;
            change(batch, batch.models[first - 1])
        });
        self.values[changed.index()].multiplier = multiplier;
        changed
    }

    fn product(&mut self, a: Model, b: Model) -> Model {
        match (a.is_one, b.is_one) {
            (true, _) => b,
            (_, true) => a,
            _ => self.store.apply(Product, [a, b]),
        }
    }

    fn difference(&mut self, a: Model, b: Model) -> Model {
        self.store.apply(Sum, [a, b.negated()])
    }

    fn bent<F: Smooth>(&mut self, a: Model) -> Model {
        self.store.apply(Bent::<F>::new(self.settings.sources, a.offsets == 0), [a])
    }

    fn ln(&mut self, a: Node) -> Model {
        let ln = self.bent::<Ln>(self.model(a));
        match self.values[a.index()].beyond_one {
            Some(b) => self.store.apply(NearOne, [ln, self.model(b)]),
            None => ln,
        }
    }

    /// An integer power, by squaring.
    fn power(&mut self, a: Model, exponent: i64) -> Model {
        let (base, size) =
            (if exponent < 0 { self.bent::<Recip>(a) } else { a }, exponent.unsigned_abs());
        let Some(highest) = size.checked_ilog2() else {
            return Model { regularity: a.regularity, is_one: false, ..self.models[0] };
        };
        (0..highest).rev().fold(base, |power, bit| {
            let square = self.bent::<Square>(power);
            if size >> bit & 1 == 1 { self.product(square, base) } else { square }
        })
    }

    fn real_power(&mut self, base: Node, exponent: Model) -> Model {
        // A negative base has a power just where the exponent is an integer.
        let is_exponential = |[u, v]: [Interval; 2]| u.inf >= 0.0 || v.inf.ceil() > v.sup;
        if !self.store.all_ranges([self.model(base), exponent], is_exponential) {
            return self.store.apply(Planar(Powf { varying: true }), [self.model(base), exponent]);
        }
        // A base that reaches zero leaves only ranges from here on, and they cover 0⁰ and 0ᵛ.
        let ln = self.ln(base);
        let scaled = self.product(ln, exponent);
        self.bent::<Exp>(scaled)
    }
}

impl Pass for Batch<'_> {
    fn constant(&mut self, column: usize) -> Node {
        let constants = &self.family.constants[column];
        self.plain(|batch| match constants.is_one() {
            true => batch.models[0],
            false => batch.store.constant(constants, batch.rows.clone()),
        })
    }

    fn neg(&mut self, a: Node) -> Node {
        self.map(a, |_, part| part.negated())
    }

    fn add(&mut self, a: Node, b: Node) -> Node {
        let sum = self.sum(a, b, |part| part);
        if self.values[sum.index()].is_plain() {
            let other = [(a, b), (b, a)].into_iter().find(|pair| self.model(pair.0).is_one);
            self.values[sum.index()].beyond_one = other.map(|pair| pair.1);
        }
        sum
    }

    fn sub(&mut self, a: Node, b: Node) -> Node {
        self.sum(a, b, Model::negated)
    }

    fn mul(&mut self, a: Node, b: Node) -> Node {
        let (split, plain) = if self.values[b.index()].parts == PLAIN { (a, b) } else { (b, a) };
        let Value { first, multiplier, parts, .. } = self.values[plain.index()];
        let product = self.map(split, |batch, part| {
            assert_eq!(parts, PLAIN, "two linear variables are multiplied");
            batch.product(part, batch.models[first])
        });
        let own = &mut self.values[product.index()].multiplier;
        *own = own.or(multiplier);
        product
    }

    fn div(&mut self, a: Node, b: Node) -> Node {
        let next = Node(self.values.len() as u32);
        if self.settings.clears_divisors && self.family.quotients.binary_search(&next).is_ok() {
            return self.cleared(a, b);
        }
        let mut reciprocal = None;
        self.map(a, |batch, part| {
            let factor = *reciprocal.get_or_insert_with(|| batch.bent::<Recip>(batch.model(b)));
            batch.product(part, factor)
        })
    }

    fn unary(&mut self, curve: Curve, a: Node) -> Node {
        self.plain(|batch| {
            let x = batch.model(a);
            match curve {
                Curve::Square => batch.bent::<Square>(x),
                Curve::Powi(exponent) => batch.power(x, exponent),
                Curve::Recip => batch.bent::<Recip>(x),
                Curve::Sqrt => batch.bent::<Sqrt>(x),
                Curve::Exp => batch.bent::<Exp>(x),
                Curve::Ln => batch.ln(a),
                Curve::Sin => batch.store.apply(Wave { is_cosine: false }, [x]),
                Curve::Cos => batch.store.apply(Wave { is_cosine: true }, [x]),
                Curve::Abs => batch.store.apply(Abs, [x]),
                _ => batch.store.apply(Ruled(curve), [x]),
            }
        })
    }

    fn planar(&mut self, surface: Surface, a: Node, b: Node) -> Node {
        self.plain(|batch| match surface {
            Surface::Powf => batch.real_power(a, batch.model(b)),
            Surface::Atan2 => batch.store.apply(Planar(Atan2), [batch.model(a), batch.model(b)]),
        })
    }

    fn extremum(&mut self, which: Extremum, a: Node, b: Node) -> Node {
        self.plain(|batch| {
            let (a, b) = (batch.model(a), batch.model(b));
            let difference = batch.difference(a, b);
            let extreme = Extreme {
                is_least: which.is_least(),
                are_defined: difference.regularity.is_defined(),
            };
            batch.store.apply(extreme, [a, b, difference])
        })
    }

    fn compare(&mut self, how: Comparison, a: Node, b: Node) -> Node {
        self.plain(|batch| {
            let difference = batch.difference(batch.model(a), batch.model(b));
            let is_defined = difference.regularity.is_defined();
            batch.store.apply(Condition { how, is_defined }, [difference])
        })
    }

    fn select(&mut self, condition: Node, if_true: Node, if_false: Node) -> Node {
        self.plain(|batch| {
            let (a, b) = (batch.model(if_true), batch.model(if_false));
            let difference = batch.difference(a, b);
            let branch = Branch { are_defined: difference.regularity.is_defined() };
            batch.store.apply(branch, [a, b, difference, batch.model(condition)])
        })
    }
}
