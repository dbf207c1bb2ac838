//! Reads a script's assertions into a normal form, in which a certificate's formulas can be recognised.
//!
//! A command that is not understood in full, with the sorts of all its terms, ends the reading. One that is
//! understood may still be *set aside*, if it is beyond polynomials or some solver would reject it. No evidence may
//! rest on such a command, or on a name that it brings in.

mod graph;
mod names;
mod normal;
mod operators;
mod roots;
mod script;
mod settings;
mod sorts;
mod terms;

use std::collections::HashMap;

pub(crate) use self::graph::{Fraction, Gate, Graph, Lit, Real};
use self::names::{Meaning, Names, Space};
use self::normal::{Model, Normaliser};
use self::script::Script;
use self::settings::Settings;
use self::sorts::Sort;
use self::terms::{Reader, Term};
use crate::text::{self, Expr};
use crate::{Checked, require};

/// A script, which has been run as far as one of its checks.
#[derive(Default)]
pub(crate) struct Problem {
    text: String,
    /// How much of the text has been run, and how many commands in all.
    position: usize,
    commands: usize,
    /// Why the script cannot be followed any further.
    refusal: Option<String>,
    script: Script,
    normaliser: Normaliser,
    /// The normal forms of the oldest premises. The others have not been needed yet.
    formulas: Vec<Checked<Lit>>,
    /// Where each formula is among those, or was before a `pop`.
    places: HashMap<Lit, usize>,
}

impl Problem {
    pub(crate) fn append(&mut self, text: &str) {
        if self.position > self.text.len() / 2 {
            self.text.drain(..std::mem::take(&mut self.position));
        }
        if self.refusal.is_none() {
            self.text.push_str(text);
        }
    }

    /// Runs the commands up to a check, counted from 1, whose assertions and assumptions become the premises.
    pub(crate) fn advance_to(&mut self, check: usize) -> Checked<()> {
        let missing = || format!("the problem has no check {check}");
        require(check > 0, &missing())?;
        let is_at_check = self.script.checks == check && self.script.is_at_check();
        require(is_at_check || self.script.checks < check, &format!("check {check} has been passed"))?;
        while self.script.checks < check {
            self.refusal.clone().map_or(Ok(()), Err)?;
            let number = self.commands + 1;
            let next = text::first(&self.text[self.position..])
                .map_err(|fault| format!("command {number} of the problem: {fault}"))?;
            let (command, rest) = next.filter(|_| !self.script.has_exited).ok_or_else(missing)?;
            self.formulas.truncate(self.script.leave_check());
            if let Err(fault) = self.script.run(&command) {
                let name = command.form().map(|(name, _)| format!(", ({name} ...)")).unwrap_or_default();
                self.refusal = Some(format!("command {number} of the problem{name}: {fault}"));
            }
            self.formulas.truncate(self.script.premises.len());
            (self.position, self.commands) = (self.text.len() - rest.len(), number);
        }
        Ok(())
    }

    /// The script at its first check, where constants have the values that `definitions` give them.
    pub(crate) fn under_model(text: &str, definitions: &[Expr]) -> Checked<Problem> {
        let mut problem = Problem::default();
        problem.script.settings.evaluates_roots = true;
        problem.append(text);
        problem.advance_to(1)?;
        let mut model = Model::default();
        for definition in definitions {
            let ("define-fun", [name, parameters, sort, body]) = definition.form()? else {
                return Err("expected define-fun".to_owned());
            };
            let name = name.symbol()?;
            problem
                .define(name, parameters.list()?, [sort, body], &mut model)
                .map_err(|fault| format!("the model's {name}: {fault}"))?;
        }
        problem.normaliser.model = Some(model);
        Ok(problem)
    }

    /// The model's terms see none of the script's names. Its other functions are unused, as calls are set aside.
    fn define(
        &mut self,
        name: &str,
        parameters: &[Expr],
        [sort, body]: [&Expr; 2],
        model: &mut Model,
    ) -> Checked<()> {
        if !parameters.is_empty() && name != "/" {
            return Ok(());
        }
        let (names, settings) = (Names::default(), Settings::default());
        let mut reader = Reader::new(&mut self.script.terms, &names, &settings);
        let (domain, range, body) = reader.function(parameters, sort, body)?;
        let is_new = if name == "/" {
            require(domain == [Sort::Real; 2] && range == Sort::Real, "division has other sorts")?;
            model.division.replace(body.term).is_none()
        } else {
            if let Some(Meaning::Constant(declared)) = self.script.names.meaning(Space::Terms, name) {
                require(*declared == range, "the script declares another sort")?;
            }
            let value = self.normaliser.value(&self.script.terms, body.term)?;
            require(range != Sort::Int || value.is_whole(), "the value is not whole")?;
            model.values.insert(name.to_owned(), value).is_none()
        };
        require(is_new, "it is defined twice")
    }

    pub(crate) fn graph(&mut self) -> &mut Graph {
        &mut self.normaliser.graph
    }

    /// The assertions and assumptions of the check. One that is set aside is an error in its place.
    pub(crate) fn premises(&mut self) -> Vec<Checked<Lit>> {
        while self.normalise_next() {}
        self.formulas.clone()
    }

    pub(crate) fn require_premise(&mut self, formula: Lit) -> Checked<()> {
        while !self.has(formula) {
            if !self.normalise_next() {
                let fault = self.formulas.iter().zip(1..).find_map(|(formula, number)| {
                    formula.as_ref().err().map(|cause| format!(" (assertion {number} is set aside: {cause})"))
                });
                return Err(format!("the check has no such assertion{}", fault.unwrap_or_default()));
            }
        }
        Ok(())
    }

    fn has(&self, formula: Lit) -> bool {
        self.places.get(&formula).is_some_and(|&place| self.formulas.get(place) == Some(&Ok(formula)))
    }

    /// Tells whether a premise was left.
    fn normalise_next(&mut self) -> bool {
        let Some(premise) = self.script.premises.get(self.formulas.len()) else { return false };
        let formula =
            premise.clone().and_then(|term| self.normaliser.value(&self.script.terms, term)?.into_bool());
        if let Ok(formula) = formula
            && !self.has(formula)
        {
            self.places.insert(formula, self.formulas.len());
        }
        self.formulas.push(formula);
        true
    }
}

/// A term's place among all those that have been read.
type TermId = usize;
type Terms = Vec<Term>;
