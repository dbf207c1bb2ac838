//! Goes through the cases of some formulas, and shares the steps between those that are open.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use super::boxes::Boxes;
use super::cases::{Case, Choice};
use super::finder::Finder;
use super::line::Line;
use super::network::{Contractor, DEFINITION};
use super::skeleton::{Comparison, Skeleton};
use super::solution::{Solution, truth_at};
use super::system::System;
use crate::algebra::real::{Estimate, Precision, Range};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::formula::evaluate::{Approximable, Model};
use crate::formula::problem::Lit;
use crate::formula::term::{Kind, Pool, Sort, TermId};
use crate::numeric::graph::TAYLOR_AXES;
use crate::ranges::Trace;
use crate::search::{Implicants, Next};
use crate::tuning::analysis::{
    CASE_TURN, EAGER_FINDING, FIRST_BITS, LAST_STARTS, MAX_OPEN_CASES, MAX_PROPOSALS,
};

pub(crate) enum Verdict {
    Open,
    Refuted,
    /// It satisfies its case, and has not been checked against the formulas.
    Proposed(Box<Model>),
    GaveUp,
}

/// What one step on a system has brought.
pub(super) enum Visit {
    Open,
    Refuted,
    /// A start for descent.
    Promising(Vec<f64>),
    /// A point at which the conditions hold.
    Solution(Vec<Estimate>),
    /// No refutation can be found, because of this place.
    Stuck(Vec<f64>),
    GaveUp,
}

enum Refuter {
    /// Of a system without variables.
    Point,
    Line(Line, Contractor),
    Boxes(Box<Boxes>),
}

/// One form of a case.
struct Form {
    system: Arc<System>,
    finder: Finder,
}

struct OpenCase {
    /// The first has the fewest variables, and is the refuter's.
    forms: Vec<Form>,
    refuter: Option<Refuter>,
    /// The steps that went into refuting, and into finding.
    spent: [u64; 2],
    /// How many more starts are tried once the refuter has given up, and how many more models are proposed.
    starts_left: usize,
    proposals_left: usize,
    /// The Boolean variables that are true.
    truths: Vec<TermId>,
    /// The truth of each comparison at a solution. Empty if the system says less than the case does.
    comparisons: Map<TermId, bool>,
}

pub(crate) struct Analysis<'a> {
    pool: &'a Pool,
    formulas: Vec<TermId>,
    skeleton: Skeleton,
    /// `None` once every case has been taken up.
    implicants: Option<Implicants>,
    open: VecDeque<OpenCase>,
    has_given_up: bool,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(pool: &'a Pool, formulas: Vec<TermId>, budget: &Budget) -> Budgeted<Self> {
        let skeleton = Skeleton::new(pool, &formulas, budget)?;
        let implicants = Some(Implicants::new(&skeleton.problem));
        Ok(Analysis { pool, formulas, skeleton, implicants, open: VecDeque::new(), has_given_up: false })
    }

    /// Takes up one more case, and gives the oldest open one a turn.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Verdict> {
        if self.open.len() < MAX_OPEN_CASES {
            self.take_up_case(budget)?;
        }
        let Some(mut case) = self.open.pop_front() else {
            return Ok(match (&self.implicants, self.has_given_up) {
                (Some(_), _) => Verdict::Open,
                (None, true) => Verdict::GaveUp,
                (None, false) => Verdict::Refuted,
            });
        };
        let verdict = budget.attempt(u64::MAX, || case.advance(self.pool, budget));
        match verdict {
            Ok(Some(Verdict::Refuted)) => {}
            Ok(Some(Verdict::GaveUp) | None) => self.has_given_up = true,
            _ => {
                self.open.push_back(case);
                return verdict.map(|verdict| verdict.unwrap_or(Verdict::Open));
            }
        }
        Ok(Verdict::Open)
    }

    fn take_up_case(&mut self, budget: &Budget) -> Budgeted<()> {
        let Some(implicants) = &mut self.implicants else { return Ok(()) };
        let Next::Implicant(implicant) = implicants.near(&self.skeleton.problem, Vec::new(), budget)? else {
            self.implicants = None;
            return Ok(());
        };
        let choice = Choice { pool: self.pool, skeleton: &self.skeleton, truths: &implicant.bools };
        let case = choice.case(&self.formulas, &[], budget)?;
        match budget.attempt(u64::MAX, || OpenCase::new(choice, &case, budget))? {
            Some(Err(core)) => implicants.refute(&core),
            opened => {
                // From here on the case is accounted for by being open, or by having been given up.
                implicants.refute(&case.literals);
                self.has_given_up |= opened.is_none();
                self.open.extend(opened.and_then(Result::ok));
            }
        }
        Ok(())
    }
}

/// The places of conditions whose bounds contradict each other, given that every node is defined.
fn conflict(system: &System, budget: &Budget) -> Budgeted<Option<Vec<usize>>> {
    let network = Contractor::new(system, &system.conditions, budget)?.network;
    Ok(Trace::conflict(&network, budget)?.map(|(broken, inferences)| {
        let rules = inferences.iter().map(|inference| inference.rule).chain([broken]);
        rules.filter_map(|rule| network.rules[rule].source()).filter(|&source| source != DEFINITION).collect()
    }))
}

impl OpenCase {
    /// Or else literals of the case that have no common solution.
    fn new(choice: Choice, case: &Case, budget: &Budget) -> Budgeted<Result<OpenCase, Vec<Lit>>> {
        let (system, is_faithful) = choice.system(case, budget)?;
        if let Some(places) = conflict(&system, budget)? {
            // The conflict may have used the domain of a node elsewhere, so the smaller case must show it again.
            let blamed = places.into_iter().filter_map(|place| case.comparisons.get_index(place));
            let core = choice.case(&[], &Vec::from_iter(blamed.map(|entry| *entry.0)), budget)?;
            let is_enough = conflict(&choice.system(&core, budget)?.0, budget)?.is_some();
            return Ok(Err(if is_enough { core.literals } else { case.literals.clone() }));
        }
        let light = system.eliminated(false, budget)?;
        let thorough = light.eliminated(true, budget)?;
        let is_better = thorough.dimension() < light.dimension() && thorough.dimension() <= TAYLOR_AXES;
        let (mut forms, mut refuter) = (Vec::new(), None);
        for system in is_better.then_some(thorough).into_iter().chain([light]) {
            let contractor = Contractor::new(&system, &system.conditions, budget)?;
            let Some(first) = contractor.contract(&vec![Range::LINE; system.dimension()], budget)? else {
                return Ok(Err(case.literals.clone()));
            };
            let finder = Finder::new(&system, first.iter().map(|side| side.closure()).collect());
            refuter = Some(match (refuter, system.dimension()) {
                (Some(refuter), _) => refuter,
                (None, 0) => Refuter::Point,
                (None, 1) => Refuter::Line(Line::new(&system, budget)?, contractor),
                (None, _) => Refuter::Boxes(Boxes::new(&system, first, budget)?.into()),
            });
            forms.push(Form { system: system.into(), finder });
        }
        let formulas = || case.terms.iter().copied().filter(|&id| choice.pool.node(id).sort == Sort::Bool);
        let is_variable = |id: &TermId| matches!(choice.pool.node(*id).kind, Kind::Variable(_));
        let is_comparison =
            |id: &TermId| is_faithful && Comparison::of(choice.pool.node(*id), choice.pool).is_some();
        Ok(Ok(OpenCase {
            forms,
            refuter,
            spent: [0; 2],
            starts_left: LAST_STARTS,
            proposals_left: MAX_PROPOSALS,
            truths: formulas().filter(is_variable).filter(|&id| choice.is_true(id)).collect(),
            comparisons: formulas().filter(is_comparison).map(|id| (id, choice.is_true(id))).collect(),
        }))
    }

    fn advance(&mut self, pool: &Pool, budget: &Budget) -> Budgeted<Verdict> {
        let end = budget.spent().saturating_add(CASE_TURN);
        while budget.spent() < end {
            if self.proposals_left == 0 || (self.refuter.is_none() && self.starts_left == 0) {
                return Ok(Verdict::GaveUp);
            }
            let (start, finds) = (budget.spent(), self.is_time_to_find());
            let outcome = if finds { self.find(budget).map(Ok) } else { self.refute(budget) };
            self.spent[usize::from(finds)] += budget.spent() - start;
            match outcome? {
                Err(verdict) => return Ok(verdict),
                Ok(None) => {}
                Ok(Some(solution)) => {
                    self.proposals_left -= 1;
                    return Ok(self
                        .model(solution, pool, budget)?
                        .map_or(Verdict::Open, |model| Verdict::Proposed(model.into())));
                }
            }
        }
        Ok(Verdict::Open)
    }

    /// Descent is the only hope with many variables, and soon has nothing new to say with few.
    fn is_time_to_find(&self) -> bool {
        let [refuting, finding] = self.spent;
        match self.forms[0].system.dimension() {
            _ if self.refuter.is_none() => true,
            0 => false,
            1..=TAYLOR_AXES => finding < (refuting / 2).min(EAGER_FINDING) + refuting / 16,
            _ => finding <= 4 * refuting,
        }
    }

    fn find(&mut self, budget: &Budget) -> Budgeted<Option<Solution>> {
        self.starts_left -= usize::from(self.refuter.is_none());
        let place = (0..self.forms.len()).min_by_key(|&place| self.forms[place].finder.starts).unwrap_or(0);
        let start = self.forms[place].finder.next_start(budget)?;
        self.forms[place].descend(start, budget)
    }

    /// Takes one step, which may end the case or come upon a solution.
    fn refute(&mut self, budget: &Budget) -> Budgeted<Result<Option<Solution>, Verdict>> {
        let system = &self.forms[0].system;
        let visit = match &mut self.refuter {
            Some(Refuter::Line(line, contractor)) => line.visit(system, contractor, budget)?,
            Some(Refuter::Boxes(boxes)) => boxes.visit(system, budget)?,
            _ => match truth_at(system, &[], Precision { bits: FIRST_BITS, budget })? {
                Some(true) => Visit::Solution(Vec::new()),
                Some(false) => Visit::Refuted,
                None => return Ok(Err(Verdict::GaveUp)),
            },
        };
        // The refuter has dropped the place at which it is stuck, so it must not go on.
        if matches!(visit, Visit::Stuck(_) | Visit::GaveUp) {
            self.refuter = None;
        }
        Ok(match visit {
            Visit::Refuted => Err(Verdict::Refuted),
            Visit::Open | Visit::GaveUp => Ok(None),
            Visit::Solution(point) => Ok(Some(Solution::exact(system.clone(), point))),
            Visit::Promising(start) | Visit::Stuck(start) => Ok(self.forms[0].descend(start, budget)?),
        })
    }

    fn model(&self, solution: Solution, pool: &Pool, budget: &Budget) -> Budgeted<Option<Model>> {
        let values = budget.attempt(u64::MAX, || solution.values(Precision { bits: FIRST_BITS, budget }))?;
        let Some(values) = values.filter(|_| solution.is_whole_where_due()) else { return Ok(None) };
        let mut model = Model { truths: self.truths.iter().copied().collect(), ..Model::default() };
        let mut inexact = Vec::new();
        for (variable, value) in values {
            match value.as_rational().zip(pool.node(variable).var) {
                Some((rational, var)) => model.valuation.reals.set(var, rational.clone().into()),
                None => inexact.push(variable),
            }
        }
        model.approximable =
            Some(Arc::new(Proved { solution, inexact, comparisons: self.comparisons.clone() }));
        Ok(Some(model))
    }
}

impl Form {
    fn descend(&mut self, start: Vec<f64>, budget: &Budget) -> Budgeted<Option<Solution>> {
        let Some(guess) = self.finder.descend(&self.system, start, budget)? else { return Ok(None) };
        log::trace!("descent ends at {guess:?}");
        Solution::near(&self.system, &guess, budget)
    }
}

struct Proved {
    solution: Solution,
    inexact: Vec<TermId>,
    comparisons: Map<TermId, bool>,
}

impl fmt::Debug for Proved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a solution for {:?}", self.inexact)
    }
}

impl Approximable for Proved {
    fn values(&self, precision: Precision) -> Budgeted<Map<TermId, Estimate>> {
        if !self.has_values() {
            return Ok(Map::default());
        }
        let values = self.solution.values(precision)?;
        Ok(self.inexact.iter().map(|variable| (*variable, values[variable].clone())).collect())
    }

    fn has_values(&self) -> bool {
        !self.inexact.is_empty()
    }

    fn comparisons(&self) -> &Map<TermId, bool> {
        &self.comparisons
    }
}
