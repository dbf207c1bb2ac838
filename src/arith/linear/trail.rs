//! The stack of asserted literals, the bounds that they set, and the literals that those imply.

use smallvec::smallvec;

use super::{Linear, Mark, Reasons, sign_against};
use crate::algebra::{Relation, Sign};
use crate::arith::Literal;
use crate::arith::simplex::{Bound, Column, Delta, Side};

impl Linear {
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    pub(crate) fn push(&mut self) {
        let bounds = self.simplex.checkpoint();
        self.levels.push(Mark { asserted: self.asserted.len(), implied: self.implied.len(), bounds });
    }

    pub(crate) fn pop_to(&mut self, level: usize) {
        let Some(start) = self.levels.drain(level..).next() else { return };
        for literal in self.asserted.drain(start.asserted..) {
            self.records[literal.constraint().index()].asserted[usize::from(literal.is_positive())] = false;
        }
        for literal in self.implied.drain(start.implied..) {
            self.records[literal.constraint().index()].implied = None;
        }
        self.implied_taken = self.implied_taken.min(start.implied);
        self.simplex.restore(start.bounds);
        self.conflict.take_if(|conflict| conflict.1 > level);
    }

    /// The same constraints, levels and implied literals, on a new simplex.
    pub(crate) fn rebuilt(&self) -> Linear {
        let mut copy = Linear { integers: self.integers.clone(), ..Linear::default() };
        self.records.iter().for_each(|record| _ = copy.insert((record.poly.clone(), record.relation)));
        let mut done = 0;
        for mark in &self.levels {
            self.asserted[done..mark.asserted].iter().for_each(|&literal| copy.assert(literal));
            copy.levels.push(Mark { bounds: copy.simplex.checkpoint(), ..*mark });
            done = mark.asserted;
        }
        self.asserted[done..].iter().for_each(|&literal| copy.assert(literal));
        for (own, record) in copy.records.iter_mut().zip(&self.records) {
            (own.auxiliary, own.implied) = (record.auxiliary, record.implied.clone());
        }
        Linear { implied: self.implied.clone(), implied_taken: self.implied_taken, ..copy }
    }

    pub(crate) fn assert(&mut self, literal: Literal) {
        let record = &mut self.records[literal.constraint().index()];
        if std::mem::replace(&mut record.asserted[usize::from(literal.is_positive())], true) {
            return;
        }
        self.asserted.push(literal);
        if self.conflict.is_none()
            && let Err(conflict) = self.apply(literal)
        {
            self.conflict = Some((conflict, self.level()));
        }
    }

    fn apply(&mut self, literal: Literal) -> Result<(), Vec<Literal>> {
        let (record, relation) = (self.record(literal), self.meaning(literal).1);
        if record.asserted == [true; 2] {
            return Err(vec![literal, !literal]);
        }
        let (Some(column), threshold) = (record.column, record.threshold.clone()) else {
            return if relation.holds(-record.threshold.sign()) { Ok(()) } else { Err(vec![literal]) };
        };
        let bounds: &[(Side, i64)] = match relation {
            Relation::Lt => &[(Side::Upper, -1)],
            Relation::Le => &[(Side::Upper, 0)],
            Relation::Eq => &[(Side::Lower, 0), (Side::Upper, 0)],
            Relation::Ne => {
                return self
                    .refute(literal)
                    .map_or(Ok(()), |reasons| Err([&reasons[..], &[literal]].concat()));
            }
            Relation::Ge => &[(Side::Lower, 0)],
            Relation::Gt => &[(Side::Lower, 1)],
        };
        let (is_whole, mut tightened) = (record.is_whole, false);
        for &(side, epsilon) in bounds {
            let value = Delta::new(threshold.clone(), epsilon);
            let bound =
                Bound { value: if is_whole { value.rounded_inwards(side) } else { value }, reason: literal };
            tightened |= self.simplex.tighten(column, side, bound).map_err(|other| vec![literal, other])?;
        }
        if tightened { self.propagate(column) } else { Ok(()) }
    }

    /// Finds the constraints on `column` that its bounds settle.
    fn propagate(&mut self, column: Column) -> Result<(), Vec<Literal>> {
        for index in 0..self.constraints_on[column].len() {
            let id = self.constraints_on[column][index];
            if self.records[id.index()].implied.is_some() {
                continue;
            }
            for literal in [id.literal(true), id.literal(false)] {
                if self.is_asserted(!literal) {
                    continue;
                }
                let Some(reasons) = self.refute(literal) else { continue };
                if self.is_asserted(literal) {
                    return Err([&reasons[..], &[literal]].concat());
                }
                self.records[id.index()].implied = Some((!literal.is_positive(), reasons));
                self.implied.push(!literal);
                break;
            }
        }
        Ok(())
    }

    fn is_asserted(&self, literal: Literal) -> bool {
        self.record(literal).asserted[usize::from(literal.is_positive())]
    }

    /// The reasons of the bounds on its column that `literal` contradicts.
    fn refute(&self, literal: Literal) -> Option<Reasons> {
        let (record, relation) = (self.record(literal), self.meaning(literal).1);
        // A bound refutes the literal on its side by reaching the threshold, or only by passing it.
        let beyond = |side: Side, must_pass: bool| {
            let bound = self.simplex.bound(record.column?, side)?;
            let offset = sign_against(&bound.value, &record.threshold);
            let outward = if side == Side::Lower { Sign::Positive } else { Sign::Negative };
            (offset == outward || (offset == Sign::Zero && !must_pass)).then_some(bound.reason)
        };
        let reason = match relation {
            Relation::Lt | Relation::Le => beyond(Side::Lower, relation == Relation::Le),
            Relation::Gt | Relation::Ge => beyond(Side::Upper, relation == Relation::Ge),
            Relation::Eq => beyond(Side::Lower, true).or_else(|| beyond(Side::Upper, true)),
            Relation::Ne => return Some(smallvec![beyond(Side::Lower, false)?, beyond(Side::Upper, false)?]),
        };
        reason.map(|reason| smallvec![reason])
    }

    pub(crate) fn take_implied(&mut self) -> Vec<Literal> {
        let start = std::mem::replace(&mut self.implied_taken, self.implied.len());
        self.implied[start..].to_vec()
    }

    pub(crate) fn explain(&self, literal: Literal) -> Option<Vec<Literal>> {
        let (positive, reasons) = self.record(literal).implied.as_ref()?;
        (*positive == literal.is_positive()).then(|| reasons.to_vec())
    }
}
