//! Integer variables. Rust's checked operations tell where the plain fn panics.

use super::{Exact, Layout, check, program};
use crate::evaluate::Ranges;
use crate::vocabulary::interval::Interval;
use crate::{Evaluator, objective, subject_to};

const SIGNED: [f64; 13] =
    [-128.0, -127.0, -12.0, -7.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 7.0, 12.0, 127.0];
const UNSIGNED: [f64; 10] = [0.0, 1.0, 2.0, 3.0, 7.0, 15.0, 17.0, 128.0, 254.0, 255.0];

/// A test for each operation on two variables of a type, beside its checked form.
macro_rules! operations {
    ($ty:ident, $grid:ident, |$a:ident, $b:ident| $($name:ident: $plain:expr => $checked:expr;)*) => {$(
        #[test]
        fn $name() {
            #[objective]
            fn f($a: $ty, $b: $ty) -> f64 {
                $plain as f64
            }
            check(&program::<F>(2, ()), &$grid, |a, b| {
                let ($a, $b) = (a as $ty, b as $ty);
                $checked.map(|value| value as f64)
            });
        }
    )*};
}

operations! { i8, SIGNED, |a, b|
    signed_sum: a + b - 1 => a.checked_add(b).and_then(|sum| sum.checked_sub(1));
    signed_product: -a * b => a.checked_neg().and_then(|a| a.checked_mul(b));
    signed_quotient: a / b => a.checked_div(b);
    signed_remainder: a % b => a.checked_rem(b);
    euclidean_quotient: a.div_euclid(b) => a.checked_div_euclid(b);
    euclidean_remainder: a.rem_euclid(b) => a.checked_rem_euclid(b);
    by_constants: (a / 3).max(b % -5) => Some((a / 3).max(b % -5));
    size_and_sign: a.abs() * b.signum() => a.checked_abs().map(|size| size * b.signum());
    distance: a.abs_diff(b) + 1 => a.abs_diff(b).checked_add(1);
    signed_power: a.pow(7).min(b) => a.checked_pow(7).map(|power| power.min(b));
    clamped: a.clamp(b, 7) => (b <= 7).then(|| a.clamp(b, 7));
    casts_that_wrap: i32::from(a as u8) + (i32::from(b) * 3) as i8 as i32
        => Some(i32::from(a as u8) + (i32::from(b) * 3) as i8 as i32);
    cast_to_usize: (a as usize).min(300) as i64 + i64::from(b) => Some((a as usize).min(300) as i64 + i64::from(b));
    comparisons: u8::from(a < b) + 2 * u8::from(a <= 2) + 4 * u8::from(1 > b) + 8 * u8::from(a >= b) + 16 * u8::from(a != b)
        => Some(u8::from(a < b) + 2 * u8::from(a <= 2) + 4 * u8::from(1 > b) + 8 * u8::from(a >= b) + 16 * u8::from(a != b));
}

operations! { u8, UNSIGNED, |a, b|
    unsigned_difference: a - b => a.checked_sub(b);
    unsigned_product: a * b => a.checked_mul(b);
    unsigned_division: a / b + a % b => a.checked_div(b).map(|quotient| quotient + a % b);
    rounded_up: a.div_ceil(b) => (b != 0).then(|| a.div_ceil(b));
    saturated: a.saturating_sub(b) => Some(a.saturating_sub(b));
    varying_exponent: a.pow(u32::from(b.min(9))) => a.checked_pow(u32::from(b.min(9)));
    only_where_reached: (if a > b { a - b } else { b - a + 1 }) => a.abs_diff(b).checked_add(u8::from(a <= b));
    matched: (match a { 0 => b, 1 | 3 => 9, k @ 7..=17 if k < b => b - k, _ => 4 })
        => Some(match a { 0 => b, 1 | 3 => 9, k @ 7..=17 if k < b => b - k, _ => 4 });
}

#[test]
fn wide_types_overflow_at_their_very_ends() {
    #[objective]
    fn f(a: i64, b: i64) -> f64 {
        (a * b) as f64
    }
    let grid = [-(2_f64.powi(32)), -1.0, 2_f64.powi(31), 2_f64.powi(32)];
    check(&program::<F>(2, ()), &grid, |a, b| (a as i64).checked_mul(b as i64).map(|n| n as f64));
}

#[test]
fn a_type_is_kept_through_loops_helpers_and_calls() {
    #[objective]
    fn doubled(n: u8) -> f64 {
        f64::from(n * 2)
    }
    #[objective]
    fn f(n: &[u8], #[data] steps: &[u8]) -> f64 {
        fn less(a: u8, b: u8) -> u8 {
            a - b
        }
        let mut left = n.iter().sum::<u8>();
        for &step in steps {
            left -= step;
        }
        subject_to!(n[0] <= 17);
        doubled(less(left, n[0])) + doubled(3)
    }
    check(&program::<F>(2, &[1, 1]), &UNSIGNED, |a, b| {
        (a <= 17.0 && a + b <= 255.0 && (2.0..130.0).contains(&b)).then_some(2.0 * b + 2.0)
    });
}

#[objective]
mod design {
    pub struct Stack {
        pub width: f64,
        pub sheets: [u16; 2],
    }

    #[objective]
    pub fn cost(stack: &Stack, _unused: u8, shift: i64, rest: Vec<u8>) -> f64 {
        stack.width * f64::from(stack.sheets[1]) + shift as f64 + f64::from(rest[0])
    }
}

#[test]
fn each_integer_has_its_place_and_its_range() {
    use super::Objective;
    let layout = Layout::<Exact>::of::<design::Cost>(5, &()).unwrap();
    assert_eq!(layout.program(1.0).integers, [1, 2, 3, 4]);
    let (sheets, limit) = (Interval::between(0.0, 65535.0), 2_f64.powi(63));
    let ranges = [sheets, sheets, Interval::between(-limit, limit), Interval::between(0.0, 255.0)];
    assert_eq!(layout.integer_ranges, (1..).zip(ranges).collect::<Vec<_>>());
    let point = &mut crate::plan::Coordinates::new(&[0.5, 1.0, 6.0, -20.0, 100.0], layout.fixed);
    assert_eq!(design::Cost::plain(point, &mut ()), Some(83.0));
}

#[test]
fn all_is_smooth_once_the_integers_are_fixed() {
    #[objective]
    fn f(x: f64, n: i32) -> f64 {
        let weight = if n <= 3 && n == 3 { [1.0, 2.0, 3.0, 4.0][n as usize] } else { 0.0 };
        weight * x * f64::from(n / 3)
    }
    let program = program::<F>(2, ());
    let bound = Ranges::new(&program).over(&[Interval::between(1.0, 2.0), Interval::point(3.0)]);
    assert!(
        bound.regularity.is_lipschitz() && bound.range == Interval::between(4.0, 8.0),
        "{bound:?}"
    );
}

#[test]
fn neither_the_evaluator_nor_the_trace_vouches_for_an_overflow() {
    #[objective]
    fn f(n: u8) -> f64 {
        f64::from(n - 2)
    }
    let evaluator = Evaluator::new::<F>(1).unwrap();
    let is_defined = |low| evaluator.range([(low, 9.0)]).unwrap().unwrap().is_defined();
    assert_eq!([1.0, 2.0].map(is_defined), [false, true]);
    assert_eq!(
        [1.0, 2.0].map(|n| Layout::<Exact>::rounded::<F>(&[n], &()).is_some()),
        [false, true]
    );
}

#[test]
fn a_limit_is_stated_once_and_only_if_it_can_fail() {
    #[objective]
    fn f(n: u8, #[data] table: &[(f64, f64)]) -> f64 {
        let index = usize::from(n);
        table[index].0 + table[index].1 + f64::from(i32::from(n) * 1000)
    }
    assert_eq!(program::<F>(1, &[(1.0, 2.0)]).constraints.len(), 1);
}
