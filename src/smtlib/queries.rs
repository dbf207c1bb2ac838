//! The commands that report on a session: models, values, cores, options and information.

use std::collections::BTreeSet;

use super::dialect::STEPS_PER_RLIMIT;
use super::error::Checked;
use super::names::Symbol;
use super::notation::Notation;
use super::print;
use super::session::{Response, Session};
use super::settings::Slot;
use super::syntax::{Expr, Items, quote_string, quote_symbol};
use crate::solver::{self, Answer, Core, Sort, Term};

type Solved<T> = Result<T, solver::Error>;

impl Session {
    /// The attributes of `(get-info :all-statistics)`: each counter, as in `:checks 2`, and then the
    /// equational constraints of the last check.
    pub fn statistics(&self) -> Vec<String> {
        let ecs = self.solver.designated_ecs(self.constants());
        let ecs = format!(":designated-ecs {}", print::list(ecs.iter().map(|text| quote_string(text))));
        let rlimit = self.settings.is_z3().then(|| format!(":rlimit-count {}", self.rlimit_count()));
        let counters = self.solver.statistics();
        counters.iter().map(|(name, count)| format!(":{name} {count}")).chain(rlimit).chain([ecs]).collect()
    }

    fn rlimit_count(&self) -> u64 {
        self.solver.statistics().get("steps").div_ceil(STEPS_PER_RLIMIT)
    }

    pub(super) fn get_model(&mut self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-model)")?;
        self.model().map(Response::Text).map_err(|error| arguments.error(error))
    }

    pub(super) fn model(&mut self) -> Solved<String> {
        self.require_model()?;
        let mut definitions = Vec::new();
        let shown = self.constants().filter(|constant| !self.is_hidden(constant.1));
        let (names, constants): (Vec<_>, _) = shown.map(|(name, term)| (name.to_owned(), term)).unzip();
        for (name, term) in names.iter().zip(self.amended(constants)?) {
            let (sort, value) = (self.names.sorts.name(self.solver.sort(term)?), self.value(term)?);
            definitions.push(format!("(define-fun {} () {sort} {value})", quote_symbol(name)));
        }
        definitions.extend(self.function_definitions()?);
        Ok(print::block(definitions))
    }

    pub(super) fn get_value(&mut self, arguments: Items) -> Checked<Response> {
        let [terms] = arguments.shaped("(get-value (TERM...))")?;
        self.require_model().map_err(|error| arguments.error(error))?;
        let exprs = terms.list("a list of terms")?;
        let pairs =
            Vec::from_iter(exprs.zip(self.values(exprs)?).map(|(expr, value)| format!("({expr} {value})")));
        if pairs.is_empty() {
            return Err(terms.expected("at least one term"));
        }
        Ok(Response::Text(print::list(pairs)))
    }

    /// Options such as `:completion` change nothing, since a model is always complete.
    pub(super) fn eval(&mut self, arguments: Items) -> Checked<Response> {
        let expr = arguments.clone().next().ok_or_else(|| arguments.error("expected (eval TERM)"))?;
        self.require_model().map_err(|error| arguments.error(error))?;
        Ok(Response::Text(self.values([expr].into_iter())?.concat()))
    }

    fn values<'a>(&mut self, exprs: impl Iterator<Item = Expr<'a>> + Clone) -> Checked<Vec<String>> {
        let Some(first) = exprs.clone().next() else { return Ok(Vec::new()) };
        let terms = exprs.clone().map(|expr| self.read_query(expr)).collect::<Checked<_>>()?;
        let terms = self.amended(terms).map_err(|error| first.error(error))?;
        exprs.zip(terms).map(|(expr, term)| self.value(term).map_err(|error| expr.error(error))).collect()
    }

    pub(super) fn simplify(&mut self, mut arguments: Items) -> Checked<Response> {
        let expr = arguments.next().ok_or_else(|| arguments.error("expected (simplify TERM)"))?;
        let term = self.read_query(expr)?;
        let text = self.solver.simplified(term).and_then(|simpler| self.write(simpler, Notation::SmtLib));
        text.map(Response::Text).map_err(|error| expr.error(error))
    }

    pub(super) fn get_assignment(&self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-assignment)")?;
        self.assignment().map(Response::Text).map_err(|error| arguments.error(error))
    }

    fn assignment(&self) -> Solved<String> {
        self.require_model()?;
        let mut pairs = Vec::new();
        for (name, symbol) in self.names.symbols.iter() {
            if let Symbol::Label(term) = *symbol
                && self.solver.sort(term)? == Sort::Bool
            {
                pairs.push(format!("({} {})", quote_symbol(name), self.solver.truth(term)?));
            }
        }
        Ok(print::list(pairs))
    }

    /// The solver may hold an older model.
    fn require_model(&self) -> Solved<()> {
        let is_current = self.stack.answer.is_some() && self.stack.was_checked;
        if is_current { self.solver.model().map(|_| ()) } else { Err(solver::Error::NoModel) }
    }

    fn value(&self, term: Term) -> Solved<String> {
        Ok(match self.solver.sort(term)? {
            Sort::Bool => self.solver.truth(term)?.to_string(),
            sort => match self.solver.element(term) {
                Err(solver::Error::NoExactForm) => {
                    print::cut_off(&self.solver.decimal(term, self.settings.decimal_digits.max(1))?)
                }
                element => self.show(&element?.0, sort, &self.solver.showing_budget())?,
            },
        })
    }

    pub(super) fn get_unsat_core(&mut self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-unsat-core)")?;
        if !self.settings.produce_unsat_cores {
            return Err(
                arguments.error("cores need (set-option :produce-unsat-cores true) before the assertions")
            );
        }
        let Core { assertions, assumptions, .. } = self.core(arguments)?;
        let mut members = BTreeSet::from_iter(assertions);
        let labels = self.stack.assertions.iter().filter_map(|assertion| {
            let label = assertion.label.as_ref()?;
            members.remove(&assertion.formula).then(|| quote_symbol(label).into_owned())
        });
        let assumed = self.assumed(assumptions).filter(|_| self.settings.is_z3());
        Ok(Response::Text(print::list(labels.chain(assumed))))
    }

    pub(super) fn get_unsat_assumptions(&mut self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-unsat-assumptions)")?;
        let members = self.core(arguments)?.assumptions;
        Ok(Response::Text(print::list(self.assumed(members))))
    }

    /// The text of some of the last check's assumptions.
    fn assumed(&self, members: Vec<Term>) -> impl Iterator<Item = String> {
        let mut members = BTreeSet::from_iter(members);
        self.stack
            .assumptions
            .iter()
            .filter(move |(term, _)| members.remove(term))
            .map(|(_, text)| text.clone())
    }

    fn core(&mut self, arguments: Items) -> Checked<Core> {
        let is_unsat = self.stack.answer == Some(Answer::Unsat);
        let core = if is_unsat { self.solver.core() } else { Err(solver::Error::NoCore) };
        core.map_err(|error| arguments.error(error))
    }

    pub(super) fn get_assertions(&self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-assertions)")?;
        if !self.settings.produce_assertions {
            return Err(
                arguments.error("this needs (set-option :produce-assertions true) before the assertions")
            );
        }
        Ok(Response::Text(print::block(
            self.stack.assertions.iter().filter_map(|assertion| assertion.text.clone()),
        )))
    }

    pub(super) fn get_option(&mut self, arguments: Items) -> Checked<Response> {
        let [keyword] = arguments.shaped("(get-option KEYWORD)")?;
        let slot = Slot::find(keyword.keyword()?, &mut self.settings, self.solver.options_mut());
        Ok(slot.map_or(Response::Unsupported, |slot| Response::Text(slot.get())))
    }

    pub(super) fn get_info(&self, arguments: Items) -> Checked<Response> {
        let [keyword] = arguments.shaped("(get-info KEYWORD)")?;
        let value = match keyword.keyword()? {
            ":name" => quote_string(env!("CARGO_PKG_NAME")),
            ":version" => quote_string(env!("CARGO_PKG_VERSION")),
            ":authors" => quote_string("the eqcad contributors"),
            ":error-behavior" => "continued-execution".to_owned(),
            ":assertion-stack-levels" => self.solver.open_scopes().to_string(),
            ":all-statistics" => return Ok(Response::Text(print::list(self.statistics()))),
            ":rlimit" => self.rlimit_count().to_string(),
            ":reason-unknown" => match self.stack.answer {
                Some(Answer::Unknown(reason)) if self.settings.is_z3() => quote_string(&reason.to_string()),
                _ if self.settings.is_z3() => quote_string(""),
                Some(Answer::Unknown(reason)) => reason.to_string(),
                _ => return Err(keyword.error("the last check did not answer unknown")),
            },
            _ => return Ok(Response::Unsupported),
        };
        Ok(Response::Text(format!("({} {value})", keyword.text())))
    }
}
