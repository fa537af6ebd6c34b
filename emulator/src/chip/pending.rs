//! Commands whose arguments follow as further bytes.

/// A command and those of its arguments that have come.
#[derive(Default)]
pub(super) struct Pending(Vec<u8>);

impl Pending {
    /// Returns a command with its arguments once all have come.
    pub fn collect(&mut self, byte: u8, arguments_of: impl Fn(u8) -> usize) -> Option<Vec<u8>> {
        self.0.push(byte);
        let is_whole = self.0.len() > arguments_of(self.0[0]);
        is_whole.then(|| std::mem::take(&mut self.0))
    }

    pub fn awaits_argument(&self) -> bool {
        !self.0.is_empty()
    }
}
