//! The choice of interval arithmetic. It is part of the solver's type, so that an objective is
//! compiled only for the back ends that a program uses.

use crate::arithmetic::{Arithmetic, Fast};
use crate::front::job::Job;
use crate::solution::Solution;
use crate::vocabulary::error::Error;

/// An interval arithmetic that a [`Solver`](crate::Solver) can run on. Only gopt implements this.
pub trait Backend {
    #[doc(hidden)]
    type Kernel: Arithmetic;

    /// This is not generic, so the search is compiled here, and not again in every user's crate.
    #[doc(hidden)]
    fn run(job: Job<'_, Self::Kernel>) -> Result<Solution, Error>;
}

/// gopt's own interval arithmetic, the default.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Native;

impl Backend for Native {
    type Kernel = Fast;

    #[inline(never)]
    fn run(job: Job<'_, Fast>) -> Result<Solution, Error> {
        job.run()
    }
}

/// The IEEE 1788 arithmetic of the `inari` crate. See [`Solver::inari`](crate::Solver::inari).
#[cfg(feature = "inari")]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Inari;

#[cfg(feature = "inari")]
impl Backend for Inari {
    type Kernel = crate::arithmetic::Ieee;

    #[inline(never)]
    fn run(job: Job<'_, Self::Kernel>) -> Result<Solution, Error> {
        job.run()
    }
}
