//! The lines of a trace. Each starts with the number of open decisions.

use std::fmt::Display;
use std::io::{BufWriter, Write};

pub struct Trace {
    /// Dropped at the first error: nobody is reading any more.
    out: Option<BufWriter<Box<dyn Write + Send>>>,
}

impl Trace {
    pub fn new(out: Box<dyn Write + Send>) -> Self {
        Self { out: Some(BufWriter::new(out)) }
    }

    pub fn line(&mut self, depth: usize, what: &str, detail: impl Display) {
        let line = format!("{depth:>3} {what:<10} {detail}");
        self.out.take_if(|out| writeln!(out, "{}", line.trim_end()).is_err());
    }

    pub fn flush(&mut self) {
        self.out.take_if(|out| out.flush().is_err());
    }
}
