//! The D-Bus interface as it is.

// The macro leaves the fields of its signal types undocumented.
#![allow(missing_docs)]

use std::collections::HashMap;

use zbus::{OwnedVariant, Result, Variant};

/// `io.lcdbus1.Display`, member for member. [`Display`](crate::Display) says what each does.
#[zbus::proxy(
    interface = "io.lcdbus1.Display",
    default_service = "io.lcdbus1",
    default_path = "/io/lcdbus1/main"
)]
pub trait Display {
    fn set_text(&self, region: &str, text: &str) -> Result<()>;
    fn set_text_with_options(
        &self,
        region: &str,
        text: &str,
        options: &HashMap<&str, Variant<'_>>,
    ) -> Result<()>;
    fn set_texts(&self, texts: &HashMap<&str, &str>) -> Result<()>;
    fn define_region(
        &self,
        name: &str,
        column: u32,
        row: u32,
        columns: u32,
        rows: u32,
        options: &HashMap<&str, Variant<'_>>,
    ) -> Result<()>;
    fn remove_region(&self, name: &str) -> Result<()>;
    fn list_regions(&self) -> Result<HashMap<String, HashMap<String, OwnedVariant>>>;
    fn clear(&self) -> Result<()>;
    fn define_glyph(&self, character: &str, width: u32, rows: &[u16]) -> Result<()>;
    fn remove_glyph(&self, character: &str) -> Result<()>;
    fn set_image(&self, region: &str, width: u32, height: u32, bits: &[u8]) -> Result<()>;
    fn set_bar(&self, region: &str, fraction: f64) -> Result<()>;
    fn set_graph(&self, region: &str, values: &[f64]) -> Result<()>;
    fn show_message(
        &self,
        text: &str,
        milliseconds: u32,
        options: &HashMap<&str, Variant<'_>>,
    ) -> Result<u32>;
    fn close_message(&self, id: u32) -> Result<()>;
    fn close_tagged_message(&self, tag: &str) -> Result<()>;
    fn define_page(&self, name: &str, options: &HashMap<&str, Variant<'_>>) -> Result<()>;
    fn remove_page(&self, name: &str) -> Result<()>;
    fn show_page(&self, name: &str) -> Result<()>;
    fn turn_page(&self, steps: i32) -> Result<()>;
    fn list_pages(&self) -> Result<HashMap<String, HashMap<String, OwnedVariant>>>;
    fn define_menu_item(
        &self,
        path: &str,
        kind: &str,
        options: &HashMap<&str, Variant<'_>>,
    ) -> Result<()>;
    fn remove_menu_item(&self, path: &str) -> Result<()>;
    fn list_menu_items(&self) -> Result<HashMap<String, HashMap<String, OwnedVariant>>>;
    fn get_menu_item(&self, path: &str) -> Result<HashMap<String, OwnedVariant>>;
    fn ask_menu_item(&self, path: &str, milliseconds: u32) -> Result<()>;
    fn open_menu(&self, path: &str) -> Result<()>;
    fn close_menu(&self) -> Result<()>;
    fn press_key(&self, key: &str, event: &str) -> Result<()>;
    fn flush(&self) -> Result<()>;
    fn screenshot(&self) -> Result<(u32, u32, Vec<u8>)>;

    #[zbus(signal)]
    fn key(&self, key: &str, event: &str) -> Result<()>;
    #[zbus(signal)]
    fn menu_event(&self, path: &str, event: &str, value: Variant<'_>) -> Result<()>;
    #[zbus(signal)]
    fn message_closed(&self, id: u32, reason: &str) -> Result<()>;

    #[zbus(property(emits_changed_signal = "const"))]
    fn module(&self) -> Result<String>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn controller(&self) -> Result<String>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn rom(&self) -> Result<String>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn columns(&self) -> Result<u32>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn rows(&self) -> Result<u32>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn width(&self) -> Result<u32>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn height(&self) -> Result<u32>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn features(&self) -> Result<Vec<String>>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn font(&self) -> Result<String>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn fonts(&self) -> Result<Vec<String>>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn settings(&self) -> Result<Vec<String>>;
    #[zbus(property(emits_changed_signal = "const"))]
    fn keys(&self) -> Result<HashMap<String, String>>;
    #[zbus(property)]
    fn waiting(&self) -> Result<String>;
    #[zbus(property)]
    fn state(&self) -> Result<String>;
    #[zbus(property)]
    fn lines(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn page(&self) -> Result<String>;
    #[zbus(property)]
    fn covered(&self) -> Result<bool>;
    #[zbus(property)]
    fn menu(&self) -> Result<String>;
    #[zbus(property)]
    fn frame(&self) -> Result<u64>;
    #[zbus(property)]
    fn backlight(&self) -> Result<u32>;
    #[zbus(property)]
    fn set_backlight(&self, level: u32) -> Result<()>;
    #[zbus(property)]
    fn light(&self) -> Result<u32>;
    #[zbus(property)]
    fn dimmed(&self) -> Result<String>;
    #[zbus(property)]
    fn contrast(&self) -> Result<u32>;
    #[zbus(property)]
    fn set_contrast(&self, level: u32) -> Result<()>;
    #[zbus(property)]
    fn power(&self) -> Result<bool>;
    #[zbus(property)]
    fn set_power(&self, on: bool) -> Result<()>;
    #[zbus(property(emits_changed_signal = "false"))]
    fn statistics(&self) -> Result<HashMap<String, u64>>;
    #[zbus(property(emits_changed_signal = "false"))]
    fn words(&self) -> Result<HashMap<String, String>>;
}
