//! The tuning constants of `numeric/`.

pub(crate) mod boxes_charts {
    /// A side that is this short for its size becomes part of the coefficients.
    pub(crate) const THIN: f64 = 1e-14;
}

pub(crate) mod boxes_patch {
    /// With more inequalities than this, pairs of them are not tried.
    pub(crate) const MAX_PAIRED: usize = 12;
    /// No side is halved below this length.
    pub(crate) const SHORTEST: f64 = 1e-13;
}

pub(crate) mod boxes_program {
    /// A variable that comes this near to an end of its range, scaled to size one, is not pushed towards it.
    pub(crate) const NEAR: f64 = 1e-3;
}

pub(crate) mod boxes_relaxation {
    /// The most entries in the linear program of one box.
    pub(crate) const MAX_TABLEAU: usize = 400_000;
    /// A side is not split once it is this short for its size, or lies this far out.
    pub(crate) const SHORTEST: f64 = 1e-10;
    pub(crate) const FARTHEST: f64 = 1e12;
    /// A box that was narrowed to this share of its volume is narrowed again rather than split.
    pub(crate) const PROGRESS: f64 = 0.4;
}

pub(crate) mod boxes_simplex {
    /// Rows and columns are taken to be scaled to size one, and anything below this is noise.
    pub(crate) const NOISE: f64 = 1e-9;
}

pub(crate) mod boxes_subdivision {
    /// The highest degree of a patch in one variable.
    pub(crate) const MAX_DEGREE: usize = 64;
    /// The most coefficients of one patch, and of all that wait.
    pub(crate) const MAX_COEFFICIENTS: usize = 1 << 19;
    pub(crate) const MAX_WAITING: usize = 1 << 23;
}

pub(crate) mod forms {
    /// A form depends on earlier ones if the squared sine of its angle to them is below this.
    pub(crate) const DEPENDENT: f64 = 1e-11;
}

pub(crate) mod least_squares {
    /// A residual below this counts as zero.
    pub(crate) const TOLERANCE: f64 = 1e-11;
    pub(crate) const MAX_ITERATIONS: usize = 150;
    /// Of conjugate gradients for one step, unless there are more variables than this.
    pub(crate) const INNER_ITERATIONS: usize = 60;
}

pub(crate) mod local_minimum {
    /// How often the multipliers are updated, and the most Newton steps in between.
    pub(crate) const ROUNDS: usize = 24;
    pub(crate) const STEPS_PER_ROUND: usize = 60;
    /// The violation at which the search ends, and the most that a result may have.
    pub(crate) const FEASIBLE: f64 = 1e-11;
    pub(crate) const NEARLY_FEASIBLE: f64 = 1e-6;
    /// The greatest weight of the violation against the objective.
    pub(crate) const MAX_PENALTY: f64 = 1e9;
    /// A descent that takes a coordinate beyond this has diverged.
    pub(crate) const FAR_AWAY: f64 = 1e10;
}

pub(crate) mod matrix {
    /// With each row scaled to size one, a smaller pivot counts as zero.
    pub(crate) const SMALLEST_PIVOT: f64 = 1e-11;
}

pub(crate) mod newton {
    pub(crate) const MAX_ITERATIONS: usize = 80;
    /// How many lengths of a step are tried, each half the last.
    pub(crate) const MAX_HALVINGS: i32 = 12;
    /// After a relative step below this, the error is about that of rounding.
    pub(crate) const LAST_STEP: f64 = 1e-9;
    /// Steps are relative to a coordinate, or to this if it is smaller.
    pub(crate) const SMALLEST_UNIT: f64 = 1e-4;
}

pub(crate) mod semidefinite {
    pub(crate) const MAX_ITERATIONS: usize = 60;
    /// The share of the way to the boundary that a step may go, and the factor by which a trial step shrinks.
    pub(crate) const CAUTION: f64 = 0.9;
    pub(crate) const SHORTEST_STEP: f64 = 1e-3;
    /// A pivot of the Schur complement that keeps less of its diagonal entry is rounding noise.
    pub(crate) const NOISE: f64 = 1e-15;
    /// The path is followed until the duality gap is this small, or the forms are missed by [`LARGEST_RESIDUAL`].
    pub(crate) const FINAL_GAP: f64 = 1e-10;
    pub(crate) const LARGEST_RESIDUAL: f64 = 1e-7;
    /// A gap or a margin below this may be zero.
    pub(crate) const NEARLY_ZERO: f64 = 1e-6;
    /// The gap shrinks by this factor between the two points of `Finding::Singular`.
    pub(crate) const CONTRAST: f64 = 100.0;
}

pub(crate) mod graph {
    /// A box that is narrower than this has most likely met a point of equality that it cannot settle.
    pub(crate) const NARROWEST: f64 = 1e-6;
    /// No side is split while it is this many times narrower than another.
    pub(crate) const WIDEST_RATIO: f64 = 16.0;
    /// Points of equality are sought among the fractions with no larger denominator.
    pub(crate) const LONGEST_DENOMINATOR: u32 = 100;
    /// What the exact value and slopes at one point may cost.
    pub(crate) const EXACT_STEPS: u64 = 10_000_000;
}

pub(crate) mod orbit {
    /// Every pair of variables is tried.
    pub(crate) const MAX_VARIABLES: usize = 16;
    pub(crate) const MAX_VISITS: usize = 40;
    /// How closely an image of a root must solve the equations.
    pub(crate) const TOLERANCE: f64 = 1e-9;
}
