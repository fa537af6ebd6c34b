//! Kana, Cyrillic and Greek on character modules.

use lcdbus_frame::Cell;
use lcdbus_testkit::rig::Rig;
use lcdbus_testkit::stage::Stage;
use lcdbus_testkit::wirings::{AGM2004, usual};

fn shows(rom: &str, text: &str) -> String {
    Stage::with("hd44780-40x2", &format!("rom = '{rom}'")).text("line0", text).first_line()
}

fn is_in_one_alphabet(word: &str) -> bool {
    word.is_ascii() || !word.contains(|letter: char| letter.is_ascii_alphabetic())
}

#[test]
fn kana_go_to_the_half_width_forms_of_rom_a00() {
    assert_eq!(shows("A00", "ﾊﾞｽ ﾊﾟｽ ボリューム ぱん、「ヴ」。"), "ﾊﾞｽ ﾊﾟｽ ﾎﾞﾘｭｰﾑ ﾊﾟﾝ､｢ｳﾞ｣｡");
    let frame = Stage::on(AGM2004).text("line0", "ボﾊﾟ").picture().frame;
    assert_eq!(frame.cells[..4], [0xce, 0xde, 0xca, 0xdf].map(Cell::Rom));
    assert_eq!(shows("A02", "ﾊﾞｽ ﾊﾟｽ ボール"), "basu pasu bo-ru");
}

#[test]
fn words_turn_to_capitals_where_that_makes_them_fit() {
    assert_eq!(shows("A00", "Привет мир"), "Привет мир");
    assert_eq!(shows("A00", "Температура в комнате выше нуля"), "ТЕМПЕРАТУРА В КОМНАТЕ ВЫШЕ НУЛЯ");
    assert_eq!(
        shows("A00", "Καλημέρα κόσμε γεια σου φίλε ψάρι 5kΩ μ"),
        "ΚΑΛΗΜΕΡΑ ΚΟΣΜΕ ΓΕΙΑ ΣΟΥ ΦΙΛΕ ΨΑΡΙ 5kΩ μ"
    );
    assert_eq!(shows("A02", "Любимый фильм дня"), "ЛЮБИМЫЙ ФИЛЬМ ДНЯ");
}

#[test]
fn a_word_that_does_not_fit_is_transliterated_whole() {
    assert_eq!(shows("A00", "Любимый фильм дня"), "ЛЮБИМЫЙ ФИЛЬМ dnya");
    let alphabet: Vec<char> = ('А'..='я').chain([' '; 12]).collect();
    let mut stage = Stage::on(AGM2004);
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text: String =
            (0..rng.usize(1..70)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let lines = stage.text("screen", &text).lines().join(" ");
        assert!(lines.split(' ').all(is_in_one_alphabet), "{text} shows as {lines}");
    }
}

#[test]
fn scrolling_words_keep_their_manner() {
    let mut stage = Stage::on("hd44780-8x2");
    let text = "Любимый фильм дня и ещё что-то";
    stage.put("r", [0, 0, 8, 1], "overflow=scroll", text);
    let mut earlier = stage.lines().remove(0);
    for _ in 0..60 {
        stage.now = stage.picture().next_change.unwrap();
        let line = stage.lines().remove(0);
        assert!(line.starts_with(&earlier.chars().skip(1).collect::<String>()), "{earlier} {line}");
        earlier = line;
    }
}

#[test]
fn the_russian_rom_needs_no_slot_for_its_alphabet() {
    let mut rig = Rig::new(&format!("{}rom = 'english-russian'", usual(AGM2004)));
    rig.show_text("screen", &('А'..='я').chain("Ёё{".chars()).collect::<String>());
    assert_eq!(
        rig.board.glass().text(|_| '#').concat().trim_end(),
        "AБBГДEЖЗИЙKЛMHOПPCTУФXЦЧШЩЪЫbЭЮЯaбвгдeжзийклмнoпpcтyфxцчшщъыьэюяЁё#"
    );
}
