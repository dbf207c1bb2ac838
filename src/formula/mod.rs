//! Pooled terms, their exact evaluation, and the way from them to clauses.
//!
//! A term of the [pool](term) is [lowered](lower) once to a [circuit] over polynomial atoms. Each check
//! turns the circuit's asserted roots into [clauses], [simplifies](simplify) those, and splits them into
//! [problems](problem) for the search. A model is then [evaluated](evaluate) on the original terms.

pub(crate) mod build;
pub(crate) mod circuit;
pub(crate) mod clauses;
pub(crate) mod error;
pub(crate) mod evaluate;
mod fold;
mod fraction;
pub(crate) mod lower;
pub(crate) mod origin;
pub(crate) mod problem;
pub(crate) mod simplify;
mod substitute;
pub(crate) mod term;
pub(crate) mod witness;
