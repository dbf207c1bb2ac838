//! Constants of `forms/`.

/// Factoring is optional there, so it gets no more than this.
pub(crate) const FACTORING_STEPS: u64 = 3_000_000;
/// Each level of nested quotients takes two rounds to get its divisor's sign.
pub(crate) const FACT_ROUNDS: usize = 40;
/// Five variables that are not negative, without any symmetry, have 326.
pub(crate) const MAX_CHARTS: usize = 400;
/// Each blowing up doubles the charts.
pub(crate) const MAX_REFINEMENTS: usize = 5;
/// A box that is stuck this close to a wall of the cube is taken to be stuck because of it.
pub(crate) const NEAR_WALL: f64 = 1e-3;
