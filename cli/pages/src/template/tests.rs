use super::*;

/// Only `host` is there.
struct HostAlone;

impl Values for HostAlone {
    fn get(&self, query: Query) -> Value {
        match query {
            Query::Reading { kind, .. } if kind.name == "host" => "pi".into(),
            _ => Value::UNDEFINED,
        }
    }
}

fn templates() -> Templates {
    Templates::new(vec!["gone".to_owned()])
}

fn text(template: &str) -> Result<String> {
    templates().text(template, &(Arc::new(HostAlone) as Arc<dyn Values>))
}

fn assert_prints(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        let template = format!("<{{{{ {expression} }}}}>");
        templates().check(&template).unwrap();
        assert_eq!(text(&template).unwrap(), format!("<{expected}>"), "{expression}");
    }
}

#[test]
fn what_is_worked_out_from_a_missing_value_is_missing() {
    let all = [
        "gone",
        "gone.a.b",
        "gone * 2 + 1",
        "-gone",
        "gone | round",
        "gone | int",
        "gone | size",
        "'%3.0f' | format(gone)",
        "gone ~ 'x'",
        "gone[:3]",
        "disk(gone).free",
        "'N/A' | float / 2",
    ];
    assert_prints(&all.map(|expression| (expression, "--")));
    assert_prints(&[
        ("gone or 'no'", "no"),
        ("(gone / 2) | default(7)", "7"),
        ("'y' if gone else 'n'", "n"),
        ("gone is defined", "false"),
        ("'!' if gone", ""),
        ("disk(gone)['free']", "--"),
    ]);
}

#[test]
fn a_missing_value_is_false_in_any_comparison() {
    let all = [
        "gone < 5",
        "gone > 5",
        "5 >= gone",
        "gone == gone",
        "gone != 1",
        "gone is lt(5)",
        "'a' in gone",
        "1 < gone < 9",
        "host > 5",
    ];
    assert_prints(&all.map(|expression| (expression, "false")));
}

#[test]
fn figures_print_as_people_write_them() {
    assert_prints(&[
        ("47.2 | round", "47"),
        ("(47.2 | round) ~ '%'", "47%"),
        ("6 / 3", "2"),
        ("21.55 | round(1)", "21.6"),
        ("'%3.0f' | format(7)", "  7"),
        ("[1, 2, 3][1:] | sum", "5"),
        ("512 | size", "512"),
        ("1536 | size", "1.5K"),
        ("1025 | size", "1.1K"),
        ("15000000000 | size", "14G"),
        ("1048575 | size", "1.0M"),
        ("10239 | size", "10K"),
        ("273600 | duration", "3d 4h"),
        ("15120 | duration", "4h 12m"),
        ("779 | duration", "12m"),
        ("48 | fahrenheit", "118"),
        ("21.4 | fahrenheit", "70.5"),
    ]);
}

#[test]
fn a_mistake_is_found_before_it_is_drawn() {
    for (template, remedy) in [
        ("{{ temperatur }}", "the nearest is \"temperature\""),
        ("{% if gone %}{{ disk('/').precent }}{% endif %}", "the nearest is \"percent\""),
        ("{{ uptime | duraton }}", "the nearest is \"duration\""),
        ("{{ memory }}", "name one, as in .percent"),
        ("{{ cpu.percent }}", "leave .percent out"),
        ("{{ disk.free }}", "`lcdctl readings` shows how"),
        ("{{ host.upper() }}", "as in text | upper"),
        ("{{ now('%H:%') }}", "write a time as in %H:%M"),
        ("{{ cpu", "check its brackets and quotes"),
    ] {
        let message = templates().check(template).unwrap_err().to_string();
        assert!(message.ends_with(remedy), "{template}: {message}");
    }
}

#[test]
fn a_meter_needs_a_field() {
    assert!(templates().check_number("memory").is_err());
    templates().check_number("memory.percent").unwrap();
}

#[test]
fn a_template_may_have_names_of_its_own_but_not_run_for_ever() {
    let template = "{% for load in range(3) %}{{ load }}{{ loop.index }}{% endfor %}";
    templates().check(template).unwrap();
    assert_eq!(text(template).unwrap(), "011223");

    let endless = "{% for a in range(9999) %}{% for b in range(9999) %}x{% endfor %}{% endfor %}";
    assert!(text(endless).unwrap_err().to_string().contains("too many steps"));
}
