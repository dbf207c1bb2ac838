//! Turns an s-expression into a term of the solver, with a stack of tasks in place of recursion.

use std::num::NonZeroU32;

use super::algebraic;
use super::counting::Count;
use super::error::{Checked, Error};
use super::lenient;
use super::names::{self, Names, Symbol};
use super::sorts::Sorts;
use super::syntax::{Expr, Items, Kind};
use crate::algebra::{Int, Rational};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::formula::error::MAX_NUMBER_BITS;
use crate::solver::{self, Op, RealFunction, Solver, Sort, Term};

/// A literal with more digits is refused before any time goes into converting it.
const MAX_DIGITS: usize = MAX_NUMBER_BITS * 3 / 10;
/// Looking up or pooling one atom.
const STEPS_PER_ATOM: usize = 10;
const STEPS_PER_DIGIT: usize = 10;

/// What stands first in an application.
#[derive(Clone, Copy)]
enum FunctionKind {
    Operator(Op),
    Count,
    Divisible(NonZeroU32),
    Defined,
}

/// Each task takes its inputs from the top of the stack of values, from index `base` on.
enum Task<'a> {
    Visit(Expr<'a>),
    VisitEach(Items<'a>),
    VisitBindings(Items<'a>),
    Apply {
        function: FunctionKind,
        head: Expr<'a>,
        arguments: Items<'a>,
        base: usize,
    },
    Bind {
        bindings: Items<'a>,
        body: Expr<'a>,
        base: usize,
    },
    Unbind {
        kept: usize,
    },
    Quantify {
        is_universal: bool,
        body: Expr<'a>,
        kept: usize,
    },
    Annotate(Items<'a>),
    Ascribe(Sort, Expr<'a>),
    /// `root-obj`, whose variable is the last local.
    IndexedRoot {
        index: Expr<'a>,
    },
    /// `root-of-with-interval`.
    IsolatedRoot {
        expr: Expr<'a>,
        base: usize,
    },
}

/// A variable of `let`, or a parameter.
struct Local<'a> {
    name: &'a str,
    term: Term,
    shadowed: Option<usize>,
}

pub(super) struct TermReader<'a, 's> {
    solver: &'s mut Solver,
    names: &'s mut Names,
    budget: &'s Budget,
    tasks: Vec<Task<'a>>,
    values: Vec<Term>,
    locals: Vec<Local<'a>>,
    visible: Map<&'a str, usize>,
    has_parameters: bool,
    open_quantifiers: usize,
    /// Numerals are reals until a script has an integer.
    expects_integer: bool,
}

impl<'a, 's> TermReader<'a, 's> {
    pub(super) fn new(solver: &'s mut Solver, names: &'s mut Names, budget: &'s Budget) -> Self {
        TermReader {
            solver,
            names,
            budget,
            tasks: Vec::new(),
            values: Vec::new(),
            locals: Vec::new(),
            visible: Map::default(),
            has_parameters: false,
            open_quantifiers: 0,
            expects_integer: false,
        }
    }

    /// Makes a placeholder for each parameter, which the terms read from now on can mention.
    pub(super) fn declare_parameters(&mut self, parameters: Items<'a>) -> Checked<Vec<Term>> {
        for (place, parameter) in parameters.enumerate() {
            let [name, sort] = parameter.tuple("(NAME SORT)")?;
            let placeholder = self.solver.parameter(place, self.names.sorts.read(sort)?);
            self.bind(name, placeholder, 0)?;
            self.has_parameters = true;
        }
        Ok(self.locals.iter().map(|local| local.term).collect())
    }

    pub(super) fn read_as(&mut self, expr: Expr<'a>, expected: Sort) -> Checked<Term> {
        self.expects_integer = expected == Sort::Int;
        let term = self.read(expr)?;
        self.expect_sort(term, expected, expr)
    }

    pub(super) fn read(&mut self, expr: Expr<'a>) -> Checked<Term> {
        self.visit(expr)?;
        while let Some(task) = self.tasks.pop() {
            self.perform(task)?;
        }
        Ok(self.values.pop().expect("visiting an expression leaves its term"))
    }

    fn perform(&mut self, task: Task<'a>) -> Checked<()> {
        match task {
            Task::Visit(expr) => self.visit(expr)?,
            Task::VisitEach(mut items) => {
                while let Some(item) = items.next() {
                    if item.kind() == Kind::List {
                        self.tasks.push(Task::VisitEach(items));
                        return self.visit(item);
                    }
                    self.visit(item)?;
                }
            }
            Task::VisitBindings(mut bindings) => {
                if let Some(binding) = bindings.next() {
                    let [_, term] = binding.tuple("(NAME TERM)")?;
                    self.tasks.extend([Task::VisitBindings(bindings), Task::Visit(term)]);
                }
            }
            Task::Apply { function, head, arguments, base } => {
                let term = self.apply(function, head, arguments, base)?;
                self.values.truncate(base);
                self.values.push(term);
            }
            Task::Bind { bindings, body, base } => {
                let kept = self.locals.len();
                for (offset, binding) in bindings.enumerate() {
                    let [name, _] = binding.tuple("(NAME TERM)")?;
                    self.bind(name, self.values[base + offset], kept)?;
                }
                self.values.truncate(base);
                self.tasks.extend([Task::Unbind { kept }, Task::Visit(body)]);
            }
            Task::Unbind { kept } => self.unbind(kept),
            Task::Quantify { is_universal, body, kept } => {
                let formula = self.values.pop().expect("the body has been read");
                let variables: Vec<Term> = self.locals[kept..].iter().map(|local| local.term).collect();
                let formula =
                    self.solver.bind(&variables, formula, is_universal).map_err(|error| body.error(error))?;
                self.values.push(formula);
                self.open_quantifiers -= 1;
                self.unbind(kept);
            }
            Task::Annotate(attributes) => self.annotate(attributes)?,
            Task::Ascribe(sort, expr) => {
                let term = self.values.pop().expect("the application has been read");
                let term = self.expect_sort(term, sort, expr)?;
                self.values.push(term);
            }
            Task::IndexedRoot { index } => {
                let (poly, kept) =
                    (self.values.pop().expect("the polynomial has been read"), self.locals.len() - 1);
                let root =
                    algebraic::indexed_root(self.solver, poly, self.locals[kept].term, index, self.budget)?;
                self.values.push(root);
                self.unbind(kept);
            }
            Task::IsolatedRoot { expr, base } => {
                let numbers = self.values.split_off(base);
                self.values.push(algebraic::isolated_root(self.solver, &numbers, expr, self.budget)?);
            }
        }
        Ok(())
    }

    fn visit(&mut self, expr: Expr<'a>) -> Checked<()> {
        let Some(mut items) = expr.items() else {
            let term = self.atom(expr)?;
            self.values.push(term);
            return Ok(());
        };
        let head = items.next().ok_or_else(|| expr.expected("a term"))?;
        let base = self.values.len();
        match head.word() {
            Some("let") => {
                let [bindings, body] = items.shaped("(let ((NAME TERM)...) TERM)")?;
                let bindings = bindings.list("a list of bindings")?;
                self.tasks.extend([Task::Bind { bindings, body, base }, Task::VisitBindings(bindings)]);
            }
            Some("!") => {
                let term = items.next().ok_or_else(|| expr.expected("(! TERM ATTRIBUTE...)"))?;
                self.tasks.extend([Task::Annotate(items), Task::Visit(term)]);
            }
            Some("as") => {
                let [name, sort] = items.shaped("(as NAME SORT)")?;
                let term = self.qualified(name, self.names.sorts.read(sort)?)?;
                self.values.push(term);
            }
            Some("root-obj") if self.names.symbols.get(head.text()).is_none() => {
                let [poly, index] = items.shaped("(root-obj POLYNOMIAL INDEX)")?;
                let (term, shadowed) =
                    (self.solver.declare(Sort::Real), self.visible.insert("x", self.locals.len()));
                self.locals.push(Local { name: "x", term, shadowed });
                self.tasks.extend([Task::IndexedRoot { index }, Task::Visit(poly)]);
            }
            Some("root-of-with-interval") if self.names.symbols.get(head.text()).is_none() => {
                let (coefficients, [lower, upper]) = algebraic::isolated_root_parts(items)?;
                self.tasks.extend([
                    Task::IsolatedRoot { expr, base },
                    Task::Visit(upper),
                    Task::Visit(lower),
                ]);
                self.tasks.push(Task::VisitEach(coefficients));
            }
            Some(word @ ("forall" | "exists")) => {
                let [variables, body] = items.shaped(&format!("({word} ((NAME SORT)...) TERM)"))?;
                let kept = self.locals.len();
                for variable in variables.list("a list of variables")? {
                    let [name, sort] = variable.tuple("(NAME SORT)")?;
                    let term = self.solver.declare(self.names.sorts.read(sort)?);
                    self.bind(name, term, kept)?;
                }
                self.open_quantifiers += 1;
                self.tasks.extend([
                    Task::Quantify { is_universal: word == "forall", body, kept },
                    Task::Visit(body),
                ]);
            }
            Some("_" | "match") => return Err(expr.error(format!("unsupported term {}", expr.excerpt()))),
            _ => {
                let head = self.unqualified(head)?;
                let function = self.function(head)?;
                self.tasks
                    .extend([Task::Apply { function, head, arguments: items, base }, Task::VisitEach(items)]);
            }
        }
        Ok(())
    }

    /// `(as NAME SORT)`, which is also how a model writes the members of a declared sort.
    fn qualified(&mut self, name: Expr<'a>, sort: Sort) -> Checked<Term> {
        let is_declared =
            self.names.symbols.get(name.text()).is_some() || self.visible.contains_key(name.text());
        let member = super::functions::member(name.text(), &self.names.sorts.name(sort));
        match member.filter(|_| !is_declared && matches!(sort, Sort::Uninterpreted(_))) {
            Some(member) => self.solver.literal(member, sort).map_err(|error| name.error(error)),
            None => self.atom(name).and_then(|term| self.expect_sort(term, sort, name)),
        }
    }

    /// The function in `(as NAME SORT)`, whose sort is checked once it has been applied.
    fn unqualified(&mut self, head: Expr<'a>) -> Checked<Expr<'a>> {
        let parts = head.items().and_then(Items::exactly);
        let Some([_, name, sort]) = parts.filter(|parts| parts[0].word() == Some("as")) else {
            return Ok(head);
        };
        self.tasks.push(Task::Ascribe(self.names.sorts.read(sort)?, name));
        Ok(name)
    }

    fn atom(&mut self, atom: Expr<'a>) -> Checked<Term> {
        self.budget.spend(STEPS_PER_ATOM).map_err(|limit| atom.stopped(limit))?;
        let text = atom.text();
        match atom.kind() {
            Kind::Literal => return self.number(text, atom),
            Kind::Symbol | Kind::QuotedSymbol => {}
            _ => return Err(atom.expected("a term")),
        }
        if let Some(&place) = self.visible.get(text) {
            return Ok(self.locals[place].term);
        }
        let needs_arguments = || atom.error(format!("{} needs arguments", atom.excerpt()));
        match (self.names.symbols.get(text), text.as_bytes()) {
            (Some(&Symbol::Unbuilt(limit)), _) => Err(atom.stopped(limit)),
            (Some(symbol), _) => symbol.term().ok_or_else(needs_arguments),
            (None, b"true" | b"false") => Ok(self.solver.boolean(text == "true")),
            // This is how z3 prints them without arguments.
            (None, b"and" | b"or") => Ok(self.solver.boolean(text == "and")),
            (None, [b'-', b'0'..=b'9', ..]) if atom.kind() == Kind::Symbol => self.number(text, atom),
            _ if names::operator(text).is_some() => Err(needs_arguments()),
            (None, b"real.pi" | b"pi") if self.names.foreign.refusal(atom).is_none() => {
                self.solver.apply(Op::Real(RealFunction::Pi), &[]).map_err(|error| atom.error(error))
            }
            _ => Err(self
                .names
                .foreign
                .refusal(atom)
                .unwrap_or_else(|| atom.error(format!("unknown symbol {}", atom.excerpt())))),
        }
    }

    fn number(&mut self, text: &str, literal: Expr) -> Checked<Term> {
        let is_integer =
            (self.expects_integer || self.solver.pool().has_integers()) && !text.contains(['.', 'e', 'E']);
        let sort = if is_integer { Sort::Int } else { Sort::Real };
        if let Ok(small) = text.parse::<i64>() {
            return self.solver.literal(small.into(), sort).map_err(|error| literal.error(error));
        }
        if text.len() > MAX_DIGITS {
            return Err(literal.error(format!("the number is longer than the limit of {MAX_DIGITS} digits")));
        }
        let value = parse_scientific(text, self.budget).map_err(|limit| literal.stopped(limit))?;
        let value = value.ok_or_else(|| literal.expected("a number such as 12 or 0.5"))?;
        self.solver.literal(value, sort).map_err(|error| literal.error(error))
    }

    fn function(&self, head: Expr) -> Checked<FunctionKind> {
        if let Some(items) = head.items() {
            return match items.exactly() {
                Some([_, name, divisor]) if name.word() == Some("divisible") => {
                    let positive = NonZeroU32::new(divisor.numeral()?);
                    positive
                        .map(FunctionKind::Divisible)
                        .ok_or_else(|| divisor.expected("a positive numeral"))
                }
                _ => Ok(FunctionKind::Count),
            };
        }
        let name = head.symbol().map_err(|_| head.expected("a function"))?;
        if let Some(op) =
            names::operator(name).filter(|&op| op != Op::Div || self.names.symbols.get(name).is_none())
        {
            return Ok(FunctionKind::Operator(op));
        }
        let symbol = self.names.symbols.get(name);
        let is_local = self.visible.contains_key(name);
        if let Some(refusal) = self
            .names
            .foreign
            .refusal(head)
            .filter(|_| symbol.is_none())
            .or_else(|| self.names.foreign.ambiguity(head))
        {
            return Err(refusal);
        }
        if !is_local && symbol.is_some_and(|symbol| symbol.term().is_none()) {
            return Ok(FunctionKind::Defined);
        }
        if let Some(op) = names::extension(name).or_else(|| lenient::synonym(name)) {
            return Ok(FunctionKind::Operator(op));
        }
        match name {
            _ if is_local || symbol.is_some() => {
                Err(head.error(format!("{} takes no arguments", head.excerpt())))
            }
            _ => Err(head.error(match names::foreign_theory(name) {
                Some(theory) => format!("{name} belongs to {theory}, which is unsupported"),
                None => format!("unknown function {}", head.excerpt()),
            })),
        }
    }

    fn apply(&mut self, function: FunctionKind, head: Expr, arguments: Items, base: usize) -> Checked<Term> {
        let values = &self.values[base..];
        let arity = |expected| solver::Error::Arity { expected, or_more: false, found: values.len() };
        let result = match (function, values) {
            (FunctionKind::Operator(op), _) => lenient::apply(self.solver, op, values, self.budget),
            (FunctionKind::Count, _) => Count::read(head)?.apply(self.solver, values, self.budget),
            (FunctionKind::Divisible(divisor), &[dividend]) => {
                let parts = [dividend, self.solver.integer(divisor.get().into())];
                self.solver.apply(Op::Div, &parts).and_then(|ratio| self.solver.apply(Op::IsInt, &[ratio]))
            }
            (FunctionKind::Divisible(_), _) => Err(arity(1)),
            (FunctionKind::Defined, _) => match self.names.symbols.get(head.text()) {
                Some(Symbol::Definition { parameters, body }) if parameters.len() == values.len() => {
                    let pairs: Vec<_> = parameters.iter().copied().zip(values.iter().copied()).collect();
                    self.solver.substitute_within(*body, &pairs, self.budget)
                }
                // A model's division is written for two arguments, and groups to the left as the built-in one does.
                Some(&Symbol::Definition { ref parameters, body })
                    if let (&[n, d], "/" | "div", [first, rest @ ..]) =
                        (&parameters[..], head.text(), values)
                        && !rest.is_empty() =>
                {
                    let divide = |a, &b| self.solver.substitute_within(body, &[(n, a), (d, b)], self.budget);
                    rest.iter().try_fold(*first, divide)
                }
                Some(Symbol::Definition { parameters, .. }) => Err(arity(parameters.len())),
                Some(&Symbol::Function(function)) => self.solver.call(function, values),
                Some(&Symbol::Unbuilt(limit)) => Err(limit.into()),
                _ => Err(arity(0)),
            },
        };
        result.map_err(|error| blame(&error, &self.names.sorts, head, arguments))
    }

    fn expect_sort(&mut self, term: Term, expected: Sort, expr: Expr) -> Checked<Term> {
        let checked = self.solver.sort(term).and_then(|found| match (found, expected) {
            _ if found == expected => Ok(term),
            (Sort::Int, Sort::Real) => self.solver.apply(Op::ToReal, &[term]),
            _ => Err(solver::Error::Sort { position: 0, expected, found }),
        });
        checked.map_err(|error| expr.error(self.names.sorts.describe(&error)))
    }

    /// Adds a local to the group of bindings that starts at `group`.
    fn bind(&mut self, name: Expr<'a>, term: Term, group: usize) -> Checked<()> {
        let shadowed = self.visible.insert(name.symbol()?, self.locals.len());
        if shadowed.is_some_and(|place| place >= group) {
            return Err(name.error(format!("{} is bound twice in one list", name.excerpt())));
        }
        self.locals.push(Local { name: name.text(), term, shadowed });
        Ok(())
    }

    fn unbind(&mut self, kept: usize) {
        for local in self.locals.drain(kept..) {
            match local.shadowed {
                Some(place) => self.visible.insert(local.name, place),
                None => self.visible.remove(local.name),
            };
        }
    }

    fn annotate(&mut self, attributes: Items) -> Checked<()> {
        let term = self.values[self.values.len() - 1];
        for name in labels(attributes)? {
            if self.open_quantifiers > 0 {
                return Err(name.error("a term inside a quantifier cannot be named"));
            }
            if self.has_parameters {
                return Err(name.error("a term inside a function with parameters cannot be named"));
            }
            self.names.add(name, self.solver.open_scopes(), Symbol::Label(term))?;
        }
        Ok(())
    }
}

/// The values of `:named` among the attributes of a term. Other attributes mean nothing here.
pub(super) fn labels(attributes: Items<'_>) -> Checked<Vec<Expr<'_>>> {
    let mut attributes = attributes.peekable();
    let mut labels = Vec::new();
    while let Some(keyword) = attributes.next() {
        let value = attributes.next_if(|value| value.kind() != Kind::Keyword);
        if keyword.keyword()? == ":named" {
            labels.push(value.ok_or_else(|| keyword.error(":named needs a symbol"))?);
        }
    }
    Ok(labels)
}

/// Places a failed application at the argument that caused it, or else at the function.
fn blame(error: &solver::Error, sorts: &Sorts, head: Expr, mut arguments: Items) -> Error {
    let culprit = match error {
        solver::Error::Sort { position, .. } => arguments.nth(*position),
        solver::Error::Stopped(limit) => return head.stopped(*limit),
        _ => None,
    };
    culprit.unwrap_or(head).error(format!("in {}: {}", head.excerpt(), sorts.describe(error)))
}

/// A decimal, with or without a power of ten as in `1.5e-3`.
fn parse_scientific(text: &str, budget: &Budget) -> Budgeted<Option<Rational>> {
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else { return parse_decimal(text, budget) };
    let Some(exponent) =
        exponent.parse::<i32>().ok().filter(|value| value.unsigned_abs() as usize <= MAX_DIGITS)
    else {
        return Ok(None);
    };
    budget.spend(STEPS_PER_DIGIT * exponent.unsigned_abs() as usize)?;
    let power = Rational::from(Int::from(10).pow(exponent.unsigned_abs()));
    let scale = if exponent < 0 { power.reciprocal() } else { power };
    parse_decimal(mantissa, budget)?.map(|mantissa| mantissa.times_within(&scale, budget)).transpose()
}

fn parse_decimal(text: &str, budget: &Budget) -> Budgeted<Option<Rational>> {
    budget.spend(STEPS_PER_DIGIT * text.len())?;
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let mut digits = whole.strip_prefix('-').unwrap_or(whole).bytes().chain(fraction.bytes());
    if !digits.all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.is_empty() {
        return Ok(whole.parse::<Int>().ok().map(Rational::from));
    }
    let numerator = [whole, fraction].concat().parse().ok();
    let denominator = Int::from(10).pow(fraction.len() as u32);
    numerator.map(|numerator| Rational::new_within(numerator, denominator, budget)).transpose()
}
