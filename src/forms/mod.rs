//! A conjunction as a person wrote it, with quotients and roots as functions and not as further variables.
//! `docs/forms.md` has the methods.
//!
//! The equations that define a variable are found as a [`Construction`]. Its quotients can then be
//! [cleared](clearing), an inequality in it be proved on [sectors](sectors) of the free variables, or the effect of
//! [rounding errors](rounding) on it be bounded.

mod chart;
mod clearing;
mod construction;
mod facts;
mod nominal;
mod rounding;
#[cfg(test)]
mod rounding_tests;
mod scaling;
mod sectors;
mod signs;
mod stated;
mod symmetry;
mod terms;
#[cfg(test)]
mod tests;
mod tidying;

pub(crate) use self::clearing::Cleared;
pub(crate) use self::facts::add_implied_facts;
pub(crate) use self::rounding::{Finding, RoundingErrors};
pub(crate) use self::sectors::{Sectors, Verdict};
pub(crate) use self::stated::is_tiny;
pub(crate) use self::tidying::Tidied;
