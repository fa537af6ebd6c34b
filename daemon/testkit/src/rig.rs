//! The real writer on an emulated panel, in virtual time.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::font::{self, Font};
use lcdbus_driver::catalogue::{Family, Light, St7565Settings};
use lcdbus_driver::counters::Counters;
use lcdbus_driver::writer::{PanelDriver, Update};
use lcdbus_emulator::{Board, Glass, Model, Time, VirtualTime};
use lcdbus_frame::Bitmap;
use lcdbusd::Emulated;
use lcdbusd::config::DisplayConfig;

use crate::stage::Stage;
use crate::wirings;

pub const MS: Duration = Duration::from_millis(1);
pub const SECOND: Duration = Duration::from_secs(1);

/// The dots of the glass, with its ROM characters in the font that screenshots use.
pub fn as_screenshot(glass: &Glass) -> Bitmap {
    let mut dots =
        Bitmap::from_fn(glass.dots.width, glass.dots.height, |x, y| glass.dots.get(x, y));
    for letter in &glass.letters {
        let shape = match font::cell_shape(letter.character) {
            [0, 0, 0, 0, 0, 0, 0, 0] => Bitmap::from_rows(5, &[0b10101_u8; 8]),
            shape if glass.has_cells => Bitmap::from_rows(5, &shape),
            _ => Font::STANDARD.glyph(letter.character),
        };
        for (x, y) in shape.bounds().points().filter(|&(x, y)| shape.get(x, y)) {
            dots.set(letter.x + x, letter.y + y, !dots.get(letter.x + x, letter.y + y));
        }
    }
    dots
}

pub struct Rig {
    pub config: DisplayConfig,
    pub stage: Stage,
    pub board: Board,
    pub hardware: Arc<Emulated>,
    pub driver: PanelDriver,
    pub counters: Arc<Counters>,
    /// What the glass should show.
    pub expected: Bitmap,
    time: Arc<VirtualTime>,
    serial: u64,
    awaited: u64,
}

impl Rig {
    /// A display that has started, on lines that take no time at all.
    pub fn new(display: &str) -> Self {
        let mut rig = Self::cold(display, Duration::ZERO, |_| {}, |_, _| {});
        rig.show();
        rig
    }

    /// A display that nothing has been sent to. `before` may bring the panel into any state.
    pub fn cold(
        display: &str,
        line_cost: Duration,
        adjust: impl FnOnce(&mut Model),
        before: impl FnOnce(&Board, &VirtualTime),
    ) -> Self {
        let config = wirings::parse(display);
        let time = Arc::new(VirtualTime::default());
        let mut model = Emulated::model(&config).unwrap();
        adjust(&mut model);

        let hardware = Arc::new(Emulated::new(&config.panel, model, time.clone(), line_cost));
        before(&hardware.board, &time);
        let counters = Arc::<Counters>::default();

        let driver = PanelDriver::open(
            "main",
            config.panel.clone(),
            hardware.clone(),
            counters.clone(),
            Update::default(),
        )
        .unwrap();

        Self {
            stage: Stage::new(&config),
            board: hardware.board.clone(),
            expected: Bitmap::default(),
            serial: 0,
            awaited: 0,
            config,
            hardware,
            driver,
            counters,
            time,
        }
    }

    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.time.now())
    }

    /// Hands the scene as it is now to the writer.
    pub fn submit(&mut self) {
        self.awaited = self.serial + 1;
        self.submit_step();
    }

    /// The same for a step of an animation, which nobody waits for.
    pub fn submit_step(&mut self) {
        self.stage.now = self.now();
        let picture = self.stage.picture();
        let levels = &self.stage.scene.levels;
        let shot = picture.screenshot();
        let is_dark = self.config.panel.module.describe().light == Light::OwnDimmable
            && levels.light(self.now()) == 0;

        let shot =
            if levels.power && !is_dark { shot } else { Bitmap::new(shot.width(), shot.height()) };
        self.expected = self.config.geometry.rotation().turn(shot);
        self.serial += 1;

        let backlight = levels.light(self.now());
        let contrast = levels.contrast;
        let power = levels.power;

        self.driver.submit(Update {
            serial: self.serial,
            awaited: self.awaited,
            frame: picture.frame,
            backlight,
            contrast,
            power,
        });
    }

    /// Does the writer's next piece of work, unless that is due after `deadline`.
    pub fn step(&mut self, deadline: Duration) -> bool {
        let due = self.driver.due().map(|due| due.max(self.now())).filter(|&due| due <= deadline);
        self.time.wait_until(due.unwrap_or(deadline).as_nanos() as u64);

        if due.is_some() {
            self.driver.work();
        }
        due.is_some()
    }

    pub fn run_for(&mut self, duration: Duration) {
        let deadline = self.now() + duration;
        loop {
            let has_more = self.step(deadline);
            if !has_more {
                break;
            }
        }
    }

    /// Submits, and works until a `Flush` would return.
    pub fn show(&mut self) {
        self.submit();
        let deadline = self.now() + 5 * SECOND;
        while !self.driver.report().is_settled(self.serial) {
            assert!(self.step(deadline), "the frame never settled");
        }
    }

    pub fn show_text(&mut self, region: &str, text: &str) {
        self.stage.text(region, text);
        self.show();
    }

    pub fn is_right(&self) -> bool {
        let glass = self.board.glass();
        let levels = &self.stage.scene.levels;
        let potentiometer = (f64::from(levels.contrast) * 0.63).round() as u8;

        let voltage_is_right = match (self.config.panel.module.family, glass.voltage) {
            (Family::Uc1608(wanted), Some(voltage)) => {
                levels.power
                    && (voltage.bias, voltage.gain, voltage.potentiometer)
                        == (wanted.bias, wanted.gain, potentiometer)
            }
            (Family::St7565(St7565Settings { bias_of_seven, gain, .. }), Some(voltage)) => {
                levels.power
                    && (voltage.bias, voltage.gain, voltage.potentiometer)
                        == (bias_of_seven.into(), gain, potentiometer)
            }
            _ => glass.brightness.is_none_or(|brightness| {
                let wanted =
                    255 * u32::from(levels.contrast) * u32::from(levels.light(self.now())) / 10_000;
                u32::from(brightness) == wanted.max(1)
            }),
        };

        let light_is_right =
            self.hardware.light().is_none_or(|light| (light > 0) == (levels.light(self.now()) > 0));
        voltage_is_right
            && light_is_right
            && !glass.has_greys
            && as_screenshot(&glass) == self.expected
    }

    #[track_caller]
    pub fn assert_right(&self, context: &str) {
        assert!(
            self.is_right(),
            "{context}\nglass:{:?}\nexpected:{:?}",
            as_screenshot(&self.board.glass()),
            self.expected
        );
    }

    #[track_caller]
    pub fn assert_flawless(&self, context: &str) {
        assert_eq!(self.board.take_violations(), [], "{context}");
        self.assert_right(context);
    }
}
