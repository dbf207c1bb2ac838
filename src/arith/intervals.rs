//! Refutes constraints by propagating the signs and ranges of their variables.

use super::Literal;
use super::linear::Linear;
use crate::budget::{Budget, Budgeted};
use crate::ranges::conflict_among;

/// Required literals that contradict each other, if propagation shows any.
pub(super) fn refute(linear: &Linear, budget: &Budget) -> Budgeted<Option<Vec<Literal>>> {
    let mut literals: Vec<Literal> = linear.required().collect();
    literals.sort_by_key(|&literal| linear.meaning(literal).0.terms().len());
    let places = conflict_among(literals.iter().map(|&literal| linear.meaning(literal)), budget)?;
    Ok(places.map(|places| places.into_iter().map(|place| literals[place]).collect()))
}
