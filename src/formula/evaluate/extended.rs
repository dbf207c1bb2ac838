//! The values of variables, and of the terms that need their arguments as numbers: roots, calls and integers.

use super::Evaluator;
use crate::algebra::real::{Point, Real, fibre_at, sign_at};
use crate::algebra::{Int, Monomial, Poly, Sign, Var};
use crate::budget::{Budgeted, Reason};
use crate::formula::build::Op;
use crate::formula::extended::divide_whole;
use crate::formula::functions::Callee;
use crate::formula::real_function::RealFunction;
use crate::formula::term::{Kind, Node, Sort, TermId};

impl Evaluator<'_> {
    pub(super) fn variable(&self, node: &Node) -> Budgeted<Real> {
        self.as_sort(self.assigned(node), node.sort)
    }

    pub(super) fn compute_extended(&mut self, node: &Node) -> Budgeted<Real> {
        match node.kind {
            Kind::Algebraic(ref value) => Ok(Real::clone(value)),
            Kind::Root(degree) => {
                let radicand = self.take_real(node.args[0])?;
                self.root(radicand, degree, self.assigned(node))
            }
            Kind::Floor => self.take_floor(node.args[0]).map(Real::from),
            Kind::WholeQuotient => self.divide(Op::IntDiv, node),
            Kind::Modulo => self.divide(Op::Mod, node),
            Kind::Call(function) => self.look_up(Callee::Declared(function), node),
            Kind::Outside(RealFunction::Pow) => self.power_of_negative(node),
            Kind::Outside(function) => self.look_up(Callee::Outside(function), node),
            _ => self.variable(node),
        }
    }

    fn look_up(&mut self, callee: Callee, node: &Node) -> Budgeted<Real> {
        let args = node.args.iter().map(|&arg| self.take_real(arg)).collect::<Budgeted<Vec<_>>>()?;
        self.as_sort(self.model.tables.get(callee, &args, self.budget)?, node.sort)
    }

    /// A rational exponent must give what it gives as a numeral, so that `^` is one function.
    fn power_of_negative(&mut self, node: &Node) -> Budgeted<Real> {
        let args = [self.take_real(node.args[0])?, self.take_real(node.args[1])?.classified(self.budget)?];
        match args[1].as_rational() {
            Some(exponent) if (exponent.denominator() % &Int::from(2)).is_zero() => Ok(Real::ZERO),
            Some(_) => Err(Reason::Incomplete),
            None => self.model.tables.get(Callee::Outside(RealFunction::Pow), &args, self.budget).cloned(),
        }
    }

    fn as_sort(&self, value: &Real, sort: Sort) -> Budgeted<Real> {
        Ok(if sort == Sort::Int { value.floor(0, self.budget)?.into() } else { value.clone() })
    }

    fn take_real(&mut self, arg: TermId) -> Budgeted<Real> {
        let number = self.take(arg);
        self.to_real(&number)
    }

    fn take_floor(&mut self, arg: TermId) -> Budgeted<Int> {
        self.take_real(arg)?.floor(0, self.budget)
    }

    fn divide(&mut self, op: Op, node: &Node) -> Budgeted<Real> {
        let (dividend, divisor) = (self.take_floor(node.args[0])?, self.take_floor(node.args[1])?);
        self.pay_for_arithmetic(dividend.bits(), divisor.bits())?;
        match divide_whole(&dividend, &divisor) {
            Some((quotient, remainder)) => Ok(if op == Op::Mod { remainder } else { quotient }.into()),
            None => self.as_sort(
                self.model.tables.get(Callee::ByZero(op), &[dividend.into()], self.budget)?,
                Sort::Int,
            ),
        }
    }

    /// The search's own value, `guess`, is tried first, because it lies in the field of the other values.
    fn root(&self, radicand: Real, degree: u32, guess: &Real) -> Budgeted<Real> {
        let (given, root) = (Var(0), Var(1));
        let equation = &Poly::term(Monomial::power(root, degree), Int::ONE) - &Poly::var(given);
        let point = Point::from_iter([(given, radicand), (root, guess.clone())]);
        let has_right_sign = degree % 2 == 1 || guess.compare(&Real::ZERO, self.budget)?.is_ge();
        if has_right_sign && sign_at(&equation, &point, self.budget)? == Sign::Zero {
            return Ok(guess.clone());
        }
        Ok(fibre_at(&equation, root, &point, self.budget)?.roots.pop().unwrap_or(Real::ZERO))
    }
}
