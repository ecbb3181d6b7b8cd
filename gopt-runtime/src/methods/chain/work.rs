//! How much a search may spend on a grid. It counts boxes, so that no answer depends on a clock.

/// The boxes so far, times the variables beyond two. The longer the chain, the more a box costs and
/// the less it settles.
#[derive(Clone, Copy)]
pub(super) struct Work(usize);

impl Work {
    pub fn of(boxes: u64, variables: usize) -> Self {
        let boxes = usize::try_from(boxes).unwrap_or(usize::MAX);
        Self(boxes.saturating_mul(variables.saturating_sub(2)))
    }

    /// Whether the search has cost more than the first rounds on a grid would.
    pub fn is_long(self) -> bool {
        self.0 >= 256
    }

    /// How many cells for each variable all rounds together may have. A search that drags on earns
    /// the grid a growing share, unless it `is_nearly_done`, so that Newton steps can compete.
    pub fn allowance(self, is_nearly_done: bool) -> usize {
        self.0.saturating_mul(if is_nearly_done { 4 } else { self.0.isqrt() / 2 })
    }
}
