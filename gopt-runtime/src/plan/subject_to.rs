//! The macro that states constraints.

/// States constraints in an [objective](crate::objective): only points that satisfy them count.
///
/// It takes a comparison of numbers with `<=`, `>=` or `==`, or several joined by `&&`. It works in
/// loops, closures, helpers and called objectives, and in a branch it holds where the branch is
/// taken. A point where a side is undefined is not feasible.
///
/// In the plain fn the condition is type-checked, and never evaluated.
///
/// ```
/// use gopt_runtime::{objective, solve, subject_to};
///
/// #[objective]
/// fn fence(width: f64, depth: f64) -> f64 {
///     subject_to!(width * depth >= 50.0 && depth <= width);
///     width + 2.0 * depth
/// }
///
/// assert!(solve::<Fence>([(1.0, 20.0); 2], 1e-6)?.minimum().contains(20.0));
/// assert_eq!(fence(1.0, 2.0), 5.0);
/// # Ok::<(), gopt_runtime::Error>(())
/// ```
#[macro_export]
macro_rules! subject_to {
    ($condition:expr $(,)?) => {
        if false {
            #[allow(clippy::float_cmp)]
            let _: ::core::primitive::bool = $condition;
        }
    };
    // `#[objective]` confirms with this that the name means this macro.
    (@identity) => {
        $crate::__private::SubjectTo
    };
}
