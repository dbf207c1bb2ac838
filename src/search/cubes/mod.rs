//! Splits a problem into cubes, and decides those on several threads. `docs/parallel.md` has the method.

mod conquer;
mod split;
mod tree;

pub(crate) use self::conquer::{Conquest, Cubes};
pub(crate) use self::split::{Split, propose_split};
pub(crate) use self::tree::{Cube, Tree};
use super::task::Finding;
use super::{Search, Settings};
use crate::Statistics;
use crate::budget::{Budget, Budgeted};
use crate::collections::sorted_set;
use crate::formula::problem::{Outcome, Problem};

pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    threads: usize,
    budget: &Budget,
) -> Budgeted<(Outcome, Statistics)> {
    solve_by(Cubes::new(problem, threads), settings, budget)
}

/// Gives each cube the whole plan.
pub(super) fn solve_by(
    cubes: Cubes,
    settings: &Settings,
    budget: &Budget,
) -> Budgeted<(Outcome, Statistics)> {
    let (problem, settings) = (cubes.problem, &Settings { threads: 1, ..settings.clone() });
    let new_solver = || {
        let mut search = Search::default();
        move |part: Problem, budget: &Budget| {
            Ok(match search.solve(&part, &mut Vec::new(), settings, &mut |_| Ok(()), budget)? {
                Outcome::Sat(model) => Finding::Sat(model),
                Outcome::Unsat(used) => Finding::Unsat((used.clone(), used)),
            })
        }
    };
    let Conquest { model, tree } = cubes.conquer(new_solver, budget)?;
    let mut statistics = Statistics::default();
    statistics.add("answered-by-cubes", 1);
    statistics.add("cubes-split", tree.split_count() as u64);
    statistics.add("cubes-refuted", tree.refuted.len() as u64);
    let used = tree.refuted.into_iter().flat_map(|entry| entry.1);
    let used = sorted_set(used).into_iter().filter(|lit| problem.assumptions.contains(lit));
    Ok((model.map_or_else(|| Outcome::Unsat(used.collect()), Outcome::Sat), statistics))
}
