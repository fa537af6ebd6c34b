//! What shows is right, or is missing with a reason.

use super::*;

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
        "[1, gone] | sum",
        "[disk('/').used, disk('/srv').used] | sum",
        "[1, gone] | max",
        "['a', gone] | join",
        "s.none",
        "1 / 0",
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
        "fan < 5 < 9",
        "gone not in [1]",
        "s.off > 70",
        "s.off < 70",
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
        ("45 | duration", "45s"),
        ("0.29 * 100", "29"),
        ("0.1 + 0.2", "0.3"),
        ("s.version", "1.10"),
        ("48 | fahrenheit", "118"),
        ("21.4 | fahrenheit", "70.5"),
    ]);
}

#[test]
fn a_text_that_reads_as_a_number_is_one_beside_a_number() {
    assert_prints(&[
        ("s.state > 70", "true"),
        ("s.state == 81.5", "true"),
        ("s.state * 2", "163"),
        ("s.state + 1", "82.5"),
        ("s.state | round", "82"),
        ("now('%H') >= 22", "true"),
        ("'=' * 3", "==="),
        ("host + '!'", "pi!"),
        ("1 not in [2]", "true"),
        ("not 1 not in [2]", "false"),
        ("not 1 in [2]", "true"),
    ]);
}

#[test]
fn times_of_day_compare_as_times() {
    assert_prints(&[
        ("'09:00' > '7:30'", "true"),
        ("'13:40' < '7am'", "false"),
        ("'13:40' > '10:00 PM'", "false"),
        ("'0:30' == '12:30am'", "true"),
        ("'22:15' > '22'", "true"),
        ("'13:40' > '7.30'", "false"),
        ("'07:30' == '7:30'", "true"),
        ("'9:59:59' < '10:00'", "true"),
    ]);
}

#[test]
fn a_source_that_says_false_is_false() {
    let given = given();
    for (text, holds) in [
        ("false", false),
        ("OFF", false),
        ("No", false),
        ("0", false),
        ("on", true),
        ("True", true),
    ] {
        given.set("x", source_text(text));
        assert_eq!(value_of("x", &given), text);
        for condition in [
            "x",
            "x and host",
            "gone or x",
            "not not x",
            "x == true",
            "[x] | select | list",
            "not [{'a': x}] | rejectattr('a') | list",
        ] {
            assert_eq!(
                value_of(&format!("'y' if {condition}"), &given) == "y",
                holds,
                "{text}: {condition}"
            );
        }
    }
}

#[test]
fn a_source_that_is_only_text_is_no_switch() {
    let given = given();
    given.set("x", never_a_number("No"));
    assert_eq!(value_of("x | upper if x and x == 'No'", &given), "NO");
}

#[test]
fn a_number_with_a_unit_has_its_remedy() {
    let given = given();
    given.set("x", source_text("9 %"));
    assert!(outcome("{{ x < 20 }}", &given).reasons[0].ends_with("| replace(' %', '')"));
    assert_eq!(value_of("x | replace(' %', '') < 20", &given), "true");
}

#[test]
fn filters_take_arguments_by_name_and_other_filters() {
    assert_prints(&[
        ("[1, 3, 2] | sort(reverse=true) | join(' ')", "3 2 1"),
        ("s.disks | map(attribute='n') | join(',')", "b,a"),
        (
            "s.disks | sort(attribute='n') | map(attribute='free') | map('size') | join(' ')",
            "1.0K 2.0K",
        ),
        ("s.disks | selectattr('free', 'gt', 2000) | list | length", "1"),
        ("s.disks | sum(attribute='free')", "3072"),
        ("s.off | int(default=0)", "0"),
        ("'ff' | int(base=16)", "255"),
        ("2.345 | round(precision=2, method='floor')", "2.34"),
        ("'a-b-c' | replace('-', '+')", "a+b+c"),
        ("'a b' | split | last | upper", "B"),
        ("'%s=%05.1f' | format(host, s.state)", "pi=081.5"),
    ]);
}

#[test]
fn a_template_may_have_names_of_its_own() {
    for (template, expected) in [
        ("{% for load in range(3) %}{{ load }}{{ loop.index }}{% endfor %}", "011223"),
        ("{% set cpu = cpu or 0 %}{{ cpu }}", "0"),
        (
            "{% set n = namespace(sum=0) %}{% for i in [1, 2] %}{% set n.sum = n.sum + i %}{% endfor %}{{ n.sum }}",
            "3",
        ),
        ("{% for i in [1, 2, 3] %}{{ loop.cycle('a', 'b') }}{% endfor %}", "aba"),
        ("{% for k, v in {'a': 1} | items %}{{ k }}{{ v }}{% endfor %}", "a1"),
        ("{% if gone %}a{% elif host %}b{% else %}c{% endif %}", "b"),
        ("{% filter upper %}a{{ host }}{% endfilter %}", "API"),
        ("{% set t %}a{{ host }}{% endset %}{{ t }}", "api"),
        ("a \"b\" \\ {% raw %}{{ c }}{% endraw %} é", "a \"b\" \\ {{ c }} é"),
    ] {
        assert_eq!(outcome(template, &given()).result, expected, "{template}");
    }
}

#[test]
fn the_reason_for_a_missing_value_names_the_remedy() {
    for (template, reason) in [
        ("{{ s.stat }}", "the nearest is \"state\""),
        ("{{ s.colour }}", "it has \"disks\", \"none\", \"off\", \"state\", \"version\""),
        ("{{ raw.state }}", "give its source format = \"json\""),
        ("{{ s.disks | selectattr('fre', 'gt', 5) | list }}", "the nearest is \"free\""),
        ("{{ s.disks.n }}", "as in s.disks[0]"),
        ("{{ s.off > 70 }}", "the text \"unavailable\" is not a number"),
    ] {
        let reasons = outcome(template, &given()).reasons;
        assert!(reasons.concat().ends_with(reason), "{template}: {reasons:?}");
    }
}

/// A number of hundredths as a source might write it.
fn spelled(hundredths: i64, random: &mut fastrand::Rng) -> String {
    let sign = if hundredths < 0 { "-" } else { ["", "+"][random.usize(..2)] };
    let zeros = "0".repeat(random.usize(..3));
    format!("{sign}{zeros}{}.{:02}", hundredths.abs() / 100, hundredths.abs() % 100)
}

fn as_source(text: &str, random: &mut fastrand::Rng) -> Value {
    if random.bool() { text_or_number(text) } else { source_text(text) }
}

#[test]
fn a_threshold_is_noticed_however_its_number_is_written() {
    let mut random = fastrand::Rng::with_seed(1);
    let given = given();
    for _ in 0..300 {
        let hundredths = random.i64(-20_000..20_000);
        let limit = hundredths / 100 + random.i64(-1..=1);
        let text = spelled(hundredths, &mut random);
        given.set("x", as_source(&text, &mut random));

        for (operator, holds) in
            [(">", hundredths > limit * 100), ("<=", hundredths <= limit * 100)]
        {
            let shown = value_of(&format!("x {operator} {limit}"), &given);
            assert_eq!(shown, holds.to_string(), "{text} {operator} {limit}");
        }
    }
}

#[test]
fn a_source_prints_as_it_came_and_its_sums_are_exact() {
    let mut random = fastrand::Rng::with_seed(2);
    let given = given();
    let decimal = |count: i64, per_one: f64| (count as f64 / per_one).to_string();

    for _ in 0..300 {
        let [one, other] = [(); 2].map(|()| random.i64(-200_000..200_000));
        let texts = [one, other].map(|hundredths| spelled(hundredths, &mut random));
        given.set("x", as_source(&texts[0], &mut random));
        given.set("y", as_source(&texts[1], &mut random));

        assert_eq!(value_of("x", &given), texts[0]);
        assert_eq!(value_of("x + y", &given), decimal(one + other, 100.0), "{texts:?}");
        assert_eq!(value_of("x - y", &given), decimal(one - other, 100.0), "{texts:?}");
        assert_eq!(value_of("x * y", &given), decimal(one * other, 10_000.0), "{texts:?}");
        assert_eq!(value_of("x * 100", &given), one.to_string(), "{texts:?}");
    }
}
