//! Watches the resident size of the process.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// Reading the resident size is a system call, so it is rationed.
const READING_INTERVAL: Duration = Duration::from_millis(2);
/// What a check that starts above the limit may add, and how far above it may start.
const FRESH_BYTES: usize = 2 << 20;
const RETAINED_BYTES: usize = 64 << 20;

#[derive(Clone, Debug)]
pub(super) struct MemoryWatch {
    limit: usize,
    next_reading: Cell<Instant>,
    growth: Cell<Option<Growth>>,
}

/// The state of a watch, for a later one to go on from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Readings {
    limit: usize,
    next_reading: Instant,
    growth: Option<Growth>,
}

/// What the readings so far have shown, in bytes.
#[derive(Clone, Copy, Debug)]
struct Growth {
    ceiling: usize,
    resident: usize,
    /// The largest rise from one reading to the next.
    leap: usize,
}

impl MemoryWatch {
    pub(super) fn new(limit: usize) -> Self {
        MemoryWatch {
            limit,
            next_reading: Cell::new(Instant::now() + READING_INTERVAL),
            growth: Cell::new(None),
        }
    }

    /// Takes over the readings of an earlier watch on the same limit.
    pub(super) fn resume(&mut self, earlier: Readings) {
        if earlier.limit == self.limit {
            self.next_reading.set(earlier.next_reading);
            self.growth.set(earlier.growth);
        }
        // What other work has added in a long pause is no leap.
        if let Some(growth) = self.growth.get()
            && Instant::now() >= self.next_reading.get() + READING_INTERVAL
        {
            self.growth.set(Some(Growth { resident: resident_size(), ..growth }));
        }
    }

    pub(super) fn readings(&self) -> Readings {
        Readings { limit: self.limit, next_reading: self.next_reading.get(), growth: self.growth.get() }
    }

    pub(super) fn limit(&self) -> usize {
        self.limit
    }

    pub(super) fn is_full(&self) -> bool {
        let now = Instant::now();
        if now < self.next_reading.get() {
            return false;
        }
        self.next_reading.set(now + READING_INTERVAL);
        let resident = resident_size();
        let growth = self.growth.get().unwrap_or(Growth::starting_at(resident, self.limit)).then(resident);
        self.growth.set(Some(growth));
        growth.is_full()
    }
}

pub(super) fn resident_size() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

impl Growth {
    /// Allocators are slow to return what an earlier check freed, so a check that starts a little above the
    /// limit may run for as long as it reuses that memory.
    fn starting_at(resident: usize, limit: usize) -> Self {
        let ceiling = (resident + FRESH_BYTES).clamp(limit, limit.saturating_add(RETAINED_BYTES));
        Growth { ceiling, resident, leap: 0 }
    }

    fn then(self, resident: usize) -> Self {
        Growth { resident, leap: self.leap.max(resident.saturating_sub(self.resident)), ..self }
    }

    /// Nothing can stop a table that is doubling or a polynomial that is being copied, so there must be
    /// room for a leap twice as large as the largest so far.
    fn is_full(self) -> bool {
        self.resident + 2 * self.leap > self.ceiling
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reading, in megabytes, at which a limit of 500 ends the work.
    fn stop(mut readings: impl Iterator<Item = usize>) -> Option<usize> {
        let mut growth = Growth::starting_at(readings.next()? << 20, 500 << 20);
        readings.find(|&megabytes| {
            growth = growth.then(megabytes << 20);
            growth.is_full()
        })
    }

    #[test]
    fn steady_growth_gets_nearly_all_of_the_limit() {
        assert_eq!(stop(10..), Some(499));
    }

    #[test]
    fn doubling_stops_before_the_leap_over_the_limit() {
        assert_eq!(stop((0..).map(|doublings| 15 << doublings)), Some(480));
        assert_eq!(stop((0..).map(|doublings| 20 << doublings)), Some(320));
    }

    #[test]
    fn memory_left_by_an_earlier_check_can_be_reused_but_not_added_to() {
        assert_eq!(stop([520; 5].into_iter()), None);
        assert_eq!(stop(520..), Some(521));
        assert_eq!(stop([700; 5].into_iter()), Some(700));
    }
}
