//! Decides formulas with transcendental functions. `docs/transcendental.md` has the methods.
//!
//! A formula is split into [cases](cases), each of which is a [system](system) of conditions on a graph of terms. One
//! with a single variable is covered by [series](line), and any other by [boxes](boxes). [Descent](finder) proposes
//! solutions, and each is [proved](solution) before it counts. Beside these, [axioms](axioms) let the exact engines
//! work on the problem with its functions forgotten.

mod arithmetic;
mod axioms;
mod boxes;
mod builder;
mod cases;
mod dependencies;
mod elimination;
mod finder;
mod germ;
mod line;
mod network;
mod search;
mod skeleton;
mod solution;
mod system;

pub(crate) use self::axioms::Axioms;
pub(crate) use self::search::{Analysis, Verdict};
