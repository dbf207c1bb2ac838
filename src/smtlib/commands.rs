//! The commands that change a session: options, declarations, assertions, scopes and checks.

use std::time::{Duration, Instant};

use super::entries::{Assertion, Building};
use super::error::Checked;
use super::names::{Names, Symbol};
use super::session::{Response, Session};
use super::settings::Slot;
use super::syntax::{Expr, Items};
use super::terms::labels;
use crate::Reason;
use crate::solver::{Answer, Sort, Term};

impl Session {
    pub(super) fn set_logic(&mut self, arguments: Items) -> Checked<Response> {
        let [logic] = arguments.shaped("(set-logic NAME)")?;
        logic.symbol()?;
        if std::mem::replace(&mut self.has_logic, true) {
            return Err(arguments.error("the logic is already set"));
        }
        Ok(Response::Success)
    }

    pub(super) fn set_option(&mut self, arguments: Items) -> Checked<Response> {
        let [keyword, value] = arguments.shaped("(set-option KEYWORD VALUE)")?;
        let (mut settings, mut options) = (self.settings.clone(), self.solver.options().clone());
        let Some(slot) = Slot::find(keyword.keyword()?, &mut settings, &mut options) else {
            return Ok(Response::Unsupported);
        };
        if !slot.set(value)? {
            return Ok(Response::Unsupported);
        }
        let too_late = |what| Err(keyword.error(format!("{} must be set before any {what}", keyword.text())));
        let has_names = self.names.symbols.len() + self.names.sorts.len() > 0;
        if options.global_terms != self.solver.options().global_terms && has_names {
            return too_late("declaration");
        }
        let starts_keeping = (settings.produce_unsat_cores && !self.settings.produce_unsat_cores)
            || (settings.produce_assertions && !self.settings.produce_assertions);
        if starts_keeping && !self.stack.assertions.is_empty() {
            return too_late("assertion");
        }
        (self.settings, *self.solver.options_mut()) = (settings, options);
        Ok(Response::Success)
    }

    pub(super) fn declare_const(&mut self, arguments: Items) -> Checked<Response> {
        let [name, sort] = arguments.shaped("(declare-const NAME SORT)")?;
        self.declare(name, sort)
    }

    pub(super) fn declare_fun(&mut self, arguments: Items) -> Checked<Response> {
        let [name, domain, sort] = arguments.shaped("(declare-fun NAME (SORT...) SORT)")?;
        let domain = domain.list("a list of sorts")?;
        if domain.is_empty() { self.declare(name, sort) } else { self.declare_function(name, domain, sort) }
    }

    pub(super) fn declare(&mut self, name: Expr, sort: Expr) -> Checked<Response> {
        let constant = self.solver.declare(self.names.sorts.read(sort)?);
        self.add_symbol(name, Symbol::Constant(constant))
    }

    pub(super) fn define_const(&mut self, arguments: Items) -> Checked<Response> {
        let [name, sort, body] = arguments.shaped("(define-const NAME SORT TERM)")?;
        let sort = self.names.sorts.read(sort)?;
        let definition = self.build(body, |reader| {
            Ok(Symbol::Definition { parameters: Vec::new(), body: reader.read_as(body, sort)? })
        })?;
        self.add_symbol(name, definition.unwrap_or_else(Symbol::Unbuilt))
    }

    pub(super) fn define_fun(&mut self, arguments: Items) -> Checked<Response> {
        let [name, parameters, sort, body] =
            arguments.shaped("(define-fun NAME ((NAME SORT)...) SORT TERM)")?;
        let sort = self.names.sorts.read(sort)?;
        let definition = self.build(body, |reader| {
            let parameters = reader.declare_parameters(parameters.list("a list of parameters")?)?;
            Ok(Symbol::Definition { parameters, body: reader.read_as(body, sort)? })
        })?;
        self.add_symbol(name, definition.unwrap_or_else(Symbol::Unbuilt))
    }

    fn add_symbol(&mut self, name: Expr, symbol: Symbol) -> Checked<Response> {
        self.names.add(name, self.solver.open_scopes(), symbol)?;
        Ok(Response::Success)
    }

    pub(super) fn define_sort(&mut self, arguments: Items) -> Checked<Response> {
        let definition = arguments.shaped("(define-sort NAME (NAME...) SORT)")?;
        self.names.sorts.define(definition, self.solver.open_scopes())?;
        Ok(Response::Success)
    }

    pub(super) fn assert(&mut self, arguments: Items) -> Checked<Response> {
        let [expr] = arguments.shaped("(assert TERM)")?;
        let built = match self.solver.stopping_limit() {
            // No check can use it: it is popped no later than the assertion that a limit has stopped.
            Some(limit) => {
                self.declare_unbuilt_labels(expr, limit)?;
                Err(limit)
            }
            None => self.build(expr, |reader| reader.read_as(expr, Sort::Bool))?,
        };
        match built {
            Ok(formula) => self.add_assertion(formula, expr)?,
            Err(limit) => self.solver.note_missing(limit),
        }
        self.stack.answer = None;
        Ok(Response::Success)
    }

    fn add_assertion(&mut self, formula: Term, expr: Expr) -> Checked<()> {
        let label = outer_label(expr).filter(|_| self.settings.produce_unsat_cores);
        let asserted =
            if label.is_some() { self.solver.assert_tracked(formula) } else { self.solver.assert(formula) };
        asserted.map_err(|error| expr.error(error))?;
        let text = self.settings.produce_assertions.then(|| expr.to_string());
        self.stack.assertions.push(Assertion { formula, level: self.solver.open_scopes(), label, text });
        Ok(())
    }

    pub(super) fn push(&mut self, arguments: Items) -> Checked<Response> {
        let count = scope_count(arguments, "(push NUMERAL)")?;
        if count > 0 {
            self.solver.push(count);
            self.stack.answer = None;
        }
        Ok(Response::Success)
    }

    pub(super) fn pop(&mut self, arguments: Items) -> Checked<Response> {
        let count = scope_count(arguments, "(pop NUMERAL)")?;
        if count == 0 {
            return Ok(Response::Success);
        }
        self.solver.pop(count).map_err(|error| arguments.error(error))?;
        let level = self.solver.open_scopes();
        let stack = &mut self.stack;
        stack.assertions.truncate(stack.assertions.partition_point(|assertion| assertion.level <= level));
        stack.objectives.retain(|title| title.level <= level);
        stack.amendments.retain(|amendment| amendment.level <= level);
        self.building.is_out_of_memory = false;
        stack.answer = None;
        if !self.solver.options().global_terms {
            self.names.symbols.pop_to(level);
            self.names.sorts.pop_to(level);
            self.names.foreign.pop_to(level);
        }
        Ok(Response::Success)
    }

    pub(super) fn reset_assertions(&mut self) -> Response {
        let (is_global, scopes) = (self.solver.options().global_terms, self.solver.open_scopes());
        // z3 keeps the names, and the scopes that they belong to.
        self.solver.options_mut().global_terms |= self.settings.is_z3();
        self.solver.reset_assertions();
        self.solver.options_mut().global_terms = is_global;
        (self.stack, self.building) = Default::default();
        if self.settings.is_z3() {
            self.solver.push(scopes);
        } else if !is_global {
            self.names = Names::default();
        }
        Response::Success
    }

    /// Any tactic stands for a check. One of the form `(try-for TACTIC MILLISECONDS)` limits its time too.
    pub(super) fn check_using(&mut self, mut arguments: Items) -> Checked<Response> {
        let tactic = arguments.next().ok_or_else(|| arguments.error("expected (check-sat-using TACTIC)"))?;
        // The tactic's parameters are no assumptions.
        arguments.by_ref().for_each(drop);
        let usual = self.solver.options().limits.time;
        if let Some([name, _, time]) = tactic.items().and_then(Items::exactly)
            && name.word() == Some("try-for")
        {
            let time = Duration::from_millis(time.numeral()?);
            self.solver.options_mut().limits.time = Some(usual.map_or(time, |usual| usual.min(time)));
        }
        let response = self.check(arguments);
        self.solver.options_mut().limits.time = usual;
        response
    }

    pub(super) fn check(&mut self, assumptions: Items) -> Checked<Response> {
        let terms: Result<Vec<Term>, Reason> = self.build(assumptions.whole(), |reader| {
            assumptions.map(|expr| reader.read_as(expr, Sort::Bool)).collect()
        })?;
        // Past a deadline the free steps of building are not renewed, or many checks would add up to an overrun.
        let is_late =
            self.solver.options().limits.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.building =
            Building { steps: if is_late { self.building.steps } else { 0 }, ..Building::default() };
        let answer = match &terms {
            Ok(terms) => self.solver.check_assuming(terms).map_err(|error| assumptions.error(error))?,
            &Err(reason) => {
                self.solver.skip_check();
                Answer::Unknown(self.solver.stopping_limit().unwrap_or(reason))
            }
        };
        self.stack.answer = Some(answer);
        self.stack.was_checked =
            (self.solver.require_whole().is_ok() && terms.is_ok()) || answer == Answer::Unsat;
        self.stack.assumptions =
            terms.into_iter().flatten().zip(assumptions.map(|expr| expr.to_string())).collect();
        let text = match answer {
            Answer::Sat if self.settings.dump_models => {
                return Ok(Response::Text(
                    self.model().map_or("sat".to_owned(), |model| format!("sat\n{model}")),
                ));
            }
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        };
        Ok(Response::Text(text.to_owned()))
    }
}

/// The name of an assertion of the form `(! TERM :named NAME)`.
fn outer_label(assertion: Expr) -> Option<String> {
    let mut items = assertion.items()?;
    items.next()?.word().filter(|&head| head == "!")?;
    items.next()?;
    Some(labels(items).ok()?.first()?.text().to_owned())
}

/// Like other solvers, this reads a missing count as 1.
fn scope_count(arguments: Items, usage: &str) -> Checked<usize> {
    if arguments.is_empty() {
        return Ok(1);
    }
    let [count] = arguments.shaped(usage)?;
    count.numeral::<u32>().map(|count| count as usize)
}
