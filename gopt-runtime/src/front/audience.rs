//! Passes a solve's progress on to the observer, the bar and the recorder of a picture.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::front::job::Watcher;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;

pub(crate) type Observer = Arc<Mutex<dyn FnMut(&Progress) -> ControlFlow<()> + Send>>;
pub(crate) type Bar = Box<dyn FnMut(&Progress)>;

/// All who follow one solve.
pub(crate) struct Audience<'a, 'r> {
    observer: Option<&'a Observer>,
    bar: Option<Bar>,
    recorder: Option<&'r mut dyn Watcher>,
    sign: f64,
    /// When the observer and the bar hear from the solve next.
    due: Duration,
}

const PERIOD: Duration = Duration::from_millis(50);

impl<'a, 'r> Audience<'a, 'r> {
    pub fn new(
        observer: Option<&'a Observer>,
        bar: Option<Bar>,
        recorder: Option<&'r mut dyn Watcher>,
        sign: f64,
    ) -> Self {
        Self { observer, bar, recorder, sign, due: Duration::ZERO }
    }
}

impl Watcher for Audience<'_, '_> {
    fn period(&self) -> Option<Duration> {
        let recorder = self.recorder.as_ref().and_then(|recorder| recorder.period());
        recorder.or((self.observer.is_some() || self.bar.is_some()).then_some(PERIOD))
    }

    fn needs_whole_boxes(&self) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| recorder.needs_whole_boxes())
    }

    fn visit(&mut self, variables: &[usize], bounds: &[Interval]) {
        if let Some(recorder) = &mut self.recorder {
            recorder.visit(variables, bounds);
        }
    }

    fn report(&mut self, mut progress: Progress) -> ControlFlow<()> {
        if self.sign < 0.0 {
            progress.bounds = progress.bounds.negated();
        }
        self.recorder
            .as_mut()
            .map_or(ControlFlow::Continue(()), |recorder| recorder.report(progress))?;
        if progress.elapsed < self.due && !progress.is_final {
            return ControlFlow::Continue(());
        }
        self.due = progress.elapsed + PERIOD;
        if let Some(bar) = &mut self.bar {
            bar(&progress);
        }
        let observer =
            self.observer.map(|observer| observer.lock().unwrap_or_else(PoisonError::into_inner));
        observer.map_or(ControlFlow::Continue(()), |mut observer| observer(&progress))
    }
}
