//! The tuning constants of `search/`.

/// Constraints that earlier checks may leave in the plugin, beyond twice those of the present one.
pub(crate) const SPARE_CONSTRAINTS: usize = 200;

pub(crate) mod algebra {
    /// The steps of an approach's first turn. Each turn that runs out makes the next one half as long again.
    pub(crate) const FIRST_TURN: u64 = 50_000;
    pub(crate) const SLICES: u64 = 60;
    /// After giving up on this many conjunctions, the worker retires.
    pub(crate) const MAX_SKIPS: usize = 8;
}

pub(crate) mod bits {
    /// The bits of a window at each try.
    pub(crate) const WIDTHS: [usize; 12] = [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 34, 66];
    /// A variable whose bounds leave it no more bits than this gets them all at once.
    pub(crate) const NARROW: usize = 8;
    pub(crate) const RESTART_UNIT: u64 = 100;
}

pub(crate) mod boxes {
    /// After giving up on this many conjunctions, the worker retires.
    pub(crate) const MAX_SKIPS: usize = 4;
    /// How far a candidate is moved to make it simple, and what making it exact may cost.
    pub(crate) const PRECISIONS: [f64; 4] = [1e-2, 1e-6, 1e-11, 0.0];
    pub(crate) const ROUNDING_STEPS: u64 = 1_000_000;
}

pub(crate) mod cdcl {
    /// Learned clauses that span at most this many levels are never deleted, and are worth handing on.
    pub(crate) const TIGHT_GLUE: u32 = 2;
    pub(crate) const FIRST_CLAUSE_LIMIT: usize = 2000;
    pub(crate) const CLAUSE_LIMIT_GROWTH: usize = 300;
}

pub(crate) mod cdcl_activity {
    pub(crate) const DECAY: f64 = 0.95;
}

pub(crate) mod cdcl_analysis {
    pub(crate) const MINIMISATION_DEPTH: usize = 30;
}

pub(crate) mod cubes {
    /// What a cube gets before it is split, besides [`STEPS_PER_SIZE`] for each literal and term of the problem.
    pub(crate) const FIRST_STEPS: u64 = 10_000_000;
    pub(crate) const STEPS_PER_SIZE: u64 = 1_000;
    /// Each literal of a cube multiplies its steps by this, so that splitting that does not help comes to an end.
    pub(crate) const GROWTH: f64 = 1.3;
    /// Choosing a split takes a first cube's steps, divided by this.
    pub(crate) const PROBE_SHARE: u64 = 4;
    /// One split in this many cuts a range although there is a literal to split on.
    pub(crate) const RANGE_PERIOD: usize = 3;
    /// How many of the most active variables take turns at being cut.
    pub(crate) const ACTIVE_VARIABLES: usize = 4;
}

pub(crate) mod dpll {
    pub(crate) const RESTART_UNIT: u64 = 100;
}

pub(crate) mod finders_descent {
    /// How often the conjunction is chosen anew for the point reached, before a fresh start.
    pub(crate) const RECHOICES: usize = 3;
    /// Margins from wide to narrow. A wide one pushes the point out of shallow local minima.
    pub(crate) const MARGINS: [f64; 4] = [1e-1, 1e-3, 1e-5, 1e-8];
    /// A value that cannot be pinned costs a whole descent. After this many, no freedom may be left.
    pub(crate) const FAILURES_WHEN_RIGID: usize = 8;
    pub(crate) const PRECISIONS: [f64; 6] = [0.3, 1e-2, 1e-4, 1e-6, 1e-9, 1e-13];
}

pub(crate) mod finders_fixed_side {
    /// The values to try, as fractions, in the groups by which they are added.
    pub(crate) const STAGES: [&[(i32, i32)]; 6] = [
        &[(0, 1), (1, 1)],
        &[(-1, 1)],
        &[(2, 1)],
        &[(1, 2), (-2, 1)],
        &[(3, 1), (4, 1), (-1, 2)],
        &[(1, 4), (1, 3), (10, 1), (-3, 1), (-4, 1)],
    ];
}

pub(crate) mod finders_local_search {
    pub(crate) const STARTS: [f64; 4] = [0.0, 1.0, 0.0, -1.0];
    pub(crate) const MOVES_PER_START: u64 = 100;
    /// How many moves are scored before the best is taken.
    pub(crate) const SAMPLED_MOVES: usize = 24;
    pub(crate) const TABU_MOVES: u64 = 3;
    /// Values beyond this size or denominator lose too much in floating point.
    pub(crate) const LARGEST: f64 = 1e6;
}

pub(crate) mod finders_newton {
    /// An exact model is worth more, so the worker sleeps until it is owed this many steps.
    pub(crate) const DELAY: u64 = 1_500_000;
    /// What proving a root may cost for each term and each pair of variables.
    pub(crate) const PROVING_STEPS: u64 = 20_000;
}

pub(crate) mod finders_rounding {
    /// The denominator up to which a square is recognised as a fraction.
    pub(crate) const SQUARE_DENOMINATOR: u32 = 100;
    /// The product of the degrees of irrational coordinates that one equation may be solved over.
    pub(crate) const TOWER_DEGREE: usize = 16;
}

pub(crate) mod finders_subtropical {
    /// The largest power of two that a coordinate may reach is two to this.
    pub(crate) const MAX_DOUBLINGS: u32 = 10;
}

pub(crate) mod implicant {
    pub(crate) const RESTART_UNIT: u64 = 100;
}

pub(crate) mod mcsat {
    pub(crate) const RESTART_UNIT: u64 = 30;
}

pub(crate) mod mcsat_explain {
    /// Enough activity to put a variable ahead of all others.
    pub(crate) const EVASION_BUMP: f64 = 1000.0;
}

pub(crate) mod mcsat_incremental {
    /// As if a new variable had been in half a conflict.
    pub(crate) const NEW_ACTIVITY: f64 = 0.5;
}

pub(crate) mod mcsat_reasoner {
    /// The steps that a dynamic order first allows one explanation.
    pub(crate) const FIRST_PATIENCE: u64 = 200_000;
}

pub(crate) mod mcsat_substitution {
    /// The highest degree at which a polynomial is expanded around a bound.
    pub(crate) const EXPANSION_DEGREE: usize = 2;
}

pub(crate) mod parts {
    /// The first turn of a component while others wait, since one of those may be easy to refute.
    pub(crate) const FIRST_TURN: u64 = 20_000_000;
    /// Up to this length, each turn of a swollen component is followed by one on the unsolved equations.
    pub(crate) const LAST_UNSOLVED_TURN: u64 = 4 * FIRST_TURN;
    /// What completing a model with enclosed values may cost, besides as much as finding it did. Beyond that it
    /// is likely to need their exact forms, and the search goes on without them.
    pub(crate) const ENCLOSED_STEPS: u64 = 20_000_000;
}

pub(crate) mod plan {
    /// With no more variables than this, projection is feasible, and the order is what matters most.
    pub(crate) const FEW_VARIABLES: usize = 16;
    /// Polynomials with this many terms each are too large to project.
    pub(crate) const LONG_POLYNOMIAL: usize = 300;
    /// With more terms and literals than this, no Gröbner basis is tried.
    pub(crate) const LARGEST_SYSTEM: u64 = 50_000;
    /// With more terms and literals than this, no sums of squares are tried.
    pub(crate) const LARGEST_SQUARES: u64 = 3_000;
    /// Beyond this, dense matrices are too slow.
    pub(crate) const NEWTON_VARIABLES: usize = 200;
    /// In so few variables, projection beats algebra unless the system is square.
    pub(crate) const PROJECTED_VARIABLES: usize = 5;
    /// That holds only up to this degree. The steady states of a reaction network soon pass it.
    pub(crate) const PROJECTED_DEGREE: u32 = 6;
    /// With more disjunctions of equations, the algebra has too many systems to go through.
    pub(crate) const MANY_CHOICES: usize = 20;
    /// Boxes are tried in this many variables whatever their bounds, and in no more than that many.
    pub(crate) const UNBOUNDED_BOX_VARIABLES: usize = 8;
    pub(crate) const BOX_VARIABLES: usize = 64;
}

pub(crate) mod recall {
    pub(crate) const MAX_BATCHES: usize = 16;
    pub(crate) const MAX_CLAUSES_PER_BATCH: usize = 5_000;
}

pub(crate) mod record {
    /// The head start, as a multiple of what the recent checks cost.
    pub(crate) const LEAD: u64 = 4;
    /// Any worker could have won a check that is easier than this.
    pub(crate) const TELLING_STEPS: u64 = 100_000;
    pub(crate) const MAX_STREAK: u64 = 4;
}

pub(crate) mod resident_pace {
    /// An engine with no credit gets half the steps of the last fresh search, and each credit doubles that.
    pub(crate) const CREDITS: (i32, i32) = (-5, 3);
    pub(crate) const REWARD: i32 = 1;
    pub(crate) const PENALTY: i32 = 2;
    /// A shorter turn does not repay setting it up.
    pub(crate) const SHORTEST_TURN: u64 = 10_000;
}

pub(crate) mod resident_selectors {
    /// What retracted segments may leave behind before the engine is built anew, besides
    /// [`WASTE_PER_SIZE`] for each literal and term in force.
    pub(crate) const WASTE: usize = 5_000;
    pub(crate) const WASTE_PER_SIZE: usize = 2;
}

pub(crate) mod residues {
    /// Powers have few residues modulo these. The coefficients of lone variables are tried too, as those then drop out.
    pub(crate) const MODULI: [u32; 8] = [2, 3, 4, 5, 7, 8, 9, 16];
    /// The most combinations of residues that are tried at a time.
    pub(crate) const MAX_POINTS: u32 = 1 << 16;
}

pub(crate) mod schedule {
    /// The steps of a first slice with weight one, before the problem's size is added.
    pub(crate) const FIRST_SLICE: u64 = 5_000;
    pub(crate) const STEPS_PER_TERM: u64 = 15;
    /// A worker that is deep in one computation at its pause may go on this many times as long.
    pub(crate) const OVERRUN: u64 = 2;
    /// The longest clause that workers pass to each other.
    pub(crate) const SHARED_LENGTH: usize = 8;
}

pub(crate) mod squares {
    /// The worker lets its turns pass until it is owed this many steps, so that easy checks do not pay for it.
    pub(crate) const FIRST_TURN: u64 = 200_000;
}

pub(crate) mod traced {
    pub(crate) const FIRST_SLICE: u64 = 20_000;
}

pub(crate) mod unsolved {
    /// Lower degrees are within reach however they came about.
    pub(crate) const HIGH_DEGREE: u32 = 6;
}

pub(crate) mod written {
    /// It earns one step for every few of the workers'. Easy checks end before they have earned half a turn.
    pub(crate) const SHARE: u64 = 4;
    pub(crate) const FIRST_TURN: u64 = 4_000_000;
    /// Sectors that have not given up by then are likely to succeed, and earn this many more, step for step.
    pub(crate) const BONUS_DELAY: u64 = 30_000_000;
    pub(crate) const SECTOR_BONUS: u64 = 100_000_000;
    /// The workers have this many to themselves on a question from an optimum or an elimination, and a larger share.
    pub(crate) const QUERY_DELAY: u64 = 20_000_000;
    pub(crate) const QUERY_SHARE: u64 = 10;
    /// A question with more variables has mostly got them from its client, as multipliers.
    pub(crate) const QUERY_VARIABLES: usize = 16;
    /// With rounding errors, the first turn comes after this many, and a problem may be this many times larger.
    pub(crate) const ROUNDING_DELAY: u64 = 200_000;
    pub(crate) const ROUNDING_ROOM: usize = 20;
    /// What it may cost to complete a point at which rounding errors seem to satisfy a conjunction.
    pub(crate) const CANDIDATE_STEPS: u64 = 20_000_000;
    /// The most clauses, and the most variables in a component.
    pub(crate) const LARGEST: usize = 400;
    pub(crate) const MAX_VARIABLES: usize = 64;
}
