//! A solve on several processes: the setting, and what each rank does with its turns.

use std::sync::Arc;

use mpi::topology::Communicator;

use super::backend::Backend;
use super::job::Answer;
use super::solver::Solver;
use super::turns::Turns;
use crate::arithmetic::Arithmetic;
use crate::long::cluster::{Post, Premises, Spreader, Task, Team, Traffic};
use crate::search::Running;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::status::Status;

/// The way to the other ranks, or what is wrong with the communicator.
pub(super) type Ranks = Result<Arc<Post>, &'static str>;

impl<B: Backend> Solver<B> {
    /// Spreads long searches over the ranks of an MPI communicator, each with its own
    /// [`threads`](Self::threads). Every rank must make this call and each solve, and all get the same answer.
    ///
    /// A time limit, a token or an observer on any rank stops all. The box and memory limits count all
    /// ranks together. Those, the [`start`](Self::start) and the [`checkpoint`](Self::checkpoint) are rank 0's.
    /// If a rank fails, or has another problem or other tolerances, the others return [`Error::Rank`].
    ///
    /// Only the thread that makes this call may solve, and no other calls MPI. So `Threading::Funneled`
    /// is enough on the main thread. The solver's messages never meet your own.
    ///
    /// ```no_run
    /// use gopt_runtime::mpi::{self, Threading, traits::Communicator};
    /// use gopt_runtime::{Solver, objective};
    ///
    /// #[objective]
    /// fn ripples(x: &[f64]) -> f64 {
    ///     x.iter().product::<f64>().sin() + x.iter().sum::<f64>().cos()
    /// }
    ///
    /// let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
    /// let world = universe.world();
    /// let solution = Solver::new(1e-9).mpi(&world).solve::<Ripples>([(0.0, 2.0); 6])?;
    /// if world.rank() == 0 {
    ///     println!("{solution}");
    /// }
    /// # Ok::<(), gopt_runtime::Error>(())
    /// ```
    pub fn mpi(self, communicator: &(impl Communicator + ?Sized)) -> Self {
        self.set(|settings| settings.hosting.ranks = Some(Post::new(communicator).map(Arc::new)))
    }
}

/// What has passed through this rank, to measure how the work is shared.
pub fn traffic(solver: &Solver) -> Option<Traffic> {
    Some(solver.settings.hosting.ranks.as_ref()?.as_ref().ok()?.traffic().clone())
}

/// This rank's part in a call. `None` if it is the only one.
pub(super) fn team(ranks: &Ranks) -> Result<Option<Team>, Error> {
    let unusable = |why: &str| Error::InvalidArgument { name: "communicator", reason: why.into() };
    let post = ranks.clone().map_err(unusable)?;
    post.check().map_err(unusable)?;
    Ok((post.ranks > 1).then(|| Team::new(post)))
}

/// Has the leader `solve`, and the others follow.
pub(super) fn run<'p, A: Arithmetic>(
    team: &Team,
    task: Task,
    turns: &mut Turns<'p, A>,
    solve: impl FnOnce(&mut Turns<'p, A>) -> Result<Answer, Error>,
) -> Result<Answer, Error> {
    match team {
        Team::Follower(follower) => follower.borrow_mut().serve(&task, turns),
        Team::Leader(leader) => {
            leader.borrow_mut().begin(task)?;
            turns.escorts.push(Box::new(Spreader::new(leader.clone())));
            let answer = solve(turns)?;
            leader.borrow_mut().announce(&answer)?;
            Ok(answer)
        }
    }
}

impl<'p, A: Arithmetic> Premises<'p> for Turns<'p, A> {
    fn blank(&self, group: usize) -> Box<dyn Running + 'p> {
        Turns::blank(self, group)
    }

    fn visit(&mut self, group: usize, bounds: &[Interval]) {
        self.watcher.visit(self.variables(group..group + 1), bounds);
    }

    fn observe(&mut self, progress: Progress) -> Option<Status> {
        let is_cancelled = self.watcher.report(progress).is_break();
        is_cancelled.then_some(Status::Cancelled).or(self.limits.interruption())
    }
}
