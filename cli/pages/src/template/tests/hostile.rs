//! No template ends the program or runs on, and none is missing without a reason.

use super::*;
use crate::template::filters::FILTERS;

/// Each takes more than a template may. The benchmark of status pages times them too.
const ENDLESS: &str = include_str!("endless.txt");

#[test]
fn a_template_that_would_run_on_is_stopped_with_a_reason() {
    for template in ENDLESS.lines() {
        let Outcome { result, reasons } = outcome(template, &given());
        assert!(result.contains(MISSING), "{template}");
        assert!(!reasons.is_empty(), "{template}");
    }
}

#[test]
fn what_makes_minijinja_abort_is_missing_with_a_reason() {
    for template in [
        "{% for i in [1] %}{{ loop.cycle() }}{% endfor %}",
        "{{ '%.65535e' | format(1.5) }}",
        "{{ 'x' * 999999999 }}",
        "{{ 'x' | indent(999999999999, true) }}",
        "{{ [1] | batch(999999999999, 0) }}",
        "{{ [1] | slice(999999999999) }}",
    ] {
        let Outcome { result, reasons } = outcome(template, &given());
        assert_eq!(result, MISSING, "{template}");
        assert!(!reasons.is_empty(), "{template}");
    }
}

#[test]
fn nothing_is_kept_alive_by_a_namespace_that_holds_itself() {
    let given = given();
    given.set("memory", Value::from_pairs([("used", 1)]));
    let template = "{% set n = namespace() %}{% set n.own = [n, memory] %}{% set n.own = n %}{{ n.own | length }}";
    assert_eq!(outcome(template, &given).result, "1");
    assert_eq!(Arc::strong_count(&given), 1);
}

fn expression(random: &mut fastrand::Rng, depth: usize) -> String {
    const VALUES: [&str; 22] = [
        "0",
        "1",
        "-1",
        "3",
        "2.5",
        "1e308",
        "9223372036854775807",
        "170141183460469231731687303715884105727",
        "''",
        "'é b'",
        "'12'",
        "'%s %d'",
        "'n'",
        "true",
        "none",
        "[]",
        "[2, 'a', [1]]",
        "(1, 2)",
        "{'a': 1}",
        "s",
        "s.disks",
        "s.version",
    ];
    const OPERATORS: [&str; 15] =
        ["+", "-", "*", "/", "//", "%", "**", "~", "==", "<", ">=", "in", "not in", "and", "or"];
    if depth == 0 {
        return VALUES[random.usize(..VALUES.len())].to_owned();
    }

    let one = expression(random, depth - 1);
    let depth = random.usize(..depth);
    let others: Vec<String> = (0..3).map(|_| expression(random, depth)).collect();
    let tests: Vec<&str> =
        comparing::test_names().filter(|name| name.starts_with(char::is_alphabetic)).collect();
    match random.usize(..8) {
        0 | 1 => format!("({one} {} {})", OPERATORS[random.usize(..OPERATORS.len())], others[0]),
        2 => format!("({one})[{}]", others[..random.usize(1..=3)].join(":")),
        3 => format!(
            "({one} is {}({}))",
            tests[random.usize(..tests.len())],
            others[..random.usize(..2)].join(", ")
        ),
        _ => {
            let filter = FILTERS[random.usize(..FILTERS.len())].name;
            format!("({one} | {filter}({}))", others[..random.usize(..3)].join(", "))
        }
    }
}

#[test]
fn any_expression_is_printed_or_is_missing_with_a_reason() {
    let mut random = fastrand::Rng::with_seed(3);
    let values: Arc<dyn Values> = given();
    let mut templates = templates();
    let mut printed = 0;

    for _ in 0..20_000 {
        let depth = random.usize(1..4);
        let template = format!("{{{{ {} }}}}", expression(&mut random, depth));
        let Ok(compiled) = templates.text(&template) else { continue };

        let Outcome { result, reasons } = templates.print(&compiled, &values);
        assert!(result.text != MISSING || !reasons.is_empty(), "{template}");
        printed += usize::from(result.text != MISSING);
    }
    assert!(printed > 2000, "only {printed} had a value");
}
