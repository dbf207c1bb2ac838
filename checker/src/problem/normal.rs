//! Gives a term its normal form. A definition is expanded once for each list of arguments that it gets.

use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::graph::Table;
use super::sorts::Sort;
use super::terms::Term;
use super::{Fraction, Gate, Graph, Lit, Real, TermId, Terms};
use crate::algebra::Signs;
use crate::worker::poll;
use crate::{Checked, require};

/// Definitions can double a term at each level, with other arguments each time. These limits are for one term.
const MAX_TASKS: usize = 1 << 26;
const MAX_CALLS: usize = 1 << 20;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Bool(Lit),
    Real(Fraction),
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) values: HashMap<String, Value>,
    /// The body of its own definition of division.
    pub(super) division: Option<TermId>,
}

/// A term, and the number of the list of arguments that its parameters stand for.
type Instance = (TermId, usize);

/// Tasks take the place of recursion, since definitions can nest without end.
enum Task {
    Visit(Instance),
    /// The values of the term's arguments are the last ones.
    Finish(Instance),
    Recall(Instance),
    Remember(Instance),
}

#[derive(Default)]
pub(super) struct Normaliser {
    pub(super) graph: Graph,
    pub(super) model: Option<Model>,
    arguments: Table<Vec<Value>>,
    known: HashMap<Instance, Value>,
}

impl Normaliser {
    pub(super) fn value(&mut self, terms: &Terms, term: TermId) -> Checked<Value> {
        self.call(terms, term, Vec::new())
    }

    fn call(&mut self, terms: &Terms, body: TermId, args: Vec<Value>) -> Checked<Value> {
        let (mut tasks, mut values) = (vec![Task::Visit((body, self.arguments.place(args)))], Vec::new());
        let most_calls = self.arguments.items.len() + MAX_CALLS;
        for _ in 0..MAX_TASKS {
            poll();
            require(self.arguments.items.len() <= most_calls, "a term has too many different calls")?;
            let Some(task) = tasks.pop() else { return Ok(values.swap_remove(0)) };
            self.perform(terms, task, &mut tasks, &mut values)?;
        }
        Err("a term is too large".to_owned())
    }

    fn perform(
        &mut self,
        terms: &Terms,
        task: Task,
        tasks: &mut Vec<Task>,
        values: &mut Vec<Value>,
    ) -> Checked<()> {
        match task {
            Task::Visit((term, call)) => {
                tasks.push(Task::Finish((term, call)));
                if let Term::Call(_, args) | Term::Apply(_, args) = &terms[term] {
                    tasks.extend(args.iter().rev().map(|&arg| Task::Visit((arg, call))));
                }
            }
            Task::Finish((term, call)) => match &terms[term] {
                Term::Number(number) => values.push(Value::Real(Fraction::clone(number))),
                Term::Root(poly, index) => {
                    values.push(Value::Real(self.graph.real(Real::Root(poly.clone(), *index))))
                }
                Term::Constant(name, sort) => values.push(self.constant(name, *sort)),
                Term::Parameter(place) => values.push(self.arguments.items[call][*place].clone()),
                Term::Shared(bound) => tasks.push(Task::Recall((*bound, call))),
                Term::Call(body, args) => {
                    let args = values.split_off(values.len() - args.len());
                    tasks.push(Task::Recall((*body, self.arguments.place(args))));
                }
                Term::Apply(name, args) => {
                    let args = values.split_off(values.len() - args.len());
                    values.push(self.operator(terms, name, args)?);
                }
                Term::Opaque => return Err("a term is beyond polynomials".to_owned()),
            },
            Task::Recall(instance) => match self.known.get(&instance) {
                Some(value) => values.push(value.clone()),
                None => tasks.extend([Task::Remember(instance), Task::Visit(instance)]),
            },
            Task::Remember(instance) => {
                self.known.extend(values.last().map(|value| (instance, value.clone())))
            }
        }
        Ok(())
    }

    /// An Int is read as a Real, which only adds models.
    fn constant(&mut self, name: &str, sort: Sort) -> Value {
        match self.model.as_ref().and_then(|model| model.values.get(name)) {
            Some(value) => value.clone(),
            None if sort == Sort::Bool => Value::Bool(self.graph.gate(Gate::Constant(name.to_owned()))),
            None => Value::Real(self.graph.real(Real::Constant(name.to_owned()))),
        }
    }

    fn operator(&mut self, terms: &Terms, name: &str, args: Vec<Value>) -> Checked<Value> {
        match (name, &args[..]) {
            ("ite", [Value::Bool(condition), Value::Bool(a), Value::Bool(b)]) => {
                Ok(Value::Bool(self.graph.ite(*condition, [*a, *b])))
            }
            ("ite", [Value::Bool(condition), Value::Real(a), Value::Real(b)]) => {
                Ok(Value::Real(self.graph.choice(*condition, [a.clone(), b.clone()])))
            }
            (_, [Value::Real(_), ..]) => {
                self.arithmetic(terms, name, args.into_iter().map(Value::into_real).collect::<Checked<_>>()?)
            }
            _ => self
                .logic(name, args.into_iter().map(Value::into_bool).collect::<Checked<_>>()?)
                .map(Value::Bool),
        }
    }

    fn logic(&mut self, name: &str, args: Vec<Lit>) -> Checked<Lit> {
        let graph = &mut self.graph;
        Ok(match (name, &args[..]) {
            ("not", &[only]) => !only,
            ("and", _) => graph.and(args),
            ("or", _) => !graph.and(args.iter().map(|&arg| !arg).collect()),
            ("=>", [premises @ .., last]) if !premises.is_empty() => {
                !graph.and([premises, &[!*last]].concat())
            }
            ("xor", [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| graph.xor(a, b)),
            ("=" | "distinct", [_, _, ..]) => {
                let links = pairs(name, &args)
                    .map(|(&a, &b)| if name == "=" { !graph.xor(a, b) } else { graph.xor(a, b) })
                    .collect();
                graph.and(links)
            }
            _ => return Err(format!("{name} is unsupported on these arguments")),
        })
    }

    fn arithmetic(&mut self, terms: &Terms, name: &str, args: Vec<Fraction>) -> Checked<Value> {
        if let Some(signs) = Signs::named(name).filter(|_| args.len() > 1) {
            let links = pairs(name, &args).map(|(a, b)| self.graph.compare(a, b, signs)).collect();
            return Ok(Value::Bool(self.graph.and(links)));
        }
        Ok(Value::Real(match (name, &args[..]) {
            ("+", _) | ("to_real", [_]) => Fraction::sum(&args),
            ("-", [only]) => only.negated(),
            ("-", [first, rest @ ..]) => Fraction::sum(&[first.clone(), Fraction::sum(rest).negated()]),
            ("*", [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |product, factor| product.times(factor))?
            }
            ("/", [first, rest @ ..]) if !rest.is_empty() => rest
                .iter()
                .try_fold(first.clone(), |above, below| self.divide(terms, above, below.clone()))?,
            ("abs", [only]) => {
                let is_negative = self.graph.compare(only, &Fraction::sum(&[]), Signs::NEGATIVE);
                self.graph.choice(is_negative, [only.negated(), only.clone()])
            }
            ("^", [base, exponent]) => {
                let natural = exponent
                    .as_number()
                    .filter(BigRational::is_integer)
                    .and_then(|value| value.to_integer().to_u32());
                base.pow(natural.ok_or("only a natural exponent is supported")?.into())?
            }
            _ => return Err(format!("{name} is unsupported on these arguments")),
        }))
    }

    /// A model's definition may choose only the quotients by zero.
    fn divide(&mut self, terms: &Terms, above: Fraction, below: Fraction) -> Checked<Fraction> {
        let quotient = self.graph.quotient(above.clone(), below.clone())?;
        let Some(division) = self.model.as_ref().and_then(|model| model.division) else {
            return Ok(quotient);
        };
        // Inside that definition, division is the built-in one.
        let (model, zero) = (self.model.take(), Fraction::sum(&[]));
        let by_zero = self.call(terms, division, vec![Value::Real(above), Value::Real(zero.clone())]);
        self.model = model;
        let is_by_zero = self.graph.compare(&below, &zero, Signs::ZERO);
        Ok(self.graph.choice(is_by_zero, [by_zero?.into_real()?, quotient]))
    }
}

impl Value {
    pub(super) fn is_whole(&self) -> bool {
        matches!(self, Value::Real(value) if value.as_number().is_some_and(|number| number.is_integer()))
    }

    pub(super) fn into_bool(self) -> Checked<Lit> {
        if let Value::Bool(lit) = self { Ok(lit) } else { Err("expected a formula".to_owned()) }
    }

    pub(super) fn into_real(self) -> Checked<Fraction> {
        if let Value::Real(value) = self { Ok(value) } else { Err("expected a real term".to_owned()) }
    }
}

/// All pairs for `distinct`, and neighbours for a chain.
fn pairs<'t, T>(operator: &str, args: &'t [T]) -> impl Iterator<Item = (&'t T, &'t T)> {
    let reach = if operator == "distinct" { args.len() } else { 1 };
    args.iter()
        .enumerate()
        .flat_map(move |(place, a)| args[place + 1..].iter().take(reach).map(move |b| (a, b)))
}
