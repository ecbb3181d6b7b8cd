//! All steps for a sum of squares on one box, cheapest first.

use super::ellipsoid::Ellipsoid;
use super::nearest::Nearest;
use super::system::{Symbol, System};
use super::{Found, Level, UNIT, ranges, with_offset};
use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::enclose::{Disc, Encloser};
use crate::rules::backward;
use crate::vocabulary::interval::Interval;

/// Scratch space for the steps.
pub(crate) struct Squares {
    system: System,
    nearest: Nearest,
    ellipsoid: Ellipsoid,
    linear: Vec<Interval>,
    symbols: Vec<Interval>,
    /// The symbols that bound a variable.
    wanted: Vec<usize>,
}

/// The most that a residual can be where the sum is at most `level`.
fn root(level: f64) -> f64 {
    Fast::new(0.0, level.max(0.0)).sqrt().sup()
}

impl Squares {
    pub fn new(encloser: &Encloser) -> Self {
        let (system, path) = (System::new(&encloser.table), encloser.table.path());
        let is_wanted = |&index: &usize| match system.symbols[index] {
            Symbol::Linear { .. } => true,
            Symbol::Shared { monomial } | Symbol::Private { monomial, .. } => {
                monomial < encloser.nonlinear.len()
            }
            Symbol::Excess { .. } => false,
        };
        Self {
            wanted: (0..system.symbols.len()).filter(is_wanted).collect(),
            system,
            nearest: Nearest::new(path),
            ellipsoid: Ellipsoid::new(path),
            linear: Vec::new(),
            symbols: Vec::new(),
        }
    }

    /// Narrows a part of the box that `encloser` was run on to where the sum can be at most `level`,
    /// by the rows' ranges alone. `None` if that is nowhere.
    pub fn narrow_by_ranges(
        &mut self,
        encloser: &Encloser,
        level: f64,
        bounds: &mut [Interval],
    ) -> Option<Found> {
        self.linear.clear();
        self.linear.extend(encloser.linear.iter().map(|&variable| bounds[variable]));
        let range = ranges::squares(&encloser.table, &mut self.linear, root(level))?;
        encloser
            .linear
            .iter()
            .zip(&self.linear)
            .for_each(|(&variable, &bound)| bounds[variable] = bound);
        (range.inf <= level).then_some(Found::only(range))
    }

    /// The same by all steps. `point` gets a suggestion.
    pub fn narrow(
        &mut self,
        encloser: &Encloser,
        level: Level,
        bounds: &mut [Interval],
        point: &mut [f64],
    ) -> Option<Found> {
        let mut range = self.narrow_by_ranges(encloser, level.most, bounds)?.range;
        self.system.assemble(&encloser.table, &self.linear);
        self.symbols.clear();
        self.symbols.resize(self.system.symbols.len(), UNIT);
        let lower = self.nearest.bound(&self.system, &self.symbols, level);
        range = range
            .intersect(Interval::between(lower, f64::INFINITY))
            .filter(|_| lower <= level.most)?;
        self.suggest(encloser, point);
        if level.most.is_finite() {
            self.ellipsoid.narrow(
                (&self.system, &self.nearest),
                root(level.most),
                &self.wanted,
                &mut self.symbols,
            )?;
        }
        self.apply(encloser, bounds)?;
        Some(self.findings(range))
    }

    /// Narrows the variables to what is left of their symbols. The linear ones come first.
    fn apply(&self, encloser: &Encloser, bounds: &mut [Interval]) -> Option<()> {
        for &index in &self.wanted {
            let symbol = self.symbols[index];
            let (variable, offset) = match self.system.symbols[index] {
                Symbol::Linear { part } => {
                    let factor = self.system.factors[part];
                    bounds[encloser.linear[part - 1]] =
                        with_offset(factor.range, factor.disc, symbol)?;
                    continue;
                }
                Symbol::Private { part, monomial } => {
                    let product =
                        Fast::from_interval(symbol) * Fast::point(self.system.factors[part].size);
                    let factor = Fast::from_interval(bounds[encloser.linear[part - 1]]);
                    let offset = backward::factor(product, Fast::from_interval(UNIT), factor)?;
                    (encloser.nonlinear[monomial], offset.interval())
                }
                Symbol::Shared { monomial } | Symbol::Excess { monomial, .. } => {
                    (encloser.nonlinear[monomial], symbol)
                }
            };
            bounds[variable] =
                with_offset(bounds[variable], Disc::around(encloser.bounds()[variable]), offset)?;
        }
        Some(())
    }

    /// Writes the variables at the system's nearest point.
    fn suggest(&self, encloser: &Encloser, point: &mut [f64]) {
        let bounds = encloser.bounds();
        for &index in &self.wanted {
            let s = self.nearest.point[index];
            let (variable, bound, offset) = match self.system.symbols[index] {
                Symbol::Linear { part } => (encloser.linear[part - 1], self.linear[part - 1], s),
                Symbol::Private { part, monomial } => {
                    let ratio = self.system.factors[part].size / point[encloser.linear[part - 1]];
                    (encloser.nonlinear[monomial], bounds[encloser.nonlinear[monomial]], s * ratio)
                }
                Symbol::Shared { monomial } | Symbol::Excess { monomial, .. } => {
                    (encloser.nonlinear[monomial], bounds[encloser.nonlinear[monomial]], s)
                }
            };
            point[variable] = bound.clamp(bound.mid() + 0.5 * bound.span() * offset);
        }
    }

    fn findings(&self, range: Interval) -> Found {
        if !range.is_bounded() {
            return Found::only(range);
        }
        let rows = self.nearest.residuals.iter().zip(&*self.system.error);
        let promise: f64 = rows.map(|(residual, error)| (residual.abs() + error).powi(2)).sum();
        let error = self.system.error.iter().sum();
        Found { range, error, blur: promise - self.nearest.value, promise }
    }
}
