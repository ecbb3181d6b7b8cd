//! `subject_to!`.

use super::{GRID, check, program};
use crate::program::Origin;
use crate::program::tape::{Operation, Tape};
use crate::{objective, subject_to};

#[test]
fn each_relation_holds_with_its_ends() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        subject_to!(x * y <= 1.0 && (x >= -1.0 && 2.0 >= y));
        crate::subject_to!(x * x + y * y >= x + y,);
        x - y
    }
    #[objective]
    fn g(x: f64, y: f64) -> f64 {
        subject_to!(x * x == y);
        x
    }
    check(&program::<F>(2, ()), &GRID, |x, y| {
        (x * y <= 1.0 && x >= -1.0 && y <= 2.0 && x * x + y * y >= x + y).then(|| f(x, y))
    });
    check(&program::<G>(2, ()), &GRID, |x, y| (x * x == y).then_some(x));
}

#[test]
fn a_constraint_has_its_text_and_its_number() {
    #[objective]
    fn f(x: &[f64], #[data] shelves: &[f64]) -> f64 {
        for shelf in shelves {
            subject_to!(-x[0].powi(2) <= *shelf && x[1] == 1.0);
        }
        x[0]
    }
    let origins: Vec<Origin> =
        program::<F>(2, &[1.0, 2.0]).constraints.iter().map(|own| own.origin).collect();
    let texts = ["-x[0].powi(2) <= *shelf", "x[1] == 1.0"];
    let expected = [0, 1].map(|instance| texts.map(|text| Origin::Written { text, instance }));
    assert_eq!(origins, expected.concat());
}

#[test]
fn in_a_branch_it_holds_where_that_is_taken() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        if x < -1.0 {
            return y;
        }
        if (x + 1.0).sqrt() > 1.2 {
            if y < 0.0 {
                return x;
            }
            subject_to!(y.sqrt() >= 1.0);
        } else {
            subject_to!(x == y);
        }
        subject_to!(y <= 2.0);
        x + y
    }
    check(&program::<F>(2, ()), &GRID, |x, y| {
        let holds = x < -1.0 || if x > 0.44 { y < 0.0 || (1.0..=2.0).contains(&y) } else { x == y };
        holds.then(|| f(x, y))
    });
}

#[test]
fn a_return_from_a_loop_ends_the_constraints_of_that_fn_alone() {
    #[objective]
    fn f(x: f64, y: f64, #[data] steps: &[f64]) -> f64 {
        let climb = || {
            for &step in steps {
                if x < step {
                    return;
                }
                subject_to!(y >= step);
            }
        };
        climb();
        subject_to!(y <= 2.0);
        x
    }
    let steps = [0.0, 1.0, 2.0];
    check(&program::<F>(2, &steps), &GRID, |x, y| {
        (y <= 2.0 && steps.iter().all(|&step| x < step || y >= step)).then_some(x)
    });
}

#[objective]
fn capped(x: f64, cap: f64) -> f64 {
    subject_to!(x <= cap);
    x * x
}

#[test]
fn each_call_brings_its_constraints_under_its_own_branch() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        let low = if y < 0.0 { capped(x, 1.0) } else { 0.0 };
        let high = if y > 1.0 { capped(x, 1.0) } else { 0.0 };
        low + high + capped(y, 2.0) + capped(x, f64::INFINITY)
    }
    check(&program::<F>(2, ()), &GRID, |x, y| {
        (y <= 2.0 && (x <= 1.0 || (0.0..=1.0).contains(&y))).then(|| f(x, y))
    });
}

#[test]
fn an_infinite_side_compares_as_in_rust() {
    #[objective]
    fn f(x: f64, y: f64, #[data] low: f64, #[data] high: f64) -> f64 {
        subject_to!(low <= x.sqrt() && y <= high && low <= high);
        x + y
    }
    const INF: f64 = f64::INFINITY;
    for (low, high) in [(-INF, INF), (1.0, INF), (-INF, 1.0), (INF, INF), (0.0, -INF), (2.0, 1.0)] {
        check(&program::<F>(2, (low, high)), &GRID, |x, y| {
            (low <= x.sqrt() && y <= high && low <= high).then_some(x + y)
        });
    }
}

#[test]
fn what_several_terms_need_is_laid_out_once() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        subject_to!(0.3 * x * y + x * (0.3 * x + 0.7 * y).ln() <= 1.0);
        subject_to!(y / (0.3 * x + 0.7 * y) - 0.7 * y * x <= 1.0);
        y * (0.3 * x + 0.7 * y).ln() + x * y
    }
    let operations = Tape::of(&program::<F>(2, ())).operations;
    let varies = |node: &crate::program::pass::Node| {
        !matches!(operations[node.index()], Operation::Constant(_))
    };
    let count = |is_meant: &dyn Fn(Operation) -> bool| {
        operations.iter().filter(|&&own| is_meant(own)).count()
    };
    assert_eq!(count(&|own| matches!(own, Operation::Unary(..))), 1);
    assert_eq!(count(&|own| matches!(own, Operation::Mul(a, b) if varies(&a) && varies(&b))), 3);
    let logarithm = operations.iter().find(|own| matches!(own, Operation::Unary(..))).unwrap();
    let mixture = logarithm.operands().next().unwrap();
    assert_eq!(count(&|own| matches!(own, Operation::Div(_, divisor) if divisor == mixture)), 1);
}

#[test]
fn a_callee_with_constraints_is_refused_where_rust_may_call_it_more_often() {
    #[objective]
    fn f(x: &[f64]) -> f64 {
        x.iter().map(|&x| capped(x, 1.0)).skip(1).sum()
    }
    let error = super::Layout::<super::Exact>::of::<F>(3, &()).err().unwrap();
    assert!(error.to_string().contains("cannot come before `skip`"), "{error}");
}
