//! The incremental layers that a SAT core drives. A check tries the cheapest first and the exact one last.

mod branching;
mod diophantine;
mod equations;
mod exact;
mod intervals;
mod linear;
mod linearisation;
mod literal;
mod parts;
mod realise;
mod simplex;
#[cfg(test)]
mod tests;
mod verdict;

pub(crate) use self::equations::{AllSolutions, Equations, is_square};
pub(crate) use self::exact::{Exact, Fallback, Method};
use self::linear::Linear;
use self::linearisation::Linearisation;
pub(crate) use self::literal::Condition;
pub use self::literal::{ConstraintId, Literal, Variable};
pub(crate) use self::parts::{Part, combinations, independent_parts};
pub(crate) use self::realise::linearising_variables;
use self::realise::{avoid_disequalities, solve_other_side};
pub(crate) use self::simplex::LinearProgram;
pub use self::verdict::{Effort, Sample, Verdict};
use crate::Statistics;
use crate::algebra::real::{Point, sign_at};
use crate::algebra::{Rational, Relation};
use crate::budget::{Budget, Budgeted};
use crate::tuning::arith::{FEW_VARIABLES, FIRST_ALLOWANCE};

/// Keeps an incomplete or costly method to a share of the work. A try that runs out doubles the
/// next one's allowance, so any try that would finish does so in the end.
#[derive(Default)]
struct Ration {
    spent: u64,
    doublings: u32,
}

impl Ration {
    fn attempt<T>(
        &mut self,
        earned: u64,
        budget: &Budget,
        method: impl FnOnce() -> Budgeted<T>,
    ) -> Budgeted<Option<T>> {
        if self.spent > earned {
            return Ok(None);
        }
        let start = budget.spent();
        let result = budget.slice(FIRST_ALLOWANCE << self.doublings.min(40), method);
        self.spent += budget.spent() - start;
        self.doublings += u32::from(matches!(result, Ok(None)));
        result
    }
}

#[derive(Default)]
pub(crate) struct Arith {
    pub(crate) linear: Linear,
    pub(crate) exact: Exact,
    /// The steps of all checks, from which the rationed methods earn theirs.
    work: u64,
    interval_ration: Ration,
    repair_ration: Ration,
    exact_ration: Ration,
    cut_ration: Ration,
    rounds: u64,
    splits: u64,
    counters: Statistics,
}

impl Arith {
    pub(crate) fn reset(&mut self) {
        self.counters.add("pivots", self.linear.simplex.pivots);
        let integers = std::mem::take(&mut self.linear).integers;
        self.linear.integers = integers;
    }

    /// Evicts what no asserted literal needs, if the caches have grown too large.
    pub(crate) fn trim(&mut self) {
        self.exact.trim(&self.linear);
    }

    pub(crate) fn check(&mut self, effort: Effort, budget: &Budget) -> Budgeted<Verdict> {
        self.check_with(None, effort, budget)
    }

    /// With a `fallback`, the coverings get only a short try.
    pub(crate) fn check_with(
        &mut self,
        mut fallback: Option<&mut (dyn Fallback + 'static)>,
        effort: Effort,
        budget: &Budget,
    ) -> Budgeted<Verdict> {
        let start = budget.spent();
        let verdict = match self.try_each(fallback.as_deref_mut(), effort, budget) {
            Ok(Verdict::Sat(sample)) => self.demand_whole(sample, fallback, effort, budget),
            other => other,
        };
        self.work += budget.spent() - start;
        Ok(match verdict? {
            Verdict::Unsat(mut core) => {
                core.sort_unstable();
                core.dedup();
                Verdict::Unsat(core)
            }
            other => other,
        })
    }

    fn try_each(
        &mut self,
        mut fallback: Option<&mut (dyn Fallback + 'static)>,
        effort: Effort,
        budget: &Budget,
    ) -> Budgeted<Verdict> {
        budget.spend(1)?;
        if let Some(conflict) = self.linear.check(budget)? {
            return Ok(Verdict::Unsat(conflict));
        }
        let solution = match effort {
            Effort::Partial => return Ok(Verdict::Consistent),
            Effort::Final => self.linear.simplex.solution(budget),
            Effort::Complete => match avoid_disequalities(&mut self.linear, budget)? {
                Ok(solution) => solution,
                Err(conflict) => return Ok(Verdict::Unsat(conflict)),
            },
        };
        self.rounds += 1;
        self.counters.add("theory-checks", 1);
        let point = self.linear.point(&solution);
        let broken = self.broken_literals(&point, budget)?;
        // Splits need not end, so they take turns with the lemmas on products.
        if effort == Effort::Final
            && (broken.is_empty() || self.rounds.is_multiple_of(2))
            && let Some(verdict) = self.split_solution(&point, budget)?
        {
            return Ok(verdict);
        }
        if broken.is_empty() {
            return Ok(Verdict::Sat(Sample(point)));
        }
        if self.exact.method != Method::Decomposition {
            if let Some(verdict) = self.try_shortcuts(&point, budget)? {
                return Ok(verdict);
            }
            if effort == Effort::Final
                && let Some(verdict) =
                    self.try_lemmas(fallback.as_deref_mut(), solution, &point, &broken, budget)?
            {
                return Ok(verdict);
            }
        }
        self.exact.decide(fallback, &self.linear, &point, &broken, budget)
    }

    fn broken_literals(&self, point: &Point, budget: &Budget) -> Budgeted<Vec<Literal>> {
        let mut broken = Vec::new();
        for literal in self.linear.required() {
            let (poly, relation) = self.linear.meaning(literal);
            // The simplex has seen to the linear constraints, apart from disequalities.
            let settled = relation != Relation::Ne && poly.total_degree() == 1;
            if !settled && !relation.holds(sign_at(poly, point, budget)?) {
                broken.push(literal);
            }
        }
        Ok(broken)
    }

    fn try_shortcuts(&mut self, point: &Point, budget: &Budget) -> Budgeted<Option<Verdict>> {
        let (linear, earned) = (&self.linear, FIRST_ALLOWANCE + self.work / 8);
        if let Some(Some(conflict)) =
            self.interval_ration.attempt(earned, budget, || intervals::refute(linear, budget))?
        {
            self.counters.add("interval-conflicts", 1);
            return Ok(Some(Verdict::Unsat(conflict)));
        }
        let repaired = self
            .repair_ration
            .attempt(earned, budget, || solve_other_side(linear, point, self.rounds, budget))?;
        let Some(point) = repaired.flatten() else { return Ok(None) };
        Ok(linear.integers.are_whole_at(&point, budget)?.then_some(Verdict::Sat(Sample(point))))
    }

    /// Shares the work between lemmas and the exact method. `None` if no lemma is left to give.
    fn try_lemmas(
        &mut self,
        fallback: Option<&mut (dyn Fallback + 'static)>,
        solution: Vec<Rational>,
        point: &Point,
        broken: &[Literal],
        budget: &Budget,
    ) -> Budgeted<Option<Verdict>> {
        let other_work = self.work.saturating_sub(self.exact_ration.spent);
        let is_promising = self.linear.integers.is_empty() && self.linear.variable_count() <= FEW_VARIABLES;
        let earned = if fallback.is_some() || is_promising {
            20 * FIRST_ALLOWANCE + 4 * other_work
        } else {
            other_work / 16
        };
        let exact = || self.exact.decide(fallback, &self.linear, point, broken, budget);
        if let Some(verdict) = self.exact_ration.attempt(earned, budget, exact)? {
            return Ok(Some(verdict));
        }
        let mut lemmas = self.split_disequalities(broken, &solution);
        lemmas.extend(Linearisation::refine(&mut self.linear, solution, broken, budget)?);
        self.counters.add("linearisation-lemmas", lemmas.len() as u64);
        Ok((!lemmas.is_empty()).then_some(Verdict::Lemmas(lemmas)))
    }

    fn split_disequalities(&mut self, broken: &[Literal], solution: &[Rational]) -> Vec<Vec<Literal>> {
        let mut lemmas = Vec::new();
        for &literal in broken {
            if self.linear.is_broken_disequality(literal, solution) {
                let poly = self.linear.meaning(literal).0.clone();
                let sides =
                    [Relation::Lt, Relation::Gt].map(|side| self.linear.lemma_literal(poly.clone(), side));
                lemmas.push(vec![!literal, sides[0], sides[1]]);
            }
        }
        lemmas
    }

    /// Moves the counters of all but the exact layer into `statistics`.
    pub(crate) fn drain_counters(&mut self, statistics: &mut Statistics) {
        statistics.merge(&std::mem::take(&mut self.counters));
        statistics.add("pivots", std::mem::take(&mut self.linear.simplex.pivots));
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let mut statistics = self.counters.clone();
        statistics.add("pivots", self.linear.simplex.pivots);
        self.exact.report(&mut statistics);
        statistics
    }
}
