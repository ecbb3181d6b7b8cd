//! Keeps the searches of a call in a file.

mod fault;
mod format;
mod place;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::Identity;
use crate::search::snapshot::{Rules, Snapshot};
use crate::search::{Escort, Running, Searches};
use crate::vocabulary::error::Error;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::sought::Sought;
use crate::vocabulary::status::Status;
use fault::Fault;
use format::{Contents, End};
use place::Place;

/// A checkpoint, which is locked for as long as this lives.
pub(crate) struct Checkpoint {
    /// As the user gave it.
    path: PathBuf,
    place: Place,
    /// Without the searches that are running, which are copied in for each save.
    contents: Contents,
}

impl Checkpoint {
    pub fn open(path: &Path, sought: Sought) -> Result<Self, Error> {
        let opened = Place::claim(path).and_then(|place| {
            let found = place.open()?.map(Contents::read).transpose()?;
            let contents = found.unwrap_or(Contents { sought, lowest: None, highest: None });
            if contents.sought != sought {
                return Err(Fault::OtherCall { saved: contents.sought, asked: sought });
            }
            Ok(Self { path: path.to_owned(), place, contents })
        });
        opened.map_err(|fault| fault.at(path))
    }

    fn save(&self) -> Result<(), Error> {
        self.place.replace(|file| self.contents.write(file)).map_err(|fault| fault.at(&self.path))
    }

    /// The search that minimizes `sign` times the objective.
    fn end(&mut self, sign: f64) -> &mut Option<End> {
        if sign > 0.0 { &mut self.contents.lowest } else { &mut self.contents.highest }
    }
}

/// Resumes and saves the searches for one end of the range.
pub(crate) struct Keeper {
    checkpoint: Rc<RefCell<Checkpoint>>,
    sign: f64,
    identity: Identity,
    /// What the file had, until each search has resumed. After that, the searches that are over.
    groups: Vec<Option<Snapshot>>,
    rules: Rules,
    interval: Duration,
    /// When the last save ended, so that even a slow disk leaves time for work.
    saved: Instant,
}

/// How the rules of the search `now` stand to those of a saved one, if it is of the same problem.
fn compare(saved: &Identity, now: &Identity) -> Result<Rules, Fault> {
    if let Some(difference) = now.problem.difference(&saved.problem) {
        let method = Some(saved.criteria.method.clone()).filter(|old| *old != now.criteria.method);
        return Err(Fault::OtherProblem { difference, method });
    }
    Ok(if saved.criteria == now.criteria { Rules::Same } else { Rules::Changed })
}

impl Keeper {
    /// For the searches of `count` groups, which minimize `sign` times the objective.
    pub fn new(
        checkpoint: Rc<RefCell<Checkpoint>>,
        (identity, sign, count): (Identity, f64, usize),
        interval: Duration,
    ) -> Result<Self, Error> {
        let saved = checkpoint.borrow_mut().end(sign).take();
        let resumed = match saved {
            None => Ok((Rules::Same, Vec::new())),
            Some(end) => compare(&end.identity, &identity).and_then(|rules| {
                let surplus = Fault::Damaged("it has more searches than the problem has parts");
                (end.groups.len() <= count).then_some((rules, end.groups)).ok_or(surplus)
            }),
        };
        let (rules, groups) = resumed.map_err(|fault| fault.at(&checkpoint.borrow().path))?;
        Ok(Self { checkpoint, sign, identity, groups, rules, interval, saved: Instant::now() })
    }

    fn keep(&mut self, group: usize, search: &mut dyn Running) -> Result<(), Error> {
        if group >= self.groups.len() {
            self.groups.resize_with(group + 1, || None);
        }
        self.groups[group] = Some(search.snapshot()?);
        Ok(())
    }

    /// Hands all groups to the checkpoint, and saves it. Returns those that are still running.
    fn save(&mut self, searches: &mut Searches) -> Result<Vec<usize>, Error> {
        let running = searches.map(|(group, search)| self.keep(group, search).map(|()| group));
        let running = running.collect::<Result<_, _>>()?;
        let end = End { identity: self.identity.clone(), groups: std::mem::take(&mut self.groups) };
        let mut checkpoint = self.checkpoint.borrow_mut();
        *checkpoint.end(self.sign) = Some(end);
        checkpoint.save().map(|()| running)
    }
}

impl Escort for Keeper {
    fn resumed(&self) -> usize {
        self.groups.len()
    }

    fn adopt<'p>(
        &mut self,
        group: usize,
        mut search: Box<dyn Running + 'p>,
    ) -> Result<Box<dyn Running + 'p>, Error> {
        if let Some(snapshot) = self.groups.get_mut(group).and_then(Option::take) {
            let damaged = |flaw| Fault::Damaged(flaw).at(&self.checkpoint.borrow().path);
            search.resume(&snapshot, self.rules).map_err(damaged)?;
        }
        Ok(search)
    }

    fn is_due(&self) -> bool {
        self.saved.elapsed() >= self.interval
    }

    fn attend(&mut self, _: Progress, searches: &mut Searches) -> Result<Option<Status>, Error> {
        let running = self.save(searches)?;
        let end = self.checkpoint.borrow_mut().end(self.sign).take();
        self.groups = end.map_or(Vec::new(), |end| end.groups);
        // These copies are large, and out of date at the next advance.
        running.into_iter().for_each(|group| self.groups[group] = None);
        self.saved = Instant::now();
        Ok(None)
    }

    fn retire(&mut self, group: usize, search: &mut dyn Running) -> Result<(), Error> {
        self.keep(group, search)
    }

    fn conclude(&mut self, searches: &mut Searches) -> Result<(), Error> {
        self.save(searches).map(drop)
    }
}
