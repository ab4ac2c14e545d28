//! Decodes the input, cuts it into pieces, and keeps track of lines.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::{memchr, memchr_iter, memrchr2};

use super::tokens::Tokens;
use crate::flatzinc::ReadError;
use crate::flatzinc::error::Fault;

const CHUNK: u64 = 1 << 16;
const EXCERPT_CHARS: usize = 100;

pub struct Splitter<'a> {
    input: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// The current piece of the buffer, with the blanks and comments before it.
    start: usize,
    end: usize,
    /// Lines are counted late, in long stretches: this is the place of `buffer[counted]`.
    place: Place,
    counted: usize,
}

impl<'a> Splitter<'a> {
    pub fn new(input: &'a mut dyn Read) -> io::Result<Self> {
        let mut head = Vec::new();
        input.take(2).read_to_end(&mut head)?;
        // A model starts with an ASCII character, which gives UTF-16 away even without a byte-order mark.
        let encoding = match head[..] {
            [1..0x80, 0] => Some(UTF_16LE),
            [0, 1..0x80] => Some(UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(head).chain(input));
        let place = Place { line: 1, column: 1 };
        Ok(Self { input: Box::new(decoded), buffer: Vec::new(), start: 0, end: 0, place, counted: 0 })
    }

    pub fn piece(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Puts the current piece back.
    pub fn rewind(&mut self) {
        self.end = self.start;
    }

    /// Moves to the next piece that ends in `;`. False if the input ends first.
    pub fn advance_to_semicolon(&mut self) -> Result<bool, ReadError> {
        let rest = &self.buffer[self.end..];
        // Most items hold no comment and no quote. With no early exit, this test is vectorised.
        let special = |byte: u8| (byte == b'%') | (byte == b'"') | (byte == b'/') | (byte == b'\'');
        if let Some(at) = memchr(b';', rest)
            && !rest[..at].iter().fold(false, |any, &byte| any | special(byte))
        {
            (self.start, self.end) = (self.end, self.end + at + 1);
            return Ok(true);
        }
        self.advance_to(|byte| byte == b';')
    }

    /// Moves to the next piece, whose last byte is the first that `is_end` accepts. It sees no byte
    /// of a comment or a string. False if the input ends first.
    pub fn advance_to(&mut self, mut is_end: impl FnMut(u8) -> bool) -> Result<bool, ReadError> {
        self.start = self.end;
        let mut context = Context::Code;
        loop {
            let found = self.buffer[self.end..].iter().position(|&byte| {
                context = context.after(byte);
                context == Context::Code && is_end(byte)
            });
            self.end = found.map_or(self.buffer.len(), |at| self.end + at + 1);
            if found.is_some() || !self.refill()? {
                return Ok(found.is_some());
            }
        }
    }

    fn refill(&mut self) -> Result<bool, ReadError> {
        self.place();
        self.buffer.drain(..self.start);
        (self.start, self.end, self.counted) = (0, self.buffer.len(), 0);
        let read = (&mut self.input).take(CHUNK).read_to_end(&mut self.buffer)?;
        if let Some(at) = memchr(0, &self.buffer[self.end..]) {
            let fault = Fault::new(self.end + at, "a zero byte: this is not a text file");
            return Err(self.place.error(&self.buffer[..self.end + at], fault));
        }
        Ok(read > 0)
    }

    /// Where the current piece starts.
    pub fn place(&mut self) -> Place {
        self.place = self.place.after(&self.buffer[self.counted..self.start]);
        self.counted = self.start;
        self.place
    }

    pub fn error(&mut self, fault: Fault) -> ReadError {
        self.place().error(self.piece(), fault)
    }

    /// An error at the first token of the current piece, or else at its end.
    pub fn error_at_start(&mut self, cause: impl Into<String>) -> ReadError {
        let offset = Tokens::new(self.piece()).skip_blanks();
        self.error(Fault::new(offset, cause))
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    line: u64,
    column: u64,
}

impl Place {
    pub fn line_after(self, text: &[u8]) -> u64 {
        self.after(text).line
    }

    fn after(self, text: &[u8]) -> Self {
        let lone_returns = memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
        let line = self.line + (memchr_iter(b'\n', text).count() + lone_returns.count()) as u64;
        let (first_column, last_line) = match memrchr2(b'\n', b'\r', text) {
            Some(at) => (1, &text[at + 1..]),
            None => (self.column, text),
        };
        // A byte that is not UTF-8 is a character of some 8-bit encoding.
        let widths =
            last_line.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len());
        Self { line, column: first_column + widths.sum::<usize>() as u64 }
    }

    /// The error for a fault in the `piece` that starts here.
    pub fn error(self, piece: &[u8], fault: Fault) -> ReadError {
        let (offset, cause) = fault.into_parts();
        let (before, after) = piece.split_at(offset);
        let Self { line, column } = self.after(before);
        let excerpt = String::from_utf8_lossy(&after[..after.len().min(8 * EXCERPT_CHARS)]);
        let words: Vec<_> =
            excerpt.split(|c: char| c == ' ' || c.is_control()).filter(|w| !w.is_empty()).collect();
        let mut text = words.join(" ");
        if let Some((end, _)) = text.char_indices().nth(EXCERPT_CHARS) {
            text.replace_range(end.., "...");
        }
        ReadError::Invalid { line, column, text, cause }
    }
}

/// What a byte is part of: only one in code ends a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Code,
    Slash,
    String,
    Escape,
    QuotedName,
    LineComment,
    BlockComment,
    BlockCommentStar,
}

impl Context {
    #[inline]
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Slash, b'*') => Self::BlockComment,
            (Self::Slash, b'/') | (Self::Code | Self::Slash, b'%') => Self::LineComment,
            (Self::Code, b'/') => Self::Slash,
            (Self::Code | Self::Slash, b'"') | (Self::Escape, _) => Self::String,
            (Self::Code | Self::Slash, b'\'') => Self::QuotedName,
            (Self::String, b'\\') => Self::Escape,
            (Self::Slash, _)
            | (Self::String, b'"')
            | (Self::QuotedName, b'\'')
            | (Self::String | Self::QuotedName | Self::LineComment, b'\n' | b'\r')
            | (Self::BlockCommentStar, b'/') => Self::Code,
            (Self::BlockComment | Self::BlockCommentStar, b'*') => Self::BlockCommentStar,
            (Self::BlockCommentStar, _) => Self::BlockComment,
            _ => self,
        }
    }
}
