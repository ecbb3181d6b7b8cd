//! Switches for the parts of the method, so that each can be tested and measured apart.

/// A part of `Method::Auto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accelerator {
    /// Descents and coordinate scans for an upper bound.
    LocalSearch,
    /// Contraction against the lower end of the natural range, for an upper bound.
    Probe,
    /// Backward contraction against the best value.
    Contraction,
    /// The mean value form inside the blocks.
    InnerForms,
    /// The monotonicity test.
    Monotonicity,
    /// The mean value form of the whole objective.
    MeanValue,
    /// The second-order Taylor form, and the concavity test.
    Taylor,
    /// The interval Newton step, and the proof of uniqueness.
    Newton,
    /// Cutting slices off the ends of each variable.
    Shaving,
    /// Searching each term of a sum for its own minimum.
    TermBounds,
    /// Dynamic programming, where the terms of a sum form a chain or a thin tree.
    Chains,
    /// The linear relaxation, for a minimizer at a kink.
    Relaxation,
    /// Solving independent parts of a sum apart.
    Groups,
    /// The scalar steps in one variable.
    OneVariable,
    /// Series near a singularity, and at infinity.
    Series,
    /// Slopes and Taylor models across blocks, for the size of a difference.
    Residuals,
    /// The bounds from the models of the rows of a sum. The next ones are parts of this.
    RowModels,
    /// Keeping variables that enter linearly out of the models.
    LinearVariables,
    /// The monomials of second order.
    Products,
    /// Pieces from the slopes at the midpoint.
    Slopes,
    /// Pieces from the secant, as in affine arithmetic.
    Secants,
    /// Multiplying the residuals of a rational model through by their divisors.
    ClearedDivisors,
    /// Levenberg-Marquardt for the best point.
    Marquardt,
    /// Vector lanes. Without them the rows take the portable path.
    Avx2,
    /// Eight lanes in place of four.
    Avx512,
}

impl Accelerator {
    /// Every one.
    pub const ALL: [Self; 25] = [
        Self::LocalSearch,
        Self::Probe,
        Self::Contraction,
        Self::InnerForms,
        Self::Monotonicity,
        Self::MeanValue,
        Self::Taylor,
        Self::Newton,
        Self::Shaving,
        Self::TermBounds,
        Self::Chains,
        Self::Relaxation,
        Self::Groups,
        Self::OneVariable,
        Self::Series,
        Self::Residuals,
        Self::RowModels,
        Self::LinearVariables,
        Self::Products,
        Self::Slopes,
        Self::Secants,
        Self::ClearedDivisors,
        Self::Marquardt,
        Self::Avx2,
        Self::Avx512,
    ];
}

/// A set of accelerators, by default all.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Accelerators {
    off: u32,
}

impl Accelerators {
    pub fn without(self, accelerator: Accelerator) -> Self {
        Self { off: self.off | 1 << accelerator as u8 }
    }

    #[inline]
    pub fn has(self, accelerator: Accelerator) -> bool {
        self.off >> accelerator as u8 & 1 == 0
    }
}
