//! Writes theory lemmas as scripts that another solver can recheck.

use std::collections::BTreeSet;

use super::print::signed;
use super::session::Session;
use crate::algebra::{Int, Monomial, Poly, Relation};
use crate::search::Lemma;

impl Session {
    /// The theory conflicts found since the last call, if [`record_lemmas`](super::Settings::record_lemmas) is on.
    ///
    /// Each is a script of its own, in standard QF_NRA, whose answer must be `unsat`.
    pub fn take_lemmas(&mut self) -> impl Iterator<Item = String> + use<> {
        self.solver.take_lemmas().into_iter().map(|lemma| script(&lemma))
    }
}

fn script(lemma: &Lemma) -> String {
    let variables: BTreeSet<_> = lemma.iter().flat_map(|(poly, _)| poly.vars()).collect();
    let mut script = "(set-logic QF_NRA)\n(set-info :status unsat)\n".to_owned();
    script.extend(variables.iter().map(|var| format!("(declare-const x{} Real)\n", var.index())));
    script.extend(lemma.iter().map(|(poly, relation)| format!("(assert {})\n", condition(poly, *relation))));
    script + "(check-sat)\n"
}

fn condition(poly: &Poly, relation: Relation) -> String {
    let operator = if relation == Relation::Ne { "distinct".to_owned() } else { relation.to_string() };
    let terms = poly.terms().iter().map(|(monomial, coefficient)| term(monomial, coefficient));
    format!("({operator} {} 0)", joined("+", terms.collect(), "0"))
}

/// Powers are written out, since `^` is not standard.
fn term(monomial: &Monomial, coefficient: &Int) -> String {
    let mut factors = Vec::from_iter(
        (!coefficient.is_one()).then(|| signed(coefficient.is_negative(), coefficient.abs().to_string())),
    );
    for &(var, exponent) in monomial.powers() {
        factors.extend(std::iter::repeat_n(format!("x{}", var.index()), exponent as usize));
    }
    joined("*", factors, "1")
}

fn joined(operator: &str, arguments: Vec<String>, neutral: &str) -> String {
    match &arguments[..] {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        _ => format!("({operator} {})", arguments.join(" ")),
    }
}
