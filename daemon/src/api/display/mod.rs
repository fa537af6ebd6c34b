//! The members of `io.lcdbus1.Display`. Each is documented in `dbus/io.lcdbus1.Display.xml`.
//!
//! zbus takes the methods, signals and properties of an interface from one `impl` block. So that
//! block only names them, and passes each on. The work is in `changes` and `reads`, and
//! `api/signals.rs` sends the signals.

mod changes;
mod reads;

use std::collections::BTreeMap;
use std::sync::Arc;

use lcdbus_content::scene::Content;
use zbus::message::Header;
use zbus::object_server::SignalEmitter;
use zbus::{Variant, fdo, interface};

use super::callers::Callers;
use super::constants::Constants;
use super::error::Result;
use super::socket::Backlog;
use super::values::{self, Description, Dictionary, Listing, MenuListing, Texts};
use crate::display::Display;

pub(super) struct DisplayInterface {
    pub display: Arc<Display>,
    pub callers: Arc<Callers>,
    pub backlog: Arc<Backlog>,
    pub constants: Constants,
}

#[interface(name = "io.lcdbus1.Display", introspection_docs = false)]
impl DisplayInterface {
    async fn set_text(
        &self,
        region: &str,
        text: &str,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.set(&header, region, Content::text(text)?).await
    }

    async fn set_text_with_options(
        &self,
        region: &str,
        text: &str,
        options: Dictionary<'_>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change_with(&header, &options, |scene, caller, options, now| {
            scene.set_text_with(caller, region, text, options, now)
        })
        .await
    }

    async fn set_texts(&self, texts: Texts<'_>, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.set_all(&header, texts).await
    }

    #[expect(clippy::too_many_arguments, reason = "the D-Bus signature")]
    async fn define_region(
        &self,
        name: &str,
        column: u32,
        row: u32,
        columns: u32,
        rows: u32,
        options: Dictionary<'_>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change_with(&header, &options, |scene, caller, options, now| {
            scene.define_region(caller, name, [column, row, columns, rows], options, now)
        })
        .await
    }

    async fn remove_region(&self, name: &str, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, caller, _| scene.remove_region(caller, name)).await
    }

    #[zbus(out_args("regions"))]
    fn list_regions(&self) -> Listing {
        self.display.read(values::regions)
    }

    async fn clear(&self, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change_infallibly(&header, |scene, caller, now| scene.clear(caller, now)).await
    }

    async fn define_glyph(
        &self,
        character: &str,
        width: u32,
        rows: Vec<u16>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change(&header, |scene, caller, _| scene.define_glyph(caller, character, width, &rows))
            .await
    }

    async fn remove_glyph(
        &self,
        character: &str,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change(&header, |scene, caller, _| scene.remove_glyph(caller, character)).await
    }

    async fn set_image(
        &self,
        region: &str,
        width: u32,
        height: u32,
        bits: &[u8],
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change(&header, |scene, caller, now| {
            scene.set_image(caller, region, (width, height), bits, now)
        })
        .await
    }

    async fn set_bar(
        &self,
        region: &str,
        fraction: f64,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.set(&header, region, Content::bar(fraction)?).await
    }

    async fn set_graph(
        &self,
        region: &str,
        values: Vec<f64>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.set(&header, region, Content::graph(&values)?).await
    }

    #[zbus(out_args("id"))]
    async fn show_message(
        &self,
        text: &str,
        milliseconds: u32,
        options: Dictionary<'_>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<u32> {
        self.change_with(&header, &options, |scene, caller, options, now| {
            scene.show_message(caller, text, milliseconds, options, now)
        })
        .await
    }

    async fn close_message(&self, id: u32, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, caller, now| scene.close_message(caller, id, now)).await
    }

    async fn close_tagged_message(
        &self,
        tag: &str,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change(&header, |scene, caller, now| {
            scene.messages.close_tagged(caller.user, tag, now)
        })
        .await
    }

    async fn define_page(
        &self,
        name: &str,
        options: Dictionary<'_>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change_with(&header, &options, |scene, caller, options, _| {
            scene.define_page(caller, name, options)
        })
        .await
    }

    async fn remove_page(&self, name: &str, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, caller, _| scene.remove_page(caller, name)).await
    }

    async fn show_page(&self, name: &str, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, _, now| scene.show_page(name, now)).await
    }

    async fn turn_page(&self, steps: i32, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, _, now| scene.turn_page(steps, now)).await
    }

    #[zbus(out_args("pages"))]
    async fn list_pages(&self) -> Listing {
        self.read_pages().await
    }

    async fn define_menu_item(
        &self,
        path: &str,
        kind: &str,
        options: Dictionary<'_>,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change_with(&header, &options, |scene, caller, options, _| {
            scene.define_menu_item(caller, path, kind, options)
        })
        .await
    }

    async fn remove_menu_item(&self, path: &str, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, caller, _| scene.remove_menu_item(caller, path)).await
    }

    #[zbus(out_args("items"))]
    async fn list_menu_items(&self, #[zbus(header)] header: Header<'_>) -> MenuListing {
        self.read_menu_items(&header).await
    }

    #[zbus(out_args("item"))]
    async fn get_menu_item(
        &self,
        path: &str,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<Description> {
        self.read_menu_item(&header, path).await
    }

    async fn ask_menu_item(
        &self,
        path: &str,
        milliseconds: u32,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.change(&header, |scene, caller, _| scene.ask_menu_item(caller, path, milliseconds))
            .await
    }

    async fn open_menu(&self, path: &str, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change(&header, |scene, caller, now| scene.open_menu(caller, path, now)).await
    }

    async fn close_menu(&self, #[zbus(header)] header: Header<'_>) -> Result<()> {
        self.change_infallibly(&header, |scene, _, _| scene.close_menu()).await
    }

    async fn press_key(
        &self,
        key: &str,
        event: &str,
        #[zbus(header)] header: Header<'_>,
    ) -> Result<()> {
        self.press(&header, key, event).await
    }

    async fn flush(&self) -> Result<()> {
        Ok(self.display.flush().await?)
    }

    #[zbus(out_args("width", "height", "bits"))]
    async fn screenshot(&self) -> (u32, u32, Vec<u8>) {
        self.read_dots().await
    }

    #[zbus(signal)]
    pub(super) async fn key(
        emitter: &SignalEmitter<'_>,
        key: &str,
        event: &str,
    ) -> zbus::Result<()>;

    #[zbus(signal)]
    pub(super) async fn menu_event(
        emitter: &SignalEmitter<'_>,
        path: &str,
        event: &str,
        value: &Variant<'_>,
    ) -> zbus::Result<()>;

    #[zbus(signal)]
    pub(super) async fn message_closed(
        emitter: &SignalEmitter<'_>,
        id: u32,
        reason: &str,
    ) -> zbus::Result<()>;

    #[zbus(property(emits_changed_signal = "const"))]
    fn module(&self) -> &str {
        self.constants.module
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn controller(&self) -> &str {
        self.constants.controller
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn rom(&self) -> &str {
        self.constants.rom
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn columns(&self) -> u32 {
        self.constants.columns
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn rows(&self) -> u32 {
        self.constants.rows
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn width(&self) -> u32 {
        self.constants.width
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn height(&self) -> u32 {
        self.constants.height
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn features(&self) -> Vec<&str> {
        self.constants.features.clone()
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn font(&self) -> &str {
        self.constants.font
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn fonts(&self) -> Vec<&str> {
        self.constants.fonts.clone()
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn settings(&self) -> Vec<&str> {
        self.constants.settings.clone()
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn keys(&self) -> BTreeMap<String, &str> {
        self.constants.keys.clone()
    }

    #[zbus(property)]
    fn waiting(&self) -> &str {
        self.display.reports.borrow().waiting()
    }

    #[zbus(property)]
    fn state(&self) -> &str {
        self.display.reports.borrow().state.name()
    }

    #[zbus(property)]
    async fn lines(&self) -> Vec<String> {
        self.showing().await.lines
    }

    #[zbus(property)]
    async fn page(&self) -> String {
        self.showing().await.page
    }

    #[zbus(property)]
    async fn covered(&self) -> bool {
        self.showing().await.covered
    }

    #[zbus(property)]
    async fn menu(&self) -> String {
        self.showing().await.menu
    }

    #[zbus(property)]
    async fn frame(&self) -> u64 {
        self.showing().await.frame
    }

    #[zbus(property)]
    fn backlight(&self) -> u32 {
        self.display.read(|scene| scene.levels.backlight.into())
    }

    #[zbus(property)]
    fn set_backlight(&self, level: u32) -> fdo::Result<()> {
        self.set_property(|scene, now| scene.levels.set_backlight(level, now))
    }

    #[zbus(property)]
    async fn light(&self) -> u32 {
        self.showing().await.light.into()
    }

    #[zbus(property)]
    async fn dimmed(&self) -> &str {
        self.showing().await.dimmed
    }

    #[zbus(property)]
    fn contrast(&self) -> u32 {
        self.display.read(|scene| scene.levels.contrast.into())
    }

    #[zbus(property)]
    fn set_contrast(&self, level: u32) -> fdo::Result<()> {
        self.set_property(|scene, _| scene.levels.set_contrast(level))
    }

    #[zbus(property)]
    fn power(&self) -> bool {
        self.display.read(|scene| scene.levels.power)
    }

    #[zbus(property)]
    fn set_power(&self, on: bool) -> fdo::Result<()> {
        self.switch_power(on)
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn statistics(&self) -> BTreeMap<&str, u64> {
        self.display.counts()
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn words(&self) -> BTreeMap<&str, String> {
        self.display.read(|scene| scene.menu.settings.words.all().collect())
    }
}
