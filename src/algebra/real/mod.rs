//! Real algebraic numbers, and signs and roots of polynomials over points made of them.
//!
//! The files for numbers, generators and points import each other, because the data is recursive: a number's field
//! is built over other numbers, and its sign is found by evaluating polynomials at them.

mod algebraic;
mod ball;
mod bernstein;
mod bracket;
mod dyadic;
mod element;
#[cfg(test)]
mod element_tests;
mod elementary;
mod enclosed;
mod evaluate;
mod expansion;
mod fibre;
mod generator;
mod interval;
mod isolate;
mod key;
mod minimal;
mod number;
mod order;
mod parameter;
mod point;
mod range;
mod rolle;
mod root;
#[cfg(test)]
mod test_order;
#[cfg(test)]
mod tests;
mod tower;
mod transform;
mod value;
mod vanishing;

pub(crate) use ball::Ball;
pub(crate) use element::{quotient_at, value_at};
pub(crate) use elementary::{Elementary, Estimate, PI, Precision};
pub(crate) use enclosed::{Enclosed, enclosed_coordinate};
pub(crate) use evaluate::sign_at;
#[cfg(any(test, feature = "replay"))]
pub(crate) use fibre::fibre_of;
pub(crate) use fibre::{Fibre, fibre_at};
pub(crate) use interval::Interval;
pub(crate) use key::{Exact, Identity, IsolatedRoot};
pub(crate) use number::Real;
pub(crate) use order::{
    are_distinct, distinct_values, outermost, place_among, simple_between, sorted_by_value,
};
pub(crate) use parameter::real_points;
pub(crate) use point::Point;
pub(crate) use range::{End, Range};
pub(crate) use rolle::fibre_in_field;
pub use value::{AlgebraicNumber, Value};
