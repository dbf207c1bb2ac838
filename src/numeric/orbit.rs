//! Sorts a root of symmetric equations, so that it meets inequalities that are not symmetric.
//!
//! A symmetry is only observed, at the root in hand. So the result is a proposal, as the root was.

use super::least_squares::Goal;
use crate::algebra::Relation;
use crate::budget::{Budget, Budgeted};
use crate::tuning::numeric::orbit::{MAX_VARIABLES, MAX_VISITS, TOLERANCE};

/// Exchanges two coordinates, and may negate both. With one place twice, it only negates.
#[derive(Clone, Copy)]
struct Swap {
    places: [usize; 2],
    sign: f64,
}

impl Swap {
    fn applied(self, point: &[f64]) -> Vec<f64> {
        let ([a, b], mut image) = (self.places, point.to_vec());
        (image[a], image[b]) = (self.sign * point[b], self.sign * point[a]);
        image
    }
}

/// An image of the root, under swaps of these places that keep the equations, at which the other goals hold.
pub(crate) fn sorted_root(
    goals: &[Goal],
    places: &[usize],
    root: &[f64],
    budget: &Budget,
) -> Budgeted<Option<Vec<f64>>> {
    if places.len() > MAX_VARIABLES {
        return Ok(None);
    }
    let (equations, others): (Vec<&Goal>, Vec<_>) =
        goals.iter().partition(|goal| goal.relation == Relation::Eq);
    let is_kept = |swap: &Swap| {
        let image = swap.applied(root);
        let mut equations = equations.iter().inspect(|goal| budget.charge(goal.poly.cost()));
        image != root && equations.all(|goal| goal.poly.is_near_zero(&image, TOLERANCE))
    };
    let pairs =
        places.iter().enumerate().flat_map(|(index, &a)| places[..=index].iter().map(move |&b| [a, b]));
    let swaps = Vec::from_iter(
        pairs.flat_map(|places| [1.0, -1.0].map(|sign| Swap { places, sign })).filter(is_kept),
    );
    let shortfall = |point: &[f64]| {
        let broken = others.iter().filter(|goal| !goal.relation.holds(goal.poly.sign(point)));
        broken.fold(0.0, |sum, goal| sum + 1.0 + goal.poly.value(point).abs())
    };
    let cost = root.len() + others.iter().map(|goal| goal.poly.cost()).sum::<usize>();
    let (mut waiting, mut visited) = (vec![(shortfall(root), root.to_vec())], Vec::new());
    // The image that breaks least goes first.
    while let Some(best) = (0..waiting.len()).min_by(|&a, &b| waiting[a].0.total_cmp(&waiting[b].0)) {
        budget.spend(waiting.len())?;
        let (own, point) = waiting.swap_remove(best);
        if own == 0.0 || visited.len() == MAX_VISITS {
            return Ok((own == 0.0).then_some(point));
        }
        if !visited.contains(&point) {
            budget.spend(cost * swaps.len())?;
            waiting.extend(
                swaps.iter().map(|swap| swap.applied(&point)).map(|image| (shortfall(&image), image)),
            );
            visited.push(point);
        }
    }
    Ok(None)
}
