//! The solver made of `batsat` and the plugin answers as eqcad's own loop does.

use eqcad::smtlib::{Session, Settings};
use eqcad::solver::{Engine, Options};
use fastrand::Rng;

use crate::script;

fn own_answers(text: &str) -> String {
    let mut options = Options::default();
    options.engine = Engine::Covering;
    let mut output = Vec::new();
    Session::new(options, Settings::default()).run(text.as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

fn atom(rng: &mut Rng) -> String {
    let monomials = ["x", "y", "x", "y", "(* x x)", "(* x y)", "(* y y)", "(* x x y)"];
    let mut term = |_| format!("(* (- {} 3) {})", rng.u8(0..7), rng.choice(monomials).unwrap());
    let terms: Vec<_> = (0..2).map(&mut term).collect();
    let relation = rng.choice(["<", "<=", "=", "=", ">=", ">", "distinct"]).unwrap();
    format!("({relation} (+ {}) (/ (- {} 4) 2))", terms[..rng.usize(1..=2)].join(" "), rng.u8(0..9))
}

fn formula(rng: &mut Rng, atoms: &[String], depth: usize) -> String {
    if depth == 0 {
        return rng.choice(atoms).unwrap().clone();
    }
    let connectives =
        [("not", 1), ("and", 2), ("or", 2), ("or", 3), ("=>", 2), ("xor", 2), ("=", 2), ("ite", 3)];
    let (connective, arity) = rng.choice(connectives).unwrap();
    let arguments: Vec<_> = (0..arity).map(|_| formula(rng, atoms, depth - 1)).collect();
    format!("({connective} {})", arguments.join(" "))
}

#[test]
fn both_agree_on_random_scripts() {
    let mut all_answers = String::new();
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let atoms: Vec<_> = (0..12).map(|_| atom(&mut rng)).chain(["p".to_owned()]).collect();
        let mut text = "(declare-const x Real) (declare-const y Real) (declare-const p Bool)\n".to_owned();
        for round in 0..9 {
            text += &format!("(assert {}) (check-sat)\n", formula(&mut rng, &atoms, round % 3));
        }
        let answers = script::run(&text).unwrap();
        assert_eq!(answers, own_answers(&text), "seed {seed}:\n{text}");
        all_answers += &answers;
    }
    let count = |answer| all_answers.lines().filter(|line| *line == answer).count();
    assert!(count("sat") > 200 && count("unsat") > 200 && count("unknown") == 0);
}

#[test]
fn the_foreign_engine_solves_the_examples_of_the_paper() {
    let table = [
        (include_str!("../cases/paper/sphere.smt2"), "sat\n"),
        (include_str!("../cases/paper/five-variables.smt2"), "sat\n"),
        (include_str!("../cases/paper/non-primitive.smt2"), "sat\nunsat\n"),
        (include_str!("../cases/paper/nullified.smt2"), "sat\nunsat\n"),
    ];
    for (text, expected) in table {
        assert_eq!(script::run(text).unwrap(), expected, "{text}");
    }
}
