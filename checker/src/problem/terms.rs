//! Reads the terms of one command: resolves their names and checks their sorts. Nothing is expanded yet.

use std::collections::{HashMap, HashSet};

use num_bigint::BigInt;

use super::names::{Meaning, Names, Space, looks_like_number, new_name, symbol};
use super::operators::Form;
use super::settings::Settings;
use super::sorts::Sort;
use super::{Fraction, TermId, Terms, roots};
use crate::algebra::{Poly, ratio};
use crate::text::Expr;
use crate::worker::poll;
use crate::{Checked, require};

pub(super) enum Term {
    Number(Box<Fraction>),
    /// A real root of a polynomial in the variable 0, counted from 0 upwards.
    Root(Poly, usize),
    Constant(String, Sort),
    /// One of the function in whose body it stands.
    Parameter(usize),
    /// A term that a `let` has bound, which is worth remembering.
    Shared(TermId),
    /// The body of a definition or label, and the arguments for its parameters.
    Call(TermId, Vec<TermId>),
    Apply(&'static str, Vec<TermId>),
    /// It is beyond polynomials.
    Opaque,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Typed {
    pub(super) term: TermId,
    pub(super) sort: Sort,
    pub(super) form: Form,
}

/// What a command adds to a script, once all of it has been read.
#[derive(Default)]
pub(super) struct Additions<'a> {
    pub(super) names: HashMap<(Space, &'a str), Meaning>,
    /// The first reason to set the command aside.
    pub(super) doubt: Option<String>,
}

pub(super) struct Reader<'a, 's> {
    pub(super) terms: &'s mut Terms,
    names: &'s Names,
    pub(super) settings: &'s Settings,
    pub(super) additions: Additions<'a>,
    /// What each bound variable stands for, innermost last.
    locals: HashMap<&'a str, Vec<Typed>>,
    /// How many quantifiers and lists of parameters enclose the present term.
    binders: usize,
}

impl<'a, 's> Reader<'a, 's> {
    pub(super) fn new(terms: &'s mut Terms, names: &'s Names, settings: &'s Settings) -> Self {
        Reader { terms, names, settings, additions: Additions::default(), locals: HashMap::new(), binders: 0 }
    }

    pub(super) fn doubt_if(&mut self, condition: bool, reason: &str) {
        if condition && self.additions.doubt.is_none() {
            self.additions.doubt = Some(reason.to_owned());
        }
    }

    fn inherit(&mut self, doubt: Option<String>) {
        self.additions.doubt = self.additions.doubt.take().or(doubt);
    }

    pub(super) fn find(&mut self, space: Space, name: &str) -> Option<Meaning> {
        if let Some(meaning) = self.additions.names.get(&(space, name)) {
            return Some(meaning.clone());
        }
        let (meaning, doubt) = self.names.find(space, name)?;
        self.inherit(doubt);
        Some(meaning.clone())
    }

    pub(super) fn introduce(&mut self, space: Space, name: &'a str, meaning: Meaning) -> Checked<()> {
        self.inherit(self.names.doubt_on_adding(space, name, &meaning)?);
        require(
            self.additions.names.insert((space, name), meaning).is_none(),
            &format!("{name} is declared twice"),
        )
    }

    /// Gives a name to a term without free variables.
    pub(super) fn name(&mut self, name: &Expr<'a>, body: Typed) -> Checked<()> {
        let term = self.add(Term::Call(body.term, Vec::new()), body.sort).term;
        self.introduce(Space::Terms, new_name(name)?, Meaning::Term(Typed { term, ..body }))
    }

    pub(super) fn add(&mut self, term: Term, sort: Sort) -> Typed {
        self.terms.push(term);
        Typed { term: self.terms.len() - 1, sort, form: Form::Other }
    }

    pub(super) fn opaque(&mut self, what: &str, sort: Sort) -> Typed {
        self.doubt_if(true, &format!("{what} is unsupported"));
        self.add(Term::Opaque, sort)
    }

    /// The sorts of a definition's parameters and result, and its body.
    pub(super) fn function(
        &mut self,
        parameters: &[Expr<'a>],
        range: &Expr,
        body: &Expr<'a>,
    ) -> Checked<(Vec<Sort>, Sort, Typed)> {
        let (range, parameters) = (self.sort(range)?, self.variables(parameters, Term::Parameter)?);
        let domain = Vec::from_iter(parameters.iter().map(|parameter| parameter.1.sort));
        self.binders += usize::from(!domain.is_empty());
        let body = self.with_locals(parameters, body)?;
        require(body.sort.fits(range), &format!("the body has sort {:?}, and not {range:?}", body.sort))?;
        self.doubt_if(range == Sort::Real && self.is_integer(body.sort), "a Real is defined by an Int");
        Ok((domain, range, Typed { sort: range, ..body }))
    }

    pub(super) fn formula(&mut self, expr: &Expr<'a>) -> Checked<TermId> {
        let formula = self.term(expr)?;
        require(formula.sort == Sort::Bool, "expected a formula").map(|()| formula.term)
    }

    /// The recursion follows the nesting of the text, which has a limit.
    pub(super) fn term(&mut self, expr: &Expr<'a>) -> Checked<Typed> {
        poll();
        let term = match expr {
            Expr::List(items) => self.compound(items)?,
            Expr::Word(word) if looks_like_number(word) => self.number(word)?,
            Expr::String => return Err("strings are unsupported".to_owned()),
            _ => self.constant(symbol(expr)?)?,
        };
        require(term.sort != Sort::Foreign, "a term belongs to an unsupported theory").map(|()| term)
    }

    fn local(&self, name: &str) -> Option<Typed> {
        self.locals.get(name)?.last().copied()
    }

    fn number(&mut self, word: &str) -> Checked<Typed> {
        let is_name =
            word.starts_with('-') && (self.local(word).is_some() || self.find(Space::Terms, word).is_some());
        if is_name {
            return Err(format!("{word} is both a number and a name"));
        }
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        let digits = Expr::Word(&[whole, fraction].concat()).integer();
        let digits = digits.map_err(|_| format!("{word:.40} is no number, or is too long"))?;
        let value = ratio(&digits, &BigInt::from(10).pow(fraction.len() as u32));
        let (sort, logic) = (if word.contains('.') { Sort::Real } else { Sort::Int }, self.settings.logic());
        self.doubt_if(!logic.has_reals && !self.is_integer(sort), "the logic has no reals");
        Ok(Typed { form: Form::Numeral, ..self.add(Term::Number(Box::new(Fraction::number(value))), sort) })
    }

    fn constant(&mut self, name: &str) -> Checked<Typed> {
        if let Some(local) = self.local(name) {
            return Ok(local);
        }
        match (self.find(Space::Terms, name), name) {
            (Some(Meaning::Term(term)), _) => Ok(term),
            (Some(Meaning::Constant(sort @ Sort::Declared(_))), _) => {
                Ok(self.opaque("a declared sort", sort))
            }
            (Some(Meaning::Constant(sort)), _) => {
                Ok(Typed { form: Form::Constant, ..self.add(Term::Constant(name.to_owned(), sort), sort) })
            }
            (Some(_), _) => Err(format!("{name} needs arguments")),
            (None, "true") => Ok(self.add(Term::Apply("and", Vec::new()), Sort::Bool)),
            (None, "false") => Ok(self.add(Term::Apply("or", Vec::new()), Sort::Bool)),
            (None, "real.pi") => Ok(self.opaque(name, Sort::Real)),
            (None, _) => Err(format!("{name} is unknown or unsupported")),
        }
    }

    fn compound(&mut self, items: &[Expr<'a>]) -> Checked<Typed> {
        match items {
            [Expr::Word("let"), bindings, body] => self.bindings(bindings.list()?, body),
            [Expr::Word("forall" | "exists"), variables, body] => self.quantifier(variables.list()?, body),
            [Expr::Word("!"), term, attributes @ ..] => {
                let term = self.term(term)?;
                self.annotate(term, attributes).map(|()| term)
            }
            [Expr::Word("as"), name, sort] => {
                let term = self.constant(symbol(name)?)?;
                require(term.sort == self.sort(sort)?, "as names another sort").map(|()| term)
            }
            [head, args @ ..] => self.application(head, args),
            [] => Err("expected a term".to_owned()),
        }
    }

    fn bindings(&mut self, bindings: &[Expr<'a>], body: &Expr<'a>) -> Checked<Typed> {
        let mut pairs = Vec::new();
        for binding in bindings {
            let [name, term] = binding.tuple()?;
            let bound = self.term(term)?;
            pairs.push((
                new_name(name)?,
                Typed { form: bound.form, ..self.add(Term::Shared(bound.term), bound.sort) },
            ));
        }
        self.with_locals(pairs, body)
    }

    fn quantifier(&mut self, variables: &[Expr<'a>], body: &Expr<'a>) -> Checked<Typed> {
        let (formula, variables) =
            (self.opaque("a quantifier", Sort::Bool), self.variables(variables, |_| Term::Opaque)?);
        require(!variables.is_empty(), "a quantifier has no variables")?;
        self.binders += 1;
        let body = self.with_locals(variables, body)?;
        self.binders -= 1;
        require(body.sort == Sort::Bool, "a quantifier's body is no formula").map(|()| formula)
    }

    /// `(NAME SORT)...`
    fn variables(
        &mut self,
        variables: &[Expr<'a>],
        term: fn(usize) -> Term,
    ) -> Checked<Vec<(&'a str, Typed)>> {
        let read = |(place, variable): (usize, &Expr<'a>)| {
            let [name, sort] = variable.tuple()?;
            let sort = self.sort(sort)?;
            Ok((new_name(name)?, self.add(term(place), sort)))
        };
        variables.iter().enumerate().map(read).collect()
    }

    pub(super) fn with_locals(&mut self, pairs: Vec<(&'a str, Typed)>, body: &Expr<'a>) -> Checked<Typed> {
        let mut names = HashSet::new();
        for (name, term) in pairs {
            if !names.insert(name) {
                return Err(format!("{name} is bound twice in one list"));
            }
            self.locals.entry(name).or_default().push(term);
        }
        let body = self.term(body);
        names.into_iter().for_each(|name| _ = self.locals.entry(name).or_default().pop());
        body
    }

    fn annotate(&mut self, term: Typed, mut attributes: &[Expr<'a>]) -> Checked<()> {
        while let Some((attribute, rest)) = attributes.split_first() {
            let value = rest.first().filter(|value| keyword(value).is_err());
            attributes = &rest[value.iter().len()..];
            match (keyword(attribute)?, value) {
                ("named", Some(name)) if self.binders == 0 => self.name(name, term)?,
                ("named", _) => return Err(":named lacks a name, or is among bound variables".to_owned()),
                (other, _) => {
                    value.map_or(Ok(()), require_no_label)?;
                    self.doubt_if(true, &format!("the attribute :{other} is unsupported"));
                }
            }
        }
        Ok(())
    }

    fn application(&mut self, head: &Expr<'a>, args: &[Expr<'a>]) -> Checked<Typed> {
        if let Expr::List(indexed) = head {
            let args = self.arguments(args)?;
            return self.indexed_operator(indexed, &args);
        }
        let name = symbol(head)?;
        match (self.local(name), self.find(Space::Terms, name)) {
            (None, Some(Meaning::Function { domain, range, body })) => {
                let args = self.arguments(args)?;
                self.call(name, &domain, &args)?;
                let args = args.iter().map(|arg| arg.term).collect();
                Ok(match body {
                    Some(body) => self.add(Term::Call(body, args), range),
                    None => self.opaque(&format!("the declared function {name}"), range),
                })
            }
            (None, None) if matches!(name, "root-obj" | "root-of-with-interval") => {
                self.doubt_if(!self.settings.evaluates_roots, "an algebraic number is unsupported");
                Ok(self.add(roots::read(name, args)?, Sort::Real))
            }
            (None, None) => self.arguments(args).and_then(|args| self.operator(name, &args)),
            _ => {
                self.doubt_if(true, &format!("{name} is both a constant and an operator"));
                self.arguments(args).and_then(|args| self.operator(name, &args))
            }
        }
    }

    fn arguments(&mut self, args: &[Expr<'a>]) -> Checked<Vec<Typed>> {
        args.iter().map(|arg| self.term(arg)).collect()
    }

    /// Checks the arguments of a function against the sorts of its parameters.
    pub(super) fn call(&mut self, name: &str, domain: &[Sort], args: &[Typed]) -> Checked<()> {
        if domain.len() != args.len() {
            return Err(format!("{name} has the wrong number of arguments"));
        }
        for (&expected, arg) in domain.iter().zip(args) {
            if !arg.sort.fits(expected) {
                return Err(format!("{name} has an argument of sort {:?}, and not {expected:?}", arg.sort));
            } else if arg.sort != expected {
                self.coerce(arg.sort);
            }
        }
        Ok(())
    }
}

/// A keyword without its colon.
pub(super) fn keyword<'a>(expr: &Expr<'a>) -> Checked<&'a str> {
    let name = if let Expr::Word(word) = expr { word.strip_prefix(':') } else { None };
    name.filter(|name| !name.is_empty() && !name.contains(':')).ok_or_else(|| "expected a keyword".to_owned())
}

/// A pattern or a tactic is not read, so it must not give a name a meaning.
pub(super) fn require_no_label(expr: &Expr) -> Checked<()> {
    match expr {
        Expr::List(items) => items.iter().try_for_each(require_no_label),
        _ => require(!matches!(expr, Expr::Word(":named")), ":named is unsupported in this place"),
    }
}
