//! The gcd of multivariate polynomials: cheap proofs that it is trivial, then Hensel lifting.

use super::hensel::{Parallel, Split};
use super::{divide_exactly, exact_quotient, pseudo_remainder, univariate_gcd};
use crate::algebra::modular::{Field, large_fields, trimmed};
use crate::algebra::polynomials::deflation::Strides;
use crate::algebra::{Int, Monomial, Poly, Var, record};
use crate::budget::{Budget, Budgeted};
use crate::tuning::algebra::elimination_gcd::{MANY_VARS, MAX_REMAINDER_STEPS};

/// The gcd, with a positive leading coefficient.
pub(crate) fn gcd(a: &Poly, b: &Poly, budget: &Budget) -> Budgeted<Poly> {
    if a.is_zero() || b.is_zero() {
        let (content, primitive) = (a + b).into_primitive_within(budget)?;
        return Ok(primitive.scaled(&content.abs()));
    }
    record::multivariate("gcd", None, &[a, b]);
    budget.spend(10 + 4 * (a.terms().len() + b.terms().len()))?;
    let number = Int::gcd_of(a.terms().iter().chain(b.terms()).map(|term| &term.1), budget)?;
    let (a_monomial, b_monomial) = (a.monomial_content(), b.monomial_content());
    let monomial = a_monomial.gcd(&b_monomial);
    if a.terms().len() == 1 || b.terms().len() == 1 {
        return Ok(Poly::term(monomial, number));
    }
    let bounds = degree_bounds(a, b, &monomial, budget)?;
    if bounds.is_one() {
        return Ok(Poly::term(monomial, number));
    }
    let (a, b) = (
        a.without_monomial(&a_monomial).into_primitive_within(budget)?.1,
        b.without_monomial(&b_monomial).into_primitive_within(budget)?.1,
    );
    Ok(budget.nested(|| primitive_gcd(&a, &b, &bounds, budget))?.times_term(&monomial, &number))
}

/// The gcd of the coefficients in `var`.
pub(crate) fn content(poly: &Poly, var: Var, budget: &Budget) -> Budgeted<Poly> {
    gcd_of(poly.coefficients(var), budget)
}

/// The polynomial without its [`content`] in `var`.
pub(crate) fn primitive_part(poly: Poly, var: Var, budget: &Budget) -> Budgeted<Poly> {
    let content = content(&poly, var, budget)?;
    exact_quotient(poly, &content, budget)
}

fn gcd_of(mut polys: Vec<Poly>, budget: &Budget) -> Budgeted<Poly> {
    polys.retain(|poly| !poly.is_zero());
    polys.sort_by_key(|poly| poly.terms().len());
    let mut common = Poly::ZERO;
    for (index, poly) in polys.iter().enumerate() {
        if common.as_constant().is_some_and(Int::is_one) {
            break;
        }
        // The gcd of the first two usually divides the rest.
        if index < 2 || divide_exactly(poly, &common, budget)?.is_none() {
            common = gcd(&common, poly, budget)?;
        }
    }
    Ok(common)
}

/// Bounds, nearly always exact, on the degrees of the gcd divided by its monomial content, `monomial`.
fn degree_bounds(a: &Poly, b: &Poly, monomial: &Monomial, budget: &Budget) -> Budgeted<Monomial> {
    let (a_degrees, b_degrees) = (a.degrees(), b.degrees());
    let field = large_fields().next().expect("there are primes");
    let (a_values, b_values) = (term_values(a, field, budget)?, term_values(b, field, budget)?);
    let mut bounds = a_degrees.gcd(&b_degrees).powers().to_vec();
    for (var, bound) in &mut bounds {
        budget.spend(10 + a_values.len() + b_values.len())?;
        // The image has `var` scaled by its value at the point, which leaves the gcd's degree alone.
        let image = |poly: &Poly, values: &[u64], degree: u32| {
            let mut image = vec![0; degree as usize + 1];
            for (term, &value) in poly.terms().iter().zip(values) {
                let sum = &mut image[term.0.degree(*var) as usize];
                *sum = field.add(*sum, value);
            }
            trimmed(image)
        };
        let (first, second) =
            (image(a, &a_values, a_degrees.degree(*var)), image(b, &b_values, b_degrees.degree(*var)));
        if first.len() > a_degrees.degree(*var) as usize {
            *bound = (*bound).min(field.gcd(first, second, budget)?.len() as u32 - 1);
        }
        *bound -= monomial.degree(*var);
    }
    Ok(Monomial::from_descending(bounds))
}

/// The value of each term at a fixed point with no pattern to it.
fn term_values(poly: &Poly, field: Field, budget: &Budget) -> Budgeted<Vec<u64>> {
    let coordinate = |var: Var| fastrand::Rng::with_seed(var.0.into()).u64(..) >> 5;
    let values = poly.terms().iter().map(|(monomial, value)| {
        budget.spend(monomial.powers().len() / 2)?;
        let powers = monomial.powers().iter().map(|&(var, degree)| field.pow(coordinate(var), degree.into()));
        Ok(powers.fold(field.residue(value), |product, power| field.mul(product, power)))
    });
    values.collect()
}

/// For operands with no numeric or monomial factor, whose gcd has degrees within `bounds`.
fn primitive_gcd(a: &Poly, b: &Poly, bounds: &Monomial, budget: &Budget) -> Budgeted<Poly> {
    let mut degrees = Monomial::default();
    for (candidate, other) in [(a, b), (b, a)] {
        let own = candidate.degrees();
        if own == *bounds && divide_exactly(other, candidate, budget)?.is_some() {
            return Ok(candidate.clone());
        }
        degrees.raise_to(&own);
    }
    let vars: Vec<Var> = degrees.powers().iter().map(|power| power.0).collect();
    if let Some(&absent) = vars.iter().find(|&&var| bounds.degree(var) == 0) {
        return gcd_of([a.coefficients(absent), b.coefficients(absent)].concat(), budget);
    }
    if let [var] = vars[..] {
        return Ok(Poly::from_univariate(
            &univariate_gcd(&a.to_univariate(), &b.to_univariate(), budget)?,
            var,
        ));
    }
    let strides = Strides::of([a, b], budget)?;
    if !strides.are_trivial() {
        let bounds = strides.deflate_monomial(bounds);
        return Ok(strides.inflate(&primitive_gcd(
            &strides.deflate(a),
            &strides.deflate(b),
            &bounds,
            budget,
        )?));
    }
    let (short, long) = if a.terms().len() <= b.terms().len() { (a, b) } else { (b, a) };
    let allowance = (40 * a.terms().len() * b.terms().len()).min(MAX_REMAINDER_STEPS) as u64;
    if vars.len() >= MANY_VARS
        && let Some(Some(common)) = budget.attempt(allowance, || gcd_by_remainder(a, b, bounds, budget))?
    {
        return Ok(common);
    }
    let var = short.simplest_main_var().expect("the operand is not constant");
    let (short_content, long_content) = (content(short, var, budget)?, content(long, var, budget)?);
    let short = exact_quotient(short.clone(), &short_content, budget)?;
    let long = exact_quotient(long.clone(), &long_content, budget)?;
    lifted_gcd(&short, &long, var, &vars, budget)?.times(&gcd(&short_content, &long_content, budget)?, budget)
}

/// If in some variable the gcd is just one degree below both operands, their pseudo-remainder is a multiple of it.
fn gcd_by_remainder(a: &Poly, b: &Poly, bounds: &Monomial, budget: &Budget) -> Budgeted<Option<Poly>> {
    let is_near = |&&(var, bound): &&(Var, u32)| a.degree(var) == bound + 1 && b.degree(var) == bound + 1;
    let Some(&(var, _)) = bounds.powers().iter().find(is_near) else { return Ok(None) };
    let remainder = pseudo_remainder(a, b, var, budget)?;
    if remainder.degree(var) == 0 {
        return Ok(None);
    }
    let common = primitive_part(remainder, var, budget)?.into_primitive_within(budget)?.1;
    let (Some(a), Some(b)) = (divide_exactly(a, &common, budget)?, divide_exactly(b, &common, budget)?)
    else {
        return Ok(None);
    };
    common.times(&gcd(&a, &b, budget)?, budget).map(Some)
}

/// For operands that are primitive in `var`: lifts the gcd on a line, together with a cofactor.
fn lifted_gcd(a: &Poly, b: &Poly, var: Var, vars: &[Var], budget: &Budget) -> Budgeted<Poly> {
    let leading = gcd(&a.leading_coefficient(var), &b.leading_coefficient(var), budget)?;
    let mut least_degree = usize::MAX;
    for attempt in 0.. {
        let line = Parallel::random(var, vars, attempt);
        let (Some(first), Some(second)) = (line.restrict(a, budget)?, line.restrict(b, budget)?) else {
            continue;
        };
        let common = univariate_gcd(&first, &second, budget)?;
        if common.degree() == 0 {
            break;
        }
        // Lifting is dear, so a degree has to be seen twice.
        if common.degree() != least_degree {
            least_degree = least_degree.min(common.degree());
            continue;
        }
        // The cofactors may both share a factor with the gcd, but then most combinations do not.
        for (s, t) in [(1, 0), (0, 1), (1, attempt as i64)] {
            let multiple = &a.scaled(&s.into()) + &b.scaled(&t.into());
            let Some(image) = line.restrict(&multiple, budget)? else { continue };
            let Some(split) = Split::new(&image, &common, budget)? else { continue };
            let leading = [leading.clone(), multiple.leading_coefficient(var)];
            let Some(lifted) = split.lift(&multiple, leading, &line, budget)? else { break };
            let candidate = primitive_part(lifted, var, budget)?;
            if divide_exactly(if t == 0 { b } else { a }, &candidate, budget)?.is_some() {
                return Ok(candidate);
            }
            break;
        }
    }
    Ok(Poly::constant(1))
}
