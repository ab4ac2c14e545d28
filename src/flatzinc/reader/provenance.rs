//! Where a constraint came from, by what MiniZinc writes beside it in either format.

use super::splitter::Place;
use super::tokens::{Token, Tokens};
use crate::flatzinc::loader::Loader;
use crate::flatzinc::symbols::shown;

/// If names are kept and `piece` was a constraint, notes its line, its name and its source.
#[inline]
pub fn note(loader: &mut Loader, piece: &[u8], place: Place) {
    let Some(statement) = loader.catalogue.as_mut().and_then(|catalogue| catalogue.unplaced()) else {
        return;
    };
    statement.line = place.line_after(&piece[..Tokens::new(piece).skip_blanks()]) as usize;
    statement.name =
        string_after(b"mzn_constraint_name", piece).or_else(|| string_after(b"mzn_expression_name", piece));
    // A path lists the calls from the model inwards, each as `file|line|...`.
    statement.origin = string_after(b"mzn_path", piece).and_then(|path| {
        let mut parts = path.split('|');
        Some(format!("{}:{}", parts.next()?.rsplit(['/', '\\']).next()?, parts.next()?))
    });
}

/// The string that is the argument of `annotation`.
fn string_after(annotation: &[u8], piece: &[u8]) -> Option<String> {
    let (mut tokens, mut is_next) = (Tokens::new(piece), false);
    while tokens.skip_blanks() < piece.len() {
        match tokens.next().ok()? {
            // In JSON the keys lie between.
            Token::String(_) if tokens.clone().eat(b':') => {}
            Token::String(raw) if is_next => {
                let raw = shown(raw);
                return Some(
                    serde_json::from_str(&format!("\"{raw}\"")).unwrap_or_else(|_| raw.replace('\n', " ")),
                );
            }
            Token::Word(word) | Token::String(word) => is_next |= word == annotation,
            _ => {}
        }
    }
    None
}
