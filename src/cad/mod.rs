//! Cylindrical algebraic decomposition: the store, the invariance rules, and their three users.

pub(crate) mod decomposition;
