//! What accompanies the searches of a long solve: its checkpoint, or its other processes.

use super::Running;
use crate::vocabulary::error::Error;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::status::Status;

/// The searches that are set up and not done, each with its group.
pub(crate) type Searches<'a, 'p> = dyn Iterator<Item = (usize, &'a mut (dyn Running + 'p))> + 'a;

/// It is called between two advances, when no box is out of the lists. An error ends the solve.
pub(crate) trait Escort {
    /// How many groups, from the first, it may have something for.
    fn resumed(&self) -> usize {
        0
    }

    /// Takes a group's search that is just set up, and returns the one to run.
    fn adopt<'p>(
        &mut self,
        group: usize,
        search: Box<dyn Running + 'p>,
    ) -> Result<Box<dyn Running + 'p>, Error>;

    /// Whether it is time for `attend`.
    fn is_due(&self) -> bool;

    /// Does what it does from time to time. Returns the reason if the solve has to stop.
    fn attend(
        &mut self,
        progress: Progress,
        searches: &mut Searches,
    ) -> Result<Option<Status>, Error>;

    /// A group's search is over, and about to be dropped.
    fn retire(&mut self, _group: usize, _search: &mut dyn Running) -> Result<(), Error> {
        Ok(())
    }

    /// The solve has ended or stopped, and these searches are left.
    fn conclude(&mut self, _searches: &mut Searches) -> Result<(), Error> {
        Ok(())
    }
}
