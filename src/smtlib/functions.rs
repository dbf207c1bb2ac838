//! Uninterpreted functions and sorts: their declarations, and their definitions in a model.

use super::error::Checked;
use super::names::Symbol;
use super::print;
use super::session::{Response, Session};
use super::syntax::{Expr, Items, quote_symbol};
use crate::algebra::Rational;
use crate::algebra::real::{Exact, Real};
use crate::budget::{Budget, Budgeted};
use crate::formula::functions::Callee;
use crate::solver::{Error, Function, Op, Sort};

impl Session {
    pub(super) fn declare_sort(&mut self, mut arguments: Items) -> Checked<Response> {
        // Like z3, this reads a missing count as 0.
        let (name, arity) = match arguments.shaped("(declare-sort NAME NUMERAL)") {
            Ok([name, arity]) => (name, arity.numeral()?),
            Err(error) => (arguments.next().filter(|_| arguments.is_empty()).ok_or(error)?, 0),
        };
        self.names.sorts.declare(name, arity, self.solver.open_scopes())?;
        if arity > 0 { self.declare_foreign_sort(name) } else { Ok(Response::Success) }
    }

    pub(super) fn declare_function(&mut self, name: Expr, domain: Items, range: Expr) -> Checked<Response> {
        let domain = domain.map(|sort| self.names.sorts.read(sort)).collect::<Checked<Vec<_>>>()?;
        let function = self.solver.declare_function(&domain, self.names.sorts.read(range)?);
        self.names.add(name, self.solver.open_scopes(), Symbol::Function(function))?;
        Ok(Response::Success)
    }

    /// The declared functions in scope that take arguments, with their names, oldest first.
    pub fn functions(&self) -> impl Iterator<Item = (&str, Function)> {
        self.names.symbols.iter().filter_map(|(name, symbol)| match symbol {
            Symbol::Function(function) => Some((name, *function)),
            _ => None,
        })
    }

    /// The model's declared functions, and then its choices for division by zero, if any assertion depends on
    /// them. Those are in the form that SMT-COMP accepts.
    pub(super) fn function_definitions(&self) -> Result<Vec<String>, Error> {
        let (mut definitions, budget) = (Vec::new(), &self.solver.showing_budget());
        for (name, function) in self.functions() {
            let (domain, range) = self.solver.signature(function)?;
            let parameters: Vec<_> =
                domain.iter().enumerate().map(|(place, &sort)| (format!("x!{place}"), sort)).collect();
            let sorted =
                parameters.iter().map(|(name, sort)| format!("({name} {})", self.names.sorts.name(*sort)));
            let rows = self.solver.rows(Callee::Declared(self.solver.pool().resolve(function.0)?), budget)?;
            let body = self.cases(&rows, &parameters, range, budget)?;
            let (name, range) = (quote_symbol(name), self.names.sorts.name(range));
            definitions.push(format!("(define-fun {name} {} {range} {body})", print::list(sorted)));
        }
        for (name, op, sort) in
            [("div", Op::IntDiv, Sort::Int), ("mod", Op::Mod, Sort::Int), ("/", Op::Div, Sort::Real)]
        {
            let rows = self.solver.rows(Callee::ByZero(op), budget)?;
            if !rows.is_empty() {
                let zero = self.show(&Real::ZERO, sort, budget)?;
                let by_zero = self.cases(&rows, &[("n".to_owned(), sort)], sort, budget)?;
                let body = format!("(ite (= d {zero}) {by_zero} ({name} n d))");
                definitions.push(format!("(define-fun {name} ((n {sort}) (d {sort})) {sort} {body})"));
            }
        }
        Ok(definitions)
    }

    /// A table as nested choices.
    fn cases(
        &self,
        rows: &[(&[Exact], Exact)],
        parameters: &[(String, Sort)],
        range: Sort,
        budget: &Budget,
    ) -> Budgeted<String> {
        let mut text = String::new();
        for (arguments, value) in rows {
            let test = |((name, sort), value): (&(String, Sort), &Exact)| {
                Ok(format!("(= {name} {})", self.show(value, *sort, budget)?))
            };
            let tests = parameters.iter().zip(*arguments).map(test).collect::<Budgeted<Vec<_>>>()?;
            let condition =
                if let [only] = &tests[..] { only.clone() } else { format!("(and {})", tests.join(" ")) };
            text += &format!("(ite {condition} {} ", self.show(value, range, budget)?);
        }
        Ok(text + &self.show(&Real::ZERO, range, budget)? + &")".repeat(rows.len()))
    }

    /// A number as the value of a sort that it stands for.
    pub(super) fn show(&self, value: &Real, sort: Sort, budget: &Budget) -> Budgeted<String> {
        let value = if sort == Sort::Real { value.clone() } else { value.classified(budget)? };
        match (sort, value.as_rational()) {
            (Sort::Bool, _) => Ok((!value.is_zero()).to_string()),
            (Sort::Int, Some(number)) if number.is_integer() => print::integer(number.numerator(), budget),
            (Sort::Uninterpreted(_), Some(number)) => {
                let sort = self.names.sorts.name(sort);
                Ok(format!("(as {} {sort})", quote_symbol(&format!("@{}_{number}", sort.trim_matches('|')))))
            }
            _ => print::value(&value, &self.settings, budget),
        }
    }
}

/// The number behind a name such as `@U_2`, in the declared sort `U`.
pub(super) fn member(name: &str, sort: &str) -> Option<Rational> {
    let number = name.strip_prefix('@')?.strip_prefix(sort.trim_matches('|'))?.strip_prefix('_')?;
    let (numerator, denominator) = number.split_once('/').unwrap_or((number, "1"));
    let denominator = denominator.parse::<std::num::NonZeroU64>().ok()?;
    Some(Rational::new(numerator.parse::<i128>().ok()?.into(), i128::from(denominator.get()).into()))
}
