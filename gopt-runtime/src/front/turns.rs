//! Lets the searches of all groups take turns, under common limits and one observer.
//!
//! A search is set up at its first turn and dropped at its last, so that a stop has little left to do.

use std::time::{Duration, Instant};

use super::job::Watcher;
use crate::arithmetic::Arithmetic;
use crate::program::{Group, Program};
use crate::search::{Limits, Outcome, Running, Standing};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::status::Status;

/// How many times one group advances before the next has its turn.
const TURN: usize = 64;
/// Up to this many groups are all set up at once.
const FEW: usize = 64;

/// Sets up the search of a program on a box.
pub(super) type NewSearch<'p, A> =
    dyn Fn(&'p Program<A>, &'p [Interval]) -> Box<dyn Running + 'p> + 'p;

enum Part<'p> {
    /// With the range of its objective.
    Waiting(Interval),
    Running(Box<dyn Running + 'p>),
    Done(Box<Outcome>),
}

/// How the turns ended.
pub(super) struct Ending {
    pub outcomes: Vec<Outcome>,
    pub stop: Option<Status>,
    pub open_boxes: u64,
}

pub(super) struct Turns<'p, A: Arithmetic> {
    pub groups: &'p [Group<A>],
    /// The bounds of each group's variables.
    pub bounds: &'p [&'p [Interval]],
    pub start: Option<&'p [f64]>,
    pub limits: &'p Limits,
    pub started: Instant,
    pub watcher: &'p mut dyn Watcher,
    pub new_search: &'p NewSearch<'p, A>,
    /// When the watcher hears from the solve next.
    pub due: Duration,
}

const NOTHING: Standing =
    Standing { minimum: Interval::point(0.0), boxes: 0, open_boxes: 0, bytes: 0 };

fn plus<A: Arithmetic>(a: Standing, b: Standing) -> Standing {
    let minimum = match a.minimum == NOTHING.minimum {
        true => b.minimum,
        false => (A::from_interval(a.minimum) + A::from_interval(b.minimum)).interval(),
    };
    Standing {
        minimum,
        boxes: a.boxes + b.boxes,
        open_boxes: a.open_boxes + b.open_boxes,
        bytes: a.bytes + b.bytes,
    }
}

impl Part<'_> {
    fn standing(&self) -> Option<Standing> {
        match self {
            Self::Waiting(range) => Some(Standing { minimum: *range, open_boxes: 1, ..NOTHING }),
            Self::Running(search) => search.standing(),
            Self::Done(outcome) => Some(Standing {
                minimum: outcome.minimum,
                boxes: outcome.stats.boxes,
                open_boxes: outcome.open_boxes,
                bytes: 0,
            }),
        }
    }
}

impl<'p, A: Arithmetic> Turns<'p, A> {
    /// Runs until all searches are over, or something stops them. `None` if a group has no point at all.
    pub fn run(&mut self) -> Option<Ending> {
        let count = self.groups.len();
        let part = |group| match count <= FEW {
            true => Some(Part::Running(self.set_up(group))),
            false => {
                Outcome::range(&self.groups[group].program, self.bounds[group]).map(Part::Waiting)
            }
        };
        let mut parts: Vec<Part> = (0..count).map(part).collect::<Option<_>>()?;
        let (mut active, mut done, mut stop) = (Vec::from_iter(0..count), NOTHING, None);
        while !active.is_empty() && stop.is_none() {
            // Totals over the later groups as this pass finds them, and over the earlier as it leaves them.
            let mut later = vec![NOTHING; active.len()];
            for place in (1..active.len()).rev() {
                later[place - 1] = plus::<A>(later[place], parts[active[place]].standing()?);
            }
            let mut earlier = done;
            for (&group, later) in active.iter().zip(later) {
                stop = self.take_turn(group, &mut parts[group], plus::<A>(earlier, later))?;
                let standing = parts[group].standing()?;
                earlier = plus::<A>(earlier, standing);
                if let Part::Done(_) = parts[group] {
                    done = plus::<A>(done, standing);
                } else if stop.is_some() {
                    break;
                }
            }
            active.retain(|&group| !matches!(parts[group], Part::Done(_)));
        }
        let outcome = |(group, part): (usize, _)| match part {
            Part::Waiting(range) => Some(Outcome::untouched(
                &self.groups[group].program,
                self.bounds[group],
                range,
                self.start_of(group).as_deref(),
            )),
            Part::Running(search) => Running::outcome(search),
            Part::Done(outcome) => Some(*outcome),
        };
        let outcomes: Vec<Outcome> =
            parts.into_iter().enumerate().map(outcome).collect::<Option<_>>()?;
        Some(Ending {
            open_boxes: outcomes.iter().map(|outcome| outcome.open_boxes).sum(),
            outcomes,
            stop,
        })
    }

    fn start_of(&self, group: usize) -> Option<Vec<f64>> {
        self.start.map(|start| {
            self.groups[group].variables.iter().map(|&variable| start[variable]).collect()
        })
    }

    fn set_up(&self, group: usize) -> Box<dyn Running + 'p> {
        let mut search = (self.new_search)(&self.groups[group].program, self.bounds[group]);
        self.start_of(group).inspect(|start| search.suggest(start));
        search
    }

    /// Advances one group, where the `others` stand still. Returns what has stopped the solve, if anything.
    fn take_turn(
        &mut self,
        group: usize,
        part: &mut Part<'p>,
        others: Standing,
    ) -> Option<Option<Status>> {
        let mut search = match std::mem::replace(part, Part::Waiting(Interval::ENTIRE)) {
            Part::Running(search) => search,
            _ => self.set_up(group),
        };
        search.share(others.minimum, self.groups.len());
        let (period, mut stop) = (self.watcher.period(), None);
        for _ in 0..TURN {
            if let Some(period) = period.filter(|_| self.started.elapsed() >= self.due) {
                stop = self.report(plus::<A>(others, search.standing()?), period);
            }
            let boxes = self.limits.boxes.saturating_sub(others.boxes + search.boxes());
            let visit = &mut |bounds: &[Interval]| {
                self.watcher.visit(&self.groups[group].variables, bounds)
            };
            stop = stop.or_else(|| {
                search.advance(boxes, self.limits.bytes.saturating_sub(others.bytes), visit)
            });
            if stop.is_some() || search.is_over() {
                break;
            }
        }
        *part = if search.is_over() {
            Part::Done(Box::new(search.outcome()?))
        } else {
            Part::Running(search)
        };
        Some(stop)
    }

    fn report(
        &mut self,
        Standing { minimum, boxes, open_boxes, .. }: Standing,
        period: Duration,
    ) -> Option<Status> {
        let elapsed = self.started.elapsed();
        self.due = elapsed + period;
        let progress = Progress { bounds: minimum, open_boxes, boxes, elapsed, is_final: false };
        self.watcher.report(progress).is_break().then_some(Status::Cancelled)
    }
}
