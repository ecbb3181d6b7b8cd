//! Bodies whose meaning turns on a name, a type or an order that their spelling does not show.
//! Those of these kinds that are refused are in `tests/ui`.

#![allow(non_snake_case, non_upper_case_globals, dead_code, unused_variables, unused_imports)]

use gopt_runtime::{Error, Solver, objective, solve};

use crate::check;

/// A test for each body in one variable.
macro_rules! bodies {
    ($x:ident: $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[objective]
            fn body($x: f64) -> f64 $body
            check::<Body>(1, (), |x| body(x[0]));
        }
    )*};
}

const BYTE: u8 = 1;
const WIDE: u64 = 3;
const LENGTH: usize = 2;
const SIGNED: [i16; 2] = [-300, 7];

bodies! { x:
    a_method_of_integers_is_not_that_of_reals {
        x * (0_usize.midpoint(3) + LENGTH.midpoint(5)) as f64 + f64::from((-3_i32).midpoint(0)) + x.midpoint(3.0)
    }
    a_raw_identifier_is_the_same_name {
        fn gain(x: f64) -> f64 { x }
        struct Pair { r#first: f64, r#type: f64 }
        let (r#pair, mut sum) = (Pair { first: x, r#type: 2.0 }, 0.0);
        'r#outer: for i in 0..3 { for _ in 0..2 { if i == 1 { continue 'outer; } sum += pair.r#first.r#sin(); } }
        { fn r#gain(x: f64) -> f64 { -x } gain(x) * pair.r#type + sum }
    }
    shifts_take_the_inferred_type {
        let (default, byte, wide) = (3 << 30, 3 << 7, 3 << 40);
        let (_, _) = (byte + BYTE, wide + WIDE);
        let (mask, word): (_, u16) = (!0, 1);
        x * (default as f64 + byte as f64 + wide as f64 / 1e6 + (mask ^ word) as f64) / 1e9 + (200 << 1) as u8 as f64
    }
    literals_take_the_types_of_outer_constants {
        let (mut k, mut step) = (1, 0);
        while step < 20 { k *= 4; step += 1; }
        let least = -100;
        x * (k + WIDE) as f64 / 1e12 + f64::from(SIGNED[0].saturating_sub(32_700) - least * 3) + f64::from(SIGNED[1].abs_diff(-9) << 12)
    }
    a_local_const_has_its_own_scope {
        const LENGTH: usize = 3;
        fn total(values: [f64; LENGTH]) -> f64 { values.iter().sum() }
        let inner = { const LENGTH: usize = 5; total(std::array::from_fn(|i| x * (i + LENGTH) as f64)) };
        inner + [x; LENGTH].len() as f64 + { const LENGTH: usize = self::LENGTH + 4; LENGTH as f64 }
    }
    a_closure_captures_bindings_and_not_names {
        let (mut scale, mut count) = (vec![2.0], 0.0);
        let scaled = |t: f64| { let first = scale.into_iter().sum::<f64>(); let mut scale = t; scale *= first; scale };
        scale = vec![5.0];
        let mut bump = || { let count = &mut count; *count += x; };
        bump();
        scaled(x) + scale[0] + count
    }
    a_glob_import_without_the_name_hides_nothing {
        let gain = |x: f64| 2.0 * x;
        { use std::f64::consts::*; gain(x) * FRAC_PI_4 }
    }
    effects_come_in_rusts_order {
        struct Both { b: f64, a: f64 }
        let (mut i, mut y, mut t) = (0, [1.0, 2.0, 3.0], x);
        y[i] += { i += 1; 2.0 * x };
        y[{ i += 1; i }] = { t += 1.0; t * i as f64 };
        let grown: Vec<f64> = Vec::with_capacity({ t *= 2.0; 4 });
        let both = Both { b: { t += 1.0; t }, a: { t *= 3.0; t } };
        let first = t + { t = 0.5; t } * t.max({ t = -4.0; t });
        y[0] + y[1] * y[2] + both.a - 2.0 * both.b + first + grown.len() as f64
    }
    harmless_conditional_attributes_stay {
        #[cfg_attr(all(), allow(unused_mut))]
        let mut y = x;
        y * y
    }
    a_turbofish_gives_literals_their_type {
        let mut bytes = Vec::<u8>::new();
        bytes.push(200);
        let shifted = (0..3).fold::<u8, _>(1, |bits, _| bits << 3) + std::cmp::min::<u8>(100 << 2, 255);
        x * (bytes[0] << 1) as f64 + shifted as f64 + Option::<i8>::Some(64 << 1).unwrap() as f64
    }
    an_option_may_hold_a_row_or_never_hold_anything {
        const ROWS: [(f64, u8); 2] = [(0.5, 1), (2.0, 3)];
        let never = || Some(ROWS.first()?.0 * [x].get(1)?);
        never().map_or(x, |t| t + 1.0) + ROWS.last().map_or(0.0, |row| row.0 * x) + ROWS.get(2).map_or(4.0, |row| row.0)
    }
    sums_take_their_types_from_afar {
        let none = &SIGNED[..LENGTH - 2];
        let (count, product) = (none.iter().map(|n| n / 2).sum(), none.iter().map(|&n| f64::from(n)).product());
        let halve = |n: i16, t: f64| f64::from((n + 1) / 2) + t / 2.0;
        x * halve(count, product)
    }
}

#[test]
fn a_fragment_keeps_its_grouping() {
    macro_rules! with {
        ($sum:expr, $len:expr, $negative:expr, $cases:pat, $branch:expr) => {
            #[objective]
            fn grouped(x: [f64; 2 * $len], #[data] _unused: [u8; 2 * $len]) -> f64 {
                const TWICE: f64 = 2.0 * $sum;
                let chosen = match &x.len() {
                    &$cases => 1.0,
                    _ => 0.0,
                };
                2.0 * x[0] * $sum
                    + TWICE
                    + [0; 3 * $len].len() as f64
                    + $negative.abs()
                    + chosen
                    + $branch / 2.0
            }

            #[objective]
            mod inside {
                pub const TWICE: f64 = 2.0 * $sum;

                #[objective]
                pub fn scaled(x: f64) -> f64 {
                    x * TWICE * $sum
                }
            }
        };
    }
    with!(1.0 + 2.0, 1 + 1, -5_f64, 3 | 4, if true { 2.0 } else { 0.0 });
    assert_eq!(grouped([1.0; 4], [0; 4]), 6.0 + 6.0 + 6.0 + 5.0 + 1.0 + 1.0);
    check::<Grouped>(4, [0; 4], |x| grouped(x.try_into().unwrap(), [0; 4]));
    assert_eq!(inside::scaled(1.0), 18.0);
    check::<inside::Scaled>(1, (), |x| inside::scaled(x[0]));
}

#[test]
fn a_name_in_a_pattern_binds_or_compares_whatever_its_case() {
    #[objective]
    fn upper(T: f64) -> f64 {
        const last: usize = 1;
        let picked: f64 = (0..3)
            .map(|i| match i {
                last => T,
                LENGTH => 2.0,
                _ => 0.5,
            })
            .sum();
        picked
            + match T - 0.5 {
                T if T > 0.0 => -T,
                _ => 0.0,
            }
    }
    check::<Upper>(1, (), |x| upper(x[0]));
}

#[test]
fn a_label_from_a_macro_is_not_the_callers() {
    macro_rules! twice {
        ($x:ident, $sum:ident, $label:lifetime, $jump:expr) => {
            #[objective]
            fn labelled($x: f64) -> f64 {
                let mut $sum = 0.0;
                $label: for _ in 0..2 {
                    'rounds: for _ in 0..3 {
                        $sum += $x;
                        $jump;
                    }
                }
                $sum
            }
        };
    }
    #[allow(unused_labels)]
    {
        twice!(x, sum, 'rounds, break 'rounds);
        check::<Labelled>(1, (), |x| labelled(x[0]));
    }
}

#[test]
fn an_integer_of_inferred_type_overflows_as_in_rust() {
    #[objective]
    fn factorial(x: f64) -> f64 {
        let mut product = 1;
        for i in 1..=14 {
            product *= i;
        }
        x * product as f64
    }
    #[objective]
    fn counted(x: f64, #[data] limits: &[u8]) -> f64 {
        let mut count = 0;
        for _ in 0..300 {
            count += 1;
        }
        if count > limits[0] { x } else { -x }
    }
    let solver = Solver::new(1e-6);
    for outcome in
        [solver.solve::<Factorial>([(1.0, 2.0)]), solver.solve_with::<Counted>([(1.0, 2.0)], &[1])]
    {
        assert!(
            matches!(outcome, Err(Error::Setup { reason, .. }) if reason.contains("overflows"))
        );
    }
}

#[test]
fn a_traits_method_of_integers_is_not_that_of_reals() {
    trait Root {
        fn sqrt(self) -> Self;
    }
    impl Root for usize {
        fn sqrt(self) -> usize {
            self.isqrt()
        }
    }
    #[objective]
    fn rooted(x: f64) -> f64 {
        x * LENGTH.sqrt() as f64
    }
    assert!(matches!(solve::<Rooted>([(1.0, 2.0)], 1e-6), Err(Error::Setup { .. })));
}

#[test]
fn a_clone_of_the_data_is_made_by_its_own_method() {
    struct Gain(f64);
    impl Clone for Gain {
        fn clone(&self) -> Self {
            Self(2.0 * self.0)
        }
    }
    #[objective]
    fn cloning(x: f64, #[data] gain: &Gain) -> f64 {
        x * gain.clone().0 + gain.0
    }
    check::<Cloning>(1, &Gain(1.5), |x| cloning(x[0], &Gain(1.5)));
}

#[test]
fn a_value_that_is_not_there_is_not_computed_with() {
    const RATES: [f64; 4] = [1.0, 2.0, 3.0, 4.0];
    #[objective]
    fn rated(x: f64, #[data] limits: &[f64]) -> f64 {
        let (doubled, count) = (limits.first().map(|limit| 2.0 * limit), limits.len());
        let rate = if count > 0 && x < limits[0] {
            RATES[0]
        } else if count > 1 && x < limits[1] && x > 0.0 {
            RATES[1]
        } else if count > 2 && x < limits[2] || x > 2.0 {
            RATES[2]
        } else {
            RATES[3]
        };
        rate * x + if let Some(doubled) = doubled { (3.0 * doubled).sin() } else { 0.0 }
    }
    for limits in [&[][..], &[-1.0, 0.5], &[-1.0, 0.5, 1.5]] {
        check::<Rated>(1, limits, |x| rated(x[0], limits));
    }
}

#[test]
fn a_long_chain_of_mixed_conditions_guards_each_arm() {
    #[objective]
    fn tiers(x: &[f64], #[data] on: &[bool]) -> f64 {
        let mut sum = 0.0;
        for i in 0..x.len() {
            if i + 1 < x.len() && x[i + 1] > 1.5 {
                sum += x[i + 1];
            } else if on[0] && x[i] < -1.0 && i > 0 {
                return x[i - 1];
            } else if i + 2 >= x.len() || x[i + 2] < 0.0 {
                sum -= x[i];
            } else if !(on[1] || x[i + 2] > 1.0) || (x[i] > 0.5 && on[2]) {
                sum *= x[i + 2];
            } else if x[i] > 0.0 && on[1] {
                sum += 2.0;
            }
        }
        sum
    }
    for on in [[true, true, false], [false, false, true], [true, false, false]] {
        check::<Tiers>(4, &on, |x| tiers(x, &on));
    }
}
