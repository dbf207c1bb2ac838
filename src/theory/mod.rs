//! The theory plugin: constraints in, a sample point or a conflict core out.
