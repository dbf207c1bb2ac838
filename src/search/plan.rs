//! Picks the workers for a problem, and their shares of the time, from its structure.

use super::Engine;
use super::dpll::DpllWorker;
use super::finders::{Descent, FixedSide, LocalSearch, Side, Subtropical};
use super::mcsat::{Mcsat, Strategy};
use super::worker::{Context, Worker};
use crate::budget::Budget;
use crate::cad::order::Heuristic;
use crate::formula::problem::Problem;

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    Dpll,
    Mcsat(Strategy),
    FixedSide(Side),
    Descent,
    LocalSearch,
    Subtropical,
}

impl Method {
    pub(super) fn start(self, problem: &Problem, context: &mut Context, budget: &Budget) -> Box<dyn Worker> {
        budget.charge(30 * problem.size() as usize);
        match self {
            Method::Dpll => Box::new(DpllWorker::new(problem, context)),
            Method::Mcsat(strategy) => Box::new(Mcsat::new(problem, strategy, context)),
            Method::FixedSide(side) => Box::new(FixedSide::new(problem, side)),
            Method::Descent => Box::new(Descent::new(problem)),
            Method::LocalSearch => Box::new(LocalSearch::new(problem)),
            Method::Subtropical => Box::new(Subtropical::new(problem)),
        }
    }

    /// The counter of the checks that it answered.
    pub(super) fn counter(self) -> &'static str {
        match self {
            Method::Dpll => "answered-by-dpll",
            Method::Mcsat(_) => "answered-by-mcsat",
            Method::FixedSide(_) => "answered-by-fixed-side",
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

fn parse(text: &str) -> Entry {
    let has = |c| text[1..].contains(c);
    let method = match &text[..1] {
        "D" => Method::Dpll,
        "F" => Method::FixedSide(if has('t') { Side::Free } else { Side::Bounded }),
        "G" => Method::Descent,
        "L" => Method::LocalSearch,
        "S" => Method::Subtropical,
        _ => Method::Mcsat(Strategy {
            order: if has('o') {
                Heuristic::Occurrences
            } else if has('g') {
                Heuristic::DegreeSum
            } else {
                Heuristic::Brown
            },
            reversed: has('r'),
            dynamic: has('d'),
            decide_atoms: has('a'),
            substitute: has('s'),
        }),
    };
    Entry { method, weight: text.trim_start_matches(char::is_alphabetic).parse().unwrap_or(1) }
}

/// The first entry is always a complete engine.
pub(super) fn plan(problem: &Problem, engine: Engine) -> Vec<Entry> {
    let text = match engine {
        Engine::Covering | Engine::Cad => "D".into(),
        Engine::Mcsat => "Ms,Mdas".into(),
        Engine::Auto if problem.atoms().all(|(_, atom)| atom.poly.total_degree() == 1) => "D".into(),
        Engine::Auto => std::env::var("PLAN").unwrap_or("Ms2,D2,Mdas2,G,L,Mo,F,Ft,S".into()),
    };
    text.split(',').map(parse).collect()
}
