//! The steps for an objective that is mostly a sum over rows of data.
//!
//! They take the place of the other rounds while the rows' models are what limits the bound.

mod best;
mod marquardt;
mod next;
mod outer;
mod round;
mod starts;

use super::{Accelerator, Accelerators};
use crate::arithmetic::Arithmetic;
use crate::arithmetic::vector::{MAX_LANES, Path};
use crate::evaluate::enclose::{Encloser, Settings, Sources};
use crate::program::Program;
use crate::program::rows::{RowSum, Total};
use crate::prune::rows::{Blame, PlainSum, Squares};
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;
use marquardt::Marquardt;
pub(super) use next::{Next, split_point};
use outer::Outer;

/// With fewer rows to a family, lanes stay empty, and only a long search gains.
const FEW_ROWS: usize = 4;
/// A sum of other terms than squares gains less, and needs this many.
const MANY_ROWS: usize = 24;
/// The most monomials in all parts of a row. A round's time grows with the cube of their number.
const MAX_MONOMIALS: u32 = 120;

/// When the steps are asked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Occasion {
    Start,
    LongSearch,
}

enum Bounder {
    Squares(Box<Squares>),
    Plain(PlainSum),
}

/// The residuals of a rational model, multiplied through by their divisors.
struct Cleared<'p> {
    encloser: Encloser<'p>,
    squares: Squares,
}

pub(super) struct Fit<'p, A: Arithmetic> {
    rows: &'p RowSum<A>,
    outer: Outer<'p, A>,
    encloser: Encloser<'p>,
    /// Whether its table is for the box in hand, or for one around it.
    has_models: bool,
    bounder: Bounder,
    cleared: Option<Cleared<'p>>,
    blame: Blame,
    marquardt: Option<Marquardt<'p>>,
    /// Where the next descent starts.
    point: Vec<f64>,
    /// The box at the start of the round.
    before: Vec<Interval>,
    scores: Vec<f64>,
}

/// The program's sum over rows, if it is worth these steps.
fn worthwhile<A: Arithmetic>(program: &Program<A>, occasion: Occasion) -> Option<&RowSum<A>> {
    let (n, is_long) = (program.variables, occasion == Occasion::LongSearch);
    let is_worth_a_look = is_long || program.seems_to_have_rows(n.max(FEW_ROWS) + 1, MANY_ROWS);
    let rows = is_worth_a_look.then(|| program.row_sum())??;
    let per_row: usize = rows.families.iter().map(|family| family.outputs.len()).sum();
    let fills_lanes = rows.outputs() >= FEW_ROWS * per_row;
    let least = match rows.total {
        // A square or two for each variable, beside other terms, is no fit.
        Total::Squares if rows.has_side_terms && !fills_lanes => 3 * n,
        Total::Squares => n + 1,
        Total::Plain => MANY_ROWS.max(n + 1),
    };
    let pays = fills_lanes || (is_long && rows.is_dense());
    (rows.read != 0 && rows.outputs() >= least && pays).then_some(rows)
}

fn settings<A: Arithmetic>(rows: &RowSum<A>, accelerators: Accelerators) -> Settings {
    let has = |accelerator| accelerators.has(accelerator);
    let lanes = match (has(Accelerator::Avx2), has(Accelerator::Avx512)) {
        (false, _) => 1,
        (true, false) => 4,
        (true, true) => MAX_LANES,
    };
    Settings {
        path: Path::widest(lanes),
        read: rows.read,
        linear: if has(Accelerator::LinearVariables) { rows.linear } else { 0 },
        has_products: has(Accelerator::Products),
        sources: Sources { slopes: has(Accelerator::Slopes), secants: has(Accelerator::Secants) },
        clears_divisors: false,
    }
}

/// The pass with these settings, but without the products if they are too many.
fn affordable<A: Arithmetic>(rows: &RowSum<A>, settings: Settings) -> Encloser<'_> {
    let encloser = Encloser::new(&rows.families, settings);
    let monomials: u32 = encloser.table.parts.iter().map(|part| part.monomials.count_ones()).sum();
    if monomials <= MAX_MONOMIALS {
        return encloser;
    }
    Encloser::new(&rows.families, Settings { has_products: false, ..settings })
}

impl<'p, A: Arithmetic> Fit<'p, A> {
    /// `None` if the program has no sum that is worth these steps.
    pub fn new(
        program: &'p Program<A>,
        accelerators: Accelerators,
        occasion: Occasion,
    ) -> Option<Self> {
        let (rows, n) = (worthwhile(program, occasion)?, program.variables);
        let settings = settings(rows, accelerators);
        let encloser = affordable(rows, settings);
        let cleared =
            (rows.is_rational() && accelerators.has(Accelerator::ClearedDivisors)).then(|| {
                let encloser = affordable(rows, Settings { clears_divisors: true, ..settings });
                Cleared { squares: Squares::new(&encloser), encloser }
            });
        let has_marquardt =
            rows.total == Total::Squares && accelerators.has(Accelerator::Marquardt);
        Some(Self {
            rows,
            outer: Outer::new(&rows.outer),
            bounder: match rows.total {
                Total::Squares => Bounder::Squares(Box::new(Squares::new(&encloser))),
                Total::Plain => Bounder::Plain(PlainSum::new(encloser.nonlinear.len())),
            },
            encloser,
            has_models: false,
            cleared,
            blame: Blame::new(settings.path),
            marquardt: has_marquardt
                .then(|| Marquardt::new(&rows.families, rows.outputs(), settings)),
            point: vec![0.0; n],
            before: vec![Interval::ENTIRE; n],
            scores: vec![0.0; n],
        })
    }

    /// Whether the rounds can work on a box. They make their bounds in gopt's own arithmetic, so they
    /// are not for a solve that is to rest on another.
    pub fn takes(&self, bounds: &[Interval]) -> bool {
        let mut read = self.encloser.linear.iter().chain(&self.encloser.nonlinear);
        A::IS_OWN && read.all(|&variable| bounds[variable].span() < 1e300)
    }

    /// How the rows behave on the box that was narrowed last.
    pub fn regularity(&self) -> Regularity {
        self.encloser.table.regularity.somewhere()
    }

    /// Whether they stay finite there.
    pub fn are_rows_bounded(&self) -> bool {
        self.encloser.table.is_bounded()
    }

    /// Whether the best points that it finds are worth a general descent.
    pub fn needs_descents(&self) -> bool {
        self.marquardt.is_none() || self.rows.has_side_terms
    }

    /// The least that the total can be anywhere.
    fn floor(&self) -> f64 {
        if self.rows.total == Total::Squares { 0.0 } else { f64::NEG_INFINITY }
    }
}
