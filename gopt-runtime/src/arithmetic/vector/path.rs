//! The choice of instructions.

/// A set of instructions that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Path {
    /// One row at a time, on any processor.
    Portable,
    /// Four rows, with AVX2 and FMA.
    #[cfg(wide_lanes)]
    Avx2(pulp::x86::V3),
    /// Eight rows, with AVX-512.
    #[cfg(wide_lanes)]
    Avx512(pulp::x86::V4),
}

impl Path {
    /// The paths that this processor can take, the widest last.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(wide_lanes)]
        let wide =
            [pulp::x86::V3::try_new().map(Self::Avx2), pulp::x86::V4::try_new().map(Self::Avx512)];
        #[cfg(not(wide_lanes))]
        let wide: [Option<Self>; 0] = [];
        [Self::Portable].into_iter().chain(wide.into_iter().flatten())
    }

    /// The widest path with at most so many lanes.
    pub(crate) fn widest(lanes: usize) -> Self {
        Self::available().filter(|path| path.lanes() <= lanes).last().unwrap_or(Self::Portable)
    }

    /// How many rows one instruction takes.
    pub fn lanes(self) -> usize {
        match self {
            Self::Portable => 1,
            #[cfg(wide_lanes)]
            Self::Avx2(_) => 4,
            #[cfg(wide_lanes)]
            Self::Avx512(_) => 8,
        }
    }
}

/// Makes a closure `FnOnce` alone. Any other is called through a shim, which need not be inlined.
#[inline(always)]
#[cfg(wide_lanes)]
pub(crate) fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// Evaluates an expression with the instructions of a [`Path`], whose token it binds to a name.
macro_rules! on_path {
    ($path:expr, |$simd:ident| $body:expr) => {
        match $path {
            $crate::arithmetic::vector::Path::Portable => {
                let $simd = pulp::Scalar;
                $body
            }
            #[cfg(wide_lanes)]
            $crate::arithmetic::vector::Path::Avx2($simd) => {
                $simd.vectorize($crate::arithmetic::vector::once(
                    #[inline(always)]
                    || $body,
                ))
            }
            #[cfg(wide_lanes)]
            $crate::arithmetic::vector::Path::Avx512($simd) => {
                $simd.vectorize($crate::arithmetic::vector::once(
                    #[inline(always)]
                    || $body,
                ))
            }
        }
    };
}
pub(crate) use on_path;
