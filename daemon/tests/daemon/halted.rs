//! The text at the end of a power-off.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_emulator::{Fault, VirtualTime};
use lcdbus_testkit::wirings::{self, AGM2004};
use lcdbusd::config::DisplayConfig;
use lcdbusd::{Emulated, halted};

fn board(config: &DisplayConfig) -> Arc<Emulated> {
    let model = Emulated::model(config).unwrap();
    Arc::new(Emulated::new(&config.panel, model, Arc::new(VirtualTime::default()), Duration::ZERO))
}

#[test]
fn it_stays_on_the_glass_of_every_module() {
    for module in wirings::module_names() {
        let config = wirings::parse(&(wirings::usual(module) + "halted = 'Safe'"));
        let board = board(&config);
        halted::show(&config, Arc::default(), board.clone()).unwrap();

        let picture = format!("{:?}", board.board.glass().picture());
        assert!(picture.contains('#') && picture.contains('.'), "{module}");
        assert_eq!(board.board.take_violations(), [], "{module}");
    }
}

#[test]
fn a_display_with_no_such_text_is_not_touched_and_one_that_is_gone_is_given_up() {
    let config = wirings::parse(&wirings::usual(AGM2004));
    let board = board(&config);
    halted::show(&config, Arc::default(), board.clone()).unwrap();
    assert_eq!(board.board.tally().line_operations, 0);

    let config = wirings::parse(&(wirings::usual(AGM2004) + "halted = 'Safe'"));
    board.board.strike(Fault::Unplugged { floats_high: true });
    assert!(halted::show(&config, Arc::default(), board).is_err());
}

#[test]
fn the_light_chip_of_a_grove_is_lit_for_it() {
    let text = wirings::usual(wirings::GROVE) + "halted = 'Safe'\nbacklight.address = 0x30";
    let config = wirings::parse(&text);
    let board = board(&config);

    halted::show(&config, Arc::default(), board.clone()).unwrap();
    assert_eq!(board.light(), Some(100));
}
