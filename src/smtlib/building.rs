//! Builds the terms of a command under the limits of the next check.

use super::error::Checked;
use super::names::Symbol;
use super::session::Session;
use super::syntax::{Expr, Kind};
use super::terms::TermReader;
use crate::budget::{Budget, Reason};
use crate::solver::Term;

/// No limit stops this much building between two checks, so a script of ordinary size loses no assertion.
const FREE_STEPS: u64 = 2_000_000;
/// Nor does the time stop a command that costs no more than this for each of its tokens. A client that
/// tries again with a longer timeout must find its assertions still there.
const FREE_STEPS_PER_TOKEN: u64 = 200;

impl Session {
    /// Runs `read` on the terms in `command`. The inner error is a limit; the labels then stay declared.
    pub(super) fn build<'a, T>(
        &mut self,
        command: Expr<'a>,
        read: impl FnOnce(&mut TermReader<'a, '_>) -> Checked<T>,
    ) -> Checked<Result<T, Reason>> {
        let symbol_count = self.names.symbols.len();
        let limit = match self.read_within_limits(command, read) {
            Ok(built) => return Ok(Ok(built)),
            Err(error) => error.limit.ok_or(error)?,
        };
        self.names.symbols.truncate(symbol_count);
        self.declare_unbuilt_labels(command, limit)?;
        Ok(Err(limit))
    }

    fn read_within_limits<'a, T>(
        &mut self,
        command: Expr<'a>,
        read: impl FnOnce(&mut TermReader<'a, '_>) -> Checked<T>,
    ) -> Checked<T> {
        let Session { solver, names, building, .. } = self;
        if building.is_out_of_memory {
            return Err(command.stopped(Reason::Memory));
        }
        let grace = FREE_STEPS.saturating_sub(building.steps);
        let patience = FREE_STEPS_PER_TOKEN * command.parts().count() as u64;
        solver.before_check(|solver, limits| {
            let budget = Budget::new(limits)
                .with_grace(grace)
                .with_patience(patience)
                .following(building.memory.take());
            let built = read(&mut TermReader::new(solver, names, &budget));
            building.steps += budget.spent();
            let was_stopped = built.as_ref().is_err_and(|error| error.limit == Some(Reason::Memory));
            building.is_out_of_memory =
                (was_stopped || budget.check_memory().is_err()) && building.steps > FREE_STEPS;
            building.memory = budget.readings();
            built
        })
    }

    /// A term whose value is asked for, which has the limits of a value.
    pub(super) fn read_query(&mut self, expr: Expr) -> Checked<Term> {
        let budget = self.solver.showing_budget();
        TermReader::new(&mut self.solver, &mut self.names, &budget).read(expr)
    }

    pub(super) fn declare_unbuilt_labels(&mut self, command: Expr, limit: Reason) -> Checked<()> {
        let is_named = |part: &Expr| part.kind() == Kind::Keyword && part.text() == ":named";
        for (_, name) in command.parts().zip(command.parts().skip(1)).filter(|pair| is_named(&pair.0)) {
            self.names.add(name, self.solver.open_scopes(), Symbol::Unbuilt(limit))?;
        }
        Ok(())
    }
}
