//! Takes out of a conjunction what only disguises it: a shifted origin, a divisor that all terms of a condition share,
//! and factors of known sign.

use super::clearing::without_known_factors;
use super::construction::Definition;
use super::signs::KnownSigns;
use crate::algebra::real::{Point, quotient_at};
use crate::algebra::{Int, Monomial, Poly, Rational, Relation, Sign, Signs, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, StackSet, sorted_set};
use crate::formula::fraction::Fraction;
use crate::tuning::forms::{MAX_SHIFTS_TRIED, SHIFTING_STEPS, TIDYING_STEPS};

/// A conjunction whose solutions are those of the original, moved by the shifts.
pub(crate) struct Tidied {
    conditions: Vec<(Poly, Relation)>,
    /// What the original variable exceeds the new one by.
    shifts: Vec<(Var, Rational)>,
    pub(crate) is_news: bool,
}

/// A variable that is `above / divisor`, where the divisor is primitive and has one of these signs.
struct Quotient {
    above: Fraction,
    divisor: Poly,
    signs: Signs,
    place: usize,
}

impl Tidied {
    /// `None` if a condition turns out to be false.
    pub(crate) fn of(conditions: &[Condition], budget: &Budget) -> Budgeted<Option<Tidied>> {
        let conditions = conditions.iter().map(|&(poly, relation)| (poly.clone(), relation)).collect();
        let mut tidied = Tidied { conditions, shifts: Vec::new(), is_news: false };
        budget.attempt(SHIFTING_STEPS, || tidied.shift(budget))?;
        // Only conditions that stay as they are may justify a change, or the reasoning could be circular.
        let stays = |&(poly, relation): &Condition| poly.total_degree() == 1 || relation == Relation::Ne;
        let mut known = KnownSigns::new(tidied.conditions().into_iter().filter(stays), budget)?;
        tidied.drop_factors(&mut known, budget)?;
        tidied.drop_divisors(budget)?;
        let is_false = |(poly, relation): &(Poly, Relation)| {
            poly.as_constant().is_some_and(|value| !relation.holds(value.sign()))
        };
        if tidied.conditions.iter().any(is_false) {
            return Ok(None);
        }
        tidied.conditions.retain(|condition| condition.0.total_degree() > 0);
        Ok(Some(tidied))
    }

    pub(crate) fn conditions(&self) -> Vec<Condition<'_>> {
        self.conditions.iter().map(|(poly, relation)| (poly, *relation)).collect()
    }

    /// Makes a solution one of the original.
    pub(crate) fn restore(&self, point: &mut Point, budget: &Budget) -> Budgeted<()> {
        for (var, shift) in self.shifts.iter().rev() {
            let (above, below) = shifted_variable(*var, shift);
            point.set(*var, quotient_at(&above, &below, point, budget)?.ok_or(Reason::Incomplete)?);
        }
        Ok(())
    }

    /// Moves the origin along each axis in turn, wherever that leaves fewer terms.
    fn shift(&mut self, budget: &Budget) -> Budgeted<()> {
        for var in sorted_set(self.conditions.iter().flat_map(|condition| condition.0.vars())) {
            budget.spend(self.conditions.iter().map(|condition| condition.0.terms().len()).sum())?;
            let mut places = Vec::from_iter(
                (0..self.conditions.len()).filter(|&place| self.conditions[place].0.degree(var) > 0),
            );
            // A bound is the best hint, and after it the highest degree.
            places.sort_by_key(|&place| {
                let poly = &self.conditions[place].0;
                (poly.as_threshold().is_none(), std::cmp::Reverse(poly.total_degree()))
            });
            let hints = StackSet::from_iter(
                places.iter().filter_map(|&place| centre(&self.conditions[place].0, var)),
            );
            for shift in hints.into_iter().take(MAX_SHIFTS_TRIED) {
                let (above, below) = shifted_variable(var, &shift);
                let image = |&place: &usize| {
                    let (poly, relation) = &self.conditions[place];
                    normalised(poly.substitute(var, &above, &below, budget)?, *relation, budget)
                };
                let images = places.iter().map(image).collect::<Budgeted<Vec<_>>>()?;
                let before: usize = places.iter().map(|&place| self.conditions[place].0.terms().len()).sum();
                // Every bound could lose its constant, which alone gains nothing.
                if images.iter().map(|image| image.0.terms().len()).sum::<usize>() + 1 < before {
                    places.iter().zip(images).for_each(|(&place, image)| self.conditions[place] = image);
                    self.shifts.push((var, shift));
                    self.is_news = true;
                    break;
                }
            }
        }
        Ok(())
    }

    fn drop_factors(&mut self, known: &mut KnownSigns, budget: &Budget) -> Budgeted<()> {
        let may_change =
            |condition: &&mut (Poly, Relation)| condition.0.total_degree() > 1 && condition.1 != Relation::Ne;
        for condition in self.conditions.iter_mut().filter(may_change) {
            let shorten = || without_known_factors((&condition.0, condition.1), known, budget);
            if let Some(Some((poly, relation))) = budget.attempt(TIDYING_STEPS, shorten)? {
                (*condition, self.is_news) = (normalised(poly, relation, budget)?, true);
            }
        }
        Ok(())
    }

    /// Multiplies a condition by a divisor, if each of its terms has one quotient by that.
    fn drop_divisors(&mut self, budget: &Budget) -> Budgeted<()> {
        let quotients = self.quotients(budget)?;
        let defining = sorted_set(quotients.values().map(|quotient| quotient.place));
        for (place, (poly, relation)) in self.conditions.iter_mut().enumerate() {
            budget.spend(5 * poly.terms().len())?;
            let last = poly.vars().pop().and_then(|var| quotients.get(&var));
            let Some(last) = last.filter(|_| defining.binary_search(&place).is_err()) else { continue };
            let has_sign = last.signs.count() == 1 || Signs::from(*relation).side().is_none();
            let Some(product) = times_divisor(poly, &last.divisor, &quotients, budget)?.filter(|_| has_sign)
            else {
                continue;
            };
            let product = if last.signs == Signs::NEGATIVE { product.negated() } else { product };
            ((*poly, *relation), self.is_news) = (normalised(product, *relation, budget)?, true);
        }
        Ok(())
    }

    /// The last variable of each equation that gives it as a quotient by something other than a number or zero.
    fn quotients(&self, budget: &Budget) -> Budgeted<Map<Var, Quotient>> {
        let (mut definitions, mut quotients) = (Vec::new(), Map::default());
        for (place, (poly, _)) in self.conditions.iter().enumerate().filter(|entry| entry.1.1 == Relation::Eq)
        {
            let Some(var) = poly.vars().pop().filter(|&var| poly.degree(var) == 1) else { continue };
            let definition = Definition::shaped(poly, var, place, None, budget)?;
            definitions.extend(definition.filter(|definition| definition.below.total_degree() > 0));
        }
        // What is said about a quotient may change, and so must not be relied on.
        let defined = sorted_set(definitions.iter().map(|definition| definition.var));
        let stays =
            |(poly, _): &Condition| poly.vars().last().is_none_or(|var| defined.binary_search(var).is_err());
        let mut known = KnownSigns::new(self.conditions().into_iter().filter(stays), budget)?;
        for Definition { var, above, below, place, .. } in definitions {
            let (content, divisor) = below.into_primitive_within(budget)?;
            let (numerator, signs) =
                (if content.is_negative() { above.negated() } else { above }, known.of(&divisor, budget)?);
            if !signs.contains(Sign::Zero) {
                let above = Fraction { numerator, denominator: content.abs() };
                quotients.insert(var, Quotient { above, divisor, signs, place });
            }
        }
        Ok(quotients)
    }
}

/// A positive multiple of the product, unless some term has no quotient by the divisor.
fn times_divisor(
    poly: &Poly,
    divisor: &Poly,
    quotients: &Map<Var, Quotient>,
    budget: &Budget,
) -> Budgeted<Option<Poly>> {
    let mut parts = Vec::new();
    for (monomial, weight) in poly.terms() {
        let is_by_divisor = |power: &&(Var, u32)| {
            power.1 == 1 && quotients.get(&power.0).is_some_and(|quotient| quotient.divisor == *divisor)
        };
        let Some(&(var, _)) = monomial.powers().iter().find(is_by_divisor) else { return Ok(None) };
        parts.push(
            quotients[&var].above.times(&Poly::term(monomial.without(var), weight.clone()).into(), budget)?,
        );
    }
    Ok(Some(
        Fraction::combination(&Vec::from_iter(parts.iter().map(|part| (Rational::ONE, part))), budget)?
            .numerator,
    ))
}

/// The shift that takes the second highest power of `var` out of the polynomial's first term with the highest.
fn centre(poly: &Poly, var: Var) -> Option<Rational> {
    let degree = poly.degree(var);
    let (highest, weight) = poly.terms().iter().find(|term| term.0.degree(var) == degree)?;
    let next = highest.divide(&Monomial::power(var, 1))?;
    let (_, other) = poly.terms().iter().find(|term| term.0 == next)?;
    Some(Rational::new(-other, weight * &Int::from(i64::from(degree))))
}

/// `var + shift`, as a numerator and a positive denominator.
fn shifted_variable(var: Var, shift: &Rational) -> (Poly, Poly) {
    let below = Poly::constant(shift.denominator().clone());
    (&(&Poly::var(var) * &below) + &Poly::constant(shift.numerator().clone()), below)
}

/// The same condition, with a primitive polynomial unless that is zero.
pub(super) fn normalised(poly: Poly, relation: Relation, budget: &Budget) -> Budgeted<(Poly, Relation)> {
    if poly.is_zero() {
        return Ok((poly, relation));
    }
    let (content, poly) = poly.into_primitive_within(budget)?;
    Ok((poly, if content.is_negative() { relation.mirrored() } else { relation }))
}
