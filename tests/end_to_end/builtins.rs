//! Each builtin, through FlatZinc text, against its meaning written out in Rust.

use std::collections::BTreeSet;

use crate::support::{options, solutions, solutions_with, sorted};

type Set = BTreeSet<i64>;

/// An assignment of the variables that a call may mention.
#[derive(Clone, Default)]
struct Values {
    x: i64,
    y: i64,
    z: i64,
    a: bool,
    b: bool,
    c: bool,
    r: bool,
    s: Set,
    t: Set,
    u: Set,
}

type Meaning = fn(&Values) -> bool;
type Case = (Values, Vec<String>);

fn listed(values: impl IntoIterator<Item = i64>) -> String {
    format!("{{{}}}", values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(","))
}

/// The declarations of the variables that `call` mentions, and each assignment of them with its output.
fn assignments(call: &str) -> (String, Vec<Case>) {
    let mut declarations = String::new();
    let mut cases = vec![Case::default()];
    let mut vary = |name: &str, kind: String, count: usize, set: &dyn Fn(&mut Values, usize) -> String| {
        if call.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name) {
            declarations += &format!("var {kind}: {name} :: output_var;\n");
            let pairs = cases.iter().flat_map(|case| (0..count).map(move |choice| (case.clone(), choice)));
            let extended = pairs.map(|((mut values, mut lines), choice)| {
                lines.push(format!("{name} = {};", set(&mut values, choice)));
                (values, lines)
            });
            cases = extended.collect();
        }
    };
    type Field<T> = fn(&mut Values) -> &mut T;
    let ints: [(_, &[i64], Field<i64>); 3] = [
        ("x", &[-3, -2, -1, 0, 1, 2, 3], |v| &mut v.x),
        ("y", &[-2, -1, 0, 2, 3], |v| &mut v.y),
        ("z", &[-8, -2, -1, 0, 1, 2, 3, 4, 9], |v| &mut v.z),
    ];
    for (name, domain, field) in ints {
        vary(name, listed(domain.to_vec()), domain.len(), &|values, choice| {
            *field(values) = domain[choice];
            domain[choice].to_string()
        });
    }
    let bools: [(_, Field<bool>); 4] =
        [("a", |v| &mut v.a), ("b", |v| &mut v.b), ("c", |v| &mut v.c), ("r", |v| &mut v.r)];
    for (name, field) in bools {
        vary(name, "bool".into(), 2, &|values, choice| {
            *field(values) = choice == 1;
            (choice == 1).to_string()
        });
    }
    let sets: [(_, _, Field<Set>); 3] =
        [("s", [0, 1, 2], |v| &mut v.s), ("t", [1, 2, 3], |v| &mut v.t), ("u", [-1, 1, 2], |v| &mut v.u)];
    for (name, universe, field) in sets {
        vary(name, format!("set of {}", listed(universe)), 8, &|values, choice| {
            *field(values) = (0..3).filter(|bit| choice >> bit & 1 == 1).map(|bit| universe[bit]).collect();
            listed(field(values).clone())
        });
    }
    (declarations, cases)
}

fn check(call: &str, meaning: impl Fn(&Values) -> bool) {
    let (declarations, cases) = assignments(call);
    let holding = cases.iter().filter(|(values, _)| meaning(values));
    let expected = sorted(holding.map(|(_, lines)| lines.join(" ")).collect());
    let text = format!("{declarations}constraint {call};\nsolve satisfy;");
    for learning in [true, false] {
        assert_eq!(
            sorted(solutions_with(&text, &options(learning))),
            expected,
            "{call}, learning {learning}"
        );
    }
}

/// Checks a call, and its `_reif` and `_imp` forms with a variable and with a constant condition.
fn check_all_forms(call: &str, meaning: impl Fn(&Values) -> bool) {
    let (name, arguments) = call.strip_suffix(')').unwrap().split_once('(').unwrap();
    check(call, &meaning);
    check(&format!("{name}_reif({arguments}, r)"), |v| v.r == meaning(v));
    check(&format!("{name}_reif({arguments}, false)"), |v| !meaning(v));
    check(&format!("{name}_imp({arguments}, r)"), |v| !v.r || meaning(v));
    check(&format!("{name}_imp({arguments}, true)"), &meaning);
}

type Test = fn(std::cmp::Ordering) -> bool;

const ORDERS: [(&str, Test); 6] = {
    use std::cmp::Ordering as O;
    [
        ("eq", O::is_eq),
        ("ne", O::is_ne),
        ("le", O::is_le),
        ("lt", O::is_lt),
        ("ge", O::is_ge),
        ("gt", O::is_gt),
    ]
};

#[test]
fn comparisons() {
    for (order, holds) in ORDERS {
        check_all_forms(&format!("int_{order}(x, y)"), |v| holds(v.x.cmp(&v.y)));
        check_all_forms(&format!("int_{order}(x, x)"), |_| holds(0.cmp(&0)));
        check_all_forms(&format!("int_{order}(y, 1)"), |v| holds(v.y.cmp(&1)));
        check_all_forms(&format!("int_{order}(-1, x)"), |v| holds((-1).cmp(&v.x)));
        check_all_forms(&format!("int_{order}(1, 2)"), |_| holds(1.cmp(&2)));
        check_all_forms(&format!("bool_{order}(a, b)"), |v| holds(v.a.cmp(&v.b)));
        check_all_forms(&format!("bool_{order}(false, b)"), |v| holds(false.cmp(&v.b)));
        check_all_forms(&format!("set_{order}(s, t)"), |v| holds(v.s.cmp(&v.t)));
        check_all_forms(&format!("set_{order}(s, 1..2)"), |v| holds(v.s.cmp(&[1, 2].into())));
    }
}

#[test]
fn sums() {
    for (order, holds) in ORDERS {
        check_all_forms(&format!("int_lin_{order}([2, -3, 1, 5, 1], [x, y, z, 2, x], 7)"), |v| {
            holds((3 * v.x - 3 * v.y + v.z + 10).cmp(&7))
        });
        check_all_forms(&format!("int_lin_{order}([0, 1], [x, y], 2)"), |v| holds(v.y.cmp(&2)));
        check_all_forms(&format!("int_lin_{order}([], [], 0)"), |_| holds(0.cmp(&0)));
        check_all_forms(&format!("bool_lin_{order}([2, -1, 1, 1], [a, b, c, true], x)"), |v| {
            holds((2 * i64::from(v.a) - i64::from(v.b) + i64::from(v.c) + 1).cmp(&v.x))
        });
    }
    check("int_plus(x, y, z)", |v| v.x + v.y == v.z);
    check("int_minus(x, y, z)", |v| v.x - v.y == v.z);
    check("int_negate(x, y)", |v| -v.x == v.y);
    check("bool2int(a, x)", |v| i64::from(v.a) == v.x);
    check("bool2int(a, 0)", |v| !v.a);
    check("int_lin_eq([1, 2], [x, y], 1) :: domain", |v| v.x + 2 * v.y == 1);
}

#[test]
fn constant_terms_past_64_bits_do_not_overflow() {
    let big = 1i64 << 62;
    check(&format!("int_lin_le([4, -4, 1], [{big}, {big}, x], 0)"), |v| v.x <= 0);
    check(&format!("int_lin_le([-1, -1, -1, 1], [{big}, {big}, {big}, x], 0)"), |_| true);
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let magnitude = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { 1i64.checked_div(magnitude) } else { Some(magnitude) }
}

#[test]
fn arithmetic() {
    check("int_times(x, y, z)", |v| v.x * v.y == v.z);
    check("int_times(x, x, z)", |v| v.x * v.x == v.z);
    check("int_div(z, y, x)", |v| v.y != 0 && v.z / v.y == v.x);
    check("int_mod(z, y, x)", |v| v.y != 0 && v.z % v.y == v.x);
    check("int_pow(x, y, z)", |v| power(v.x, v.y) == Some(v.z));
    for exponent in -2..=3 {
        check(&format!("int_pow_fixed(x, {exponent}, z)"), |v| power(v.x, exponent) == Some(v.z));
    }
    check("int_abs(x, z)", |v| v.x.abs() == v.z);
    check("int_max(x, y, z)", |v| v.x.max(v.y) == v.z);
    check("int_min(x, y, z)", |v| v.x.min(v.y) == v.z);
    check("array_int_maximum(z, [x, y, -1])", |v| v.x.max(v.y).max(-1) == v.z);
    check("array_int_minimum(z, [x, y, 2])", |v| v.x.min(v.y).min(2) == v.z);
}

#[test]
fn connectives() {
    let cases: [(&str, &str, Meaning); 9] = [
        ("bool_and", "a, b", |v| v.a && v.b),
        ("bool_or", "a, b", |v| v.a || v.b),
        ("bool_xor", "a, b", |v| v.a != v.b),
        ("array_bool_and", "[a, true, b, c]", |v| v.a && v.b && v.c),
        ("array_bool_or", "[a, false, b, c]", |v| v.a || v.b || v.c),
        ("array_bool_xor", "[a, true, b, c]", |v| !(v.a ^ v.b ^ v.c)),
        ("array_bool_and", "[]", |_| true),
        ("array_bool_or", "[]", |_| false),
        ("array_bool_xor", "[]", |_| false),
    ];
    for (name, arguments, meaning) in cases {
        check_all_forms(&format!("{name}({arguments})"), meaning);
        check(&format!("{name}({arguments}, r)"), |v| v.r == meaning(v));
    }
    check_all_forms("bool_not(a, b)", |v| v.a != v.b);
    check_all_forms("bool_clause([a], [b, c])", |v| v.a || !v.b || !v.c);
    check_all_forms("bool_clause([], [])", |_| false);
}

fn at<T: Clone>(array: &[T], index: i64) -> Option<T> {
    array.get(usize::try_from(index - 1).ok()?).cloned()
}

#[test]
fn elements() {
    check("array_int_element(x, [9, -2], z)", |v| at(&[9, -2], v.x) == Some(v.z));
    check("array_int_element(x, [], z)", |_| false);
    check("array_bool_element(x, [true, false, true, true], a)", |v| {
        at(&[true, false, true], v.x) == Some(v.a)
    });
    check("array_set_element(x, [{}, 1..2, {3}], s)", |v| {
        at(&[[].into(), [1, 2].into(), [3].into()], v.x) == Some(v.s.clone())
    });
    for suffix in ["", "_nonshifted"] {
        check(&format!("array_var_int_element{suffix}(x, [y, x, 4], z)"), |v| {
            at(&[v.y, v.x, 4], v.x) == Some(v.z)
        });
        check(&format!("array_var_bool_element{suffix}(x, [a, false, b], c)"), |v| {
            at(&[v.a, false, v.b], v.x) == Some(v.c)
        });
        check(&format!("array_var_set_element{suffix}(x, [s, {{1}}, t], u)"), |v| {
            at(&[&v.s, &[1].into(), &v.t], v.x) == Some(&v.u)
        });
    }
}

#[test]
fn sets() {
    check_all_forms("set_in(x, {-3, 0, 1})", |v| [-3, 0, 1].contains(&v.x));
    check_all_forms("set_in(x, 1..4000000000)", |v| v.x >= 1);
    check_all_forms("set_in(x, {})", |_| false);
    check_all_forms("set_in(x, s)", |v| v.s.contains(&v.x));
    check_all_forms("set_in(2, s)", |v| v.s.contains(&2));
    check_all_forms("set_subset(s, t)", |v| v.s.is_subset(&v.t));
    check_all_forms("set_superset(s, t)", |v| v.s.is_superset(&v.t));
    check("set_card(s, x)", |v| v.s.len() as i64 == v.x);
    check("set_union(s, t, u)", |v| &v.s | &v.t == v.u);
    check("set_intersect(s, t, u)", |v| &v.s & &v.t == v.u);
    check("set_diff(s, t, u)", |v| &v.s - &v.t == v.u);
    check("set_symdiff(s, t, u)", |v| &v.s ^ &v.t == v.u);
}

#[test]
fn a_named_array_serves_as_constants_and_as_variables() {
    let text = "array [1..2] of int: w = [3, 5]; var 1..2: i :: output_var; var 0..9: x :: output_var;
                constraint array_int_element(i, w, x); constraint int_lin_le(w, [i, x], 18); solve satisfy;";
    assert_eq!(solutions(text), ["i = 1; x = 3;"]);
}

#[test]
fn a_product_may_be_a_view_of_its_factor() {
    let model = "var -1..1: x :: output_var; var 0..1: y :: output_var; var -2..0: r :: output_var;
        constraint int_lin_eq([1, -1], [x, r], 1); constraint int_times(x, y, r); solve satisfy;";
    assert_eq!(crate::support::solutions(model), ["x = 1; y = 0; r = 0;"]);
}
