//! Gives the checker any problem and evidence, with a form feed between them. Nothing may panic, and what is
//! confirmed of a problem in pieces must hold of the whole.

#![no_main]

use eqcad_check::{Checker, check_refutation};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((problem, evidence)) = String::from_utf8_lossy(input).split_once('\x0c') {
        let is_refuted = check_refutation(problem, evidence, 1).is_ok();
        let (first, second) = problem.split_at(problem.floor_char_boundary(problem.len() / 2));
        let mut checker = Checker::new();
        for piece in [first, second] {
            checker.read(piece);
            assert!(checker.confirm_refutation(1, evidence, &|| false).is_err() || is_refuted);
        }
    }
});
