//! Random call sequences, compared with a fresh solver that does not simplify, and with planted models.

use eqcad::Reason;
use eqcad::solver::{Answer, Options};
use fastrand::Rng;

use crate::session::Session;

const STEPS: u64 = 3_000_000;

fn pick<'a>(rng: &mut Rng, words: &[&'a str]) -> &'a str {
    words[rng.usize(..words.len())]
}

fn real(rng: &mut Rng, depth: u32) -> String {
    let Some(below) = depth.checked_sub(1).filter(|_| rng.u8(..4) > 0) else {
        return pick(rng, &["x", "y", "z", "x", "y", "z", "w", "0", "1", "-1", "2", "1/2"]).into();
    };
    let (a, b) = (real(rng, below), real(rng, below));
    match rng.u8(..20) {
        0 => format!("(ite {} {a} {b})", formula(rng, 0)),
        1 => format!("(/ {a} {})", real(rng, 0)),
        2 => format!("({} {a})", pick(rng, &["abs", "^2"])),
        _ => format!("({} {a} {b})", pick(rng, &["+", "-", "*", "*"])),
    }
}

fn formula(rng: &mut Rng, depth: u32) -> String {
    if depth > 0 && rng.bool() {
        let [a, b, c] = [(); 3].map(|()| formula(rng, depth - 1));
        return match pick(rng, &["and", "or", "or", "=>", "xor", "=", "ite", "not"]) {
            "ite" => format!("(ite {a} {b} {c})"),
            "not" => format!("(not (or {a} {b} {c}))"),
            op => format!("({op} {a} {b})"),
        };
    }
    let relation = pick(rng, &["<", "<=", "=", "=", "distinct", ">=", ">"]);
    match rng.u8(..8) {
        0 => pick(rng, &["p", "q", "(not p)", "r"]).into(),
        1 | 2 => format!("({relation} {} 0)", real(rng, 0)),
        3 => format!("({relation} {} 0)", real(rng, 2)),
        _ => format!("({relation} {} {})", real(rng, 2), real(rng, 0)),
    }
}

fn limited(options: &mut Options) {
    options.limits.steps = Some(STEPS);
}

/// `None` if the steps ran out. Any other unknown, such as a rejected model, is a failure.
fn decided(answer: Answer, formulas: &[String]) -> Option<bool> {
    assert!(
        matches!(answer, Answer::Sat | Answer::Unsat | Answer::Unknown(Reason::Steps)),
        "{answer:?}: {formulas:?}"
    );
    (answer != Answer::Unknown(Reason::Steps)).then_some(answer == Answer::Sat)
}

fn reference(formulas: &[String]) -> Option<bool> {
    let mut session = Session::with(limited);
    session.solver.options_mut().preprocess = false;
    for formula in formulas {
        session.assert(formula);
    }
    decided(session.check(), formulas)
}

/// How many seeds a test runs. `EQCAD_SEEDS` asks for a longer run.
fn seeds(default: u64) -> u64 {
    std::env::var("EQCAD_SEEDS").map_or(default, |count| count.parse().unwrap())
}

fn check_core(session: &mut Session, formulas: &[String]) {
    let core = session.solver.core().unwrap();
    let mut members = formulas.to_vec();
    members.retain(|formula| {
        let term = session.term(formula);
        core.assertions.contains(&term) || core.assumptions.contains(&term)
    });
    assert_ne!(reference(&members), Some(true), "{members:?} of {formulas:?}");
    if core.is_minimal && members.len() == core.assertions.len() + core.assumptions.len() {
        assert_ne!(reference(&members[1..]), Some(false), "{members:?} of {formulas:?}");
    }
}

#[test]
fn call_sequences_agree_with_a_fresh_solver() {
    let mut compared = [0, 0];
    for seed in 0..seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let mut session = Session::with(limited);
        let mut scopes: Vec<Vec<String>> = vec![Vec::new()];
        for _ in 0..12 {
            if scopes.len() > 1 && rng.u8(..3) == 0 {
                session.pop();
                scopes.pop();
            }
            if rng.bool() {
                session.push();
                scopes.push(Vec::new());
            }
            let [asserted, assumed] = [formula(rng, 2), formula(rng, 0)];
            session.track(&asserted);
            scopes.last_mut().unwrap().push(asserted);
            let assumed = Vec::from_iter((rng.u8(..4) == 0).then_some(assumed));
            let assumptions: Vec<_> = assumed.iter().map(|text| session.term(text)).collect();
            let formulas = [scopes.concat(), assumed].concat();
            let answer = decided(session.solver.check_assuming(&assumptions).unwrap(), &formulas);
            if let (Some(answer), Some(expected)) = (answer, reference(&formulas)) {
                assert_eq!(answer, expected, "seed {seed}: {formulas:?}");
                compared[usize::from(answer)] += 1;
            }
            if answer == Some(false) {
                check_core(&mut session, &formulas);
            }
        }
    }
    assert!(compared.iter().all(|&count| count > seeds(120)), "{compared:?}");
}

/// The evaluator says which formulas hold at a point, so this tests the clause form too.
#[test]
fn formulas_that_hold_at_a_point_are_sat() {
    for seed in 0..seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let mut point = Session::new();
        for name in ["x", "y", "z", "w"] {
            point.assert(&format!("(= {name} {})", rng.i32(-1..=2)));
        }
        assert_eq!(point.assert(pick(rng, &["p", "q", "(and p q r)"])).check(), Answer::Sat);
        let mut session = Session::with(limited);
        let formulas = [(); 10].map(|()| formula(rng, 3));
        let formulas =
            formulas.map(|formula| if point.holds(&formula) { formula } else { format!("(not {formula})") });
        for formula in &formulas {
            session.assert(formula);
        }
        assert_ne!(decided(session.check(), &formulas), Some(false), "seed {seed}: {formulas:?}");
    }
}
