//! The AiP31068, and the chips that drive its light.

use std::time::Duration;

use lcdbus_driver::catalogue;
use lcdbus_driver::writer::{PanelDriver, State, Update};
use lcdbus_emulator::Fault;
use lcdbus_testkit::rig::{Rig, SECOND};
use lcdbus_testkit::wirings::{self, GROVE, usual};

fn with_light(address: u8, settings: &str) -> String {
    format!("{}backlight = {{ address = {address}, {settings} }}", usual(GROVE))
}

#[test]
fn it_is_never_read_whatever_happens_to_it() {
    for wiring in wirings::all().iter().filter(|wiring| wiring.contains(GROVE)) {
        let mut rig = Rig::new(wiring);
        for fault in [Fault::PowerCycle, Fault::Unplugged { floats_high: true }, Fault::BusGone] {
            rig.board.strike(fault);
            rig.show_text("screen", &format!("Grüße € {fault:?}"));
            rig.run_for(6 * SECOND);
            rig.board.heal();
            rig.run_for(6 * SECOND);
            rig.assert_right(wiring);
        }
        assert_eq!(rig.board.tally().i2c_reads, 0, "{wiring}");
        assert_eq!(rig.counters.level_failures.get(), 0, "an outage is no fault of the light");
    }
}

#[test]
fn a_slow_clone_loses_no_byte_on_a_fast_bus() {
    let wiring = usual(GROVE).replace("0x3e", "0x3e, hertz = 1_000_000");
    let mut rig =
        Rig::cold(&wiring, Duration::ZERO, |model| model.oscillator_percent = 45, |_, _| {});
    rig.show_text("screen", "Sixteen letters, and more: €€");
    rig.assert_flawless("");
}

#[test]
fn each_light_chip_gives_its_colour_and_level() {
    for chip in catalogue::find(GROVE).unwrap().describe().light_chips {
        for (colour, parts) in [
            ("red", [true, false, false]),
            ("cyan", [false, true, true]),
            ("blue", [false, false, true]),
        ] {
            let mut rig = Rig::new(&with_light(chip.address, &format!("colour = '{colour}'")));
            for level in [100, 50, 1, 0] {
                rig.stage.scene.levels.set_backlight(level.into(), rig.now()).unwrap();
                rig.show();
                rig.assert_flawless(chip.boards);

                let lit = parts.map(|part| part && level > 0);
                let light = (rig.hardware.light(), rig.hardware.colour());
                assert_eq!(light, (Some(level), Some(lit)), "{}", chip.boards);
            }
        }
    }
}

/// A module whose light is at 0x62, driven as `configured` says.
fn dark_text_on(configured: &str) -> Rig {
    let mut rig = Rig::cold(&with_light(0x62, ""), Duration::ZERO, |_| {}, |_, _| {});
    let panel = wirings::parse(configured).panel;
    let (hardware, counters) = (rig.hardware.clone(), rig.counters.clone());
    rig.driver = PanelDriver::open("main", panel, hardware, counters, Update::default()).unwrap();

    rig.show_text("line0", "dark");
    rig.run_for(6 * SECOND);
    assert_eq!(rig.board.glass().text(|_| '#')[0].trim_end(), "dark");
    rig
}

#[test]
fn a_light_chip_is_left_alone_unless_it_is_named() {
    assert_eq!(dark_text_on(&(usual(GROVE) + "backlight.pwm = 'p/0'")).hardware.light(), Some(0));
    assert_eq!(dark_text_on(&with_light(0x62, "")).hardware.light(), Some(100));
}

#[test]
fn a_light_chip_that_does_not_answer_is_counted_once_and_leaves_the_text_working() {
    let rig = dark_text_on(&with_light(0x30, ""));
    assert_eq!((rig.driver.report().state, rig.counters.repairs()), (State::Unverified, 0));
    assert_eq!(rig.counters.level_failures.get(), 1);
}
