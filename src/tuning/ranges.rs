//! Constants of `ranges/`.

/// How often a rule is applied on average before propagation gives up.
pub(crate) const REVISIONS: usize = 10;
/// An end that moves by less than this share of its size, and of the range's width, is not worth another round.
pub(crate) const PROGRESS: f64 = 0.1;
