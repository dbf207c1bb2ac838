//! Limits on a check, and the meter that every long loop polls.

mod memory;
mod meter;
mod overtime;
mod progress;
mod stretch;
mod unbilled;
mod watch;

use std::cell::Cell;
use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use self::memory::MemoryWatch;
pub(crate) use self::memory::Readings;
pub(crate) use self::meter::{Later, Meter};
use self::overtime::Overtime;
pub use self::progress::Progress;
pub(crate) use self::stretch::end as end_of_stretch;
pub(crate) use self::unbilled::bill_later;
pub use self::watch::Watch;

/// Why a check ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit passed.
    #[error("timeout")]
    Timeout,
    /// The step limit was reached.
    #[error("resourceout")]
    Steps,
    /// The process reached the memory limit, or was about to.
    #[error("memout")]
    Memory,
    /// [`Interrupt::raise`] was called.
    #[error("interrupted")]
    Interrupted,
    /// The method asked for cannot decide this input, or a size limit was passed.
    #[error("incomplete")]
    Incomplete,
    /// The check ran into a defect in eqcad. What it had computed is dropped, and the assertions stand.
    #[error("internal-error")]
    Internal,
}

/// The result of work that a limit can end.
pub(crate) type Budgeted<T> = Result<T, Reason>;

/// A flag that ends a running check from another thread. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Ends the running check, and every later one until [`clear`](Self::clear) is called.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets checks run again.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is up.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Interrupt(flag)
    }
}

/// What one check may use. The default has no limits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Wall-clock time.
    pub time: Option<Duration>,
    /// A moment at which every check ends, whenever it began.
    pub deadline: Option<Instant>,
    /// Units of work, counted alike on every machine. One is roughly ten nanoseconds.
    pub steps: Option<u64>,
    /// Resident memory of the whole process, in bytes.
    pub memory: Option<usize>,
    /// Ends the check when raised.
    pub interrupt: Interrupt,
    pub(crate) overtime: Overtime,
}

impl Limits {
    /// These limits for several calls together, with the time counted from now.
    pub(crate) fn starting_now(&self) -> Limits {
        Limits { time: None, deadline: self.end(), ..self.clone() }
    }

    /// For work whose steps are not the check's: building terms, and showing results.
    pub(crate) fn without_steps(&self) -> Limits {
        Limits { steps: None, ..self.clone() }
    }

    fn end(&self) -> Option<Instant> {
        self.time.and_then(|time| Instant::now().checked_add(time)).into_iter().chain(self.deadline).min()
    }
}

/// Steps between looks at the clock and the flags.
const POLL_INTERVAL: u64 = 5_000;
/// So many levels of [`Budget::nested`] fit into any thread's stack.
const MAX_NESTING: u32 = 256;

/// The meter of one check on one thread. A step should cost about ten nanoseconds, since the
/// schedule shares time by counting them.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    step_limit: Cell<u64>,
    nesting: Cell<u32>,
    /// Before this count only the limit on steps applies.
    grace: u64,
    /// Before this count the clock and the interrupt do not.
    patience: u64,
    deadline: Option<Instant>,
    memory: Option<MemoryWatch>,
    interrupts: Vec<Interrupt>,
    /// What the grace is drawn from, if a limit had passed at the start.
    overtime: Option<Overtime>,
}

impl Budget {
    pub(crate) fn new(limits: &Limits) -> Self {
        // What earlier calls on this thread left must not change the count.
        unbilled::take();
        stretch::begin();
        Budget {
            step_limit: Cell::new(limits.steps.unwrap_or(u64::MAX)),
            deadline: limits.end(),
            memory: limits.memory.map(MemoryWatch::new),
            interrupts: vec![limits.interrupt.clone()],
            ..Budget::EMPTY
        }
    }

    #[expect(clippy::declare_interior_mutable_const, reason = "each use is meant to be a fresh copy")]
    const EMPTY: Budget = Budget {
        spent: Cell::new(0),
        next_poll: Cell::new(0),
        step_limit: Cell::new(u64::MAX),
        nesting: Cell::new(0),
        grace: 0,
        patience: 0,
        deadline: None,
        memory: None,
        interrupts: Vec::new(),
        overtime: None,
    };

    /// For tests, and for public calls that are given no limits. `clippy.toml` makes each other use say why.
    pub(crate) fn unlimited() -> Self {
        Budget::EMPTY
    }

    /// For showing a result, which was paid for by its check: cheap values are given whatever the time.
    pub(crate) fn for_value(limits: &Limits) -> Self {
        let budget = Budget::new(limits);
        if budget.look_at_clock().is_ok() {
            return budget.with_grace(limits.overtime.renew());
        }
        Budget { overtime: Some(limits.overtime.clone()), ..budget.with_grace(limits.overtime.left()) }
    }

    /// Lets the first `steps` run whatever the clock, the memory and the interrupt say.
    pub(crate) fn with_grace(self, steps: u64) -> Self {
        Budget { grace: steps, ..self }
    }

    /// Lets the first `steps` run whatever the clock and the interrupt say.
    pub(crate) fn with_patience(self, steps: u64) -> Self {
        Budget { patience: steps, ..self }
    }

    /// Goes on watching the memory where `earlier` left off, so that growth in small parts adds up.
    pub(crate) fn following(mut self, earlier: Option<Readings>) -> Self {
        if let (Some(own), Some(earlier)) = (&mut self.memory, earlier) {
            own.resume(earlier);
        }
        self
    }

    pub(crate) fn readings(&self) -> Option<Readings> {
        self.memory.as_ref().map(MemoryWatch::readings)
    }

    /// What is left, for a call that makes a budget of its own.
    pub(crate) fn rest(&self) -> Limits {
        Limits {
            time: None,
            deadline: self.deadline,
            steps: Some(self.step_limit.get().saturating_sub(self.spent())),
            memory: self.memory.as_ref().map(MemoryWatch::limit),
            interrupt: self.interrupts.first().cloned().unwrap_or_default(),
            overtime: Overtime::default(),
        }
    }

    /// A copy for another thread, which `cancel` also stops.
    pub(crate) fn fork(&self, cancel: &Interrupt) -> Self {
        let mut fork = self.clone();
        fork.interrupts.push(cancel.clone());
        fork
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Fails as if the steps had been used up, unless at least `steps` are left.
    pub(crate) fn demand(&self, steps: u64) -> Budgeted<()> {
        if self.step_limit.get().saturating_sub(self.spent()) >= steps {
            return Ok(());
        }
        self.spent.set(self.spent().max(self.step_limit.get()));
        self.poll()
    }

    /// Counts work where stopping is awkward; the next `spend` notices.
    #[inline]
    pub(crate) fn charge(&self, steps: usize) {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
    }

    /// Counts work, and fails if a limit has been reached.
    #[inline]
    #[track_caller]
    pub(crate) fn spend(&self, steps: usize) -> Budgeted<()> {
        self.charge(steps);
        if self.spent.get() < self.next_poll.get() && !unbilled::is_pending() { Ok(()) } else { self.poll() }
    }

    /// Polls if there has been long arithmetic: for loops whose ordinary cost is counted elsewhere.
    #[inline]
    #[track_caller]
    pub(crate) fn settle(&self) -> Budgeted<()> {
        if unbilled::is_pending() { self.poll() } else { Ok(()) }
    }

    /// Runs `work` for at most `steps` more steps; `None` means that those ran out.
    pub(crate) fn slice<T>(&self, steps: u64, work: impl FnOnce() -> Budgeted<T>) -> Budgeted<Option<T>> {
        let outer = self.step_limit.get();
        self.step_limit.set(outer.min(self.spent().saturating_add(steps)));
        self.next_poll.set(self.next_poll.get().min(self.step_limit.get()));
        let result = work();
        self.step_limit.set(outer);
        match result {
            Err(Reason::Steps) if self.spent() < outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// The step count at which work stops now, for [`Budget::outside_slices`].
    pub(crate) fn step_limit(&self) -> u64 {
        self.step_limit.get()
    }

    /// Runs other work up to the step limit `outer`. The slices that began since that held do not pay for it.
    pub(crate) fn outside_slices<T>(&self, outer: u64, work: impl FnOnce() -> T) -> T {
        let (inner, before) = (self.step_limit.replace(outer), self.spent());
        let result = work();
        self.step_limit.set(outer.min(inner.saturating_add(self.spent() - before)));
        self.next_poll.set(self.next_poll.get().min(self.step_limit.get()));
        result
    }

    /// Runs one more level of a recursion that follows the size of the problem, unless it is too deep.
    pub(crate) fn nested<T>(&self, work: impl FnOnce() -> Budgeted<T>) -> Budgeted<T> {
        let nesting = self.nesting.get();
        if nesting == MAX_NESTING {
            return Err(Reason::Incomplete);
        }
        self.nesting.set(nesting + 1);
        let result = work();
        self.nesting.set(nesting);
        result
    }

    /// [`Budget::slice`] for optional work: `None` also if it runs into a limit on size.
    pub(crate) fn attempt<T>(&self, steps: u64, work: impl FnOnce() -> Budgeted<T>) -> Budgeted<Option<T>> {
        match self.slice(steps, work) {
            Err(Reason::Incomplete) => Ok(None),
            outcome => outcome,
        }
    }

    #[cold]
    #[track_caller]
    fn poll(&self) -> Budgeted<()> {
        stretch::note(Location::caller());
        self.charge(unbilled::take());
        if let Some(overtime) = &self.overtime {
            overtime.lower_to(self.grace.saturating_sub(self.spent()));
        }
        if self.spent() >= self.grace {
            self.look_outside()?;
        }
        if self.spent() >= self.step_limit.get() {
            return Err(Reason::Steps);
        }
        self.next_poll.set(self.spent().saturating_add(POLL_INTERVAL).min(self.step_limit.get()));
        Ok(())
    }

    fn look_outside(&self) -> Budgeted<()> {
        if self.spent() >= self.patience {
            self.look_at_clock()?;
        }
        self.check_memory()
    }

    fn look_at_clock(&self) -> Budgeted<()> {
        if self.interrupts.iter().any(Interrupt::is_raised) {
            return Err(Reason::Interrupted);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Reason::Timeout)
        } else {
            Ok(())
        }
    }

    /// Polls the memory alone, grace or not.
    pub(crate) fn check_memory(&self) -> Budgeted<()> {
        if self.memory.as_ref().is_some_and(MemoryWatch::is_full) { Err(Reason::Memory) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(budget: &Budget) -> Budgeted<()> {
        loop {
            budget.spend(7)?;
        }
    }

    #[test]
    fn a_slice_ends_without_ending_the_check() {
        let budget = Budget::new(&Limits { steps: Some(1000), ..Limits::default() });
        assert_eq!(budget.slice(100, || spin(&budget)), Ok(None));
        assert_eq!(budget.spent(), 105);
        assert_eq!(budget.slice(5000, || spin(&budget)), Err(Reason::Steps));
    }

    #[test]
    fn work_without_a_budget_counts_towards_the_one_that_is_running() {
        bill_later(1 << 30);
        let budget = Budget::new(&Limits { steps: Some(10_000), ..Limits::default() });
        assert_eq!(budget.spend(1), Ok(()));
        bill_later(20_000);
        assert_eq!(budget.spend(1), Err(Reason::Steps));
        assert_eq!(budget.spent(), 20_002);
    }

    #[test]
    fn values_that_are_read_past_the_deadline_share_one_grace() {
        let mut limits = Limits { deadline: Some(Instant::now()), ..Limits::default() };
        let read = |limits: &Limits, steps| Budget::for_value(&limits.clone()).spend(steps);
        assert_eq!(read(&limits, 3_000_000), Ok(()));
        assert_eq!(read(&limits, 3_000_000), Err(Reason::Timeout));
        assert_eq!(read(&limits, 100), Ok(()));
        let deadline = limits.deadline.take();
        assert_eq!(read(&limits, 9_000_000), Ok(()));
        assert_eq!(read(&Limits { deadline, ..limits }, 3_000_000), Ok(()));
    }

    #[test]
    fn a_recursion_is_refused_before_it_fills_the_stack() {
        fn descend(levels: u32, budget: &Budget) -> Budgeted<()> {
            if levels == 0 { Ok(()) } else { budget.nested(|| descend(levels - 1, budget)) }
        }
        let budget = Budget::unlimited();
        assert_eq!(descend(u32::MAX, &budget), Err(Reason::Incomplete));
        assert_eq!(descend(MAX_NESTING, &budget), Ok(()));
    }

    #[test]
    fn each_limit_gives_its_reason() {
        let stop = |limits: Limits| spin(&Budget::new(&limits)).unwrap_err();
        assert_eq!(stop(Limits { time: Some(Duration::ZERO), ..Limits::default() }), Reason::Timeout);
        assert_eq!(stop(Limits { deadline: Some(Instant::now()), ..Limits::default() }), Reason::Timeout);
        let (budget, mut hoard) = (Budget::new(&Limits { memory: Some(1), ..Limits::default() }), Vec::new());
        let mut grow = || {
            hoard.push(vec![1u8; 1 << 16]);
            budget.spend(1000).err()
        };
        assert_eq!((0..20_000).find_map(|_| grow()), Some(Reason::Memory));
        let limits = Limits::default();
        limits.interrupt.raise();
        assert_eq!(stop(limits), Reason::Interrupted);
    }
}
