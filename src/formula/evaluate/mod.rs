//! Models, and the exact value of a term in one. This works on the terms themselves, so that it checks
//! everything that lies between them and the search.

mod extended;
mod near;

use std::sync::Arc;

pub(crate) use self::near::Approximable;
use super::build::Op;
use super::fraction::{Fraction, power};
use super::functions::{Callee, Tables};
use super::problem::BoolVar;
use super::term::{Kind, Node, Pool, Sort, TermId};
use crate::algebra::real::{Estimate, Point, Real, are_distinct, sign_at};
use crate::algebra::{Poly, Rational, Sign, Var, check_bits};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, Set};
use crate::tuning::formula::evaluate_near::FIRST_BITS;

/// A longer polynomial in the irrational values is replaced by its own value.
const MAX_SYMBOLIC_MONOMIALS: usize = 5_000;
/// Arithmetic on longer numbers counts its own cost.
const SHORT_BITS: usize = 1 << 13;

/// Values for the real variables and the gates of a circuit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Valuation {
    pub(crate) reals: Point,
    /// The gates that are true, of those that are not atoms.
    pub(crate) gates: Set<BoolVar>,
}

/// A value for everything: what is not listed is zero or false. An integer has its listed value rounded down,
/// since that may have been meant for a real that had the same number before a pop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) valuation: Valuation,
    /// The Boolean variables that are true.
    pub(crate) truths: Set<TermId>,
    pub(crate) tables: Tables,
    pub(crate) approximable: Option<Arc<dyn Approximable>>,
}

impl Model {
    /// The value of every variable, those for an `ite` or a quotient included.
    pub(crate) fn point(&self, pool: &Pool, budget: &Budget) -> Budgeted<Point> {
        let (mut point, mut evaluator) = (Point::default(), Evaluator::new(pool, self, budget));
        for (id, var) in pool.ids().filter_map(|id| Some((id, pool.node(id).var?))) {
            let value = match pool.node(id) {
                node if node.has_parameter || node.has_quantifier || node.is_transcendental => continue,
                node if node.kind == Kind::Distinct => evaluator.assigned(node).clone(),
                _ => evaluator.element(id)?,
            };
            point.set(var, value);
        }
        Ok(point)
    }
}

/// Arithmetic on irrational numbers is dear, so it is put off: one sign of a polynomial in them is cheaper.
#[derive(Clone)]
enum Number {
    Rational(Rational),
    Symbolic(Fraction),
    Near(Estimate),
}

impl Number {
    fn to_fraction(&self) -> Budgeted<Fraction> {
        match self {
            Number::Rational(value) => Ok(value.into()),
            Number::Symbolic(fraction) => Ok(fraction.clone()),
            Number::Near(_) => Err(Reason::Incomplete),
        }
    }

    fn bits(&self) -> usize {
        match self {
            Number::Rational(value) => value.bits(),
            Number::Symbolic(fraction) => fraction.bits(),
            Number::Near(_) => 0,
        }
    }
}

pub(crate) struct Evaluator<'a> {
    pool: &'a Pool,
    model: &'a Model,
    budget: &'a Budget,
    truths: Map<TermId, bool>,
    numbers: Map<TermId, Number>,
    /// The irrational values met so far, as the variables of symbolic numbers. Elements are costly to hash, so
    /// all go by their address.
    symbols: Map<usize, Var>,
    point: Point,
    /// Gives the truth of a quantified formula. Without it, one is [`Reason::Incomplete`].
    judge: Option<&'a mut dyn FnMut(TermId) -> Budgeted<bool>>,
    /// The precision of enclosures, and whether any has been needed at it.
    bits: usize,
    has_enclosed: bool,
    near_values: Option<Map<TermId, Estimate>>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(pool: &'a Pool, model: &'a Model, budget: &'a Budget) -> Self {
        let (truths, numbers, symbols, point) = Default::default();
        Evaluator {
            pool,
            model,
            budget,
            truths,
            numbers,
            symbols,
            point,
            judge: None,
            bits: FIRST_BITS,
            has_enclosed: false,
            near_values: None,
        }
    }

    pub(crate) fn deciding_by(self, judge: &'a mut dyn FnMut(TermId) -> Budgeted<bool>) -> Self {
        Evaluator { judge: Some(judge), ..self }
    }

    pub(crate) fn truth(&mut self, formula: TermId) -> Budgeted<bool> {
        self.refining(|evaluator| evaluator.evaluate(formula))?;
        Ok(self.truths[&formula])
    }

    /// A rational value comes as a rational.
    pub(crate) fn value(&mut self, term: TermId) -> Budgeted<Real> {
        self.element(term)?.classified(self.budget)
    }

    /// The value, which stays in the field of the model.
    pub(crate) fn element(&mut self, term: TermId) -> Budgeted<Real> {
        self.algebraic(term)?.ok_or(Reason::Incomplete)
    }

    /// `None` if the value is only enclosed.
    pub(crate) fn algebraic(&mut self, term: TermId) -> Budgeted<Option<Real>> {
        // As a polynomial in itself, an irrational value would be found all over again.
        if let Kind::Variable(_) = self.pool.node(term).kind
            && self.near_variable(term)?.is_none()
        {
            return self.variable(self.pool.node(term)).map(Some);
        }
        self.refining(|evaluator| evaluator.evaluate(term))?;
        match &self.numbers[&term] {
            Number::Near(_) => Ok(self.proved_value(term)),
            number => self.to_real(number).map(Some),
        }
    }

    fn evaluate(&mut self, root: TermId) -> Budgeted<()> {
        let mut stack = vec![(root, 0)];
        while let Some((id, done)) = stack.pop() {
            self.budget.spend(4)?;
            let node = self.pool.node(id);
            let is_known = || match node.sort {
                Sort::Bool => self.truths.contains_key(&id),
                _ => self.numbers.contains_key(&id),
            };
            if done == 0 && is_known() {
                continue;
            }
            if let Some(arg) = self.next_argument(node, done) {
                stack.extend([(id, done + 1), (arg, 0)]);
            } else if node.sort == Sort::Bool {
                let truth = self.decide(id, &node.args[..done])?;
                self.truths.insert(id, truth);
            } else {
                let number = self.compute(id)?;
                self.numbers.insert(id, number);
            }
        }
        Ok(())
    }

    /// The argument that is needed after `done` others, if any.
    fn next_argument(&self, node: &Node, done: usize) -> Option<TermId> {
        match (&node.kind, done) {
            (Kind::Ite, 1) => Some(self.branch(node)),
            (Kind::Ite | Kind::Modulo, 2) | (Kind::Reduced(_), 1) | (Kind::Exists, _) => None,
            (Kind::And, 1..) if !self.truths[&node.args[done - 1]] => None,
            _ => node.args.get(done).copied(),
        }
    }

    fn branch(&self, ite: &Node) -> TermId {
        ite.args[if self.truths[&ite.args[0]] { 1 } else { 2 }]
    }

    /// The number of an evaluated argument, which is forgotten unless another term needs it.
    fn take(&mut self, arg: TermId) -> Number {
        let only_use = if self.pool.node(arg).is_shared() { None } else { self.numbers.remove(&arg) };
        only_use.unwrap_or_else(|| self.numbers[&arg].clone())
    }

    fn decide(&mut self, id: TermId, args: &[TermId]) -> Budgeted<bool> {
        let node = self.pool.node(id);
        Ok(match node.kind {
            Kind::Variable(_) => self.model.truths.contains(&id),
            Kind::Exists => self.judge.as_mut().ok_or(Reason::Incomplete)?(id)?,
            Kind::Not => !self.truths[&args[0]],
            Kind::Xor => self.truths[&args[0]] != self.truths[&args[1]],
            Kind::Ite => self.truths[&self.branch(node)],
            Kind::Distinct | Kind::Less | Kind::Equal if self.is_near(node) => self.decide_near(id, node)?,
            Kind::Distinct => self.are_distinct(args)?,
            Kind::Less => self.compare(args[0], args[1])? == Sign::Negative,
            Kind::Equal => self.compare(args[0], args[1])? == Sign::Zero,
            _ => args.iter().all(|arg| self.truths[arg]),
        })
    }

    fn are_distinct(&mut self, args: &[TermId]) -> Budgeted<bool> {
        let mut values = Vec::new();
        for &arg in args {
            let number = self.take(arg);
            values.push(self.to_real(&number)?);
        }
        are_distinct(&values, self.budget)
    }

    fn compare(&mut self, a: TermId, b: TermId) -> Budgeted<Sign> {
        match (self.take(a), self.take(b)) {
            (Number::Rational(a), Number::Rational(b)) => Ok(a.cmp(&b).into()),
            (a, b) => sign_at(&a.to_fraction()?.compared_with(&b.to_fraction()?), &self.point, self.budget),
        }
    }

    fn compute(&mut self, id: TermId) -> Budgeted<Number> {
        let node = self.pool.node(id);
        match &node.kind {
            _ if self.is_near(node) => self.compute_near(node),
            Kind::Variable(_) if let Some(number) = self.near_variable(id)? => Ok(number),
            Kind::Number(value, _) => Ok(Number::Rational(value.clone())),
            Kind::Ite => Ok(self.take(self.branch(node))),
            Kind::Sum => self.sum(&node.args),
            Kind::Product => node.args[1..].iter().try_fold(self.take(node.args[0]), |product, &arg| {
                let factor = self.take(arg);
                self.times(&product, &factor)
            }),
            Kind::Power(exponent) => power(&self.take(node.args[0]), *exponent, |a, b| self.times(a, b)),
            Kind::Quotient => self.quotient(node.args[0], node.args[1]),
            Kind::ToReal | Kind::Reduced(_) => Ok(self.take(node.args[0])),
            _ => self.compute_extended(node).map(|value| self.number_for(&value)),
        }
    }

    fn assigned(&self, variable: &Node) -> &'a Real {
        variable.var.and_then(|var| self.model.valuation.reals.get(var)).unwrap_or(&Real::ZERO)
    }

    fn sum(&mut self, args: &[TermId]) -> Budgeted<Number> {
        let mut constant = Rational::ZERO;
        let mut symbolic = Vec::new();
        for &arg in args {
            match self.take(arg) {
                Number::Rational(value) => {
                    self.pay_for_arithmetic(constant.bits(), value.bits())?;
                    constant = constant.plus_within(&value, self.budget)?;
                }
                Number::Symbolic(fraction) => symbolic.push(fraction),
                Number::Near(_) => return Err(Reason::Incomplete),
            }
        }
        if symbolic.is_empty() {
            return Ok(Number::Rational(constant));
        }
        symbolic.push((&constant).into());
        let parts: Vec<_> = symbolic.iter().map(|fraction| (Rational::ONE, fraction)).collect();
        Ok(Number::Symbolic(Fraction::combination(&parts, self.budget)?))
    }

    fn times(&mut self, a: &Number, b: &Number) -> Budgeted<Number> {
        self.pay_for_arithmetic(a.bits(), b.bits())?;
        if let (Number::Rational(a), Number::Rational(b)) = (a, b) {
            return Ok(Number::Rational(a.times_within(b, self.budget)?));
        }
        let product = a.to_fraction()?.times(&b.to_fraction()?, self.budget)?;
        if product.len() <= MAX_SYMBOLIC_MONOMIALS {
            return Ok(Number::Symbolic(product));
        }
        Ok(self.number_for(&product.element_at(&self.point, self.budget)?))
    }

    fn pay_for_arithmetic(&self, a_bits: usize, b_bits: usize) -> Budgeted<()> {
        check_bits(a_bits + b_bits)?;
        self.budget.spend((2 + a_bits.min(SHORT_BITS) / 128) * (2 + b_bits.min(SHORT_BITS) / 128))
    }

    fn quotient(&mut self, numerator: TermId, denominator: TermId) -> Budgeted<Number> {
        let (numerator, denominator) = (self.take(numerator), self.take(denominator));
        if let Some(reciprocal) = self.to_real(&denominator)?.reciprocal(self.budget)? {
            let reciprocal = self.number_for(&reciprocal);
            return self.times(&numerator, &reciprocal);
        }
        let chosen =
            self.model.tables.get(Callee::ByZero(Op::Div), &[self.to_real(&numerator)?], self.budget)?;
        Ok(self.number_for(chosen))
    }

    fn to_real(&self, number: &Number) -> Budgeted<Real> {
        match number {
            Number::Rational(value) => Ok(value.clone().into()),
            Number::Symbolic(fraction) => fraction.element_at(&self.point, self.budget),
            Number::Near(_) => Err(Reason::Incomplete),
        }
    }

    fn number_for(&mut self, value: &Real) -> Number {
        let address = match value {
            Real::Rational(value) => return Number::Rational(value.clone()),
            Real::Irrational(number) => Arc::as_ptr(number).addr(),
            Real::Element(element) => Arc::as_ptr(element).addr(),
        };
        let fresh = Var(self.symbols.len() as u32);
        let symbol = *self.symbols.entry(address).or_insert(fresh);
        self.point.set(symbol, value.clone());
        Number::Symbolic(Poly::var(symbol).into())
    }
}
