//! Runs the commands of a script. Each must have one of the shapes that are listed here.

use super::names::{Entry, Meaning, Names, Space, is_extension, lists, new_name, symbol};
use super::settings::Settings;
use super::sorts::{Sort, new_sort_name};
use super::terms::{Reader, keyword, require_no_label};
use super::{TermId, Terms};
use crate::text::Expr;
use crate::{Checked, require};

/// The commands that take no arguments and change nothing.
const QUERIES: &str =
    "get-assertions get-assignment get-model get-objectives get-proof get-unsat-assumptions get-unsat-core";
const MALFORMED: &str = "the command is malformed or unsupported";

/// How many names and assertions there were before a `push`, and how many scopes that opened.
struct Scope {
    names: usize,
    assertions: usize,
    count: u32,
}

#[derive(Default)]
pub(super) struct Script {
    pub(super) terms: Terms,
    pub(super) names: Names,
    pub(super) settings: Settings,
    /// The assertions, and after a check its assumptions. One that is set aside is the reason for that.
    pub(super) premises: Vec<Checked<TermId>>,
    /// How many of the premises are assertions, if the last command was a check.
    assertions_at_check: Option<usize>,
    scopes: Vec<Scope>,
    declared_sorts: usize,
    pub(super) checks: usize,
    pub(super) has_exited: bool,
}

impl Script {
    pub(super) fn is_at_check(&self) -> bool {
        self.assertions_at_check.is_some()
    }

    /// Drops the assumptions, and tells how many premises are left.
    pub(super) fn leave_check(&mut self) -> usize {
        self.premises.truncate(self.assertions_at_check.take().unwrap_or(usize::MAX));
        self.premises.len()
    }

    /// Nothing changes until the whole command has been read, so one that is stopped can be run again.
    pub(super) fn run(&mut self, command: &Expr) -> Checked<()> {
        let (name, args) = command.form()?;
        match (name, args) {
            ("set-logic", [logic]) => self.settings.set_logic(symbol(logic)?),
            ("set-option", [option, value]) => self.settings.set_option(keyword(option)?, value),
            ("set-info", [key] | [key, _]) | ("get-info" | "get-option", [key]) => keyword(key).map(|_| ()),
            ("echo", [Expr::String]) => Ok(()),
            ("exit", []) => {
                self.has_exited = true;
                Ok(())
            }
            ("reset", []) => {
                (self.names, self.premises, self.scopes) = Default::default();
                self.settings.reset();
                Ok(())
            }
            _ => self.run_on_stack(name, args).map(|()| self.settings.is_fresh = false),
        }
    }

    fn run_on_stack(&mut self, command: &str, args: &[Expr]) -> Checked<()> {
        let count = || args.first().map_or(Ok(1), Expr::number::<u32>);
        match (command, args) {
            ("assert", [formula]) => {
                let premise = self.read(|reader| reader.formula(formula))?;
                self.premises.push(premise);
            }
            ("check-sat", assumptions) => self.check(assumptions)?,
            ("check-sat-assuming", [assumptions]) => self.check(assumptions.list()?)?,
            ("check-sat-using", [_, ..]) => {
                args.iter().try_for_each(require_no_label).and_then(|()| self.check(&[]))?
            }
            ("push", [] | [_]) => self.scopes.push(Scope {
                names: self.names.count(),
                assertions: self.premises.len(),
                count: count()?,
            }),
            ("pop", [] | [_]) => self.pop(count()?)?,
            ("reset-assertions", []) => {
                (self.premises, self.scopes) = Default::default();
                // SMT-LIB forgets the names, and z3 keeps them.
                self.forget_names(0, true);
            }
            ("declare-sort", [name] | [name, _]) => {
                self.declare_sort(name, args.get(1).map_or(Ok(0), Expr::number)?)?
            }
            ("model-add", [name, parameters, sort, body]) => {
                self.model_add(name, parameters.list()?, sort, body)?
            }
            _ if command.starts_with("declare-") || command.starts_with("define-") => {
                _ = self.read(|reader| declaration(reader, command, args))?
            }
            _ => _ = self.read(|reader| query(reader, command, args))?,
        }
        Ok(())
    }

    /// Reads a command's terms, and adds its names. The inner error is why the command is set aside.
    fn read<'a, T>(&mut self, read: impl FnOnce(&mut Reader<'a, '_>) -> Checked<T>) -> Checked<Checked<T>> {
        let mut reader = Reader::new(&mut self.terms, &self.names, &self.settings);
        let (result, additions) = (read(&mut reader)?, reader.additions);
        for ((space, name), meaning) in additions.names {
            self.names.add(space, name, Entry { meaning, doubt: additions.doubt.clone() });
        }
        Ok(additions.doubt.map_or(Ok(result), Err))
    }

    fn check(&mut self, assumptions: &[Expr]) -> Checked<()> {
        let mut premises = Vec::new();
        _ = self.read(|reader| {
            for assumption in assumptions {
                let formula = reader.formula(assumption)?;
                premises.push(reader.additions.doubt.take().map_or(Ok(formula), Err));
                reader.doubt_if(!reader.additions.names.is_empty(), "a label stands in an assumption");
            }
            Ok(())
        })?;
        self.assertions_at_check = Some(self.premises.len());
        self.premises.extend(premises);
        self.checks += 1;
        Ok(())
    }

    fn declare_sort(&mut self, name: &Expr, arity: usize) -> Checked<()> {
        let sort = if arity == 0 { Sort::Declared(self.declared_sorts) } else { Sort::Foreign };
        self.declared_sorts += 1;
        self.read(|reader| {
            reader.introduce(Space::Sorts, new_sort_name(name)?, Meaning::Sort { sort, arity })
        })
        .map(|_| ())
    }

    /// It changes only the models that a solver prints, but declares a name that is new, in a scope of its choice.
    fn model_add(&mut self, name: &Expr, parameters: &[Expr], sort: &Expr, body: &Expr) -> Checked<()> {
        let (name, count) = (new_name(name)?, self.names.count());
        _ = self.read(|reader| {
            reader.doubt_if(true, "a name comes from model-add");
            let (domain, range, _) = reader.function(parameters, sort, body)?;
            require(domain.is_empty() || !is_extension(name), &format!("{name} is built in"))?;
            let meaning = declared(domain, range);
            match reader.find(Space::Terms, name) {
                Some(known) => require(known == meaning, &format!("{name} has another meaning")),
                None => reader.introduce(Space::Terms, name, meaning),
            }
        })?;
        self.names.keep(count, true);
        Ok(())
    }

    fn pop(&mut self, mut count: u32) -> Checked<()> {
        while count > 0 {
            let mut scope = self.scopes.pop().ok_or("there is no such scope")?;
            self.premises.truncate(scope.assertions);
            self.forget_names(scope.names, false);
            let closed = count.min(scope.count);
            (count, scope.count) = (count - closed, scope.count - closed);
            self.scopes.extend((scope.count > 0).then_some(scope));
        }
        Ok(())
    }

    fn forget_names(&mut self, kept: usize, is_disputed: bool) {
        if self.settings.keeps_names != Some(true) {
            self.names.keep(kept, is_disputed || self.settings.keeps_names.is_none());
        }
    }
}

fn declared(domain: Vec<Sort>, range: Sort) -> Meaning {
    if domain.is_empty() { Meaning::Constant(range) } else { Meaning::Function { domain, range, body: None } }
}

fn declaration<'a>(reader: &mut Reader<'a, '_>, command: &str, args: &[Expr<'a>]) -> Checked<()> {
    match (command, args) {
        ("declare-const", [name, sort]) => declare(reader, name, &[], sort),
        ("declare-fun", [name, domain, sort]) => declare(reader, name, domain.list()?, sort),
        ("define-const", [name, sort, body]) => define(reader, name, &[], sort, body),
        ("define-fun", [name, parameters, sort, body]) => {
            define(reader, name, parameters.list()?, sort, body)
        }
        ("define-sort", [name, Expr::List(parameters), sort]) if parameters.is_empty() => {
            let sort = reader.sort(sort)?;
            reader.introduce(Space::Sorts, new_sort_name(name)?, Meaning::Sort { sort, arity: 0 })
        }
        _ => Err(MALFORMED.to_owned()),
    }
}

fn declare<'a>(reader: &mut Reader<'a, '_>, name: &Expr<'a>, domain: &[Expr], range: &Expr) -> Checked<()> {
    let domain = domain.iter().map(|sort| reader.sort(sort)).collect::<Checked<_>>()?;
    let meaning = declared(domain, reader.sort(range)?);
    reader.introduce(Space::Terms, new_name(name)?, meaning)
}

fn define<'a>(
    reader: &mut Reader<'a, '_>,
    name: &Expr<'a>,
    parameters: &[Expr<'a>],
    range: &Expr,
    body: &Expr<'a>,
) -> Checked<()> {
    let text = new_name(name)?;
    require(parameters.is_empty() || !is_extension(text), &format!("{text} is built in"))?;
    let (domain, range, body) = reader.function(parameters, range, body)?;
    if domain.is_empty() {
        return reader.name(name, body);
    }
    reader.introduce(Space::Terms, text, Meaning::Function { domain, range, body: Some(body.term) })
}

/// The commands that change neither the assertions nor whether they have a model. Their terms are still read.
fn query<'a>(reader: &mut Reader<'a, '_>, command: &str, args: &[Expr<'a>]) -> Checked<()> {
    reader.doubt_if(true, &format!("a label stands in {command}"));
    let unread = match (command, args) {
        (_, []) if lists(QUERIES, command) => args,
        ("apply", [_, ..]) => args,
        ("model-del", [name]) => symbol(name).map(|_| args)?,
        ("get-value" | "get-split", [terms]) => {
            return terms.list()?.iter().try_for_each(|term| reader.term(term).map(|_| ()));
        }
        ("get-qe", [formula]) => return reader.formula(formula).map(|_| ()),
        ("assert-soft", [formula, attributes @ ..]) => reader.formula(formula).map(|_| attributes)?,
        ("eval" | "simplify", [term, attributes @ ..]) => reader.term(term).map(|_| attributes)?,
        ("maximize" | "minimize", [term, attributes @ ..]) => {
            require(reader.term(term)?.sort.is_number(), "an objective is no number").map(|()| attributes)?
        }
        _ => return Err(MALFORMED.to_owned()),
    };
    unread.iter().try_for_each(require_no_label)
}
