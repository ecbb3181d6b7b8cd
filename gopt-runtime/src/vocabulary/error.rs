//! Everything that can keep a solve from starting, or leave it without an answer.

use std::fmt;
use std::path::PathBuf;

/// Why there is no answer. A search that falls short is no error: see [`Status`](crate::Status).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// `eps` is not a positive finite number.
    #[non_exhaustive]
    InvalidEps {
        /// The value given.
        eps: f64,
    },
    /// `bounds` is empty.
    NoBounds,
    /// An entry of `bounds` has a NaN end, is reversed, or holds no real number.
    #[non_exhaustive]
    InvalidBounds {
        /// Which entry.
        index: usize,
        /// Its lower end.
        inf: f64,
        /// Its upper end.
        sup: f64,
    },
    /// `bounds` does not have one entry per variable.
    #[non_exhaustive]
    BoundsCount {
        /// The number of variables, or the least number if the objective takes a slice.
        expected: usize,
        /// The number of entries.
        found: usize,
    },
    /// Two ends do not make an [`Interval`](crate::Interval).
    #[non_exhaustive]
    InvalidInterval {
        /// The lower end.
        inf: f64,
        /// The upper end.
        sup: f64,
    },
    /// Another argument is out of its range.
    #[non_exhaustive]
    InvalidArgument {
        /// The argument's name.
        name: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// The objective computes with a NaN from its data.
    #[non_exhaustive]
    NanInData {
        /// Where the NaN is, such as `rows[3].1`.
        place: String,
    },
    /// The objective indexes out of range, for these bounds and data.
    #[non_exhaustive]
    IndexOutOfRange {
        /// The indexing expression, as written.
        expression: &'static str,
        /// The index.
        index: i128,
        /// The length of what is indexed.
        len: usize,
    },
    /// The objective's integers, loops or assertions fail for these bounds and data.
    #[non_exhaustive]
    Setup {
        /// What failed.
        reason: String,
    },
    /// A method for one variable was given more.
    #[non_exhaustive]
    UnivariateMethod {
        /// The number of variables.
        variables: usize,
    },
    /// The objective is proved to be undefined at every point of the box.
    DefinedNowhere,
    /// It is proved that no point of the box satisfies the constraints and has a value.
    Infeasible,
    /// A method other than [`Auto`](crate::Method::Auto) was given constraints or integer variables.
    UnconstrainedMethod,
    /// The bounds of an integer variable hold no value of it.
    #[non_exhaustive]
    NoInteger {
        /// Which variable.
        index: usize,
        /// Its lower bound.
        inf: f64,
        /// Its upper bound.
        sup: f64,
    },
    /// The plain fn differs from what `#[objective]` made of it, by more than rounding can explain.
    /// So the body does something that the macro could not see, and no answer would be true of it.
    #[non_exhaustive]
    Mismatch {
        /// Where they differ.
        point: Vec<f64>,
        /// What the plain fn gives there. It is NaN for `None` and `Err`.
        plain: f64,
        /// The least and the most that it could give, if it did what the macro read in it.
        expected: (f64, f64),
    },
    /// A checkpoint cannot be read or saved, is in use, is damaged, is of a newer format, or is for
    /// another problem. The file is left as it was.
    #[non_exhaustive]
    Checkpoint {
        /// The path given.
        path: PathBuf,
        /// Which of those it is.
        reason: String,
    },
    /// Under MPI, a rank has failed, or was given another problem or other tolerances than rank 0.
    #[non_exhaustive]
    Rank {
        /// Which rank.
        rank: usize,
        /// What has happened there.
        reason: String,
    },
}

impl Error {
    #[cold]
    pub(crate) fn setup(reason: impl Into<String>) -> Self {
        Self::Setup { reason: reason.into() }
    }
}

fn fault(inf: f64, sup: f64) -> &'static str {
    if inf.is_nan() || sup.is_nan() {
        "has a NaN end"
    } else if inf > sup {
        "is reversed or empty: the lower end comes first"
    } else {
        "contains no real number"
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidEps { eps } => {
                write!(f, "`eps` must be positive and finite, but is {eps:?}")
            }
            Self::NoBounds => write!(f, "`bounds` is empty: give one interval per variable"),
            Self::InvalidBounds { index, inf, sup } => {
                write!(f, "`bounds[{index}]` = ({inf:?}, {sup:?}) {}", fault(*inf, *sup))
            }
            Self::BoundsCount { expected, found } => {
                write!(f, "`bounds` has length {found}, but the objective needs {expected}")
            }
            Self::InvalidInterval { inf, sup } => {
                write!(f, "the interval ({inf:?}, {sup:?}) {}", fault(*inf, *sup))
            }
            Self::InvalidArgument { name, reason } => write!(f, "`{name}` {reason}"),
            Self::NanInData { place } => write!(f, "the data has a NaN at `{place}`"),
            Self::IndexOutOfRange { expression, index, len } => write!(
                f,
                "`{expression}` is out of range for these bounds and data: \
                 the index is {index} but the length is {len}"
            ),
            Self::Setup { reason } => write!(f, "the objective cannot be set up: {reason}"),
            Self::UnivariateMethod { variables } => write!(
                f,
                "`method` is for one variable, but there are {variables}: \
                 use Auto, SecondOrderSlope, FirstOrderSlope or MooreSkelboe"
            ),
            Self::DefinedNowhere => write!(f, "the objective is defined nowhere within `bounds`"),
            Self::Infeasible => write!(f, "no point within `bounds` satisfies the constraints"),
            Self::UnconstrainedMethod => {
                write!(f, "`method` takes neither constraints nor integer variables: use Auto")
            }
            Self::NoInteger { index, inf, sup } => {
                write!(
                    f,
                    "x[{index}] is an integer, and `bounds[{index}]` = ({inf:?}, {sup:?}) holds no value of it"
                )
            }
            Self::Mismatch { point, plain, expected: (inf, sup) } => write!(
                f,
                "at {point:?} the plain fn gives {plain:?}, but `#[objective]` read it as giving {inf:?} to {sup:?}: \
                 look for a `Clone`, a `Deref`, a trait or an attribute of your own that changes what the body does"
            ),
            Self::Checkpoint { path, reason } => {
                write!(f, "the checkpoint `{}` {reason}", path.display())
            }
            Self::Rank { rank, reason } => write!(f, "rank {rank} {reason}"),
        }
    }
}

impl std::error::Error for Error {}
