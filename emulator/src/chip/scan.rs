//! How an OLED controller spreads its rows over its common outputs.

#[derive(Clone, Copy)]
pub(super) struct Scan {
    /// How many commons the chip has.
    outputs: usize,
    pub rows: usize,
    pub offset: usize,
}

impl Scan {
    pub fn after_reset(outputs: usize) -> Self {
        Self { outputs, rows: outputs, offset: 0 }
    }

    /// The row that an output carries, unless it is dark.
    pub fn row_on(self, output: usize, is_mirrored: bool) -> Option<usize> {
        let position = if is_mirrored { self.outputs + self.rows - 1 - output } else { output };
        Some((position + self.offset) % self.outputs).filter(|&row| row < self.rows)
    }

    /// The pad that an output reaches when the outputs go to the two halves in turn.
    pub fn interleaved_pad(self, output: usize) -> usize {
        output / 2 + self.outputs / 2 * (output % 2)
    }
}
