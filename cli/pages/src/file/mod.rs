//! The file of `page run`.

mod alarms;
mod model;
mod part;
mod read;
mod source;

pub use model::{Code, Content, Format, Meter, OkStatus, Origin, Page, PageFile, Part, Source};
