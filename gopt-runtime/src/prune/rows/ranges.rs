//! What the ranges of the rows show, each row on its own.

use super::summation_error;
use crate::arithmetic::vector::{Simd, Span, TINY, Vector, Vectors, on_path};
use crate::evaluate::enclose::{Field, Table};
use crate::program::rows::MAX_VARIABLES;
use crate::vocabulary::interval::Interval;

/// The range of one part in a vector of rows.
#[inline(always)]
pub(super) fn range_of<S: Simd>(simd: S, table: &Table, part: usize, at: usize) -> Span<S> {
    Span {
        inf: Vectors::new(simd, table.column(part, Field::Inf)).get(at),
        sup: Vectors::new(simd, table.column(part, Field::Sup)).get(at),
    }
}

/// The range of the sum of squares, with the linear variables in `linear`. Those are narrowed to
/// where no residual exceeds `limit` in magnitude, and `None` means that this is nowhere.
pub(super) fn squares(table: &Table, linear: &mut [Interval], limit: f64) -> Option<Interval> {
    on_path!(table.path(), |simd| match linear.len() {
        0..=3 => squares_with::<_, 3>(simd, table, linear, limit),
        4..=8 => squares_with::<_, 8>(simd, table, linear, limit),
        _ => squares_with::<_, MAX_VARIABLES>(simd, table, linear, limit),
    })
}

/// The same, for at most `N` linear variables.
#[inline(always)]
fn squares_with<S: Simd, const N: usize>(
    simd: S,
    table: &Table,
    linear: &mut [Interval],
    limit: f64,
) -> Option<Interval> {
    let (zero, entire) = (Vector::splat(simd, 0.0), Span::splat(simd, Interval::ENTIRE));
    let (mut least, mut most) = (zero, zero);
    let (mut earlier, mut shares, mut allowed) = ([entire; N], [entire; N], [entire; N]);
    for at in 0..table.rows.div_ceil(Vector::<S>::LANES) {
        let mut residual = range_of(simd, table, 0, at);
        for k in 0..linear.len() {
            shares[k] = Span::splat(simd, linear[k]) * range_of(simd, table, k + 1, at);
            (earlier[k], residual) = (residual, residual + shares[k]);
        }
        least = residual.mig().mul_add(residual.mig(), least);
        most = residual.mag().mul_add(residual.mag(), most);
        // Each share lies within the limit less all the others.
        let mut room = Span::splat(simd, Interval::between(-limit, limit));
        for k in (0..linear.len()).rev() {
            let (target, factor) = (room - earlier[k], range_of(simd, table, k + 1, at));
            let is_free = target.has_zero() & factor.has_zero();
            let own = entire.or_else(is_free, target * factor.recip());
            allowed[k] =
                Span { inf: allowed[k].inf.max(own.inf), sup: allowed[k].sup.min(own.sup) };
            room = room - shares[k];
        }
    }
    for (bound, allowed) in linear.iter_mut().zip(&allowed) {
        let (inf, sup) = (allowed.inf.greatest(), -(-allowed.sup).greatest());
        *bound = bound.intersect(Interval::new(inf, sup).ok()?)?;
    }
    let error = summation_error(table.rows);
    let least = (least.sum().min(f64::MAX) * (1.0 - error) - TINY).max(0.0);
    Some(Interval::between(least, most.sum() * (1.0 + error) + TINY))
}
