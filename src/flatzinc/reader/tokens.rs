//! The tokens of one item.

use super::{Fault, NOT_FLATZINC};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a [u8]),
    /// Without its sign.
    Number(&'a [u8]),
    String,
    /// The `::` before an annotation.
    Annotate,
    Symbol(u8),
    End,
}

#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a [u8],
    /// Where the last token began.
    start: usize,
    next: usize,
}

const IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

pub fn in_word(byte: u8) -> bool {
    IN_WORD[usize::from(byte)]
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, start: 0, next: 0 }
    }

    /// The offset of the last token.
    pub fn start(&self) -> usize {
        self.start
    }

    /// A fault at the last token.
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault { offset: self.start, cause: cause.into() }
    }

    /// Passes blanks and comments, and returns the offset of what follows.
    pub fn skip_blanks(&mut self) -> usize {
        loop {
            match self.rest() {
                // 0x1A is the end-of-file mark of DOS editors.
                [b' ' | b'\t'..=b'\r' | 0x1A, ..] => self.next += 1,
                // A no-break space, and the byte-order mark of a file joined to another.
                [0xC2, 0xA0, ..] => self.next += 2,
                [0xEF, 0xBB, 0xBF, ..] => self.next += 3,
                [b'%', ..] => self.skip_while(|byte| byte != b'\n' && byte != b'\r'),
                [b'/', b'*', comment @ ..] => match comment.windows(2).position(|pair| pair == b"*/") {
                    Some(length) => self.next += length + 4,
                    None => return self.next,
                },
                _ => return self.next,
            }
        }
    }

    /// Takes `symbol` if it comes next.
    pub fn eat(&mut self, symbol: u8) -> bool {
        self.skip_blanks();
        let found = self.rest().first() == Some(&symbol);
        self.next += usize::from(found);
        found
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token<'a>, Fault> {
        self.start = self.skip_blanks();
        Ok(match self.rest() {
            [] => Token::End,
            [b'0'..=b'9', ..] => {
                self.skip_number();
                Token::Number(&self.text[self.start..self.next])
            }
            [first, ..] if in_word(*first) => {
                self.skip_while(in_word);
                Token::Word(&self.text[self.start..self.next])
            }
            [b'"', ..] => {
                self.skip_string()?;
                Token::String
            }
            [b':', b':', ..] => {
                self.next += 2;
                Token::Annotate
            }
            [symbol, ..] if symbol.is_ascii_graphic() => {
                self.next += 1;
                Token::Symbol(*symbol)
            }
            _ => return Err(self.fault(format!("unexpected character; {NOT_FLATZINC}"))),
        })
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.next..]
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.next += rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
    }

    fn skip_number(&mut self) {
        loop {
            self.skip_while(in_word);
            match self.text[self.next - 1..] {
                [_, b'.', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => self.next += 1,
                _ => return,
            }
        }
    }

    fn skip_string(&mut self) -> Result<(), Fault> {
        self.next += 1;
        loop {
            match self.rest() {
                [] | [b'\n' | b'\r', ..] => return Err(self.fault("this string has no closing quote")),
                [b'\\', _, ..] => self.next += 2,
                [b'"', ..] => {
                    self.next += 1;
                    return Ok(());
                }
                _ => self.next += 1,
            }
        }
    }
}
