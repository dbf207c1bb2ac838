//! The tuning constants of `proof/`.

/// What proving the lemmas of one derivation may cost, besides a multiple of what finding it did. Then the next
/// engine is heard.
pub(crate) const STEPS: u64 = 50_000_000;
pub(crate) const STEPS_PER_SEARCHING_STEP: u64 = 20;
/// What a system of equations gets as it stands, and then for its parametrisation.
pub(crate) const PLAIN_STEPS: u64 = 3_000_000;
pub(crate) const ALGEBRA_STEPS: u64 = 3_000_000_000;

pub(crate) mod ideal {
    /// Enough for a multiplicity of 2^10.
    pub(crate) const MAX_SQUARINGS: usize = 10;
}

pub(crate) mod lemma {
    /// What a try by signs may cost for each term of a lemma.
    pub(crate) const STEPS_PER_TERM: u64 = 500_000;
    /// The most facts whose pairs are multiplied.
    pub(crate) const MAX_MULTIPLIED: usize = 8;
}

pub(crate) mod substitution {
    /// MCSAT substitutes in no more constraints than this.
    pub(crate) const MAX_CONSTRAINTS: usize = 3;
}

pub(crate) mod tseitin {
    /// With more quotients than this, the clauses do not say that division by zero is a function.
    pub(crate) const MAX_QUOTIENTS: usize = 40;
}
