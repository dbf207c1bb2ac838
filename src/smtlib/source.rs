//! The bytes of a script, with UTF-16 turned into UTF-8 and the position kept.

use std::io::{self, Read};

use super::error::Position;

const CHUNK: usize = 16 * 1024;

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8, or another encoding that extends ASCII.
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// Without a byte-order mark, UTF-16 shows by the zero half of its first character.
    fn detect(start: &[u8]) -> Self {
        match start {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Bytes,
        }
    }
}

/// Waits for input only when the next byte is asked for, so that a client can wait for each response.
pub(super) struct Source<'a> {
    input: Box<dyn Read + 'a>,
    encoding: Option<Encoding>,
    undecoded: Vec<u8>,
    decoded: Vec<u8>,
    next: usize,
    ended: bool,
    after_carriage_return: bool,
    /// A failed read ends the input, and is kept here for the reader to report.
    pub(super) failure: Option<io::Error>,
    pub(super) position: Position,
}

impl<'a> Source<'a> {
    pub(super) fn new(input: Box<dyn Read + 'a>) -> Self {
        Source {
            input,
            encoding: None,
            undecoded: Vec::new(),
            decoded: Vec::new(),
            next: 0,
            ended: false,
            after_carriage_return: false,
            failure: None,
            position: Position { line: 1, column: 1 },
        }
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        if self.next == self.decoded.len() {
            self.refill();
        }
        self.decoded.get(self.next).copied()
    }

    /// Takes one byte. Each of LF, CR and CRLF is one line end, and comes out as LF.
    #[inline]
    pub(super) fn take(&mut self) -> Option<u8> {
        let mut byte = self.peek()?;
        self.next += 1;
        if byte == b'\n' && self.after_carriage_return {
            self.after_carriage_return = false;
            return self.take();
        }
        self.after_carriage_return = byte == b'\r';
        if matches!(byte, b'\n' | b'\r') {
            self.position = Position { line: self.position.line.saturating_add(1), column: 1 };
            byte = b'\n';
        } else if !is_continuation(byte) {
            self.position.column = self.position.column.saturating_add(1);
        }
        Some(byte)
    }

    /// Takes a space, or half of a CRLF, without looking at what follows.
    #[inline]
    pub(super) fn skip_space(&mut self) {
        if self.after_carriage_return && self.peek() == Some(b'\n') {
            self.after_carriage_return = false;
            self.next += 1;
        } else {
            self.take();
        }
    }

    /// Takes one character that is not ASCII; `None` if its bytes are not UTF-8.
    pub(super) fn take_character(&mut self) -> Option<char> {
        let mut bytes = vec![self.take()?];
        while bytes.len() < 4 && self.peek().is_some_and(is_continuation) {
            bytes.extend(self.take());
        }
        str::from_utf8(&bytes).ok()?.chars().next()
    }

    /// Moves to `text` the bytes that `accept` takes, which must be ASCII and no line end.
    #[inline]
    pub(super) fn take_while(&mut self, accept: impl Fn(u8) -> bool, text: &mut String, limit: usize) {
        self.after_carriage_return = false;
        while self.peek().is_some_and(&accept) {
            let rest = &self.decoded[self.next..];
            let length = rest.iter().position(|&byte| !accept(byte)).unwrap_or(rest.len());
            if text.len() <= limit {
                text.extend(rest[..length].iter().map(|&byte| char::from(byte & 0x7F)));
            }
            self.next += length;
            self.position.column = self.position.column.saturating_add(length as u32);
        }
    }

    #[cold]
    fn refill(&mut self) {
        self.decoded.clear();
        self.next = 0;
        while self.decoded.is_empty() && !self.ended {
            self.read_chunk();
            if self.undecoded.len() < 2 && self.encoding.is_none() && !self.ended {
                continue;
            }
            match *self.encoding.get_or_insert_with(|| Encoding::detect(&self.undecoded)) {
                Encoding::Bytes => std::mem::swap(&mut self.decoded, &mut self.undecoded),
                Encoding::Utf16(unit) => self.decode_utf16(unit),
            }
        }
    }

    fn read_chunk(&mut self) {
        let kept = self.undecoded.len();
        self.undecoded.resize(kept + CHUNK, 0);
        let count = loop {
            match self.input.read(&mut self.undecoded[kept..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.failure = Some(error);
                    break 0;
                }
            }
        };
        self.undecoded.truncate(kept + count);
        self.ended = count == 0;
    }

    fn decode_utf16(&mut self, unit: fn([u8; 2]) -> u16) {
        let mut units: Vec<u16> = self.undecoded.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        // The second half of a surrogate pair may be in the next chunk.
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        self.undecoded.drain(..2 * units.len());
        self.decoded.extend_from_slice(String::from_utf16_lossy(&units).as_bytes());
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
