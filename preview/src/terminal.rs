//! A live picture in a terminal.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};

use crate::{Colour, Preview, Spot};

/// Rows of text in a box.
pub fn framed(rows: &[String]) -> String {
    framed_to(rows.first().map_or(0, |row| row.chars().count()), rows)
}

/// Draws a frame round rows that are `columns` wide, whatever their count of characters.
pub fn framed_to(columns: usize, rows: &[String]) -> String {
    let rule = "─".repeat(columns);
    let body: String = rows.iter().flat_map(|row| ["│", row, "│\n"]).collect();
    format!("┌{rule}┐\n{body}└{rule}┘\n")
}

/// How many dots, across and down, go into a character: half blocks, quadrants, then Braille.
const DENSITIES: [(usize, usize); 3] = [(1, 2), (2, 2), (2, 4)];

impl Preview<'_> {
    /// The character whose top left dot is (`x`, `y`), with its foreground and background.
    fn character(&self, x: usize, y: usize, density: (usize, usize)) -> (char, Colour, Colour) {
        let bits = |order: &[(usize, usize)]| {
            order.iter().rev().fold(0, |bits, (right, down)| {
                bits << 1 | u32::from(self.spot(x + right, y + down) == Spot::Driven)
            })
        };

        let character = match density {
            (1, _) => return ('▀', self.colour(self.spot(x, y)), self.colour(self.spot(x, y + 1))),
            (_, 2) => {
                " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█".chars().nth(bits(&[(0, 0), (1, 0), (0, 1), (1, 1)]) as usize)
            }
            _ => char::from_u32(
                0x2800 + bits(&[(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]),
            ),
        };
        (character.unwrap_or(' '), self.colour(Spot::Driven), self.colour(Spot::Gap))
    }

    /// Coloured lines, as large as fit in `columns` and `rows`, with `spare` rows left if possible.
    fn coloured(&self, columns: usize, rows: usize, spare: usize) -> Vec<String> {
        let (width, height) = self.face_size();
        // The margin at the sides may be cut off, but no dot.
        let needs =
            |(across, down): (usize, usize)| ((width - 2).div_ceil(across), height.div_ceil(down));

        let fitting_in = |rows| {
            DENSITIES
                .into_iter()
                .find(|&density| needs(density).0 <= columns && needs(density).1 <= rows)
        };

        let fitting = fitting_in(rows.saturating_sub(spare)).or_else(|| fitting_in(rows));
        let density = fitting.unwrap_or(DENSITIES[2]);
        let left = usize::from(width.div_ceil(density.0) > columns);

        let line = |y| {
            let mut line = String::new();
            let mut colours = None;
            for x in (left..width).step_by(density.0).take(columns) {
                let (character, front @ [r, g, b], back @ [back_r, back_g, back_b]) =
                    self.character(x, y, density);
                if colours.replace((front, back)) != Some((front, back)) {
                    let _ = write!(line, "\x1b[38;2;{r};{g};{b};48;2;{back_r};{back_g};{back_b}m");
                }
                line.push(character);
            }
            line + "\x1b[0m"
        };

        let advice = fitting.is_none().then(|| {
            format!(
                "Enlarge the terminal to {}x{} to see every dot.",
                needs(density).0,
                needs(density).1 + 3
            )
        });
        advice.into_iter().chain((0..height).step_by(density.1).map(line)).collect()
    }
}

/// The columns and rows of the terminal.
fn terminal_size() -> (usize, usize) {
    terminal_size::terminal_size()
        .map_or((80, 24), |(columns, rows)| (columns.0.into(), rows.0.into()))
}

impl Preview<'_> {
    /// Plain text in a box: the `lines` of a character module, or else the dots.
    pub fn in_frame(&self, lines: &[String]) -> String {
        if self.has_cells { framed(lines) } else { framed(&self.plain()) }
    }

    /// What to print once on standard output. It is in colour if that is a terminal.
    pub fn for_output(&self, lines: &[String]) -> String {
        if !io::stdout().is_terminal() {
            return self.in_frame(lines);
        }
        let (columns, _) = terminal_size();
        self.coloured(columns, usize::MAX, 0).join("\n") + "\n"
    }
}

/// Redraws panels in place on standard output.
///
/// The cursor rests on an empty line above the picture, so that a log line lands there and
/// the next picture follows it.
pub struct Terminal {
    height: usize,
    spare_rows: usize,
}

impl Terminal {
    /// `None` unless standard output is a terminal. `spare_rows` above the picture are kept in
    /// view where there is room.
    pub fn open(spare_rows: usize) -> Option<Self> {
        io::stdout().is_terminal().then(|| Self { height: 0, spare_rows })
    }

    /// Draws each panel under its title.
    pub fn draw(&mut self, previews: &[(String, Preview)]) -> io::Result<()> {
        let (columns, rows) = terminal_size();
        let rows = usize::max(rows, 3) - 2;
        let each = (rows / previews.len().max(1)).saturating_sub(1);
        let titled = |(title, preview): &(String, Preview)| {
            std::iter::once(title.clone()).chain(preview.coloured(columns, each, self.spare_rows))
        };
        let lines: Vec<String> = previews.iter().flat_map(titled).take(rows).collect();

        self.height = lines.len();
        let picture: String = lines.iter().flat_map(|line| ["\n\x1b[2K", line]).collect();
        // Wrapping is off meanwhile, since a wrapped title would throw the count of lines out.
        let mut out = io::stdout().lock();
        write!(out, "\x1b[?7l\r\x1b[2K{picture}\n\x1b[J\x1b[{}A\x1b[?7h", self.height + 1)?;
        out.flush()
    }
}

impl Drop for Terminal {
    /// Leaves the last picture standing, with the cursor below it.
    fn drop(&mut self) {
        let _ = write!(io::stdout(), "{}", "\n".repeat(self.height + 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_20x4_fits_a_small_terminal_and_grows_in_a_large_one() {
        let preview = Preview {
            width: 100,
            height: 32,
            is_driven: &|_, _| true,
            has_cells: true,
            negative: false,
            light: 100,
        };

        let size = |columns, rows, spare| {
            let lines = preview.coloured(columns, rows, spare);
            (lines[0].chars().filter(|character| !character.is_ascii()).count(), lines.len())
        };
        assert_eq!(
            [size(200, 50, 7), size(80, 21, 0), size(80, 21, 7)],
            [(121, 19), (60, 19), (61, 10)]
        );
        assert_eq!(
            preview.coloured(40, 24, 0)[0],
            "Enlarge the terminal to 60x13 to see every dot."
        );
    }
}
