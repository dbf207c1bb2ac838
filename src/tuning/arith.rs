//! The tuning constants of `arith/`.

/// The steps that a method gets at its first try.
pub(crate) const FIRST_ALLOWANCE: u64 = 50_000;
/// With more variables than this, coverings rarely finish before lemmas do.
pub(crate) const FEW_VARIABLES: usize = 12;

pub(crate) mod branching {
    /// One in so many splits is across the vertex at which the simplex stands.
    pub(crate) const SPLITS_PER_CUT: u64 = 3;
}

pub(crate) mod equations {
    /// More would push each other out of the cache before all are solved.
    pub(crate) const MAX_PARTS: usize = 8;
    /// With more variables in the equations, a basis is out of reach.
    pub(crate) const MAX_VARIABLES: usize = 48;
}

pub(crate) mod equations_cache {
    /// How many systems of equations are remembered.
    pub(crate) const MAX_SYSTEMS: usize = 12;
}

pub(crate) mod exact {
    /// Propagating equations costs more than an easy covering, so it waits until one has taken this long.
    pub(crate) const STEPS_BEFORE_PROPAGATION: u64 = 200_000;
    /// With more variables, equations are not propagated.
    pub(crate) const PROPAGATION_VARIABLES: usize = 16;
    /// What a covering may cost before a fallback takes over. Starting that costs about as much.
    pub(crate) const STEPS_BEFORE_FALLBACK: u64 = 20_000;
}

pub(crate) mod linear_splits {
    /// A form with longer coefficients slows the simplex more than it helps, unless it refutes the equations.
    pub(crate) const MAX_CUT_BITS: usize = 16;
}

pub(crate) mod linearisation {
    /// The finest grid, in binary places, on which tangent points are taken.
    pub(crate) const TANGENT_PRECISION: usize = 40;
}

pub(crate) mod simplex {
    /// Bland's rule cannot cycle, but it fills the rows. So it takes over only once one column has left the
    /// basis this often in a check, which a long run of useful pivots does not bring about.
    pub(crate) const EXITS_BEFORE_BLAND: u32 = 50;
}
