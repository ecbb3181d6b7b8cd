//! Levenberg-Marquardt within a box, with the linear variables solved for at each point (Golub and
//! Pereyra, "The differentiation of pseudo-inverses and nonlinear least squares problems whose
//! variables separate").
//!
//! The values and the derivatives are those of the models on a tiny box. Nothing here needs to be
//! right: a point counts only once the context has verified it.

use crate::arithmetic::vector::{Buffer, Columns, padded};
use crate::evaluate::enclose::{Bits, Disc, Encloser, Field, Settings};
use crate::program::rows::Family;
use crate::prune::rows::Normal;
use crate::search::Limits;
use crate::vocabulary::interval::Interval;

/// The most steps from one start.
const STEPS: usize = 200;
/// The relative radius of the box that stands for a point. Its square is lost in the rounding.
const RADIUS: f64 = 3e-8;

/// What a descent aims at.
#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    pub outer: &'a [Interval],
    pub limits: &'a Limits,
    /// The sum of squares to beat. A descent that will not reach it is given up.
    pub level: f64,
    /// The share of the sum below which a gain is of no interest.
    pub precision: f64,
    /// Only every so many batches of rows count.
    pub stride: usize,
}

/// The residuals at a point, and their derivatives: by the linear variables, and then by the others.
struct Linearized {
    point: Vec<f64>,
    jacobian: Columns,
    residuals: Buffer,
    /// The sum of squares, scaled up to all rows.
    value: f64,
}

pub(super) struct Marquardt<'p> {
    encloser: Encloser<'p>,
    all_rows: usize,
    /// The variable of each column.
    variables: Vec<usize>,
    current: Linearized,
    trial: Linearized,
    normal: Normal,
    ones: Buffer,
    tiny_box: Vec<Interval>,
    gradient: Vec<f64>,
    room: Vec<Interval>,
    step: Vec<f64>,
    /// The number of passes over the rows so far.
    pub passes: u64,
}

impl<'p> Marquardt<'p> {
    pub fn new(families: &'p [Family], all_rows: usize, settings: Settings) -> Self {
        let encloser = Encloser::new(families, Settings { has_products: false, ..settings });
        let variables = [&encloser.linear[..], &encloser.nonlinear].concat();
        let linearized = || Linearized {
            point: Vec::new(),
            jacobian: Columns::new(settings.path),
            residuals: Buffer::default(),
            value: f64::INFINITY,
        };
        Self {
            encloser,
            all_rows,
            current: linearized(),
            trial: linearized(),
            normal: Normal::new(settings.path),
            ones: Buffer::default(),
            tiny_box: Vec::new(),
            gradient: vec![0.0; variables.len()],
            room: Vec::new(),
            step: vec![0.0; variables.len()],
            variables,
            passes: 0,
        }
    }

    /// Moves a point downhill, and returns about the sum of squares there.
    pub fn descend(&mut self, point: &mut [f64], aim: Aim) -> f64 {
        self.trial.point.clear();
        self.trial.point.extend_from_slice(point);
        self.evaluate_trial(aim);
        std::mem::swap(&mut self.current, &mut self.trial);
        let (mut damping, mut slow) = (1e-3, 0);
        for _ in 0..STEPS {
            let is_stuck = !self.current.value.is_finite() || slow == 3 || damping > 1e8;
            if is_stuck || aim.limits.interruption().is_some() {
                break;
            }
            if self.propose(damping, aim) <= aim.precision * self.current.value {
                break;
            }
            self.evaluate_trial(aim);
            let gain = self.current.value - self.trial.value;
            if gain > 0.0 {
                std::mem::swap(&mut self.current, &mut self.trial);
                slow = if gain < 0.01 * (self.current.value - aim.level) { slow + 1 } else { 0 };
                damping *= 0.1;
            } else {
                damping = (10.0 * damping).max(1e-9);
            }
        }
        point.copy_from_slice(&self.current.point);
        self.current.value
    }

    /// Sets the trial point to the end of a damped step. Returns the gain that the step promises.
    fn propose(&mut self, damping: f64, aim: Aim) -> f64 {
        let (count, linear) = (self.variables.len(), self.encloser.linear.len());
        self.normal.set(&self.current.jacobian, count, &self.ones);
        for index in linear..count {
            self.normal.add_to_diagonal(index, damping * self.normal.diagonal(index));
        }
        self.current.jacobian.dots(&self.current.residuals, &mut self.gradient);
        self.trial.point.clone_from(&self.current.point);
        self.move_trial(count, aim.outer);
        -self.gradient.iter().zip(&self.step).map(|(slope, step)| slope * step).sum::<f64>()
    }

    /// Moves the trial point's first `count` variables by the step that the normal equations give.
    fn move_trial(&mut self, count: usize, outer: &[Interval]) {
        let (point, variables) = (&mut self.trial.point, &self.variables[..count]);
        let room = |&i: &usize| Interval::between(outer[i].inf - point[i], outer[i].sup - point[i]);
        self.room.clear();
        self.room.extend(variables.iter().map(room));
        self.normal.minimize(&self.gradient, &self.room, 0.0, &mut self.step[..count]);
        for (&i, step) in variables.iter().zip(&self.step) {
            point[i] = outer[i].clamp(point[i] + step).clamp(f64::MIN, f64::MAX);
        }
    }

    /// Linearizes at the trial point, after moving its linear variables to their best values.
    fn evaluate_trial(&mut self, aim: Aim) {
        self.passes += 1;
        self.tiny_box.clear();
        self.tiny_box.extend(self.trial.point.iter().zip(aim.outer).map(|(&x, &outer)| {
            let radius = RADIUS * x.abs().max(1e-4 * outer.unit());
            Interval::between((x - radius).max(f64::MIN), (x + radius).min(f64::MAX))
        }));
        self.encloser.enclose_some(&self.tiny_box, aim.stride);
        let (table, linear) = (&self.encloser.table, self.encloser.linear.len());
        self.ones.resize(padded(table.rows));
        self.ones.fill(1.0);
        self.trial.residuals.resize(padded(table.rows));
        self.trial.jacobian.reshape(table.rows, self.variables.len());
        for k in 0..linear {
            self.trial.jacobian.column_mut(k).copy_from_slice(table.column(k + 1, Field::Centre));
        }
        self.write_residuals();
        self.normal.set(&self.trial.jacobian, linear, &self.ones);
        self.trial.jacobian.dots(&self.trial.residuals, &mut self.gradient[..linear]);
        self.move_trial(linear, aim.outer);
        self.write_residuals();
        self.write_derivatives();
        let table = &self.encloser.table;
        let squares: f64 = self.trial.residuals.iter().map(|r| r * r).sum();
        let is_known = table.regularity.is_defined() && squares.is_finite();
        self.trial.value = if is_known {
            squares * self.all_rows as f64 / table.rows as f64
        } else {
            f64::INFINITY
        };
    }

    fn write_residuals(&mut self) {
        let Linearized { point, jacobian, residuals, .. } = &mut self.trial;
        let linear = &self.encloser.linear;
        self.step.iter_mut().zip(linear).for_each(|(factor, &variable)| *factor = point[variable]);
        residuals.copy_from_slice(self.encloser.table.column(0, Field::Centre));
        jacobian.add_to(&self.step[..linear.len()], residuals);
    }

    fn write_derivatives(&mut self) {
        let Encloser { table, linear, nonlinear, .. } = &self.encloser;
        let Linearized { point, jacobian, .. } = &mut self.trial;
        (linear.len()..self.variables.len()).for_each(|index| jacobian.column_mut(index).fill(0.0));
        let factors = [1.0].into_iter().chain(linear.iter().map(|&variable| point[variable]));
        for (part, factor) in factors.enumerate() {
            for offset in Bits(table.parts[part].monomials) {
                let radius = Disc::around(self.tiny_box[nonlinear[offset]]).radius;
                let scale = if radius > 0.0 { factor / radius } else { 0.0 };
                let slopes = table.column(part, Field::Coefficient(offset));
                let column = jacobian.column_mut(linear.len() + offset);
                column.iter_mut().zip(slopes).for_each(|(entry, slope)| *entry += scale * slope);
            }
        }
    }
}
