//! Mistakes are found before anything is drawn, and named.

use super::*;

#[test]
fn a_mistake_in_a_text_has_its_remedy() {
    for (template, remedy) in [
        ("{{ temperatur }}", "the nearest is \"temperature\""),
        ("{% if gone %}{{ disk('/').precent }}{% endif %}", "the nearest is \"percent\""),
        ("{{ uptime | duraton }}", "the nearest is \"duration\""),
        ("{{ memory }}", "name one, as in .percent"),
        ("{{ cpu.percent }}", "leave .percent out"),
        ("{{ disk.free }}", "`lcdctl readings` shows how"),
        ("{{ host.uper() }}", "the nearest is \"upper\""),
        ("{{ now('%H:%') }}", "write a time as in %H:%M"),
        ("{{ cpu", "check its brackets and quotes"),
        ("{{ net(eth0).rx }}", "write net('eth0')"),
        ("{{ disk(/srv).free }}", "as in disk('/srv')"),
        ("{{ disk(‘/’).free }}", "not typographic ones"),
        ("{{\u{a0}cpu }}", "type it again"),
        ("{% if cpu %}a{% else if load %}b{% endif %}", "write elif in place of else if"),
        ("{% for a in [1] %}a", "add {% endfor %}"),
        ("{{ [1] | sort(revers=true) }}", "it has reverse, case_sensitive, attribute"),
    ] {
        let message = templates().text(template).err().map(|error| error.to_string());
        assert!(
            message.as_ref().is_some_and(|message| message.ends_with(remedy)),
            "{template}: {message:?}"
        );
    }
}

#[test]
fn a_mistake_in_a_condition_has_its_remedy() {
    for (condition, remedy) in [
        ("now('%H:%M') > 22:00", "as in '22:00'"),
        ("cpu > 5 AND load > 1", "in small letters"),
        ("load > 0,5", "with a point"),
        ("host == open", "write 'open'"),
        ("s.front-door", "write ['front-door']"),
        ("cpu = 5", "write == in place of ="),
        ("cpu > 5 && load > 1", "write and in place of &&"),
        ("cpu > 5%", "a percentage is a plain number"),
        ("{{ cpu > 5 }}", "leave the {{ and }} out"),
        ("memory > 90", "name one, as in .percent"),
    ] {
        let message = templates().condition(condition).err().map(|error| error.to_string());
        assert!(
            message.as_ref().is_some_and(|message| message.contains(remedy)),
            "{condition}: {message:?}"
        );
    }
}

#[test]
fn a_meter_needs_a_field() {
    assert!(templates().level("memory").is_err());
    templates().level("memory.percent").unwrap();
}

#[test]
fn single_braces_around_a_reading_get_a_warning() {
    assert!(templates().text("CPU {cpu}%").unwrap().warning.unwrap().contains("{{ cpu }}"));
    assert_eq!(templates().text("{smile} {{ cpu }}").unwrap().warning, None);
}
