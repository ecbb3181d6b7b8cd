//! The forms in which people already have their objectives.

use gopt_runtime::{Error, Solver, Status, ln_gamma, objective, solve};
use num_traits::{Float, FloatConst};

use crate::check;

#[objective]
mod geometry {
    #![allow(dead_code)]

    use std::ops::{Add, AddAssign, Mul, Neg, Sub};

    use gopt_runtime::objective;
    use libm::exp;

    const SIDES: usize = 3;
    type Real = f64;

    #[derive(Clone, Copy, Debug)]
    pub struct Point {
        pub y: Real,
        pub x: Real,
    }

    #[derive(Clone, Copy)]
    pub struct Metres(pub f64);

    pub struct Layout {
        pub corners: [Point; SIDES],
        pub radius: Metres,
        pub weights: Vec<f64>,
    }

    pub struct Site {
        pub centre: Point,
        pub power: i32,
        pub cap: Option<f64>,
    }

    impl Point {
        const ORIGIN: Self = Self { x: 0.0, y: 0.25 };

        fn new(x: f64, y: f64) -> Self {
            Self { x, y }
        }

        fn len(&self) -> f64 {
            self.x.hypot(self.y)
        }

        fn turn(&mut self) {
            (self.x, self.y) = (-self.y, self.x);
        }
    }

    impl Add for Point {
        type Output = Self;

        fn add(self, other: Self) -> Self::Output {
            Self::new(self.x + other.x, self.y + other.y)
        }
    }

    impl Neg for Point {
        type Output = Self;

        fn neg(self) -> Self {
            self * -1.0
        }
    }

    impl Sub for Point {
        type Output = Self;

        fn sub(mut self, other: Self) -> Self {
            self += -other;
            self
        }
    }

    impl AddAssign for Point {
        fn add_assign(&mut self, other: Self) {
            *self = *self + other;
        }
    }

    impl Mul<f64> for Point {
        type Output = Self;

        fn mul(self, factor: f64) -> Self {
            Point { x: self.x * factor, ..Point { y: self.y * factor, ..self } }
        }
    }

    trait Shape {
        fn area(&self) -> f64;

        fn cost(&self, rate: f64) -> f64 {
            rate * self.area()
        }
    }

    impl Shape for Metres {
        fn area(&self) -> f64 {
            let Self(radius) = self;
            radius.cube() / 2.0
        }
    }

    impl Shape for [Point; SIDES] {
        fn area(&self) -> f64 {
            let (Point { x: a, y: b }, far) = (self[1] - self[0], self[2] - self[0]);
            0.5 * (a * far.y - b * far.x)
        }
    }

    trait Cube {
        fn cube(self) -> Self;
    }

    impl Cube for f64 {
        fn cube(self) -> f64 {
            self * self * self
        }
    }

    fn both<A: Shape>(first: &A, second: &impl Shape) -> (f64, [f64; 2]) {
        (first.cost(2.0), [second.cost(rate()), Metres(0.5).area()])
    }

    fn rate() -> f64 {
        0.75
    }

    fn twice(f: impl Fn(f64) -> f64, t: f64) -> f64 {
        f(f(t))
    }

    #[objective]
    pub fn material(layout: &Layout) -> f64 {
        let (first, [second, third]) = both(&layout.corners, &layout.radius);
        first
            + second * third
            + layout.weights.iter().sum::<f64>()
            + twice(|t| twice(f64::sin, t), exp(-first * first))
    }

    #[objective(name = Distance)]
    pub fn distance(mut p: Point, (shift, scale): (f64, f64), #[data] sites: &[Site]) -> f64 {
        let mut nearest = Point::ORIGIN;
        for site in sites {
            p.turn();
            let offset = site.centre - p * scale;
            if offset.len() < site.cap.unwrap_or(1.0) {
                nearest = Point::new(offset.x.powi(site.power), shift);
            }
        }
        nearest.len() + self::rate()
    }

    #[cfg(any())]
    #[objective]
    pub fn removed(x: f64) -> f64 {
        x
    }
}

#[test]
fn a_module_shows_its_structs_traits_and_helpers() {
    use geometry::{Layout, Metres, Point, Site};
    check::<geometry::Material>(9, (), |v| {
        let corners = std::array::from_fn(|i| Point { y: v[2 * i], x: v[2 * i + 1] });
        geometry::material(&Layout { corners, radius: Metres(v[6]), weights: v[7..].to_vec() })
    });
    let sites = [(0.5, 2, None), (-0.25, 3, Some(2.0))].map(|(x, power, cap)| Site {
        centre: Point { x, y: 0.3 },
        power,
        cap,
    });
    check::<geometry::Distance>(4, &sites, |v| {
        geometry::distance(Point { y: v[0], x: v[1] }, (v[2], v[3]), &sites)
    });
}

struct Model<'a> {
    rows: &'a [(f64, f64)],
    degree: usize,
    ridge: Option<f64>,
}

#[objective]
impl Model<'_> {
    const FLOOR: f64 = 0.125;

    fn predict(&self, p: &[f64], t: f64) -> f64 {
        p[..=self.degree].iter().rev().fold(0.0, |value, c| value * t + c)
    }

    #[objective]
    pub fn misfit(&self, p: &[f64]) -> f64 {
        let squares: f64 = self.rows.iter().map(|&(t, y)| (self.predict(p, t) - y).powi(2)).sum();
        squares.max(Self::FLOOR) + self.ridge.map_or(0.0, |ridge| ridge * p[0].abs())
    }

    #[objective(name = AtOnePoint)]
    fn value(&self, #[data] t: f64, a: f64, b: f64) -> f64 {
        Self::predict(self, &[a, b], t)
    }
}

struct Spring<T> {
    stiffness: T,
}

#[objective(name = Energy)]
impl<T: Float> argmin::core::CostFunction for Spring<T>
where
    T: std::fmt::Debug,
{
    type Param = Vec<T>;
    type Output = T;

    fn cost(&self, p: &Self::Param) -> Result<Self::Output, argmin::core::Error> {
        if p[0] < -T::one() {
            return Err(argmin::core::Error::msg(format!("{:?} is too short", p[0])));
        }
        Ok(self.stiffness * (p[0] - p[1]).powi(2) + p[1].cos())
    }
}

#[test]
fn a_method_takes_self_as_data() {
    use argmin::core::CostFunction;
    for ridge in [None, Some(0.5)] {
        let model = Model { rows: &[(0.0, 1.0), (1.0, 0.5), (2.0, -1.0)], degree: 1, ridge };
        check::<Misfit>(2, &model, |p| model.misfit(p));
        check::<AtOnePoint>(2, (&model, 1.5), |p| model.value(1.5, p[0], p[1]));
    }
    let spring = Spring { stiffness: 2.0 };
    check::<Energy>(2, &spring, |p| spring.cost(&p.to_vec()).unwrap_or(f64::NAN));
}

#[test]
fn a_generic_float_is_an_f64() {
    #[objective]
    fn generic<T: Float + FloatConst + std::iter::Sum, const N: usize>(
        x: [T; N],
        #[data] weight: T,
    ) -> T {
        fn square<U: std::ops::Mul<Output = U> + Copy>(value: U) -> U {
            value * value
        }
        let ten = T::from(10).unwrap();
        let waves: T = x.iter().map(|&v| square(v) - ten * (T::TAU() * v).cos()).sum();
        x.iter().fold(T::zero(), |most, &v| T::max(most, v))
            + weight * waves
            + T::from(square(3) as f64 / 2.0).unwrap()
    }
    #[objective]
    fn caller(x: f64) -> f64 {
        generic::<f64, 2>([x, 1.0], 0.5) + generic([x], 2.0)
    }
    check::<Generic<2>>(2, 0.25, |x| generic([x[0], x[1]], 0.25));
    #[objective]
    fn f<F: Float>(x: &[F]) -> F {
        x[0] * x[1]
    }
    check::<F>(2, (), f);
    check::<Caller>(1, (), |x| caller(x[0]));
}

#[test]
fn none_and_err_are_undefined_points() {
    #[objective]
    fn guarded(x: &Vec<f64>, #[data] limits: &[f64]) -> Option<f64> {
        fn root(t: f64) -> Result<f64, String> {
            if t < 0.0 { Err(format!("{t} is negative")) } else { Ok(t.sqrt()) }
        }
        let mut sum = root(x[0] + 1.0).ok()? + root(x[1]).unwrap_or(-1.0) + limits.first()?;
        for (i, v) in x.iter().enumerate() {
            let Some(&limit) = limits.get(i) else { break };
            sum += (*v < limit).then(|| limit - v)?.ln_1p();
        }
        match root(x[1] - x[0]).map(|r| 2.0 * r) {
            Ok(r) if r > 1.0 => Some(sum + r),
            Ok(_) => x.last().copied().and_then(|last| (last > -1.5).then_some(sum * last)),
            Err(_) => Some(sum),
        }
    }
    check::<Guarded>(3, &[2.0, 1.8], |x| guarded(&x.to_vec(), &[2.0, 1.8]).unwrap_or(f64::NAN));
    let solver = Solver::new(1e-6);
    assert_eq!(
        solver.solve_with::<Guarded>([(0.0, 1.0); 3], &[]).unwrap_err(),
        Error::DefinedNowhere
    );

    #[objective]
    fn fenced(x: Vec<f64>) -> Result<f64, &'static str> {
        if x[0] < 0.5 { Err("too small") } else { Ok(x[0] * x[0]) }
    }
    let solution = solve::<Fenced>([(-1.0, 1.0)], 1e-9).unwrap();
    assert!(solution.status() == Status::Solved && solution.minimum().contains(0.25), "{solution}");
}

#[test]
fn nlopts_extra_parameters_are_left_out() {
    #[objective]
    fn unused(x: &[f64], _gradient: Option<&mut [f64]>, _user_data: &mut ()) -> f64 {
        x[1] * x[0].sin()
    }
    #[objective]
    fn with_gradient(
        x: &[f64],
        gradient: Option<&mut [f64]>,
        #[data] (a, b): &mut (f64, f64),
    ) -> f64 {
        if let Some(gradient) = gradient {
            gradient.fill(*a);
        }
        *a * x[0] + *b
    }
    check::<Unused>(2, (), |x| unused(x, None, &mut ()));
    let solution =
        Solver::new(1e-9).solve_with::<WithGradient>([(1.0, 2.0)], &mut (3.0, 4.0)).unwrap();
    assert!(solution.minimum().contains(7.0) && solution.minimum().wid() < 1e-8);
}

#[test]
fn tests_for_nan_and_infinity_guard_a_penalty() {
    #[objective]
    fn finite(x: f64) -> f64 {
        let value = x - x.ln();
        if value.is_finite() { value } else { 1e10 }
    }
    #[objective]
    fn not_nan(x: f64) -> f64 {
        let value = x - x.ln();
        if value.is_nan() || value.is_infinite() { f64::MAX } else { value }
    }
    #[objective]
    fn rewarded(x: f64) -> f64 {
        if x.max(0.0).ln().is_nan() { 5.0 } else { x }
    }
    for solution in [solve::<Finite>([(-2.0, 3.0)], 1e-9), solve::<NotNan>([(-2.0, 3.0)], 1e-9)]
        .map(Result::unwrap)
    {
        assert!(
            solution.status() == Status::Solved && solution.minimum().contains(1.0),
            "{solution}"
        );
    }
    // The logarithm of 0 is undefined but no NaN, so the bounds must cover the second arm there.
    let solution = Solver::new(1e-9).box_limit(500).solve::<Rewarded>([(-2.0, 3.0)]).unwrap();
    assert!(solution.minimum().inf() <= rewarded(-2.0), "{solution}");
}

#[test]
fn small_parts_of_std_and_libm() {
    use std::cmp::{self, max};

    use libm::{fabs, pow};

    #[objective]
    fn hypot(x: f64, #[data] scale: f64) -> f64 {
        x * scale
    }
    #[objective]
    fn assorted(x: &[f64], #[data] (count, weight): (u32, f32)) -> f64 {
        let (n, w): (f64, f64) = (count.into(), weight.into());
        let inside = (-0.5..=1.0).contains(&x[0])
            && !(2..x.len()).contains(&1)
            && matches!(count, 1..=3 | 7);
        let (mut a, mut b) = (x[cmp::min(x.len() - 1, 5)], x[max(x.len(), 4) - 4]);
        if inside {
            std::mem::swap(&mut a, &mut b);
        }
        let [c, d] = std::array::from_fn::<_, 2, _>(|i| x[i] * w);
        n * libm::sin(a)
            + libm::erf(b) * libm::log(2.0)
            + pow(fabs(c) + 1.0, d)
            + hypot(a, 3.0)
            + libm::fmax(a, b)
    }
    check::<Assorted>(3, (2, 0.1), |x| assorted(x, (2, 0.1)));
}

#[test]
fn ln_gamma_fits_a_gamma_distribution() {
    #[objective]
    fn surprise(shape: f64, #[data] samples: &[f64]) -> f64 {
        samples.iter().map(|x| ln_gamma(shape) - (shape - 1.0) * x.ln() + x).sum()
    }
    #[objective]
    fn alone(x: f64) -> f64 {
        ln_gamma(x)
    }
    check::<Surprise>(1, &[0.5, 2.0], |x| surprise(x[0], &[0.5, 2.0]));
    let solution = solve::<Alone>([(-3.0, f64::INFINITY)], 1e-12).unwrap();
    assert_eq!(solution.status(), Status::Solved);
    assert!(solution.minimum().contains(-0.121_486_290_535_849_61));
    assert!(solution.minimizers()[0].contains(&[1.461_632_144_968_362_3]));
}

#[test]
fn a_constant_struct_has_its_methods_and_operators() {
    #[objective]
    mod plane {
        const HOME: Point = Point(1.0, 2.0);
        static TOWNS: [Point; 2] = [Point(0.0, 1.0), Point(3.0, -1.0)];

        #[derive(Clone, Copy)]
        struct Point(f64, f64);

        impl Point {
            fn norm(&self) -> f64 {
                self.0.hypot(self.1)
            }
        }

        impl std::ops::Sub for Point {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0, self.1 - other.1)
            }
        }

        #[objective]
        pub fn haul(x: f64, y: f64) -> f64 {
            let away: f64 = TOWNS.iter().map(|&town| (town - Point(x, y)).norm()).sum();
            away + (Point(x, y) - HOME).norm() / HOME.norm()
        }
    }
    check::<plane::Haul>(2, (), |x| plane::haul(x[0], x[1]));
}
