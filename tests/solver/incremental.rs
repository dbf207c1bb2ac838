//! Earlier work counts in later checks, for exactly as long as it is valid.

use eqcad::solver::{Answer, Engine};

use crate::session::Session;

const COMPLETE_ENGINES: [Engine; 3] = [Engine::Covering, Engine::Mcsat, Engine::Cad];

#[test]
fn asserting_a_popped_constraint_again_computes_no_new_algebra() {
    for engine in [Engine::Covering, Engine::Mcsat] {
        let mut session = Session::with(|options| options.engine = engine);
        session.assert("(< (+ (* x x) (* y y)) 1)");
        let mut round = || {
            assert_eq!(session.push().assert("(> (* x y (+ x y)) 3/4)").check(), Answer::Unsat);
            session.pop();
            ["components-searched", "resultants-computed", "root-isolations-computed"]
                .map(|name| session.count(name))
        };
        let ([searches, resultants, roots], again) = (round(), round());
        assert!(resultants > 0 && roots > 0, "{engine:?}");
        assert_eq!(again, [searches + 1, resultants, roots], "{engine:?}");
    }
}

/// The inequalities have common solutions only off the circle, where its reduced projection never looks.
#[test]
fn retracting_an_equational_constraint_brings_back_what_it_hid() {
    for engine in COMPLETE_ENGINES {
        let mut session = Session::with(|options| options.engine = engine);
        session.assert("(< (+ (^2 (- x 3)) (^2 (- y 3))) 2)").assert("(< (+ (^2 (- x 4)) (^2 (- y 5))) 1)");
        assert_eq!(session.push().assert("(= (+ (* x x) (* y y)) 16)").check(), Answer::Unsat, "{engine:?}");
        assert_eq!(session.pop().check(), Answer::Sat, "{engine:?}");
        assert!(session.holds("(> (+ (* x x) (* y y)) 16)"));
    }
}

#[test]
fn a_model_that_still_fits_is_reused() {
    let mut session = Session::new();
    assert_eq!(session.assert("(and (= (* x x) 2) (> x 0))").check(), Answer::Sat);
    assert_eq!(session.push().assert("(> x 1)").check(), Answer::Sat);
    assert_eq!(session.pop().push().assert("(< x 1)").check(), Answer::Unsat);
    assert_eq!(session.pop().check(), Answer::Sat);
    assert_eq!((session.count("models-computed"), session.count("models-reused")), (1, 2));
}

#[test]
fn a_model_that_nearly_fits_is_repaired() {
    let mut session = Session::new();
    session.assert("(= (* x y) z)").push().assert("(and p (= x 2) (= y 3))");
    assert_eq!(session.check(), Answer::Sat);
    assert_eq!(session.pop().assert("(< 7 z 9)").check(), Answer::Sat);
    assert_eq!((session.count("models-repaired"), session.count("components-searched")), (1, 0));
    assert!(session.holds("(and (= z 8) (or (= x 2) (= y 3)))"));
}

#[test]
fn only_the_part_of_a_model_that_fails_is_searched_again() {
    let mut session = Session::new();
    assert_eq!(session.assert("(= (* x x) 2)").check(), Answer::Sat);
    assert_eq!(session.assert("(= (* y y) 3)").check(), Answer::Sat);
    assert_eq!((session.count("components-searched"), session.count("components-reused")), (2, 1));
}

#[test]
fn a_refutation_is_reused_while_its_premises_stand() {
    let mut session = Session::new();
    session.assert("(< (+ (* x x) (* y y)) 1)").push().assert("(> (* x y) 1/2)");
    assert_eq!(session.push().assert("(= (* z z) 2)").check(), Answer::Unsat);
    assert_eq!(session.pop().assert("(> x y)").check(), Answer::Unsat);
    assert_eq!((session.count("refutations-computed"), session.count("refutations-reused")), (1, 1));
    assert_eq!(session.pop().check(), Answer::Sat);
}

#[test]
fn learned_clauses_last_as_long_as_their_premises() {
    let mut session = Session::with(|options| options.engine = Engine::Covering);
    let names = ["a", "b", "c", "d"];
    for name in names {
        session.assert(&format!("(or (= {name} 1) (= {name} 2) (= {name} 3) (= {name} 4))"));
    }
    session.push().assert("(and (distinct a b c d) (= (+ (* a b) (* c d)) 11))");
    assert_eq!(session.check(), Answer::Sat);
    let other = if session.holds("(< a b)") { "(> a b)" } else { "(< a b)" };
    assert_eq!(session.assert(other).check(), Answer::Sat);
    let reused = session.count("learned-clauses-reused");
    assert!(reused > 0);
    assert_eq!(session.pop().assert("(= (* a b c d) 1)").check(), Answer::Sat);
    assert_eq!(session.count("learned-clauses-reused"), reused);
}

#[test]
fn a_pop_frees_terms_and_gates() {
    let mut session = Session::new();
    session.assert("(< (+ (* x x) (* y y)) 1)");
    let held = |session: &Session| (session.count("terms-held"), session.count("gates-held"));
    let before = held(&session);
    for round in 1..50 {
        let answer = session.push().assert(&format!("(> (abs (* x y)) {round}/51)")).check();
        assert_eq!(answer, if round <= 25 { Answer::Sat } else { Answer::Unsat });
        assert_eq!(held(session.pop()), before);
    }
}
