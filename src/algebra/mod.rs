//! Exact arithmetic: integers, polynomials and real algebraic numbers. Knows no logic.

mod accumulator;
pub(crate) mod elimination;
pub(crate) mod factor;
mod int;
mod modular;
mod monomial;
mod poly;
mod product;
mod rational;
pub(crate) mod real;
mod record;
#[cfg(feature = "replay")]
pub(crate) mod replay;
mod sign;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod upoly;

pub(crate) use int::Int;
pub(crate) use monomial::{Monomial, Var};
pub(crate) use poly::Poly;
pub(crate) use rational::Rational;
pub use sign::Relation;
pub(crate) use sign::Sign;
pub(crate) use upoly::UPoly;
