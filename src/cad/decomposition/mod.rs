//! The full decomposition.
