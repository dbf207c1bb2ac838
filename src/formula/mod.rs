//! Pooled terms, their exact evaluation, and the way from them to clauses.
//!
//! A term of the [pool](term) is [lowered](lower) once to a [circuit] over polynomial atoms. Its asserted
//! roots become [clauses] and give [bounds](propagation), both of which last until a pop. A search
//! [simplifies](simplify) the clauses and splits them into [problems](problem).
//! A model is then [evaluated](evaluate) on the original terms.

pub(crate) mod build;
pub(crate) mod circuit;
pub(crate) mod clauses;
pub(crate) mod error;
pub(crate) mod evaluate;
mod extended;
mod fold;
pub(crate) mod fraction;
pub(crate) mod free;
pub(crate) mod functions;
pub(crate) mod integers;
mod literal;
pub(crate) mod lower;
pub(crate) mod origin;
pub(crate) mod problem;
pub(crate) mod propagation;
pub(crate) mod real_function;
pub(crate) mod simplify;
mod sort;
mod substitute;
pub(crate) mod term;
pub(crate) mod threshold;
pub(crate) mod witness;
