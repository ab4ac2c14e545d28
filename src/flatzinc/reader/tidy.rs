//! Rewrites an item in the one spelling that the parsers accept.
//!
//! Comments and spare blanks go, integers become decimal, `xs[1]` becomes a name, and the annotations
//! that we use are set apart. The others, a third of a typical file, are dropped unparsed.

use super::Fault;
use super::tokens::{Token, Tokens, in_word};

/// Annotations are parsed by recursion, so this bounds the stack.
const MAX_NESTING: usize = 200;

#[derive(Default)]
pub struct Tidy {
    item: Vec<u8>,
    annotations: Vec<u8>,
}

impl Tidy {
    /// The item without its annotations. Only two words have a space between them.
    pub fn item(&self) -> &str {
        str::from_utf8(&self.item).expect("tokens are ASCII")
    }

    /// The annotations that we use, each followed by a comma.
    pub fn annotations(&self) -> &str {
        str::from_utf8(&self.annotations).expect("tokens are ASCII")
    }

    pub fn rewrite(&mut self, text: &[u8]) -> Result<(), Fault> {
        self.rewrite_until(&mut Tokens::new(text), usize::MAX)
    }

    /// Where in `text` the byte at `offset` of its rewritten form came from.
    pub fn source_offset(text: &[u8], offset: usize) -> usize {
        let mut tokens = Tokens::new(text);
        Self::default()
            .rewrite_until(&mut tokens, offset)
            .map_or_else(|fault| fault.offset, |()| tokens.start())
    }

    fn rewrite_until(&mut self, tokens: &mut Tokens, length: usize) -> Result<(), Fault> {
        self.item.clear();
        self.annotations.clear();
        while self.item.len() <= length {
            match tokens.next()? {
                Token::End => break,
                Token::Annotate => self.annotation(tokens)?,
                token => append(token, tokens, &mut self.item)?,
            }
        }
        Ok(())
    }

    fn annotation(&mut self, tokens: &mut Tokens) -> Result<(), Fault> {
        let name = match tokens.next()? {
            Token::Word(name) => name,
            Token::String => return Ok(()),
            _ => return Err(tokens.fault("expected an annotation after `::`")),
        };
        if self.item != b"solve" && !is_used(name) {
            return if tokens.eat(b'(') { arguments(tokens, |_, _| Ok(())) } else { Ok(()) };
        }
        self.annotations.extend(name);
        if tokens.eat(b'(') {
            self.annotations.push(b'(');
            arguments(tokens, |token, tokens| append(token, tokens, &mut self.annotations))?;
        }
        self.annotations.push(b',');
        Ok(())
    }
}

/// Whether the loader reads this annotation of a declaration or a constraint.
fn is_used(name: &[u8]) -> bool {
    matches!(name, b"output_var" | b"output_array" | b"domain" | b"bounds") || name.ends_with(b"_propagation")
}

/// Visits the tokens after an annotation's `(`, up to and including its `)`.
fn arguments<'a>(
    tokens: &mut Tokens<'a>,
    mut visit: impl FnMut(Token<'a>, &mut Tokens<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut depth = 1;
    while depth > 0 {
        let token = tokens.next()?;
        match token {
            Token::Symbol(b'(' | b'[' | b'{') if depth == MAX_NESTING => {
                return Err(tokens.fault(format!("brackets nest more than {MAX_NESTING} deep")));
            }
            Token::Symbol(b'(' | b'[' | b'{') => depth += 1,
            Token::Symbol(b')' | b']' | b'}') => depth -= 1,
            Token::Symbol(b';') | Token::End => return Err(tokens.fault("an annotation lacks its `)`")),
            _ => {}
        }
        visit(token, tokens)?;
    }
    Ok(())
}

#[inline]
fn append(token: Token, tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
    if matches!(token, Token::Word(_) | Token::Number(_)) && out.last().is_some_and(|&last| in_word(last)) {
        out.push(b' ');
    }
    match token {
        Token::Word([b'_', b'0'..=b'9', ..]) => return Err(tokens.fault("a name needs a letter first")),
        Token::Word(word) => {
            if word != b"array" && tokens.eat(b'[') {
                append_access(tokens, out)?;
            } else if starts_like_boolean(word) && matches!(out.last(), Some(b'[' | b',')) {
                out.extend(ESCAPE.bytes());
            }
            out.extend(word);
        }
        Token::Number(digits) => append_number(digits, out).ok_or_else(|| tokens.fault(BAD_INTEGER))?,
        Token::String => out.extend(b"\"\""),
        Token::Annotate => out.extend(b"::"),
        Token::Symbol(symbol) => {
            if matches!(symbol, b')' | b']' | b'}') && out.last() == Some(&b',') {
                out.pop();
            }
            out.push(symbol);
        }
        Token::End => {}
    }
    Ok(())
}

/// In an array, the crate would read `true_count` as `true` and fail. Behind this prefix it does not.
pub const ESCAPE: &str = "_0e_";

fn starts_like_boolean(word: &[u8]) -> bool {
    matches!(word, [b't', b'r', b'u', b'e', _, ..] | [b'f', b'a', b'l', b's', b'e', _, ..])
}

const BAD_INTEGER: &str = "this is not an integer that fits in 64 bits";

fn append_number(digits: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let (digits, radix) = match digits {
        [b'0', b'x' | b'X', rest @ ..] => (rest, 16),
        [b'0', b'o', rest @ ..] => (rest, 8),
        _ if digits.len() > 18 && digits.iter().all(u8::is_ascii_digit) => (digits, 10),
        _ => {
            out.extend(digits);
            return Some(());
        }
    };
    let value = i64::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()?;
    out.extend(value.to_string().bytes());
    Some(())
}

/// Starts `_1_xs`, which stands for `xs[1]`: the crate takes it for a name, and no FlatZinc name is like it.
fn append_access(tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
    match tokens.next()? {
        Token::Number(index) if tokens.eat(b']') => {
            out.push(b'_');
            append_number(index, out).ok_or_else(|| tokens.fault(BAD_INTEGER))?;
            out.push(b'_');
            Ok(())
        }
        _ => Err(tokens.fault(format!("an array index must be a positive number; {}", super::NOT_FLATZINC))),
    }
}

/// The array and the index, if `name` stands for an array access.
pub fn array_access(name: &str) -> Option<(&str, usize)> {
    let (index, array) = name.strip_prefix('_')?.split_once('_')?;
    Some((array, index.parse().ok()?))
}
