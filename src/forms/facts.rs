//! Settles the atoms whose truth is plain from the facts, such as that a divisor is not zero.

use super::signs::KnownSigns;
use crate::algebra::{Poly, Relation, Sign, Signs};
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{Lit, Problem};
use crate::tuning::forms::FACT_ROUNDS;

/// Adds unit clauses that follow from the problem, and leave fewer conjunctions to go through.
pub(crate) fn add_implied_facts(problem: &mut Problem, budget: &Budget) -> Budgeted<()> {
    let (mut known, mut truths) = (KnownSigns::default(), vec![None; problem.atoms.len()]);
    let mut facts: Vec<Lit> = Vec::new();
    for _ in 0..FACT_ROUNDS {
        let count = facts.len();
        let mut found = forced(problem, &truths, budget)?;
        if found.is_empty() {
            learn_quotient_signs(problem, &facts, &mut known, budget)?;
            found = settled(problem, &truths, &mut known, budget)?;
        }
        for lit in found {
            if truths[lit.var().index()].is_none() {
                truths[lit.var().index()] = Some(lit.is_positive());
                facts.push(lit);
                problem
                    .condition(lit)
                    .map_or(Ok(()), |(poly, relation)| known.learn(poly, relation.into(), budget))?;
            }
        }
        if facts.len() == count {
            break;
        }
    }
    problem.clauses.extend(facts.into_iter().map(|lit| vec![lit]));
    Ok(())
}

/// The last literal of each clause whose others are false.
fn forced(problem: &Problem, truths: &[Option<bool>], budget: &Budget) -> Budgeted<Vec<Lit>> {
    let mut forced = Vec::new();
    for clause in problem.all_clauses() {
        budget.spend(2 * clause.len())?;
        let mut possible = clause.iter().filter(|lit| truths[lit.var().index()] != Some(!lit.is_positive()));
        if let (Some(&only), None) = (possible.next(), possible.next())
            && truths[only.var().index()].is_none()
        {
            forced.push(only);
        }
    }
    Ok(forced)
}

/// The literals of the open clauses that the known signs decide.
fn settled(
    problem: &Problem,
    truths: &[Option<bool>],
    known: &mut KnownSigns,
    budget: &Budget,
) -> Budgeted<Vec<Lit>> {
    let (mut settled, mut is_seen) = (Vec::new(), vec![false; truths.len()]);
    let is_open =
        |clause: &&[Lit]| !clause.iter().any(|lit| truths[lit.var().index()] == Some(lit.is_positive()));
    for &lit in problem.all_clauses().filter(is_open).flatten() {
        let is_new =
            truths[lit.var().index()].is_none() && !std::mem::replace(&mut is_seen[lit.var().index()], true);
        if let Some((poly, relation)) = problem.condition(lit).filter(|_| is_new) {
            let (signs, asked) = (known.of(poly, budget)?, Signs::from(relation));
            settled.extend((!signs.meets(asked)).then_some(!lit).or(signs.implies(asked).then_some(lit)));
        }
    }
    Ok(settled)
}

/// An equation `below * var = above` gives the variable a sign, if the two have theirs.
fn learn_quotient_signs(
    problem: &Problem,
    facts: &[Lit],
    known: &mut KnownSigns,
    budget: &Budget,
) -> Budgeted<()> {
    for (poly, _) in
        facts.iter().filter_map(|&lit| problem.condition(lit)).filter(|fact| fact.1 == Relation::Eq)
    {
        let Some(var) = poly.vars().pop().filter(|&var| poly.degree(var) == 1) else { continue };
        let [rest, below] = &poly.coefficients(var)[..] else { continue };
        let divisor = known.of(below, budget)?;
        if !divisor.contains(Sign::Zero) {
            let signs = known.of(rest, budget)? * divisor * Sign::Negative;
            if !known.of_variable(var, budget)?.implies(signs) {
                known.learn(&Poly::var(var), signs, budget)?;
            }
        }
    }
    Ok(())
}
