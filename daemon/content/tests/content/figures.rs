//! The option `whole-figures`.

use lcdbus_testkit::stage::Stage;
use lcdbus_testkit::wirings::SSD1306;

const WHOLE: &str = "overflow=scroll whole-figures=true";

fn on_cells(words: &str, text: &str) -> Stage {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("r", [0, 0, 8, 1], words, text);
    stage
}

#[test]
fn a_text_at_rest_ends_before_a_figure_that_would_be_cut() {
    for (text, shown) in [
        ("IP 192.168.1.20", "IP …"),
        ("Queue 12/3", "Queue …"),
        ("Frost -12", "Frost …"),
        ("Frosty -12", "Frosty …"),
        ("12 345 678", "12 345 …"),
        ("192.168.1.20 up", "192.168…"),
        (" 192.168.1.20", " 192.16…"),
        // No figure is cut in these.
        ("Job 12/3", "Job 12/3"),
        ("Job 12/3 done", "Job 12/3"),
        ("Waiting 12", "Waiting"),
        ("On sda1234", "On sda12"),
    ] {
        assert_eq!(on_cells(WHOLE, text).first_line(), shown, "{text}");
    }
}

#[test]
fn no_alignment_moves_the_shortened_text() {
    let mut stage = on_cells(&format!("{WHOLE} align=right"), "IP 192.168.1.20");
    assert_eq!(stage.first_line(), "IP …");
}

#[test]
fn it_scrolls_as_it_does_without_the_option() {
    let mut whole = on_cells(WHOLE, "IP 192.168.1.20");
    let mut plain = on_cells("overflow=scroll", "IP 192.168.1.20");
    let mut rests = 0;

    for time in (0..9000).step_by(300) {
        let line = plain.at(time).first_line();
        let is_at_rest = line == "IP 192.1";
        rests += usize::from(is_at_rest);
        assert_eq!(whole.at(time).first_line(), if is_at_rest { "IP …" } else { &line });
        assert_eq!(whole.picture().next_change, plain.picture().next_change);
    }
    assert_eq!(rests, 10);
}

#[test]
fn on_dots_no_width_shows_a_part_of_a_figure() {
    for font in ["sans-12", "fixed"] {
        let mut has_shortened = false;
        for width in 16..=128 {
            let mut stage = Stage::with(SSD1306, "font = 'sans-12'");
            let words = format!("{WHOLE} unit=dots font={font}");
            stage.put("r", [0, 0, width, 16], &words, "IP 12/3 192.168.100.200 is up today");

            let line = stage.first_line();
            let words = line.split([' ', '…']);
            for figure in words.filter(|word| word.starts_with('1')) {
                assert!(["12/3", "192.168.100.200"].contains(&figure), "{font} {width}: {line}");
            }
            has_shortened |= line == "IP 12/3 …";
        }
        assert!(has_shortened, "{font}");
    }
}

#[test]
fn on_dots_a_first_figure_that_is_too_wide_ends_in_an_ellipsis() {
    let picture = |words: &str| {
        let mut stage = Stage::with(SSD1306, "font = 'sans-12'");
        stage.put("r", [0, 0, 50, 16], &format!("{words} unit=dots"), "192.168.100.200").picture()
    };
    assert_eq!(picture(WHOLE).frame, picture("overflow=ellipsis").frame);
}
