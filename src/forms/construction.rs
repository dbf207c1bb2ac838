//! Finds the equations that each define one variable in terms of earlier ones: quotients, roots, and the
//! coordinates of a geometric construction.

use super::signs::KnownSigns;
use crate::algebra::{Poly, Relation, Sign, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, sorted_set};

/// `below * var^degree = above`.
pub(super) struct Definition {
    pub(super) var: Var,
    pub(super) degree: u32,
    pub(super) above: Poly,
    pub(super) below: Poly,
    /// For an even degree, the conditions allow the variable only this sign, besides zero.
    pub(super) side: Sign,
    /// The place of the equation among the conditions.
    pub(super) place: usize,
}

/// A solution of the conditions is given by its free variables, unless a divisor is zero there.
pub(super) struct Construction {
    /// Each comes after those that it uses.
    pub(super) definitions: Vec<Definition>,
    /// The places of the other conditions.
    pub(super) rest: Vec<usize>,
    pub(super) free: Vec<Var>,
}

impl Construction {
    /// One whose divisors the conditions keep from zero. `may_define` is asked with a variable and its degree.
    pub(super) fn of(
        conditions: &[Condition],
        known: &mut KnownSigns,
        may_define: impl Fn(Var, u32) -> bool,
        budget: &Budget,
    ) -> Budgeted<Construction> {
        let definition = |var: Var, place: usize| {
            let (equation, degree) = (conditions[place].0, conditions[place].0.degree(var));
            if !may_define(var, degree) {
                return Ok(None);
            }
            let side = if degree % 2 == 0 { known.of_variable(var, budget)?.side() } else { None };
            let Some(definition) = Definition::shaped(equation, var, place, side, budget)? else {
                return Ok(None);
            };
            Ok((!known.of(&definition.below, budget)?.contains(Sign::Zero)).then_some(definition))
        };
        Construction::by(conditions, definition, budget)
    }

    /// Takes the definitions off from the last. `read` is asked with a variable and the place of its equation.
    pub(super) fn by(
        conditions: &[Condition],
        mut read: impl FnMut(Var, usize) -> Budgeted<Option<Definition>>,
        budget: &Budget,
    ) -> Budgeted<Construction> {
        let mut equations: Map<Var, Vec<usize>> = Map::default();
        for (place, (poly, _)) in conditions.iter().enumerate().filter(|entry| entry.1.1 == Relation::Eq) {
            poly.vars().into_iter().for_each(|var| equations.entry(var).or_default().push(place));
        }
        let mut free = sorted_set(conditions.iter().flat_map(|condition| condition.0.vars()));
        let (mut definitions, mut untried) = (Vec::<Definition>::new(), free.clone());
        // A variable can be defined once only one equation has it. People and terms alike name later things later.
        while let Some(index) =
            untried.iter().rposition(|var| equations.get(var).is_some_and(|places| places.len() == 1))
        {
            budget.spend(untried.len() + equations.len())?;
            let var = untried.remove(index);
            let place = equations[&var][0];
            if let Some(definition) = read(var, place)? {
                equations.values_mut().for_each(|places| places.retain(|&other| other != place));
                free.retain(|&other| other != var);
                definitions.push(definition);
            }
        }
        definitions.reverse();
        let defining = sorted_set(definitions.iter().map(|definition| definition.place));
        let rest = (0..conditions.len()).filter(|place| defining.binary_search(place).is_err()).collect();
        Ok(Construction { definitions, rest, free })
    }
}

impl Definition {
    /// `None` unless the equation has that shape. An even root needs the `side` that the conditions allow it.
    pub(super) fn shaped(
        equation: &Poly,
        var: Var,
        place: usize,
        side: Option<Sign>,
        budget: &Budget,
    ) -> Budgeted<Option<Definition>> {
        let degree = equation.degree(var);
        budget.spend(10 * equation.terms().len() + degree as usize)?;
        let is_pure = equation.terms().iter().all(|term| [0, degree].contains(&term.0.degree(var)));
        let side = if degree % 2 == 1 { Some(Sign::Positive) } else { side };
        Ok(side.filter(|_| is_pure).map(|side| {
            let mut coefficients = equation.coefficients(var);
            let (below, above) = (coefficients.swap_remove(degree as usize), -&coefficients[0]);
            Definition { var, degree, above, below, side, place }
        }))
    }
}
