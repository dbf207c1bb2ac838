//! A solver for nonlinear real arithmetic, built on cylindrical algebraic decomposition (CAD) with
//! equational constraints.
//!
//! | To | Use |
//! |---|---|
//! | solve formulas built in Rust | [`solver`] |
//! | add real arithmetic to your own SMT engine | [`theory`] |
//! | run SMT-LIB text | [`smtlib`] |
//! | decompose real space into cells | [`solver::decomposition`] |

#![deny(unsafe_code)]
#![warn(missing_docs)]
#![cfg_attr(test, allow(clippy::disallowed_methods))]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("eqcad needs a 64-bit target: its arithmetic works on 64-bit words");

mod algebra;
mod analysis;
mod arith;
mod budget;
mod cad;
mod collections;
mod fault;
mod ffi;
mod forms;
mod formula;
mod numeric;
mod optimise;
mod proof;
mod quantifiers;
mod ranges;
mod search;
pub mod smtlib;
pub mod solver;
mod squares;
mod statistics;
mod systems;
pub mod theory;
mod tuning;

pub use algebra::Relation;
pub use algebra::real::{AlgebraicNumber, Value};
#[cfg(feature = "replay")]
#[doc(hidden)]
pub use algebra::replay::replay;
pub use budget::{Interrupt, Limits, Progress, Reason, Watch};
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use statistics::Statistics;
