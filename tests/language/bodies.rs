//! Bodies in each part of the language, and the parameters that they take.

use std::f64::consts::{self, PI};

use gopt_runtime::{Error, Method, Solver, Status, erf, erfc, objective, solve};

use crate::check;

/// A test for each body, with its variables as an array of four and again as a slice.
macro_rules! bodies {
    ($x:ident: $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[objective]
            fn on_array($x: [f64; 4]) -> f64 $body
            #[objective]
            fn on_slice($x: &[f64]) -> f64 $body
            check::<OnArray>(4, (), |x| on_array(x.try_into().unwrap()));
            check::<OnSlice>(4, (), on_slice);
            check::<OnSlice>(7, (), on_slice);
        }
    )*};
}

const N: usize = 3;
const SCALE: f64 = 0.1 + 0.2;
const TABLE: [[f64; 2]; 3] = [[1.0, -2.0], [0.5, 0.25], [3.0, 1.5]];
const PAIRS: &[(usize, f64)] = &[(2, 1.5), (0, -0.5)];
static OFFSET: f64 = 0.75;

bodies! { x:
    shadowing_patterns_and_types {
        let a = x[0];
        let (a, [b, c]): (f64, [f64; 2]) = (a * a, [x[1], -x[2]]);
        let (first, .., last) = (a, 1.0, 2.0, b);
        let d;
        d = { let a = c + 1.0; a * last };
        let &e = &x[3];
        first + d - *&e
    }
    mutation_and_local_arrays {
        let mut y = [0.0; 3];
        let mut pair = (x[0], [x[1], 2.0]);
        y[0] = x[0]; y[1] -= x[1]; y[2] += 2.0; y[2] *= x[2]; y[2] /= 3.0;
        pair.1[1] = pair.0 * y[2];
        (y[0], y[1]) = (y[1], y[0]);
        for v in y.iter_mut() { *v = v.sin(); }
        for v in &mut y { *v += 1.0; }
        let r = &mut y[1];
        *r *= *r;
        y[0] - y[1] * y[2] + pair.1[1]
    }
    integers_follow_rust {
        let n = x.len();
        let (half, rest) = (n / 2, (n + 7) % 4);
        let wrapped = (n * 100) as u8;
        let signed = -7 / 2 + (-7_i32).rem_euclid(3) + (1 << 3) + 2_i32.pow(3) + (n as i32 - 9).abs();
        let cut = 2.9 as usize + (-1.5_f64) as usize + n.saturating_sub(5) + n.min(5) + n.div_ceil(3) + n.abs_diff(6);
        half as f64 * x[rest] + f64::from(wrapped) / 100.0 * x[1] + f64::from(signed) * x[2] + (cut as f64) * x[n - 1].powi(half as i32)
    }
    outer_and_local_constants {
        const K: usize = 2;
        const LOCAL: [f64; 2] = [0.25, SCALE];
        use std::f64::consts::E as EULER;
        let mut sum = SCALE * x[N] + OFFSET / 2.0 + (N / 2) as f64 + consts::TAU * EULER + f64::EPSILON;
        for (row, v) in TABLE.iter().zip(x.iter()) { sum += row[0] * v + row[1] * LOCAL[K - 1]; }
        for &(i, weight) in PAIRS { sum += weight * x[i] * TABLE[i][1].abs(); }
        sum
    }
    nested_loops_break_and_continue {
        let mut sum = 0.0;
        'rows: for i in 0..x.len() {
            for j in (0..=i).rev() {
                if j == 1 { continue; }
                if i + j > 7 { break 'rows; }
                if i == 2 && j == 0 { continue 'rows; }
                sum += x[i] * x[j].cos();
            }
            sum *= 0.9;
        }
        sum
    }
    while_loop_and_match {
        let (mut i, mut t, mut sum) = (0, 0.0, 0.0);
        while i < x.len() {
            sum += match i { 0 => x[i], 1 | 2 => -x[i], k @ 3..=4 if k % 2 == 0 => x[k] * 2.0, N => x[i].abs(), _ => 0.5 };
            i += 1;
        }
        while t < 1.0 { t += 0.1; sum += t * x[0]; }
        let found = loop { i -= 1; if i % 3 == 0 { break i; } };
        let block = 'early: { if x.len() > 5 { break 'early x[5]; } x[1] };
        sum + x[found] * block
    }
    long_loops_stay_loops {
        let mut state = [x[0], x[1]];
        for step in 0..200 {
            let force = -x[2] * state[0].sin() + if step < 50 { x[3] } else { 0.0 };
            state = [state[0] + 0.002 * state[1], state[1] + 0.002 * force];
        }
        state[0]
    }
    iterator_chains {
        let a: f64 = x.iter().copied().enumerate().skip(1).step_by(2).map(|(i, v)| i as f64 * v).sum();
        let b = x.iter().rev().cloned().take(3).zip(1..).map(|(v, k)| v + f64::from(k)).product::<f64>();
        let c = x.windows(3).fold(0.0, |sum, w| 0.5 * sum + w[0] * w[2] - w[1]);
        let d: f64 = x.chunks(3).map(|chunk| chunk.iter().sum::<f64>().sin() * chunk.len() as f64).sum();
        let e: f64 = x[1..].into_iter().chain(&x[..1]).zip(&x[..=2]).map(|(p, q)| p * q).sum();
        let f = (0..x.len()).filter(|i| i % 2 == 1).map(|i| x[i]).sum::<f64>() / (0..x.len()).filter(|&i| i != 2).count() as f64;
        a + b + c + d + e + f + (1..=x.len()).sum::<usize>() as f64
    }
    folds_from_infinity {
        let least = x.iter().copied().fold(f64::INFINITY, f64::min);
        let mut greatest = f64::NEG_INFINITY;
        for &v in x.iter() { if v > greatest { greatest = v; } }
        greatest - least
    }
    built_arrays {
        let squares: [f64; N] = std::array::from_fn(|i| x[i] * x[i]);
        let grid: [[f64; 2]; 2] = core::array::from_fn(|i| core::array::from_fn(|j| x[i] - 2.0 * x[j + 2]));
        let shifted = squares.map(|s| s - 1.0);
        let mut grown = vec![0.5; x.len()];
        for i in 1..x.len() { grown[i] = grown[i - 1] * x[i]; }
        grown.push(x[0]);
        let collected: Vec<f64> = x.iter().map(|v| v.tanh()).collect();
        let [head, tail @ ..] = shifted;
        head * tail[1] + grid[1][0] * grid[0][1] + grown.iter().sum::<f64>() + collected[x.len() - 1]
    }
    closures_and_nested_fns {
        fn norm(v: &[f64]) -> f64 { v.iter().map(|a| a * a).sum::<f64>() }
        fn twice(f: impl Fn(f64) -> f64, t: f64) -> f64 { f(f(t)) }
        fn bump(total: &mut f64, by: f64) { *total += by; }
        fn dot<const M: usize>(a: [f64; M], b: &[f64]) -> f64 { (0..M).map(|i| a[i] * b[i]).sum() }
        let mut scale = x[0];
        let frozen = move |t: f64| t * scale;
        scale += 1.0;
        let mut total = 0.0;
        let mut add = |t: f64| total += t * scale;
        add(x[1]);
        add(frozen(x[2]));
        bump(&mut total, norm(&x[1..3]));
        total + twice(f64::cos, x[3]) + twice(|t| t * x[0], 0.5) + dot([1.0, x[1]], &x[2..])
    }
    branches_on_the_variables {
        let mut sum = if x[0] > 0.0 && !(x[1] <= 0.5 || x[2] == 1.0) { x[0].sqrt() } else { -x[0] };
        let (a, b) = if x[1] < x[2] { (x[1], x[2]) } else { (x[2], x[1]) };
        if a < -1.0 { sum += 1.0; } else if b > 1.0 { sum *= (b - 1.0).ln(); }
        let positive = x.iter().all(|&v| v > -1.0) != x.iter().any(|&v| v > 2.0);
        sum + f64::from(positive) + (if x[3] > 0.0 { 1 } else { -1 }) as f64 + match x[0] { ..0.0 => 1.0, 0.0..1.0 => x[1], _ => 2.0 }
    }
    extrema_written_by_hand {
        let mut worst = f64::NEG_INFINITY;
        for v in x.iter() { let size = if *v < 0.0 { -v } else { *v }; if size > worst { worst = size; } }
        let (root, other) = (x[0].sqrt(), (x[1] + 1.0).sqrt());
        worst + (if root < x[2] { root } else { x[2] }) - (if x[3] >= other { x[3] } else { other }) + if x[2] > 0.0 { x[2] } else { -x[2] }
    }
    arms_that_meet {
        let huber = |r: f64| if r.abs() <= SCALE { 0.5 * r * r } else { SCALE * (r.abs() - 0.5 * SCALE) };
        let (t, last) = (x[0] * x[1] - 0.3, x[x.len() - 1]);
        let wide = if t < 0.0 { t * x[0].sin() * x[2] * x[3] * x[x.len() - 2] } else { t * last * x[x.len() - 3] * x[x.len() - 4] };
        x.windows(2).map(|w| huber(w[0] * w[1] - w[0])).sum::<f64>() + wide + if last > 0.0 { last * last.ln() } else { 0.0 }
    }
    early_returns {
        fn ramp(t: f64, calls: &mut f64) -> f64 { if t < 0.0 { return 0.0; } *calls += 1.0; t.sqrt() }
        if x.len() == 7 && x[6] > 1.5 { return x[6]; }
        if !(x.len() < 6 || x[5] < 1.9) { return x[5]; }
        if let [first, .., last] = x[..] && first > last + 3.0 { return first; }
        if x[0] < -1.0 { return x[1]; }
        let mut calls = 0.0;
        let mut sum = ramp(x[1], &mut calls) + ramp(x[2], &mut calls);
        for (i, v) in x.iter().enumerate() {
            if *v > 1.8 { return sum; }
            if i == 5 { return sum - 1.0; }
            sum += v;
        }
        sum + calls
    }
    stores_under_a_branch {
        let mut y = x.to_vec();
        for i in 1..y.len() { if y[i] < y[0] { y[i] = y[0]; } }
        y.iter().map(|v| v * v).sum()
    }
    methods_in_both_spellings {
        let (s, c) = x[0].sin_cos();
        f64::mul_add(s, c, f64::hypot(x[1], 2.0)) + x[2].powf(2.0) + x[2].powf(N as f64) + 2_f64.powf(x[3]) + <f64>::atan(x[0])
            + erf(x[1]) * erfc(x[2]) + x[3].clamp(-1.0, x[0].abs()) + x[1].to_radians() + x[0] % 0.75 + 8_f64.log(2.0).floor().max(3.0)
    }
    calls_to_other_objectives {
        use library::bowl;
        let pair = [x[0] + 1.0, x[1] * x[2]];
        bowl(pair) + library::bowl::<3>([x[3], 0.1, x[3]]) + library::weighted(&x[1..], 0.3, 2, &TABLE[1]) + library::weighted(&x[..2], SCALE, 1, &[1.0, 0.1])
            + x.iter().copied().map(library::renamed).sum::<f64>() + problems::hard::rosenbrock(&x[..3]) / 100.0 + f32(x[0])
    }
    closures_that_outlive_their_scope {
        let scaled = [2.0, 3.0].map(|k| move |t: f64| t * k);
        let late;
        { let k = x[1]; late = move |t: f64| t - k; }
        let (a, b, c, d, e, f) = (10.0, 11.0, 12.0, 13.0, 14.0, 15.0);
        fn power<F: Fn(f64) -> f64, const M: usize, const P: i32>(f: F, v: [f64; M]) -> f64 { f(v[0]).powi(P) }
        scaled[0](x[0]) + scaled[1](x[2]) + late(x[3]) + (a + b + c + d + e + f) + power::<_, 2, 3>(|t| t, [x[0], x[1]])
    }
    declared_types_are_kept {
        let (bytes, wide): ([u8; 2], u64) = ([200, 1], 1 << 40);
        let mut byte: u8 = 1;
        byte = 200;
        let none: f64 = TABLE[0][..x.len() / 8].iter().product();
        let twice: f64 = TABLE[1][..x.len() / 8].iter().product();
        x[0] * f64::from(bytes[0] << 1) + x[1] * f64::from(byte << 1) + (wide >> 39) as f64 + x[2] * (none / (none + twice))
    }
    mutable_slices_and_ranges {
        let mut y = [x[0], 2.0, x[1]];
        let front = &mut y[..2];
        if let [a, b] = *front { front[0] = b; front[1] = a; }
        let (mut grown, mut total, range) = (Vec::new(), 0.0, 1..3);
        for (i, sum) in x.iter().map(|v| { total += v; total }).enumerate() { grown.push(sum * i as f64); }
        y[0] - y[1] * 3.0 + grown[range].iter().sum::<f64>()
    }
    references_stay_tied_to_their_variables {
        fn set(row: &mut [f64; 2], v: f64) { row[0] += v; }
        fn fill(grid: &mut [[f64; 2]], v: f64) { for row in grid.into_iter() { row[1] *= v; } }
        let (mut a, mut b, mut grid) = ([1.0; 2], [2.0; 2], [[1.0, 3.0]; 2]);
        fill(&mut grid, x[0]);
        let rows = [&mut a, &mut b];
        for i in 0..2 { set(rows[i], x[i]); }
        for [_, last] in rows { *last -= x[2]; }
        let [_, mut rest @ ..] = [1.0, 2.0, 3.0];
        let first = &mut rest[0];
        *first = x[1];
        let (kept, temporary) = { (1.0, &mut 2.0) };
        *temporary = x[3];
        a[0] * a[1] + b[0] * b[1] + grid[1][1] + rest[0] * kept + *temporary
    }
    closures_keep_what_they_captured {
        let (mut previous, mut sum, mut a, mut b) = (&TABLE[0], 0.0, [1.0; 2], [2.0; 2]);
        for row in &TABLE[1..] { let step = |i: usize| row[i] - previous[i]; previous = row; sum += step(0) * x[0]; }
        let (mut owned, mut target) = (vec![x[1]], &mut a);
        let (total, mut store) = (|| owned.into_iter().sum::<f64>(), || target[0] = x[2]);
        (owned, target) = (vec![5.0], &mut b);
        store();
        target[1] = x[3];
        sum + total() * owned[0] + a[0] * b[1] + b[0]
    }
    types_reach_into_vectors_and_slices {
        let none: Vec<f64> = TABLE.iter().map(|row| row[..x.len() / 8].iter().product()).collect();
        let (indices, small): (Vec<usize>, Vec<i8>) = (vec![0, 1], vec![100]);
        let mut rest: &[f64] = if x.len() > 4 { &TABLE[0] } else { &TABLE[1][..] };
        let mut r#sum = f64::from(small[0].saturating_sub(-100)) + f64::from(3_i32.abs_diff(2).saturating_sub(5));
        while !rest.is_empty() { sum += rest[0] * x[1]; rest = &rest[1..]; }
        x[indices[0].saturating_sub(1)] * (none[0] / (none[1] + none[2])) + sum
    }
    a_loop_that_only_returns {
        fn ends(row: &[f64]) -> (f64, f64) { if row.len() < 2 { return (row[0], row[0]); } (row[0], row[1]) }
        let (mut i, mut sum) = (0, ends(&TABLE[0]).1);
        loop { if i == x.len() { return sum; } sum += x[i]; i += 1; }
    }
    a_late_return_ends_its_arm {
        if x[3] > 1.0 { if x.len() < 9 { return 2.0; } return TABLE[x.len()][0]; }
        if x[0] > 0.0 {
            let mut i = 0;
            loop { if TABLE[i][0] < 1.0 { return x[i]; } i += 1; if i > 5 { break; } }
        }
        if x[1] > 0.0 { 'block: { if OFFSET < 0.0 { break 'block; } return x[2] - 1.0; } }
        x[3]
    }
    empty_sums_and_computed_infinities {
        let none = &TABLE[0][..x.len() / 8];
        let (zero, zeros): (f64, f64) = (none.iter().sum(), TABLE.iter().map(|row| -0.0 * row[0]).sum());
        let count: usize = PAIRS[..none.len()].iter().map(|pair| pair.0).sum();
        let limit = 1.0 / count as f64;
        (if x[0] < limit { x[0] } else { 5.0 }) + f64::from(1.0 / zero < 0.0) * x[1] + f64::from(zeros.is_sign_negative()) * x[2]
    }
    tables_chosen_by_the_variables {
        let row = if x[0] < 0.0 { &TABLE[0] } else if x[0] < 1.0 { &TABLE[1] } else { &TABLE[2] };
        let (_, weight) = if x[1] > 0.0 { PAIRS[0] } else { PAIRS[1] };
        let offset = if x[2] > 0.0 { OFFSET } else { SCALE };
        row[0] + row[1] * x[0] + row.iter().sum::<f64>() * weight - offset.sqrt()
    }
    returns_from_late_code {
        fn first_large(x: &[f64]) -> [f64; 2] { for &v in x { if v > 1.0 { return [v, 0.0]; } } [0.0, 1.0] }
        fn entry(table: &[f64], i: usize) -> f64 { if i >= table.len() { return table[0]; } table[i] }
        if x.len() == 4 { if x[0] > 0.0 { return first_large(&x[..])[0]; } else { return entry(&TABLE[0], 5); } }
        x[x.len() * 2 - 8] * first_large(&x[..])[1] + entry(&TABLE[1], 1)
    }
    assertions {
        assert!(x.len() >= 4, "too few");
        debug_assert_eq!(N, 3);
        match x.len() { 4 | 7 => x[0], _ => unreachable!() }
    }
    expressions_too_large_for_one_block {
        let mut product = 1.0;
        let mut chain = x[0];
        for i in 0..12 { for j in 0..3 {
            product *= 1.0 + 0.1 * (x[j] + f64::from(i)).sin();
            chain = (0.2 * chain * x[j + 1]).cos() + 0.5 * chain;
        } }
        product + chain
    }
    identities_keep_the_domain {
        let root = x[0].sqrt();
        root - root + 0.0 * (x[1] + 1.0).ln() + x[2] / x[2] + (x[3] + x[3]) * -x[3] * x[3] + x[3].powi(-2) * x[3].powi(2)
    }
}

mod library {
    use gopt_runtime::objective;

    #[objective]
    pub fn bowl<const M: usize>(x: [f64; M]) -> f64 {
        x.iter().map(|x| x * x).sum::<f64>() / M as f64
    }

    #[objective]
    pub fn weighted(
        x: &[f64],
        #[data] scale: f64,
        #[data] power: i32,
        #[data] weights: &[f64],
    ) -> f64 {
        x.iter().zip(weights).map(|(x, w)| scale * w * x.powi(power)).sum()
    }

    #[objective(name = Other)]
    pub(crate) fn renamed(x: f64) -> f64 {
        x.cos()
    }
}

#[objective]
fn f32(x: f64) -> f64 {
    x / 32.0
}

#[test]
fn signatures() {
    #[objective]
    fn mixed(
        a: f64,
        [b, _]: [f64; 2],
        &[c, d]: &[f64; 2],
        mut rest: [f64; N],
        grid: [[f64; 2]; 2],
        _: f64,
    ) -> f64 {
        rest[0] += 1.0;
        a - 2.0 * b + c * d + rest[0] * rest[2] + grid[1][0] * 3.0
    }
    check::<Mixed>(13, (), |x| {
        mixed(
            x[0],
            [x[1], x[2]],
            &[x[3], x[4]],
            [x[5], x[6], x[7]],
            [[x[8], x[9]], [x[10], x[11]]],
            x[12],
        )
    });
    check::<library::Bowl<7>>(7, (), |x| library::bowl::<7>(x.try_into().unwrap()));
    check::<library::Other>(1, (), |x| library::renamed(x[0]));
    check::<library::Weighted>(3, (0.5, 3, &[1.0, -2.0]), |x| {
        library::weighted(x, 0.5, 3, &[1.0, -2.0])
    });
}

#[derive(Clone, Copy)]
enum Loss {
    Square,
    Huber { width: f64 },
    Power(i32),
}

struct Model<'a> {
    rows: &'a [(f64, f64)],
    weights: Vec<f32>,
    degree: usize,
    loss: Loss,
    ridge: Option<f64>,
}

#[test]
fn data_of_many_types() {
    #[objective]
    fn misfit(p: &[f64], #[data] model: &Model<'_>, #[data] (shift, skip): (f64, bool)) -> f64 {
        let Model { rows, degree, .. } = model;
        if rows.is_empty() {
            return p[0];
        }
        let mut sum = rows[0].0 * shift;
        for (&(t, y), w) in rows.iter().zip(&model.weights) {
            if skip && y.is_nan() {
                continue;
            }
            let r = p[..=*degree].iter().rev().fold(0.0, |value, c| value * t + c) - y;
            sum += f64::from(*w)
                * match model.loss {
                    Loss::Square => r * r,
                    Loss::Huber { width } if width > 0.0 => {
                        if r.abs() < width {
                            r * r / 2.0
                        } else {
                            width * (r.abs() - width / 2.0)
                        }
                    }
                    Loss::Huber { .. } => r.abs(),
                    Loss::Power(k) => r.powi(k),
                };
        }
        if let Some(ridge) = model.ridge {
            sum += ridge * p[model.degree / 2].powi(2);
        }
        sum / rows.len() as f64
    }
    let rows = [(0.5, 1.0), (1.0, f64::NAN), (1.5, -0.5), (2.0, 0.25)];
    for (loss, ridge, count) in [
        (Loss::Square, None, 4),
        (Loss::Huber { width: 1.0 }, Some(0.5), 4),
        (Loss::Huber { width: 0.0 }, None, 3),
        (Loss::Power(4), Some(2.0), 0),
    ] {
        let model = Model {
            rows: &rows[..count],
            weights: vec![1.0, 0.1, 0.3, 2.0],
            degree: 2,
            loss,
            ridge,
        };
        check::<Misfit>(3, (&model, (0.25, true)), |p| misfit(p, &model, (0.25, true)));
    }
    let model =
        Model { rows: &rows, weights: vec![1.0; 4], degree: 1, loss: Loss::Square, ridge: None };
    let error = Solver::new(1e-6)
        .solve_with::<Misfit>([(0.0, 1.0); 2], (&model, (0.0, false)))
        .unwrap_err();
    assert_eq!(error.to_string(), "the data has a NaN at `model.rows[1].1`");
}

#[test]
fn a_users_own_pi_is_the_number_that_it_says() {
    #[objective]
    fn own(x: f64) -> f64 {
        const PI: f64 = 3.0;
        x + PI
    }
    #[objective]
    fn standard(x: f64) -> f64 {
        x + PI.sin()
    }
    assert!(solve::<Own>([(0.0, 0.0)], 1e-9).unwrap().minimum().contains(3.0));
    let sine = solve::<Standard>([(0.0, 0.0)], 1e-9).unwrap().minimum();
    assert!(sine.contains(0.0) && sine.contains(PI.sin()) && sine.wid() < 1e-14);
}

#[test]
fn a_plain_fn_that_hides_an_objective_is_not_taken_for_it() {
    #[objective]
    fn penalty(x: f64) -> f64 {
        x * x
    }
    {
        fn penalty(x: f64) -> f64 {
            100.0 * x
        }
        #[objective]
        fn caller(x: f64) -> f64 {
            penalty(x)
        }
        assert!(
            solve::<Caller>([(0.0, 1.0)], 1e-9)
                .unwrap_err()
                .to_string()
                .contains("hides an objective")
        );
    }
}

#[test]
fn macro_rules_hygiene_is_kept() {
    macro_rules! with_own_t {
        ($t:ident, $body:expr) => {
            #[objective]
            fn hygienic($t: f64) -> f64 {
                let t = 100.0;
                $body + t
            }
        };
    }
    with_own_t!(t, t * t);
    check::<Hygienic>(1, (), |x| hygienic(x[0]));
}

#[test]
fn an_empty_product_is_not_taken_for_an_integer() {
    #[objective]
    fn share(x: f64, #[data] rows: &[&[f64]]) -> f64 {
        let products: Vec<_> = rows.iter().map(|row| row.iter().product()).collect();
        // Only inference carries this type back to the product.
        let _: f64 = products[0];
        x + products[0] / (products[0] + products[1])
    }
    let solve = |rows| Solver::new(1e-6).solve_with::<Share>([(0.0, 1.0)], rows);
    assert!(solve(&[&[], &[3.0]]).unwrap().minimum().contains(0.25));
    assert!(solve(&[&[], &[]]).unwrap().minimum().contains(0.5));
}

#[test]
fn what_would_panic_is_an_error() {
    #[objective]
    fn third(x: &[f64]) -> f64 {
        x[2] + x[1..][x.len() - 2]
    }
    #[objective]
    fn shortened(x: &[f64]) -> f64 {
        (0..x.len() - 2).map(|i| x[i]).sum()
    }
    #[objective]
    fn endless(x: f64, #[data] step: usize) -> f64 {
        let mut i = 0;
        while i < 10 {
            i += step;
        }
        x
    }
    #[objective]
    fn ping(x: f64) -> f64 {
        pong(x)
    }
    #[objective]
    fn pong(x: f64) -> f64 {
        ping(x)
    }
    assert_eq!(solve::<Third>([(0.0, 1.0); 3], 1e-6).unwrap().status(), Status::Solved);
    let error = solve::<Third>([(0.0, 1.0); 2], 1e-6).unwrap_err();
    assert!(
        matches!(error, Error::IndexOutOfRange { expression: "x[2]", index: 2, len: 2, .. }),
        "{error}"
    );
    assert!(solve::<Shortened>([(0.0, 1.0)], 1e-6).unwrap_err().to_string().contains("overflows"));
    let solver = Solver::new(1e-6).method(Method::MooreSkelboe);
    assert!(
        solver
            .solve_with::<Endless>([(0.0, 1.0)], 0)
            .unwrap_err()
            .to_string()
            .contains("loops run more than")
    );
    assert!(solve::<Ping>([(0.0, 1.0)], 1e-6).unwrap_err().to_string().contains("calls nest"));
}
