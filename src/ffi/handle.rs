//! The boundary: objects that C holds, checks on its pointers, and the catch that stops a panic.

use std::error::Error;
use std::ffi::{CStr, CString, c_char};

use crate::fault;

pub(super) const EQCAD_OK: i32 = 0;
pub(super) const EQCAD_INVALID: i32 = -1;
pub(super) const EQCAD_INTERNAL: i32 = -2;

pub(super) type Fallible<T> = Result<T, Box<dyn Error>>;

pub(super) struct Handle<T> {
    state: T,
    last_error: CString,
    /// After a panic the state may be inconsistent, so no answer is taken from it again.
    is_poisoned: bool,
}

/// Null if `make` fails.
pub(super) fn create<T>(make: impl FnOnce() -> Fallible<T>) -> *mut Handle<T> {
    match fault::catch(make) {
        Ok(Ok(state)) => {
            Box::into_raw(Box::new(Handle { state, last_error: CString::default(), is_poisoned: false }))
        }
        _ => std::ptr::null_mut(),
    }
}

/// # Safety
/// `object` is null, or came from `Box::into_raw` and is not used again.
pub(super) unsafe fn destroy<T>(object: *mut T) {
    if !object.is_null() {
        // Nobody is left to tell of a panic.
        let _ = fault::catch(|| drop(unsafe { Box::from_raw(object) }));
    }
}

/// Runs `work` on a handle's state, and turns an error or a panic into a negative status.
pub(super) fn call<T>(handle: Option<&mut Handle<T>>, work: impl FnOnce(&mut T) -> Fallible<i32>) -> i32 {
    let Some(handle) = handle else { return EQCAD_INVALID };
    if handle.is_poisoned {
        return EQCAD_INTERNAL;
    }
    let (status, message) = match fault::catch(|| work(&mut handle.state)) {
        Ok(Ok(status)) => return status,
        Ok(Err(error)) => (EQCAD_INVALID, error.to_string()),
        Err(message) => {
            handle.is_poisoned = true;
            (EQCAD_INTERNAL, message)
        }
    };
    handle.last_error = c_string(&message);
    status
}

pub(super) fn last_error<T>(handle: Option<&Handle<T>>) -> *const c_char {
    handle.map_or(c"the handle is null", |handle| &handle.last_error).as_ptr()
}

pub(super) fn required<T>(pointer: Option<T>) -> Fallible<T> {
    Ok(pointer.ok_or("a pointer is null")?)
}

/// # Safety
/// `data` is null, or points to `count` values that stay as they are during the call.
pub(super) unsafe fn slice<'a, T>(data: *const T, count: usize) -> Fallible<&'a [T]> {
    match (count, data.is_null()) {
        (0, _) => Ok(&[]),
        (_, true) => Err("an array is null but its count is not zero".into()),
        (_, false) => Ok(unsafe { std::slice::from_raw_parts(data, count) }),
    }
}

/// # Safety
/// `start` is null, or points to a string that ends in a zero byte and stays as it is during the call.
pub(super) unsafe fn text<'a>(start: *const c_char) -> Fallible<&'a str> {
    Ok(required((!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }))?.to_str()?)
}

/// A zero byte would end the string early, so it becomes a space.
pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_stops_at_the_boundary_and_poisons_the_handle() {
        let mut handle = Handle { state: (), last_error: CString::default(), is_poisoned: false };
        assert_eq!(call(Some(&mut handle), |()| Err("misuse".into())), EQCAD_INVALID);
        assert_eq!(call(Some(&mut handle), |()| Ok(7)), 7);
        assert_eq!(call(Some(&mut handle), |()| panic!("broken")), EQCAD_INTERNAL);
        assert_eq!(call(Some(&mut handle), |()| Ok(7)), EQCAD_INTERNAL);
        assert_eq!(handle.last_error.as_c_str(), c"internal error: broken");
    }
}
