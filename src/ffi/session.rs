//! Running SMT-LIB text from C.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use super::handle::{Handle, c_string, call, create, destroy, last_error, required, slice};
use super::limits::{CLimits, read_limits};
use crate::smtlib::{Session, Settings};
use crate::solver::Options;

struct State {
    session: Session,
    responses: CString,
}

type CSession = Handle<State>;

#[unsafe(no_mangle)]
unsafe extern "C" fn eqcad_session_new(limits: Option<&CLimits>) -> *mut CSession {
    create(|| {
        let options = Options { limits: unsafe { read_limits(limits) }?, ..Options::default() };
        Ok(State { session: Session::new(options, Settings::default()), responses: CString::default() })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eqcad_session_free(session: *mut CSession) {
    unsafe { destroy(session) }
}

#[unsafe(no_mangle)]
extern "C" fn eqcad_session_error(session: Option<&CSession>) -> *const c_char {
    last_error(session)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eqcad_session_run(
    session: Option<&mut CSession>,
    text: *const c_char,
    length: usize,
    responses: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    call(session, |state| {
        let (text, responses) = (unsafe { slice(text.cast::<u8>(), length) }?, required(responses)?);
        if state.session.has_exited() {
            return Err("the session has exited".into());
        }
        let (earlier_errors, mut output) = (state.session.error_count(), Vec::new());
        state.session.run(text, &mut output)?;
        state.responses = c_string(&String::from_utf8_lossy(&output));
        responses.write(state.responses.as_ptr());
        Ok((state.session.error_count() - earlier_errors).try_into().unwrap_or(i32::MAX))
    })
}
