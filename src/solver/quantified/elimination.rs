//! Eliminates the quantifiers of a term, and makes a term of the result.

use super::Judge;
use crate::algebra::{Poly, Rational, Sign, Signs, Var};
use crate::budget::{Budget, Budgeted, Progress, Reason};
use crate::collections::Map;
use crate::formula::term::{Kind, TermId};
use crate::quantifiers::{ByZero, Formula, Formulas, View};
use crate::solver::{Error, Op, Solver, Sort, Term};

/// A formula over the pool's variables, and what its other variables stand for.
struct Eliminated {
    formulas: Formulas,
    result: Formula,
    booleans: Map<Var, TermId>,
    /// A variable for `n / 0`, with that of a quotient whose numerator is `n`.
    by_zero: Vec<(Var, Var)>,
}

impl Solver {
    /// A short formula without quantifiers that is equivalent to `formula` wherever all of `assumed` hold.
    ///
    /// The assertions play no part. It has the limits of a check, and a limit is an error. So is a result that
    /// would depend on how a bound variable divides by zero.
    pub fn eliminate(&mut self, formula: Term, assumed: &[Term]) -> Result<Term, Error> {
        let (formula, assumed) = (self.resolve(formula, Sort::Bool, 0)?, self.apply(Op::And, assumed)?);
        let (assumed, budget) = (self.resolve(assumed, Sort::Bool, 1)?, Budget::new(&self.limits_left()));
        self.skip_check();
        let result = self.contained(|solver| solver.eliminate_within(formula, assumed, &budget));
        self.decider.statistics.add("steps", budget.spent());
        self.options.progress.set(String::new());
        result?
    }

    pub(in crate::solver) fn eliminate_within(
        &mut self,
        formula: TermId,
        assumed: TermId,
        budget: &Budget,
    ) -> Result<Term, Error> {
        [formula, assumed].into_iter().try_for_each(|id| self.pool.require_algebraic(id))?;
        let mut judge = Judge::new(&self.pool, &self.options, budget);
        let result = Solver::plain_equivalent(&mut judge, formula, assumed, &self.options.progress, budget);
        self.decider.statistics.merge(&judge.game.statistics);
        let eliminated = Eliminated {
            result: result?.ok_or(Error::DivisionUnderQuantifier)?,
            booleans: judge.translator.booleans.iter().map(|(&term, &var)| (var, term)).collect(),
            by_zero: judge.translator.hoisted.iter().map(|(&quotient, &var)| (var, quotient)).collect(),
            formulas: judge.game.formulas,
        };
        let mut terms: Map<Var, Term> =
            self.pool.ids().filter_map(|id| Some((self.pool.node(id).var?, self.pool.handle(id)))).collect();
        for &(var, quotient) in &eliminated.by_zero {
            let numerator = self.pool.node(self.pool.resolve(terms[&quotient])?).args[0];
            let args = [self.pool.handle(numerator), self.integer(0)];
            terms.insert(var, self.apply(Op::Div, &args)?);
        }
        let term = self.term_of(eliminated.result, &eliminated, &terms, budget)?;
        // Only a quantifier inside a quotient or a large `ite` can be left.
        if self.pool.node(self.pool.resolve(term)?).has_quantifier {
            return Err(Reason::Incomplete.into());
        }
        self.without_bound_variables(term, budget)
    }

    /// A quotient or an `ite` may name a bound variable that cancels in it, so that any value will do.
    fn without_bound_variables(&mut self, term: Term, budget: &Budget) -> Result<Term, Error> {
        let binders = self.pool.ids().map(|id| self.pool.node(id)).filter(|node| node.kind == Kind::Exists);
        let mut pairs = Vec::new();
        for id in Vec::from_iter(binders.flat_map(|node| &node.args[1..]).copied()) {
            let value = match self.pool.node(id).sort {
                Sort::Bool => self.boolean(false),
                sort => self.literal(Rational::ZERO, sort)?,
            };
            pairs.push((self.pool.handle(id), value));
        }
        self.substitute_within(term, &pairs, budget)
    }

    /// `None` if it depends on how bound variables divide by zero.
    fn plain_equivalent(
        judge: &mut Judge,
        formula: TermId,
        assumed: TermId,
        progress: &Progress,
        budget: &Budget,
    ) -> Budgeted<Option<Formula>> {
        let Judge { translator, game, .. } = judge;
        let assumed = translator.term(assumed, ByZero::Helpful, &mut game.formulas)?;
        let wide = translator.term(formula, ByZero::Helpful, &mut game.formulas)?;
        let (_, meaning) = translator.definitions(&[wide, assumed], &mut game.formulas)?;
        let assumed = game.formulas.all([assumed, meaning]);
        let result = game.eliminate(wide, assumed, progress, budget)?;
        if !translator.is_loose {
            return Ok(Some(result));
        }
        let narrow = translator.term(formula, ByZero::Hostile, &mut game.formulas)?;
        Ok(game.decide(&[assumed, result, !narrow], &[], budget)?.model().is_none().then_some(result))
    }

    fn term_of(
        &mut self,
        formula: Formula,
        source: &Eliminated,
        terms: &Map<Var, Term>,
        budget: &Budget,
    ) -> Result<Term, Error> {
        budget.spend(50)?;
        let (op, parts) = match source.formulas.view(formula) {
            View::All(parts) => (Op::And, parts),
            View::Any(parts) => (Op::Or, parts),
            View::Atom(poly, signs) => return self.atom_of(poly, signs, source, terms),
            View::Exists(..) | View::Forall => return Err(Reason::Incomplete.into()),
        };
        let parts = parts
            .into_iter()
            .map(|part| self.term_of(part, source, terms, budget))
            .collect::<Result<Vec<_>, _>>()?;
        self.apply(op, &parts)
    }

    /// The negative terms go to the right, so that no sign is written.
    fn atom_of(
        &mut self,
        poly: &Poly,
        signs: Signs,
        source: &Eliminated,
        terms: &Map<Var, Term>,
    ) -> Result<Term, Error> {
        if let Some(&boolean) = poly.vars().first().and_then(|var| source.booleans.get(var)) {
            let boolean = self.pool.handle(boolean);
            return match [Sign::Negative, Sign::Positive].map(|sign| signs.contains(sign)) {
                [false, true] => Ok(boolean),
                [true, false] => self.apply(Op::Not, &[boolean]),
                [both, _] => Ok(self.boolean(both)),
            };
        }
        let side = |is_right: bool| {
            let own = poly.terms().iter().filter(|term| term.1.is_negative() == is_right);
            Poly::from_terms(own.map(|(monomial, weight)| (monomial.clone(), weight.abs())))
        };
        let (mut left, mut right) = (side(false), side(true));
        if right.is_zero()
            && let [.., (last, constant)] = left.terms()
            && last.is_one()
        {
            right = Poly::constant(-constant);
            left = &left + &right;
        }
        let sides = [self.polynomial(&left, terms)?, self.polynomial(&right, terms)?];
        self.apply(signs.relation().into(), &sides)
    }
}
