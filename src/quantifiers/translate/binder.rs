//! Translates one existential quantifier, together with the definitions that depend on its variables.

use super::definitions::Definition;
use super::{ByZero, Translator};
use crate::algebra::{Poly, Signs, Var};
use crate::budget::{Budgeted, Reason};
use crate::collections::Set;
use crate::formula::build::Op;
use crate::formula::functions::Callee;
use crate::formula::term::{Sort, TermId};
use crate::formula::threshold::offset;
use crate::quantifiers::{Formula, Formulas};

/// A definition that is bound together with a quantifier's own variables.
struct Local {
    definition: Definition,
    /// Whether it is a quotient whose numerator depends on a bound variable.
    has_bound_numerator: bool,
}

/// What the local definitions say.
struct Meaning {
    formula: Formula,
    /// Holds where a bound numerator is divided by zero, so that the formula leaves the quotient open.
    is_loose: Formula,
}

impl Translator<'_> {
    pub(super) fn binder(
        &mut self,
        term: TermId,
        by_zero: ByZero,
        formulas: &mut Formulas,
    ) -> Budgeted<Formula> {
        let args = &self.pool.node(term).args;
        if args[1..].iter().any(|&variable| !matches!(self.pool.node(variable).sort, Sort::Real | Sort::Bool))
        {
            return Err(Reason::Incomplete);
        }
        let vars: Vec<Var> = args[1..].iter().map(|&variable| self.variable(variable, formulas)).collect();
        self.bound.extend(&vars);
        let body = self.term(args[0], by_zero, formulas)?;
        let definitions = self.closure(formulas.free(body).to_vec(), by_zero, formulas)?;
        let locals = self.locals(definitions, &vars, by_zero)?;
        let meaning = self.meaning(&locals, by_zero, formulas)?;
        let may_be_loose = meaning.is_loose != !Formula::TRUE;
        self.is_loose |= may_be_loose;
        if by_zero == ByZero::Hostile && may_be_loose {
            let body = self.for_every_quotient(body, &locals, &meaning, formulas)?;
            return formulas.exists(vars, body, self.budget);
        }
        let body = formulas.all([meaning.formula, body]);
        let defined = locals.iter().map(|local| local.definition.var);
        formulas.exists(vars.into_iter().chain(defined).collect(), body, self.budget)
    }

    /// Those of the definitions that depend on `vars`. With a table it is all that reals can state.
    fn locals(&self, definitions: Vec<Definition>, vars: &[Var], by_zero: ByZero) -> Budgeted<Vec<Local>> {
        let (mut inner, mut dependent) = (Set::from_iter(vars.iter().copied()), Set::default());
        let mut locals = Vec::new();
        for definition in definitions {
            let Definition { var, ref operands, .. } = definition;
            let is_bound = |var: &Var| self.bound.contains(var) || dependent.contains(var);
            let has_bound_numerator =
                self.lowering.quotient_signs(var).is_some_and(|parts| parts.0.vars().iter().any(is_bound));
            let (is_dependent, is_beyond_reals) =
                (operands.iter().any(is_bound), self.lowering.is_beyond_reals(var));
            if is_dependent && is_beyond_reals {
                return Err(Reason::Incomplete);
            }
            dependent.extend(is_dependent.then_some(var));
            let is_inner =
                by_zero == ByZero::Tabled || operands.iter().any(|operand| inner.contains(operand));
            if is_inner && !is_beyond_reals {
                inner.insert(var);
                locals.push(Local { definition, has_bound_numerator });
            }
        }
        Ok(locals)
    }

    fn meaning(&mut self, locals: &[Local], by_zero: ByZero, formulas: &mut Formulas) -> Budgeted<Meaning> {
        let (mut parts, mut loose_zeros) = (Vec::new(), Vec::new());
        for local in locals {
            let Definition { var, meaning, .. } = local.definition;
            parts.push(meaning);
            let Some((_, divisor)) = self.lowering.quotient_signs(var) else { continue };
            let is_by_zero = formulas.atom(divisor, Signs::ZERO);
            let value = if by_zero == ByZero::Tabled {
                self.tabled(var, formulas)?
            } else if local.has_bound_numerator {
                loose_zeros.push(is_by_zero);
                continue;
            } else {
                self.hoist(var, formulas)
            };
            parts.push(formulas.any([!is_by_zero, value]));
        }
        Ok(Meaning { formula: formulas.all(parts), is_loose: formulas.any(loose_zeros) })
    }

    /// Says that no loose divisor is zero and the body holds, or that it holds whatever such quotients are.
    fn for_every_quotient(
        &mut self,
        body: Formula,
        locals: &[Local],
        meaning: &Meaning,
        formulas: &mut Formulas,
    ) -> Budgeted<Formula> {
        // Speaking of every value takes definitions that leave out none.
        let mut are_exact = true;
        for Local { definition, .. } in locals {
            are_exact &= self.wire(definition.constraint, ByZero::Helpful, formulas)? == definition.meaning;
        }
        let mut for_some_values = |conditions: &[Formula]| {
            let whole = formulas.all(conditions.iter().copied().chain([meaning.formula]));
            formulas.exists(locals.iter().map(|local| local.definition.var).collect(), whole, self.budget)
        };
        let regular = for_some_values(&[body, !meaning.is_loose])?;
        let (singular, spoiled) = (for_some_values(&[meaning.is_loose])?, for_some_values(&[!body])?);
        let singular = formulas.all([singular, !spoiled, Formula::constant(are_exact)]);
        Ok(formulas.any([regular, singular]))
    }

    /// Says that a quotient with a free numerator `n` equals the free variable for `n / 0`.
    fn hoist(&mut self, quotient: Var, formulas: &mut Formulas) -> Formula {
        let outside = *self.hoisted.entry(quotient).or_insert_with(|| formulas.new_var());
        self.lowering.define_by_zero(outside, quotient);
        formulas.atom(&Poly::var(quotient) - &Poly::var(outside), Signs::ZERO)
    }

    /// Says that a quotient has the table's value for its numerator. The cases stand side by side, so that a
    /// long table makes no deep formula.
    fn tabled(&self, quotient: Var, formulas: &mut Formulas) -> Budgeted<Formula> {
        let (mut cases, mut elsewhere) = (Vec::new(), vec![formulas.atom(Poly::var(quotient), Signs::ZERO)]);
        for (key, image) in self.tables.rows(Callee::ByZero(Op::Div), self.budget)? {
            self.budget.spend(300)?;
            if image.is_zero() {
                continue;
            }
            let (key, image) = key[0].as_rational().zip(image.as_rational()).ok_or(Reason::Incomplete)?;
            let is_key = formulas.atom(self.lowering.numerator_less(quotient, key), Signs::ZERO);
            let is_image = formulas.atom(offset(quotient, image), Signs::ZERO);
            cases.push(formulas.all([is_key, is_image]));
            elsewhere.push(!is_key);
        }
        cases.push(formulas.all(elsewhere));
        Ok(formulas.any(cases))
    }
}
