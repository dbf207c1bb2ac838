//! Random call sequences, with every claim checked against a plain stack of formulas and a fresh solver.

use std::collections::BTreeMap;

use eqcad::solver::Options;

use crate::calls::{self, Call};
use crate::campaign::{Failures, Fault, guarded, seeds, shrink};
use crate::generate::Generator;
use crate::subjects::{Claim, SolverSubject, Subject, TheorySubject, check_model, decide};
use crate::term::{Point, Term};

/// How many models and cores were checked, and the subject's own counters.
type Counts = BTreeMap<&'static str, u64>;

fn replay<S: Subject>(calls: &[Call], planted: Option<&Point>) -> Result<Counts, String> {
    let (mut subject, mut scopes, mut counts) = (S::new(planted), vec![Vec::new()], Counts::new());
    for call in calls {
        match call {
            Call::Push => {
                subject.push();
                scopes.push(Vec::new());
            }
            Call::Pop if scopes.len() == 1 => {}
            Call::Pop => {
                subject.pop();
                scopes.pop();
            }
            Call::Reset => {
                subject.reset();
                scopes = vec![Vec::new()];
            }
            Call::Assert { formula, is_tracked, stop } => {
                subject.assert(formula, *is_tracked, stop.limits());
                scopes.last_mut().unwrap().push(formula.clone());
            }
            Call::Check { method, assumptions, stop } => {
                let premises = [scopes.concat(), assumptions.clone()].concat();
                verify(subject.check(*method, assumptions, stop.limits())?, &premises, &mut counts)?;
            }
        }
    }
    counts.extend(subject.statistics().iter());
    Ok(counts)
}

fn verify(claim: Claim, assertions: &[Term], counts: &mut Counts) -> Result<(), String> {
    // Without simplification, a second opinion shares less with the first.
    let mut options = Options::default();
    options.preprocess = false;
    let expect =
        |formulas: &[Term], satisfiable: bool, what: &str| match decide(formulas, options.clone(), None)? {
            Some(fresh) if fresh != satisfiable => Err(format!("a fresh solver contradicts {what}")),
            _ => Ok(()),
        };
    match claim {
        Claim::Model(values, quotients) => {
            *counts.entry("models").or_default() += 1;
            check_model(*values, &quotients, assertions)?;
            expect(assertions, true, "sat")
        }
        Claim::Core(core) => {
            *counts.entry("cores").or_default() += 1;
            expect(&core, false, "the core")
        }
        Claim::Implications(lists) => {
            lists.iter().try_for_each(|list| expect(list, false, "an implied literal"))
        }
    }
}

/// Each of the `expected` counters must move in a tenth of the sequences, or the family misses its aim.
fn campaign<S: Subject>(name: &str, cases: u64, family: fn(&mut Generator) -> Vec<Call>, expected: &[&str]) {
    let (mut failures, mut totals) = (Failures::default(), Counts::new());
    for seed in seeds(cases) {
        let mut generator = Generator::new(seed, S::TAKES_FORMULAS);
        let calls = family(&mut generator);
        let run = |calls: &[Call]| {
            guarded(|| replay::<S>(calls, generator.planted.as_ref()))
                .map_err(|what| Fault { what, reproduction: calls.iter().map(Call::to_string).collect() })
        };
        match run(&calls) {
            Ok(counts) => {
                counts.into_iter().for_each(|(name, count)| *totals.entry(name).or_default() += count)
            }
            Err(fault) => failures.add(
                &format!("{name}-{seed}.txt"),
                &shrink(calls, fault, Call::simpler, |calls| run(calls).err()),
            ),
        }
    }
    let count = seeds(cases).count() as u64;
    totals.retain(|name, _| ["models", "cores"].contains(name) || expected.contains(name));
    println!("{count} {name} sequences: {totals:?}");
    failures.assert_none();
    assert!(
        totals.len() == 2 + expected.len() && totals.values().all(|&total| total >= count / 10),
        "{totals:?}"
    );
}

#[test]
fn plugin_sequences_agree_with_a_fresh_solver() {
    campaign::<TheorySubject>("plugin", 300, calls::returning_atoms, &["components-searched"]);
}

#[test]
fn solver_sequences_agree_with_a_fresh_solver() {
    campaign::<SolverSubject>("solver", 100, calls::returning_formulas, &["models-reused"]);
}

#[test]
fn a_recalled_equation_costs_no_solution() {
    campaign::<SolverSubject>("equation", 100, calls::hidden_equation, &["learned-clauses-reused"]);
}

#[test]
fn queries_to_a_kept_base_agree_with_a_fresh_solver() {
    campaign::<SolverSubject>(
        "query",
        60,
        calls::queries,
        &["answered-by-bounds", "answered-by-resident-dpll", "answered-by-resident-mcsat"],
    );
}
