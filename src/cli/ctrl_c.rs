//! Ctrl-C ends the check that is running. At any other time, or pressed again, it ends the process.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use eqcad::Interrupt;
use signal_hook::consts::SIGINT;

pub struct CtrlC {
    pub interrupt: Interrupt,
    is_fatal: Arc<AtomicBool>,
}

impl CtrlC {
    pub fn install() -> io::Result<Self> {
        let (raised, is_fatal) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(true)));
        signal_hook::flag::register_conditional_default(SIGINT, is_fatal.clone())?;
        signal_hook::flag::register(SIGINT, is_fatal.clone())?;
        signal_hook::flag::register(SIGINT, raised.clone())?;
        Ok(CtrlC { interrupt: raised.into(), is_fatal })
    }

    pub fn interrupting<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_fatal.store(false, Ordering::SeqCst);
        let result = work();
        self.is_fatal.store(true, Ordering::SeqCst);
        self.interrupt.clear();
        result
    }
}
