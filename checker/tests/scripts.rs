//! What the checker reads, what it sets aside, and what it refuses.

use std::fs;
use std::path::Path;

use eqcad_check::{Shown, check};

const OF_FALSE: &str = include_str!("refused/false.cert");

fn verdict(commands: &str) -> Result<Shown, String> {
    check(&format!("{commands} (check-sat)"), OF_FALSE)
}

/// Each script must be invalid, with those words.
#[track_caller]
fn rejects(cases: &[(&str, &str)]) {
    for (commands, words) in cases {
        assert!(
            verdict(commands).is_err_and(|fault| fault.contains(words)),
            "{commands}: {:?}",
            verdict(commands)
        );
    }
}

/// Each script must be invalid, with those words, although it goes on to assert `false`.
#[track_caller]
fn refuses(cases: &[(&str, &str)]) {
    for (commands, words) in cases {
        rejects(&[(&format!("{commands} (assert false)"), words)]);
    }
}

#[test]
fn no_stored_script_with_another_reading_is_refuted() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/refused");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let scripts = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|each| each == "smt2")));
    assert!(scripts.len() >= 5);
    for path in scripts {
        let fault = check(&fs::read_to_string(&path).unwrap(), OF_FALSE).unwrap_err();
        assert!(fault.contains("of the problem"), "{}: {fault}", path.display());
    }
}

#[test]
fn commands_and_options_must_be_known_and_well_formed() {
    refuses(&[
        ("(push |1|)", "expected a number"),
        ("(pop 1)", "no such scope"),
        ("(push 1) (reset-assertions) (pop 1)", "no such scope"),
        ("(reset 1)", "(reset ...): the command is malformed"),
        ("(exit 0)", "(exit ...): the command is malformed"),
        ("(get-foo)", "(get-foo ...)"),
        ("(check-sat-using)", "malformed"),
        ("(define-sort Same (T) T)", "unsupported"),
        ("(apply (! simplify :named a))", ":named"),
        ("stray", "expected a list"),
        ("(set-logic HORN)", "HORN is unsupported"),
        ("(push) (set-logic ALL)", "too late"),
        ("(set-option :numeral-as-real true)", ":numeral-as-real is unsupported"),
        ("(set-option :GLOBAL-DECLS true)", "unsupported"),
        ("(set-option :global-declarations |true|)", "true or false"),
    ]);
}

#[test]
fn tokens_must_end_in_the_same_place_for_every_solver() {
    refuses(&[
        ("; a\r(push)\n", "carriage return"),
        ("(set-info :a |b\\|)", "backslash"),
        ("(set-info :a #|b|)", "# is no word"),
        ("(echo \"\0\")", "null"),
        ("\x0c", "does not allow"),
        ("(assert (< 1x 2))", "1x is no number"),
        ("(assert (< 1.-2 2))", "no number"),
        ("(declare-const |\u{fffd}| Real)", "replacement"),
    ]);
}

#[test]
fn every_term_must_be_well_sorted() {
    refuses(&[
        ("(define-fun unused ((a Real)) Bool a)", "the body has sort Real"),
        ("(define-fun unused ((a Real)) Real b)", "b is unknown"),
        ("(define-fun f ((a Real)) Real a) (assert (> (f true) 0))", "f has an argument of sort Bool"),
        ("(assert (let ((unused (+ true 1))) true))", "+ has an argument"),
        ("(assert (forall ((a Real)) a))", "no formula"),
        ("(assert (not true true))", "not is unknown, or unsupported with 2"),
        ("(assert (= (ite true 1 false) 1))", "ite has an argument"),
        ("(assert 1)", "expected a formula"),
        ("(declare-const p Bool) (assert (as p Real))", "another sort"),
        ("(declare-const a Foo)", "Foo is unknown"),
        ("(declare-const a String) (assert (= a a))", "unsupported theory"),
        ("(minimize true)", "no number"),
        ("(get-value (a))", "a is unknown"),
    ]);
}

#[test]
fn a_name_has_one_meaning() {
    refuses(&[
        ("(declare-const |and| Bool)", "and is built in"),
        ("(define-fun implies ((a Bool) (b Bool)) Bool a)", "implies is built in"),
        ("(define-sort Int () Real)", "Int is built in"),
        ("(declare-const let Real)", "let is no symbol"),
        ("(declare-const |-1| Real) (assert (< -1 0))", "both a number and a name"),
        ("(declare-const a Real) (declare-const a Bool)", "declared twice"),
        ("(define-const a Bool (! true :named a))", "declared twice"),
        ("(assert (let ((a 1) (a 2)) true))", "bound twice"),
        ("(define-fun f ((a Bool)) Bool (! a :named b))", "among bound variables"),
    ]);
}

#[test]
fn nothing_rests_on_a_command_that_a_solver_may_reject() {
    let cases = [
        ("(assert (or))", "empty or"),
        ("(assert (! false :weight 1))", ":weight"),
        ("(assert (or true (! false :named a) (and))) (assert a)", "empty and"),
        ("(define-const a Real 1) (assert (< a 0))", "defined by an Int"),
        ("(set-logic QF_LRA) (assert (< (^ 2 2) 0))", "^ is outside"),
        ("(set-logic QF_NRA) (declare-const n Int) (assert (< n n))", "no integers"),
        ("(set-logic QF_LIA) (assert (< 1.5 0))", "no reals"),
        ("(set-logic QF_LRA) (declare-const x Real) (assert (< (* x x) (* x x)))", "* is outside"),
        ("(set-logic QF_RDL) (declare-const x Real) (assert (< (+ x x) (+ x x)))", "+ is outside"),
        ("(set-option :smtlib2_compliant true) (assert (< 1 0.5))", "coercion"),
        ("(assert (< (root-obj x 5) (root-obj x 5)))", "algebraic number"),
        ("(declare-const x Real) (reset-assertions) (assert (< x x))", "whether x is declared"),
        (
            "(define-const a Bool true) (reset-assertions) (define-const a Bool false) (assert a)",
            "earlier meaning",
        ),
        ("(simplify (! false :named a)) (assert a)", "label"),
        (
            "(push) (set-option :global-decls true) (define-const a Bool true) (pop)
             (define-const a Bool false) (assert a)",
            "earlier meaning",
        ),
    ];
    rejects(&cases);
    for (commands, _) in cases {
        assert_eq!(verdict(&format!("{commands} (assert false)")), Ok(Shown::Unsat(vec![1])), "{commands}");
    }
}

#[test]
fn what_all_solvers_read_alike_is_accepted() {
    for commands in [
        "\u{feff}; a\r\n(set-info :source |a \"b|) (echo \"a\"\"b\") (set-option :smt.random_seed 1) (assert false)",
        "(set-logic QF_NRA) (define-const a Real 1) (assert (< a -1.))",
        "(set-logic QF_LRA) (declare-const x Real) (assert (< (* (/ (- 1) 2) x) (/ x (- 2))))",
        "(declare-const x Real) (reset-assertions) (declare-const x Real) (assert (< x x))",
        "(set-option :global-declarations true) (push) (define-const a Bool false) (pop) (assert a)",
        "(declare-const |1| Real) (declare-const abs Real) (assert (< (+ |1| abs 1) (+ |1| abs)))",
        "(define-fun min ((a Int) (b Int)) Int (ite (< a b) a b)) (assert (= (min 1 2) 2))",
        "(declare-sort U 0) (declare-fun f (U) Int) (declare-const a (Array Int (_ BitVec 8)))
         (assert (forall ((u U)) (! (> (mod (f u) 2) (sqrt 2.0)) :pattern ((f u))))) (assert false)",
        "(declare-const p Bool) (assert ((_ pble 1 1 2) p p)) (assert-soft p :weight 2) (assert false)",
        "(declare-const x Real) (model-add x () Real 1.0) (model-del x) (minimize x) (assert (< x x))",
    ] {
        assert_eq!(verdict(commands), Ok(Shown::Unsat(vec![1])), "{commands}");
    }
}

#[test]
fn a_model_is_held_to_the_same_reading() {
    let (plain, value) = ("(declare-const x Real) (assert (> x 0))", "(define-fun x () Real 1.0)");
    let verdict =
        |commands: &str, model: &str| check(&format!("{commands} (check-sat)"), &format!("({model})"));
    assert_eq!(verdict(plain, value), Ok(Shown::Sat));
    assert_eq!(
        verdict("(declare-const x Real) (assert (< x (root-obj (- (^ x 2) 2) 2)))", value),
        Ok(Shown::Sat)
    );
    for (commands, model, words) in [
        (plain, "(define-fun x () Bool 1.0)", "the body has sort"),
        (plain, "(define-fun x () Int 1)", "another sort"),
        (plain, &value.repeat(2), "defined twice"),
        (plain, "", "x has no value"),
        ("(define-fun < ((a Real) (b Real)) Bool true) (assert (< 1 0))", "", "built in"),
        ("(assert false) (push 1 2) (pop 1)", "", "malformed"),
        ("(assert (exists ((x Real)) true))", "", "quantifier"),
        (
            "(define-const a Bool false) (reset-assertions) (define-const a Bool true) (assert a)",
            "",
            "earlier",
        ),
    ] {
        assert!(verdict(commands, model).is_err_and(|fault| fault.contains(words)), "{commands} {model}");
    }
}

#[test]
fn depth_is_followed_or_refused() {
    let nested =
        |start: &str, middle: &str, end: &str, depth| start.repeat(depth) + middle + &end.repeat(depth);
    for formula in [
        nested("(not ", "false", ")", 49_998),
        nested("(let ((a false)) ", "a", ")", 49_990),
        nested("(! ", "false", ")", 49_990),
    ] {
        assert!(verdict(&format!("(assert {formula})")).is_ok());
    }
    rejects(&[
        (&format!("(assert {})", nested("(not ", "false", ")", 50_000)), "too deeply"),
        (&format!("(assert (> {} 0))", nested("(root-obj ", "x", " 1)", 49_990)), "polynomial in x"),
    ]);
    let chain = (0..200_000).map(|level| format!("(define-fun f{} ((a Bool)) Bool (f{level} a))", level + 1));
    let chain = String::from_iter(chain);
    assert!(verdict(&format!("(define-fun f0 ((a Bool)) Bool a) {chain} (assert (f200000 false))")).is_ok());
}
