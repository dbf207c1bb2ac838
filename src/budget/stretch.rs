//! Logs each long stretch of work between two polls, under `RUST_LOG=eqcad::polls=debug`.
//!
//! No type can show that a loop polls often enough, so tests measure it.

use std::cell::Cell;
use std::panic::Location;
use std::time::{Duration, Instant};

use log::Level;

use super::memory::resident_size;

const TARGET: &str = "eqcad::polls";
const NOTABLE: Duration = Duration::from_millis(10);
/// Reading the resident size is a system call, so it is rationed.
const READING_INTERVAL: Duration = Duration::from_millis(1);

#[derive(Clone, Copy)]
struct Poll {
    place: &'static Location<'static>,
    time: Instant,
    /// The latest reading of the resident size, and when it was taken.
    resident: (usize, Instant),
}

thread_local! {
    static LAST: Cell<Option<Poll>> = const { Cell::new(None) };
}

fn is_enabled() -> bool {
    log::log_enabled!(target: TARGET, Level::Debug)
}

/// Starts to measure, unless this thread is doing so.
#[track_caller]
pub(super) fn begin() {
    if is_enabled() && LAST.get().is_none() {
        note(Location::caller());
    }
}

/// Ends the measuring, since what follows is the caller's time.
#[track_caller]
pub(crate) fn end() {
    if is_enabled() {
        note(Location::caller());
        LAST.set(None);
    }
}

pub(super) fn note(place: &'static Location<'static>) {
    if !is_enabled() {
        return;
    }
    let (time, last) = (Instant::now(), LAST.get());
    let recent = last.map(|last| last.resident).filter(|reading| time - reading.1 < READING_INTERVAL);
    let resident = recent.unwrap_or_else(|| (resident_size(), time));
    if let Some(last) = last.filter(|last| time - last.time >= NOTABLE) {
        let (length, growth) =
            ((time - last.time).as_millis(), resident.0.saturating_sub(last.resident.0) >> 20);
        let [from, to] = [last.place, place].map(|place| format!("{}:{}", place.file(), place.line()));
        log::debug!(target: TARGET, "stretch of {length} ms and {growth} MB from {from} to {to}");
    }
    LAST.set(Some(Poll { place, time, resident }));
}
