//! What clients have asked one display to show. There is no I/O here: the time is an argument,
//! and [`Scene::advance`] says when it next matters.

mod actions;
mod alarms;
mod bindings;
mod content;
mod directions;
mod glyphs;
mod keys;
mod levels;
mod lighting;
mod likeness;
mod menus;
mod messages;
mod pages;
mod presses;
mod regions;
mod saved;
mod style;
mod text;
mod text_options;

pub use bindings::{Action, Binding, Bindings, KeyEvent, KeyRole};
pub use content::Content;
pub(crate) use directions::{Directions, Form};
pub use glyphs::GlyphSet;
pub(crate) use lcdbus_contract::limits::DEFAULT_PACE;
pub use lcdbus_contract::{Align, Cursor, Overflow, Unit};
pub use levels::{ConfiguredLevels, Idle, Night};
pub use lighting::Dimming;
pub use messages::{Ending, Message};
pub use pages::Page;
pub use regions::{Post, Region};
pub use saved::{Glass, Saved};
pub use style::{Lettering, Placement, Style};
pub use text::{Text, TextLine};
pub use text_options::TextOptions;

use std::collections::HashSet;

use crate::base::options::without_flag;
use crate::base::{Caller, Options, ROOT, Result, Time, UNKNOWN_USER, User, check_name};
use crate::geometry::Geometry;
use crate::menu::Menu;
use glyphs::Glyphs;
use levels::Levels;
use messages::Messages;
use pages::{EVERY_PAGE, Pages};
use presses::Presses;
use regions::Regions;

const BYTES_PREPARED_AT_ONCE: usize = 16 << 10;

/// A region from the configuration.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub placement: Placement,
    pub options: Options,
    pub owner: Option<User>,
    pub text: String,
}

pub struct Scene {
    pub geometry: Geometry,
    pub regions: Regions,
    pub glyphs: Glyphs,
    pub pages: Pages,
    pub messages: Messages,
    pub levels: Levels,
    pub menu: Menu,
    pub bindings: Bindings,
    presses: Presses,
    /// Who may press keys by a call, beside root.
    pub operator: User,
    /// The keys that were pressed twice, since the daemon last took these and sent them on.
    pub doubled_keys: Vec<String>,
    /// The same for the paths that a key is bound to, and at which it found no item.
    pub missed_items: Vec<String>,
    /// Covers the display until a client writes.
    pub hello: Option<Text>,
    has_been_written: bool,
    /// The id of the message that showed at the latest `advance`.
    shown_message: Option<u32>,
    /// An alarm kept the display lit at the latest `advance`.
    has_alarm: bool,
    was_repeat: bool,
}

impl Scene {
    /// A display with only the built-in regions.
    pub fn new(
        geometry: Geometry,
        levels: ConfiguredLevels,
        hello: Option<String>,
        now: Time,
    ) -> Self {
        let mut regions = Regions::default();
        let columns = geometry.columns() as u32;
        let rows = geometry.rows() as u32;
        let lines =
            (0..rows).map(|row| (format!("line{row}"), [0, row, columns, 1], Overflow::Clip));

        for (name, placement, overflow) in
            lines.chain([("screen".to_owned(), [0, 0, columns, rows], Overflow::Wrap)])
        {
            if let Ok(style) = Style::new(placement, &Options::new(), geometry) {
                regions.declare(&name, Style { overflow, ..style }, None);
            }
        }

        Self {
            geometry,
            regions,
            glyphs: Glyphs::default(),
            pages: Pages::default(),
            messages: Messages::default(),
            levels: Levels::new(levels, now),
            menu: Menu::default(),
            bindings: Bindings::default(),
            presses: Presses::default(),
            operator: ROOT,
            doubled_keys: Vec::new(),
            missed_items: Vec::new(),
            hello: hello.as_deref().map(Text::accepted),
            has_been_written: false,
            shown_message: None,
            has_alarm: false,
            was_repeat: false,
        }
    }

    pub fn declare_page(&mut self, name: &str, options: &Options) -> Result {
        self.pages.define(None, name, options)
    }

    pub fn declare_region(&mut self, declared: &Declared, now: Time) -> Result {
        check_name("region", &declared.name)?;
        let style = self.style(declared.placement, &declared.options)?;
        let content = Content::text(&declared.text)?;
        self.regions.declare(&declared.name, style, declared.owner);

        if let Some(region) =
            self.regions.post(UNKNOWN_USER, &declared.name, content, TextOptions::default(), now)
        {
            region.label.clone_from(&region.post);
            region.client_wrote = false;
        }
        Ok(())
    }

    fn style(&self, placement: Placement, options: &Options) -> Result<Style> {
        let style = Style::new(placement, options, self.geometry)?;
        self.pages.check_exists(&style.page)?;
        Ok(style)
    }

    pub fn define_region(
        &mut self,
        caller: &Caller,
        name: &str,
        placement: Placement,
        options: &Options,
        now: Time,
    ) -> Result {
        self.rearm_pages();
        self.regions.define(caller, name, self.style(placement, options)?, now)
    }

    pub fn remove_region(&mut self, caller: &Caller, name: &str) -> Result {
        self.regions.remove(caller, name)
    }

    fn note_write(&mut self) {
        self.hello = None;
        self.has_been_written = true;
    }

    /// Writes to several regions, or to none.
    pub fn set(
        &mut self,
        caller: &Caller,
        contents: Vec<(&str, Option<Content>)>,
        now: Time,
    ) -> Result {
        self.write(caller, contents, &TextOptions::default(), now)
    }

    fn write(
        &mut self,
        caller: &Caller,
        contents: Vec<(&str, Option<Content>)>,
        options: &TextOptions,
        now: Time,
    ) -> Result {
        for (name, _) in &contents {
            self.regions.writable(caller.user, name)?;
        }

        let is_held = |(name, content): &(&str, Option<Content>)| {
            self.regions.holds(caller.user, name, content.as_ref(), options)
        };
        self.was_repeat = self.hello.is_none() && contents.iter().all(is_held);
        if self.was_repeat {
            return Ok(());
        }

        self.rearm_pages();
        for (name, content) in contents {
            self.regions.post(caller.user, name, content, options.clone(), now);
        }
        self.note_write();
        Ok(())
    }

    /// Says, once, whether the latest write changed nothing.
    pub fn take_repeat(&mut self) -> bool {
        std::mem::take(&mut self.was_repeat)
    }

    pub fn set_text_with(
        &mut self,
        caller: &Caller,
        name: &str,
        text: &str,
        options: &Options,
        now: Time,
    ) -> Result {
        self.regions.writable(caller.user, name)?;
        let options = TextOptions::new(options)?;
        let content = options.content(Text::new(text)?)?;
        self.write(caller, vec![(name, content)], &options, now)
    }

    pub fn set_image(
        &mut self,
        caller: &Caller,
        name: &str,
        (width, height): (u32, u32),
        bits: &[u8],
        now: Time,
    ) -> Result {
        let image = Content::image(
            width,
            height,
            bits,
            &self.regions.writable(caller.user, name)?.style,
            self.geometry,
        )?;
        self.set(caller, vec![(name, image)], now)
    }

    pub fn clear(&mut self, caller: &Caller, now: Time) {
        self.regions.clear(caller.user, now);
        self.note_write();
    }

    pub fn define_glyph(
        &mut self,
        caller: &Caller,
        character: &str,
        width: u32,
        rows: &[u16],
    ) -> Result {
        self.glyphs.define(caller.known_user()?, character, width, rows, self.geometry)
    }

    pub fn remove_glyph(&mut self, caller: &Caller, character: &str) -> Result {
        self.glyphs.remove(caller.user, character)
    }

    pub fn define_page(&mut self, caller: &Caller, name: &str, options: &Options) -> Result {
        self.pages.define_for(caller, name, options)
    }

    /// Its regions stay, unseen, since some may be other users'.
    pub fn remove_page(&mut self, caller: &Caller, name: &str) -> Result {
        self.pages.remove(caller.user, name)
    }

    pub fn show_page(&mut self, name: &str, now: Time) -> Result {
        self.rearm_pages();
        self.pages.show(name, now)?;
        self.note_write();
        Ok(())
    }

    pub fn show_message(
        &mut self,
        caller: &Caller,
        text: &str,
        milliseconds: u32,
        options: &Options,
        now: Time,
    ) -> Result<u32> {
        let (is_exclusive, options) = without_flag(options, "exclusive")?;
        let message = Message::new(caller, text, milliseconds, &options)?;
        if is_exclusive && let Some(id) = self.messages.replaced_by(&message, now) {
            return Ok(id);
        }

        let id = self.messages.show(message, now)?;
        self.levels.rouse(now);
        self.note_write();
        Ok(id)
    }

    pub fn close_message(&mut self, caller: &Caller, id: u32, now: Time) -> Result {
        self.messages.close(caller.user, id, now)
    }

    pub fn disconnect(&mut self, connection: &str, now: Time) {
        self.regions.disconnect(connection, now);
        self.pages.disconnect(connection);
        self.messages.disconnect(connection, now);
        self.with_menu(|menu| menu.disconnect(connection));
    }

    /// The connections that something is bound to.
    pub fn bound_connections(&self) -> HashSet<String> {
        let regions = self.regions.iter().map(|(_, region)| &region.connection);
        let pages = self.pages.iter().map(|page| &page.connection);
        let items = self.menu.tree.iter().map(|item| &item.connection);
        let messages = self.messages.iter().map(|message| &message.connection);
        regions.chain(pages).chain(items).chain(messages).flatten().cloned().collect()
    }

    /// Whether something hides the pages.
    pub fn is_covered(&self) -> bool {
        self.messages.showing().is_some() || self.menu.is_open() || self.hello.is_some()
    }

    pub fn turn_page(&mut self, steps: i32, now: Time) -> Result {
        // Calls may have changed which page has its turn.
        self.advance(now);
        self.pages.turn(steps, &self.regions.filled_pages(), now)
    }

    /// Lets time pass, and returns when it next changes anything.
    pub fn advance(&mut self, now: Time) -> Option<Time> {
        let held_key = self.advance_keys(now);
        let expiry = self.regions.expire(now);
        self.rearm_pages();
        let message_end = self.messages.advance(now);
        let has_message = self.light_message(now);
        let menu_change = self.advance_menu(now);
        let turn_end = self.pages.advance(&self.regions.filled_pages(), self.is_covered(), now);
        self.light_alarm(now);

        self.levels.stays_awake = has_message || self.has_alarm;
        let idle = self.levels.next_idle_drop(now);
        let night = self.levels.next_night_drop(now);
        [held_key, expiry, message_end, menu_change, turn_end, idle, night, self.next_pulse(now)]
            .into_iter()
            .flatten()
            .min()
    }

    /// Does a short piece of the work that new texts add to the next picture, and says whether
    /// there is more. A picture does whatever is left.
    pub fn prepare_texts(&self) -> bool {
        let mut bytes = 0;
        for (_, region) in self.regions.iter() {
            if let Some(Post { content: Content::Text(text), .. }) = &region.post
                && !text.is_prepared(self.geometry)
            {
                if bytes >= BYTES_PREPARED_AT_ONCE {
                    return true;
                }
                text.prepare(self.geometry);
                bytes += text.as_sent().len();
            }
        }
        false
    }

    /// The regions with content on the current page, topmost first.
    pub fn stack(&self) -> Vec<(&Style, &Post)> {
        let on_view = self.pages.on_view().map(|page| &page.name);
        let shown = |style: &Style| Some(&style.page) == on_view || style.page == EVERY_PAGE;
        let posts = self
            .regions
            .iter()
            .filter_map(|(_, region)| Some((&region.style, region.post.as_ref()?)));
        let mut stack: Vec<_> = posts.filter(|(style, _)| shown(style)).collect();
        stack.sort_unstable_by_key(|(style, post)| std::cmp::Reverse((style.layer, post.sequence)));
        stack
    }
}
