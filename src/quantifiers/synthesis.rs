//! Finds constants that enter universal parts linearly, by asking that those parts be sums of squares.
//!
//! That only proposes values. The game decides whether they extend to a model.

use super::determinant::as_determinant;
use super::formula::{Formula, View};
use super::game::{Game, Question};
use crate::algebra::real::Point;
use crate::algebra::{Int, Monomial, Poly, Sign, Signs, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::search::Finding;
use crate::squares::{Requirement, Synthesis};

/// What is kept from turn to turn.
#[derive(Default)]
pub(super) struct Proposals {
    synthesis: Option<Synthesis>,
    untested: Option<Point>,
}

impl Game {
    /// A model of an open formula. Fails with [`Reason::Incomplete`] when nothing is left to try.
    pub(super) fn synthesise(
        &mut self,
        open: Formula,
        proposals: &mut Proposals,
        budget: &Budget,
    ) -> Budgeted<Point> {
        loop {
            if let Some(values) = &proposals.untested
                && let Finding::Sat(win) = self.play(Question::new(open, values), budget)?
            {
                return Ok(win.point);
            }
            proposals.untested = None;
            let synthesis = match &mut proposals.synthesis {
                Some(synthesis) => synthesis,
                none => none.insert(self.synthesis(open, budget)?),
            };
            let values = synthesis.advance(budget)?;
            proposals.untested =
                values.map(|values| values.into_iter().map(|(var, value)| (var, value.into())).collect());
        }
    }

    fn synthesis(&mut self, open: Formula, budget: &Budget) -> Budgeted<Synthesis> {
        let parts = self.formulas.conjuncts(open);
        let is_universal = |part: Formula| matches!(self.formulas.view(part), View::Forall);
        let universals = parts.iter().filter(|&&part| is_universal(part));
        let unknowns = sorted_set(universals.flat_map(|&part| self.formulas.free(part)).copied());
        let mut requirements = Vec::new();
        for &part in &parts {
            let is_plain = matches!(self.formulas.view(part), View::Atom(poly, signs)
                if signs != !Signs::ZERO && degree_in(poly, &unknowns) == 1 && poly.total_degree() == 1);
            let is_about_unknowns =
                self.formulas.free(part).iter().all(|var| unknowns.binary_search(var).is_ok());
            if is_universal(part) || (is_plain && is_about_unknowns) {
                for case in self.conjunctions(!part, budget)? {
                    requirements.extend(requirement(case, &unknowns)?);
                }
            }
        }
        let (mut linear, others): (Vec<_>, Vec<_>) =
            requirements.into_iter().partition(|each| degree_in(&each.poly, &unknowns) == 1);
        let (count, direction) = (linear.len(), self.formulas.new_var());
        for other in others {
            let diagonals =
                linear[..count].iter().map(|each| in_variables_of(&each.poly, &other.poly, &unknowns));
            let entries = as_determinant(&other.poly, &Vec::from_iter(diagonals), &unknowns, budget)?;
            let [first, mixed, second] = entries.ok_or(Reason::Incomplete)?;
            let poly = Poly::from_coefficients(&[first, mixed.scaled(&Int::from(2)), second], direction);
            linear.push(Requirement { poly, direction: Some(direction), ..other });
        }
        if linear.is_empty() { Err(Reason::Incomplete) } else { Ok(Synthesis::new(linear, unknowns)) }
    }
}

/// Rules out a case by denying its longest inequality with unknowns. `None` if no condition has any.
fn requirement(case: Vec<(Poly, Signs)>, unknowns: &[Var]) -> Budgeted<Option<Requirement>> {
    let (goals, hypotheses): (Vec<_>, Vec<_>) =
        case.into_iter().partition(|fact| degree_in(&fact.0, unknowns) > 0);
    if goals.is_empty() {
        return Ok(None);
    }
    let goals =
        goals.into_iter().filter(|fact| fact.1.contains(Sign::Positive) && degree_in(&fact.0, unknowns) <= 2);
    let (goal, _) = goals.max_by_key(|fact| fact.0.terms().len()).ok_or(Reason::Incomplete)?;
    let (zero, not_negative): (Vec<_>, Vec<_>) =
        hypotheses.into_iter().partition(|fact| fact.1 == Signs::ZERO);
    let [zero, not_negative] =
        [zero, not_negative].map(|facts| facts.into_iter().map(|fact| fact.0).collect());
    Ok(Some(Requirement { poly: goal.negated(), not_negative, zero, direction: None }))
}

fn degree_in(poly: &Poly, vars: &[Var]) -> u32 {
    let own = |monomial: &Monomial| {
        monomial
            .powers()
            .iter()
            .filter(|power| vars.binary_search(&power.0).is_ok())
            .map(|power| power.1)
            .sum()
    };
    poly.terms().iter().map(|term| own(&term.0)).max().unwrap_or(0)
}

/// Each quantifier has variables of its own. Where two have equally many, they are probably meant to be the same.
fn in_variables_of(poly: &Poly, other: &Poly, unknowns: &[Var]) -> Poly {
    let bound = |poly: &Poly| {
        Vec::from_iter(poly.vars().into_iter().filter(|var| unknowns.binary_search(var).is_err()))
    };
    let (own, theirs) = (bound(poly), bound(other));
    poly.renamed(|var| {
        own.binary_search(&var).ok().filter(|_| own.len() == theirs.len()).map_or(var, |place| theirs[place])
    })
}
