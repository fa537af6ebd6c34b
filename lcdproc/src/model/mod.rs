//! What clients have asked to show. `protocol` fills it in, and `draw` turns it into text.

mod cell;
mod screen;
mod widget;

pub use cell::{Cell, FULL, NO_MARK, cells, icon};
pub use screen::{FRAME, Priority, Screen};
pub use widget::{Bounds, Content, Direction, Type, Widget};

/// Names a client, screen, widget or menu item, and is never given out twice.
pub type Serial = u64;
