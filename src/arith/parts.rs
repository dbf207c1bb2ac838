//! Splits conditions into parts that share no variable, and puts the solutions of the parts together.

use super::Condition;
use crate::algebra::Var;
use crate::algebra::real::Point;
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;

/// Conditions that share no variable with the others.
pub(crate) struct Part {
    pub(crate) places: Vec<usize>,
    pub(crate) vars: Vec<Var>,
}

/// Those with the fewest variables come first.
pub(crate) fn independent_parts(conditions: &[Condition], budget: &Budget) -> Budgeted<Vec<Part>> {
    let mut users: Map<Var, Vec<usize>> = Map::default();
    for (place, (poly, _)) in conditions.iter().enumerate() {
        budget.spend(10 * poly.terms().len())?;
        poly.vars().into_iter().for_each(|var| users.entry(var).or_default().push(place));
    }
    let (mut parts, mut is_placed) = (Vec::new(), vec![false; conditions.len()]);
    for first in 0..conditions.len() {
        let (mut part, mut waiting) = (Part { places: Vec::new(), vars: Vec::new() }, vec![first]);
        while let Some(place) = waiting.pop() {
            if !std::mem::replace(&mut is_placed[place], true) {
                part.places.push(place);
                for (var, places) in
                    conditions[place].0.vars().iter().filter_map(|var| users.remove_entry(var))
                {
                    part.vars.push(var);
                    waiting.extend(places);
                }
            }
        }
        part.places.sort_unstable();
        parts.extend((!part.places.is_empty()).then_some(part));
    }
    parts.sort_by_key(|part| part.vars.len());
    Ok(parts)
}

/// Each way to take one point of every factor, as one point.
pub(crate) fn combinations(factors: &[Vec<Point>]) -> impl Iterator<Item = Point> {
    let first = factors.iter().all(|factor| !factor.is_empty()).then(|| vec![0; factors.len()]);
    let choices = std::iter::successors(first, |choice| {
        let place = (0..choice.len()).find(|&place| choice[place] + 1 < factors[place].len())?;
        Some([&vec![0; place][..], &[choice[place] + 1], &choice[place + 1..]].concat())
    });
    choices.map(|choice| {
        let chosen = factors.iter().zip(choice).flat_map(|(factor, index)| factor[index].iter());
        chosen.map(|(var, value)| (var, value.clone())).collect()
    })
}
