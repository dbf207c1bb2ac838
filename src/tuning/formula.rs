//! The tuning constants of `formula/`.

pub(crate) mod clauses {
    /// The most literals that are copied into each clause of a gate to avoid naming it.
    pub(crate) const MAX_COPIED: usize = 3;
}

pub(crate) mod lower_congruence {
    /// With how many earlier calls one call is reconciled at a time.
    pub(crate) const MAX_RIVALS: usize = 256;
    /// Once a point has broken this many lemmas, each further call is reconciled with just one.
    pub(crate) const MANY_LEMMAS: usize = 5_000;
}

pub(crate) mod lower_definitions {
    /// The most atoms into which one comparison is split by lifting `ite` out of it, tables apart.
    pub(crate) const MAX_CASES: usize = 8;
    /// What lifting `ite` out of one comparison may cost, besides [`STEPS_PER_CASE`].
    pub(crate) const LIFTING_STEPS: u64 = 20_000;
    pub(crate) const STEPS_PER_CASE: u64 = 200;
    /// Where factors are named, one with this many terms gets a variable.
    pub(crate) const LONG_FACTOR: usize = 4;
}

pub(crate) mod lower_distinct {
    /// From how many others of the same value one member is told apart at a time.
    pub(crate) const MAX_RIVALS: usize = 4;
}

pub(crate) mod propagation {
    /// What a segment may cost, besides [`STEPS_PER_SIZE`] for each of its literals and terms.
    pub(crate) const STEPS: u64 = 10_000;
    pub(crate) const STEPS_PER_SIZE: u64 = 200;
    /// A conjunct that reads more bounds waits for the short ones, or it would be revised after each of them.
    pub(crate) const FEW_READS: usize = 32;
    /// A bound that has moved this often in one segment is creeping, and wakes nothing more.
    pub(crate) const MAX_MOVES: u32 = 4;
}

pub(crate) mod evaluate_near {
    /// The bits of the first enclosures, and how often they are quadrupled before two values count as inseparable.
    pub(crate) const FIRST_BITS: usize = 128;
    pub(crate) const MAX_RAISES: usize = 3;
    /// Beyond those of the digits that are asked for.
    pub(crate) const SPARE_BITS: usize = 64;
}

pub(crate) mod propagation_end {
    /// A longer value is rounded outwards, or bounds would grow with every step of a chain.
    pub(crate) const MAX_BITS: usize = 256;
    /// A longer sum of such values is given up.
    pub(crate) const MAX_SUM_BITS: usize = 2_048;
}

pub(crate) mod propagation_revision {
    /// Gates that lie deeper than this in a conjunct are passed over.
    pub(crate) const MAX_DEPTH: usize = 12;
    /// Ranges say little about a larger nonlinear polynomial.
    pub(crate) const MAX_TERMS: usize = 12;
    pub(crate) const MAX_DEGREE: u32 = 8;
    pub(crate) const MAX_COEFFICIENT_BITS: usize = 256;
}

pub(crate) mod simplify {
    /// How often the passes are repeated.
    pub(crate) const MAX_ROUNDS: usize = 8;
    /// The passes stop after this many steps, plus a multiple of what reading the clauses took.
    pub(crate) const STEPS: u64 = 5_000_000;
    pub(crate) const STEPS_PER_READING_STEP: u64 = 30;
}

pub(crate) mod simplify_chains {
    /// Fewer variables are no burden to any engine.
    pub(crate) const MIN_VARS: usize = 32;
    /// The most inequalities on one variable, and the most terms and bits in one of them.
    pub(crate) const MAX_LINKS: usize = 6;
    pub(crate) const MAX_TERMS: usize = 6;
    pub(crate) const MAX_BITS: usize = 256;
}

pub(crate) mod simplify_combinations {
    /// What one elimination may cost, besides a share for each term of its equations.
    pub(crate) const STEPS: u64 = 20_000;
    pub(crate) const STEPS_PER_TERM: u64 = 100;
}

pub(crate) mod simplify_components {
    /// Each search has a cost of its own, so beyond this many, parts share a problem.
    pub(crate) const MAX_COMPONENTS: usize = 32;
}

pub(crate) mod simplify_database {
    /// A clause with more literals waits for the short ones.
    pub(crate) const SHORT_CLAUSE: usize = 16;
}

pub(crate) mod simplify_equations {
    /// With no more variables than this, CAD is likely to decide the problem, and each variable fewer is worth
    /// larger polynomials. With more, linear reasoning is, which needs them sparse and the bounds simple.
    pub(crate) const FEW_VARS: usize = 16;
    /// How many variables of one equation are tried.
    pub(crate) const MAX_CANDIDATES: usize = 4;
    /// Substitution makes no coefficient much longer than this.
    pub(crate) const MAX_BITS: usize = 1 << 20;
    /// What a substitution may cost, besides a share for each monomial that it rewrites.
    pub(crate) const STEPS: u64 = 100_000;
}

pub(crate) mod simplify_factors {
    /// What factoring one polynomial may cost.
    pub(crate) const STEPS: u64 = 200_000;
    /// Longer polynomials only lose their monomial factor.
    pub(crate) const MAX_MONOMIALS: usize = 300;
    /// A polynomial with more variables in one monomial is left alone.
    pub(crate) const MAX_WIDTH: usize = 64;
    /// The cache is emptied when its polynomials have this many monomials.
    pub(crate) const MAX_CACHED_MONOMIALS: usize = 20_000;
}

pub(crate) mod simplify_unconstrained {
    /// Restoring the variable isolates roots, which no limit on the passes would cover.
    pub(crate) const MAX_DEGREE: u32 = 32;
}

pub(crate) mod threshold {
    /// An isolating interval is narrowed to this, so that interval methods learn nearly the whole bound.
    pub(crate) const INTERVAL_BITS: u32 = 10;
}
