//! The bounds and cuts for sums over rows, against points that they must keep.

use fastrand::Rng;

use super::dual::Dual;
use super::system::System;
use super::*;
use crate::arithmetic::testing::{Tight, interval, member, number};
use crate::arithmetic::vector::{Columns, Path};
use crate::evaluate::enclose::{Encloser, Settings, Sources};
use crate::program::pass::Enclose;
use crate::program::rows::testing::{Draft, output_at};
use crate::program::rows::{Family, Variables};
use crate::rules::Curve;

const VARIABLES: usize = 4;
type Point = [f64; VARIABLES];

/// Models in the four variables and a time, which is the fifth leaf.
const MODELS: [Enclose; 6] = [
    |pass, x| pass.mul(x[0], x[4]),
    // A cubic, whose columns are nearly dependent where the times are close together.
    |pass, x| {
        x[..3].iter().fold(x[3], |sum, &coefficient| {
            let scaled = pass.mul(sum, x[4]);
            pass.add(scaled, coefficient)
        })
    },
    // Two exponentials, which can hardly be told apart where the rates are close.
    |pass, x| {
        let [first, second] = [0, 2].map(|i| {
            let exponent = pass.mul(x[i + 1], x[4]);
            let growth = pass.unary(Curve::Exp, exponent);
            pass.mul(x[i], growth)
        });
        pass.add(first, second)
    },
    |pass, x| {
        let [above, below] = [0, 2].map(|i| {
            let scaled = pass.mul(x[i + 1], x[4]);
            pass.add(x[i], scaled)
        });
        pass.div(above, below)
    },
    |pass, x| {
        let phase = pass.mul(x[1], x[4]);
        let [sin, cos] = [Curve::Sin, Curve::Cos].map(|wave| pass.unary(wave, phase));
        let [sin, cos] = [pass.mul(x[0], sin), pass.mul(x[2], cos)];
        pass.sub(sin, cos)
    },
    |pass, x| {
        let shifted = pass.add(x[1], x[4]);
        let ln = pass.unary(Curve::Ln, shifted);
        pass.mul(x[0], ln)
    },
];

/// A fit whose data come from `truth`, and a box that often holds that.
struct Case {
    families: [Family; 1],
    settings: Settings,
    truth: Point,
    bounds: [Interval; VARIABLES],
}

fn rows(
    model: Enclose,
    times: &[f64],
    values: &[f64],
    loss: Option<Enclose>,
) -> (Family, Variables, Variables) {
    let mut draft = Draft::new(VARIABLES, times.len());
    let (time, value) = (draft.constant(|row| times[row]), draft.constant(|row| values[row]));
    let predicted = draft.call(model, &[0, 1, 2, 3, time]);
    let residual = draft.call(|pass, x| pass.sub(x[0], x[1]), &[predicted, value]);
    loss.map(|loss| draft.call(loss, &[residual]));
    draft.finish()
}

impl Case {
    fn new(rng: &mut Rng, loss: Option<Enclose>) -> Self {
        let (model, count) = (MODELS[rng.usize(..MODELS.len())], rng.usize(1..24));
        let (spread, noise) = (10_f64.powi(rng.i32(-2..1)), [0.0, 1e-9, 1e-3, 0.3][rng.usize(..4)]);
        let times: Vec<f64> = (0..count).map(|_| 1.0 + 2.0 * spread * rng.f64()).collect();
        let mut truth: Point = [0; VARIABLES].map(|_| 3.0 * rng.f64() - 1.5);
        truth[3] = if rng.bool() { truth[1] + 0.01 } else { truth[3] };
        let exact = rows(model, &times, &vec![0.0; count], None).0;
        let value = |row| {
            output_at(&exact, row, &truth).map_or(0.0, Tight::inf) + noise * (rng.f64() - 0.5)
        };
        let (family, read, linear) =
            rows(model, &times, &(0..count).map(value).collect::<Vec<_>>(), loss);
        let paths: Vec<Path> = Path::available().collect();
        let settings = Settings {
            path: paths[rng.usize(..paths.len())],
            read,
            linear: if loss.is_none() && rng.u8(..4) > 0 { linear } else { 0 },
            has_products: rng.u8(..4) > 0,
            sources: Sources { slopes: true, secants: true },
            clears_divisors: loss.is_none() && !family.quotients.is_empty() && rng.bool(),
        };
        let (size, is_aside) = (10_f64.powf(1.0 - 8.0 * rng.f64().powi(2)), rng.u8(..3) == 0);
        let bounds = truth.map(|x| {
            let width = size * [1.0, 1.0, 0.01, 0.0][rng.usize(..9) % 4];
            let inf = x - width * if is_aside { 4.0 * rng.f64() - 1.5 } else { rng.f64() };
            Interval::between(inf, inf + width)
        });
        Self { families: [family], settings, truth, bounds }
    }

    fn total(&self, point: &Point, term: fn(Tight) -> Tight) -> Option<Tight> {
        let mut outputs =
            (0..self.families[0].rows).map(|row| output_at(&self.families[0], row, point));
        outputs.try_fold(Tight::point(0.0), |sum, output| Some(sum + term(output?)))
    }

    /// Checks a step at the levels of some points, the one that it suggests among them. Returns how
    /// many times it has halved a side.
    fn check(
        &self,
        rng: &mut Rng,
        term: fn(Tight) -> Tight,
        mut step: impl FnMut(f64, &mut [Interval], &mut [f64]) -> Option<Found>,
    ) -> usize {
        let near_truth: Point = std::array::from_fn(|i| self.bounds[i].clamp(self.truth[i]));
        let (mut suggested, mut halved) = (near_truth, 0);
        for trial in 0..5 {
            let point = match trial {
                0 => near_truth,
                1 | 3 => suggested,
                _ => self.bounds.map(|bound| member(rng, bound)),
            };
            let Some(value) = self.total(&point, term) else { continue };
            let (mut narrowed, name) =
                (self.bounds, format!("{point:?} in {:?} with {value:?}", self.bounds));
            let found = step(value.sup(), &mut narrowed, &mut suggested)
                .unwrap_or_else(|| panic!("{name} is discarded"));
            assert!(
                (0..VARIABLES).all(|i| narrowed[i].contains(point[i])),
                "{name} is cut off: {narrowed:?}"
            );
            assert!(found.range.inf <= value.sup(), "{name} is below {:?}", found.range);
            assert!(
                found.range.sup >= value.inf() || self.settings.clears_divisors,
                "{name} is above {:?}",
                found.range
            );
            halved += (0..VARIABLES)
                .filter(|&i| narrowed[i].span() < 0.5 * self.bounds[i].span())
                .count();
        }
        halved
    }
}

#[test]
fn no_point_at_the_level_of_a_sum_of_squares_is_lost() {
    let mut halved = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::new(rng, None);
        let mut encloser = Encloser::new(&case.families, case.settings);
        encloser.enclose(&case.bounds);
        let mut squares = Squares::new(&encloser);
        halved += case.check(rng, Tight::square, |most, bounds, point| {
            squares.narrow(&encloser, Level { most, enough: most }, bounds, point)
        });
    }
    assert!(halved > 5000, "only {halved} sides are halved");
}

#[test]
fn no_point_at_the_level_of_a_plain_sum_is_lost() {
    let losses: [Enclose; 4] = [
        |pass, x| pass.unary(Curve::Square, x[0]),
        |pass, x| pass.unary(Curve::Abs, x[0]),
        |pass, x| pass.unary(Curve::Cos, x[0]),
        |pass, x| pass.unary(Curve::Recip, x[0]),
    ];
    let mut halved = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::new(rng, Some(losses[seed as usize % losses.len()]));
        let mut encloser = Encloser::new(&case.families, case.settings);
        encloser.enclose(&case.bounds);
        let mut sum = PlainSum::new(encloser.nonlinear.len());
        halved += case.check(
            rng,
            |term| term,
            |most, bounds, point| sum.narrow(&encloser, most, bounds, point),
        );
    }
    assert!(halved > 500, "only {halved} sides are halved");
}

#[test]
fn rows_that_no_one_point_suits_give_a_bound_though_each_can_be_zero() {
    // The least of Σ (x t - y)² is Σy² - (Σty)²/Σt², at x = 3/7.
    let (family, read, linear) = rows(MODELS[0], &[1.0, 2.0, 3.0], &[1.0, 1.5, 2.0 / 3.0], None);
    let least = 1.0 + 2.25 + 4.0 / 9.0 - 36.0 / 14.0;
    let (families, rng) = ([family], &mut Rng::with_seed(0));
    let settings =
        Settings { read, linear, clears_divisors: false, ..Case::new(rng, None).settings };
    let (mut encloser, mut bounds) =
        (Encloser::new(&families, settings), [Interval::between(-9.0, 9.0); VARIABLES]);
    encloser.enclose(&bounds);
    let (mut squares, most) = (Squares::new(&encloser), least + 0.14);
    let found = squares
        .narrow(&encloser, Level { most, enough: most }, &mut bounds, &mut [0.0; VARIABLES])
        .unwrap();
    assert!((least - 1e-9..=least).contains(&found.range.inf), "{:?}", found.range);
    // The sum rises by 14 (x - 3/7)², so the level allows 0.1 on each side.
    assert!((0.2..0.21).contains(&bounds[0].span()) && bounds[0].contains(3.0 / 7.0), "{bounds:?}");
    let level = Level { most: least - 1e-9, enough: least };
    assert!(squares.narrow(&encloser, level, &mut bounds, &mut [0.0; VARIABLES]).is_none());
}

#[test]
fn least_squares_in_a_box_end_where_no_move_gains() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (count, path) = (rng.usize(1..12), Path::available().last().unwrap());
        let (mut columns, mut normal) = (Columns::new(path), Normal::new(path));
        columns.reshape(16, count);
        (0..count).for_each(|index| columns.column_mut(index).fill_with(|| rng.f64() - 0.3));
        let mut residuals: Vec<f64> = (0..16).map(|_| 4.0 * rng.f64() - 2.0).collect();
        let room: Vec<_> = (0..count).map(|_| Interval::between(-rng.f64(), rng.f64())).collect();
        let (mut gradient, mut x) = (vec![0.0; count], vec![0.0; count]);
        normal.set(&columns, count, &[1.0; 16]);
        columns.dots(&residuals, &mut gradient);
        normal.minimize(&gradient, &room, 0.0, &mut x);
        columns.add_to(&x, &mut residuals);
        columns.dots(&residuals, &mut gradient);
        for i in 0..count {
            assert!((room[i].clamp(x[i] - gradient[i]) - x[i]).abs() < 1e-9, "case {seed}");
        }
    }
}

#[test]
fn sums_hold_though_every_addition_rounds_the_same_way() {
    let (count, squared): (usize, Enclose) = (20_000, |pass, x| pass.unary(Curve::Square, x[0]));
    for (path, share) in Path::available().flat_map(|path| [(path, 0.45), (path, 0.55)]) {
        // After a 1 in each lane, each square is just under or just over half a unit of the sum.
        let small = (share * f64::EPSILON * (8 / path.lanes()) as f64).sqrt();
        let times: Vec<f64> = (0..8 + count).map(|row| if row < 8 { 1.0 } else { small }).collect();
        let exact = Tight::point(small).square() * Tight::point(count as f64) + Tight::point(8.0);
        for loss in [None, Some(squared)] {
            let (family, read, _) = rows(MODELS[0], &times, &vec![0.0; times.len()], loss);
            let (families, any) = ([family], Case::new(&mut Rng::with_seed(0), loss).settings);
            let settings = Settings { path, read, linear: 0, clears_divisors: false, ..any };
            let mut encloser = Encloser::new(&families, settings);
            let (bounds, point) = (&mut [Interval::point(1.0); VARIABLES], &mut [0.0; VARIABLES]);
            encloser.enclose(bounds);
            let level = Level { most: exact.sup(), enough: exact.sup() };
            let found = match loss {
                None => Squares::new(&encloser).narrow(&encloser, level, bounds, point),
                Some(_) => PlainSum::new(1).narrow(&encloser, level.most, bounds, point),
            };
            let range = found.expect("the point is at the level").range;
            assert!(range.inf <= exact.sup() && exact.inf() <= range.sup, "{range:?}, {exact:?}");
        }
    }
}

/// The settings that keep the given variables out of the models, and use all else that there is.
fn settings(path: Path, read: Variables, linear: Variables) -> Settings {
    let sources = Sources { slopes: true, secants: true };
    Settings { path, read, linear, has_products: true, sources, clears_divisors: false }
}

#[test]
fn a_product_holds_though_every_addition_of_its_coefficients_rounds_down() {
    let (count, small) = (20_000, 0.49 * f64::EPSILON);
    let times: Vec<f64> = (0..=count).map(|row| if row == 0 { 1.0 } else { small }).collect();
    let least = -(Tight::point(small) * Tight::point(f64::from(count)) + Tight::point(1.0));
    // The rows are t (x₁ x₂ + (x₀ / 16)²), so that the sum is least where x₀ is 0.
    let mut draft = Draft::new(VARIABLES, times.len());
    let (time, weight) = (draft.constant(|row| times[row]), draft.constant(|_| 0.0625));
    let times: Enclose = |pass, x| pass.mul(x[0], x[1]);
    let [product, scaled] = [[1, 2], [0, weight]].map(|factors| draft.call(times, &factors));
    let square = draft.call(times, &[scaled, scaled]);
    let sum = draft.call(|pass, x| pass.add(x[0], x[1]), &[product, square]);
    draft.call(times, &[sum, time]);
    let (family, read, _) = draft.finish();
    let (families, mut bounds) = ([family], [UNIT; VARIABLES]);
    let mut encloser = Encloser::new(&families, settings(Path::Portable, read, 0));
    encloser.enclose(&bounds);
    let found = PlainSum::new(3).narrow(&encloser, 0.0, &mut bounds, &mut [0.0; VARIABLES]);
    let lower = found.expect("the least value is below the level").range.inf;
    assert!((least.inf() - 1e-9..=least.sup()).contains(&lower), "{lower} and {least:?}");
}

#[test]
fn a_perfect_fit_is_kept_at_the_level_zero() {
    let (family, read, linear) = rows(MODELS[0], &[1.0, 2.0, 3.0], &[0.0; 3], None);
    let (families, level) = ([family], Level { most: 0.0, enough: 0.0 });
    for (path, side) in
        Path::available().flat_map(|path| [(path, UNIT), (path, Interval::point(0.0))])
    {
        let (mut encloser, mut bounds) =
            (Encloser::new(&families, settings(path, read, linear)), [side; VARIABLES]);
        encloser.enclose(&bounds);
        let found =
            Squares::new(&encloser).narrow(&encloser, level, &mut bounds, &mut [0.0; VARIABLES]);
        assert!(found.is_some_and(|found| found.range.contains(0.0)) && bounds[0].contains(0.0));
    }
}

#[test]
fn the_error_of_a_system_covers_the_rounding_of_its_dot_products() {
    // These models are linear, so no other error stands in for that.
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let count = [3, 1000][rng.usize(..2)];
        let [times, values] = [0; 2].map(|_| (0..count).map(|_| number(rng)).collect::<Vec<_>>());
        let (family, read, linear) = rows(MODELS[rng.usize(..2)], &times, &values, None);
        let (families, path) = ([family], Path::available().last().unwrap());
        let mut encloser = Encloser::new(&families, settings(path, read, linear));
        let bounds = [0; VARIABLES].map(|_| interval(rng));
        encloser.enclose(&bounds);
        let mut system = System::new(&encloser.table);
        system.assemble(&encloser.table, &bounds[..encloser.linear.len()]);
        for row in 0..count {
            let entries = (0..system.symbols.len()).map(|index| system.columns.column(index)[row]);
            let size: f64 = entries.chain([system.centre[row]]).map(f64::abs).sum();
            assert!(system.error[row] >= size * summation_error(count), "case {seed}, row {row}");
        }
    }
}

#[test]
fn the_dual_inequality_holds_to_the_last_bit() {
    // All rows but the first are 0. Its figures are integers, so that the truth is known, and its
    // multiplier is a power of two, so that the error need not cover any product.
    let (family, read, linear) = rows(MODELS[1], &[1.0], &[0.0], None);
    let (families, path) = ([family], Path::available().last().unwrap());
    let encloser = Encloser::new(&families, settings(path, read, linear));
    let (mut system, mut dual) = (System::new(&encloser.table), Dual::default());
    let rng = &mut Rng::with_seed(1);
    for (count, cases) in [(8, 20_000), (200_000, 30)] {
        system.rows = count;
        system.columns.reshape(count, VARIABLES);
        (0..VARIABLES).for_each(|index| system.columns.column_mut(index).fill(0.0));
        for buffer in [&mut system.centre, &mut system.error] {
            buffer.resize(count);
            buffer.fill(0.0);
        }
        let mut multipliers = vec![0.0; count];
        for _ in 0..cases {
            let mut integer = || (rng.i64(..) >> rng.u32(..40)) as f64;
            let (slopes, error, aim) =
                ([0; VARIABLES].map(|_| integer()), integer().abs(), integer().abs());
            // Some symbols are fixed at the end that raises the row. It is least at `corner`.
            let corner =
                slopes.map(|slope| if rng.u8(..3) == 0 { slope.signum() } else { -slope.signum() });
            let mut symbols: [Interval; VARIABLES] = std::array::from_fn(|i| {
                if corner[i] * slopes[i] > 0.0 { Interval::point(corner[i]) } else { UNIT }
            });
            let rest = (0..VARIABLES).map(|i| (slopes[i] * corner[i]) as i128).sum::<i128>()
                - error as i128;
            let centre = (aim as i128 - rest) as f64;
            let least = ((centre as i128 + rest).max(0) as f64).next_up();

            (system.centre[0], system.error[0]) = (centre, error);
            (0..VARIABLES).for_each(|index| system.columns.column_mut(index)[0] = slopes[index]);
            multipliers[0] = [1.0, 1.0, 2_f64.powi(-510)][rng.usize(..3)];
            dual.set(&system, &multipliers);
            let context = format!("{centre} + {slopes:?} s ± {error} at {corner:?}");
            assert!(dual.bound(&symbols) <= Tight::point(least).square().sup(), "{context}");
            assert!(dual.narrow(least, &mut symbols).is_some(), "{context}");
            assert!((0..VARIABLES).all(|i| symbols[i].contains(corner[i])), "{context}");
        }
    }
}
