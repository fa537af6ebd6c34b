//! What clients have made of a scene, in the form that the state file keeps.
//!
//! It is put back through the same checks as a client's calls, so whatever no longer fits the
//! display is dropped piece by piece.

mod menu;

use std::sync::Arc;
use std::time::Duration;

use lcdbus_frame::Bitmap;
use serde::{Deserialize, Serialize};

use super::messages::Message;
use super::{Content, Placement, Region, Scene, Style, Text, TextOptions};
use crate::base::{Caller, Options, Quoted, Result, Time, UNKNOWN_USER, User};
use crate::menu::{ChangedLevel, Level};
use menu::{SavedLock, SavedMenu, SavedQuestion};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Saved {
    written: bool,
    power: bool,
    backlight: Option<ChangedLevel>,
    contrast: Option<ChangedLevel>,
    pages: Vec<SavedPage>,
    page: String,
    /// The alarm pages that a key has dismissed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    dismissed: Vec<String>,
    /// From the bottom of the stack to the top.
    regions: Vec<SavedRegion>,
    glyphs: Vec<SavedGlyph>,
    messages: Vec<SavedMessage>,
    last_message: u32,
    /// When it was saved, if the first message then stayed on the glass.
    showing_at_ms: Option<u64>,
    /// In the order of their first definition.
    #[serde(default)]
    menu: SavedMenu,
    /// In the order of their turns.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    questions: Vec<SavedQuestion>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lock: Option<SavedLock>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedOwner {
    user: User,
    connection: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedPage {
    name: String,
    owner: SavedOwner,
    options: Options,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedRegion {
    name: String,
    /// Missing where the daemon or the configuration defines the region.
    definition: Option<SavedDefinition>,
    /// Missing where no client has written to it.
    post: Option<SavedPost>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedDefinition {
    owner: SavedOwner,
    placement: Placement,
    options: Options,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct SavedPost {
    content: SavedContent,
    writer: User,
    expires_ms: Option<u64>,
    #[serde(default, skip_serializing_if = "Options::is_empty")]
    options: Options,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum SavedContent {
    Empty,
    Text(Arc<str>),
    Image { width: u32, height: u32, bits: Vec<u8> },
    Bar(f64),
    Graph(Vec<f64>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedGlyph {
    user: User,
    character: String,
    width: u32,
    rows: Vec<u16>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct SavedMessage {
    id: u32,
    writer: User,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    connection: Option<String>,
    text: String,
    duration_ms: u32,
    shown_ms: u64,
    options: Options,
}

impl SavedOwner {
    fn caller(&self) -> Caller {
        Caller { user: self.user, connection: self.connection.clone().unwrap_or_default() }
    }
}

fn save_region(name: &str, region: &Region) -> SavedRegion {
    let content = match region.post.as_ref().map(|post| &post.content) {
        None => SavedContent::Empty,
        Some(Content::Text(text)) => SavedContent::Text(text.as_sent().clone()),
        Some(Content::Image(image)) => SavedContent::Image {
            width: image.width() as u32,
            height: image.height() as u32,
            bits: image.bytes().to_vec(),
        },
        Some(Content::Bar(fraction)) => SavedContent::Bar(*fraction),
        Some(Content::Graph(values)) => SavedContent::Graph(values.clone()),
    };
    let defined_by = if region.client_styled { region.owner } else { None };

    SavedRegion {
        name: name.to_owned(),
        definition: defined_by.map(|user| SavedDefinition {
            owner: SavedOwner { user, connection: region.connection.clone() },
            placement: region.style.placement,
            options: region.style.saved_options(),
        }),
        post: region.client_wrote.then(|| SavedPost {
            content,
            options: region
                .post
                .as_ref()
                .map(|post| post.options.given.clone())
                .unwrap_or_default(),
            writer: region
                .post
                .as_ref()
                .map_or(region.owner.unwrap_or(UNKNOWN_USER), |post| post.writer),
            expires_ms: region
                .post
                .as_ref()
                .and_then(|post| post.expires)
                .map(|expires| expires.as_millis() as u64),
        }),
    }
}

fn save_glyph((user, character, shape): (User, &String, &Bitmap)) -> SavedGlyph {
    let rows = (0..shape.height()).map(|y| shape.row_bits(0, y, shape.width()) as u16).collect();
    SavedGlyph { user, character: character.clone(), width: shape.width() as u32, rows }
}

fn save_message(message: &Message) -> SavedMessage {
    SavedMessage {
        id: message.id,
        writer: message.writer,
        connection: message.connection.clone(),
        text: message.text.as_str().to_owned(),
        duration_ms: message.duration.unwrap_or_default().as_millis() as u32,
        shown_ms: message.shown_for.as_millis() as u64,
        options: message.options(),
    }
}

/// What the display does until a saved scene is restored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Glass {
    /// As after a crash. The time of a message runs on.
    KeepsPicture,
    IsCleared,
}

impl Scene {
    pub fn save(&mut self, now: Time, glass: Glass) -> Saved {
        self.messages.advance(now);
        self.rearm_pages();
        let mut regions: Vec<_> = self
            .regions
            .iter()
            .filter(|(_, region)| region.client_styled || region.client_wrote)
            .collect();

        regions.sort_by_key(|(_, region)| region.post.as_ref().map(|post| post.sequence));
        let changed = |which| {
            let level = self.committed_level(which);
            let configured = self.levels.configured(which)?;
            let usual = self.menu.tree.kept.level(which).map_or(configured, |kept| kept.level);
            (level != configured || level != usual).then_some(ChangedLevel { level, configured })
        };

        let pages = self.pages.iter().filter_map(|page| {
            let owner = SavedOwner { user: page.owner?, connection: page.connection.clone() };
            Some(SavedPage { name: page.name.clone(), owner, options: page.saved_options() })
        });

        Saved {
            written: self.has_been_written,
            power: self.levels.power,
            backlight: changed(Level::Backlight),
            contrast: changed(Level::Contrast),
            pages: pages.collect(),
            page: self.pages.current().to_owned(),
            dismissed: self.pages.dismissed().map(str::to_owned).collect(),
            regions: regions.into_iter().map(|(name, region)| save_region(name, region)).collect(),
            glyphs: self.glyphs.iter().map(save_glyph).collect(),
            messages: self.messages.iter().map(save_message).collect(),
            last_message: self.messages.last_id,
            showing_at_ms: (glass == Glass::KeepsPicture).then_some(now.as_millis() as u64),
            menu: SavedMenu::Shared(self.menu.tree.shared().collect()),
            questions: self.save_questions(),
            lock: self.save_lock(),
        }
    }

    /// Lays `saved` over a new scene. Returns a line for each piece that had to be dropped.
    pub fn restore(&mut self, saved: &Saved, now: Time) -> Vec<String> {
        let mut dropped = Vec::new();
        let mut note = |kind: &str, name: &str, result: Result| {
            dropped.extend(
                result
                    .err()
                    .map(|error| format!("dropped the saved {kind} {}: {error}", Quoted(name))),
            );
        };

        let configured = self.levels.configured;
        let still_valid = |saved: Option<ChangedLevel>, configured: Option<u8>| {
            saved
                .filter(|saved| configured.is_none_or(|configured| configured == saved.configured))
                .map(|saved| u32::from(saved.level))
        };

        if let Some(level) = still_valid(saved.backlight, configured.backlight) {
            note("level", "backlight", self.levels.set_backlight(level, now));
        }
        if let Some(level) = still_valid(saved.contrast, configured.contrast) {
            note("level", "contrast", self.levels.set_contrast(level));
        }

        self.levels.power = saved.power;
        for page in &saved.pages {
            note(
                "page",
                &page.name,
                self.define_page(&page.owner.caller(), &page.name, &page.options),
            );
        }

        self.pages.resume_at(&saved.page);
        for name in &saved.dismissed {
            self.pages.dismiss(name);
        }

        for SavedRegion { name, definition, post } in &saved.regions {
            let defined = definition
                .as_ref()
                .map_or(Ok(()), |definition| self.restore_definition(name, definition, now));
            match (defined, post) {
                (Ok(()), Some(post)) => {
                    note("content of", name, self.restore_post(name, post, now))
                }
                (defined, _) => note("region", name, defined),
            }
        }

        for glyph in &saved.glyphs {
            note(
                "glyph",
                &glyph.character,
                self.glyphs.define(
                    glyph.user,
                    &glyph.character,
                    glyph.width,
                    &glyph.rows,
                    self.geometry,
                ),
            );
        }

        let mut unsaved =
            saved.showing_at_ms.map(|then| now.saturating_sub(Duration::from_millis(then)));
        for message in &saved.messages {
            note(
                "message",
                &message.id.to_string(),
                self.restore_message(message, unsaved.take().unwrap_or_default(), now),
            );
        }

        self.messages.last_id = saved.last_message;
        self.restore_menu(saved, now, |path, result| note("menu item", path, result));

        if saved.written {
            self.note_write();
        }
        dropped
    }

    /// A region may outlive its page, so the page is not looked for.
    fn restore_definition(
        &mut self,
        name: &str,
        definition: &SavedDefinition,
        now: Time,
    ) -> Result {
        let style = Style::new(definition.placement, &definition.options, self.geometry)?;
        self.regions.define(&definition.owner.caller(), name, style, now)
    }

    fn restore_post(&mut self, name: &str, saved: &SavedPost, now: Time) -> Result {
        let style = &self.regions.writable(saved.writer, name)?.style;
        // An image may be larger than its region, if that has been made smaller since.
        let anywhere = Style { area: self.geometry.bounds(), ..style.clone() };
        let options = TextOptions::new(&saved.options)?;

        let content = match &saved.content {
            SavedContent::Empty => None,
            SavedContent::Text(text) => options.content(Text::accepted(text))?,
            SavedContent::Image { width, height, bits } => {
                Content::image(*width, *height, bits, &anywhere, self.geometry)?
            }
            SavedContent::Bar(fraction) => Content::bar(*fraction)?,
            SavedContent::Graph(values) => Content::graph(values)?,
        };

        if let Some(post) = self
            .regions
            .post(saved.writer, name, content, options, now)
            .and_then(|region| region.post.as_mut())
        {
            post.expires =
                post.expires.map(|fresh| saved.expires_ms.map_or(fresh, Duration::from_millis));
        }
        Ok(())
    }

    fn restore_message(
        &mut self,
        saved: &SavedMessage,
        shown_since: Duration,
        now: Time,
    ) -> Result {
        let writer = SavedOwner { user: saved.writer, connection: saved.connection.clone() };
        let message = Message::new(&writer.caller(), "", saved.duration_ms, &saved.options)?;
        let text = Text::accepted(&saved.text);
        let shown_for = Duration::from_millis(saved.shown_ms) + shown_since;
        self.messages.enqueue(Message { id: saved.id, text, shown_for, ..message }, now)
    }
}
