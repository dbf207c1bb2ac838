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
/// A variable that is bounded by this on both sides is taken for a rounding error. Half precision has half of it.
pub(crate) const TINY: f64 = 1.0 / 1024.0;
/// With fewer tiny bounds, a problem is not expected to be about rounding errors.
pub(crate) const MIN_TINY_BOUNDS: usize = 4;
/// A nominal value with more terms is not multiplied out any further.
pub(crate) const LONGEST_NOMINAL: usize = 2_000;
/// A candidate lies this share of a side's width inside it, since a bound may be strict or rounded.
pub(crate) const INSIDE: f64 = 1.0 / 65536.0;
/// Of all boxes that wait together, which take 16 bytes each.
pub(crate) const MAX_WAITING_SIDES: usize = 2_000_000;
/// What the search for a better origin may cost, and how many places it tries along each axis.
pub(crate) const SHIFTING_STEPS: u64 = 1_000_000;
pub(crate) const MAX_SHIFTS_TRIED: usize = 3;
/// What factoring one condition may cost before any other method has had its turn.
pub(crate) const TIDYING_STEPS: u64 = 300_000;
/// Sectors put a polynomial in the place of the variable that names it, unless a condition gets more terms than this.
pub(crate) const LONGEST_INLINED: usize = 60;
