//! Random call sequences, with every claim checked against a plain stack of formulas and a fresh solver.

use std::fmt;

use eqcad::Limits;
use eqcad::solver::{Op, Options};

use crate::campaign::{Failures, Fault, guarded, seeds, shrink};
use crate::generate::Generator;
use crate::subjects::{Claim, SolverSubject, Subject, TheorySubject, check_model, decide, usual_limits};
use crate::term::{Term, apply};

#[derive(Clone, Debug)]
enum Call {
    Push,
    /// Does nothing on level zero, so that every part of a sequence is a sequence.
    Pop,
    Reset,
    Assert(Term, Stop),
    Check {
        method: usize,
        stop: Stop,
    },
}

/// What may cut a call short.
#[derive(Clone, Copy, Debug)]
enum Stop {
    Nothing,
    Interrupt,
    Steps(u64),
}

impl Stop {
    fn limits(self) -> Limits {
        let mut limits = usual_limits();
        match self {
            Stop::Nothing => {}
            Stop::Interrupt => limits.interrupt.raise(),
            Stop::Steps(steps) => limits.steps = Some(steps),
        }
        limits
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Call::Assert(formula, stop) = self {
            writeln!(f, "Assert {formula}, stop: {stop:?}")
        } else {
            writeln!(f, "{self:?}")
        }
    }
}

/// Draws on a few formulas, so that what was popped comes back, in either polarity.
fn generate(seed: u64, takes_formulas: bool) -> Vec<Call> {
    let mut generator = Generator::new(seed, takes_formulas);
    let pool = [(); 6].map(|()| if takes_formulas { generator.formula() } else { generator.atom() });
    let (rng, mut calls) = (&mut generator.rng, Vec::new());
    for _ in 0..12 {
        match rng.u8(..30) {
            0 => calls.push(Call::Reset),
            1..=11 => calls.extend(vec![Call::Pop; rng.usize(1..=3)]),
            _ => {}
        }
        calls.extend((rng.u8(..5) > 0).then_some(Call::Push));
        let formula = rng.choice(&pool).unwrap().clone();
        let formula = if rng.u8(..5) == 0 { apply(Op::Not, [formula]) } else { formula };
        calls.push(Call::Assert(formula, if rng.u8(..6) == 0 { Stop::Interrupt } else { Stop::Nothing }));
        let stops = [Stop::Interrupt, Stop::Steps(rng.u64(..500)), Stop::Steps(rng.u64(..20_000))];
        for stop in
            stops.get(rng.usize(..8)).copied().into_iter().chain((rng.u8(..4) > 0).then_some(Stop::Nothing))
        {
            calls.push(Call::Check { method: rng.usize(..60), stop });
        }
    }
    calls
}

/// The numbers of models and of cores that were checked.
fn replay<S: Subject>(calls: &[Call]) -> Result<[usize; 2], String> {
    let (mut subject, mut scopes, mut counts) = (S::default(), vec![Vec::new()], [0, 0]);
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
            Call::Assert(formula, stop) => {
                subject.assert(formula, stop.limits());
                scopes.last_mut().unwrap().push(formula.clone());
            }
            Call::Check { method, stop } => {
                verify(subject.check(*method, stop.limits())?, &scopes.concat(), &mut counts)?;
            }
        }
    }
    Ok(counts)
}

fn verify(claim: Claim, assertions: &[Term], counts: &mut [usize; 2]) -> Result<(), String> {
    let expect =
        |formulas: &[Term], satisfiable: bool, what: &str| match decide(formulas, Options::default())? {
            Some(fresh) if fresh != satisfiable => Err(format!("a fresh solver contradicts {what}")),
            _ => Ok(()),
        };
    match claim {
        Claim::Model(values, quotients) => {
            counts[0] += 1;
            check_model(*values, &quotients, assertions)?;
            expect(assertions, true, "sat")
        }
        Claim::Core(core) => {
            counts[1] += 1;
            expect(&core, false, "the core")
        }
        Claim::Implications(lists) => {
            lists.iter().try_for_each(|list| expect(list, false, "an implied literal"))
        }
    }
}

fn simpler(call: &Call) -> Vec<Call> {
    let Call::Assert(formula, stop) = call else { return Vec::new() };
    formula.simpler().into_iter().map(|formula| Call::Assert(formula, *stop)).collect()
}

fn campaign<S: Subject>(name: &str, cases: u64) {
    let run = |calls: &[Call]| {
        guarded(|| replay::<S>(calls))
            .map_err(|what| Fault { what, reproduction: calls.iter().map(Call::to_string).collect() })
    };
    let (mut failures, mut models, mut cores) = (Failures::default(), 0, 0);
    for seed in seeds(cases) {
        let calls = generate(seed, S::TAKES_FORMULAS);
        match run(&calls) {
            Ok(counts) => (models, cores) = (models + counts[0], cores + counts[1]),
            Err(fault) => failures
                .add(&format!("{name}-{seed}.txt"), &shrink(calls, fault, simpler, |calls| run(calls).err())),
        }
    }
    let count = seeds(cases).count();
    println!("{count} {name} sequences: {models} models and {cores} cores checked");
    failures.assert_none();
    assert!(models.min(cores) >= count / 4, "both answers must be common");
}

#[test]
fn plugin_sequences_agree_with_a_fresh_solver() {
    campaign::<TheorySubject>("plugin", 300);
}

#[test]
fn solver_sequences_agree_with_a_fresh_solver() {
    campaign::<SolverSubject>("solver", 100);
}
