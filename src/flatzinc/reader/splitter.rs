//! Decodes the input, cuts it into items, and keeps track of lines.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::flatzinc::ReadError;

const CHUNK: usize = 1 << 16;
const EXCERPT_CHARS: usize = 100;

pub struct Splitter<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    /// The current item, with the blanks and comments before it.
    item: Vec<u8>,
    start: Place,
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
        Ok(Self {
            input: BufReader::with_capacity(CHUNK, Box::new(decoded)),
            item: Vec::new(),
            start: Place { line: 1, column: 1 },
        })
    }

    pub fn item(&self) -> &[u8] {
        &self.item
    }

    /// Moves to the next item. False if the input ended before a `;`.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        self.start = self.start.after(&self.item);
        self.item.clear();
        let mut context = Context::Code;
        loop {
            let scanned = self.item.len();
            if (&mut self.input).take(CHUNK as u64).read_until(b';', &mut self.item)? == 0 {
                return Ok(false);
            }
            let fresh = &self.item[scanned..];
            // Most items hold no comment and no string. With no early exit, this test is vectorised.
            let special = |byte: u8| (byte == b'%') | (byte == b'"') | (byte == b'/') | (byte == 0);
            if context != Context::Code || fresh.iter().fold(false, |any, &byte| any | special(byte)) {
                if let Some(at) = fresh.iter().position(|&byte| byte == 0) {
                    return Err(self.error(scanned + at, "a zero byte: this is not a text file".into()));
                }
                context = fresh.iter().fold(context, |context, &byte| context.after(byte));
            }
            if context == Context::Code && fresh.ends_with(b";") {
                return Ok(true);
            }
        }
    }

    /// An error at `offset` in the current item.
    pub fn error(&self, offset: usize, cause: String) -> ReadError {
        let (before, after) = self.item.split_at(offset);
        let Place { line, column } = self.start.after(before);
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

#[derive(Clone, Copy)]
struct Place {
    line: u64,
    column: u64,
}

impl Place {
    fn after(self, text: &[u8]) -> Self {
        let breaks = count(text, |byte| byte == b'\n');
        let characters = |text| count(text, |byte| byte & 0xC0 != 0x80);
        if breaks == 0 {
            return Self { line: self.line, column: self.column + characters(text) };
        }
        // The usual item has one line break, at its very start.
        let is_break = |&byte: &u8| byte == b'\n';
        let last = if breaks == 1 { text.iter().position(is_break) } else { text.iter().rposition(is_break) };
        Self { line: self.line + breaks, column: characters(&text[last.unwrap_or(0)..]) }
    }
}

/// Counts in 8-bit sums, which are vectorised far better than 64-bit ones.
fn count(text: &[u8], test: impl Fn(u8) -> bool) -> u64 {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(test(byte))).sum::<u8>();
    text.chunks(128).map(|chunk| u64::from(in_chunk(chunk))).sum()
}

/// What a byte is part of: only a `;` in code ends an item.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Code,
    Slash,
    String,
    Escape,
    LineComment,
    BlockComment,
    BlockCommentStar,
}

impl Context {
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Slash, b'*') => Self::BlockComment,
            (Self::Code | Self::Slash, b'/') => Self::Slash,
            (Self::Code | Self::Slash, b'%') => Self::LineComment,
            (Self::Code | Self::Slash, b'"') | (Self::Escape, _) => Self::String,
            (Self::String, b'\\') => Self::Escape,
            (Self::Slash, _)
            | (Self::String, b'"')
            | (Self::String | Self::LineComment, b'\n' | b'\r')
            | (Self::BlockCommentStar, b'/') => Self::Code,
            (Self::BlockComment | Self::BlockCommentStar, b'*') => Self::BlockCommentStar,
            (Self::BlockCommentStar, _) => Self::BlockComment,
            _ => self,
        }
    }
}
