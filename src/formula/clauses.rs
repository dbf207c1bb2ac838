//! Clause form of a circuit. A gate gets a name only if it is shared or too large to distribute, and is
//! then defined only in the polarities in which it is used.

use smallvec::{SmallVec, smallvec};

use super::circuit::{Circuit, Gate};
use super::lower::Lowering;
use super::origin::Origin;
use super::problem::{BoolVar, Lit};
use crate::algebra::Var;
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, Set};

/// The most literals that are copied into each clause of a gate to avoid naming it.
const MAX_COPIED: usize = 3;

pub(crate) type Clause = SmallVec<[Lit; 4]>;

/// Clauses whose variables are the gates of a circuit.
pub(crate) struct ClauseForm {
    pub(crate) clauses: Vec<(Clause, Origin)>,
    /// The variables for an `ite` or a quotient that the roots depend on. The clauses define them.
    pub(crate) defined: Vec<Var>,
}

/// Clauses that say that every root holds.
pub(crate) fn clause_form(
    lowering: &Lowering,
    roots: &[(Lit, Origin)],
    budget: &Budget,
) -> Budgeted<ClauseForm> {
    let Cone { uses, defined, constraints } = Cone::of(lowering, roots.iter().map(|root| root.0), budget)?;
    let mut writer = Writer {
        circuit: lowering.circuit(),
        uses,
        asserted: Set::default(),
        named: Set::default(),
        tasks: Vec::new(),
        clauses: Vec::new(),
    };
    let definitions = constraints.into_iter().map(|constraint| (constraint, Origin::NONE));
    for (root, origin) in roots.iter().copied().chain(definitions) {
        writer.write(&[], smallvec![root], origin);
        while let Some((rest, gate, origin)) = writer.tasks.pop() {
            budget.spend(20 * (1 + writer.circuit.gate(gate.var()).inputs().len()))?;
            writer.expand(&rest, gate, origin);
        }
    }
    Ok(ClauseForm { clauses: writer.clauses, defined })
}

/// Everything that some roots depend on.
#[derive(Default)]
pub(crate) struct Cone {
    /// For each gate, in how many places it would be written.
    pub(crate) uses: Map<BoolVar, u32>,
    pub(crate) defined: Vec<Var>,
    /// The constraint on each defined variable.
    pub(crate) constraints: Vec<Lit>,
}

impl Cone {
    pub(crate) fn of(
        lowering: &Lowering,
        roots: impl Iterator<Item = Lit>,
        budget: &Budget,
    ) -> Budgeted<Cone> {
        let mut cone = Cone::default();
        let mut seen = Set::default();
        let mut stack: Vec<Lit> = roots.collect();
        while let Some(lit) = stack.pop() {
            budget.spend(3)?;
            let uses = cone.uses.entry(lit.var()).or_default();
            *uses += 1;
            if *uses > 1 {
                continue;
            }
            let gate = lowering.circuit().gate(lit.var());
            stack.extend(gate.inputs());
            let mut vars = Vec::new();
            match gate {
                // These inputs are written once in each polarity.
                Gate::Xor(inputs) => stack.extend(inputs),
                Gate::Ite([condition, ..]) => stack.push(*condition),
                Gate::Atom(atom) if lowering.has_definitions() => vars = atom.poly.vars(),
                _ => {}
            }
            while let Some(var) = vars.pop() {
                if seen.insert(var)
                    && let Some((constraint, operands)) = lowering.definition(var)
                {
                    cone.defined.push(var);
                    cone.constraints.push(constraint);
                    stack.push(constraint);
                    vars.extend(operands);
                }
            }
        }
        Ok(cone)
    }
}

struct Writer<'a> {
    circuit: &'a Circuit,
    uses: Map<BoolVar, u32>,
    asserted: Set<Lit>,
    named: Set<Lit>,
    /// Clauses still to write: some finished literals, or else a gate that is to be expanded.
    tasks: Vec<(Clause, Lit, Origin)>,
    clauses: Vec<(Clause, Origin)>,
}

impl Writer<'_> {
    fn is_leaf(&self, lit: Lit) -> bool {
        matches!(self.circuit.gate(lit.var()), Gate::Input(_) | Gate::Atom(_))
    }

    fn is_private_gate(&self, lit: Lit) -> bool {
        !self.is_leaf(lit) && self.uses[&lit.var()] == 1
    }

    /// Writes `rest` or each clause of `gate`.
    fn expand(&mut self, rest: &[Lit], gate: Lit, origin: Origin) {
        let signed = |input: Lit| if gate.is_positive() { input } else { !input };
        match self.circuit.gate(gate.var()) {
            Gate::And(inputs) if gate.is_positive() => {
                inputs.iter().for_each(|&input| self.write(rest, smallvec![input], origin));
            }
            Gate::And(inputs) => self.write(rest, inputs.iter().map(|&input| !input).collect(), origin),
            &Gate::Xor([a, b]) => {
                self.write(rest, smallvec![a, signed(b)], origin);
                self.write(rest, smallvec![!a, !signed(b)], origin);
            }
            &Gate::Ite([condition, then, otherwise]) => {
                self.write(rest, smallvec![!condition, signed(then)], origin);
                self.write(rest, smallvec![condition, signed(otherwise)], origin);
            }
            Gate::Input(_) | Gate::Atom(_) => self.write(rest, smallvec![gate], origin),
        }
    }

    /// Writes the disjunction of `finished` and `open`, where only the latter may be taken apart.
    fn write(&mut self, finished: &[Lit], mut open: Clause, origin: Origin) {
        if let ([], &[only]) = (finished, &open[..]) {
            return self.assert(only, origin);
        }
        let mut clause = Clause::from_slice(finished);
        let mut gates = Clause::new();
        while let Some(lit) = open.pop() {
            match self.circuit.gate(lit.var()) {
                _ if !self.is_private_gate(lit) => clause.push(lit),
                Gate::And(inputs) if !lit.is_positive() => open.extend(inputs.iter().map(|&input| !input)),
                _ => gates.push(lit),
            }
        }
        let distributed = if gates.len() == 1 && clause.len() <= MAX_COPIED { gates.pop() } else { None };
        clause.extend(gates);
        clause[finished.len()..].iter().for_each(|&lit| self.name(lit));
        match distributed {
            Some(gate) => self.tasks.push((clause, gate, origin)),
            None => self.clauses.push((clause, origin)),
        }
    }

    fn assert(&mut self, lit: Lit, origin: Origin) {
        if !self.asserted.insert(lit) {
            return;
        }
        // For a shared gate, the unit clause settles its other uses.
        if !self.is_private_gate(lit) {
            self.clauses.push((smallvec![lit], origin));
        }
        if !self.is_leaf(lit) {
            self.tasks.push((Clause::new(), lit, origin));
        }
    }

    /// Makes `lit` imply its gate.
    fn name(&mut self, lit: Lit) {
        if !self.is_leaf(lit) && self.named.insert(lit) {
            self.tasks.push((smallvec![!lit], lit, Origin::NONE));
        }
    }
}
