//! The commands that eliminate quantifiers: cvc5's `get-qe`, and z3's `apply`.

use super::error::Checked;
use super::notation::Notation;
use super::session::{Response, Session};
use super::syntax::{Expr, Items};
use crate::formula::term::{Kind, TermId};
use crate::solver::{Error, Op, Sort, Term};

impl Session {
    /// Reads one formula over the script's names.
    ///
    /// # Errors
    /// If the text is not exactly one formula.
    pub fn parse_formula(&mut self, text: &str) -> Result<Term, super::LoadError> {
        let wrapped = format!("(assert {text}\n)");
        let mut reader = super::Reader::new(wrapped.as_bytes());
        let command = reader.read()?.ok_or_else(|| std::io::Error::other("the formula is empty"))?;
        let mut arguments = command.root()?.list("a formula")?;
        arguments.next();
        let [expr] = arguments.shaped("one formula")?;
        Ok(self.read_formula(expr)?)
    }

    /// The formula of the `get-qe` at which [`load`](Self::load) stopped, or else the conjunction of the assertions.
    ///
    /// # Errors
    /// If an assertion is missing.
    pub fn subject(&mut self) -> Result<Term, Error> {
        self.loaded_query.map_or_else(|| self.conjunction(), Ok)
    }

    fn conjunction(&mut self) -> Result<Term, Error> {
        let assertions = self.whole()?.assertions().to_vec();
        self.solver.apply(Op::And, &assertions)
    }

    pub(super) fn query(&mut self, arguments: Items) -> Checked<Term> {
        let [expr] = arguments.shaped("(get-qe TERM)")?;
        self.read_formula(expr)
    }

    pub(super) fn read_formula(&mut self, expr: Expr) -> Checked<Term> {
        self.build(expr, |reader| reader.read_as(expr, Sort::Bool))?.map_err(|limit| expr.stopped(limit))
    }

    pub(super) fn get_qe(&mut self, arguments: Items) -> Checked<Response> {
        let formula = self.query(arguments)?;
        let text =
            self.solver.eliminate(formula, &[]).and_then(|result| self.write(result, Notation::SmtLib));
        text.map(Response::Text).map_err(|error| arguments.error(error))
    }

    pub(super) fn apply(&mut self, mut arguments: Items) -> Checked<Response> {
        let tactic = arguments.next().ok_or_else(|| arguments.error("expected (apply TACTIC)"))?;
        if !tactic
            .parts()
            .any(|part| matches!(part.word(), Some("qe" | "qe2" | "qe_rec" | "qe-light" | "simplify")))
        {
            return Err(tactic.expected("the tactic qe"));
        }
        let goal = self.goal().map_err(|error| tactic.error(error))?;
        Ok(Response::Text(format!("(goals\n(goal\n{goal}  :precision precise :depth 1)\n)")))
    }

    /// The conjuncts of the assertions' equivalent, each on a line.
    fn goal(&mut self) -> Result<String, Error> {
        let assertions = self.conjunction()?;
        let result = self.solver.eliminate(assertions, &[])?;
        let (pool, id) = (self.solver.pool(), self.solver.pool().resolve(result)?);
        let conjuncts = if id == TermId::TRUE || pool.node(id).kind == Kind::And {
            &pool.node(id).args[..]
        } else {
            &[id]
        };
        conjuncts
            .iter()
            .map(|&id| Ok(format!("  {}\n", self.write(pool.handle(id), Notation::SmtLib)?)))
            .collect()
    }
}
