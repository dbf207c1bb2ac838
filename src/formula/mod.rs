//! Pooled terms, their exact evaluation, and the way from them to clauses.

pub(crate) mod build;
pub(crate) mod error;
pub(crate) mod problem;
pub(crate) mod term;
