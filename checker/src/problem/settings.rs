//! The logic and the options of a script, as far as they change how it is read.

use super::names::lists;
use crate::text::Expr;
use crate::{Checked, require};

/// The options that change only what a solver prints, or how long it tries.
const HARMLESS: &str = "auto-config ctrl-c diagnostic-output-channel dump-models incremental interactive-mode \
    memory-high-watermark memory-high-watermark-mb memory-max-alloc-count memory-max-size minimal-unsat-cores \
    model model-compress model-validate print-success print-warning produce-assertions produce-assignments \
    produce-interpolants produce-models produce-proofs produce-unsat-assumptions produce-unsat-cores proof \
    random-seed regular-output-channel reproducible-resource-limit rlimit stats timeout tlimit-per type-check \
    unsat-core verbose verbosity warning well-sorted-check";
/// The same holds for the options of z3 that begin with these and a dot.
const HARMLESS_MODULES: &str = "algebraic combined-solver model nlsat opt parallel pp sat smt solver tactic";

/// How terms may be combined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Arithmetic {
    Differences,
    Linear,
    Polynomial,
}

/// What z3 lets an assertion have. It rejects any other and goes on, where eqcad ignores the logic.
#[derive(Clone, Copy)]
pub(super) struct Logic {
    pub(super) has_reals: bool,
    pub(super) has_integers: bool,
    pub(super) arithmetic: Arithmetic,
}

impl Logic {
    const ALL: Logic = Logic { has_reals: true, has_integers: true, arithmetic: Arithmetic::Polynomial };

    fn named(name: &str) -> Option<Logic> {
        let theories = name.strip_prefix("QF_").unwrap_or(name);
        let without_arrays = theories.strip_prefix('A').filter(|rest| rest.contains('I')).unwrap_or(theories);
        let (has_reals, has_integers, arithmetic) =
            match without_arrays.strip_prefix("UF").unwrap_or(without_arrays) {
                _ if name == "ALL" => return Some(Logic::ALL),
                "" if theories == "UF" => (false, false, Arithmetic::Differences),
                "RDL" => (true, false, Arithmetic::Differences),
                "IDL" => (false, true, Arithmetic::Differences),
                "LRA" => (true, false, Arithmetic::Linear),
                "LIA" => (false, true, Arithmetic::Linear),
                "LIRA" => (true, true, Arithmetic::Linear),
                "NRA" | "NRAT" => (true, false, Arithmetic::Polynomial),
                "NIA" => (false, true, Arithmetic::Polynomial),
                "NIRA" => (true, true, Arithmetic::Polynomial),
                _ => return None,
            };
        Some(Logic { has_reals, has_integers, arithmetic })
    }
}

pub(super) struct Settings {
    logic: Option<Logic>,
    /// Whether nothing has been declared, asserted, pushed or checked since the start or a `reset`.
    pub(super) is_fresh: bool,
    /// Whether names outlive their scopes, or `None` if solvers disagree.
    pub(super) keeps_names: Option<bool>,
    /// Whether every solver lets an Int stand beside a Real.
    pub(super) coerces: bool,
    /// A model can be evaluated at an algebraic number, but a certificate cannot name one.
    pub(super) evaluates_roots: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            logic: None,
            is_fresh: true,
            keeps_names: Some(false),
            coerces: true,
            evaluates_roots: false,
        }
    }
}

impl Settings {
    pub(super) fn logic(&self) -> Logic {
        self.logic.unwrap_or(Logic::ALL)
    }

    pub(super) fn set_logic(&mut self, name: &str) -> Checked<()> {
        require(self.logic.is_none() && self.is_fresh, "the logic is set twice, or too late")?;
        self.logic = Some(Logic::named(name).ok_or_else(|| format!("the logic {name} is unsupported"))?);
        Ok(())
    }

    pub(super) fn set_option(&mut self, keyword: &str, value: &Expr) -> Checked<()> {
        let flag = || match value {
            Expr::Word(word @ ("true" | "false")) => Ok(*word == "true"),
            _ => Err(format!(":{keyword} must be true or false")),
        };
        // Solvers make no difference between `_` and `-` in most options, nor between cases.
        let name = keyword.to_ascii_lowercase().replace('_', "-");
        let (known, word) =
            name.split_once('.').map_or((HARMLESS, &*name), |(module, _)| (HARMLESS_MODULES, module));
        match &*name {
            "global-declarations" | "global-decls" if name == keyword => {
                let keeps_names = Some(flag()?);
                self.keeps_names = keeps_names.filter(|_| self.is_fresh || self.keeps_names == keeps_names);
            }
            "smtlib2-compliant" => self.coerces &= !flag()?,
            "int-real-coercions" => self.coerces &= flag()?,
            _ if lists(known, word) && value.list().is_err() => {}
            _ => return Err(format!("the option :{keyword} is unsupported")),
        }
        Ok(())
    }

    /// z3 keeps its options over a `reset`, and eqcad does not.
    pub(super) fn reset(&mut self) {
        (self.logic, self.is_fresh) = (None, true);
        self.keeps_names.take_if(|keeps_names| *keeps_names);
    }
}
