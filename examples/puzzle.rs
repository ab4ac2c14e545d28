//! SEND + MORE = MONEY, where each letter is a different digit.

use choco::globals::all_different;
use choco::{Error, IntExpr, IntVar, Problem};

fn number(digits: &[IntVar]) -> IntExpr {
    digits.iter().fold(IntExpr::from(0), |number, digit| 10 * number + digit)
}

fn main() -> Result<(), Error> {
    let mut p = Problem::new();
    let [s, e, n, d, m, o, r, y] =
        ["S", "E", "N", "D", "M", "O", "R", "Y"].map(|name| p.int_var(name, 0..=9));
    let letters @ [s, e, n, d, m, o, r, y] = [s?, e?, n?, d?, m?, o?, r?, y?];
    p.post(all_different(letters))?;
    p.post(s.ne(0).and(m.ne(0)))?;
    p.post((number(&[s, e, n, d]) + number(&[m, o, r, e])).eq(number(&[m, o, n, e, y])))?;

    for solution in p.solutions()? {
        println!("{}", solution?);
    }
    Ok(())
}
