//! The filters for times and texts, and Python's methods.

use super::*;
use crate::readings::Locale;

#[test]
fn times_are_unix_seconds_or_iso_8601() {
    assert_prints(&[
        ("'2027-01-15T09:00:00+01:00' | as_timestamp", "1800000000"),
        ("'1800000000' | timestamp_custom('%a %H:%M', false)", "Fri 08:00"),
        ("'2027-01-15T07:47:30.5Z' | time_since", "12m"),
        ("1800015120 | time_until", "4h 12m"),
        ("1799999990 | time_until", "-10s"),
        ("s.off | as_timestamp", "--"),
        ("s.off | as_timestamp(0)", "0"),
        ("1800000000000 | timestamp_custom('%H')", "--"),
        ("gone | time_since", "--"),
        ("'2027-01-15T08:00:00+05:00' > '2027-01-15T05:00:00Z'", "false"),
        ("['2027-01-14T00:00Z', '2027-01-16T00:00Z'] | select('gt', 1800000000) | length", "1"),
        ("['9:05', '10:15', '7am'] | sort | join(' ')", "7am 9:05 10:15"),
        ("['2030-01-31T17:00Z', '2030-01-31T18:30+02:00'] | min", "2030-01-31T18:30+02:00"),
        ("'Fri, 15 Jan 2027 08:00:00 GMT' | as_timestamp", "1800000000"),
        ("'2027-01-15 09:00:00.000000000 +0100' | as_timestamp", "1800000000"),
        ("187 | clock", "3:07"),
        ("'3787.9' | clock", "1:03:07"),
    ]);
}

#[test]
fn a_locale_has_its_own_names_and_forms() {
    let time: Zoned = "2027-03-02T15:04[UTC]".parse().unwrap();
    for (locale, format, expected) in [
        ("de_DE.UTF-8", "%A, %-d. %B", "Dienstag, 2. März"),
        ("de", "%a %x", "Di 02.03.2027"),
        ("en-us", "%X", "03:04:00 PM"),
        ("fr_FR", "%^a %%a", "MAR. %a"),
        ("C", "%b", "Mar"),
    ] {
        let clock = Clock::in_locale(Locale::named(locale).unwrap());
        assert_eq!(clock.print(&time, format).unwrap(), expected);
    }
    assert!(Locale::named("xx_YY").is_err());
}

#[test]
fn texts_are_cut_padded_and_searched() {
    assert_prints(&[
        ("'Grüße aus Köln' | truncate(12)", "Grüße aus…"),
        ("'Grüße aus Köln' | truncate(4, true, '')", "Grüß"),
        ("'short' | truncate(5)", "short"),
        ("'ab' | center(6) ~ '|'", "  ab  |"),
        (r"'sda1 sdb22' | regex_findall('\d+') | sum", "23"),
        (r"'a=1' | regex_replace('(\w)=(\w)', '\2=\1')", "1=a"),
        (r"'a=1' | regex_replace('(\\w)=(\\w)', '\\2=\\1')", "1=a"),
        ("'Up' | regex_replace('up', 'on', ignorecase=true)", "on"),
        ("gone | regex_replace('a', 'b')", "--"),
    ]);
}

#[test]
fn pythons_methods_keep_the_rules_for_values() {
    assert_prints(&[
        ("'a/b/c'.split('/')[-1].upper()", "C"),
        ("'1 2'.split()[0] | int + 1", "2"),
        ("s.state.split('.')[0] + s.state.split('.')[1]", "86"),
        ("host.startswith('p') and not host.endswith('p')", "true"),
        ("'x.service'.removesuffix('.service').zfill(3)", "00x"),
        ("s.get('nothing', 5)", "5"),
        ("s.disks[0].keys() | sort | join", "freen"),
        ("gone.split('/')[0]", "--"),
    ]);
}
