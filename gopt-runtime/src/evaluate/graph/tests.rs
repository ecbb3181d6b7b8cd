//! The passes over single operations, against sampled points.

use fastrand::Rng;

use super::testing::{graph, point, secant, value_at};
use super::{Centred, Graph};
use crate::arithmetic::testing::{agree, interval};
use crate::arithmetic::{Arithmetic, Fast};
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::vocabulary::interval::Interval;

/// A quotient of two products of any of a graph's nodes.
fn quotient_of_products(rng: &mut Rng, graph: &mut Graph) -> Node {
    let count = graph.len() as u32;
    let [dividend, divisor] = [0; 2].map(|_| {
        let factors = [0; 3].map(|_| Node(rng.u32(..count).min(rng.u32(..count))));
        let product = factors.into_iter().reduce(|a, b| graph.add(Operation::Mul(a, b))).unwrap();
        if rng.bool() { graph.add(Operation::Neg(product)) } else { product }
    });
    graph.add(Operation::Div(dividend, divisor))
}

#[test]
fn regrouping_keeps_the_value_and_the_domain() {
    let (mut rng, mut changed) = (Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let mut old = graph(&mut rng, 3);
        if rng.bool() {
            old.root = quotient_of_products(&mut rng, &mut old);
        }
        let new = old.regrouped();
        let used = old.uses().iter().skip(old.variables).filter(|&&uses| uses > 0).count();
        changed += usize::from(new.len() != old.variables + used);
        let at = point(&mut rng, &[Interval::between(-2.0, 2.0); 3]);
        let bounds: Vec<Interval> = at.iter().map(|&x| Interval::point(x)).collect();
        for (one, other) in [(&old, &new), (&new, &old)] {
            let Some(value) = value_at(one, one.root, &at) else { continue };
            let mut ranges = Vec::new();
            other.evaluate::<Fast>(&bounds, other.root, &mut ranges);
            let (range, regularity) = ranges[other.root.index()];
            assert!(!regularity.is_void() && agree(value, range), "{old:?} at {at:?}");
        }
    }
    assert!(changed > 100, "{changed}");
}

#[test]
fn the_centred_pass_encloses_values_and_slopes() {
    let (mut rng, mut centred, mut slopes) = (Rng::with_seed(2), Centred::<Fast>::new(), 0);
    for _ in 0..10_000 {
        let (graph, bounds) = (graph(&mut rng, 2), [interval(&mut rng), interval(&mut rng)]);
        let (bound, gradient) = centred.evaluate(&graph, &bounds);
        for by in [0, 1, 0, 1] {
            let (at, other) = (point(&mut rng, &bounds), point(&mut rng, &bounds)[by]);
            let value = value_at(&graph, graph.root, &at);
            let range = Fast::from_interval(bound.range);
            assert!(value.is_none_or(|value| agree(value, range)), "{graph:?} on {bounds:?}");
            let slope = secant(&graph, &at, by, other).filter(|_| bound.regularity.is_continuous());
            assert!(
                slope.is_none_or(|slope| agree(slope, gradient[by])),
                "{graph:?} on {bounds:?}"
            );
            slopes += usize::from(slope.is_some());
        }
    }
    assert!(slopes > 10_000, "{slopes}");
}
