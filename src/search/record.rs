//! Remembers which worker answered the last checks. The next check is much like them, so that worker
//! gets a head start.

use super::plan::Method;

/// The head start, as a multiple of what the recent checks cost.
const LEAD: u64 = 4;

/// A worker, and the steps that it may use before the others start.
#[derive(Clone, Copy)]
pub(super) struct HeadStart {
    pub(super) method: Method,
    pub(super) steps: u64,
}

#[derive(Default)]
pub(super) struct Record {
    /// The winner of the last check, with a fading maximum of the winners' steps.
    favourite: Option<HeadStart>,
    /// The winner of the present check's hardest search so far, with its steps.
    leader: Option<HeadStart>,
}

impl Record {
    pub(super) fn head_start(&self) -> Option<HeadStart> {
        self.favourite.map(|favourite| HeadStart { steps: favourite.steps.saturating_mul(LEAD), ..favourite })
    }

    pub(super) fn note_win(&mut self, method: Method, steps: u64) {
        if self.leader.is_none_or(|leader| leader.steps < steps) {
            self.leader = Some(HeadStart { method, steps });
        }
    }

    /// The parts of one check are not alike, so a win counts only from the next.
    pub(super) fn close_check(&mut self) {
        if let Some(leader) = self.leader.take() {
            let earlier = self.favourite.map_or(0, |favourite| favourite.steps / 2);
            self.favourite = Some(HeadStart { steps: leader.steps.max(earlier), ..leader });
        }
    }
}
