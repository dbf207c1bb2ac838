//! Pooled terms, their exact evaluation, and the way from them to clauses.

pub(crate) mod problem;
