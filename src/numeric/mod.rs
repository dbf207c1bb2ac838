//! Floating-point methods. They know no logic, and what they find is a proposal unless a file says otherwise.

pub(crate) mod boxes;
mod cholesky;
mod float_poly;
mod forms;
mod fraction;
pub(crate) mod graph;
pub(crate) mod least_squares;
pub(crate) mod local_minimum;
mod matrix;
pub(crate) mod newton;
pub(crate) mod orbit;
pub(crate) mod semidefinite;

pub(crate) use self::float_poly::FloatPoly;
pub(crate) use self::forms::{Coefficient, Forms};
pub(crate) use self::fraction::simple_fraction;
pub(crate) use self::matrix::Matrix;
