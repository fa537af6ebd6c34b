//! The file of `page run`.

mod alarms;
mod bindings;
mod content;
mod model;
mod part;
mod read;
mod rows;
mod source;
mod values;

pub use alarms::priority_above;
pub use model::{
    Binding, Block, Body, Code, Content, End, Extent, Format, ImagePath, Meter, OkStatus, Origin,
    Page, PageFile, Part, Row, Source,
};
