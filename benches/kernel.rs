//! Times the algebra kernel on a trace: `cargo bench --features replay [-- TRACE]`.
//!
//! Without a trace it times lifting over towers of algebraic numbers. Each line of output holds the
//! nanoseconds, the steps and the results of one operation.

use std::io::Write;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::io::Result<()> {
    let path = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let trace = path.map_or(Ok(include_str!("lifting.trace").into()), std::fs::read_to_string)?;
    let mut limits = eqcad::Limits::default();
    limits.time = Some(Duration::from_secs(5));
    let mut output = std::io::stdout().lock();
    for line in trace.lines().filter(|line| !line.starts_with('#')) {
        writeln!(output, "{}", eqcad::replay(line, &limits).as_deref().unwrap_or("failed"))?;
    }
    Ok(())
}
