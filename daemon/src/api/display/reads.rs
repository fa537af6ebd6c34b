//! The answers that depend on the picture, and so have it drawn first.

use zbus::message::Header;

use super::DisplayInterface;
use crate::api::error::Result;
use crate::api::values::{self, Description, Listing, MenuListing};
use crate::display::Showing;

impl DisplayInterface {
    /// Brings the picture up to date. That also settles which page has its turn, and the values of
    /// the ready-made menu items.
    async fn draw(&self) {
        self.display.rested().await;
        self.display.refresh();
    }

    pub(super) async fn showing(&self) -> Showing {
        self.draw().await;
        self.display.now_showing()
    }

    pub(super) async fn read_pages(&self) -> Listing {
        self.draw().await;
        self.display.read(values::pages)
    }

    pub(super) async fn read_menu_items(&self, header: &Header<'_>) -> MenuListing {
        let caller = self.backlog.caller_of(header);
        self.draw().await;
        MenuListing { display: self.display.clone(), reader: caller.user }
    }

    pub(super) async fn read_menu_item(
        &self,
        header: &Header<'_>,
        path: &str,
    ) -> Result<Description> {
        let caller = self.backlog.caller_of(header);
        self.draw().await;
        Ok(self.display.read(|scene| values::menu_item(scene, path, caller.user))?)
    }

    /// The width, the height and the bits of the picture.
    pub(super) async fn read_dots(&self) -> (u32, u32, Vec<u8>) {
        self.draw().await;
        let dots = self.display.picture().screenshot();
        (dots.width() as u32, dots.height() as u32, dots.bytes().to_vec())
    }
}
