//! Draws what the emulators' RAM holds: in place on a terminal, and as plain frames otherwise.

use std::collections::HashMap;
use std::io::{self, Write};

use lcdbus_content::font;
use lcdbus_emulator::Glass;
use lcdbus_frame::{Bitmap, CELL_HEIGHT, CELL_WIDTH, Shape};
use lcdbus_preview::{Preview, Terminal, framed};

use super::SimulatedDisplay;

/// What the commands to paste and the list of keys take, wrapped to 80 columns.
const BANNER_ROWS: usize = 10;

/// What is seen of one display.
#[derive(PartialEq)]
struct Snapshot {
    title: String,
    glass: Glass,
    picture: Bitmap,
    negative: bool,
    light: Option<u8>,
}

impl Snapshot {
    fn of(simulated: &SimulatedDisplay) -> Self {
        let glass = simulated.hardware.board.glass();
        let light = simulated.hardware.light();
        let backlight = light.map_or(String::new(), |level| format!(", backlight {level}"));
        let voltage = glass.voltage.map_or(String::new(), |v| {
            format!(", bias {}, gain {}, potentiometer {}", v.bias, v.gain, v.potentiometer)
        });
        let brightness =
            glass.brightness.map_or(String::new(), |level| format!(", brightness {level}"));
        let duty = simulated.hardware.contrast_duty();
        let duty =
            duty.map_or(String::new(), |duty| format!(", contrast pin high {duty} % of the time"));

        let colour = simulated
            .hardware
            .colour()
            .filter(|colour| colour.contains(&true) && colour.contains(&false));

        let parts = ["red", "green", "blue"].into_iter().zip(colour.unwrap_or_default());
        let colour: String =
            parts.filter(|(_, is_on)| *is_on).map(|(part, _)| format!(", {part}")).collect();
        let light = light.or(glass.brightness.map(|level| (u32::from(level) * 100 / 255) as u8));
        let title = format!(
            "{}: {}{backlight}{colour}{brightness}{voltage}{duty}",
            simulated.name, simulated.module.name
        );

        let dots = glass.picture();
        let as_fitted = Bitmap::from_fn(dots.width, dots.height, |x, y| dots.get(x, y));
        let picture = simulated.rotation.inverse().turn(as_fitted);
        Self { title, picture, glass, negative: simulated.module.negative, light }
    }

    fn preview<'a>(&self, is_driven: &'a dyn Fn(usize, usize) -> bool) -> Preview<'a> {
        let width = self.picture.width();
        let height = self.picture.height();
        Preview {
            width,
            height,
            is_driven,
            has_cells: self.glass.has_cells,
            negative: self.negative,
            light: self.light.unwrap_or(100),
        }
    }
}

pub(super) struct Viewer {
    terminal: Option<Terminal>,
    seen: Vec<Snapshot>,
    /// The built-in font, backwards. The lowest character wins where shapes are equal.
    names: HashMap<Shape, char>,
}

impl Viewer {
    pub fn new() -> Self {
        Self { terminal: Terminal::open(BANNER_ROWS), seen: Vec::new(), names: HashMap::new() }
    }

    /// Cells are printed as text. A shape that is no letter gets a number, and is drawn below.
    fn plain_cells(&mut self, glass: &Glass) -> String {
        if self.names.is_empty() {
            for character in font::repertoire() {
                self.names.entry(font::cell_shape(character)).or_insert(character);
            }
        }

        let mut unnamed: Vec<Shape> = Vec::new();
        let number = |index: usize| char::from_u32('①' as u32 + index as u32).unwrap_or('▒');
        let rows = glass.text(|shape| {
            self.names.get(&shape).copied().unwrap_or_else(|| {
                if !unnamed.contains(&shape) {
                    unnamed.push(shape);
                }
                number(unnamed.iter().position(|known| *known == shape).unwrap_or_default())
            })
        });

        let art = |bits: u8| format!("{bits:0CELL_WIDTH$b}").replace('0', ".").replace('1', "#");
        let legend = unnamed.iter().enumerate().map(|(index, shape)| {
            let rows: [String; CELL_HEIGHT] = shape.map(art);
            format!("{} {}\n", number(index), rows.join(" "))
        });
        framed(&rows) + &legend.collect::<String>()
    }

    pub fn draw(&mut self, displays: &[SimulatedDisplay]) -> io::Result<()> {
        let snapshots: Vec<Snapshot> = displays.iter().map(Snapshot::of).collect();
        if let Some(terminal) = self.terminal.as_mut() {
            let dots: Vec<_> =
                snapshots.iter().map(|snapshot| |x, y| snapshot.picture.get(x, y)).collect();
            let previews: Vec<_> = snapshots
                .iter()
                .zip(&dots)
                .map(|(snapshot, dots)| (snapshot.title.clone(), snapshot.preview(dots)))
                .collect();
            return terminal.draw(&previews);
        }

        let seen = std::mem::take(&mut self.seen);
        for snapshot in snapshots.iter().filter(|snapshot| !seen.contains(snapshot)) {
            let body = if snapshot.glass.has_cells {
                self.plain_cells(&snapshot.glass)
            } else {
                framed(&snapshot.preview(&|x, y| snapshot.picture.get(x, y)).plain())
            };
            io::stdout().write_all(format!("{}\n{body}\n", snapshot.title).as_bytes())?;
        }

        self.seen = snapshots;
        Ok(())
    }
}
