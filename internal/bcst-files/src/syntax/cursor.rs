//! A place in the text, and what may stand between keys and values.

use std::ops::Range;

/// Why a text is not TOML.
pub(crate) enum SyntaxError {
    /// The key that stands here has a value already.
    GivenTwice(Range<usize>),
    /// The nesting passes the limit at this offset.
    TooDeep(usize),
    /// What is wrong at this offset, and how to fix it.
    Other(usize, &'static str),
}

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl Cursor<'_> {
    pub fn peek(&self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        if self.at < bytes.len() {
            Some(bytes[self.at])
        } else {
            None
        }
    }

    /// Steps over `expected` if that comes next.
    pub fn eat(&mut self, expected: u8) -> bool {
        let is_next = matches!(self.peek(), Some(byte) if byte == expected);
        self.at += is_next as usize;
        is_next
    }

    pub fn expect(&mut self, expected: u8, cause: &'static str) -> Result<(), SyntaxError> {
        if self.eat(expected) {
            Ok(())
        } else {
            Err(self.error(cause))
        }
    }

    pub fn skip_while(&mut self, wanted: fn(u8) -> bool) {
        while matches!(self.peek(), Some(byte) if wanted(byte)) {
            self.at += 1;
        }
    }

    pub fn skip_spaces(&mut self) {
        self.skip_while(|byte| byte == b' ' || byte == b'\t');
    }

    /// Steps over spaces, a comment and a line end. Says whether the line or the text ended there.
    pub fn finish_line(&mut self) -> Result<bool, SyntaxError> {
        self.skip_spaces();
        let has_comment = self.eat(b'#');
        if has_comment {
            self.skip_while(|byte| !is_control(byte));
        }
        let has_ended = self.eat_line_end() || self.peek().is_none();
        if has_comment && !has_ended {
            return Err(self.error("a comment cannot hold a control character; remove it"));
        }
        Ok(has_ended)
    }

    pub fn eat_line_end(&mut self) -> bool {
        // Mixed line ends, as in `\r\r\n`, can leave a `\r\n` in a `Source`.
        if self.eat(b'\r') && !matches!(self.peek(), Some(b'\n')) {
            self.at -= 1;
        }
        self.eat(b'\n')
    }

    /// Steps over spaces, comments and line ends.
    pub fn skip_blank_lines(&mut self) -> Result<(), SyntaxError> {
        while self.finish_line()? && self.peek().is_some() {}
        Ok(())
    }

    pub fn error(&self, cause: &'static str) -> SyntaxError {
        SyntaxError::Other(self.at, cause)
    }
}

/// Whether TOML forbids this byte in comments and strings of one line.
pub(super) fn is_control(byte: u8) -> bool {
    (byte < b' ' && byte != b'\t') || byte == 0x7f
}
