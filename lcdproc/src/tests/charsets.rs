use clap::ValueEnum;

use super::{Fixture, cells, laid_out};
use crate::protocol::{Charset, Server};

fn fixture(charset: &str) -> Fixture {
    let charset = Charset::from_str(charset, false).unwrap();
    Fixture { server: Server::new(cells(20, 1), charset), ..Fixture::new(cells(20, 1)) }
}

fn shown(charset: &str, text: &[u8]) -> String {
    let mut fixture = fixture(charset);
    let client = fixture.client();
    fixture.say(client, "screen_add s\nwidget_add s w string");
    fixture.server.receive(client, &[b"widget_set s w 1 1 {", text, b"}\n"].concat(), fixture.now);
    laid_out(&fixture.drawn(0).0.text).concat().trim_end().to_owned()
}

#[test]
fn bytes_mean_what_the_charset_says_and_utf_8_stays_utf_8() {
    for (charset, bytes, text) in [
        ("iso-8859-1", &b"Gr\xfc\xdfe"[..], "Grüße"),
        ("hd44780-a00", b"Gr\xf5\xe2e 5\xdf \x7e\x7f \xb1 \\\\", "Grüße 5° →← ｱ \\"),
        ("hd44780-a00", b"a~b", "a~b"),
        ("hd44780-a02", b"\x10 Play", "▶ Play"),
        ("hd44780-a02", b"\x81A \xe9", "ДA é"),
        ("iso-8859-5", b"\xbf\xe0\xd8\xd2\xd5\xe2", "Привет"),
        ("koi8-r", b"\xf0\xd2\xc9\xd7\xc5\xd4", "Привет"),
        ("cp1251", b"\xcf\xf0\xe8\xe2\xe5\xf2", "Привет"),
    ] {
        assert_eq!(shown(charset, bytes), text);
        assert_eq!(shown(charset, "Grüße ~ Я".as_bytes()), "Grüße ~ Я");
    }
}

#[test]
fn the_last_byte_is_a_block_where_it_cannot_be_a_letter() {
    for (charset, bytes, text) in [
        ("iso-8859-1", &b"\xff\xffTitle\xff\xff \xff"[..], "██Title██ █"),
        ("iso-8859-1", b"L'Ha\xff 5\xff", "L'Haÿ 5█"),
        ("hd44780-a00", b"a\xff", "a█"),
        ("cp1251", b"\xf1\xe8\xed\xff\xff \xff \xff\xff\xff", "синяя я ███"),
        ("cp1251", b"CPU\xff\xff \xff", "CPU██ █"),
        ("koi8-r", b"\xf3\xff\xe5\xed \xff", "СЪЕМ █"),
    ] {
        assert_eq!(shown(charset, bytes), text);
    }
}

#[test]
fn an_id_comes_back_in_the_charset() {
    let mut fixture = fixture("koi8-r");
    let client = fixture.client();
    fixture.server.receive(client, b"screen_add \xf0\xd2-\xff\nnoop\n", fixture.now);
    fixture.show();
    assert!(fixture.heard_bytes(client).ends_with(b"listen \xf0\xd2-\xff\n"));
}
