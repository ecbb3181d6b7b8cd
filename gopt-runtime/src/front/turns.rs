//! Lets the searches of all groups take turns, under common limits and one observer.
//!
//! A search is set up at its first turn and dropped at its last, so that a stop has little left to do.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::job::Watcher;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::program::{Groups, Program, weighted};
use crate::search::{Escort, Limits, Outcome, Running, Standing};
use crate::vocabulary::error::Error;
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
    Running(Box<dyn Running + 'p>),
    Done(Box<Outcome>),
}

/// How the turns ended.
pub(super) struct Ending {
    /// For the groups that have had a turn, in order.
    pub outcomes: Vec<Outcome>,
    /// For all the others together, if there are any.
    pub untouched: Option<Outcome>,
    pub stop: Option<Status>,
}

pub(super) struct Turns<'p, A: Arithmetic> {
    pub groups: &'p Groups<A>,
    pub outer: &'p [Interval],
    /// The same bounds, in the order of the groups' variables.
    pub bounds: &'p [Interval],
    pub start: Option<&'p [f64]>,
    pub limits: &'p Limits,
    pub started: Instant,
    pub watcher: &'p mut dyn Watcher,
    pub new_search: &'p NewSearch<'p, A>,
    /// When the watcher hears from the solve next.
    pub due: Duration,
    pub escorts: Vec<Box<dyn Escort>>,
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

/// What a search has to show, which is nothing only if its group has no point.
fn somewhere<T>(found: Option<T>) -> Result<T, Error> {
    found.ok_or(Error::DefinedNowhere)
}

/// The searches that are set up and not done, each with its group.
fn running<'a, 'p>(
    parts: &'a mut [Option<Part<'p>>],
) -> impl Iterator<Item = (usize, &'a mut (dyn Running + 'p))> {
    parts.iter_mut().enumerate().filter_map(|(group, part)| match part {
        Some(Part::Running(search)) => Some((group, &mut **search)),
        _ => None,
    })
}

impl Part<'_> {
    fn standing(&self) -> Result<Standing, Error> {
        match self {
            Self::Running(search) => somewhere(search.standing()),
            Self::Done(outcome) => Ok(Standing {
                minimum: outcome.minimum,
                boxes: outcome.stats.boxes,
                open_boxes: outcome.open_boxes,
                bytes: 0,
            }),
        }
    }

    fn outcome(self) -> Result<Outcome, Error> {
        match self {
            Self::Running(search) => somewhere(search.outcome()),
            Self::Done(outcome) => Ok(*outcome),
        }
    }
}

impl<'p, A: Arithmetic> Turns<'p, A> {
    /// Runs until all searches are over, or something stops them. If a group has no point at all, the
    /// error is `DefinedNowhere`.
    pub fn run(&mut self) -> Result<Ending, Error> {
        let count = self.groups.count();
        let mut parts = self.first_parts()?;
        let natural = (count > FEW).then(|| self.evaluated(self.outer));
        let standing = |turns: &Self, group: usize, part: &Option<Part>| match part {
            Some(part) => part.standing(),
            None => somewhere(
                natural.as_ref().map(|natural| turns.unsearched(natural, group..group + 1)),
            ),
        };
        let (mut active, mut stop) = (Vec::from_iter(0..count), None);
        let mut done = Standing { minimum: self.groups.constant, ..NOTHING };
        while !active.is_empty() && stop.is_none() {
            // Totals over the later groups as this pass finds them, and over the earlier as it leaves them.
            let mut later = vec![NOTHING; active.len()];
            for (place, &group) in active.iter().enumerate().skip(1).rev() {
                later[place - 1] = plus::<A>(later[place], standing(self, group, &parts[group])?);
            }
            let mut earlier = done;
            for (&group, later) in active.iter().zip(later) {
                let part;
                (part, stop) = self.take_turn(group, &mut parts, plus::<A>(earlier, later))?;
                earlier = plus::<A>(earlier, part.standing()?);
                if let Part::Done(_) = part {
                    done = plus::<A>(done, part.standing()?);
                }
                parts[group] = Some(part);
                if stop.is_some() {
                    break;
                }
            }
            active.retain(|&group| !matches!(parts[group], Some(Part::Done(_))));
        }
        for escort in &mut self.escorts {
            escort.conclude(&mut running(&mut parts))?;
        }
        let outcomes: Vec<Outcome> = parts
            .into_iter()
            .map_while(|part| part)
            .map(Part::outcome)
            .collect::<Result<_, _>>()?;
        let untouched = natural
            .filter(|_| outcomes.len() < count)
            .map(|natural| self.untouched(&natural, outcomes.len()..count));
        Ok(Ending { outcomes, untouched, stop })
    }

    /// Sets up a few groups all at once, and of many those that are resumed, lest a stop lose what they knew.
    fn first_parts(&mut self) -> Result<Vec<Option<Part<'p>>>, Error> {
        let count = self.groups.count();
        let resumed = self.escorts.iter().map(|escort| escort.resumed()).max().unwrap_or(0);
        let mut parts = Vec::with_capacity(count);
        for group in 0..if count <= FEW { count } else { resumed } {
            parts.push(Some(Part::Running(self.set_up(group)?)));
        }
        parts.resize_with(count, || None);
        Ok(parts)
    }

    fn evaluated(&self, bounds: &[Interval]) -> Ranges<'p, A> {
        let mut ranges = Ranges::new(&self.groups.whole);
        ranges.over(bounds);
        ranges
    }

    /// The range of the terms of some groups, in an evaluation of the whole program.
    fn range(&self, whole: &Ranges<A>, groups: Range<usize>) -> Interval {
        let terms = groups.flat_map(|group| self.groups.terms(group));
        terms
            .fold(A::point(0.0), |sum, (slot, weight)| {
                sum + weighted(weight, whole.frame.slots[slot].0)
            })
            .interval()
    }

    /// What the `natural` ranges say of groups that have had no turn.
    fn unsearched(&self, natural: &Ranges<A>, groups: Range<usize>) -> Standing {
        let open_boxes = groups.len() as u64;
        Standing {
            minimum: Interval::between(self.range(natural, groups).inf, f64::INFINITY),
            open_boxes,
            ..NOTHING
        }
    }

    /// Their outcome, with the start as the best point if that is feasible.
    fn untouched(&self, natural: &Ranges<A>, groups: Range<usize>) -> Outcome {
        let best = self.start.and_then(|start| {
            let mut at = self.evaluated(&Vec::from_iter(start.iter().map(|&x| Interval::point(x))));
            let is_feasible = at.bound().regularity.is_defined() && at.is_feasible_at(start);
            Some(self.range(&at, groups.clone()).sup)
                .filter(|_| is_feasible)
                .zip(self.start_of(groups.clone()))
        });
        let bounds = &self.bounds[self.groups.places(groups.clone())];
        Outcome::untouched(bounds, self.unsearched(natural, groups), best)
    }

    pub fn variables(&self, groups: Range<usize>) -> &'p [usize] {
        &self.groups.variables()[self.groups.places(groups)]
    }

    fn start_of(&self, groups: Range<usize>) -> Option<Vec<f64>> {
        self.start
            .map(|start| self.variables(groups).iter().map(|&variable| start[variable]).collect())
    }

    /// A group's search, with nothing known.
    pub fn blank(&self, group: usize) -> Box<dyn Running + 'p> {
        let bounds = &self.bounds[self.groups.places(group..group + 1)];
        (self.new_search)(self.groups.program(group), bounds)
    }

    fn set_up(&mut self, group: usize) -> Result<Box<dyn Running + 'p>, Error> {
        let mut search = self.blank(group);
        self.start_of(group..group + 1).inspect(|start| search.suggest(start));
        self.escorts.iter_mut().try_fold(search, |search, escort| escort.adopt(group, search))
    }

    /// Advances one group, where the `others` stand still. Also returns what has stopped the solve, if anything.
    fn take_turn(
        &mut self,
        group: usize,
        parts: &mut [Option<Part<'p>>],
        others: Standing,
    ) -> Result<(Part<'p>, Option<Status>), Error> {
        let mut search = match parts[group].take() {
            Some(Part::Running(search)) => search,
            _ => self.set_up(group)?,
        };
        let variables = self.variables(group..group + 1);
        search.share(others.minimum, self.groups.count());
        let (period, mut stop) = (self.watcher.period(), None);
        for _ in 0..TURN {
            if let Some(period) = period.filter(|_| self.started.elapsed() >= self.due) {
                stop = self.report(plus::<A>(others, somewhere(search.standing())?), period);
            }
            if stop.is_none() && self.escorts.iter().any(|escort| escort.is_due()) {
                stop = self.call_escorts((group, &mut *search), parts, others)?;
            }
            let boxes = self.limits.boxes.saturating_sub(others.boxes + search.boxes());
            let visit = &mut |bounds: &[Interval]| self.watcher.visit(variables, bounds);
            stop = stop.or_else(|| {
                search.advance(boxes, self.limits.bytes.saturating_sub(others.bytes), visit)
            });
            if stop.is_some() || search.is_over() {
                break;
            }
        }
        if !search.is_over() {
            return Ok((Part::Running(search), stop));
        }
        self.escorts.iter_mut().try_for_each(|escort| escort.retire(group, &mut *search))?;
        Ok((Part::Done(Box::new(somewhere(search.outcome())?)), stop))
    }

    /// Calls the escorts that are due, during the turn of one search, which is not among the `parts`.
    #[cold]
    fn call_escorts(
        &mut self,
        (group, search): (usize, &mut (dyn Running + 'p)),
        parts: &mut [Option<Part<'p>>],
        others: Standing,
    ) -> Result<Option<Status>, Error> {
        let progress = self.progress(plus::<A>(others, somewhere(search.standing())?));
        let mut stop = None;
        for escort in self.escorts.iter_mut().filter(|escort| escort.is_due()) {
            let searches = &mut running(parts).chain([(group, &mut *search)]);
            stop = stop.or(escort.attend(progress, searches)?);
        }
        Ok(stop)
    }

    fn progress(&self, Standing { minimum, boxes, open_boxes, .. }: Standing) -> Progress {
        let elapsed = self.started.elapsed();
        Progress { bounds: minimum, open_boxes, boxes, elapsed, is_final: false }
    }

    fn report(&mut self, standing: Standing, period: Duration) -> Option<Status> {
        let progress = self.progress(standing);
        self.due = progress.elapsed + period;
        self.watcher.report(progress).is_break().then_some(Status::Cancelled)
    }
}
