//! Values that are not algebraic, and are known by enclosures that can be made as narrow as one likes.

use std::fmt::Debug;

use super::{Evaluator, Number};
use crate::algebra::real::{Elementary, Estimate, Precision, Real};
use crate::algebra::{Int, Rational, Sign};
use crate::budget::{Budgeted, Reason};
use crate::collections::Map;
use crate::formula::term::{Kind, Node, TermId};
use crate::tuning::formula::evaluate_near::{MAX_RAISES, SPARE_BITS};

/// The part of a model that has been proved to exist, and has no exact form.
pub(crate) trait Approximable: Debug + Send + Sync {
    /// Of the variables that the model does not list.
    fn values(&self, precision: Precision) -> Budgeted<Map<TermId, Estimate>>;

    /// Whether there are any such variables.
    fn has_values(&self) -> bool;

    /// What has been proved of some comparisons. It counts where enclosures cannot tell, as with an equation.
    fn comparisons(&self) -> &Map<TermId, bool>;
}

impl<'a> Evaluator<'a> {
    pub(super) fn precision(&self) -> Precision<'a> {
        Precision { bits: self.bits, budget: self.budget }
    }

    /// Tries again with more bits, for as long as enclosures are to blame for an incomplete result.
    pub(super) fn refining<T>(&mut self, work: impl Fn(&mut Self) -> Budgeted<T>) -> Budgeted<T> {
        for _ in 0..MAX_RAISES {
            match work(self) {
                Err(Reason::Incomplete) if self.has_enclosed => self.start_again(4 * self.bits),
                outcome => return outcome,
            }
        }
        work(self)
    }

    fn start_again(&mut self, bits: usize) {
        self.numbers.clear();
        (self.bits, self.near_values, self.has_enclosed) = (bits, None, false);
    }

    /// The decimal expansion, cut off after `places` digits behind the point. Every digit is right.
    pub(crate) fn decimal(&mut self, term: TermId, places: u32) -> Budgeted<String> {
        if let Some(value) = self.algebraic(term)? {
            return value.to_decimal(places, self.budget);
        }
        let unit = Rational::from(Int::from(10).checked_pow(places)?);
        self.start_again(self.bits.max(unit.bits() + SPARE_BITS));
        self.refining(|evaluator| {
            evaluator.evaluate(term)?;
            let (precision, value) = (evaluator.precision(), evaluator.numbers[&term].clone());
            let scaled = precision.times(&evaluator.estimate(&value)?, &unit.clone().into())?;
            let [lower, upper] = precision.floors(&scaled, 0)?;
            let (is_narrow, lower) = (lower == upper, Rational::from(lower));
            let alike = match precision.sign(&precision.minus(&scaled, &lower.clone().into())?)? {
                Some(Sign::Zero) => lower,
                // Any number strictly between the same two decimals has the same digits and sign.
                Some(Sign::Positive) if is_narrow => &lower + &Rational::new(1.into(), 2.into()),
                _ => return Err(Reason::Incomplete),
            };
            Real::from(&alike / &unit).to_decimal(places, evaluator.budget)
        })
    }

    /// The number that the term has been proved to equal.
    pub(super) fn proved_value(&self, term: TermId) -> Option<Real> {
        let proved = self.model.approximable.as_ref()?.comparisons().iter().filter(|entry| *entry.1);
        let equations = proved.map(|entry| self.pool.node(*entry.0));
        let mut about = equations.filter(|node| node.kind == Kind::Equal && node.args.contains(&term));
        about
            .find_map(|node| node.args.iter().find_map(|&side| self.pool.as_number(side)))
            .cloned()
            .map(Real::from)
    }

    pub(super) fn near_variable(&mut self, variable: TermId) -> Budgeted<Option<Number>> {
        let Some(approximable) = &self.model.approximable else { return Ok(None) };
        if self.near_values.is_none() {
            self.near_values = Some(approximable.values(self.precision())?);
        }
        let value = self.near_values.as_ref().and_then(|values| values.get(&variable)).cloned();
        Ok(value.map(|value| self.near(value)))
    }

    fn near(&mut self, value: Estimate) -> Number {
        self.has_enclosed |= value.as_rational().is_none();
        value.as_rational().cloned().map_or(Number::Near(value), Number::Rational)
    }

    fn estimate(&self, number: &Number) -> Budgeted<Estimate> {
        match number {
            Number::Near(value) => Ok(value.clone()),
            exact => self.precision().of_real(&self.to_real(exact)?.classified(self.budget)?),
        }
    }

    /// Whether the node is transcendental, or has an argument that is not known exactly.
    pub(super) fn is_near(&self, node: &Node) -> bool {
        let is_near = |arg: &TermId| matches!(self.numbers.get(arg), Some(Number::Near(_)));
        match node.kind {
            Kind::Pi | Kind::Elementary(_) => true,
            Kind::Ite | Kind::Reduced(_) | Kind::ToReal => false,
            _ => self.has_enclosed && node.args.iter().any(is_near),
        }
    }

    pub(super) fn compute_near(&mut self, node: &Node) -> Budgeted<Number> {
        self.has_enclosed = true;
        let (precision, args) = (self.precision(), self.take_estimates(&node.args)?);
        let value = match (&node.kind, &args[..]) {
            (Kind::Pi, _) => Estimate::PI,
            (Kind::Sum, _) => args.iter().try_fold(Estimate::ZERO, |sum, arg| precision.plus(&sum, arg))?,
            (Kind::Product, _) => {
                args.iter().try_fold(Estimate::ONE, |product, arg| precision.times(&product, arg))?
            }
            (Kind::Quotient, [above, below]) => precision.times(above, &precision.power(below, -1, 1)?)?,
            (&Kind::Power(exponent), [base]) => precision.power(base, exponent.into(), 1)?,
            (&Kind::Root(degree), [radicand]) => match precision.sign(radicand)? {
                Some(Sign::Negative) if degree % 2 == 0 => Estimate::ZERO,
                _ => precision.power(radicand, 1, degree)?,
            },
            (Kind::Elementary(Elementary::Log), [zero]) if zero.is_zero() => Estimate::ZERO,
            (&Kind::Elementary(function), [argument]) => precision.call(function, argument)?,
            (Kind::Floor, [real]) => match precision.floors(real, 0)? {
                [lower, upper] if lower == upper => Rational::from(lower).into(),
                _ => return Err(Reason::Incomplete),
            },
            _ => return Err(Reason::Incomplete),
        };
        Ok(self.near(value))
    }

    fn take_estimates(&mut self, args: &[TermId]) -> Budgeted<Vec<Estimate>> {
        let numbers = Vec::from_iter(args.iter().map(|&arg| self.take(arg)));
        numbers.iter().map(|number| self.estimate(number)).collect()
    }

    pub(super) fn decide_near(&mut self, comparison: TermId, node: &Node) -> Budgeted<bool> {
        let (precision, args) = (self.precision(), self.take_estimates(&node.args)?);
        let sign = |a: &Estimate, b: &Estimate| precision.sign(&precision.minus(a, b)?);
        if node.kind == Kind::Distinct {
            let mut pairs =
                args.iter().enumerate().flat_map(|(place, a)| args[..place].iter().map(move |b| (a, b)));
            return pairs.try_fold(true, |all, (a, b)| {
                Ok(all && sign(a, b)?.ok_or(Reason::Incomplete)? != Sign::Zero)
            });
        }
        match sign(&args[0], &args[1])? {
            Some(sign) => Ok(sign == if node.kind == Kind::Less { Sign::Negative } else { Sign::Zero }),
            None => self
                .model
                .approximable
                .as_ref()
                .and_then(|part| part.comparisons().get(&comparison).copied())
                .ok_or(Reason::Incomplete),
        }
    }
}
