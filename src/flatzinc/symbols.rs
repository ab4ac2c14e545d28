//! The declared names.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::error::Result;
use super::value::Value;

const INTRODUCED: &str = "X_INTRODUCED_";

#[derive(Default)]
pub struct Symbols {
    values: Vec<Value>,
    /// Nearly all names are MiniZinc's `X_INTRODUCED_n_`, and neighbours in the file have close
    /// numbers. So they are found by `n`, with no hashing: this is a position in `values`, plus one.
    numbered: Vec<u32>,
    /// The other names lie end to end.
    text: Vec<u8>,
    hashed: HashTable<Entry>,
}

struct Entry {
    start: usize,
    length: u32,
    position: u32,
}

impl Entry {
    fn name<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        &text[self.start..][..self.length as usize]
    }
}

fn hash(name: &[u8]) -> u64 {
    FxBuildHasher.hash_one(name)
}

#[inline]
fn number_in(name: &[u8]) -> Option<usize> {
    let digits = name.strip_prefix(INTRODUCED.as_bytes())?.strip_suffix(b"_")?;
    if digits.len() > 9 || !matches!(digits, [b'0'] | [b'1'..=b'9', ..]) {
        return None;
    }
    digits.iter().try_fold(0, |n, digit| digit.is_ascii_digit().then(|| 10 * n + usize::from(digit - b'0')))
}

/// A name as text. One that is not UTF-8 is taken for Windows-1252, which includes Latin-1.
pub fn shown(name: &[u8]) -> Cow<'_, str> {
    let legacy = |_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(name).0;
    str::from_utf8(name).map_or_else(legacy, Cow::from)
}

impl Symbols {
    pub fn declare(&mut self, name: &[u8], value: Value) -> Result<()> {
        if self.get(name).is_some() {
            return Err(format!("`{}` is declared twice", shown(name)));
        }
        let too_many = |_| "the model has too many names, or one is too long";
        let position = u32::try_from(self.values.len() + 1).map_err(too_many)? - 1;
        self.values.push(value);
        // The bound keeps memory in proportion to the file.
        if let Some(number) = number_in(name).filter(|&number| number < (1 << 16) + 16 * self.values.len()) {
            if self.numbered.len() <= number {
                self.numbered.resize(number + 1, 0);
            }
            self.numbered[number] = position + 1;
            return Ok(());
        }
        let entry =
            Entry { start: self.text.len(), length: name.len().try_into().map_err(too_many)?, position };
        self.text.extend(name);
        self.hashed.insert_unique(hash(name), entry, |entry| hash(entry.name(&self.text)));
        Ok(())
    }

    #[inline]
    pub fn get(&self, name: &[u8]) -> Option<&Value> {
        let position = match number_in(name).and_then(|number| self.numbered.get(number)?.checked_sub(1)) {
            Some(position) => position,
            None => self.hashed.find(hash(name), |entry| entry.name(&self.text) == name)?.position,
        };
        Some(&self.values[position as usize])
    }

    #[inline]
    pub fn look_up(&self, name: &[u8]) -> Result<Value> {
        match self.get(name) {
            Some(value) => Ok(value.clone()),
            None if name == b"infinity" => Ok(Value::Float(f64::INFINITY)),
            None => Err(format!("`{}` is not declared", shown(name))),
        }
    }

    /// The value of `name[index]`.
    pub fn element(&self, name: &[u8], index: i64) -> Result<Value> {
        let (value, name) = (self.look_up(name)?, shown(name));
        let array = value.array().map_err(|why| format!("`{name}` {why}"))?;
        if !(1..=array.len() as i64).contains(&index) {
            return Err(format!("`{name}[{index}]` is outside the array's indices, 1..{}", array.len()));
        }
        Ok(array.at(index as usize - 1))
    }

    /// Every name with its value, in the order of declaration.
    pub fn all(&self) -> impl Iterator<Item = (String, &Value)> {
        let numbered = self.numbered.iter().enumerate().filter(|&(_, &slot)| slot > 0);
        let mut all: Vec<_> =
            numbered.map(|(number, slot)| (slot - 1, format!("{INTRODUCED}{number}_"))).collect();
        all.extend(self.hashed.iter().map(|entry| (entry.position, shown(entry.name(&self.text)).into())));
        all.sort_unstable();
        all.into_iter().map(|(position, name)| (name, &self.values[position as usize]))
    }
}
