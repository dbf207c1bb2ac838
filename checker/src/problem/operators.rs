//! The built-in operators: the sorts that they take, and where the logic allows them.

use super::names::lists;
use super::settings::Arithmetic;
use super::sorts::Sort;
use super::terms::{Reader, Term, Typed};
use crate::Checked;
use crate::text::Expr;

/// The operators that have a normal form.
const INTERPRETED: &str = "not and or xor => = distinct ite < <= > >= + - * / abs to_real ^";
const TRANSCENDENTAL: &str = "arccos arcsin arctan cos exp log sin sqrt tan";

/// How a term is written, which decides whether a linear logic allows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// It may be negated.
    Numeral,
    /// A quotient of numerals, which may be negated.
    Ratio,
    Constant,
    /// One constant less another.
    Difference,
    Other,
}

impl Form {
    fn of(name: &str, args: &[Form]) -> Form {
        match (name, args) {
            ("-", &[only]) if only.is_coefficient() => only,
            ("/", [Form::Numeral, Form::Numeral]) => Form::Ratio,
            ("-", [Form::Constant, Form::Constant]) => Form::Difference,
            _ => Form::Other,
        }
    }

    fn is_coefficient(self) -> bool {
        matches!(self, Form::Numeral | Form::Ratio)
    }
}

/// The least arithmetic that has this operation on numbers.
fn arithmetic_of(name: &str, args: &[Form]) -> Arithmetic {
    let compares = lists("= distinct < <= > >=", name);
    match (name, args) {
        ("^", _) => Arithmetic::Polynomial,
        ("*", _) if args.iter().filter(|arg| !arg.is_coefficient()).count() > 1 => Arithmetic::Polynomial,
        ("/", [_, divisors @ ..]) if !divisors.iter().all(|arg| arg.is_coefficient()) => {
            Arithmetic::Polynomial
        }
        (_, [Form::Constant, Form::Constant]) if compares => Arithmetic::Differences,
        (_, [Form::Constant | Form::Difference, bound]) if compares && bound.is_coefficient() => {
            Arithmetic::Differences
        }
        _ if Form::of(name, args) != Form::Other => Arithmetic::Differences,
        _ => Arithmetic::Linear,
    }
}

/// The sort that all the arguments fit.
fn common_sort(args: &[Typed]) -> Sort {
    let first = args.first().map_or(Sort::Bool, |first| first.sort);
    if first.is_number() && args.iter().any(|arg| arg.sort == Sort::Real) { Sort::Real } else { first }
}

/// The sorts of the arguments and of the result, if the operator takes so many arguments.
fn signature(name: &str, args: &[Typed]) -> Option<(Vec<Sort>, Sort)> {
    let common = common_sort(args);
    let number = if common == Sort::Int { Sort::Int } else { Sort::Real };
    let (each, result) = match (name, args.len()) {
        ("not", 1) | ("and" | "or", _) | ("xor", 1..) | ("=>" | "implies", 2..) | ("iff" | "equiv", 2..) => {
            (Sort::Bool, Sort::Bool)
        }
        ("=", 2..) | ("distinct", 1..) => (common, Sort::Bool),
        ("<" | "<=" | ">" | ">=", 2..) => (number, Sort::Bool),
        ("+" | "-" | "*", 1..) | ("abs", 1) | ("^" | "pow", 2) => (number, number),
        ("/", 2..) => (Sort::Real, Sort::Real),
        ("div", 2..) | ("mod" | "rem", 2) => (Sort::Int, Sort::Int),
        ("to_real", 1) => (number, Sort::Real),
        ("to_int", 1) => (Sort::Real, Sort::Int),
        ("is_int", 1) => (Sort::Real, Sort::Bool),
        (_, 1) if lists(TRANSCENDENTAL, name) => (Sort::Real, Sort::Real),
        ("ite" | "if", 3) => {
            let branch = common_sort(&args[1..]);
            return Some((vec![Sort::Bool, branch, branch], branch));
        }
        _ => return None,
    };
    Some((vec![each; args.len()], result))
}

impl Reader<'_, '_> {
    pub(super) fn operator(&mut self, name: &str, args: &[Typed]) -> Checked<Typed> {
        let (domain, sort) = signature(name, args)
            .ok_or_else(|| format!("{name} is unknown, or unsupported with {} argument(s)", args.len()))?;
        self.call(name, &domain, args)?;
        let Some(name) = INTERPRETED.split(' ').find(|&each| each == name) else {
            return Ok(self.opaque(name, sort));
        };
        match (name, args) {
            ("and" | "or", []) => self.doubt_if(true, &format!("z3 rejects an empty {name}")),
            ("distinct", [_]) => self.doubt_if(true, "distinct has one argument"),
            ("^", [_, exponent]) => {
                self.doubt_if(exponent.form != Form::Numeral, "an exponent is not a numeral");
            }
            _ => {}
        }
        let forms = Vec::from_iter(args.iter().map(|arg| arg.form));
        if domain.last().is_some_and(|sort| sort.is_number()) {
            self.doubt_beyond_logic(name, &forms);
        }
        let term = Term::Apply(name, args.iter().map(|arg| arg.term).collect());
        Ok(Typed { form: Form::of(name, &forms), ..self.add(term, sort) })
    }

    fn doubt_beyond_logic(&mut self, name: &str, args: &[Form]) {
        let logic = self.settings.logic();
        let has_sorts = match name {
            "/" => logic.has_reals,
            "to_real" => logic.has_reals && logic.has_integers,
            _ => true,
        };
        if !has_sorts || arithmetic_of(name, args) > logic.arithmetic {
            self.doubt_if(true, &format!("this use of {name} is outside the script's logic"));
        }
    }

    /// `(_ NAME NUMBER...)`: divisibility, and z3's counting constraints.
    pub(super) fn indexed_operator(&mut self, head: &[Expr], args: &[Typed]) -> Checked<Typed> {
        let [Expr::Word("_"), Expr::Word(name), indices @ ..] = head else {
            return Err("expected the name of a function".to_owned());
        };
        indices.iter().try_for_each(|index| index.number::<i64>().map(|_| ()))?;
        let domain = match (*name, indices.len()) {
            ("divisible", 1) => vec![Sort::Int],
            ("at-least" | "at-most", 1) => vec![Sort::Bool; args.len()],
            ("pbeq" | "pbge" | "pble", count @ 1..) => vec![Sort::Bool; count - 1],
            _ => return Err(format!("(_ {name} ...) is unknown or unsupported")),
        };
        self.call(name, &domain, args).map(|()| self.opaque(name, Sort::Bool))
    }
}
