//! Questions that stand alone, for the clients of the search. Only the algebra is kept between them.

use super::written::Author;
use super::{Blame, Finding, Search, Settings, Task};
use crate::algebra::real::Point;
use crate::budget::{Budget, Budgeted};
use crate::formula::circuit::Circuit;
use crate::formula::clauses::ClauseForm;
use crate::formula::lower::Lowering;
use crate::formula::origin::Origin;
use crate::formula::problem::Lit;
use crate::formula::propagation::Propagation;
use crate::formula::threshold::Clauses;

pub(crate) struct Queries {
    search: Search,
    settings: Settings,
}

impl Queries {
    pub(crate) fn new(settings: Settings) -> Queries {
        Queries::by(Author::Client, settings)
    }

    pub(super) fn by(author: Author, settings: Settings) -> Queries {
        Queries { search: Search { author, ..Search::default() }, settings }
    }

    /// A point at which all the wires are true, or the places of some tracked ones that leave none.
    pub(crate) fn decide(
        &mut self,
        circuit: Circuit,
        roots: &[Lit],
        tracked: &[Lit],
        budget: &Budget,
    ) -> Budgeted<Finding<Point>> {
        let (lowering, mut form) = (Lowering::from(circuit), ClauseForm::default());
        let blamed = tracked.iter().enumerate().map(|(place, &wire)| (wire, Origin::premise(place)));
        let roots: Vec<_> = roots.iter().map(|&wire| (wire, Origin::NONE)).chain(blamed).collect();
        form.extend(&lowering, &roots, 0, budget)?;
        let task = Task {
            circuit: lowering.circuit(),
            clauses: form.clauses(),
            propagation: &Propagation::default(),
            premises: tracked,
            start: None,
            blame: Blame::Used,
            witness: None,
            settings: &self.settings,
            budget,
        };
        Ok(match self.search.decide(&task)? {
            Finding::Sat(valuation) => Finding::Sat(valuation.reals),
            Finding::Unsat(core) => Finding::Unsat(core),
        })
    }

    pub(crate) fn find(&mut self, clauses: Clauses, budget: &Budget) -> Budgeted<Option<Point>> {
        let mut circuit = Circuit::default();
        let root = circuit.clauses(clauses, budget)?;
        Ok(self.decide(circuit, &[root], &[], budget)?.model())
    }
}
