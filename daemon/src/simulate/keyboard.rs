//! The keyboard works the first display's keys, and causes faults. A key that has lines is worked
//! through them.

use std::io::{self, IsTerminal, Read};
use std::time::{Duration, Instant};

use lcdbus_content::scene::{Binding, KeyEvent, KeyRole};
use lcdbus_driver::devices::Plate;
use lcdbus_emulator::{Fault, Upset};
use nix::sys::termios::{self, LocalFlags, SetArg, Termios};

use super::{Shared, SimulatedDisplay};
use crate::config::{Key, KeyKind};

const ESCAPE: u8 = 0x1b;
const DELETE: u8 = 0x7f;
const MAX_DETENT: Duration = Duration::from_secs(1);
const HOLD_MARGIN: Duration = Duration::from_millis(40);

/// Passes keystrokes on at once and unechoed, until it is dropped.
pub(super) struct RawMode(Termios);

impl RawMode {
    pub fn enter() -> Option<Self> {
        let usual = termios::tcgetattr(io::stdin()).ok()?;
        let mut raw = usual.clone();
        raw.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO);
        termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &raw).ok().map(|()| Self(usual))
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        let _ = termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &self.0);
    }
}

/// A background job that touched its terminal would be stopped.
pub(super) fn is_ours() -> bool {
    !io::stdin().is_terminal() || nix::unistd::tcgetpgrp(io::stdin()) == Ok(nix::unistd::getpgrp())
}

fn is_button(key: &&Binding) -> bool {
    !key.is_encoder
}

fn wiring_of(simulated: &SimulatedDisplay, key: &Binding) -> Option<Key> {
    simulated.display.config().keys.iter().find(|wired| wired.binding == *key).cloned()
}

pub(super) fn legend(keys: &[Binding]) -> String {
    let buttons = keys
        .iter()
        .filter(is_button)
        .zip(1..=9)
        .map(|(key, digit)| format!("{digit} {}", key.name));
    let dial = keys.iter().find(|key| key.is_encoder).map(|key| format!("←/→ {}", key.name));
    let others = ["l makes the next press long", "g garbles", "u unplugs", "Ctrl-C quits"]
        .map(str::to_owned);
    format!("Keys: {}\n", buttons.chain(dial).chain(others).collect::<Vec<_>>().join(", "))
}

#[derive(Default)]
struct KeyboardState {
    next_is_long: bool,
    unplugged: bool,
    /// The first encoder's position, in transitions.
    position: i32,
}

impl KeyboardState {
    fn press(&mut self, simulated: &SimulatedDisplay, button: Option<&Binding>) {
        let Some(button) = button else { return };
        let is_long = std::mem::take(&mut self.next_is_long);

        let Some(key @ Key { kind: KeyKind::Button { debounce, long }, .. }) =
            wiring_of(simulated, button)
        else {
            let events =
                [Some(KeyEvent::Press), is_long.then_some(KeyEvent::Long), Some(KeyEvent::Release)];
            for event in events.into_iter().flatten() {
                simulated.display.work_key(&button.name, event);
            }
            return;
        };

        let hold = if is_long { long } else { Duration::ZERO };
        for (active, time) in [(true, hold), (false, Duration::ZERO)] {
            simulated.hardware.touch(&key.pins[0], active != key.active_low);
            let polling = if key.pins[0].plate_button().is_some() {
                2 * Plate::POLL_INTERVAL
            } else {
                Duration::ZERO
            };
            std::thread::sleep(time + debounce + polling + HOLD_MARGIN);
        }
    }

    fn turn(&mut self, simulated: &SimulatedDisplay, direction: i32) {
        let keys = simulated.display.config().bindings().0;
        let Some(dial) = keys.iter().find(|key| key.is_encoder) else { return };

        let Some(key @ Key { kind: KeyKind::Encoder { transitions }, .. }) =
            wiring_of(simulated, dial)
        else {
            let event = if direction > 0 { KeyEvent::Right } else { KeyEvent::Left };
            return simulated.display.work_key(&dial.name, event);
        };

        for _ in 0..transitions {
            self.position = (self.position + direction).rem_euclid(4);
            for (pin, active) in
                key.pins.iter().zip([matches!(self.position, 1 | 2), self.position >= 2])
            {
                simulated.hardware.touch(pin, active != key.active_low);
            }
        }

        // Keystrokes can come far faster than a hand turns, and would overflow the queues.
        let give_up = Instant::now() + MAX_DETENT;
        while key.pins.iter().any(|pin| simulated.hardware.has_queued_edges(pin))
            && Instant::now() < give_up
        {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn type_key(&mut self, shared: &Shared, simulated: &SimulatedDisplay, typed: &[u8]) {
        let keys = simulated.display.config().bindings().0;
        let mut buttons = keys.iter().filter(is_button);
        let board = &simulated.hardware.board;
        let with_role = |role| keys.iter().find(|key| key.role == Some(role));
        let has_dial = keys.iter().any(|key| key.is_encoder);

        match typed {
            [digit @ b'1'..=b'9'] => self.press(simulated, buttons.nth((digit - b'1').into())),
            [b'\n' | b' '] => self.press(simulated, with_role(KeyRole::Enter).or(buttons.next())),
            [DELETE] => self.press(simulated, with_role(KeyRole::Back)),
            [ESCAPE, _, b'A'] if has_dial => self.turn(simulated, -1),
            [ESCAPE, _, b'B'] if has_dial => self.turn(simulated, 1),
            [ESCAPE, _, b'A'] => self.press(simulated, with_role(KeyRole::Up)),
            [ESCAPE, _, b'B'] => self.press(simulated, with_role(KeyRole::Down)),
            [ESCAPE, _, b'C'] if !has_dial => self.press(simulated, with_role(KeyRole::Right)),
            [ESCAPE, _, b'D'] if !has_dial => self.press(simulated, with_role(KeyRole::Left)),
            [ESCAPE, _, b'C'] | [b'>'] => self.turn(simulated, 1),
            [ESCAPE, _, b'D'] | [b'<'] => self.turn(simulated, -1),
            [b'l'] => self.next_is_long = true,
            [b'g'] => shared.cause_fault(|| {
                for upset in [Upset::TextRam, Upset::GlyphRam, Upset::DotRam] {
                    board.strike(Fault::Upset(upset));
                }
            }),
            [b'u'] => {
                self.unplugged ^= true;
                shared.cause_fault(|| {
                    if self.unplugged {
                        board.strike(Fault::Unplugged { floats_high: false })
                    } else {
                        board.heal()
                    }
                });
            }
            _ => {}
        }
    }
}

/// Runs until standard input ends.
pub(super) fn listen(shared: &Shared) {
    let mut bytes = io::stdin().lock().bytes().map_while(Result::ok);
    let mut state = KeyboardState::default();
    while let Some(first) = bytes.next() {
        let typed: Vec<u8> = std::iter::once(first)
            .chain(bytes.by_ref().take(if first == ESCAPE { 2 } else { 0 }))
            .collect();
        if let Some(simulated) = shared.displays().first() {
            state.type_key(shared, simulated, &typed);
        }
    }
}
