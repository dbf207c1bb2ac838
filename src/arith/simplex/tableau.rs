//! Sparse integer rows that define the basic columns by the others.

use std::cmp::Ordering;

use super::Column;
use crate::algebra::{Int, Rational};
use crate::budget::{Budget, Budgeted};

/// `scale * basic = sum of terms`, with a positive scale, ascending columns and no common factor.
#[derive(Clone, Debug)]
pub(super) struct Row {
    scale: Int,
    pub(super) terms: Vec<(Column, Int)>,
}

impl Row {
    fn find(&self, column: Column) -> Option<usize> {
        self.terms.binary_search_by_key(&column, |term| term.0).ok()
    }

    /// How fast the basic column moves with `column`.
    pub(super) fn rate(&self, column: Column) -> Rational {
        self.find(column)
            .map_or(Rational::ZERO, |index| Rational::new(self.terms[index].1.clone(), self.scale.clone()))
    }

    /// Replaces `column` by its `definition`, and tells `on_change` of each term that comes or goes.
    fn eliminate(&mut self, column: Column, definition: &Row, mut on_change: impl FnMut(Column, bool)) {
        let Some(index) = self.find(column) else { return };
        let (_, weight) = self.terms.remove(index);
        on_change(column, false);
        let common = weight.gcd(&definition.scale);
        let (own, theirs) = (&definition.scale / &common, weight / &common);
        let mut merged = Vec::with_capacity(self.terms.len() + definition.terms.len());
        let mut old = std::mem::take(&mut self.terms).into_iter().peekable();
        let scaled = |value: Int| if own.is_one() { value } else { value * &own };
        for (column, value) in &definition.terms {
            let mut sum = value * &theirs;
            let mut is_new = true;
            while let Some((earlier, value)) = old.next_if(|term| term.0 <= *column) {
                if earlier.cmp(column) == Ordering::Less {
                    merged.push((earlier, scaled(value)));
                } else {
                    sum += &scaled(value);
                    is_new = false;
                }
            }
            if is_new || sum.is_zero() {
                on_change(*column, is_new);
            }
            if !sum.is_zero() {
                merged.push((*column, sum));
            }
        }
        merged.extend(old.map(|(column, value)| (column, scaled(value))));
        self.terms = merged;
        self.scale *= &own;
        self.normalise();
    }

    fn normalise(&mut self) {
        let mut common = self.scale.clone();
        for (_, value) in &self.terms {
            if common.is_one() {
                return;
            }
            common = common.gcd(value);
        }
        self.scale = &self.scale / &common;
        self.terms.iter_mut().for_each(|term| term.1 = &term.1 / &common);
    }

    fn cost(&self) -> usize {
        10 + self.terms.len()
            * if self.scale.words() > 1 { 15 * self.scale.words() } else { 1 + self.scale.bits() / 12 }
    }
}

#[derive(Default)]
pub(super) struct Tableau {
    /// Indexed by basic column.
    rows: Vec<Option<Row>>,
    /// The rows that each column occurs in. Entries go stale, and are weeded out when they are read.
    users: Vec<Vec<Column>>,
    user_counts: Vec<u32>,
    unfinished: Option<Pivot>,
}

/// A column that is becoming basic, its row, and the rows from which it has yet to be eliminated.
struct Pivot {
    entering: Column,
    row: Row,
    users: Vec<Column>,
}

impl Tableau {
    pub(super) fn add_column(&mut self) {
        self.rows.push(None);
        self.users.push(Vec::new());
        self.user_counts.push(0);
    }

    pub(super) fn row(&self, basic: Column) -> Option<&Row> {
        self.rows[basic].as_ref()
    }

    pub(super) fn user_count(&self, column: Column) -> u32 {
        self.user_counts[column]
    }

    /// The basic columns that move with `column`.
    pub(super) fn users(&mut self, column: Column) -> Vec<Column> {
        self.weed(column);
        self.users[column].clone()
    }

    fn weed(&mut self, column: Column) {
        let users = &mut self.users[column];
        if users.len() != self.user_counts[column] as usize {
            users.sort_unstable();
            users.dedup();
            users.retain(|&user| self.rows[user].as_ref().is_some_and(|row| row.find(column).is_some()));
        }
    }

    /// Makes `basic` a basic column that equals `sum`, which may mention other basic columns.
    pub(super) fn define(&mut self, basic: Column, sum: &[(Column, Int)], budget: &Budget) {
        let mut row = Row { scale: Int::ONE, terms: sum.to_vec() };
        for &(column, _) in sum {
            if let Some(definition) = self.row(column) {
                row.eliminate(column, definition, |_, _| {});
                budget.charge(row.cost());
            }
        }
        self.insert(basic, row);
    }

    fn insert(&mut self, basic: Column, row: Row) {
        for &(column, _) in &row.terms {
            self.users[column].push(basic);
            self.user_counts[column] += 1;
        }
        self.rows[basic] = Some(row);
    }

    pub(super) fn remove(&mut self, basic: Column) -> Row {
        let row = self.rows[basic].take().expect("the column is basic");
        row.terms.iter().for_each(|term| self.user_counts[term.0] -= 1);
        row
    }

    /// Begins to swap a basic column with one of its row. Nothing may be read until that is finished.
    pub(super) fn start_pivot(&mut self, leaving: Column, entering: Column) {
        let mut row = self.remove(leaving);
        let (_, weight) = row.terms.remove(row.find(entering).expect("the entering column is in the row"));
        let position = row.terms.partition_point(|term| term.0 < leaving);
        row.terms.insert(position, (leaving, -&row.scale));
        if !weight.is_negative() {
            row.terms.iter_mut().for_each(|term| term.1 = -&term.1);
        }
        row.scale = weight.abs();
        let mut users = self.users(entering);
        users.reverse();
        self.unfinished = Some(Pivot { entering, row, users });
    }

    /// With long numbers one pivot can take seconds, so a limit may end it between two rows.
    pub(super) fn finish_pivot(&mut self, budget: &Budget) -> Budgeted<()> {
        while let Some(Pivot { entering, row, users }) = &mut self.unfinished
            && let Some(user) = users.pop()
        {
            let Some(other) = &mut self.rows[user] else { continue };
            other.eliminate(*entering, row, |column, added| {
                if added {
                    self.users[column].push(user);
                    self.user_counts[column] += 1;
                } else {
                    self.user_counts[column] -= 1;
                }
            });
            budget.spend(other.cost())?;
        }
        let Some(Pivot { entering, row, .. }) = self.unfinished.take() else { return Ok(()) };
        self.users[entering].clear();
        for &(column, _) in &row.terms {
            if self.users[column].len() > 4 * self.user_counts[column] as usize + 32 {
                self.weed(column);
            }
        }
        self.insert(entering, row);
        Ok(())
    }
}
