//! Textbook algebra: polynomials, resultants, signs, and real algebraic points.

mod dense;
mod isolate;
mod numbers;
mod point;
mod poly;
mod signs;

pub(crate) use self::dense::{discriminant, resultant};
pub(crate) use self::numbers::{from_digits, gcd, product_of, ratio};
pub(crate) use self::point::{Number, Point};
pub(crate) use self::poly::{Poly, Var};
pub(crate) use self::signs::Signs;
