//! Runs any bytes as a script. Nothing may panic or hang, and every response must read back as SMT-LIB.

#![no_main]

use eqcad::smtlib::{Reader, Session};

/// Enough to reach models and cores of small problems, and little enough to keep the fuzzer on the reader.
const STEPS: u64 = 100_000;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let (mut reader, mut session) = (Reader::new(script), Session::default());
    while let Some(command) = reader.read().unwrap() {
        // Set each time, since the script may lift the limit.
        session.solver_mut().options_mut().limits.steps = Some(STEPS);
        let mut response = b"(set-info :response ".to_vec();
        session.execute(command, &mut response).unwrap();
        response.push(b')');
        let mut echo = Reader::new(&response[..]);
        assert_eq!(echo.read().unwrap().unwrap().name(), Some("set-info"), "{}", response.escape_ascii());
        assert!(echo.read().unwrap().is_none(), "{}", response.escape_ascii());
    }
});
