//! The commands for optimisation, in z3's syntax.

use num_rational::BigRational;
use num_traits::One;

use super::entries::Title;
use super::error::Checked;
use super::session::{Response, Session};
use super::syntax::{Expr, Items, quote_symbol};
use crate::Value;
use crate::solver::{self, Extreme, Optimum, Solver, Sort, Term};

impl Session {
    pub(super) fn optimise(
        &mut self,
        arguments: Items,
        add: fn(&mut Solver, Term) -> Result<usize, solver::Error>,
    ) -> Checked<Response> {
        let mut attributes = arguments;
        let expr = attributes.next().ok_or_else(|| arguments.error("expected a term"))?;
        let (id, _) = self.attributes(attributes)?;
        self.add_objective(expr, id.unwrap_or_else(|| expr.to_string()), add)
    }

    pub(super) fn assert_soft(&mut self, arguments: Items) -> Checked<Response> {
        let mut attributes = arguments;
        let expr = attributes.next().ok_or_else(|| arguments.error("expected a formula"))?;
        let (id, weight) = self.attributes(attributes)?;
        let group = id.unwrap_or_default();
        self.add_objective(expr, group.clone(), |solver, formula| {
            solver.assert_soft(formula, &weight, &group)
        })
    }

    /// The values of `:id` and `:weight`.
    fn attributes(&mut self, mut attributes: Items) -> Checked<(Option<String>, BigRational)> {
        let (mut id, mut weight) = (None, BigRational::one());
        while let Some(keyword) = attributes.next() {
            let value = attributes.next().ok_or_else(|| keyword.expected("an attribute with its value"))?;
            match keyword.keyword()? {
                ":id" => id = Some(quote_symbol(value.symbol()?).into_owned()),
                ":weight" | ":dweight" => {
                    let term = self.read_query(value)?;
                    weight = self.solver.as_number(term).ok_or_else(|| value.expected("a number"))?;
                }
                _ => return Err(keyword.expected(":id or :weight")),
            }
        }
        Ok((id, weight))
    }

    fn add_objective(
        &mut self,
        expr: Expr,
        text: String,
        add: impl FnOnce(&mut Solver, Term) -> Result<usize, solver::Error>,
    ) -> Checked<Response> {
        let level = self.solver.open_scopes();
        match self.build(expr, |reader| reader.read(expr))? {
            Ok(term) => {
                let sort =
                    self.solver.sort(term).ok().filter(|&sort| sort == Sort::Int).unwrap_or(Sort::Real);
                let place = add(&mut self.solver, term)
                    .map_err(|error| expr.error(self.names.sorts.describe(&error)))?;
                self.stack.objectives.extend((place == self.stack.objectives.len()).then_some(Title {
                    text,
                    sort,
                    level,
                }));
            }
            Err(limit) => self.solver.note_missing(limit),
        }
        self.stack.answer = None;
        Ok(Response::Success)
    }

    pub(super) fn get_objectives(&self, arguments: Items) -> Checked<Response> {
        let [] = arguments.shaped("(get-objectives)")?;
        let optima = match self.stack.answer {
            Some(_) if self.stack.objectives.is_empty() => Ok(&[][..]),
            Some(_) if self.stack.was_checked => self.solver.optima(),
            _ => Err(solver::Error::NoOptima),
        };
        let lines = self.stack.objectives.iter().zip(optima.map_err(|error| arguments.error(error))?);
        let lines = lines.map(|(title, optimum)| {
            Ok(format!(" ({} {})\n", title.text, self.optimum(optimum, title.sort)?))
        });
        let lines =
            lines.collect::<Result<String, solver::Error>>().map_err(|error| arguments.error(error))?;
        Ok(Response::Text(format!("(objectives\n{lines})")))
    }

    fn optimum(&self, optimum: &Optimum, sort: Sort) -> Result<String, solver::Error> {
        let budget = self.solver.showing_budget();
        let value = |value: &Value| {
            Ok::<_, solver::Error>(self.show(
                &value.to_real().ok_or(solver::Error::ZeroDenominator)?,
                sort,
                &budget,
            )?)
        };
        let extreme = |extreme: &Extreme| match extreme {
            Extreme::NegativeInfinity => Ok("(* (- 1) oo)".to_owned()),
            Extreme::Below(end) => Ok(format!("(+ {} (* (- 1.0) epsilon))", value(end)?)),
            Extreme::At(end) => value(end),
            Extreme::Above(end) => Ok(format!("(+ {} epsilon)", value(end)?)),
            Extreme::Infinity => Ok("oo".to_owned()),
        };
        match optimum.exact() {
            Some(exact) => extreme(exact),
            None => Ok(format!("(interval {} {})", extreme(&optimum.lower)?, extreme(&optimum.upper)?)),
        }
    }
}
