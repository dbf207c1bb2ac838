//! Recognises `P Q - R^2` in a polynomial that has been multiplied out.
//!
//! People say that a symmetric matrix is semidefinite by its diagonal and its determinant. The determinant is quadratic
//! in the unknowns, but the matrix is linear in them.

use crate::algebra::{Int, Monomial, Poly, Rational, Sign, Var, divide_exactly};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, sorted_set};

/// `[P, R, Q]` such that `poly` is a positive multiple of `P Q - R^2`, and `P` is a positive multiple of one of the
/// `diagonals`. Those are linear in the `unknowns`, which are ascending, and `poly` is quadratic.
pub(super) fn as_determinant(
    poly: &Poly,
    diagonals: &[Poly],
    unknowns: &[Var],
    budget: &Budget,
) -> Budgeted<Option<[Poly; 3]>> {
    let vars = poly.vars();
    let diagonals =
        diagonals.iter().filter(|each| each.vars().iter().all(|var| vars.binary_search(var).is_ok()));
    let diagonals = Vec::from_iter(diagonals);
    for (place, &first) in diagonals.iter().enumerate() {
        let hidden = hidden_diagonal(poly, first, unknowns, budget)?;
        for second in hidden.iter().chain(diagonals[place + 1..].iter().copied()) {
            for weight in weights(poly, [first, second], unknowns, budget)? {
                let second = second.scaled(weight.numerator());
                let square = &first.times(&second, budget)? - &poly.scaled(weight.denominator());
                let (content, square) = square.into_primitive_within(budget)?;
                if let Some(root) = square_root(square, budget)?.filter(|_| content.sign() == Sign::Positive)
                {
                    return Ok(Some([first.scaled(&content), root.scaled(&content), second]));
                }
            }
        }
    }
    Ok(None)
}

/// Sylvester's criterion names only one diagonal entry. An unknown that no other entry has multiplies the second.
fn hidden_diagonal(poly: &Poly, first: &Poly, unknowns: &[Var], budget: &Budget) -> Budgeted<Option<Poly>> {
    budget.spend(unknowns.len() * poly.terms().len())?;
    let Some(&own) = unknowns.iter().find(|&&var| first.degree(var) == 1 && poly.degree(var) == 1) else {
        return Ok(None);
    };
    divide_exactly(&poly.derivative(own), &first.derivative(own).into_primitive().1, budget)
}

/// The numbers `w` for which `w P Q - poly` is a square along some line of the unknowns. Few others than the right one
/// are rational.
fn weights(poly: &Poly, diagonal: [&Poly; 2], unknowns: &[Var], budget: &Budget) -> Budgeted<Vec<Rational>> {
    let mut rng = fastrand::Rng::with_seed(0);
    let vars = sorted_set([poly].into_iter().chain(diagonal).flat_map(Poly::vars));
    let mut course =
        |var: Var| [rng.i64(-99..99), if unknowns.contains(&var) { rng.i64(-99..99) } else { 0 }];
    let line = Vec::from_iter(vars.into_iter().map(|var| (var, course(var))));
    let (mut products, mut values) = (Vec::new(), Vec::new());
    for time in [-1, 0, 1] {
        let point =
            Map::from_iter(line.iter().map(|&(var, [at, step])| (var, Rational::from(at + time * step))));
        let value = |poly: &Poly| {
            let value = poly.specialised(|var| point.get(&var), budget)?;
            Budgeted::Ok(value.as_constant().cloned().unwrap_or(Int::ZERO))
        };
        products.push(value(diagonal[0])? * &value(diagonal[1])?);
        values.push(value(poly)?);
    }
    let (product, value) = (quadratic_through(&products), quadratic_through(&values));
    // The discriminant of `w product - value` is `a w^2 - 2 b w + c`.
    let form =
        |x: &[Int; 3], y: &[Int; 3]| &x[1] * &y[1] - &((&x[0] * &y[2] + &(&x[2] * &y[0])) * &Int::from(2));
    let (a, b, c) = (form(&product, &product), form(&product, &value), form(&value, &value));
    let root = (&b * &b - &(&a * &c)).square_root().filter(|_| !a.is_zero());
    Ok(root
        .into_iter()
        .flat_map(|root| [&b + &root, &b - &root])
        .map(|sum| Rational::new(sum, a.clone()))
        .collect())
}

/// Twice the coefficients of the quadratic that has these values at -1, 0 and 1.
fn quadratic_through(values: &[Int]) -> [Int; 3] {
    let middle = &values[1] + &values[1];
    [&values[2] + &values[0] - &middle, &values[2] - &values[0], middle]
}

/// Term by term, as with the digits of a number.
fn square_root(square: Poly, budget: &Budget) -> Budgeted<Option<Poly>> {
    let Some((highest, weight)) = square.terms().first() else { return Ok(None) };
    let half = Monomial::from_powers(highest.powers().iter().map(|power| (power.0, power.1.div_ceil(2))));
    let Some(weight) = weight.square_root().filter(|_| half.times(&half) == *highest) else {
        return Ok(None);
    };
    let (twice, mut root) = (&weight + &weight, Poly::term(half.clone(), weight));
    let mut rest = &square - &root.times(&root, budget)?;
    while let Some((monomial, weight)) = rest.terms().first() {
        budget.spend(3 * rest.terms().len())?;
        let Some((monomial, weight)) = monomial.divide(&half).zip(weight.divide_exactly(&twice)) else {
            return Ok(None);
        };
        let longer = &root + &Poly::term(monomial.clone(), weight.clone());
        rest = &rest - &(&root + &longer).times_term(&monomial, &weight);
        root = longer;
    }
    Ok(Some(root))
}
