//! The entry through which tests give the solver a model to check its own clauses against.

use num_rational::BigRational;

use super::{Op, Solver, Term};
use crate::algebra::Rational;
use crate::algebra::real::{Point, Real};
use crate::formula::evaluate::{Evaluator, Model};
use crate::formula::functions::Callee;
use crate::formula::term::{Kind, Pool};
use crate::formula::witness::Witness;

pub(super) struct KnownModel {
    values: Vec<(Term, BigRational)>,
    by_zero: fn(BigRational) -> BigRational,
}

impl KnownModel {
    /// The value of every variable, those for an `ite` or a quotient included.
    pub(super) fn point(&self, pool: &Pool) -> Option<Point> {
        let real = |value: &BigRational| Rational::try_from(value).ok().map(Real::from);
        let (mut model, budget) = (Model::default(), Witness::budget());
        for (term, value) in &self.values {
            model.valuation.reals.set(pool.node(pool.resolve(*term).ok()?).var?, real(value)?);
        }
        for id in pool.ids() {
            let (node, value_of) =
                (pool.node(id), |id, model: &Model| Evaluator::new(pool, model, &budget).value(id).ok());
            if node.kind == Kind::Quotient {
                let numerator = value_of(node.args[0], &model)?.as_rational()?.clone();
                let quotient = Rational::try_from(&(self.by_zero)((&numerator).into())).ok()?;
                model.tables.set(Callee::ByZero(Op::Div), vec![numerator.into()], quotient.into());
            }
            if node.kind == Kind::Distinct {
                return None;
            } else if let Some(var) = node.var {
                model.valuation.reals.set(var, value_of(id, &model)?);
            }
        }
        Some(model.valuation.reals)
    }
}

impl Solver {
    /// For this crate's tests, and no part of the API. In each later check whose premises hold where the
    /// reals have these values, the Booleans are false and `n / 0` is `by_zero(n)`, the solver panics at
    /// the first clause that it learns, recalls or shares and that is false there.
    #[doc(hidden)]
    pub fn expect_model(
        &mut self,
        values: Vec<(Term, BigRational)>,
        by_zero: fn(BigRational) -> BigRational,
    ) {
        self.known_model = Some(KnownModel { values, by_zero });
    }
}
