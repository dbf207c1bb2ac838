//! Keeps the solver usable after a panic, by dropping all that it has derived from its terms and assertions.

use super::{Error, Solver};
use crate::budget::Reason;
use crate::fault;
use crate::formula::lower::Lowering;

impl Solver {
    /// What went wrong in the latest call that ended with [`Reason::Internal`], unless that has been taken.
    pub fn take_fault(&mut self) -> Option<String> {
        self.last_fault.take()
    }

    /// Runs work that searches, and may open scopes of its own.
    pub(super) fn contained<T>(&mut self, work: impl FnOnce(&mut Solver) -> T) -> Result<T, Reason> {
        // A test that gives a known model hears of a false clause through the panic.
        if self.known_model.is_some() {
            return Ok(work(self));
        }
        let depth = self.depth;
        fault::catch(|| work(self)).map_err(|message| {
            self.recover(depth, message);
            Reason::Internal
        })
    }

    /// Runs work that changes nothing.
    pub(super) fn contained_reading<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        fault::catch(work).unwrap_or_else(|message| {
            log::error!("{message}");
            Err(Reason::Internal.into())
        })
    }

    /// Goes back to `depth` open scopes, with nothing but the terms, assertions and objectives.
    pub(crate) fn recover(&mut self, depth: usize, message: String) {
        log::error!("{message}");
        self.last_fault = Some(message);
        let records_lemmas = self.decider.search.records_lemmas();
        let statistics = std::mem::take(&mut self.decider.statistics);
        (self.kept, self.decider, self.answers) = Default::default();
        self.decider.statistics = statistics;
        self.decider.statistics.add("faults", 1);
        self.record_lemmas(records_lemmas);
        let start = Lowering::default().mark();
        self.scopes.iter_mut().for_each(|scope| scope.lowering = start);
        self.premises.forget_gates();
        self.end_check();
        self.skip_check();
        // No more scopes are closed than are open.
        let _ = self.pop(self.depth.saturating_sub(depth));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::{Answer, Op, Sort};

    #[test]
    fn the_assertions_and_scopes_outlive_a_panic() {
        let mut solver = Solver::default();
        let (x, two) = (solver.declare(Sort::Real), solver.integer(2));
        let square = solver.apply(Op::Pow(2), &[x]).unwrap();
        let [equation, bound] =
            [(Op::Eq, square), (Op::Gt, x)].map(|(op, left)| solver.apply(op, &[left, two]).unwrap());
        solver.assert(equation).unwrap();
        solver.push(1);
        solver.assert(bound).unwrap();
        assert_eq!(solver.check(), Answer::Unsat);
        let outcome = solver.contained(|solver| {
            solver.push(2);
            solver.assert(solver.boolean(false)).unwrap();
            panic!("broken");
        });
        assert_eq!(outcome, Err::<(), _>(Reason::Internal));
        assert_eq!(solver.take_fault().as_deref(), Some("internal error: broken"));
        assert_eq!((solver.open_scopes(), solver.core()), (1, Err(Error::NoCore)));
        assert_eq!(solver.check(), Answer::Unsat);
        solver.pop(1).unwrap();
        assert_eq!(solver.check(), Answer::Sat);
        assert_eq!(solver.value(square), Ok(2.into()));
    }
}
