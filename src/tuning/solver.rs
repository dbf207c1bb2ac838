//! The tuning constants of `solver/`.

pub(crate) mod answers {
    /// How many recent answers of each kind are kept.
    pub(crate) const MAX_MODELS: usize = 4;
    pub(crate) const MAX_REFUTATIONS: usize = 64;
    /// What trying one model may cost, besides [`STEPS_PER_TERM`].
    pub(crate) const STEPS: u64 = 300_000;
    pub(crate) const STEPS_PER_TERM: u64 = 50;
}

pub(crate) mod cores {
    /// Each stage of a default core may cost this, plus twice what the check did.
    pub(crate) const STEPS: u64 = 2_000_000;
}

pub(crate) mod decide {
    /// A long `distinct` is written out pair by pair once the search has cost as much as that does.
    pub(crate) const STEPS_PER_PAIR: u64 = 300;
    /// What a guess may cost for each literal and term, besides twice the last fresh search.
    pub(crate) const GUESSING_STEPS_PER_SIZE: u64 = 10_000;
}

pub(crate) mod kept {
    /// A lesson is drawn outside any check, and is dropped if that takes longer.
    pub(crate) const LESSON_STEPS: u64 = 1_000_000;
    /// How many refuted queries are remembered for each premise, so that endless queries leave memory flat.
    pub(crate) const LESSONS_PER_PREMISE: usize = 4;
}

pub(crate) mod quantified_axioms {
    /// How long a goal is tried without the axioms before the game begins: about a second.
    pub(crate) const HEAD_START: u64 = 100_000_000;
}

pub(crate) mod quantified_ground {
    /// What finding the ground part of one formula may cost.
    pub(crate) const STEPS: u64 = 5_000_000;
}

pub(crate) mod repair {
    /// A failed repair is wasted, so it gives up early.
    pub(crate) const MAX_MOVES: usize = 4;
    /// How many variables of a broken clause are tried.
    pub(crate) const MAX_CANDIDATES: usize = 6;
    /// What a repair may cost, besides [`STEPS_PER_CLAUSE`].
    pub(crate) const STEPS: u64 = 20_000;
    pub(crate) const STEPS_PER_CLAUSE: u64 = 200;
}

pub(crate) mod shorthand {
    /// Clauses have swollen if they have this many terms and literals, and this many for each term as written.
    pub(crate) const SWOLLEN_SIZE: usize = 5_000;
    pub(crate) const SWELLING: usize = 20;
    /// What the search with named factors may cost for each of those terms and literals.
    pub(crate) const STEPS_PER_SIZE: u64 = 100;
    /// Where there seem to be rounding errors, this much swelling is enough.
    pub(crate) const TINY_SWELLING: usize = 2;
    /// What that search gets for those, and before a deep formula is multiplied out.
    pub(crate) const HEAD_START: u64 = 20_000_000;
    /// A formula is deep if multiplying out takes more than these steps, and naming far fewer and this many names.
    pub(crate) const EXPANDING_STEPS: u64 = 10_000_000;
    pub(crate) const NAMING_STEPS: u64 = 1_000_000;
    pub(crate) const MIN_NAMES: usize = 6;
    /// For this many assertions after a deep one, naming is tried first.
    pub(crate) const DEEP_MEMORY: usize = 64;
}

pub(crate) mod simplified {
    /// After this much work, the term stays as it is.
    pub(crate) const STEPS: u64 = 20_000_000;
}

pub(crate) mod solutions {
    /// Both are optional, and are given up after these.
    pub(crate) const FACT_STEPS: u64 = 30_000_000;
    pub(crate) const CLEARING_STEPS: u64 = 200_000_000;
    /// The largest Jacobian whose minor is multiplied out.
    pub(crate) const MAX_RANK: usize = 8;
}
