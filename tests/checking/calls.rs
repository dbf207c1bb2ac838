//! Seeded sequences of calls, in families that each aim at some of the state that outlives a check.

use std::fmt;

use eqcad::Limits;
use eqcad::solver::Op;
use fastrand::Rng;

use crate::generate::Generator;
use crate::subjects::{DEFAULT_METHOD, usual_limits};
use crate::term::{Term, apply};

#[derive(Clone, Debug)]
pub enum Call {
    Push,
    /// Does nothing on level zero, so that every part of a sequence is a sequence.
    Pop,
    Reset,
    Assert {
        formula: Term,
        is_tracked: bool,
        stop: Stop,
    },
    Check {
        method: usize,
        assumptions: Vec<Term>,
        stop: Stop,
    },
}

/// What may cut a call short.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    Nothing,
    Interrupt,
    Steps(u64),
}

impl Stop {
    pub fn limits(self) -> Limits {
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
        match self {
            Call::Assert { formula, is_tracked, stop } => {
                writeln!(f, "Assert {formula}, tracked: {is_tracked}, stop: {stop:?}")
            }
            Call::Check { method, assumptions, stop } => {
                let assumptions: Vec<String> = assumptions.iter().map(Term::to_string).collect();
                writeln!(f, "Check ({}), method: {method}, stop: {stop:?}", assumptions.join(" "))
            }
            _ => writeln!(f, "{self:?}"),
        }
    }
}

impl Call {
    pub fn simpler(&self) -> Vec<Call> {
        let &Call::Assert { ref formula, is_tracked, stop } = self else { return Vec::new() };
        formula.simpler().into_iter().map(|formula| Call::Assert { formula, is_tracked, stop }).collect()
    }
}

fn assert(formula: Term, rng: &mut Rng) -> Call {
    Call::Assert { formula, is_tracked: rng.u8(..3) > 0, stop: Stop::Nothing }
}

fn check(method: usize, stop: Stop) -> Call {
    Call::Check { method, assumptions: Vec::new(), stop }
}

/// Often nothing, and otherwise a limit that may strike anywhere.
fn early_stop(rng: &mut Rng) -> Option<Stop> {
    [Stop::Interrupt, Stop::Steps(rng.u64(..500)), Stop::Steps(rng.u64(..20_000))]
        .get(rng.usize(..8))
        .copied()
}

/// Atoms for the plugin.
pub fn returning_atoms(generator: &mut Generator) -> Vec<Call> {
    returning(&[(); 6].map(|()| generator.atom()), &mut generator.rng)
}

pub fn returning_formulas(generator: &mut Generator) -> Vec<Call> {
    returning(&[(); 6].map(|()| generator.formula()), &mut generator.rng)
}

/// Draws on a few formulas, so that what was popped comes back, in either polarity.
fn returning(pool: &[Term], rng: &mut Rng) -> Vec<Call> {
    let mut calls = Vec::new();
    for _ in 0..12 {
        match rng.u8(..30) {
            0 => calls.push(Call::Reset),
            1..=11 => calls.extend(vec![Call::Pop; rng.usize(1..=3)]),
            _ => {}
        }
        calls.extend((rng.u8(..5) > 0).then_some(Call::Push));
        let formula = rng.choice(pool).unwrap().clone();
        let formula = if rng.u8(..5) == 0 { apply(Op::Not, [formula]) } else { formula };
        let stop = if rng.u8(..6) == 0 { Stop::Interrupt } else { Stop::Nothing };
        calls.push(Call::Assert { formula, is_tracked: rng.u8(..4) > 0, stop });
        for stop in early_stop(rng).into_iter().chain((rng.u8(..4) > 0).then_some(Stop::Nothing)) {
            calls.push(check(rng.usize(..60), stop));
        }
    }
    calls
}

/// One check learns an equation from a disjunction. A later one, in which that disjunction is satisfied
/// and so dropped, sees only strict inequalities and recalls the equation.
pub fn hidden_equation(generator: &mut Generator) -> Vec<Call> {
    generator.plant();
    let (never, equation) = (generator.impossible_atom(), generator.plane_equation());
    let [loose, tight] = [900..40_000, 1..20].map(|size| generator.strict_plane_atom(size));
    // With more clauses, the impossible component is searched after the one that recalls the equation.
    let crowd = apply(Op::And, [never.clone(), generator.impossible_atom(), generator.impossible_atom()]);
    let rng = &mut generator.rng;
    let mut calls = vec![
        assert(apply(Op::Or, [never, equation.clone()]), rng),
        assert(apply(Op::Or, [apply(Op::Not, [equation]), loose]), rng),
        check(DEFAULT_METHOD, Stop::Nothing),
        assert(tight, rng),
        Call::Push,
        assert(crowd, rng),
        check(DEFAULT_METHOD, Stop::Nothing),
        Call::Pop,
        check(DEFAULT_METHOD, Stop::Nothing),
    ];
    calls.extend(returning(&[(); 2].map(|()| generator.formula()), &mut generator.rng).into_iter().take(8));
    calls
}

/// Many small queries to a growing base of nearly linear clauses, as a model checker makes them. These are
/// for the kept bounds and the resident engine.
pub fn queries(generator: &mut Generator) -> Vec<Call> {
    let mut calls = Vec::new();
    for round in 0..14 {
        match generator.rng.u8(..8) {
            0 => calls.push(Call::Pop),
            1 | 2 => calls.push(Call::Push),
            _ => {}
        }
        let count = if round == 0 { 24 } else { generator.rng.usize(..3) };
        for _ in 0..count {
            calls.push(assert(generator.linear_clause(), &mut generator.rng));
        }
        let query: Vec<Term> = (0..generator.rng.usize(1..=3)).map(|_| generator.linear_query()).collect();
        let rng = &mut generator.rng;
        let method = if rng.u8(..6) == 0 { rng.usize(..60) } else { DEFAULT_METHOD };
        let stops: Vec<Stop> = early_stop(rng).into_iter().chain([Stop::Nothing]).collect();
        if rng.bool() {
            calls.extend(stops.into_iter().map(|stop| Call::Check {
                method,
                assumptions: query.clone(),
                stop,
            }));
        } else {
            calls.push(Call::Push);
            calls.extend(query.into_iter().map(|formula| assert(formula, rng)));
            calls.extend(stops.into_iter().map(|stop| check(method, stop)).chain([Call::Pop]));
        }
    }
    calls
}
