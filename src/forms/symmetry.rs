//! Finds the permutations of a construction's free variables that keep its conditions.

use super::construction::Construction;
use crate::algebra::{Monomial, Poly, Sign, Signs, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, StackSet, sorted_set};

/// For each place among the free variables, the place that it goes to.
pub(super) type Permutation = Vec<usize>;

/// Stands for the variable that an equation defines.
const DEFINED: Var = Var(0);

/// Those under which the image of a solution is a solution. The variables must be few.
pub(super) fn symmetries(
    construction: &Construction,
    conditions: &[Condition],
    budget: &Budget,
) -> Budgeted<Vec<Permutation>> {
    let (mut names, mut symmetries) = (StackSet::default(), Vec::new());
    let identity = Vec::from_iter(0..construction.free.len());
    let original = image(construction, conditions, &identity, &mut names, budget)?;
    for permutation in permutations(identity.len()) {
        if image(construction, conditions, &permutation, &mut names, budget)? == original {
            symmetries.push(permutation);
        }
    }
    Ok(symmetries)
}

fn permutations(count: usize) -> Vec<Permutation> {
    (0..count).fold(vec![Vec::new()], |shorter, next| {
        let longer = |old: &Permutation, place: usize| [&old[..place], &[next], &old[place..]].concat();
        shorter.iter().flat_map(|old| (0..=next).map(move |place| longer(old, place))).collect()
    })
}

/// All conditions with their variables renamed. A defined variable is named after its renamed definition, so two
/// get the same name only if they are the same function of the free ones.
fn image(
    construction: &Construction,
    conditions: &[Condition],
    permutation: &[usize],
    names: &mut StackSet<(Poly, Sign)>,
    budget: &Budget,
) -> Budgeted<Vec<(Poly, Signs)>> {
    let first_defined = 1 + permutation.len();
    let mut renaming: Map<Var, Var> = construction
        .free
        .iter()
        .zip(permutation)
        .map(|(&var, &place)| (var, Var(1 + place as u32)))
        .collect();
    for definition in &construction.definitions {
        renaming.insert(definition.var, DEFINED);
        let equation = renamed(conditions[definition.place], &renaming, budget)?.0;
        let (name, _) = names.insert_full((equation, definition.side));
        renaming.insert(definition.var, Var((first_defined + name) as u32));
    }
    let images = conditions.iter().map(|&condition| renamed(condition, &renaming, budget));
    images.collect::<Budgeted<Vec<_>>>().map(sorted_set)
}

/// In a normal form. Two variables may get the same name.
fn renamed(
    (poly, relation): Condition,
    renaming: &Map<Var, Var>,
    budget: &Budget,
) -> Budgeted<(Poly, Signs)> {
    budget.spend(30 * poly.terms().len())?;
    let terms = poly.terms().iter().map(|(monomial, coefficient)| {
        let powers =
            monomial.powers().iter().map(|(var, exponent)| Monomial::power(renaming[var], *exponent));
        (powers.fold(Monomial::default(), |product, power| product.times(&power)), coefficient.clone())
    });
    let (content, poly) = Poly::from_terms(terms).into_primitive_within(budget)?;
    let signs = Signs::from(relation);
    Ok((poly, if content.is_negative() { signs * Sign::Negative } else { signs }))
}
