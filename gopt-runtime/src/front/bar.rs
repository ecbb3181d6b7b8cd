//! The progress bar.

use indicatif::{ProgressBar, ProgressStyle};

use crate::search::Tolerance;
use crate::vocabulary::progress::Progress;

/// A bar on standard error that fills as the gap closes, digit by digit.
pub(crate) fn bar(tolerance: Tolerance) -> Box<dyn FnMut(&Progress)> {
    const STEPS: f64 = 1000.0;
    // indicatif draws nothing where standard error is no terminal.
    let bar = ProgressBar::new(STEPS as u64);
    if let Ok(style) = ProgressStyle::with_template("{elapsed_precise} {bar:24} {wide_msg}") {
        bar.set_style(style);
    }
    let mut first_gap = f64::INFINITY;
    Box::new(move |progress| {
        if progress.is_final {
            return bar.finish_and_clear();
        }
        if !first_gap.is_finite() {
            first_gap = progress.gap();
        }
        let largest = progress.bounds.inf.abs().max(progress.bounds.sup.abs());
        let target = tolerance.at(progress.bounds.mig()).max(tolerance.foreseen(largest));
        bar.set_message(format!(
            "{} gap {:.1e}, {} open",
            progress.bounds,
            progress.gap(),
            progress.open_boxes
        ));
        bar.set_position(
            (STEPS * (first_gap / progress.gap()).ln() / (first_gap / target).ln()).min(STEPS)
                as u64,
        );
    })
}
