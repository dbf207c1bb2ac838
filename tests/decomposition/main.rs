//! The decomposition as its users see it: the library type, and `eqcad cad`.

#[cfg(feature = "cli")]
mod command;
mod library;
mod towers;
