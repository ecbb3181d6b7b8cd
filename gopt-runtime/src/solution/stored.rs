//! The stored form of solutions and intervals, apart from the types so that those can change.
//!
//! A float is stored as a string, because JSON has no infinity and its parsers may be off in the
//! last digit. A later format must go on reading this one.

use std::marker::PhantomData;
use std::time::Duration;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Conditions, Extrema, Goal, Max, Min, Minimizer, Solution};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::{Cause, Shortfall, Status};

/// The format's number. It comes first, so that a newer format is refused for what it is.
#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct Format(u32);

/// What needs nothing newer is written in this format, which every release reads.
const FIRST: u32 = 1;
/// This one adds what is said of constraints. A reader that skipped it would take a relaxed answer for exact.
const CONSTRAINED: u32 = 2;

impl TryFrom<u32> for Format {
    type Error = String;

    fn try_from(number: u32) -> Result<Self, String> {
        match number {
            FIRST | CONSTRAINED => Ok(Self(number)),
            _ => Err(format!(
                "this is format {number}, and this version of gopt reads formats {FIRST} and {CONSTRAINED}"
            )),
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Float(f64);

impl From<Float> for String {
    fn from(float: Float) -> Self {
        format!("{:?}", float.0)
    }
}

impl TryFrom<String> for Float {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
            .ok()
            .filter(|float: &f64| !float.is_nan())
            .map(Self)
            .ok_or_else(|| format!("{text:?} is not a number"))
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "(Float, Float)", try_from = "(Float, Float)")]
struct Ends(Interval);

impl From<Ends> for (Float, Float) {
    fn from(ends: Ends) -> Self {
        (Float(ends.0.inf), Float(ends.0.sup))
    }
}

impl TryFrom<(Float, Float)> for Ends {
    type Error = crate::vocabulary::error::Error;

    fn try_from((inf, sup): (Float, Float)) -> Result<Self, crate::vocabulary::error::Error> {
        Interval::new(inf.0, sup.0).map(Self)
    }
}

fn each<T: Copy, U>(items: &[T], convert: fn(T) -> U) -> Vec<U> {
    items.iter().map(|&item| convert(item)).collect()
}

#[derive(Serialize, Deserialize)]
struct StoredInterval {
    format: Format,
    inf: Float,
    sup: Float,
}

impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredInterval { format: Format(FIRST), inf: Float(self.inf), sup: Float(self.sup) }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredInterval::deserialize(deserializer)?;
        Self::new(stored.inf.0, stored.sup.0).map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Status", rename_all = "snake_case")]
enum StoredStatus {
    Solved,
    PrecisionLimit,
    TimeLimit,
    BoxLimit,
    MemoryLimit,
    Cancelled,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Cause", rename_all = "snake_case")]
enum StoredCause {
    Rounding,
    Singularity,
    Unbounded,
    Unfinished,
    Flat,
    Unverified,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stats")]
struct StoredStats {
    function_evaluations: u64,
    derivative_evaluations: u64,
    hessian_evaluations: u64,
    first_order_tuples: u64,
    second_order_tuples: u64,
    boxes: u64,
    subdivisions: u64,
    longest_list: u64,
    elapsed: Duration,
}

#[derive(Serialize, Deserialize)]
struct StoredBox {
    bounds: Vec<Ends>,
    unique: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredShortfall {
    #[serde(with = "StoredCause")]
    cause: Cause,
    bounds: Vec<Ends>,
}

#[derive(Serialize, Deserialize)]
struct StoredConditions {
    active: Vec<String>,
    equality_tolerance: Option<Float>,
}

#[derive(Serialize, Deserialize)]
struct StoredSolution {
    format: Format,
    goal: String,
    #[serde(with = "StoredStatus")]
    status: Status,
    value: Ends,
    boxes: Vec<StoredBox>,
    coarse: bool,
    best_point: Option<Vec<Float>>,
    undefined_point: Option<Vec<Float>>,
    shortfall: Option<StoredShortfall>,
    #[serde(with = "StoredStats")]
    stats: Stats,
    /// The box that was searched.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bounds: Option<Vec<Ends>>,
    /// The best box, unless it is the best point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    best_box: Option<Vec<Ends>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    constraints: Option<StoredConditions>,
}

impl<G> Solution<G> {
    fn proof(&self) -> Option<&[Interval]> {
        self.best_box().filter(|proof| !proof.iter().all(|bound| bound.is_point()))
    }

    fn format(&self) -> u32 {
        let is_unverified = self.shortfall().is_some_and(|short| short.cause == Cause::Unverified);
        if self.conditions.is_some() || self.proof().is_some() || is_unverified {
            CONSTRAINED
        } else {
            FIRST
        }
    }
}

impl<G: Goal> Serialize for Solution<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredSolution {
            format: Format(self.format()),
            goal: G::VALUE.to_owned(),
            status: self.status,
            value: Ends(self.value),
            boxes: self
                .boxes
                .iter()
                .map(|found| StoredBox {
                    bounds: each(&found.bounds, Ends),
                    unique: found.is_unique,
                })
                .collect(),
            coarse: self.is_coarse,
            best_point: self.best_point().map(|point| each(point, Float)),
            undefined_point: self.undefined_point().map(|point| each(point, Float)),
            shortfall: self.shortfall().map(|short| StoredShortfall {
                cause: short.cause,
                bounds: each(&short.bounds, Ends),
            }),
            stats: self.stats,
            bounds: self.outer.as_ref().map(|outer| each(outer, Ends)),
            best_box: self.proof().map(|proof| each(proof, Ends)),
            constraints: self.conditions.as_ref().map(|conditions| StoredConditions {
                active: conditions.active.clone(),
                equality_tolerance: conditions.equality_tolerance.map(Float),
            }),
        };
        stored.serialize(serializer)
    }
}

impl<'de, G: Goal> Deserialize<'de> for Solution<G> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredSolution::deserialize(deserializer)?;
        if stored.goal != G::VALUE {
            return Err(D::Error::custom(format!("this is a {}, not a {}", stored.goal, G::VALUE)));
        }
        let points =
            [&stored.best_point, &stored.undefined_point].into_iter().flatten().map(Vec::len);
        let boxes = stored
            .boxes
            .iter()
            .map(|found| &found.bounds)
            .chain(stored.shortfall.iter().map(|short| &short.bounds))
            .chain(&stored.bounds)
            .chain(&stored.best_box);
        let lengths: Vec<usize> = boxes.map(Vec::len).chain(points).collect();
        if lengths.windows(2).any(|pair| pair[0] != pair[1]) {
            return Err(D::Error::custom(
                "the boxes and points differ in their number of variables",
            ));
        }
        let bounds = |ends: &[Ends]| each(ends, |ends| ends.0);
        let point = |point: Vec<Float>| each(&point, |float| float.0);
        let at_best_point =
            stored.best_point.as_ref().map(|point| each(point, |x| Interval::point(x.0)));
        Ok(Self {
            status: stored.status,
            value: stored.value.0,
            boxes: stored
                .boxes
                .iter()
                .map(|found| Minimizer { bounds: bounds(&found.bounds), is_unique: found.unique })
                .collect(),
            is_coarse: stored.coarse,
            best_box: stored.best_box.as_deref().map(bounds).or(at_best_point),
            best_point: stored.best_point.map(point),
            undefined_point: stored.undefined_point.map(point),
            shortfall: stored
                .shortfall
                .map(|short| Shortfall { cause: short.cause, bounds: bounds(&short.bounds) }),
            stats: stored.stats,
            outer: stored.bounds.as_deref().map(bounds),
            conditions: stored.constraints.map(|stored| Conditions {
                active: stored.active,
                equality_tolerance: stored.equality_tolerance.map(|tolerance| tolerance.0),
            }),
            goal: PhantomData,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredExtrema {
    format: Format,
    lowest: Solution<Min>,
    highest: Solution<Max>,
}

impl Serialize for Extrema {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { lowest, highest } = self.clone();
        StoredExtrema { format: Format(lowest.format().max(highest.format())), lowest, highest }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Extrema {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredExtrema { lowest, highest, .. } = StoredExtrema::deserialize(deserializer)?;
        Interval::new(lowest.value.inf, highest.value.sup).map_err(D::Error::custom)?;
        Ok(Self { lowest, highest })
    }
}
