//! A conjunction as a person wrote it, with quotients and roots as functions and not as further variables.
//! `docs/forms.md` has the methods.
//!
//! The equations that define a variable are found as a [`Construction`]. Its quotients can then be
//! [cleared](clearing), or an inequality in it be proved on [sectors](sectors) of the free variables.

mod chart;
mod clearing;
mod construction;
mod facts;
mod scaling;
mod sectors;
mod signs;
mod symmetry;
#[cfg(test)]
mod tests;

pub(crate) use self::clearing::Cleared;
pub(crate) use self::facts::add_implied_facts;
pub(crate) use self::sectors::{Sectors, Verdict};
