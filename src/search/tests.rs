//! Each worker alone, on problems that it is there to solve.

use super::finders::Side;
use super::mcsat::Strategy;
use super::plan::{Entry, Method};
use super::*;
use crate::Limits;
use crate::algebra::Relation::{self, Eq, Ge, Gt, Le, Lt};
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Poly, Relation::Ne};
use crate::cad::order::Heuristic;
use crate::formula::problem::{Atom, BoolVar, Lit};

fn literal(problem: &mut Problem, poly: Poly, relation: Relation) -> Lit {
    let (content, poly) = poly.into_primitive();
    let relation = if content.is_negative() { relation.mirrored() } else { relation };
    let positive = matches!(relation, Lt | Eq | Gt);
    let atom = Some(Atom { poly, relation: relation.with_polarity(positive) });
    let index = problem.atoms.iter().position(|known| *known == atom).unwrap_or_else(|| {
        problem.atoms.push(atom);
        problem.atoms.len() - 1
    });
    BoolVar(index as u32).lit(positive)
}

fn conjunction(conditions: &[(&str, Relation)]) -> Problem {
    let mut problem = Problem { real_count: 6, ..Problem::default() };
    for &(text, relation) in conditions {
        let lit = literal(&mut problem, poly(text), relation);
        problem.clauses.push(vec![lit]);
    }
    problem
}

/// Whether `method` finds a model, which is checked; `None` if it gives no answer.
fn solve(problem: &Problem, method: Method) -> Option<bool> {
    let budget = Budget::new(&Limits { steps: Some(50_000_000), ..Limits::default() });
    let mut schedule = Schedule::new(problem, vec![Entry { method, weight: 1 }], Vec::new());
    match schedule.run(&mut Context::default(), None, &budget).ok()? {
        Outcome::Sat(model) => {
            assert_eq!(
                problem.is_satisfied_by(&model, &Budget::unlimited()),
                Ok(true),
                "{method:?} on {problem:?}"
            );
            Some(true)
        }
        Outcome::Unsat(_) => Some(false),
    }
}

fn complete_methods() -> impl Iterator<Item = Method> {
    let strategy = |bits: u8| Strategy {
        order: Heuristic::Brown,
        reversed: bits & 1 != 0,
        dynamic: bits & 2 != 0,
        decide_atoms: bits & 4 != 0,
        substitute: bits & 8 != 0,
    };
    (0..16).map(strategy).map(Method::Mcsat).chain([Method::Dpll])
}

#[test]
fn pigeons_outnumber_holes() {
    let sits = |pigeon: u32, hole: u32| BoolVar(pigeon * 7 + hole).lit(true);
    let mut problem = Problem { atoms: vec![None; 56], ..Problem::default() };
    for pigeon in 0..8 {
        problem
            .clauses
            .extend((0..7).flat_map(|hole| {
                (0..pigeon).map(move |other| vec![!sits(pigeon, hole), !sits(other, hole)])
            }));
        problem.clauses.push((0..7).map(|hole| sits(pigeon, hole)).collect());
    }
    assert_eq!(solve(&problem, Method::Dpll), Some(false));
    problem.clauses.pop();
    assert_eq!(solve(&problem, Method::Dpll), Some(true));
}

fn random_clauses(seed: u64) -> Problem {
    let (mut rng, mut problem) = (fastrand::Rng::with_seed(seed), conjunction(&[]));
    let polys: Vec<Poly> =
        (0..6).map(|_| random_poly(&mut rng, 3, 2, 3, 2)).filter(|p| p.as_constant().is_none()).collect();
    let relations = if seed.is_multiple_of(3) { 3 } else { 6 };
    for _ in 0..10 {
        let mut condition =
            |_| (polys[rng.usize(..polys.len())].clone(), [Lt, Gt, Ne, Le, Eq, Ge][rng.usize(..relations)]);
        let conditions: Vec<_> = (0..2).map(&mut condition).collect();
        let clause =
            conditions.into_iter().map(|(poly, relation)| literal(&mut problem, poly, relation)).collect();
        problem.clauses.push(clause);
    }
    problem.assumptions = problem.clauses.drain(..3).map(|clause| clause[0]).collect();
    problem
}

fn on_threads(threads: usize) -> Settings {
    Settings { engine: Engine::Auto, threads, use_ecs: true, preprocess: true, encloses: false }
}

#[test]
fn cubes_agree_with_the_plain_search_and_their_cores_hold() {
    let (mut answers, mut splits) = ([0; 2], 0);
    let count = std::env::var("EQCAD_CASES").map_or(200, |count| count.parse().unwrap());
    for seed in 0..count {
        let problem = random_clauses(seed);
        let cubes = Cubes { problem: &problem, threads: 1 + seed as usize % 4, steps: 500 + seed % 100 * 25 };
        let (outcome, statistics) = cubes::solve_by(cubes, &on_threads(1), &Budget::unlimited()).unwrap();
        splits += statistics.get("cubes-split");
        answers[usize::from(matches!(outcome, Outcome::Sat(_)))] += 1;
        match outcome {
            Outcome::Sat(model) => {
                assert_eq!(problem.is_satisfied_by(&model, &Budget::unlimited()), Ok(true), "seed {seed}")
            }
            Outcome::Unsat(assumptions) => {
                assert_eq!(
                    solve(&Problem { assumptions, ..problem }, Method::Dpll),
                    Some(false),
                    "seed {seed}"
                )
            }
        }
    }
    assert!(
        answers.iter().all(|&count| count > 20) && 2 * splits > 3 * count,
        "{answers:?}, {splits} splits"
    );
}

#[test]
fn a_core_without_the_last_literal_prunes_the_other_half() {
    let problem = conjunction(&[("x^2 + y^2 + 1", Lt)]);
    let cubes = Cubes::new(&problem, 1);
    let (outcome, statistics) = cubes::solve_by(cubes, &on_threads(1), &Budget::unlimited()).unwrap();
    assert!(matches!(outcome, Outcome::Unsat(_)));
    assert_eq!(["cubes-split", "cubes-refuted"].map(|name| statistics.get(name)), [1, 1]);
}

#[test]
fn threads_beyond_the_plan_take_cubes() {
    let problem = conjunction(&[("x^2 + y^2 - 1", Lt), ("x*y - 1", Gt)]);
    let plan = vec![Entry { method: Method::LocalSearch, weight: 1 }];
    let mut schedule = Schedule::new(&problem, plan, Vec::new());
    let outcome = race::race(
        &mut schedule,
        &on_threads(3),
        &mut Context::default(),
        &mut |_| Ok(()),
        &Budget::unlimited(),
    );
    assert!(matches!(outcome, Ok(Outcome::Unsat(_))));
    assert_eq!(schedule.statistics.get("answered-by-cubes"), 1);
}

#[test]
fn complete_methods_agree_on_random_clauses() {
    let mut answers = [0; 2];
    for seed in 0..150 {
        let problem = random_clauses(seed);
        let expected = solve(&problem, Method::Dpll).unwrap();
        answers[usize::from(expected)] += 1;
        complete_methods().for_each(|method| {
            assert_eq!(solve(&problem, method), Some(expected), "seed {seed}, {method:?}")
        });
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

#[test]
fn boundaries_are_skipped_only_where_solutions_have_an_interior() {
    let cases: [(&[_], _, _); 4] = [
        (&[("x", Ge), ("x - 1", Le), ("x^2*y^2 - 2", Gt), ("y^2 - 2", Lt)], true, false),
        (&[("x", Ge), ("x - 1", Le), ("x^2*y^2 - 2", Gt), ("y^2 - 3", Lt)], true, true),
        (&[("x - 1", Ge), ("x - 1", Le), ("x*y", Gt)], false, true),
        (&[("x^2 + y^2 - 1", Le), ("2*x*y - 1", Ge)], false, true),
    ];
    for (conditions, full_dimensional, satisfiable) in cases {
        let problem = conjunction(conditions);
        assert_eq!(problem.is_full_dimensional(), full_dimensional);
        complete_methods()
            .for_each(|method| assert_eq!(solve(&problem, method), Some(satisfiable), "{conditions:?}"));
    }
}

#[test]
fn an_answer_on_a_second_thread_cancels_the_first() {
    let problem = conjunction(&[("x^2 + y^2 - 1", Lt), ("x*y - 1", Gt)]);
    // Local search never ends on a problem without a model.
    let plan = [Method::LocalSearch, Method::Dpll].map(|method| Entry { method, weight: 1 });
    let mut schedule = Schedule::new(&problem, plan.to_vec(), Vec::new());
    let outcome = race::race(
        &mut schedule,
        &on_threads(2),
        &mut Context::default(),
        &mut |_| Ok(()),
        &Budget::unlimited(),
    );
    assert!(matches!(outcome, Ok(Outcome::Unsat(_))));
    assert_eq!(schedule.statistics.get("answered-by-dpll"), 1);
}

#[test]
fn fixed_side_widens_its_values() {
    let problem = conjunction(&[("x - 1", Gt), ("x*y - 7*z", Eq), ("x*z + y - 3", Eq)]);
    assert_eq!(solve(&problem, Method::FixedSide(Side::Bounded)), Some(true));
}

#[test]
fn descent_repairs_equations_exactly() {
    let roomy = [("x^2 + y^2 - 3", Eq), ("z^2 + w^2 - 3", Eq), ("x*z + y*w + 2", Lt), ("10*x - 11", Gt)];
    assert_eq!(solve(&conjunction(&roomy), Method::Descent), Some(true));
    let touching = [("x^2 + y^2 - 1", Le), ("2*x*y - 1", Ge)];
    assert_eq!(solve(&conjunction(&touching), Method::Descent), Some(true));
}

#[test]
fn local_search_reaches_whole_numbers() {
    let problem = conjunction(&[("x*y - 6", Ge), ("y*z - x - 4", Gt), ("x - 1", Gt), ("x*y*z - 100", Lt)]);
    assert_eq!(solve(&problem, Method::LocalSearch), Some(true));
}

#[test]
fn subtropical_search_finds_a_root_far_out() {
    let problem = conjunction(&[("x", Gt), ("y", Lt), ("1000*x^5 + 1000*y^4 + x^4*y^3 + 1", Eq)]);
    assert_eq!(solve(&problem, Method::Subtropical), Some(true));
    assert_eq!(solve(&conjunction(&[("x^2 + 1", Lt)]), Method::Subtropical), None);
}

#[test]
fn boxes_agree_with_coverings_and_their_cores_hold() {
    let mut answers = [0; 2];
    for seed in 0..400 {
        let (mut rng, mut problem) = (fastrand::Rng::with_seed(seed), conjunction(&[]));
        while problem.assumptions.len() < 4 {
            let poly = random_poly(&mut rng, 3, 2, 4, 5);
            if poly.as_constant().is_none() {
                let lit = literal(&mut problem, poly, [Lt, Gt, Ne, Le, Eq, Ge][rng.usize(..6)]);
                problem.assumptions.push(lit);
            }
        }
        let budget = Budget::new(&Limits { steps: Some(1_000_000), ..Limits::default() });
        let mut schedule =
            Schedule::new(&problem, vec![Entry { method: Method::Boxes, weight: 1 }], Vec::new());
        match schedule.run(&mut Context::default(), None, &budget) {
            Ok(Outcome::Sat(model)) => {
                assert_eq!(problem.is_satisfied_by(&model, &Budget::unlimited()), Ok(true), "seed {seed}");
                answers[0] += 1;
            }
            Ok(Outcome::Unsat(assumptions)) => {
                let core = Problem { assumptions, ..problem.clone() };
                assert_eq!(solve(&core, Method::Dpll), Some(false), "seed {seed}");
                answers[1] += 1;
            }
            Err(_) => {}
        }
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}
