//! Incomplete searches for a model, whose proposals are checked exactly.
