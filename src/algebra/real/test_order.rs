//! Gives numbers the infallible comparisons that only tests may have.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::{Exact, Real, Value};
use crate::budget::Budget;

impl PartialEq for Real {
    fn eq(&self, other: &Real) -> bool {
        self.equals(other, &Budget::unlimited()).unwrap()
    }
}

impl Eq for Real {}

impl Ord for Real {
    fn cmp(&self, other: &Real) -> Ordering {
        self.compare(other, &Budget::unlimited()).unwrap()
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Real) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Exact::of(self, &Budget::unlimited()).unwrap().hash(state);
    }
}

impl From<&Real> for Value {
    fn from(value: &Real) -> Value {
        Value::at_any_cost(value)
    }
}
