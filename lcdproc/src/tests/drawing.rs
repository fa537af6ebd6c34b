use lcdbus::Cursor;

use super::{Fixture, cells, laid_out};
use crate::draw;
use crate::panel::Panel;

/// Each widget is its type and its arguments. With `>` in front it is in the first one.
fn with_widgets(panel: Panel, widgets: &[&str]) -> Fixture {
    let mut fixture = Fixture::new(panel);
    let client = fixture.client();
    fixture.say(client, "screen_add s");
    for (id, widget) in widgets.iter().enumerate() {
        let (of_type, arguments) = widget.trim_start_matches('>').split_once(' ').unwrap();
        let place = if widget.starts_with('>') { "-in 0" } else { "" };
        let lines = format!("widget_add s {id} {of_type} {place}\nwidget_set s {id} {arguments}");
        assert_eq!(fixture.say(client, &lines), "success,success", "{widget}");
    }
    fixture
}

fn rows(panel: Panel, widgets: &[&str]) -> Vec<String> {
    let (drawing, next_move) = with_widgets(panel, widgets).drawn(0);
    assert_eq!(next_move, None);
    laid_out(&drawing.text)
}

/// The pictures of its first `count` moves, each with the frame in which it comes.
fn moves(panel: Panel, widgets: &[&str], count: usize) -> String {
    let mut fixture = with_widgets(panel, widgets);
    let mut frame = 0;
    let pictures = (0..count).map(|_| {
        let (drawing, next) = fixture.drawn(frame);
        format!(
            "{}:{}",
            std::mem::replace(&mut frame, next.unwrap() as u32),
            laid_out(&drawing.text).join("/")
        )
    });
    pictures.collect::<Vec<_>>().join(" ")
}

#[test]
fn bars_icons_and_big_digits_mix() {
    let widgets = [
        "num 1 4",
        "num 4 10",
        "num 5 2",
        "hbar 9 1 13",
        "vbar 16 4 19",
        "icon 9 2 play",
        "pbar 9 4 7 500 < >",
    ];

    // Each glyph is drawn here as the nearest block element.
    let blocks = |rows: Vec<String>| -> Vec<String> {
        let pieces = [(0x81, "▂"), (0x89, "="), (0x91, "▂"), (0x99, "="), (0xa1, "▖")];
        let pieces = pieces.into_iter().chain([(0xa3, "▖"), (0xac, "▘"), (0xaf, "▌")]);
        let replace = |row: String, (code, block): (u32, &str)| {
            row.replace(char::from_u32(0xf800 + code).unwrap(), block)
        };
        rows.into_iter().map(|row| pieces.clone().fold(row, replace)).collect()
    };

    let expected = ["█ ▌ ▀▀▌ ██▌     ", "█▄▌•▄▄▌ ▶      ▃", "  ▌•█          █", "  ▘ ▀▀▘ <██▌  >█"];
    assert_eq!(blocks(rows(cells(16, 4), &widgets)), expected);
    assert_eq!(blocks(rows(cells(7, 2), &widgets[..3])), ["█▂▌·==▌", "  ▌·█▂▖"]);
    assert_eq!(rows(cells(7, 1), &widgets[..3]), ["4  :2  "]);
}

#[test]
fn every_length_that_no_block_has_gets_a_glyph() {
    let panel = Panel { cell_width: 10, cell_height: 20, ..cells(4, 1) };
    let glyphs = draw::glyphs(&panel);
    let glyph = |widget: &str| {
        let character = rows(panel.clone(), &[widget])[0].chars().next().unwrap();
        glyphs.iter().find(|(glyph, _)| *glyph == character).map(|(_, rows)| rows.clone())
    };
    assert_eq!(glyph("hbar 1 1 6"), Some(vec![0b11_1111_0000; 20]));
    assert_eq!(glyph("vbar 1 1 1"), Some([vec![0; 19], vec![0x3ff]].concat()));
    assert_eq!(glyph("hbar 1 1 5"), None);
}

#[test]
fn what_is_off_the_screen_costs_nothing_and_shows_nothing() {
    let widgets = [
        "string 2147483647 1 x",
        "string 0 1 x",
        "scroller 1 9 2 9 h 1 moving",
        "vbar 4 2147483647 2147483647",
        "hbar 3 2 2147483647",
        "hbar 1 1 -5",
    ];
    assert_eq!(rows(cells(4, 2), &widgets), ["    ", "  ██"]);
}

#[test]
fn the_three_scrollers_and_a_frame_move_at_their_speeds() {
    let scroller =
        |arguments, count| moves(cells(4, 1), &[&format!("scroller 1 1 4 1 {arguments}")], count);
    assert_eq!(scroller("h 2 abcdef", 7), "0:abcd 2:bcde 4:cdef 6:cdef 8:bcde 10:abcd 12:abcd");
    assert_eq!(scroller("m -2 abcdef", 5), "0:abcd 1:cdef 2:ef   3:  ab 4:abcd");
    assert_eq!(scroller("v 8 abcdef", 4), "0:abcd 8:ef   16:ef   24:abcd");
    let framed = ["frame 2 1 3 2 2 3 v 4", ">string 1 1 a", ">hbar 1 2 5", ">string 2 3 c"];
    assert_eq!(moves(cells(3, 2), &framed, 3), "0: a / █  4: █ /  c 8: a / █ ");
}

#[test]
fn a_long_title_rests_at_both_ends() {
    let seen = moves(cells(10, 1), &["title abcdef"], 8).replace("█", "");
    assert_eq!(seen, "0: abcd  1: abcd  2: abcd  3: bcde  4: cdef  5: cdef  6: cdef  7: cdef ");
}

#[test]
fn each_character_takes_its_cells_and_the_cursor_finds_its_own() {
    let panel = Panel { has_wide_letters: true, ..cells(6, 2) };
    let widgets = ["string 1 1 北京e\u{301}\u{200b}\\t北", "string 2 1 x", "string 1 2 \u{301}京z"];
    let mut fixture = with_widgets(panel, &widgets);
    fixture.say(1, "screen_set s -cursor under -cursor_x 3 -cursor_y 2");
    let (drawing, _) = fixture.drawn(0);
    assert_eq!(drawing.text, " \tx\t京e\u{301} \t\t\t\t\n京z\t\t\t\t\t\t\n");
    assert_eq!(drawing.cursor, Some((Cursor::Underline, 13)));
}

#[test]
fn the_heart_beats_only_on_request() {
    let mut fixture = with_widgets(cells(2, 1), &[]);
    assert_eq!(fixture.drawn(0).1, None);
    fixture.say(1, "screen_set s -heartbeat on");
    assert_eq!([0, 4].map(|frame| laid_out(&fixture.drawn(frame).0.text).concat()), [" ♥", " ♡"]);
}

#[test]
fn a_text_may_spread_only_into_cells_that_are_free_for_it() {
    let text = |widgets| with_widgets(cells(6, 1), widgets).drawn(0).0.text.replace('\t', ".");
    assert_eq!(text(&["string 1 1 Щ", "string 5 1 ab"]), "Щ....ab..\n");
    assert_eq!(text(&["string 5 1 a", "string 2 1 Щ"]), " .Щ...a..\n");
    assert_eq!(text(&["scroller 1 1 3 1 h 1 Щ"]), "Щ... ...\n");
    assert_eq!(text(&["string 1 1 {Щ  1}"]), "Щ  1.... ..\n");
}

#[test]
fn the_cursor_has_a_place_of_its_own_on_an_empty_cell() {
    let mut fixture = with_widgets(cells(6, 1), &["string 1 1 Щ"]);
    fixture.say(1, "screen_set s -cursor on -cursor_x 3");
    let (drawing, _) = fixture.drawn(0);
    assert_eq!(drawing.text, "Щ\t\t \t \t\t\t\n");
    assert_eq!(drawing.cursor, Some((Cursor::Block, 3)));
}

#[test]
fn a_scroller_gets_to_the_end_of_kana_that_take_two_cells() {
    let panel = Panel { has_half_width_kana: true, ..cells(4, 1) };
    assert_eq!(moves(panel, &["scroller 1 1 4 1 h 1 ガスだ"], 2), "0:ガス   1: スだ ");
}

#[test]
fn a_display_that_has_shrunk_scrolls_only_what_scrolls_by_itself() {
    let shrunk = |widget| {
        let mut fixture = with_widgets(cells(4, 4), &[widget]);
        fixture.server.panel = cells(3, 2);
        [0, 8, 16].map(|frame| laid_out(&fixture.drawn(frame).0.text).join("/"))
    };
    assert_eq!(shrunk("string 1 1 top"), ["top/   "; 3]);
    assert_eq!(shrunk("scroller 1 1 4 4 v 8 aaabbbcccddd"), ["aaa/bbb", "bbb/ccc", "ccc/ddd"]);
}
