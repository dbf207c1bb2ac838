//! Clears quotients: puts each condition over one denominator in lowest terms, and drops the factors whose sign
//! follows from the linear conditions. On a geometric construction this is Wu's successive division.

use super::construction::{Construction, Definition};
use super::signs::KnownSigns;
use crate::algebra::factor::factor;
use crate::algebra::real::{Point, quotient_at};
use crate::algebra::{Int, Poly, Rational, Relation, Sign, Signs, Var, divide_exactly};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{StackMap, StackSet};
use crate::tuning::forms::FACTORING_STEPS;

/// Conditions on the free variables, whose solutions extend to just those of the original ones.
pub(crate) struct Cleared {
    pub(crate) conditions: Vec<(Poly, Relation)>,
    /// Whether a divisor that is no number was cleared, or a factor dropped.
    pub(crate) is_news: bool,
    definitions: Vec<Definition>,
}

/// `scale` times `rest` times powers of irreducible polynomials, none of which is zero at a solution.
struct Quotient {
    scale: Rational,
    rest: Poly,
    powers: StackMap<Poly, i64>,
}

impl Cleared {
    /// Eliminates the variables that `may_clear` allows, where an equation gives them as a quotient.
    pub(crate) fn of(
        conditions: &[Condition],
        may_clear: impl Fn(Var) -> bool,
        budget: &Budget,
    ) -> Budgeted<Cleared> {
        let mut known = KnownSigns::new(conditions.iter().copied(), budget)?;
        let Construction { definitions, rest, free } =
            Construction::of(conditions, &mut known, |var, degree| degree == 1 && may_clear(var), budget)?;
        let (mut values, mut divisors) = (Vec::new(), StackSet::default());
        for definition in &definitions {
            let value = Quotient::defined_by(definition, &values, &mut divisors, budget)?;
            values.push((definition.var, value));
        }
        // Only conditions that stay as they are may justify dropping a factor, or the reasoning could be circular.
        let stays = |(poly, _): &Condition| {
            poly.total_degree() == 1 && poly.vars().iter().all(|var| free.binary_search(var).is_ok())
        };
        let (linear, others): (Vec<Condition>, Vec<_>) =
            rest.iter().map(|&place| conditions[place]).partition(stays);
        let mut known = KnownSigns::new(linear.iter().copied(), budget)?;
        let conditions = linear.into_iter().map(|(poly, relation)| (poly.clone(), relation)).collect();
        let mut cleared = Cleared { conditions, is_news: !divisors.is_empty(), definitions };
        // The conclusion of a theorem comes last, and once it is false nothing else matters.
        for (poly, relation) in others.into_iter().rev() {
            let condition = Quotient::of(poly, &values, budget)?.condition(
                relation,
                &mut known,
                &mut cleared.is_news,
                budget,
            )?;
            if condition.0.as_constant().is_some_and(|value| !condition.1.holds(value.sign())) {
                return Ok(Cleared { conditions: vec![condition], is_news: true, ..cleared });
            }
            cleared.conditions.extend(Some(condition).filter(|condition| condition.0.total_degree() > 0));
        }
        for divisor in divisors {
            if known.of_whole(&divisor, budget)?.contains(Sign::Zero) {
                cleared.conditions.push((divisor, Relation::Ne));
            }
        }
        Ok(cleared)
    }

    /// Whether some condition is false whatever the variables are.
    pub(crate) fn is_absurd(&self) -> bool {
        self.conditions.iter().any(|condition| condition.0.total_degree() == 0)
    }

    /// Gives the cleared variables their values at a solution.
    pub(crate) fn extend(&self, point: &mut Point, budget: &Budget) -> Budgeted<()> {
        for Definition { var, above, below, .. } in &self.definitions {
            point.set(*var, quotient_at(above, below, point, budget)?.ok_or(Reason::Incomplete)?);
        }
        Ok(())
    }
}

/// The same condition without its factors of known sign, if it has any.
pub(super) fn without_known_factors(
    (poly, relation): Condition,
    known: &mut KnownSigns,
    budget: &Budget,
) -> Budgeted<Option<(Poly, Relation)>> {
    let mut has_dropped = false;
    let condition = Quotient::of(poly, &[], budget)?.condition(relation, known, &mut has_dropped, budget)?;
    Ok(has_dropped.then_some(condition))
}

impl Quotient {
    /// The polynomial with the values put in for their variables.
    fn of(poly: &Poly, values: &[(Var, Quotient)], budget: &Budget) -> Budgeted<Quotient> {
        let mut result = Quotient { scale: Rational::ONE, rest: poly.clone(), powers: StackMap::default() };
        for (var, value) in values.iter().rev() {
            budget.spend(result.rest.terms().len())?;
            let degree = result.rest.degree(*var);
            if degree == 0 {
                continue;
            }
            let above = value.side(1, value.scale.numerator(), budget)?.times(&value.rest, budget)?;
            let below = value.side(-1, value.scale.denominator(), budget)?;
            result.rest = result.rest.substitute(*var, &above, &below, budget)?;
            result.scale = &result.scale / &value.scale.denominator().checked_pow(degree)?.into();
            for (factor, &exponent) in value.powers.iter().filter(|power| *power.1 < 0) {
                *result.powers.entry(factor.clone()).or_default() += exponent * i64::from(degree);
            }
            result.cancel(budget)?;
        }
        Ok(result)
    }

    /// Adds the factors of the definition's divisor to `divisors`.
    fn defined_by(
        definition: &Definition,
        values: &[(Var, Quotient)],
        divisors: &mut StackSet<Poly>,
        budget: &Budget,
    ) -> Budgeted<Quotient> {
        let (mut value, divisor) = (
            Quotient::of(&definition.above, values, budget)?,
            Quotient::of(&definition.below, values, budget)?,
        );
        if divisor.rest.is_zero() {
            // The divisor is zero everywhere, and so there is no solution. The other workers will find that.
            return Err(Reason::Incomplete);
        }
        let found = factor(&divisor.rest, budget)?;
        value.scale = &value.scale / &(&divisor.scale * &found.content.into());
        divisors.extend(found.factors.iter().map(|factor| factor.0.clone()));
        let own = found.factors.into_iter().map(|(factor, multiplicity)| (factor, i64::from(multiplicity)));
        for (factor, exponent) in divisor.powers.into_iter().chain(own) {
            *value.powers.entry(factor).or_default() -= exponent;
        }
        value.cancel(budget)?;
        Ok(value)
    }

    /// `number` times the powers whose exponents have this sign, with those exponents made positive.
    fn side(&self, sign: i64, number: &Int, budget: &Budget) -> Budgeted<Poly> {
        let mut powers = self.powers.iter().filter(|power| power.1.signum() == sign);
        powers.try_fold(Poly::constant(number.clone()), |product, (factor, exponent)| {
            let exponent = u32::try_from(exponent.unsigned_abs()).map_err(|_| Reason::Incomplete)?;
            product.times(&factor.pow(exponent, budget)?, budget)
        })
    }

    fn cancel(&mut self, budget: &Budget) -> Budgeted<()> {
        if self.rest.is_zero() {
            self.powers.clear();
            return Ok(());
        }
        let (content, rest) = std::mem::take(&mut self.rest).into_primitive_within(budget)?;
        (self.scale, self.rest) = (self.scale.times_within(&content.into(), budget)?, rest);
        for (factor, exponent) in &mut self.powers {
            while *exponent < 0
                && let Some(rest) = divide_exactly(&self.rest, factor, budget)?
            {
                (self.rest, *exponent) = (rest, *exponent + 1);
            }
        }
        Ok(())
    }

    /// Says with one polynomial that this stands in `relation` to zero. Notes if a factor of the numerator drops out.
    fn condition(
        self,
        relation: Relation,
        known: &mut KnownSigns,
        has_dropped: &mut bool,
        budget: &Budget,
    ) -> Budgeted<(Poly, Relation)> {
        let has_side = Signs::from(relation).side().is_some();
        if self.rest.is_zero() {
            return Ok((Poly::ZERO, relation));
        }
        let (mut sign, mut factors) = (self.scale.sign(), vec![(self.rest.clone(), 1)]);
        if relation != Relation::Ne
            && let Some(found) = budget.attempt(FACTORING_STEPS, || factor(&self.rest, budget))?
        {
            (sign, factors) = (sign * found.content.sign(), found.factors);
        }
        let numerator_count = factors.len();
        factors.extend(
            self.powers.into_iter().filter(|power| has_side && power.1 % 2 != 0).map(|power| (power.0, 1)),
        );
        let mut product = Poly::constant(1);
        for (place, (factor, multiplicity)) in factors.into_iter().enumerate() {
            let signs = known.of_whole(&factor, budget)?;
            if signs == Signs::POSITIVE || signs == Signs::NEGATIVE || (signs == !Signs::ZERO && !has_side) {
                *has_dropped |= place < numerator_count && numerator_count > 1;
                sign = if signs == Signs::NEGATIVE && multiplicity % 2 == 1 { -sign } else { sign };
            } else {
                let exponent = if has_side { 2 - multiplicity % 2 } else { 1 };
                product = product.times(&factor.pow(exponent, budget)?, budget)?;
            }
        }
        Ok((product, if sign == Sign::Negative { relation.mirrored() } else { relation }))
    }
}
