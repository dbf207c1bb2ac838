//! Multivariate factorisation: contents, a proof of irreducibility on a line, or Hensel lifting from one.

use super::{Factorisation, univariate};
use crate::algebra::elimination::hensel::{Parallel, Split};
use crate::algebra::elimination::{content, divide_exactly, exact_quotient, gcd, primitive_part};
use crate::algebra::polynomials::deflation::Strides;
use crate::algebra::{Int, Poly, UPoly, Var, record};
use crate::budget::{Budget, Budgeted};

pub(crate) fn factor(poly: &Poly, budget: &Budget) -> Budgeted<Factorisation> {
    record::multivariate("factor", None, &[poly]);
    factorise(poly, budget)
}

fn factorise(poly: &Poly, budget: &Budget) -> Budgeted<Factorisation> {
    budget.spend(poly.terms().len())?;
    let monomial = poly.monomial_content();
    let (content, rest) = poly.without_monomial(&monomial).into_primitive_within(budget)?;
    let mut factors = monomial.powers().iter().map(|&(var, degree)| (Poly::var(var), degree)).collect();
    split(rest, &mut factors, budget)?;
    Ok(Factorisation { content, factors })
}

type Factors = Vec<(Poly, u32)>;

/// Appends the factors of a normalised polynomial that no variable divides.
fn split(poly: Poly, factors: &mut Factors, budget: &Budget) -> Budgeted<()> {
    budget.spend(10 + 6 * poly.terms().len())?;
    let degrees = poly.degrees();
    let Some(&(var, degree)) = degrees.powers().iter().min_by_key(|power| power.1) else { return Ok(()) };
    if degree == 1 && is_plainly_primitive(&poly, var) {
        factors.push((poly, 1));
        return Ok(());
    }
    let vars: Vec<Var> = degrees.powers().iter().map(|power| power.0).collect();
    if vars.len() == 1 {
        let found = univariate::factors(&poly.to_univariate(), budget)?;
        factors.extend(
            found.iter().map(|(factor, multiplicity)| (Poly::from_univariate(factor, var), *multiplicity)),
        );
        return Ok(());
    }
    if split_content(&poly, var, factors, budget)? {
        return Ok(());
    }
    if degree == 1 || is_irreducible_on_a_line(&poly, var, &vars, budget)? {
        factors.push((poly, 1));
        return Ok(());
    }
    for &other in vars.iter().filter(|&&other| other != var) {
        if split_content(&poly, other, factors, budget)? {
            return Ok(());
        }
    }
    if split_deflated(&poly, factors, budget)? {
        return Ok(());
    }
    split_by_lifting(poly, &vars, factors, budget)
}

/// If the polynomial is reducible as one in powers of its variables, appends all its factors.
fn split_deflated(poly: &Poly, factors: &mut Factors, budget: &Budget) -> Budgeted<bool> {
    let (strides, mut pieces) = (Strides::of([poly], budget)?, Vec::new());
    if strides.are_trivial() {
        return Ok(false);
    }
    split(strides.deflate(poly), &mut pieces, budget)?;
    if let [(_, 1)] = pieces[..] {
        return Ok(false);
    }
    for (piece, multiplicity) in pieces {
        let start = factors.len();
        split(strides.inflate(&piece), factors, budget)?;
        factors[start..].iter_mut().for_each(|factor| factor.1 *= multiplicity);
    }
    Ok(true)
}

/// Whether some coefficient is a single term. No variable divides the polynomial, so it then has no content.
fn is_plainly_primitive(poly: &Poly, var: Var) -> bool {
    let mut counts: smallvec::SmallVec<[u32; 16]> = smallvec::smallvec![0; poly.degree(var) as usize + 1];
    poly.terms().iter().for_each(|term| counts[term.0.degree(var) as usize] += 1);
    counts.contains(&1)
}

/// If the polynomial has a content in `var`, appends all its factors.
fn split_content(poly: &Poly, var: Var, factors: &mut Factors, budget: &Budget) -> Budgeted<bool> {
    if is_plainly_primitive(poly, var) {
        return Ok(false);
    }
    let content = content(poly, var, budget)?;
    if content.as_constant().is_some() {
        return Ok(false);
    }
    for part in [exact_quotient(poly.clone(), &content, budget)?, content] {
        budget.nested(|| split(part, factors, budget))?;
    }
    Ok(true)
}

/// A proof of irreducibility for a polynomial that is primitive in `var`; false proves nothing.
fn is_irreducible_on_a_line(poly: &Poly, var: Var, vars: &[Var], budget: &Budget) -> Budgeted<bool> {
    let Some(image) = Parallel::generic(var, vars).restrict(poly, budget)? else { return Ok(false) };
    Ok(matches!(univariate::factors(&image, budget)?[..], [(_, 1)]))
}

/// For a polynomial that is primitive in every variable. By Hilbert's irreducibility theorem, it factors
/// on most lines just as it does in space.
fn split_by_lifting(mut poly: Poly, vars: &[Var], factors: &mut Factors, budget: &Budget) -> Budgeted<()> {
    let var = poly.simplest_main_var().expect("the polynomial is not constant");
    let (mut square_free, mut fewest) = (false, usize::MAX);
    for attempt in 0.. {
        let line = Parallel::random(var, vars, attempt);
        let Some(image) = line.restrict(&poly, budget)? else { continue };
        let mut pieces = univariate::factors(&image, budget)?;
        if pieces.iter().any(|piece| piece.1 > 1) {
            if !square_free && split_repeated(&poly, var, factors, budget)? {
                return Ok(());
            }
            square_free = true;
            continue;
        }
        // After a failure, wait for a line that does no worse.
        if pieces.len() > fewest {
            continue;
        }
        square_free = true;
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.0.degree()));
        while let [_, .., (piece, _)] = pieces.as_slice()
            && let Some(factor) = lift_piece(&poly, piece, &line, budget)?
        {
            poly = exact_quotient(poly, &factor, budget)?;
            factors.push((factor, 1));
            pieces.pop();
        }
        fewest = pieces.len();
        if fewest == 1 {
            break;
        }
    }
    factors.push((poly, 1));
    Ok(())
}

/// If the polynomial, primitive in `var`, has a repeated factor, appends all its factors.
fn split_repeated(poly: &Poly, var: Var, factors: &mut Factors, budget: &Budget) -> Budgeted<bool> {
    let mut repeated = gcd(poly, &poly.derivative(var), budget)?;
    if repeated.as_constant().is_some() {
        return Ok(false);
    }
    let start = factors.len();
    split(exact_quotient(poly.clone(), &repeated, budget)?, factors, budget)?;
    for (factor, multiplicity) in &mut factors[start..] {
        while let Some(quotient) = divide_exactly(&repeated, factor, budget)? {
            (repeated, *multiplicity) = (quotient, *multiplicity + 1);
        }
    }
    Ok(true)
}

/// The factor that restricts to `piece` on the line, if there is one.
fn lift_piece(poly: &Poly, piece: &UPoly, line: &Parallel, budget: &Budget) -> Budgeted<Option<Poly>> {
    let Some(image) = line.restrict(poly, budget)? else { return Ok(None) };
    let Some(split) = Split::new(&image, piece, budget)? else { return Ok(None) };
    // A factor of the leading coefficient can only go to a side whose leading number its value divides.
    let numbers = [
        piece.leading() * &Int::gcd_of(image.coefficients().iter(), budget)?,
        image.leading() / piece.leading(),
    ];
    let Factorisation { content, factors } = factorise(&poly.leading_coefficient(line.var), budget)?;
    let mut leading = [Poly::constant(content.gcd(&numbers[0])), Poly::constant(content.gcd(&numbers[1]))];
    for (factor, multiplicity) in factors {
        let Some(value) = line.restrict(&factor, budget)? else { return Ok(None) };
        for (leading, number) in leading.iter_mut().zip(&numbers) {
            let quotients =
                std::iter::successors(Some(number.clone()), |rest| rest.divide_exactly(value.leading()));
            let exponent = quotients.skip(1).take(multiplicity as usize).count();
            *leading = leading.times(&factor.pow(exponent as u32, budget)?, budget)?;
        }
    }
    split
        .lift(poly, leading, line, budget)?
        .map(|lifted| primitive_part(lifted, line.var, budget))
        .transpose()
}
