//! The same calls for programs with no async runtime.
//!
//! ```no_run
//! # fn main() -> Result<(), lcdbus::Error> {
//! let lcd = lcdbus::blocking::Display::connect()?;
//! for key in lcd.keys()? {
//!     lcd.set_text("line1", &format!("{} {}", key.name, key.event))?;
//! }
//! # Ok(()) }
//! ```

use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::{Builder, Handle};

use crate::{
    Area, Bus, ClosedMessage, Error, ErrorKind, Image, Key, KeyEvent, MessageOptions, Page,
    PageOptions, Region, RegionOptions, Result, Status, TextOptions, menu,
};

/// Always `Some`, until it is dropped.
#[derive(Debug)]
struct Runtime(Option<tokio::runtime::Runtime>);

fn no_runtime(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Other, format!("cannot run the call: {cause}"))
}

impl Runtime {
    /// Tokio will not block a thread that runs another runtime, so there a second one does it.
    fn run<T: Send>(&self, call: impl Future<Output = Result<T>> + Send) -> Result<T> {
        let runtime = self.0.as_ref().ok_or_else(|| no_runtime("the handle is closed"))?;
        if Handle::try_current().is_err() {
            return runtime.block_on(call);
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .spawn_scoped(scope, || runtime.block_on(call))
                .map_err(no_runtime)?;
            thread.join().map_err(|_| no_runtime("its thread panicked"))?
        })
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}

/// A [`crate::Display`] whose calls block. Clones share a connection.
#[derive(Clone, Debug)]
pub struct Display {
    display: crate::Display,
    runtime: Arc<Runtime>,
}

macro_rules! calls {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc = concat!("See [`crate::Display::", stringify!($name), "`].")]
        pub fn $name(&self $(, $argument: $type)*) -> Result<$result> {
            self.runtime.run(self.display.$name($($argument),*))
        }
    )*};
}

macro_rules! streams {
    ($($name:ident($($argument:ident: $type:ty),*) -> $iterator:ident;)*) => {$(
        #[doc = concat!("See [`crate::Display::", stringify!($name), "`].")]
        pub fn $name(&self $(, $argument: $type)*) -> Result<$iterator> {
            let stream = self.runtime.run(self.display.$name($($argument),*))?;
            Ok($iterator { stream, runtime: self.runtime.clone() })
        }
    )*};
}

impl Display {
    /// The display `main`, or the only one, on the system bus.
    pub fn connect() -> Result<Self> {
        Self::connect_to(&Bus::System, None)
    }

    /// The display called `name` on `bus`; with no name, `main` or the only one.
    pub fn connect_to(bus: &Bus, name: Option<&str>) -> Result<Self> {
        let runtime = Arc::new(Runtime(Some(
            Builder::new_current_thread().enable_all().build().map_err(no_runtime)?,
        )));
        Ok(Self { display: runtime.run(crate::Display::connect_to(bus, name))?, runtime })
    }

    calls! {
        set_text(region: &str, text: &str) -> ();
        set_text_with_options(region: &str, text: &str, options: &TextOptions) -> ();
        set_texts(texts: &[(&str, &str)]) -> ();
        define_region(name: &str, area: Area, options: &RegionOptions) -> ();
        remove_region(name: &str) -> ();
        regions() -> Vec<Region>;
        clear() -> ();
        define_glyph(character: &str, width: u32, rows: &[u16]) -> ();
        remove_glyph(character: &str) -> ();
        set_image(region: &str, image: &Image) -> ();
        set_bar(region: &str, fraction: f64) -> ();
        set_graph(region: &str, values: &[f64]) -> ();
        show_message(text: &str, duration: Option<Duration>, options: &MessageOptions) -> u32;
        close_message(id: u32) -> ();
        close_tagged_message(tag: &str) -> ();
        define_page(name: &str, options: &PageOptions) -> ();
        remove_page(name: &str) -> ();
        show_page(name: &str) -> ();
        turn_page(steps: i32) -> ();
        pages() -> Vec<Page>;
        define_menu_item(path: &str, item: impl Into<menu::Item> + Send) -> ();
        remove_menu_item(path: &str) -> ();
        menu_items() -> Vec<menu::Listed>;
        menu_item(path: &str) -> menu::Listed;
        ask_menu_item(path: &str, patience: Option<Duration>) -> ();
        ask(item: impl Into<menu::Item> + Send, patience: Option<Duration>) -> menu::Answer;
        open_menu(path: &str) -> ();
        close_menu() -> ();
        press_key(key: &str, event: KeyEvent) -> ();
        flush() -> ();
        screenshot() -> Image;
        status() -> Status;
        set_backlight(level: u32) -> ();
        set_contrast(level: u32) -> ();
        set_power(on: bool) -> ();
    }

    streams! {
        keys() -> Keys;
        menu_events() -> MenuEvents;
        closed_messages() -> ClosedMessages;
        changes() -> Changes;
        changes_of(properties: &[&str]) -> Changes;
        restarts() -> Restarts;
    }
}

macro_rules! iterators {
    ($($name:ident of $item:ty;)*) => {$(
        #[doc = concat!("Waits for each item of a [`crate::", stringify!($name), "`] in turn.")]
        /// It ends when the bus does.
        #[derive(Debug)]
        pub struct $name {
            stream: crate::$name,
            runtime: Arc<Runtime>,
        }

        impl Iterator for $name {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.runtime.run(async { Ok(self.stream.next().await) }).ok()?
            }
        }
    )*};
}

iterators! {
    Keys of Key;
    MenuEvents of menu::Event;
    ClosedMessages of ClosedMessage;
    Changes of ();
    Restarts of ();
}
