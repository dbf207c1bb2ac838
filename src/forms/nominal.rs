//! What a computation would give if it made no rounding errors, in a normal form.
//!
//! That form is a polynomial in the inputs and in some powers of such polynomials. So a computed value and the exact
//! one that it is compared with cancel, however differently they were written.

use super::construction::Definition;
use super::terms::Terms;
use crate::algebra::{Int, Poly, Rational, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, Set, StackSet};
use crate::formula::fraction::{self, Fraction};
use crate::numeric::graph::NodeId;
use crate::tuning::forms::LONGEST_NOMINAL;

/// `(numerator / denominator) ^ exponent`, in lowest terms.
#[derive(PartialEq, Eq, Hash)]
struct Power {
    numerator: Poly,
    denominator: Int,
    exponent: Rational,
}

pub(super) struct Nominal {
    /// Of the errors, and of the defined variables.
    values: Map<Var, Fraction>,
    /// Each is a further variable, from `unused` on.
    powers: StackSet<Power>,
    unused: Var,
}

impl Nominal {
    pub(super) fn new(errors: &[Var], unused: Var) -> Nominal {
        let values = errors.iter().map(|&error| (error, Poly::ZERO.into())).collect();
        Nominal { values, powers: StackSet::default(), unused }
    }

    pub(super) fn define(&mut self, definition: &Definition, budget: &Budget) -> Budgeted<()> {
        let divisor = self.value(&definition.below, budget)?;
        let (content, primitive) = divisor.numerator.into_primitive_within(budget)?;
        if content.is_zero() {
            return Err(Reason::Incomplete);
        }
        let mut value = self.value(&definition.above, budget)?;
        value = value.times(&(&Rational::new(divisor.denominator, content)).into(), budget)?;
        if primitive.total_degree() > 0 {
            value = value.times(&self.power(primitive.into(), Rational::from(-1), budget)?, budget)?;
        }
        if definition.degree > 1 || value.len() > LONGEST_NOMINAL {
            value = self.power(value, Rational::from(i64::from(definition.degree)).reciprocal(), budget)?;
        }
        if definition.side == Sign::Negative {
            value.numerator = value.numerator.negated();
        }
        self.values.insert(definition.var, reduced(value, budget)?);
        Ok(())
    }

    /// Adds the polynomial's nominal value to the graph, with just the powers that it still needs.
    pub(super) fn node(&self, poly: &Poly, terms: &mut Terms, budget: &Budget) -> Budgeted<NodeId> {
        let Fraction { numerator, denominator } = self.value(poly, budget)?;
        let (mut needed, name) =
            (Set::from_iter(numerator.vars()), |place: usize| Var(self.unused.0 + place as u32));
        for (place, power) in self.powers.iter().enumerate().rev() {
            budget.spend(power.numerator.terms().len())?;
            if needed.contains(&name(place)) {
                needed.extend(power.numerator.vars());
            }
        }
        for (place, power) in self.powers.iter().enumerate().filter(|entry| needed.contains(&name(entry.0))) {
            let base = terms.quotient(&power.numerator, &power.denominator, budget)?;
            let node = terms.power(base, &power.exponent)?;
            terms.nodes.insert(name(place), node);
        }
        terms.quotient(&numerator, &denominator, budget)
    }

    fn value(&self, poly: &Poly, budget: &Budget) -> Budgeted<Fraction> {
        let mut products = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let mut product = Fraction::from(Poly::constant(coefficient.clone()));
            for &(var, exponent) in monomial.powers() {
                budget.spend(20)?;
                let own = Poly::var(var).into();
                let value = self.values.get(&var).unwrap_or(&own);
                product =
                    product.times(&fraction::power(value, exponent, |a, b| a.times(b, budget))?, budget)?;
            }
            products.push(product);
        }
        Fraction::combination(
            &Vec::from_iter(products.iter().map(|product| (Rational::ONE, product))),
            budget,
        )
    }

    fn power(&mut self, base: Fraction, exponent: Rational, budget: &Budget) -> Budgeted<Fraction> {
        let Fraction { numerator, denominator } = reduced(base, budget)?;
        let place = self.powers.insert_full(Power { numerator, denominator, exponent }).0;
        Ok(Poly::var(Var(self.unused.0 + place as u32)).into())
    }
}

fn reduced(fraction: Fraction, budget: &Budget) -> Budgeted<Fraction> {
    let (content, primitive) = fraction.numerator.into_primitive_within(budget)?;
    Fraction::from(primitive)
        .times(&(&Rational::new_within(content, fraction.denominator, budget)?).into(), budget)
}
