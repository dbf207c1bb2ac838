//! Reads times and sizes from arguments.

use std::time::Duration;

pub fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

pub fn milliseconds(text: &str) -> Result<Duration, String> {
    text.parse().map(Duration::from_millis).map_err(|_| "expected a whole number of milliseconds".to_owned())
}

/// A number of megabytes of 2^20 bytes, in bytes.
pub fn megabytes(text: &str) -> Result<usize, String> {
    let bytes = text.parse::<usize>().ok().and_then(|megabytes| megabytes.checked_mul(1 << 20));
    bytes.ok_or_else(|| "expected a whole number of megabytes".to_owned())
}
