//! The real roots of a polynomial on the line over a point, and its signs between them.

use std::sync::Arc;

use super::algebraic::{Algebraic, Conjugates, discriminant};
use super::bracket::horner;
use super::evaluate::{nonzero_sign, sign_of};
use super::generator::{Generator, Generators};
use super::isolate::may_have_real_root;
use super::point::{Dense, Expression, FREE, enclose};
use super::rolle::element_fibre;
use super::tower::{RootOrigin, Tower, norm, reduce_by_minimal};
use super::{Interval, Point, Real, place_among, simple_between, sorted_by_value};
use crate::algebra::elimination::{subresultants, univariate_gcd};
use crate::algebra::factor::sifted_factors;
use crate::algebra::numbers::cost::long_product_steps;
use crate::algebra::{Int, Poly, Rational, Sign, UPoly, Var, check_bits, record};
use crate::budget::{Budget, Budgeted, Reason};
use crate::tuning::algebra::real_fibre::COSTLY_DEGREE;

/// A polynomial on the line over a point.
#[derive(Clone, Debug)]
pub(crate) struct Fibre {
    /// The distinct real roots, ascending.
    pub(crate) roots: Vec<Real>,
    /// The sign on each of the `roots.len() + 1` sectors. It is `[Zero]` when nullified.
    pub(crate) signs: Vec<Sign>,
}

impl Fibre {
    pub(crate) fn is_nullified(&self) -> bool {
        self.signs[0] == Sign::Zero
    }

    /// The index of the root that `value` is, or else of the sector that it lies in.
    pub(crate) fn place_of(&self, value: &Real, budget: &Budget) -> Budgeted<Result<usize, usize>> {
        place_among(&self.roots, value, budget)
    }

    pub(crate) fn root_index(&self, value: &Real, budget: &Budget) -> Budgeted<Option<usize>> {
        for (index, root) in self.roots.iter().enumerate() {
            if root.equals(value, budget)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    pub(crate) fn sign_at(&self, value: &Real, budget: &Budget) -> Budgeted<Sign> {
        Ok(self.place_of(value, budget)?.map_or_else(|sector| self.signs[sector], |_| Sign::Zero))
    }

    pub(super) fn constant(sign: Sign) -> Self {
        Fibre { roots: Vec::new(), signs: vec![sign] }
    }
}

/// Lifts `poly` along `var`, ignoring any value that `point` has for `var`.
pub(crate) fn fibre_at(poly: &Poly, var: Var, point: &Point, budget: &Budget) -> Budgeted<Fibre> {
    if let Some((coefficients, _)) = point.substitute_all(poly, Some(var), budget)? {
        return rational_fibre(coefficients, budget);
    }
    if point.has_element_for(poly, Some(var)) {
        return element_fibre(poly, var, point, budget);
    }
    let (expression, _) = point.substitute_rationals(poly, Some(var), budget)?;
    algebraic_fibre(expression.poly, &expression.numbers, budget)
}

/// The roots and signs of a univariate polynomial.
pub(crate) fn fibre_of(poly: &UPoly, budget: &Budget) -> Budgeted<Fibre> {
    rational_fibre(poly.coefficients().into(), budget)
}

/// A quotient as a rational, or with its minimal polynomial. The point has no elements, and `below` is not
/// zero there.
pub(super) fn exact_quotient_at(
    above: &Poly,
    below: &Poly,
    point: &Point,
    budget: &Budget,
) -> Budgeted<Real> {
    let equation = Poly::from_coefficients(&[-above, below.clone()], FREE);
    Ok(fibre_at(&equation, FREE, point, budget)?.roots.swap_remove(0))
}

fn rational_fibre(coefficients: Dense, budget: &Budget) -> Budgeted<Fibre> {
    let leading = coefficients.last().map_or(Sign::Zero, Int::sign);
    let bits = coefficients.iter().map(Int::bits).max().unwrap_or(0);
    check_bits(bits.saturating_mul(coefficients.len().saturating_sub(1).min(2)))?;
    budget.spend(4 * long_product_steps(bits, bits))?;
    match &coefficients[..] {
        [] | [_] => Ok(Fibre::constant(leading)),
        [b, a] => Ok(Fibre {
            roots: vec![Rational::new_within(-b, a.clone(), budget)?.into()],
            signs: vec![-leading, leading],
        }),
        [_, _, _] => quadratic_fibre(coefficients, budget),
        _ => {
            let roots = roots_with_multiplicity(&UPoly::new(coefficients.into_vec()), budget)?;
            let mut signs = vec![leading; roots.len() + 1];
            for (index, (_, multiplicity)) in roots.iter().enumerate().rev() {
                signs[index] = if multiplicity % 2 == 1 { -signs[index + 1] } else { signs[index + 1] };
            }
            Ok(Fibre { roots: roots.into_iter().map(|root| root.0).collect(), signs })
        }
    }
}

fn quadratic_fibre(coefficients: Dense, budget: &Budget) -> Budgeted<Fibre> {
    let (leading, radicand) = (coefficients[2].sign(), discriminant(&coefficients));
    if radicand.is_negative() {
        return Ok(Fibre::constant(leading));
    }
    let rational = |offset: &Int| {
        Rational::new_within(offset - &coefficients[1], &coefficients[2] << 1, budget).map(Real::from)
    };
    let roots = match radicand.square_root() {
        Some(Int::Small(0)) => {
            return Ok(Fibre { roots: vec![rational(&Int::ZERO)?], signs: vec![leading; 2] });
        }
        Some(root) if leading == Sign::Positive => [rational(&-&root)?, rational(&root)?],
        Some(root) => [rational(&root)?, rational(&-&root)?],
        None => {
            budget.spend(30)?;
            let minimal = UPoly::new(coefficients.into_vec()).into_primitive(budget)?;
            let radicand = discriminant(minimal.coefficients());
            Algebraic::quadratic_roots(minimal, &radicand, budget)?.map(Real::from)
        }
    };
    Ok(Fibre { roots: roots.into(), signs: vec![leading, -leading, leading] })
}

/// Ascending.
fn roots_with_multiplicity(poly: &UPoly, budget: &Budget) -> Budgeted<Vec<(Real, u32)>> {
    record::univariate("roots", &[poly]);
    let mut roots = Vec::new();
    for (factor, multiplicity) in sifted_factors(poly, may_have_real_root, budget)? {
        if let [b, a] = factor.coefficients() {
            roots.push((Rational::from_coprime(-b, a.clone()).into(), multiplicity));
        } else {
            roots.extend(
                Algebraic::roots_of(factor, budget)?.into_iter().map(|root| (root.into(), multiplicity)),
            );
        }
    }
    sorted_by_value(roots, |root| &root.0, budget)
}

/// The fibre of a polynomial in [`FREE`] where `Var(i)` is `numbers[i]`.
fn algebraic_fibre(poly: Poly, numbers: &[Arc<Algebraic>], budget: &Budget) -> Budgeted<Fibre> {
    let Some(line) = Restriction::new(poly, numbers, budget)? else { return Ok(Fibre::constant(Sign::Zero)) };
    if line.coefficients.iter().all(|coefficient| coefficient.as_constant().is_some()) {
        return fibre_of(&line.poly.to_univariate(), budget);
    }
    match &line.coefficients[..] {
        [_] => return Ok(Fibre::constant(line.leading)),
        [c, b, a] => {
            let radicand = &b.times(b, budget)? - &a.times(c, budget)?.scaled(&Int::from(4));
            match sign_of(&radicand, numbers, budget)? {
                Sign::Negative => return Ok(Fibre::constant(line.leading)),
                Sign::Zero => {
                    let roots = algebraic_fibre(line.poly.derivative(FREE), numbers, budget)?.roots;
                    return Ok(Fibre { roots, signs: vec![line.leading; 2] });
                }
                Sign::Positive => {}
            }
        }
        _ if line.is_clearly_rootless(budget)? => return Ok(Fibre::constant(line.leading)),
        _ => {}
    }
    line.fibre(budget)
}

/// A polynomial in [`FREE`] over algebraic numbers, whose leading coefficient is not zero.
struct Restriction<'a> {
    poly: Poly,
    numbers: &'a [Arc<Algebraic>],
    coefficients: Vec<Poly>,
    enclosures: Vec<Interval>,
    leading: Sign,
}

impl<'a> Restriction<'a> {
    /// Drops the coefficients that are zero; `None` if they all are.
    fn new(poly: Poly, numbers: &'a [Arc<Algebraic>], budget: &Budget) -> Budgeted<Option<Self>> {
        let mut coefficients = reduce_by_minimal(poly, numbers, budget)?.coefficients(FREE);
        let mut leading = None;
        for (degree, coefficient) in coefficients.iter_mut().enumerate() {
            match sign_of(coefficient, numbers, budget)? {
                Sign::Zero => *coefficient = Poly::ZERO,
                sign => leading = Some((degree, sign)),
            }
        }
        let Some((degree, leading)) = leading else { return Ok(None) };
        coefficients.truncate(degree + 1);
        let poly = Poly::from_coefficients(&coefficients, FREE);
        let enclosures =
            coefficients.iter().map(|part| enclose(part, |var| numbers[var.index()].enclosure)).collect();
        Ok(Some(Restriction { poly, numbers, coefficients, enclosures, leading }))
    }

    fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Whether a short search with intervals shows that there is no real root, which saves the norm.
    fn is_clearly_rootless(&self, budget: &Budget) -> Budgeted<bool> {
        if self.degree() % 2 == 1 {
            return Ok(false);
        }
        // The reversed polynomial has, between -1 and 1, the reciprocals of the roots outside.
        let reversed: Vec<Interval> = self.enclosures.iter().rev().copied().collect();
        let halves = [Interval::new(-1.0, 0.0), Interval::new(0.0, 1.0)];
        let mut pending: Vec<_> =
            halves.iter().flat_map(|&half| [(&self.enclosures, half), (&reversed, half)]).collect();
        for _ in 0..200 {
            let Some((coefficients, range)) = pending.pop() else { return Ok(true) };
            budget.spend(4 * coefficients.len())?;
            if horner(coefficients, range).sign() != Some(self.leading) {
                let middle = range.lower.midpoint(range.upper);
                if horner(coefficients, Interval::point(middle)).sign() != Some(self.leading) {
                    break;
                }
                pending.push((coefficients, Interval::new(range.lower, middle)));
                pending.push((coefficients, Interval::new(middle, range.upper)));
            }
        }
        Ok(false)
    }

    /// Picks the roots from those of the norm: by a change of sign in the polynomial itself, or, for a
    /// root of even multiplicity, in its gcd with its derivative.
    fn fibre(&self, budget: &Budget) -> Budgeted<Fibre> {
        let expression = Expression::compact(&self.poly, self.numbers);
        let norm = norm(&expression, budget)?;
        if self.degree() == 1
            && norm.degree() >= COSTLY_DEGREE
            && Tower::of(&expression, budget)?.is_field(budget)?
        {
            return self.fibre_over_field(&norm, budget);
        }
        let mut candidates = roots_with_multiplicity(&norm, budget)?;
        candidates.retain(|(root, _)| horner(&self.enclosures, root.enclosure()).contains(0.0));
        let fences =
            candidates.windows(2).map(|pair| simple_between(Some(&pair[0].0), Some(&pair[1].0), budget));
        let fences = fences.collect::<Budgeted<Vec<_>>>()?;
        let signs = self.signs_around(&fences, budget)?;
        let is_doubtful = self.degree() > 2
            && candidates.iter().zip(signs.windows(2)).any(|((root, multiplicity), sides)| {
                *multiplicity > 1 && sides[0] == sides[1] && self.may_touch(root)
            });
        let repeated = if is_doubtful { self.repeated_part(budget)? } else { None };
        let repeated_signs = repeated.as_ref().map(|line| line.signs_around(&fences, budget)).transpose()?;
        let origins = [Some(self), repeated.as_ref()].map(|line| line?.origin());
        let mut fibre = Fibre::constant(signs[0]);
        for (index, (mut root, _)) in candidates.into_iter().enumerate() {
            let changes = |signs: &Vec<Sign>| signs[index] != signs[index + 1];
            let Some(witness) =
                [Some(&signs), repeated_signs.as_ref()].iter().position(|s| s.is_some_and(changes))
            else {
                continue;
            };
            if let Real::Irrational(number) = &mut root
                && let Some(number) = Arc::get_mut(number)
            {
                number.origin.clone_from(&origins[witness]);
            }
            fibre.roots.push(root);
            fibre.signs.push(signs[index + 1]);
        }
        Ok(fibre)
    }

    /// Over a field, the norm of a linear polynomial is a power of its root's minimal polynomial.
    fn fibre_over_field(&self, norm: &UPoly, budget: &Budget) -> Budgeted<Fibre> {
        let repeated = univariate_gcd(norm, &norm.derivative(), budget)?;
        let minimal =
            norm.divide_exactly(&repeated, budget)?.ok_or(Reason::Incomplete)?.into_primitive(budget)?;
        let generators = Generators(self.numbers.iter().cloned().map(Generator::Number).collect());
        let parts = [-&self.coefficients[0], self.coefficients[1].clone()];
        let approximate = |precision| generators.quotient_ball(&parts, precision, budget);
        let root = Conjugates::of(minimal, budget)?.root_near(approximate, self.origin(), budget)?;
        Ok(Fibre { roots: vec![root], signs: vec![-self.leading, self.leading] })
    }

    /// The equation of the irrational roots, which have no need of the root zero.
    fn origin(&self) -> Option<Arc<RootOrigin>> {
        let lowest = self.coefficients.iter().position(|coefficient| !coefficient.is_zero())?;
        RootOrigin::new(&Poly::from_coefficients(&self.coefficients[lowest..], FREE), self.numbers)
    }

    /// Whether intervals leave it open that the derivative is zero at `root`.
    fn may_touch(&self, root: &Real) -> bool {
        let slopes = self.enclosures.iter().zip(0..).skip(1);
        let slopes: Vec<_> =
            slopes.map(|(&value, degree)| value * Interval::point(f64::from(degree))).collect();
        horner(&slopes, root.enclosure()).contains(0.0)
    }

    /// The signs at minus infinity, at each fence and at infinity. No fence may be a root.
    fn signs_around(&self, fences: &[Rational], budget: &Budget) -> Budgeted<Vec<Sign>> {
        let mut signs = vec![if self.degree() % 2 == 1 { -self.leading } else { self.leading }];
        for fence in fences {
            budget.spend(4 * self.enclosures.len())?;
            signs.push(match horner(&self.enclosures, fence.into()).sign() {
                Some(sign) => sign,
                None => {
                    let [above, below] =
                        [fence.numerator(), fence.denominator()].map(|n| Poly::constant(n.clone()));
                    nonzero_sign(&self.poly.substitute(FREE, &above, &below, budget)?, self.numbers, budget)?
                }
            });
        }
        signs.push(self.leading);
        Ok(signs)
    }

    /// The gcd with the derivative, unless it is constant: the first subresultant of full degree.
    fn repeated_part(&self, budget: &Budget) -> Budgeted<Option<Restriction<'a>>> {
        let derivative = self.poly.derivative(FREE);
        for (degree, subresultant) in
            subresultants(&self.poly, &derivative, FREE, budget)?.into_iter().enumerate()
        {
            if let Some(principal) = subresultant.coefficients(FREE).get(degree)
                && sign_of(principal, self.numbers, budget)? != Sign::Zero
            {
                return if degree == 0 {
                    Ok(None)
                } else {
                    Restriction::new(subresultant, self.numbers, budget)
                };
            }
        }
        Restriction::new(derivative, self.numbers, budget)
    }
}
