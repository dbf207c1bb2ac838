//! Incomplete searches for a model. They may propose anything, since every proposal is checked exactly.

mod descent;
mod fixed_side;
mod float_poly;
mod least_squares;
mod local_search;
mod rounding;
mod subtropical;

pub(super) use self::descent::Descent;
pub(super) use self::fixed_side::{FixedSide, Side};
pub(super) use self::local_search::LocalSearch;
pub(super) use self::subtropical::Subtropical;
