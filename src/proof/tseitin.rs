//! Turns premises into clauses by Tseitin's definitions, with no simplification that a checker would have to follow.
//!
//! Source: Tseitin, "On the complexity of derivation in propositional calculus" (1983), as cited in the toysolver
//! documentation.

use super::encoding::Encoding;
use super::writer::{Writer, list};
use crate::algebra::{Poly, Rational, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, Set, sorted_set};
use crate::formula::fraction::{Fraction, power};
use crate::formula::problem::Lit;
use crate::formula::term::{Kind, Pool, Sort, TermId};
use crate::tuning::proof::tseitin::MAX_QUOTIENTS;

struct Encoder<'a> {
    encoding: Encoding,
    formulas: Map<TermId, Lit>,
    reals: Map<TermId, Fraction>,
    /// For a gate's literal, the clauses that make it imply its meaning. They are added once it occurs.
    definitions: Map<Lit, Vec<Vec<Lit>>>,
    quotients: Vec<(Var, [Fraction; 2])>,
    writer: &'a mut Writer,
    budget: &'a Budget,
}

/// Leaves out the premises that the format cannot state.
pub(super) fn encode(
    pool: &Pool,
    premises: &[TermId],
    names: &Map<TermId, String>,
    writer: &mut Writer,
    budget: &Budget,
) -> Budgeted<Encoding> {
    let (encoding, (formulas, reals, definitions, quotients)) = (Encoding::new(writer), Default::default());
    let mut encoder = Encoder { encoding, formulas, reals, definitions, quotients, writer, budget };
    let (mut reached, mut waiting) = (Set::default(), premises.to_vec());
    while let Some(id) = waiting.pop() {
        budget.spend(5)?;
        if reached.insert(id) && pool.node(id).kind != Kind::Exists {
            waiting.extend(&pool.node(id).args);
        }
    }
    sorted_set(reached).into_iter().try_for_each(|id| encoder.term(pool, id, names.get(&id)))?;
    for premise in premises {
        budget.spend(50)?;
        if let Some(&lit) = encoder.formulas.get(premise) {
            encoder.add("assume", vec![lit], |_| String::new())?;
        }
    }
    encoder.add_congruences()?;
    encoder.encoding.problem.real_count = pool.unused_var().index();
    Ok(encoder.encoding)
}

impl Encoder<'_> {
    fn term(&mut self, pool: &Pool, id: TermId, name: Option<&String>) -> Budgeted<()> {
        let node = pool.node(id);
        let lits: Vec<Lit> = node.args.iter().filter_map(|arg| self.formulas.get(arg).copied()).collect();
        let reals: Vec<Fraction> = node.args.iter().filter_map(|arg| self.reals.get(arg).cloned()).collect();
        self.budget.spend(50 + 10 * reals.iter().map(Fraction::len).sum::<usize>())?;
        if lits.len() + reals.len() < node.args.len() {
            return Ok(());
        }
        if node.kind == Kind::Distinct {
            let formula = self.distinct(&reals)?;
            self.formulas.insert(id, formula);
        } else if node.sort == Sort::Bool {
            let formula = self.formula(&node.kind, lits, &reals, name);
            self.formulas.extend(formula.map(|formula| (id, formula)));
        } else if let Some(var) = node.var {
            let is_defined = self.define(var, &node.kind, &lits, &reals, name)?;
            self.reals.extend(is_defined.then(|| (id, Poly::var(var).into())));
        } else if let Some(value) = self.polynomial(&node.kind, &reals)? {
            self.reals.insert(id, value);
        }
        Ok(())
    }

    fn polynomial(&self, kind: &Kind, args: &[Fraction]) -> Budgeted<Option<Fraction>> {
        Ok(Some(match kind {
            Kind::Number(value, Sort::Real | Sort::Int) => value.into(),
            Kind::Sum | Kind::ToReal => Fraction::combination(
                &Vec::from_iter(args.iter().map(|arg| (Rational::ONE, arg))),
                self.budget,
            )?,
            Kind::Product => args.iter().try_fold(Poly::constant(1).into(), |product: Fraction, arg| {
                product.times(arg, self.budget)
            })?,
            Kind::Power(exponent) => power(&args[0], *exponent, |a, b| a.times(b, self.budget))?,
            _ => return Ok(None),
        }))
    }

    fn formula(
        &mut self,
        kind: &Kind,
        lits: Vec<Lit>,
        reals: &[Fraction],
        name: Option<&String>,
    ) -> Option<Lit> {
        Some(match (kind, &lits[..], reals) {
            (Kind::Variable(_), ..) => name.map(|name| self.new_boolean("bool", |_| format!(" {name}")))?,
            (Kind::Not, &[only], _) => !only,
            (Kind::True, ..) => self.encoding.truth(),
            (Kind::And, ..) => self.and(lits),
            (Kind::Xor, &[a, b], _) => {
                self.gate("xor", &lits, |sign| vec![vec![a, sign(b)], vec![!a, !sign(b)]])
            }
            (Kind::Ite, &[condition, a, b], _) => {
                self.gate("ite", &lits, |sign| vec![vec![!condition, sign(a)], vec![condition, sign(b)]])
            }
            (Kind::Less, _, [a, b]) => self.atom(a.compared_with(b), Relation::Lt),
            (Kind::Equal, _, [a, b]) => self.atom(a.compared_with(b), Relation::Eq),
            _ => return None,
        })
    }

    fn distinct(&mut self, members: &[Fraction]) -> Budgeted<Lit> {
        let mut differences = Vec::new();
        for (place, member) in members.iter().enumerate() {
            for earlier in &members[..place] {
                self.budget.spend(100 * (member.len() + earlier.len() + 1))?;
                differences.push(!self.atom(member.compared_with(earlier), Relation::Eq));
            }
        }
        Ok(self.and(differences))
    }

    /// Tells whether the format has such a variable.
    fn define(
        &mut self,
        var: Var,
        kind: &Kind,
        lits: &[Lit],
        reals: &[Fraction],
        name: Option<&String>,
    ) -> Budgeted<bool> {
        let operands = |writer: &mut Writer| {
            let fraction = |writer: &mut Writer, part: &Fraction| {
                list(&format!("{} {}", writer.poly(&part.numerator), part.denominator))
            };
            writer.each(lits, |writer, &lit| writer.lit(lit)) + &writer.each(reals, fraction)
        };
        let own = Fraction::from(Poly::var(var));
        let (id, cases) = match (kind, name, lits, reals) {
            (Kind::Variable(Sort::Real | Sort::Int), Some(name), ..) => {
                (self.writer.step("real", |_| format!(" {name}")), Vec::new())
            }
            (Kind::Ite, _, &[condition], [a, b]) => (
                self.writer.step("choice", operands),
                vec![(!condition, own.compared_with(a)), (condition, own.compared_with(b))],
            ),
            (Kind::Quotient, _, _, [above, below]) => {
                self.quotients.push((var, [above.clone(), below.clone()]));
                let product = Fraction {
                    numerator: &own.numerator * &below.numerator,
                    denominator: below.denominator.clone(),
                };
                let is_by_zero = self.atom(below.numerator.clone(), Relation::Eq);
                (self.writer.step("quotient", operands), vec![(is_by_zero, product.compared_with(above))])
            }
            _ => return Ok(false),
        };
        self.writer.reals.insert(var, id);
        for (unless, difference) in cases {
            let clause = vec![unless, self.atom(difference, Relation::Eq)];
            self.add("meaning", clause, |writer| writer.var(var))?;
        }
        Ok(true)
    }

    fn add_congruences(&mut self) -> Budgeted<()> {
        let quotients = Some(std::mem::take(&mut self.quotients))
            .filter(|all| all.len() <= MAX_QUOTIENTS)
            .unwrap_or_default();
        for (place, (var, [above, below])) in quotients.iter().enumerate() {
            for (other, [over, under]) in &quotients[..place] {
                let premises = [above.compared_with(over), below.numerator.clone(), under.numerator.clone()];
                let mut clause = premises.map(|poly| !self.atom(poly, Relation::Eq)).to_vec();
                clause.push(self.atom(&Poly::var(*var) - &Poly::var(*other), Relation::Eq));
                self.add("congruence", clause, |writer| writer.var(*var) + &writer.var(*other))?;
            }
        }
        Ok(())
    }

    fn new_boolean(&mut self, rule: &str, rest: impl FnOnce(&mut Writer) -> String) -> Lit {
        self.encoding.boolean(rule, rest, self.writer)
    }

    fn atom(&mut self, poly: Poly, relation: Relation) -> Lit {
        self.encoding.atom(poly, relation, self.writer)
    }

    fn and(&mut self, inputs: Vec<Lit>) -> Lit {
        let gate = self.new_boolean("and", |writer| writer.each(&inputs, |writer, &lit| writer.lit(lit)));
        self.definitions.insert(gate, inputs.iter().map(|&input| vec![input]).collect());
        self.definitions.insert(!gate, vec![inputs.iter().map(|&input| !input).collect()]);
        gate
    }

    /// `clauses` say that the gate holds, or with their argument negating, that it fails.
    fn gate(
        &mut self,
        rule: &str,
        inputs: &[Lit],
        clauses: impl Fn(&dyn Fn(Lit) -> Lit) -> Vec<Vec<Lit>>,
    ) -> Lit {
        let gate = self.new_boolean(rule, |writer| writer.each(inputs, |writer, &lit| writer.lit(lit)));
        self.definitions.extend([(gate, clauses(&|lit| lit)), (!gate, clauses(&|lit| !lit))]);
        gate
    }

    /// Adds a clause, and the definitions that its literals call for.
    fn add(
        &mut self,
        rule: &str,
        clause: Vec<Lit>,
        rest: impl FnOnce(&mut Writer) -> String,
    ) -> Budgeted<()> {
        let mut waiting = clause.clone();
        self.encoding.add(rule, clause, rest, self.writer);
        while let Some(gate) = waiting.pop() {
            for mut clause in self.definitions.remove(&gate).unwrap_or_default() {
                self.budget.spend(100 + 20 * clause.len())?;
                waiting.extend(&clause);
                clause.push(!gate);
                self.encoding.add("gate", clause, |writer| writer.lit(gate.var().lit(true)), self.writer);
            }
        }
        Ok(())
    }
}
