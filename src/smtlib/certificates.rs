//! A session's certificates.

use super::error::Checked;
use super::session::{Response, Session};
use super::syntax::Items;
use crate::Reason;
use crate::solver::{Answer, Error};

impl Session {
    /// The [certificate](crate::solver::Solver::certificate) for the last check, which must have answered unsat.
    pub fn certificate(&self) -> Result<String, Error> {
        if self.stack.answer != Some(Answer::Unsat) {
            return Err(Error::NoRefutation);
        }
        self.solver.certificate(self.constants(), self.checks)
    }

    /// Makes the last check count as unknown, for a caller that could not confirm its answer.
    pub fn withdraw_answer(&mut self) {
        self.withdraw_answer_for(Reason::Incomplete);
    }

    /// [`withdraw_answer`](Self::withdraw_answer), with the reason to give.
    pub fn withdraw_answer_for(&mut self, reason: Reason) {
        (self.stack.answer, self.stack.was_checked) = (Some(Answer::Unknown(reason)), false);
    }

    /// How many checks the script has asked for, which is the number that a certificate gives the last.
    pub fn check_count(&self) -> usize {
        self.checks
    }

    pub(super) fn get_proof(&self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-proof)")?;
        self.certificate().map(Response::Text).map_err(|error| arguments.error(error))
    }
}
