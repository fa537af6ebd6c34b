//! Lines that are nearly right, and bytes that are not.

use fastrand::Rng;
use unicode_segmentation::UnicodeSegmentation;

use super::{Fixture, cells, laid_out};

/// `I` stands for an id, `N` for a number, `T` for a text and `W` for any other word.
const FORMS: [&str; 28] = [
    "screen_add I",
    "screen_set a W N W N",
    "screen_set I W W",
    "widget_del a I",
    "widget_add I I W",
    "widget_add a I frame -in I",
    "widget_add a I W -in I",
    "widget_add a W W -in frame",
    "widget_set a title T",
    "widget_set a num N N",
    "widget_set a string N N T",
    "widget_set a hbar N N N",
    "widget_set a vbar N N N",
    "widget_set a pbar N N N N T T",
    "widget_set a scroller N N N N W N T",
    "widget_set a frame N N N N N N v N",
    "widget_set a I N N N N N N v N",
    "widget_set a I N N T",
    "key_add I W",
    "W W",
    "menu_add_item {} I W",
    "menu_add_item I I W T W N W T",
    "menu_set_item {} I W I",
    "menu_del_item I",
    "menu_goto I I",
    "menu_set_main I",
    "client_add_key W W",
    "screen_del b",
];
const NUMBERS: [&str; 12] =
    ["0", "1", "1", "2", "3", "4", "9", "20", "-1", "2147483647", "-2147483648", "99999999999"];
const TEXTS: [&str; 5] =
    ["{}", "x", "\"a text that is wider than the display\"", "北京🇩🇪\u{301}", "{a\\tb\\n}"];
const WORDS: &str = "frame string title hbar vbar pbar icon scroller num h m v menu action ring slider \
    alpha ip checkbox -hgt -duration -timeout -priority -cursor -cursor_x -heartbeat on -value -strings \
    -maxlength -minvalue -next -prev -text sleep output backlight hello";

fn line(rng: &mut Rng) -> Vec<u8> {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let form = FORMS[rng.usize(..FORMS.len())];
    let filled = form.split(' ').map(|word| {
        let choices: &[&str] = match word {
            "I" => &["a", "a", "b", "c"],
            "N" => &NUMBERS,
            "T" => &TEXTS,
            "W" if form.starts_with("widget_add") => &words[..9],
            "W" if form.starts_with("widget_set") => &words[9..12],
            "W" => &words,
            _ => return word,
        };
        choices[rng.usize(..choices.len())]
    });

    let mut bytes = filled.collect::<Vec<_>>().join(" ").into_bytes();
    while rng.u8(..8) == 0 {
        let at = rng.usize(..bytes.len());
        bytes[at] = if rng.bool() { rng.u8(..) } else { b"\\\"{} "[rng.usize(..5)] };
    }

    bytes.push(b'\n');
    bytes
}

#[test]
fn every_line_is_answered_and_every_screen_fills_the_display_exactly() {
    let mut pictures = std::collections::HashSet::new();
    for seed in 0..60 {
        let (columns, rows) = [(8, 2), (16, 1), (20, 4), (40, 16)][seed % 4];
        let mut fixture = Fixture::new(cells(columns, rows));
        let mut rng = Rng::with_seed(seed as u64);
        let client = fixture.client();
        fixture.say(client, "screen_add a");
        for name in WORDS.split(' ').take(9) {
            let place = if rng.bool() { "-in frame" } else { "" };
            fixture.say(client, &format!("widget_add a {name} {name} {place}"));
        }

        for _ in 0..1000 {
            let line = line(&mut rng);
            fixture.server.receive(client, &line, fixture.now);
            let heard = fixture.heard_bytes(client);
            assert!(heard.ends_with(b"\n"), "no answer to {}", line.escape_ascii());
            fixture.server.next_menu_jobs();

            if !fixture.server.turns().is_empty() {
                let frame = if rng.bool() { rng.u32(..50) } else { rng.u32(..) };
                let (drawing, next_move) = fixture.drawn(frame);
                let widths: Vec<_> =
                    laid_out(&drawing.text).iter().map(|row| row.graphemes(true).count()).collect();
                assert_eq!(widths, vec![columns as usize; rows as usize], "{:?}", drawing.text);
                assert!(next_move.is_none_or(|next| next > frame.into()));
                pictures.insert(drawing.text);
            }
        }
    }
    assert!(pictures.len() > 1000, "only {} different pictures", pictures.len());
}
