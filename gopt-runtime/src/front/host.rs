//! The settings for long runs, and what a call holds for them.

use std::cell::{LazyCell, OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use super::backend::Backend;
use super::job::Answer;
#[cfg(feature = "mpi")]
use super::ranks::{self, Ranks};
use super::settings::Settings;
use super::solver::Solver;
use super::turns::Turns;
use crate::arithmetic::Arithmetic;
use crate::long::Identity;
use crate::long::checkpoint::{Checkpoint, Keeper};
#[cfg(feature = "mpi")]
use crate::long::cluster::Team;
use crate::methods::Method;
use crate::vocabulary::error::Error;
use crate::vocabulary::sought::Sought;

#[derive(Clone)]
pub(super) struct Hosting {
    path: Option<PathBuf>,
    interval: Duration,
    #[cfg(feature = "mpi")]
    pub ranks: Option<Ranks>,
}

impl Hosting {
    pub const DEFAULT: Self = Self {
        path: None,
        interval: Duration::from_secs(60),
        #[cfg(feature = "mpi")]
        ranks: None,
    };
}

impl<B: Backend> Solver<B> {
    /// Keeps the search in a file, and resumes from that file if it is there. So a solve that is killed
    /// loses no more than one [`checkpoint_interval`](Self::checkpoint_interval) of work, and one that
    /// stops loses none. The file stays when the search is over, and then gives the answer at once.
    ///
    /// The tolerances and the limits may change from call to call. Limits and [`Stats`](crate::Stats) count
    /// each call by itself. A file that is damaged, in use, or for another objective, other data or other
    /// bounds is an [`Error::Checkpoint`], and is left as it is.
    ///
    /// ```
    /// use gopt_runtime::{Solver, Status, objective};
    ///
    /// #[objective]
    /// fn ripples(x: f64, y: f64) -> f64 {
    ///     (x * y).sin() + (x - y).cos() + 0.01 * (x * x + y * y)
    /// }
    ///
    /// # let path = std::env::temp_dir().join(format!("ripples-{}.gopt", std::process::id()));
    /// let (solver, bounds) = (Solver::new(1e-9).checkpoint(&path), [(-9.0, 9.0); 2]);
    /// let begun = solver.clone().box_limit(10).solve::<Ripples>(bounds)?;
    /// let ended = solver.solve::<Ripples>(bounds)?;
    /// assert_eq!((begun.status(), ended.status()), (Status::BoxLimit, Status::Solved));
    /// # std::fs::remove_file(path).unwrap();
    /// # Ok::<(), gopt_runtime::Error>(())
    /// ```
    pub fn checkpoint(self, path: impl AsRef<Path>) -> Self {
        self.set(|settings| settings.hosting.path = Some(path.as_ref().to_owned()))
    }

    /// How long to work between two saves of the [`checkpoint`](Self::checkpoint). The default is a minute.
    pub fn checkpoint_interval(self, interval: Duration) -> Self {
        self.set(|settings| settings.hosting.interval = interval)
    }
}

/// What the jobs of one call share.
pub(crate) struct Host<'h> {
    hosting: &'h Hosting,
    sought: Sought,
    /// It is opened by the first job, once the arguments have passed their checks.
    checkpoint: OnceCell<Rc<RefCell<Checkpoint>>>,
    #[cfg(feature = "mpi")]
    team: Option<Team>,
}

impl<'h> Host<'h> {
    pub(super) fn new(settings: &'h Settings, sought: Sought) -> Result<Self, Error> {
        let hosting = &settings.hosting;
        Ok(Self {
            hosting,
            sought,
            checkpoint: OnceCell::new(),
            #[cfg(feature = "mpi")]
            team: hosting.ranks.as_ref().map_or(Ok(None), ranks::team)?,
        })
    }

    /// Runs the `call`, so that it fails on all ranks if it does on one.
    pub(super) fn attend<T>(&self, call: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        #[cfg(feature = "mpi")]
        if let Some(team) = &self.team {
            return team.together(call);
        }
        call()
    }

    fn checkpoint(&self) -> Result<Option<Rc<RefCell<Checkpoint>>>, Error> {
        let path = self.hosting.path.as_deref();
        // Only the leader has the file, so no other rank needs to see its folder.
        #[cfg(feature = "mpi")]
        let path = path.filter(|_| self.team.as_ref().is_none_or(Team::leads));
        if let (Some(path), None) = (path, self.checkpoint.get()) {
            _ = self.checkpoint.set(Rc::new(RefCell::new(Checkpoint::open(path, self.sought)?)));
        }
        Ok(self.checkpoint.get().cloned())
    }

    /// Has `solve` run the turns that minimize `sign` times the objective, with their escorts.
    pub(super) fn run<'p, A: Arithmetic>(
        &self,
        turns: &mut Turns<'p, A>,
        (sign, method): (f64, Method),
        solve: impl FnOnce(&mut Turns<'p, A>) -> Result<Answer, Error>,
    ) -> Result<Answer, Error> {
        let Turns { groups, outer, limits, .. } = *turns;
        let identity = LazyCell::new(|| Identity::of(groups, outer, method, limits));
        if let Some(checkpoint) = self.checkpoint()? {
            let searches = ((*identity).clone(), sign, turns.groups.count());
            turns.escorts.push(Box::new(Keeper::new(checkpoint, searches, self.hosting.interval)?));
        }
        #[cfg(feature = "mpi")]
        if let Some(team) = &self.team {
            return ranks::run(team, (self.sought, (*identity).clone()), turns, solve);
        }
        solve(turns)
    }
}
