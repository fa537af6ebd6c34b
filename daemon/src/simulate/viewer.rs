//! Draws what the emulators' RAM holds: in place on a terminal, and as plain frames otherwise.

use std::collections::HashMap;
use std::io::{self, Write};

use lcdbus_content::font;
use lcdbus_emulator::{Dots, Glass};
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH, Shape};
use lcdbus_view::{Panel, Terminal, framed};

use super::Bench;

/// What the commands to paste and the list of keys take, wrapped to 80 columns.
const BANNER_ROWS: usize = 8;

/// What is seen of one display.
#[derive(PartialEq)]
struct Sight {
    title: String,
    glass: Glass,
    picture: Dots,
    negative: bool,
    light: Option<u8>,
}

impl Sight {
    fn of(bench: &Bench) -> Self {
        let (glass, light) = (bench.hardware.board.glass(), bench.hardware.light());
        let backlight = light.map_or(String::new(), |level| format!(", backlight {level}"));
        let voltage = glass.voltage.map_or(String::new(), |v| {
            format!(", bias {}, gain {}, potentiometer {}", v.bias, v.gain, v.potentiometer)
        });
        let title = format!("{}: {}{backlight}{voltage}", bench.name, bench.module.name);
        Self { title, picture: glass.picture(), glass, negative: bench.module.negative, light }
    }

    fn panel<'a>(&self, is_driven: &'a dyn Fn(usize, usize) -> bool) -> Panel<'a> {
        let (width, height) = (self.picture.width, self.picture.height);
        Panel {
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
    seen: Vec<Sight>,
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

    pub fn draw(&mut self, benches: &[Bench]) -> io::Result<()> {
        let sights: Vec<Sight> = benches.iter().map(Sight::of).collect();
        if let Some(terminal) = self.terminal.as_mut() {
            let dots: Vec<_> = sights.iter().map(|sight| |x, y| sight.picture.get(x, y)).collect();
            let panels: Vec<_> = sights
                .iter()
                .zip(&dots)
                .map(|(sight, dots)| (sight.title.clone(), sight.panel(dots)))
                .collect();
            return terminal.draw(&panels);
        }
        let seen = std::mem::take(&mut self.seen);
        for sight in sights.iter().filter(|sight| !seen.contains(sight)) {
            let body = if sight.glass.has_cells {
                self.plain_cells(&sight.glass)
            } else {
                framed(&sight.panel(&|x, y| sight.picture.get(x, y)).plain())
            };
            io::stdout().write_all(format!("{}\n{body}\n", sight.title).as_bytes())?;
        }
        self.seen = sights;
        Ok(())
    }
}
