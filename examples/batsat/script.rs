//! Just enough SMT-LIB to feed the engine: constants, `let`, connectives and polynomial comparisons.

use std::collections::HashMap;
use std::error::Error;

use batsat::Lit;
use eqcad::theory::Polynomial;
use eqcad::{BigRational, Relation};

use super::engine::Engine;

type Fallible<T> = Result<T, Box<dyn Error>>;

#[derive(Debug)]
enum Sexpr<'a> {
    Atom(&'a str),
    List(Vec<Sexpr<'a>>),
}

use Sexpr::{Atom, List};

#[derive(Clone)]
enum Term {
    Formula(Lit),
    Real(Polynomial),
}

type Scope<'a> = HashMap<&'a str, Term>;

/// Runs a script, and returns its answers.
pub fn run(text: &str) -> Fallible<String> {
    let (mut engine, mut scope, mut answers) = (Engine::default(), Scope::new(), String::new());
    for command in parse(text)? {
        let List(command) = command else { return Err("expected a command".into()) };
        match &command[..] {
            [Atom("declare-const" | "declare-fun"), Atom(name), .., Atom("Real")] => {
                scope.insert(name, Term::Real(engine.new_real().into()));
            }
            [Atom("declare-const" | "declare-fun"), Atom(name), .., Atom("Bool")] => {
                scope.insert(name, Term::Formula(engine.new_boolean()));
            }
            [Atom("define-fun"), Atom(name), List(parameters), _, body] if parameters.is_empty() => {
                let term = build(&mut engine, &mut scope, body)?;
                scope.insert(name, term);
            }
            [Atom("assert"), body] => {
                let clause = formulas(&[build(&mut engine, &mut scope, body)?])?;
                engine.add_clause(clause);
            }
            [Atom("check-sat")] => answers.extend([engine.check(), "\n"]),
            [Atom("set-info" | "set-logic" | "set-option" | "exit"), ..] => {}
            _ => return Err(format!("unsupported command {command:?}").into()),
        }
    }
    Ok(answers)
}

fn parse(mut text: &str) -> Fallible<Vec<Sexpr<'_>>> {
    let (mut items, mut enclosing) = (Vec::new(), Vec::new());
    while let Some(first) = text.chars().next() {
        let length = match first {
            ';' => text.find('\n').unwrap_or(text.len()),
            '|' | '"' => text[1..].find(first).ok_or("a quotation is not closed")? + 2,
            _ => {
                text.find(|c: char| c.is_ascii_whitespace() || "();".contains(c)).unwrap_or(text.len()).max(1)
            }
        };
        match first {
            '(' => enclosing.push(std::mem::take(&mut items)),
            ')' => {
                let list = std::mem::replace(&mut items, enclosing.pop().ok_or("a ')' closes nothing")?);
                items.push(List(list));
            }
            _ if first == ';' || first.is_ascii_whitespace() => {}
            _ => items.push(Atom(&text[..length])),
        }
        text = &text[length..];
    }
    if enclosing.is_empty() { Ok(items) } else { Err("a '(' is not closed".into()) }
}

fn build<'a>(engine: &mut Engine, scope: &mut Scope<'a>, expr: &Sexpr<'a>) -> Fallible<Term> {
    let items = match expr {
        Atom("true") => return apply(engine, "and", &[]),
        Atom("false") => return apply(engine, "or", &[]),
        Atom(name) => {
            return scope.get(name).cloned().map_or_else(|| Ok(Term::Real(number(expr)?.into())), Ok);
        }
        List(items) => &items[..],
    };
    match items {
        [Atom("let"), List(bindings), body] => {
            let mut bound = Vec::new();
            for binding in bindings {
                let List(binding) = binding else { return Err("expected a binding".into()) };
                let [Atom(name), term] = &binding[..] else {
                    return Err("expected a name and a term".into());
                };
                bound.push((*name, build(engine, scope, term)?));
            }
            let shadowed: Vec<_> =
                bound.into_iter().map(|(name, term)| (name, scope.insert(name, term))).collect();
            let term = build(engine, scope, body);
            scope.extend(shadowed.into_iter().filter_map(|(name, earlier)| Some((name, earlier?))));
            term
        }
        [Atom("/"), dividend, divisor] => {
            let divisor = Some(number(divisor)?).filter(|divisor| *divisor.numer() != 0.into());
            let reciprocal = Term::Real(divisor.ok_or("division by zero is unsupported")?.recip().into());
            let dividend = build(engine, scope, dividend)?;
            apply(engine, "*", &[dividend, reciprocal])
        }
        [Atom(operator), arguments @ ..] => {
            let arguments = arguments.iter().map(|argument| build(engine, scope, argument));
            let arguments = arguments.collect::<Fallible<Vec<_>>>()?;
            apply(engine, operator, &arguments)
        }
        _ => Err(format!("unsupported term {expr:?}").into()),
    }
}

fn number(expr: &Sexpr) -> Fallible<BigRational> {
    let Atom(text) = expr else { return Err("expected a number".into()) };
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let ratio = format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()));
    Ok(ratio.parse().map_err(|_| format!("{text} is not a number or a known name"))?)
}

fn apply(engine: &mut Engine, operator: &str, arguments: &[Term]) -> Fallible<Term> {
    if !matches!(arguments.first(), Some(Term::Real(_))) {
        return connect(engine, operator, &formulas(arguments)?).map(Term::Formula);
    }
    let reals = reals(arguments)?;
    let (first, rest) = (reals[0].clone(), reals[1..].iter().copied());
    let relation = match operator {
        "+" => return Ok(Term::Real(rest.fold(first, |sum, next| sum + next))),
        "*" => return Ok(Term::Real(rest.fold(first, |product, next| product * next))),
        "-" if reals.len() == 1 => return Ok(Term::Real(-first)),
        "-" => return Ok(Term::Real(rest.fold(first, |difference, next| difference - next))),
        "<" => Relation::Lt,
        "<=" => Relation::Le,
        "=" => Relation::Eq,
        ">=" => Relation::Ge,
        ">" => Relation::Gt,
        "distinct" if reals.len() == 2 => Relation::Ne,
        _ => return Err(format!("unsupported use of {operator}").into()),
    };
    let links = reals.windows(2).map(|pair| engine.atom(&(pair[0] - pair[1]), relation));
    let links = links.collect::<Result<Vec<_>, _>>()?;
    Ok(Term::Formula(engine.and(&links)))
}

fn connect(engine: &mut Engine, operator: &str, lits: &[Lit]) -> Fallible<Lit> {
    Ok(match (operator, lits) {
        ("not", &[a]) => !a,
        ("and", _) => engine.and(lits),
        ("or", _) => !engine.and(&lits.iter().map(|&lit| !lit).collect::<Vec<_>>()),
        ("=>", &[a, b]) => !engine.and(&[a, !b]),
        ("=", &[a, b]) => connect(engine, "ite", &[a, b, !b])?,
        ("xor", &[a, b]) => connect(engine, "ite", &[a, !b, b])?,
        ("ite", &[condition, a, b]) => {
            let failures = [engine.and(&[condition, !a]), engine.and(&[!condition, !b])];
            engine.and(&failures.map(|failure| !failure))
        }
        _ => return Err(format!("unsupported use of {operator}").into()),
    })
}

fn formulas(terms: &[Term]) -> Fallible<Vec<Lit>> {
    let lits = terms.iter().map(|term| if let Term::Formula(lit) = term { Some(*lit) } else { None });
    Ok(lits.collect::<Option<_>>().ok_or("expected a formula, found a real")?)
}

fn reals(terms: &[Term]) -> Fallible<Vec<&Polynomial>> {
    let reals = terms.iter().map(|term| if let Term::Real(real) = term { Some(real) } else { None });
    Ok(reals.collect::<Option<_>>().ok_or("expected a real, found a formula")?)
}
