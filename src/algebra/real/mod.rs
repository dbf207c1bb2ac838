//! Real algebraic numbers, and signs and roots of polynomials over points made of them.

mod algebraic;
mod bracket;
mod evaluate;
mod fibre;
mod interval;
mod isolate;
mod number;
mod point;
mod range;
mod separation;
#[cfg(test)]
mod tests;
mod tower;
mod value;

pub(crate) use evaluate::sign_at;
#[cfg(any(test, feature = "replay"))]
pub(crate) use fibre::fibre_of;
pub(crate) use fibre::{Fibre, fibre_at, value_at};
pub(crate) use interval::Interval;
pub(crate) use number::{Real, simple_between};
pub(crate) use point::Point;
pub(crate) use range::{End, Range};
pub(crate) use separation::separate;
pub use value::{AlgebraicNumber, Value};
