//! The C interface. `include/eqcad.h` declares it and states what each function needs of its caller,
//! which is what the `unsafe` here relies on; a test keeps the two in step.

#![allow(unsafe_code)]

mod handle;
mod limits;
mod session;
mod theory;

use std::ffi::c_char;

#[unsafe(no_mangle)]
extern "C" fn eqcad_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
