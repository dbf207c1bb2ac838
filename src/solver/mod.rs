//! The assertion stack: check, model, core.
