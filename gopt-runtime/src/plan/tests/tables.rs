//! Tables with an index that depends on the variables.

use super::{Exact, Layout, check, program};
use crate::objective;

const INDICES: [f64; 12] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 8.0, 16.0, 17.0, 20.0, 21.0];

#[test]
fn a_table_may_be_a_literal_a_constant_or_data() {
    const PRICES: [f64; 5] = [3.0, 1.5, 4.0, 0.25, 9.0];
    #[objective]
    fn f(i: usize, j: u8, #[data] loads: &[f64]) -> f64 {
        let (price, x) = (PRICES[usize::from(j)], f64::from(j));
        let (a, b) = [(1.0, x), (2.0, -x), (x * x, 0.5)][i % 3];
        price * price + loads[i] * a + b
    }
    let loads: Vec<f64> = (0..21).map(|i| f64::from(i * i % 13)).collect();
    for len in [1, 2, 5, 8, 17, 21] {
        let loads = &loads[..len];
        check(&program::<F>(2, loads), &INDICES, |i, j| {
            (i < len as f64 && j < 5.0).then(|| f(i as usize, j as u8, loads))
        });
    }
}

#[test]
fn a_long_literal_or_computed_table_is_left_to_the_script() {
    #[objective]
    fn f(i: usize, j: usize) -> f64 {
        let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59];
        let pairs: Vec<(f64, i32)> = (0..21).map(|k| (f64::from(k) * j as f64, k + 1)).collect();
        f64::from(primes[j] / 2) + pairs[i].0 + f64::from(pairs[i].1 / 2)
    }
    check(&program::<F>(2, ()), &INDICES, |i, j| {
        (i < 21.0 && j < 17.0).then(|| f(i as usize, j as usize))
    });
}

struct Pipe {
    bore: f64,
    joints: u32,
    losses: [f64; 2],
}

#[test]
fn a_row_may_be_a_struct_a_tuple_or_an_array() {
    const GRID: [[f64; 3]; 2] = [[1.0, 2.0, 4.0], [8.0, 16.0, 32.0]];
    const PAIRS: &[(f64, usize)] = &[(0.5, 1), (0.25, 0), (3.0, 1)];
    #[objective]
    fn f(i: usize, j: usize, #[data] pipes: &[Pipe]) -> f64 {
        let (pipe, (share, row)) = (&pipes[i], PAIRS[j]);
        let losses: f64 = pipe.losses.iter().sum();
        pipe.bore * share + pipe.joints as f64 + losses + GRID[row][j] + GRID[row][0]
    }
    let pipes = [1, 2, 3, 4].map(|n| Pipe {
        bore: f64::from(n),
        joints: n * n,
        losses: [0.5, f64::from(7 * n)],
    });
    check(&program::<F>(2, &pipes), &INDICES, |i, j| {
        (i < 4.0 && j < 3.0).then(|| f(i as usize, j as usize, &pipes))
    });
}

#[test]
fn an_index_counts_only_where_it_is_reached() {
    #[objective]
    fn f(i: i32, j: i32, #[data] table: &[f64]) -> f64 {
        if j > 3 { table[(i - 2) as usize] } else { 0.5 }
    }
    let table = [1.0, 2.0, 4.0];
    check(&program::<F>(2, &table), &INDICES, |i, j| {
        (j <= 3.0 || (2.0..5.0).contains(&i)).then(|| f(i as i32, j as i32, &table))
    });
}

#[test]
fn a_table_that_cannot_be_chosen_from_is_an_error() {
    #[objective]
    fn f(i: usize, #[data] rows: &[Vec<f64>]) -> f64 {
        rows[i][0]
    }
    let error = |rows: &[Vec<f64>]| Layout::<Exact>::of::<F>(1, &rows).err().unwrap().to_string();
    assert!(error(&[]).contains("`rows[i]` indexes an empty list"));
    assert!(
        error(&[vec![1.0], vec![1.0, 2.0]]).contains("length of an array depends on the variables")
    );
    assert!(error(&[vec![1.0], vec![f64::NAN]]).contains("rows[1][0]"));
}
