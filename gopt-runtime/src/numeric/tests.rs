//! Each solver's answer must satisfy the conditions of optimality, on random programs.

use fastrand::Rng;

use super::*;

const NEVER: Alarm = &|| false;

fn signed(rng: &mut Rng) -> f64 {
    2.0 * rng.f64() - 1.0
}

/// Rows in the cube that a point of it meets, some of them equalities.
fn polytope(rng: &mut Rng) -> Polytope {
    let n = rng.usize(1..9);
    let inside: Vec<f64> = (0..n).map(|_| 0.9 * signed(rng)).collect();
    let mut polytope = Polytope::default();
    polytope.reset((0..n).map(|_| (-1.0, 1.0)));
    for _ in 0..rng.usize(0..14) {
        let entries: Vec<f64> =
            (0..n).map(|_| if rng.bool() { signed(rng) } else { 0.0 }).collect();
        let value = dot(&entries, &inside);
        let (below, above) =
            [(0.0, 0.0), (0.3, f64::INFINITY), (f64::INFINITY, 0.1), (0.2, 0.2)][rng.usize(..4)];
        polytope.push((0..).zip(entries), value - below, value + above);
    }
    polytope
}

fn assert_feasible(polytope: &Polytope, point: &[f64]) {
    for row in 0..polytope.rows() {
        let value = polytope.value(row, point);
        assert!(polytope.lower[row] - 1e-7 <= value && value <= polytope.upper[row] + 1e-7);
    }
}

/// The lower bound on `costs·x` over the polytope that the multipliers give.
fn dual_bound(
    polytope: &Polytope,
    costs: &[f64],
    multipliers: impl Iterator<Item = (usize, f64)>,
) -> f64 {
    let (mut rest, mut bound) = (costs.to_vec(), 0.0);
    for (row, y) in multipliers.filter(|(_, y)| y.abs() > 1e-9) {
        polytope.row(row).iter().for_each(|&(j, entry)| rest[j as usize] -= y * entry);
        bound += y * if y > 0.0 { polytope.lower[row] } else { polytope.upper[row] };
    }
    bound - rest.iter().map(|part| part.abs()).sum::<f64>()
}

fn assert_optimal(simplex: &Simplex, costs: &[f64]) {
    assert_feasible(&simplex.polytope, simplex.point());
    let bound = dual_bound(&simplex.polytope, costs, simplex.multipliers());
    assert!((dot(costs, simplex.point()) - bound).abs() < 1e-6);
}

#[test]
fn both_simplex_methods_close_the_duality_gap() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let mut simplex = Simplex::default();
        simplex.polytope = polytope(&mut rng);
        let n = simplex.polytope.variables;
        let costs: Vec<f64> =
            (0..n).map(|_| if rng.bool() { signed(&mut rng) } else { 0.0 }).collect();
        simplex.start(&costs);
        assert_eq!(simplex.restore(NEVER), Verdict::Optimal);
        assert_optimal(&simplex, &costs);
        for (variable, sign) in (0..n).flat_map(|j| [(j, 1.0), (j, -1.0)]) {
            let mut costs = vec![0.0; n];
            costs[variable] = sign;
            simplex.minimize(&costs, NEVER);
            assert_optimal(&simplex, &costs);
        }
    }
}

#[test]
fn a_cut_below_the_minimum_is_refuted() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1000 {
        let mut simplex = Simplex::default();
        simplex.polytope = polytope(&mut rng);
        let costs: Vec<f64> = (0..simplex.polytope.variables).map(|_| signed(&mut rng)).collect();
        simplex.start(&costs);
        simplex.restore(NEVER);
        let least = dot(&costs, simplex.point());
        simplex.polytope.push((0..).zip(costs.clone()), f64::NEG_INFINITY, least - 0.01);
        assert_eq!(simplex.restore(NEVER), Verdict::Infeasible);
        assert!(
            dual_bound(&simplex.polytope, &vec![0.0; costs.len()], simplex.multipliers()) > 1e-3
        );
    }
}

#[test]
fn a_quadratic_program_ends_where_its_gradient_is_minimal() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..2000 {
        let (polytope, mut program) = (polytope(&mut rng), QuadraticProgram::default());
        let n = polytope.variables;
        let root: Vec<Vec<f64>> =
            (0..n).map(|_| (0..n).map(|_| signed(&mut rng)).collect()).collect();
        let hessian: Vec<f64> = (0..n * n).map(|k| dot(&root[k / n], &root[k % n])).collect();
        let linear: Vec<f64> = (0..n).map(|_| 3.0 * signed(&mut rng)).collect();
        assert!(program.factor(&hessian, n, 0.1) && program.solve(&linear, &polytope, NEVER));
        let x = &program.point;
        assert_feasible(&polytope, x);
        let gradient: Vec<f64> =
            (0..n).map(|i| linear[i] + dot(&hessian[i * n..], x) + 0.1 * x[i]).collect();
        assert!(
            (dot(&gradient, x) - dual_bound(&polytope, &gradient, program.multipliers())).abs()
                < 1e-6
        );
    }
}
