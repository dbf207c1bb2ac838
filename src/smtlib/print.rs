//! Writes values and lists as SMT-LIB text.

use super::settings::{AlgebraicFormat, Settings};
use crate::algebra::real::{Exact, IsolatedRoot, Real};
use crate::algebra::{Int, Rational};
use crate::budget::{Budget, Budgeted};

/// `(a b c)`
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().collect::<Vec<_>>().join(" "))
}

/// A list with each item on a line of its own.
pub(super) fn block(items: impl IntoIterator<Item = String>) -> String {
    format!("(\n{})", items.into_iter().map(|item| format!("  {item}\n")).collect::<String>())
}

pub(super) fn value(number: &Real, settings: &Settings, budget: &Budget) -> Budgeted<String> {
    if !settings.decimal {
        let exact = Exact::of(number, budget)?;
        return match (exact.as_root(0, budget)?, exact.as_rational(), settings.algebraic) {
            (Some(root), _, AlgebraicFormat::Interval) => root_with_interval(&root, budget),
            (Some(root), _, AlgebraicFormat::RootObj) => root_object(&root, budget),
            (None, number, _) => rational(number.unwrap_or(&Rational::ZERO), budget),
        };
    }
    // Whether an enclosed number is rational may be out of reach, and its digits are not.
    let number = if number.is_enclosed() { number.clone() } else { number.classified(budget)? };
    match number.as_rational() {
        Some(number) if !settings.is_z3() => rational(number, budget),
        _ => decimal(&number, if settings.is_z3() { "?" } else { "" }, settings, budget),
    }
}

/// An irrational number inside a formula. Its decimal is always marked, so that no one takes the formula for exact.
pub(super) fn constant(number: &Exact, settings: &Settings, budget: &Budget) -> Budgeted<String> {
    if settings.decimal { decimal(number, "?", settings, budget) } else { value(number, settings, budget) }
}

/// The first digits of a number that has no exact form.
pub(super) fn cut_off(digits: &str) -> String {
    signed(digits.starts_with('-'), format!("{}?", digits.trim_start_matches('-')))
}

/// SMT-LIB has no negative literals.
pub(super) fn signed(is_negative: bool, magnitude: String) -> String {
    if is_negative { format!("(- {magnitude})") } else { magnitude }
}

pub(super) fn integer(number: &Int, budget: &Budget) -> Budgeted<String> {
    Ok(signed(number.is_negative(), number.abs().digits(budget)?))
}

fn rational(number: &Rational, budget: &Budget) -> Budgeted<String> {
    let numerator = number.numerator().abs().digits(budget)?;
    let magnitude = if number.is_integer() {
        format!("{numerator}.0")
    } else {
        format!("(/ {numerator}.0 {}.0)", number.denominator().digits(budget)?)
    };
    Ok(signed(number.numerator().is_negative(), magnitude))
}

fn root_with_interval(root: &IsolatedRoot, budget: &Budget) -> Budgeted<String> {
    let coefficients = root.poly.coefficients().iter().map(|value| integer(value, budget));
    let coefficients = coefficients.collect::<Budgeted<Vec<_>>>()?.join(" ");
    let [lower, upper] = root.ends.each_ref().map(|end| rational(end, budget));
    Ok(format!("(root-of-with-interval (coeffs {coefficients}) {} {})", lower?, upper?))
}

fn root_object(root: &IsolatedRoot, budget: &Budget) -> Budgeted<String> {
    let monomial = |(degree, coefficient): (usize, &Int)| {
        let power = if degree == 1 { "x".to_owned() } else { format!("(^ x {degree})") };
        Ok(match degree {
            0 => integer(coefficient, budget)?,
            _ if coefficient.is_one() => power,
            _ => format!("(* {} {power})", integer(coefficient, budget)?),
        })
    };
    let monomials = root.poly.coefficients().iter().enumerate().rev().filter(|term| !term.1.is_zero());
    let monomials = monomials.map(monomial).collect::<Budgeted<Vec<_>>>()?;
    Ok(format!("(root-obj (+ {}) {})", monomials.join(" "), root.index + 1))
}

/// A decimal that has been cut off gets the mark, and any other is shortened.
fn decimal(number: &Real, mark: &str, settings: &Settings, budget: &Budget) -> Budgeted<String> {
    let places = u32::from(settings.decimal_digits.max(1));
    let text = number.to_decimal(places, budget)?;
    let magnitude = text.trim_start_matches('-');
    let ends_here = |number: &Rational| (&Int::from(10).pow(places) % number.denominator()).is_zero();
    let magnitude = match magnitude.split_once('.') {
        Some((whole, fraction)) if number.as_rational().is_some_and(ends_here) => {
            format!("{whole}.{:0<1}", fraction.trim_end_matches('0'))
        }
        _ => format!("{magnitude}{mark}"),
    };
    Ok(signed(text.starts_with('-'), magnitude))
}
