use lcdbus_emulator::Violation::*;
use lcdbus_emulator::pin::{CS, DATA, E, E2, RS, RST, RW, WR0, WR1};
use lcdbus_emulator::{Answers, Bus, Violation, Wires};

use crate::host::{Host, MS, US};

fn awake(name: &str) -> Host {
    let host = Host::new(name);
    host.commands(&[0x30, 0x30, 0x30, 0x38, 0x0c, 0x01]);
    assert_eq!(host.board.take_violations(), []);
    host
}

fn hd44780() -> Host {
    awake("AGM2004A-802")
}

fn st7920() -> Host {
    awake("AMG12832AR-B-Y6WFDY")
}

fn uc1608() -> Host {
    let host = Host::new("AGM240128W-601");
    host.commands(&[0xe3]);
    host
}

#[track_caller]
fn flags(host: &Host, expected: Violation) {
    assert_eq!(host.board.take_violations(), [expected]);
}

/// `act` breaks a rule when it waits 1 ns less than `minimum`, and none at `minimum`.
#[track_caller]
fn limit(make: fn() -> Host, minimum: u64, expected: Violation, act: impl Fn(&Host, u64) -> &Host) {
    flags(act(&make(), minimum - 1), expected);
    assert_eq!(act(&make(), minimum).board.take_violations(), []);
}

#[test]
fn strobe_times_are_checked_to_the_nanosecond() {
    limit(hd44780, 150, PulseTooShort, |h, ns| h.high(E).wait(ns).low(E));
    limit(hd44780, 30, AddressSetup, |h, ns| h.high(RS).wait(ns).high(E));
    limit(hd44780, 10, AddressHold, |h, ns| h.high(E).wait(US).low(E).wait(ns).high(RS));
    limit(hd44780, 40, DataSetup, |h, ns| h.high(E).wait(US).set(DATA, 0x80).wait(ns).low(E));
    limit(hd44780, 10, DataHold, |h, ns| h.high(E).wait(US).low(E).wait(ns).set(DATA, 0x80));
    limit(hd44780, 250, CycleTooShort, |h, ns| {
        h.release().high(RW).wait(US).high(E).wait(150).low(E).wait(ns).high(E)
    });
    limit(hd44780, 100, ReadTooEarly, |h, ns| {
        h.release().high(RW).wait(US).high(E).wait(ns).board.sample(DATA).unwrap();
        h
    });
    limit(uc1608, 65, IdleTooShort, |h, ns| h.high(E).wait(US).low(E).wait(ns).high(E));
    limit(uc1608, 10, SelectSetup, |h, ns| h.low(CS).wait(US).high(CS).wait(ns).high(E));
    limit(uc1608, 20, SelectHold, |h, ns| h.high(E).wait(US).low(E).wait(ns).low(CS));
    limit(st7920, 10 * US, ResetTooShort, |h, ns| h.low(RST).wait(ns).high(RST));
}

#[test]
fn changing_rs_with_an_edge_of_e_is_flagged() {
    flags(hd44780().high(RS | E), AddressSetup);
    flags(hd44780().high(E).wait(US).set(RS | E, RS), AddressHold);
    flags(hd44780().high(E).wait(US).high(RS), AddressHold);
}

#[test]
fn contention_is_flagged() {
    flags(hd44780().high(RW).wait(US).high(E), Contention);
    flags(awake("hd44780-40x2").release().high(RW).wait(US).high(E).wait(US).low(DATA), Contention);
    limit(uc1608, 50, Contention, |h, ns| {
        h.release().high(RW).wait(US).high(E).wait(US).low(E).wait(ns).low(DATA)
    });
    let two_chips = Host::new("hd44780-40x4");
    two_chips.high(RW).wait(US).high(E | E2);
    assert!(two_chips.board.take_violations().contains(&Contention));
}

#[test]
fn a_write_while_busy_is_flagged_and_lost() {
    let host = hd44780();
    flags(host.strobe(RS, b'a').strobe(RS, b'b'), WhileBusy);
    assert_eq!(host.board.glass().text(|_| '#')[0].trim_end(), "a");
    flags(st7920().strobe(0, 0x80).wait(60 * US).strobe(0, 0x80), WhileBusy);
    flags(uc1608().commands(&[0xe2, 0xe3]), WhileBusy);
}

#[test]
fn a_slow_oscillator_stays_busy_longer() {
    for (percent, status) in [(100, 0x05), (70, 0x85)] {
        let host = Host::with("AGM2004A-802", |model| model.oscillator_percent = percent);
        host.commands(&[0x30, 0x30, 0x30]).strobe(0, 0x85).wait(40 * US);
        assert_eq!(host.read(0), status);
    }
}

#[test]
fn the_counter_steps_after_busy_ends() {
    let host = hd44780();
    assert_eq!(host.strobe(RS, b'a').wait(36 * US).read(0), 0x00);
    assert_eq!(host.wait(5 * US).read(0), 0x01);
    flags(hd44780().strobe(RS, b'a').wait(36 * US).strobe(RS, b'b'), TooSoonAfterBusy);
    flags(hd44780().strobe(0, 0x80).wait(35 * US).strobe(0, 0x80), TooSoonAfterBusy);
}

#[test]
fn reliance_on_unspecified_behaviour_is_flagged() {
    let cold = Host::new("AGM2004A-802");
    cold.read(0);
    flags(&cold, PolledBeforeWakeUp);

    let host = hd44780();
    host.data(b"a").read(RS);
    flags(&host, StaleRead);
    flags(hd44780().commands(&[0xe7]).data(b"ab"), UndefinedAddress(0x68));
    flags(hd44780().commands(&[0x28, 0x40]).data(&[0x10]), MixedNibbles);
    flags(hd44780().release().wait(US).high(E).wait(US).low(E), FloatingData);
    flags(st7920().commands(&[0x36]), SeveralModeBits);
    flags(st7920().data(b"a").commands(&[0x80]), HalfWord);
    flags(st7920().commands(&[0x34, 0x0c]), UndefinedInstruction(0x0c));
}

#[test]
fn a_factory_command_swallows_the_next_byte() {
    let host = uc1608();
    flags(host.commands(&[0x30, 0xaf]), UndefinedInstruction(0x30));
    assert_eq!(host.board.glass().voltage, None);
}

#[test]
fn both_8080_strobes_at_once_are_flagged() {
    let host = Host::with("AGM240128W-601", |_| {});
    flags(host.low(WR0).wait(US).low(WR1), BothStrobes);
}

#[test]
fn serial_frames_are_checked() {
    let send = |half_period: u64, bytes: &[u8]| {
        let host = Host::with("AMG12832AR-B-Y6WFDY", |model| model.bus = Bus::Serial);
        host.low(E | RW).wait(US).high(RS).wait(US);
        for bit in bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)) {
            host.set(E | RW, u16::from(bit) * RW).wait(half_period).high(E).wait(half_period);
        }
        host.board.take_violations()
    };

    assert_eq!(send(200, &[0xf8, 0x30, 0x00]), []);
    assert_eq!(send(200, &[0xf8, 0x31, 0x00]), [Framing]);
    assert!(send(199, &[0xf8]).contains(&PulseTooShort));
}

#[test]
fn ram_powers_up_with_noise() {
    let glass = |seed| {
        let host = Host::with("AMG12832AR-B-Y6WFDY", |model| model.seed = seed);
        host.commands(&[0x0c, 0x01, 0x34, 0x36]).wait(MS).board.glass().dots
    };
    assert_eq!(glass(1), glass(1));
    assert_ne!(glass(1), glass(2));
}

#[test]
fn an_st7066u_may_not_be_polled_for_80_microseconds() {
    for make in [|| awake("C204ALBFWSW6WT33XAA"), || awake("hd44780-16x2")] {
        limit(make, 78 * US, PolledTooSoon, |h, ns| {
            h.strobe(0, 0x80).wait(ns).read(0);
            h
        });
    }
}

#[test]
fn on_slow_wires_the_datasheets_times_are_too_short() {
    let violations = |seed, pulse| {
        let host = Host::with("AGM2004A-802", |model| {
            (model.seed, model.wires.settling) = (seed, US);
        });
        host.set(RS | RW | DATA, 0x30).wait(2 * US).high(E).wait(pulse).low(E).wait(2 * US);
        (host.board.take_violations(), host.board.tally().instructions)
    };
    assert!((0..20).any(|seed| violations(seed, 150) == (vec![], 0)), "no strobe was swallowed");
    assert!((0..20).all(|seed| violations(seed, US + 150) == (vec![], 1)));
}

#[test]
fn posted_writes_bunch_up_unless_a_read_waits_for_them() {
    let host = || {
        let wires = Wires { posts_writes: true, ..Wires::default() };
        let host = Host::with("AGM2004A-802", |model| model.wires = wires);
        host.set(RS | RW | DATA, 0x30).wait(MS).high(E);
        host
    };
    flags(host().wait(US).low(E), PulseTooShort);
    let careful = host();
    careful.board.sample(DATA).unwrap();
    assert_eq!(careful.wait(US).low(E).board.take_violations(), []);
}

#[test]
fn clones_answer_in_their_own_ways() {
    for (answers, status, ram) in [
        (Answers::AsDocumented, 0x05, b'a'),
        (Answers::NoCounter(0x7f), 0x7f, b'a'),
        (Answers::StatusFlipped(0x80), 0x85, b'a'),
        (Answers::RamFlipped(0x20), 0x05, b'A'),
    ] {
        let host = Host::with("AGM2004A-802", |model| model.answers = answers);
        host.commands(&[0x30, 0x30, 0x30, 0x85]).data(b"a").commands(&[0x85]);
        assert_eq!((host.read(0), host.read(RS)), (status, ram));
    }
}
