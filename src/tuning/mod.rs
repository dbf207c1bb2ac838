//! The constants that decide what is tried, and for how long: a file for each layer, and in it a module for each file
//! that reads some.
//!
//! Limits on the input, and constants that an error bound or a data layout needs, stay beside their code.

pub(crate) mod algebra;
pub(crate) mod analysis;
pub(crate) mod arith;
pub(crate) mod cad;
pub(crate) mod forms;
pub(crate) mod formula;
pub(crate) mod numeric;
pub(crate) mod optimise;
pub(crate) mod proof;
pub(crate) mod quantifiers;
pub(crate) mod ranges;
pub(crate) mod search;
pub(crate) mod solver;
pub(crate) mod squares;
pub(crate) mod systems;
pub(crate) mod theory;
