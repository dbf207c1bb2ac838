//! Propagation of bounds. `docs/boxes.md` says who uses it for what.
//!
//! There is one rule for [sums](sum), one for products and one for each [`Function`]. A [`Network`] applies them
//! to a conjunction until little changes, and a [`Trace`] tells afterwards what a conflict rests on.
//!
//! Source: Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box consistency" (1999), for HC4.

mod function;
mod network;
mod rule;
mod signs;
mod sum;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use self::function::Function;
pub(crate) use self::network::{Ledger, Network, Products};
pub(crate) use self::rule::{Row, Rule};
pub(crate) use self::signs::signs_by_terms;
pub(crate) use self::sum::{Reach, reach_of_others};
pub(crate) use self::trace::{Inference, Trace, conflict_among};
