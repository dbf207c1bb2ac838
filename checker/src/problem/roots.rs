//! Reads an algebraic number, in either printed form.

use num_rational::BigRational;

use super::names::Names;
use super::normal::Normaliser;
use super::settings::Settings;
use super::sorts::Sort;
use super::terms::{Reader, Term};
use super::{Fraction, Terms};
use crate::algebra::{Number, Point, Poly};
use crate::text::Expr;
use crate::{Checked, require};

/// `(root-obj POLYNOMIAL INDEX)` or `(root-of-with-interval (coeffs NUMBER...) LOWER UPPER)`
pub(super) fn read(name: &str, args: &[Expr]) -> Checked<Term> {
    let (poly, index) = match (name, args) {
        ("root-obj", [poly, index]) => {
            let poly = in_one_variable(poly)?.poly;
            require(!poly.vars().is_empty(), "expected a polynomial in x")?;
            (poly, index.number::<usize>()?.checked_sub(1))
        }
        ("root-of-with-interval", [coefficients, lower, upper]) => {
            let poly = from_coefficients(coefficients)?;
            let index = index_between(&poly, [number(lower)?, number(upper)?]);
            (poly, index)
        }
        _ => return Err(format!("{name} has the wrong number of arguments")),
    };
    Ok(Term::Root(poly, index.ok_or("the algebraic number names no one root")?))
}

fn from_coefficients(list: &Expr) -> Checked<Poly> {
    let ("coeffs", coefficients) = list.form()? else { return Err("expected coeffs".to_owned()) };
    let mut terms = Vec::new();
    for (coefficient, power) in coefficients.iter().zip(0..) {
        let weight = number(coefficient)?;
        require(weight.is_integer(), "a coefficient is not whole")?;
        terms.push((vec![(0, power)], weight.to_integer()));
    }
    Poly::from_terms(terms).within_limits()
}

/// The index of the root between two ends, if there is just one.
fn index_between(poly: &Poly, ends: [BigRational; 2]) -> Option<usize> {
    let origin = Point::default();
    let roots = origin.roots(poly, 0)?;
    let below = |end| roots.iter().filter(|root| origin.compare(0, root, &end).is_lt()).count();
    let [first, last] = ends.map(Number::rational).map(below);
    (last == first + 1).then_some(first)
}

fn number(expr: &Expr) -> Checked<BigRational> {
    in_one_variable(expr)?.as_number().ok_or_else(|| "expected a number".to_owned())
}

/// The term as a polynomial in the variable 0, which it calls `x`. It sees no other name.
fn in_one_variable(expr: &Expr) -> Checked<Fraction> {
    let (mut terms, names, settings) = (Terms::new(), Names::default(), Settings::default());
    let mut reader = Reader::new(&mut terms, &names, &settings);
    let unknown = reader.add(Term::Constant("x".to_owned(), Sort::Real), Sort::Real);
    let body = reader.with_locals(vec![("x", unknown)], expr)?;
    require(reader.additions.names.is_empty(), "an algebraic number has a label")?;
    let mut normaliser = Normaliser::default();
    normaliser.value(&terms, unknown.term)?;
    let value = normaliser.value(&terms, body.term)?.into_real()?;
    require(normaliser.graph.reals.items.len() == 1, "expected a polynomial in x").map(|()| value)
}
