//! What a formula says without its universal parts. A goal often follows from that alone, however many axioms
//! stand beside it, and over whatever sorts they range.

use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::formula::term::{Kind, TermId};
use crate::solver::premises::Ground;
use crate::solver::{Error, Op, Solver};
use crate::tuning::solver::quantified_ground::STEPS;

/// The walk is by recursion, which this keeps within any thread's stack.
const MAX_DEPTH: usize = 200;

struct Grounding<'a> {
    solver: &'a mut Solver,
    done: Map<(TermId, bool), Ground>,
    budget: &'a Budget,
}

impl Solver {
    pub(in crate::solver) fn ground(&mut self, formula: TermId, budget: &Budget) -> Budgeted<Ground> {
        if !self.pool.node(formula).has_quantifier {
            return Ok(Ground { id: formula, is_whole: true });
        }
        budget.spend(1)?;
        let mut grounding = Grounding { solver: self, done: Map::default(), budget };
        let ground =
            budget.attempt(STEPS, || grounding.part(formula, true, 0).map_err(Error::into_reason))?;
        Ok(ground.unwrap_or(Ground::NOTHING))
    }

    /// Finds the ground parts that a limit had stopped.
    pub(in crate::solver) fn ground_the_rest(&mut self, budget: &Budget) -> Budgeted<()> {
        for place in self.premises.ungrounded() {
            let ground = self.ground(self.premises[place].id, budget)?;
            self.premises.set_ground(place, ground);
        }
        Ok(())
    }
}

impl Grounding<'_> {
    /// Of the formula if `is_positive`, and otherwise of its negation.
    fn part(&mut self, id: TermId, is_positive: bool, depth: usize) -> Result<Ground, Error> {
        self.budget.spend(10)?;
        if let Some(&ground) = self.done.get(&(id, is_positive)) {
            return Ok(ground);
        }
        let pool = &mut self.solver.pool;
        if !pool.node(id).has_quantifier {
            return Ok(Ground {
                id: if is_positive { id } else { pool.apply(Op::Not, &[id])? },
                is_whole: true,
            });
        }
        let args = pool.node(id).args.clone();
        let ground = match pool.node(id).kind {
            _ if depth == MAX_DEPTH => Ground::NOTHING,
            Kind::Not => self.part(args[0], !is_positive, depth + 1)?,
            Kind::And => self.junction(&args, is_positive, depth)?,
            Kind::Exists if is_positive => {
                // Two applications of one definition bind the same variables, so each needs its own constants.
                let pairs = Vec::from_iter(
                    args[1..].iter().map(|&bound| (bound, pool.declare(pool.node(bound).sort))),
                );
                let body = pool.substitute(args[0], &pairs, self.budget)?;
                self.part(body, true, depth + 1)?
            }
            _ => Ground::NOTHING,
        };
        self.done.insert((id, is_positive), ground);
        Ok(ground)
    }

    fn junction(&mut self, conjuncts: &[TermId], is_positive: bool, depth: usize) -> Result<Ground, Error> {
        let (mut parts, mut is_whole) = (Vec::new(), true);
        for &conjunct in conjuncts {
            let part = self.part(conjunct, is_positive, depth + 1)?;
            is_whole &= part.is_whole;
            match part.id {
                TermId::TRUE if is_positive => {}
                TermId::TRUE => return Ok(part),
                id => parts.push(id),
            }
        }
        Ok(Ground {
            id: self.solver.pool.apply(if is_positive { Op::And } else { Op::Or }, &parts)?,
            is_whole,
        })
    }
}
