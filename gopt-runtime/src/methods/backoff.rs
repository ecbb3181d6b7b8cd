//! Skips a costly step for some splits, along a branch where it has gained nothing.

#[derive(Clone, Copy, Default)]
pub(super) struct Backoff {
    wait: u8,
    failures: u8,
}

#[cfg(feature = "mpi")]
crate::wire::fields!(Backoff { wait, failures });

impl Backoff {
    pub fn is_due(self) -> bool {
        self.wait == 0
    }

    /// Whether the step gained something when it last ran.
    pub fn has_gained(self) -> bool {
        self.failures == 0
    }

    pub fn record(&mut self, gained: bool, longest: u8) {
        self.failures = if gained { 0 } else { self.failures.saturating_add(1) };
        self.wait = self.failures.saturating_mul(2).min(longest);
    }

    pub fn after_split(self) -> Self {
        Self { wait: self.wait.saturating_sub(1), ..self }
    }
}
