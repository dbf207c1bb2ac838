//! Finds small whole combinations of vectors that are zero, such as those between the angles of a problem.

use std::hash::Hash;

use crate::algebra::{Int, Rational};
use crate::budget::{Budget, Budgeted};
use crate::collections::StackSet;
use crate::squares::Echelon;

/// Places of vectors, each with a weight.
pub(super) type Combination = Vec<(usize, Rational)>;

/// For each vector that depends on earlier ones, a combination that is zero. The weights are whole, except for those of
/// the first `free` vectors.
pub(super) fn dependencies<K: Hash + Eq>(
    vectors: Vec<Vec<(K, Rational)>>,
    free: usize,
    budget: &Budget,
) -> Budgeted<Vec<Combination>> {
    let (mut keys, mut echelon, mut found) = (StackSet::default(), Echelon::default(), Vec::new());
    for (place, vector) in vectors.into_iter().enumerate() {
        let vector = Vec::from_iter(vector.into_iter().map(|(key, value)| (keys.insert_full(key).0, value)));
        if place >= free && echelon.remainder(vector.clone(), budget)?.is_empty() {
            let mut weights = echelon.quotient(vector.clone(), budget)?;
            weights.push((place, Rational::from(-1)));
            let mut bound = weights.iter().filter(|weight| weight.0 >= free);
            let scale = Rational::from(
                bound.try_fold(Int::ONE, |scale, weight| scale.lcm_within(weight.1.denominator(), budget))?,
            );
            found.push(weights.into_iter().map(|(place, weight)| (place, &weight * &scale)).collect());
        }
        echelon.insert(vector, |rest| rest.len().checked_sub(1), budget)?;
    }
    Ok(found)
}
