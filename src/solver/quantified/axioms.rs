//! The order in which a check with quantifiers is tried, so that an axiom neither slows nor spoils a goal that does
//! not need it. Leaving a premise out keeps `unsat` right, and makes `sat` mean nothing.

use super::{Judge, play};
use crate::budget::{Budgeted, Reason};
use crate::collections::sorted_set;
use crate::formula::evaluate::Model;
use crate::formula::term::TermId;
use crate::search::Finding;
use crate::solver::answers::last_failure;
use crate::solver::decide::{Decider, Grounds, Request};
use crate::solver::kept::{Kept, Reading};
use crate::solver::premises::Premise;
use crate::tuning::solver::quantified_axioms::HEAD_START;

type Decided = Budgeted<Finding<Model, Grounds>>;

impl Decider {
    /// Decides the premises afresh. A model has been checked against terms that imply them.
    pub(in crate::solver) fn decide_quantified(&mut self, request: &Request) -> Decided {
        let Reading { premises, pool, budget, .. } = request.reading;
        let has_axiom =
            premises.iter().any(|premise| premise.ground().id == TermId::TRUE && !premise.ground().is_whole);
        let has_goal = premises.iter().any(|premise| premise.ground().id != TermId::TRUE);
        let early = if has_axiom && has_goal {
            budget.attempt(HEAD_START, || self.decide_ground(request))?
        } else {
            None
        };
        if let Some(Finding::Unsat(grounds)) = early {
            self.statistics.add("answered-without-axioms", 1);
            return Ok(Finding::Unsat(grounds));
        }
        let mut judge = Judge::new(pool, request.options, budget);
        let mut is_foreign = Vec::new();
        for premise in premises {
            is_foreign.push(budget.attempt(u64::MAX, || judge.translate(premise.id))?.is_none());
        }
        if !is_foreign.contains(&true) {
            let finding = play(&mut judge, &request.reading);
            self.statistics.merge(&judge.game.statistics);
            return finding;
        }
        // The game would not know the integers and functions of the goal as well as the search does.
        if early.is_none()
            && premises.iter().any(|premise| !premise.ground().is_whole)
            && let Some(Finding::Unsat(grounds)) = budget.attempt(u64::MAX, || self.decide_ground(request))?
        {
            return Ok(Finding::Unsat(grounds));
        }
        let is_grounded = |place: usize| is_foreign[place] || premises[place].ground().is_whole;
        match self.decide_grounding(request, is_grounded)? {
            Finding::Sat(_)
                if premises.iter().zip(&is_foreign).any(|(each, &out)| out && !each.ground().is_whole) =>
            {
                Err(Reason::Incomplete)
            }
            finding => Ok(finding),
        }
    }

    fn decide_ground(&mut self, request: &Request) -> Decided {
        self.decide_grounding(request, |_| true)
    }

    /// Decides the premises with some replaced by their ground parts, in a search that keeps nothing.
    fn decide_grounding(&mut self, request: &Request, is_grounded: impl Fn(usize) -> bool) -> Decided {
        let Reading { pool, budget, .. } = request.reading;
        let premises =
            Vec::from_iter(request.reading.premises.iter().enumerate().map(|(place, premise)| Premise {
                id: if is_grounded(place) { premise.ground().id } else { premise.id },
                depth: None,
                ..*premise
            }));
        let reading = Reading { premises: &premises, depth: 0, ..request.reading };
        if reading.has_quantifier() {
            return play(&mut Judge::new(pool, request.options, budget), &reading);
        }
        let mut kept = Kept::default();
        match self.decide(
            &mut kept,
            &Request { reading, start: None, is_check: false, encloses: false, ..*request },
        )? {
            Finding::Sat(model) if last_failure(&model, &premises, pool, budget)?.is_none() => {
                Ok(Finding::Sat(model))
            }
            Finding::Sat(_) => Err(Reason::Incomplete),
            Finding::Unsat(grounds) => {
                let untracked = (0..premises.len()).filter(|&place| !premises[place].is_tracked);
                Ok(Finding::Unsat(Grounds::Listed(sorted_set(untracked.chain(grounds.into_places(&kept))))))
            }
        }
    }
}
