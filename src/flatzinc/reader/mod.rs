//! From bytes to items, one at a time, so that a file is never in memory whole.
//!
//! The `splitter` cuts the input at each item's `;`. `tidy` rewrites the item's `tokens` in the one
//! spelling that the `flatzinc` crate accepts, and `syntax` has the crate parse that.

mod splitter;
mod syntax;
mod tidy;
mod tokens;

use std::io::Read;

pub use syntax::{Annotation, Base, Declaration, Item, Objective, Type};
pub use tidy::{ESCAPE, array_access};

use super::ReadError;
use splitter::Splitter;
use tidy::Tidy;
use tokens::Tokens;

pub const NOT_FLATZINC: &str = "if this is a MiniZinc model, run `minizinc --solver choco MODEL.mzn`";

/// Something wrong at `offset` in the text of an item.
struct Fault {
    offset: usize,
    cause: String,
}

pub struct Reader<'a> {
    splitter: Splitter<'a>,
    tidy: Tidy,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Self, ReadError> {
        Ok(Self { splitter: Splitter::new(input)?, tidy: Tidy::default() })
    }

    /// The next item, or `None` at the end of the input.
    pub fn next_item(&mut self) -> Result<Option<Item>, ReadError> {
        let terminated = self.splitter.advance()?;
        let text = self.splitter.item();
        if !terminated {
            return match text.get(Tokens::new(text).skip_blanks()) {
                None => Ok(None),
                Some(b'{') => Err(self.error("FlatZinc-JSON is not supported: use the text form".into())),
                Some(_) => Err(self.error("the input ends before this item's `;`: is it cut off?".into())),
            };
        }
        if let Err(fault) = self.tidy.rewrite(text) {
            return Err(self.splitter.error(fault.offset, fault.cause));
        }
        let Some(annotations) = syntax::annotations(self.tidy.annotations()) else {
            return Err(self.error("syntax error in an annotation".into()));
        };
        let mut rest = self.tidy.item();
        match syntax::item(&mut rest, annotations) {
            Some(item) => Ok(Some(item)),
            None => {
                let offset = Tidy::source_offset(text, self.tidy.item().len() - rest.len());
                Err(self.splitter.error(offset, format!("syntax error; {NOT_FLATZINC}")))
            }
        }
    }

    /// An error placed at the start of the last item read, or at the end of the input.
    pub fn error(&self, cause: String) -> ReadError {
        self.splitter.error(Tokens::new(self.splitter.item()).skip_blanks(), cause)
    }
}
