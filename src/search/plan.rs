//! Picks the workers for a problem, and their shares of the time, from its structure.

use super::algebra::Algebra;
use super::bits::Bits;
use super::boxes::Boxes;
use super::dpll::{Dpll, DpllWorker};
use super::finders::{Descent, FixedSide, LocalSearch, Newton, Side, Subtropical};
use super::mcsat::{Mcsat, Strategy};
use super::residues::Residues;
use super::squares::Squares;
use super::worker::{Context, Worker};
use super::{Engine, Settings};
use crate::algebra::Relation;
use crate::budget::{Budget, Budgeted};
use crate::cad::order::Heuristic;
use crate::formula::problem::{Lit, Problem};
use crate::tuning::arith::equations::MAX_VARIABLES;
use crate::tuning::search::plan::{
    BOX_VARIABLES, FEW_VARIABLES, LARGEST_SQUARES, LARGEST_SYSTEM, LONG_POLYNOMIAL, MANY_CHOICES,
    NEWTON_VARIABLES, PROJECTED_DEGREE, PROJECTED_VARIABLES, UNBOUNDED_BOX_VARIABLES,
};
use crate::tuning::squares;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Dpll,
    Mcsat(Strategy),
    FixedSide(Side),
    Bits,
    Residues,
    Algebra,
    Squares,
    Boxes,
    Newton,
    Descent,
    LocalSearch,
    Subtropical,
}

impl Method {
    pub(super) fn start<'a>(
        self,
        problem: &'a Problem,
        context: &mut Context,
        budget: &Budget,
    ) -> Budgeted<Box<dyn Worker + 'a>> {
        budget.spend(30 * problem.size() as usize)?;
        Ok(match self {
            Method::Dpll if !problem.integers.is_empty() => Box::new(Dpll::new(problem, budget)?),
            Method::Residues => Box::new(Residues::new(problem)),
            Method::Bits => Box::new(Bits::new(problem)),
            Method::Dpll => Box::new(DpllWorker::new(problem, context, budget)?),
            Method::Mcsat(strategy) => Box::new(Mcsat::new(problem, strategy, context, budget)?),
            Method::FixedSide(side) => Box::new(FixedSide::new(problem, side, budget)?),
            Method::Algebra => Box::new(Algebra::new(problem)),
            Method::Squares => Box::new(Squares::new(problem)),
            Method::Boxes => Box::new(Boxes::new(problem)),
            Method::Newton => Box::new(Newton::new(problem, budget)?),
            Method::Descent => Box::new(Descent::new(problem, budget)?),
            Method::LocalSearch => Box::new(LocalSearch::new(problem, budget)?),
            Method::Subtropical => Box::new(Subtropical::new(problem, budget)?),
        })
    }

    /// The counter of the checks that it answered.
    pub(super) fn counter(self) -> &'static str {
        match self {
            Method::Dpll => "answered-by-dpll",
            Method::Mcsat(_) => "answered-by-mcsat",
            Method::FixedSide(_) => "answered-by-fixed-side",
            Method::Residues => "answered-by-residues",
            Method::Bits => "answered-by-bits",
            Method::Algebra => "answered-by-algebra",
            Method::Squares => "answered-by-squares",
            Method::Boxes => "answered-by-boxes",
            Method::Newton => "answered-by-newton",
            Method::Descent => "answered-by-descent",
            Method::LocalSearch => "answered-by-local-search",
            Method::Subtropical => "answered-by-subtropical",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) method: Method,
    pub(super) weight: u64,
}

const fn fixed(order: Heuristic) -> Strategy {
    Strategy { order, reversed: false, dynamic: false, decide_atoms: false, substitute: true }
}

const BROWN: Strategy = fixed(Heuristic::Brown);
pub(super) const DYNAMIC: Strategy = Strategy { dynamic: true, decide_atoms: true, ..BROWN };

/// The first entry is always a complete engine.
pub(super) fn plan(problem: &Problem, settings: &Settings) -> Vec<Entry> {
    let engine = settings.engine;
    let polys = || problem.atoms().map(|(_, atom)| &atom.poly);
    let is_linear = polys().all(|poly| poly.total_degree() == 1);
    let equations = problem.facts().filter(|&lit| matches!(problem.condition(lit), Some((_, Relation::Eq))));
    let mut entries = match engine {
        Engine::Covering | Engine::Cad => vec![(Method::Dpll, 1)],
        Engine::Auto if 2 * problem.integers.len() > problem.vars().len() => mostly_integers(is_linear),
        Engine::Auto if is_linear => vec![(Method::Dpll, 1)],
        _ if problem.vars().len() <= FEW_VARIABLES => few_variables(),
        _ => many_variables(),
    };
    if engine == Engine::Mcsat {
        entries.retain(|entry| matches!(entry.0, Method::Mcsat(_)));
    } else if entries.len() > 1 && problem.integers.is_empty() && equations.count() <= 1 {
        let is_long = polys().any(|poly| poly.terms().len() > LONG_POLYNOMIAL);
        entries.push((Method::Subtropical, if is_long { 12 } else { 1 }));
    }
    if engine == Engine::Auto && settings.use_ecs && !is_linear {
        let others = entries.iter().map(|entry| entry.1).sum();
        if let Some(weight) = equations_weight(problem, others) {
            if problem.vars().len() <= MAX_VARIABLES {
                entries.insert(1, (Method::Algebra, weight));
            }
            entries.extend(
                (settings.encloses && problem.integers.is_empty())
                    .then_some((Method::Newton, weight.div_ceil(8))),
            );
        }
    }
    if engine == Engine::Auto && !is_linear {
        entries.extend(squares_weight(problem).map(|weight| (Method::Squares, weight)));
        entries.extend(boxes_weight(problem).map(|weight| (Method::Boxes, weight)));
    }
    entries.into_iter().map(|(method, weight)| Entry { method, weight }).collect()
}

/// Most of the time if the clauses ask for as many equations as there are variables, and less the fewer they are.
fn equations_weight(problem: &Problem, others: u64) -> Option<u64> {
    let is_equation = |lit: &Lit| matches!(problem.condition(*lit), Some((_, Relation::Eq)));
    let equations = problem.all_clauses().filter(|clause| clause.iter().all(is_equation)).count();
    if equations < 2 || problem.size() > LARGEST_SYSTEM {
        return None;
    }
    let choices = problem.all_clauses().filter(|clause| clause.len() > 1 && clause.iter().all(is_equation));
    match problem.vars().len() {
        variables if variables > NEWTON_VARIABLES => None,
        variables if equations >= variables => {
            Some(if choices.count() > MANY_CHOICES { others } else { 4 * others })
        }
        ..=PROJECTED_VARIABLES
            if problem.atoms().all(|(_, atom)| atom.poly.total_degree() <= PROJECTED_DEGREE) =>
        {
            None
        }
        variables => Some(1 + others * equations as u64 / variables as u64),
    }
}

/// The engines that can keep a trace.
pub(super) fn traced_plan(problem: &Problem) -> Vec<Entry> {
    let entries = if problem.vars().len() <= FEW_VARIABLES { few_variables() } else { many_variables() };
    let is_linear = problem.atoms().all(|(_, atom)| atom.poly.total_degree() == 1);
    let is_traced = |entry: &(Method, u64)| {
        entry.0 == Method::Dpll || (matches!(entry.0, Method::Mcsat(_)) && !is_linear)
    };
    entries.into_iter().filter(is_traced).map(|(method, weight)| Entry { method, weight }).collect()
}

/// Empty if the problem is too large for sums of squares.
pub(super) fn squares_alone(problem: &Problem) -> Vec<Entry> {
    Vec::from_iter(squares_weight(problem).map(|weight| Entry { method: Method::Squares, weight }))
}

/// A good share where projection is hard, the matrices stay small, and the clauses leave few conjunctions.
fn squares_weight(problem: &Problem) -> Option<u64> {
    let choices = problem.clauses.iter().filter(|clause| clause.len() > 1).count();
    match problem.vars().len() {
        variables if variables > squares::MAX_VARIABLES || problem.size() > LARGEST_SQUARES => None,
        ..=1 => None,
        2..=3 => Some(1),
        variables if choices > variables => Some(2),
        variables if variables > FEW_VARIABLES && problem.atoms().count() > variables => Some(2),
        _ => Some(8),
    }
}

/// A large share if the variables are few or mostly have bounds, and the clauses leave few choices.
fn boxes_weight(problem: &Problem) -> Option<u64> {
    let variables = problem.vars().len();
    if variables > BOX_VARIABLES || problem.size() > LARGEST_SYSTEM {
        return None;
    }
    let bounds = problem.facts().filter_map(|lit| problem.condition(lit)?.0.as_threshold());
    let is_confined = variables <= UNBOUNDED_BOX_VARIABLES || 2 * bounds.count() >= variables;
    let choices = problem.clauses.iter().filter(|clause| clause.len() > 1).count();
    if is_confined && choices <= 2 * variables { Some(12) } else { (variables <= FEW_VARIABLES).then_some(2) }
}

fn mostly_integers(is_linear: bool) -> Vec<(Method, u64)> {
    if is_linear {
        return vec![(Method::Dpll, 4), (Method::Bits, 2), (Method::Mcsat(DYNAMIC), 1)];
    }
    vec![
        (Method::Dpll, 6),
        (Method::Residues, 1),
        (Method::Bits, 8),
        (Method::Mcsat(DYNAMIC), 6),
        (Method::FixedSide(Side::Bounded), 4),
        (Method::Mcsat(BROWN), 1),
    ]
}

fn few_variables() -> Vec<(Method, u64)> {
    vec![
        (Method::Mcsat(fixed(Heuristic::DegreeSum)), 4),
        (Method::Mcsat(DYNAMIC), 4),
        (Method::Dpll, 3),
        (Method::Descent, 1),
        (Method::Mcsat(Strategy { reversed: true, ..BROWN }), 2),
        (Method::Mcsat(BROWN), 2),
        (Method::LocalSearch, 1),
        (Method::Mcsat(Strategy { substitute: false, ..fixed(Heuristic::Occurrences) }), 2),
        (Method::FixedSide(Side::Bounded), 1),
    ]
}

fn many_variables() -> Vec<(Method, u64)> {
    vec![
        (Method::Mcsat(DYNAMIC), 13),
        (Method::FixedSide(Side::Bounded), 6),
        (Method::Dpll, 2),
        (Method::Descent, 2),
        (Method::LocalSearch, 1),
        (Method::Mcsat(BROWN), 3),
        (Method::FixedSide(Side::Free), 1),
    ]
}
