//! The tuning constants of `squares/`.

/// With more variables, no sum of squares is looked for.
pub(crate) const MAX_VARIABLES: usize = 64;
/// How often the bases of one level may shrink.
pub(crate) const MAX_FACES: usize = 8;
/// By how many bits the grids of rounding are finer than the least eigenvalue. A coarse one gives short numbers.
pub(crate) const GRID_BITS: [i32; 2] = [8, 24];

pub(crate) mod cliques {
    /// A condition with more variables ties together only those that share a monomial.
    pub(crate) const NARROW: usize = 3;
}

pub(crate) mod face {
    /// A pivot that keeps less than this share of its earlier size is on its way to zero.
    pub(crate) const SHRINKING: f64 = 0.6;
    /// A pivot below this is zero already.
    pub(crate) const NOISE: f64 = 1e-11;
    /// No entry of a kernel is trusted further than this.
    pub(crate) const FINEST_TOLERANCE: f64 = 1e-8;
    /// A rounded kernel is preferred to dropping rows if it is less likely than this to be chance.
    pub(crate) const SMALL_DOUBT: f64 = 0.01;
    /// A longer common denominator shows that the kernel is irrational, or too blurred to be read.
    pub(crate) const MAX_DENOMINATOR_BITS: usize = 40;
}

pub(crate) mod ideal {
    /// A pivot is the highest term that is within this many bits of the largest, so that remainders stay small.
    pub(crate) const STABILITY_BITS: f64 = 4.0;
}

pub(crate) mod levels {
    /// The highest degree of a summand.
    pub(crate) const MAX_DEGREE: u32 = 16;
}

pub(crate) mod relaxation {
    /// An iteration takes time cubic in the number of equations.
    pub(crate) const MAX_EQUATIONS: usize = 1_600;
    /// The most coefficients in all equations together.
    pub(crate) const MAX_COEFFICIENTS: usize = 600_000;
}

pub(crate) mod rounding {
    /// A pivot has at least this share of the largest coefficient in its equation, so that errors grow slowly.
    pub(crate) const STABILITY: f64 = 0.1;
}

pub(crate) mod scales {
    /// How often the size of each variable is revised.
    pub(crate) const SWEEPS: usize = 20;
    /// The pull of each size towards one.
    pub(crate) const DAMPING: f64 = 0.5;
}

pub(crate) mod synthesis {
    /// By how much the degree of what is squared is raised, where hypotheses could make use of that.
    pub(crate) const MAX_EXTRA_DEGREE: u32 = 2;
    /// More hypotheses than this are not multiplied in pairs.
    pub(crate) const MAX_MULTIPLIED: usize = 6;
}

pub(crate) mod template {
    /// The most monomials in one list, and the most multiples of equations.
    pub(crate) const MAX_MONOMIALS: usize = 20_000;
    /// A level with this many products of inequalities is too large.
    pub(crate) const MAX_PRODUCTS: usize = 1_000;
    /// Of the products of strict conditions, only so many of the shortest are offered as the positive summand.
    pub(crate) const MAX_STRICT_PRODUCTS: usize = 120;
    /// The most terms in the products that the entries of all Gram matrices stand for.
    pub(crate) const MAX_TERMS: usize = 300_000;
}
