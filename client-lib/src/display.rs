use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;
use zbus::proxy::CacheProperties;
use zbus::{Connection, Proxy, Signature, Type, Variant};

use crate::bus::{self, Bus};
use crate::error::{Error, ErrorKind, Result};
use crate::events::{Changes, ClosedMessages, KeyEvent, Keys, MenuEvents, Restarts};
use crate::image::Image;
use crate::menu;
use crate::nul::{check_name, without_nul};
use crate::options::{Area, MessageOptions, PageOptions, RegionOptions, TextOptions, milliseconds};
use crate::proxy::DisplayProxy;
use crate::status::{Page, Region, Status};

const INTERFACE: &str = "io.lcdbus1.Display";
pub(crate) const RESTART_PATIENCE: Duration = Duration::from_secs(10);
const RETRY_INTERVAL: Duration = Duration::from_millis(100);

/// One display of the daemon. Clones share a connection.
///
/// A call returns once the daemon has accepted it; [`Display::flush`] waits until it shows.
/// A call that is refused changes nothing.
#[derive(Clone, Debug)]
pub struct Display {
    proxy: DisplayProxy<'static>,
    properties: Proxy<'static>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeat {
    /// Carrying the call out twice does no harm.
    Harmless,
    /// It is not sent again if it may have been carried out.
    Harmful,
}

/// Tries `call` again while the daemon restarts.
async fn across_restart<T, F: Future<Output = zbus::Result<T>>>(
    repeat: Repeat,
    call: impl Fn() -> F,
) -> Result<T> {
    let give_up = Instant::now() + RESTART_PATIENCE;
    let is_passing = |error: &Error| {
        matches!(error.kind(), ErrorKind::NotRunning | ErrorKind::UnknownDisplay)
            && (repeat == Repeat::Harmless || !error.was_delivered)
    };

    loop {
        match call().await.map_err(Error::from) {
            Err(error) if is_passing(&error) && Instant::now() < give_up => {
                tokio::time::sleep(RETRY_INTERVAL).await
            }
            result => return result,
        }
    }
}

async fn call<T, F: Future<Output = zbus::Result<T>>>(call: impl Fn() -> F) -> Result<T> {
    across_restart(Repeat::Harmless, call).await
}

/// An `a{ss}` that keeps its order.
struct Texts<'a>(Vec<(&'a str, String)>);

impl Type for Texts<'_> {
    const SIGNATURE: &'static Signature = <BTreeMap<&str, &str>>::SIGNATURE;
}

impl serde::Serialize for Texts<'_> {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(region, text)| (region, text)))
    }
}

impl Display {
    /// The display `main`, or the only one, on the system bus.
    pub async fn connect() -> Result<Self> {
        Self::connect_to(&Bus::System, None).await
    }

    /// The display called `name` on `bus`; with no name, `main` or the only one.
    pub async fn connect_to(bus: &Bus, name: Option<&str>) -> Result<Self> {
        Self::on_connection(&bus.connect().await?, name).await
    }

    /// As [`Display::connect_to`], on a connection that the program has already.
    pub async fn on_connection(connection: &Connection, name: Option<&str>) -> Result<Self> {
        let path = bus::find_display(connection, name).await?;
        Ok(Self {
            proxy: DisplayProxy::builder(connection)
                .path(path.clone())
                .cache_properties(CacheProperties::No)
                .build()
                .await?,
            properties: Proxy::new_owned(
                connection.clone(),
                bus::NAME,
                path,
                "org.freedesktop.DBus.Properties",
            )
            .await?,
        })
    }

    /// The plain zbus proxy underneath.
    pub fn proxy(&self) -> &DisplayProxy<'static> {
        &self.proxy
    }

    /// Replaces the content of a region: `screen`, `line0`, `line1`, ... or a defined one.
    /// `""` empties it.
    pub async fn set_text(&self, region: &str, text: &str) -> Result {
        check_name(region)?;
        let text = without_nul(text);
        call(|| self.proxy.set_text(region, &text)).await
    }

    /// As [`Display::set_text`], with options that last as long as this text does.
    pub async fn set_text_with_options(
        &self,
        region: &str,
        text: &str,
        options: &TextOptions,
    ) -> Result {
        check_name(region)?;
        let text = without_nul(text);
        call(|| self.proxy.set_text_with_options(region, &text, &options.0)).await
    }

    /// Sets several regions in one frame, all or none.
    pub async fn set_texts(&self, texts: &[(&str, &str)]) -> Result {
        texts.iter().try_for_each(|(region, _)| check_name(region))?;
        let texts =
            Texts(texts.iter().map(|(region, text)| (*region, without_nul(text))).collect());
        call(|| self.proxy.inner().call("SetTexts", &texts)).await
    }

    /// Makes a region that belongs to this user, or changes one and keeps its content.
    pub async fn define_region(&self, name: &str, area: Area, options: &RegionOptions) -> Result {
        check_name(name)?;
        call(|| {
            self.proxy.define_region(
                name,
                area.column,
                area.row,
                area.columns,
                area.rows,
                &options.0,
            )
        })
        .await
    }

    /// Removes one of this user's regions.
    pub async fn remove_region(&self, name: &str) -> Result {
        check_name(name)?;
        call(|| self.proxy.remove_region(name)).await
    }

    /// Every region, by name.
    pub async fn regions(&self) -> Result<Vec<Region>> {
        let mut regions: Vec<Region> =
            call(|| self.proxy.list_regions()).await?.into_iter().map(Region::new).collect();
        regions.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(regions)
    }

    /// Empties the shared regions and this user's; everyone's for root.
    pub async fn clear(&self) -> Result {
        call(|| self.proxy.clear()).await
    }

    /// Gives a character a shape in the text that this user writes: top row first, with bit
    /// `width - 1` leftmost.
    pub async fn define_glyph(&self, character: &str, width: u32, rows: &[u16]) -> Result {
        check_name(character)?;
        call(|| self.proxy.define_glyph(character, width, rows)).await
    }

    /// Gives a character its usual shape again.
    pub async fn remove_glyph(&self, character: &str) -> Result {
        check_name(character)?;
        call(|| self.proxy.remove_glyph(character)).await
    }

    /// Puts an image in the top left of a region, which it must fit.
    pub async fn set_image(&self, region: &str, image: &Image) -> Result {
        check_name(region)?;
        call(|| self.proxy.set_image(region, image.width(), image.height(), image.bits())).await
    }

    /// Fills a region from 0 to 1, upward if it is taller than wide.
    pub async fn set_bar(&self, region: &str, fraction: f64) -> Result {
        check_name(region)?;
        call(|| self.proxy.set_bar(region, fraction)).await
    }

    /// Draws values from 0 to 1, with the last on the right.
    pub async fn set_graph(&self, region: &str, values: &[f64]) -> Result {
        check_name(region)?;
        call(|| self.proxy.set_graph(region, values)).await
    }

    /// Covers the display for `duration`, or with `None` until it is closed. Returns its id.
    pub async fn show_message(
        &self,
        text: &str,
        duration: Option<Duration>,
        options: &MessageOptions,
    ) -> Result<u32> {
        let text = without_nul(text);
        let milliseconds = duration.map_or(0, |duration| milliseconds(duration).max(1));
        across_restart(Repeat::Harmful, || self.proxy.show_message(&text, milliseconds, &options.0))
            .await
    }

    /// Closes a message, if it has not ended yet. Id 0 is the one that shows.
    pub async fn close_message(&self, id: u32) -> Result {
        let repeat = if id == 0 { Repeat::Harmful } else { Repeat::Harmless };
        across_restart(repeat, || self.proxy.close_message(id)).await
    }

    /// Closes this user's message with that tag, if there is one.
    pub async fn close_tagged_message(&self, tag: &str) -> Result {
        let tag = without_nul(tag);
        call(|| self.proxy.close_tagged_message(&tag)).await
    }

    /// Makes a page that belongs to this user, or changes one.
    pub async fn define_page(&self, name: &str, options: &PageOptions) -> Result {
        check_name(name)?;
        call(|| self.proxy.define_page(name, &options.0)).await
    }

    /// Removes one of this user's pages. Its regions stay, unseen.
    pub async fn remove_page(&self, name: &str) -> Result {
        check_name(name)?;
        call(|| self.proxy.remove_page(name)).await
    }

    /// Jumps to a page, and holds it for its dwell time.
    pub async fn show_page(&self, name: &str) -> Result {
        check_name(name)?;
        call(|| self.proxy.show_page(name)).await
    }

    /// Goes forward or back through the pages that have content, and holds the one that it reaches.
    pub async fn turn_page(&self, steps: i32) -> Result {
        across_restart(Repeat::Harmful, || self.proxy.turn_page(steps)).await
    }

    /// Every page, in the order of their turns.
    pub async fn pages(&self) -> Result<Vec<Page>> {
        let mut pages: Vec<Page> =
            call(|| self.proxy.list_pages()).await?.into_iter().map(Page::new).collect();
        pages.sort_by_key(|page| page.position);
        Ok(pages)
    }

    /// Makes a menu item that belongs to this user, or changes one and keeps what `item` leaves out.
    pub async fn define_menu_item(&self, path: &str, item: impl Into<menu::Item>) -> Result {
        let item = item.into();
        let (kind, options) = item.arguments()?;
        check_name(path)?;
        call(|| self.proxy.define_menu_item(path, kind, &options)).await
    }

    /// Removes one of this user's menu items, with all that is below it.
    pub async fn remove_menu_item(&self, path: &str) -> Result {
        check_name(path)?;
        call(|| self.proxy.remove_menu_item(path)).await
    }

    /// Every menu item, in the order of their first definition.
    pub async fn menu_items(&self) -> Result<Vec<menu::Listed>> {
        let listing = call(|| self.proxy.list_menu_items()).await?;
        let mut items: Vec<menu::Listed> = listing.into_iter().map(menu::Listed::new).collect();
        items.sort_by_key(|item| item.position);
        Ok(items)
    }

    /// One menu item. A secret's value is given to its owner alone.
    pub async fn menu_item(&self, path: &str) -> Result<menu::Listed> {
        check_name(path)?;
        let properties = call(|| self.proxy.get_menu_item(path)).await?;
        Ok(menu::Listed::new((path.to_owned(), properties)))
    }

    /// Shows the editor of an item as a question, once earlier questions and any edit are over.
    /// It ends with an event: a commit, an activation, or [`menu::EventKind::Unanswered`].
    ///
    /// `patience` runs only while it shows. With none, it has the menu's own time from each key.
    pub async fn ask_menu_item(&self, path: &str, patience: Option<Duration>) -> Result {
        check_name(path)?;
        let milliseconds = patience.map_or(0, |patience| milliseconds(patience).max(1));
        call(|| self.proxy.ask_menu_item(path, milliseconds)).await
    }

    /// Opens the menu at `path`, where `""` is the top. An item with a value opens its editor,
    /// which closes the menu when it is done.
    pub async fn open_menu(&self, path: &str) -> Result {
        check_name(path)?;
        call(|| self.proxy.open_menu(path)).await
    }

    /// Closes the menu, and cancels any edit.
    pub async fn close_menu(&self) -> Result {
        call(|| self.proxy.close_menu()).await
    }

    /// As if a key had been worked. Only root and the user of the daemon may do this.
    pub async fn press_key(&self, key: &str, event: KeyEvent) -> Result {
        check_name(key)?;
        let event = event.to_string();
        across_restart(Repeat::Harmful, || self.proxy.press_key(key, &event)).await
    }

    /// Returns once all that was accepted before is on the display.
    pub async fn flush(&self) -> Result {
        call(|| self.proxy.flush()).await
    }

    /// The current frame in dots.
    pub async fn screenshot(&self) -> Result<Image> {
        let (width, height, bits) = call(|| self.proxy.screenshot()).await?;
        Image::from_bits(width, height, bits).ok_or_else(|| {
            Error::new(ErrorKind::Other, "the daemon sent a screenshot of the wrong length")
        })
    }

    /// All properties at once.
    pub async fn status(&self) -> Result<Status> {
        call(|| self.properties.call("GetAll", &INTERFACE)).await.map(Status::new)
    }

    async fn set(&self, property: &str, value: Variant<'_>) -> Result {
        let arguments = (INTERFACE, property, value);
        call(|| self.properties.call("Set", &arguments)).await
    }

    /// Sets the backlight, from 0 to 100.
    pub async fn set_backlight(&self, level: u32) -> Result {
        self.set("Backlight", level.into()).await
    }

    /// Sets the contrast of a UC1608, from 0 to 100.
    pub async fn set_contrast(&self, level: u32) -> Result {
        self.set("Contrast", level.into()).await
    }

    /// Switches the display and its backlight on or off. The content is kept.
    pub async fn set_power(&self, on: bool) -> Result {
        self.set("Power", on.into()).await
    }

    /// The events of the display's buttons and encoders from now on.
    pub async fn keys(&self) -> Result<Keys> {
        Keys::new(&self.proxy).await
    }

    /// Says when to take a new [`Display::screenshot`] or [`Display::status`].
    pub async fn changes(&self) -> Result<Changes> {
        Changes::new(&self.properties, None).await
    }

    /// As [`Display::changes`], for only the D-Bus properties with these names, such as `Page`.
    pub async fn changes_of(&self, properties: &[&str]) -> Result<Changes> {
        let names = properties.iter().map(|&name| name.to_owned()).collect();
        Changes::new(&self.properties, Some(names)).await
    }

    /// What happens in the menu from now on, to any user's items.
    pub async fn menu_events(&self) -> Result<MenuEvents> {
        MenuEvents::new(&self.proxy).await
    }

    /// The ends of all users' messages from now on. Call this before you show yours.
    pub async fn closed_messages(&self) -> Result<ClosedMessages> {
        ClosedMessages::new(&self.proxy).await
    }

    /// Says when to define things again.
    pub async fn restarts(&self) -> Result<Restarts> {
        Restarts::new(self.properties.connection()).await
    }
}
